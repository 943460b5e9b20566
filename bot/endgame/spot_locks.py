"""Node locking: the strategies that a spot file fixes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from bot.endgame.spot_lines import Walk, action_name, is_action
from bot.errors import InputError
from bot.jit import Array
from bot.poker.cards import HAND_COUNT, live_hands
from bot.poker.range_text import Warn
from bot.poker.ranges import parse_range
from bot.poker.sizes import read_number

# Thirds may be written as 33%.
_SUM_TOLERANCE = 0.0101


@dataclass(frozen=True, slots=True, eq=False)
class Lock:
    place: Walk
    fixed: Array
    """For each hand, the probability that is fixed on each action. What a row lacks of 1 is free."""


def read_lock(start: Walk, ranges: tuple[Array, Array], line: str, written: Any, warn: Warn) -> Lock:
    """`written` is one mix of actions for every hand, or a map from ranges to mixes."""
    place = start.to_decision(line, any_cards=True)
    held = (ranges[place.betting.actor] > 0) & live_hands(place.cards)
    is_by_range = isinstance(written, dict) and not all(map(is_action, written))
    entries: Mapping[str, Any] = written if is_by_range else {"all": written}
    fixed = np.zeros((HAND_COUNT, len(place.menu(place.betting))))
    # For each hand, the first of the entries that still count.
    counts_from, named = np.zeros(HAND_COUNT, int), []
    for index, (text, mix) in enumerate(entries.items()):
        try:
            if is_action(text):
                raise InputError('this is an action among ranges: put it under one, such as "all"')
            weights, policy = parse_range(text, warn) * held, _policy(place, mix)
        except InputError as error:
            raise InputError(f"{text[:40]!r}: {error}" if is_by_range else str(error)) from None
        hands = np.flatnonzero(weights)
        fixed[hands] += weights[hands, None] * (policy - fixed[hands])
        counts_from[weights == 1] = index
        named.append((text, hands))
    absent = [text for text, hands in named if not len(hands)]
    hidden = [
        text for index, (text, hands) in enumerate(named) if len(hands) and counts_from[hands].min() > index
    ]
    for texts, cause in ((absent, "the player to act has none of"), (hidden, "later ranges cover all of")):
        if texts:
            warn(f"no effect, since {cause} these hands: {', '.join(repr(text[:40]) for text in texts[:8])}")
    return Lock(place, fixed)


def _policy(place: Walk, mix: Any) -> Array:
    actions = place.menu(place.betting)
    names = ", ".join(action_name(place.betting, action) for action in actions)
    if isinstance(mix, str):
        mix = {mix: 1}
    if isinstance(mix, dict):
        columns, shares = [actions.index(place.choose(name)) for name in mix], list(mix.values())
        if len(set(columns)) < len(columns):
            raise InputError("it names one action twice")
    elif isinstance(mix, list) and len(mix) == len(actions):
        columns, shares = list(range(len(actions))), mix
    else:
        raise InputError(
            f'write an action, a mix such as {{"call": 0.7, "fold": 0.3}}, or a number for each of: {names}'
        )
    policy = np.zeros(len(actions))
    policy[columns] = [read_number(share, 'a probability, as 0.7 or "70%"') for share in shares]
    if abs(policy.sum() - 1) > _SUM_TOLERANCE:
        raise InputError(f"the probabilities sum to {policy.sum():g}, not 1: share all of it among {names}")
    return np.asarray(policy / policy.sum())

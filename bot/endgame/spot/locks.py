"""Node locking: the strategies that a spot file fixes."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bot.endgame.spot.lines import Walk, action_name, is_action
from bot.errors import InputError
from bot.formats.range_text import Warn
from bot.formats.ranges import parse_range
from bot.formats.sizes import read_number
from bot.jit import Array
from bot.poker.cards import HAND_COUNT, live_hands

# Thirds may be written as 33%.
_SUM_TOLERANCE = 0.0101


@dataclass(frozen=True, slots=True, eq=False)
class Lock:
    place: Walk
    fixed: Array
    """For each hand, the probability that is fixed on each action. What a row lacks of 1 is free."""


class _Entry(NamedTuple):
    text: str
    weights: Array
    policy: Array


def read_lock(start: Walk, ranges: tuple[Array, Array], line: str, written: Any, warn: Warn) -> Lock:
    """`written` is one mix of actions for every hand, or a map from ranges to mixes."""
    place = start.to_decision(line, any_cards=True)
    held = (ranges[place.betting.actor] > 0) & live_hands(place.cards)
    if isinstance(written, dict) and not all(map(is_action, written)):
        entries = [_entry(place, text, mix, warn) for text, mix in written.items()]
    else:
        entries = [_Entry("all", np.ones(HAND_COUNT), _policy(place, written))]
    if absent := [repr(entry.text[:40]) for entry in entries if not entry.weights[held].any()]:
        warn(f"no effect, since the player to act has none of these hands: {', '.join(absent[:8])}")
    # Narrow ranges are exceptions to wide ones. The order of keys is no guide, since tools sort them.
    entries.sort(key=lambda entry: (-entry.weights.sum(), entry.text))
    fixed, latest = np.zeros((HAND_COUNT, len(entries[0].policy))), np.full(HAND_COUNT, -1)
    for index, (text, weights, policy) in enumerate(entries):
        hands = np.flatnonzero(weights * held)
        for wider in (entries[each] for each in set(latest[hands].tolist()) - {-1}):
            margin = (wider.weights - weights)[held]
            is_exception = margin.min() >= 0 and not np.array_equal(wider.weights, weights)
            if not is_exception and (wider.policy != policy).any():
                warn(f"{wider.text[:40]!r} and {text[:40]!r} overlap, and the second counts where they do")
        fixed[hands] += weights[hands, None] * (policy - fixed[hands])
        latest[hands] = index
    return Lock(place, fixed)


def _entry(place: Walk, text: str, mix: Any, warn: Warn) -> _Entry:
    try:
        if is_action(text):
            raise InputError('this is an action among ranges: put it under one, such as "all"')
        return _Entry(text, parse_range(text, warn), _policy(place, mix))
    except InputError as error:
        raise InputError(f"{text[:40]!r}: {error}") from None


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

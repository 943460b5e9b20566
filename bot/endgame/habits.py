"""An endgame's habits, checked, and combined into the strategy that is played."""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import NamedTuple

import numpy as np

from bot.endgame.endgame import Endgame, Habit
from bot.errors import InputError
from bot.jit import Array
from bot.poker.cards import HAND_COUNT, hand_text, live_hands
from bot.poker.game import BOARD_SIZES
from bot.poker.isomorphism import RENAMED_CARD, RENAMED_HAND
from bot.poker.tree import DECISION

_SUM_TOLERANCE = 1e-3


class Rule(NamedTuple):
    cards: tuple[int, ...]
    """It holds on the boards whose dealt cards begin with these."""
    mix: Array
    """Share times policy for each action, and then the share that is free. One row, or one for each hand."""


class Habits:
    def __init__(self, endgame: Endgame) -> None:
        self._endgame = endgame
        self.rules: dict[int, list[Rule]] = {}
        for habit in endgame.habits:
            try:
                rule = self._checked(habit)
            except InputError as error:
                raise InputError(f"the habit at node {habit.node}: {error}") from None
            self.rules.setdefault(int(habit.node), []).append(rule)

    def lock(self, node: int, policy: Array) -> None:
        """Replace the node's habits with one that every hand of the range always follows."""
        held = self._held(node, ())[:, None]
        self.rules[node] = [Rule((), np.column_stack([np.where(held, policy, 0), ~held]))]

    def mix(self, node: int, cards: Sequence[int]) -> Array | None:
        """See Rule.mix. A later habit takes its share first, and the earlier ones govern what it leaves."""
        mix = None
        for rule in self.rules.get(node, ()):
            if tuple(cards[: len(rule.cards)]) == rule.cards:
                earlier, mix = mix, rule.mix
                if earlier is not None:
                    mix = mix[..., -1:] * earlier
                    mix[..., :-1] += rule.mix[..., :-1]
        return mix

    def played(self, node: int, cards: Sequence[int], free: Array) -> Array:
        mix = self.mix(node, cards)
        return free if mix is None else np.asarray(mix[..., :-1] + mix[..., -1:] * free, free.dtype)

    def symmetries(self, renamings: Iterable[int]) -> list[int]:
        """Those of the ranges' renamings of suits that change no habit."""
        kept = list(renamings)
        for node, rules in self.rules.items():
            for cards, mix in rules if len(kept) > 1 else ():
                if cards:
                    kept = [g for g in kept if tuple(RENAMED_CARD[g, list(cards)]) == cards]
                if mix.ndim == 2:
                    hands = np.flatnonzero(self._held(node, cards))
                    changes = np.abs(mix[RENAMED_HAND[kept][:, hands]] - mix[hands])
                    kept = [g for g, change in zip(kept, changes, strict=True) if not (change > 1e-6).any()]
        return kept

    def _held(self, node: int, cards: tuple[int, ...]) -> Array:
        weights = self._endgame.ranges[self._endgame.tree.seat[node]]
        return np.asarray((weights > 0) & live_hands((*self._endgame.board, *cards)))

    def _checked(self, habit: Habit) -> Rule:
        tree, node = self._endgame.tree, habit.node
        if not (isinstance(node, Integral) and 0 <= node < tree.size):
            raise InputError(f"the tree's nodes are numbered from 0 to {tree.size - 1}")
        if tree.kind[node] != DECISION:
            raise InputError("nobody acts there")
        cards, actions = self._checked_cards(habit), int(tree.child_count[node])
        try:
            policy, share = np.asarray(habit.policy, float), np.asarray(habit.share, float)
        except (TypeError, ValueError):
            raise InputError("its policy and its share must be numbers") from None
        if policy.shape not in ((actions,), (HAND_COUNT, actions)):
            raise InputError(
                f"its policy has shape {policy.shape}, not ({actions},) or ({HAND_COUNT}, {actions})"
            )
        if share.shape not in ((), (HAND_COUNT,)):
            raise InputError(f"its share has shape {share.shape}: give one number, or {HAND_COUNT}")
        if policy.ndim == 1 and share.ndim == 0:
            return Rule(cards, _mix_for_all(policy.tolist(), float(share)))
        return Rule(cards, _mix_by_hand(policy, share, self._held(node, cards)))

    def _checked_cards(self, habit: Habit) -> tuple[int, ...]:
        if habit.cards is None:
            return ()
        board, cards = self._endgame.board, habit.cards
        if not (np.ndim(cards) == 1 and all(isinstance(card, Integral) and 0 <= card < 52 for card in cards)):
            raise InputError(f"its cards must be numbers from 0 to 51, not {cards!r}")
        dealt = BOARD_SIZES[self._endgame.tree.street[habit.node]] - len(board)
        if len(cards) > dealt:
            raise InputError(f"it names {len(cards)} dealt cards, but that decision comes after {dealt}")
        if len({*board, *cards}) < len(board) + len(cards):
            raise InputError("one of its cards is on the board already")
        return tuple(map(int, cards))


def _mix_for_all(policy: list[float], share: float) -> Array:
    """Without numpy, since live play brings hundreds of these to each solve."""
    total = sum(policy)
    if not 0 <= share <= 1:
        raise InputError(f"its share must be from 0 to 1, not {share:g}")
    if not (abs(total - 1) <= _SUM_TOLERANCE and min(policy) >= 0):
        raise InputError(f"its policy must be probabilities that sum to 1, not {policy}")
    return np.array([*(share * each / total for each in policy), 1 - share])


def _mix_by_hand(policy: Array, share: Array, held: Array) -> Array:
    """The policy of a hand that is free, or is not in the range, may be anything."""
    policy, share = (
        np.broadcast_to(policy, (HAND_COUNT, policy.shape[-1])),
        np.broadcast_to(share, HAND_COUNT),
    )
    if (wrong := ~((share >= 0) & (share <= 1))).any():
        raise InputError(f"its share must be from 0 to 1, not {share[wrong][0]:g}")
    totals = np.abs(policy) @ np.ones(policy.shape[1])
    sound = np.abs(totals - 1) <= _SUM_TOLERANCE
    sound[np.flatnonzero(policy < 0) // policy.shape[1]] = False
    if (wrong := ~sound & held & (share > 0)).any():
        hand = int(wrong.argmax())
        found = f"{policy[hand].tolist()} for {hand_text(hand)}"
        raise InputError(f"its policy must be probabilities that sum to 1, not {found}")
    given = np.where(sound[:, None], policy, 0) * (share / np.where(sound, totals, 1))[:, None]
    return np.column_stack([given, 1 - share * sound])

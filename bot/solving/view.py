"""The solved strategy at one decision, gathered for showing or writing."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from bot.endgame.solver import Solver
from bot.endgame.spot import SEATS, Spot
from bot.errors import InputError
from bot.jit import Array
from bot.poker.cards import cards_text, hand_index, hand_text, live_hands, parse_cards, unblocked_weight
from bot.poker.tree import Tree
from bot.solving.line import Line, action_name

_ROUNDING = 1e-6
"""Against a smaller share of the opponent's range, a hand's value is rounding noise."""


class ByHand(dict[str, Any]):
    """Its keys have the higher card first, and it finds a hand however that is written.

    >>> ByHand(AsKd=1)["KdAs"], "kd as" in ByHand(AsKd=1), ByHand(AsKd=1).get("AK")
    (1, True, None)
    """

    def __missing__(self, hand: str) -> Any:
        if hand not in self:
            raise KeyError(hand)
        return self[_as_key(hand)]

    def __contains__(self, hand: object) -> bool:
        return super().__contains__(hand) or super().__contains__(_as_key(hand))

    def get(self, hand: str, default: Any = None) -> Any:
        return self[hand] if hand in self else default  # noqa: SIM401 (this is `get`)


def _as_key(hand: Any) -> Any:
    with suppress(InputError):
        if isinstance(hand, str) and len(cards := parse_cards(hand)) == 2:
            return hand_text(hand_index(cards))
    return hand


@dataclass(frozen=True, slots=True, eq=False)
class View:
    """Arrays have a row for each of the 1,326 hands, and tables a column for each action."""

    line: str
    board: str
    player: str
    pot: int
    to_call: int
    actions: tuple[str, ...]
    held: Array
    """The hands of the player's starting range that this board leaves."""
    weights: Array
    """What is left of each starting weight after the player's own actions."""
    reached: bool
    shares: Array
    """How often the player has each hand here. On a line that is never reached, the starting range."""
    policy: Array
    values: Array
    """NaN where the opponent has no hand to meet this one with."""

    @classmethod
    def at(cls, line: Line, spot: Spot, tree: Tree, solver: Solver) -> "View":
        betting, seat = line.betting, line.betting.actor
        start = spot.ranges[seat] * live_hands(line.cards)
        ranges = [np.asarray(weights, np.float64) for weights in solver.ranges(line.node, line.cards)]
        own, other = ranges[seat], ranges[1 - seat]
        facing = unblocked_weight(_scaled(other))
        meets = (start > 0) & (facing > _ROUNDING)
        shares = _scaled(own) * facing * meets
        policy = solver.strategy(line.node, line.cards).astype(np.float64)
        return cls(
            line=", ".join(line.steps),
            board=cards_text(spot.board + line.cards),
            player=SEATS[seat],
            pot=spot.pot + betting.pot - spot.root.pot,
            to_call=betting.to_call,
            actions=tuple(action_name(betting, action) for action in tree.actions(line.node)),
            held=start > 0,
            weights=own / solver.ranges(0)[seat].max() * spot.ranges[seat].max(),
            reached=bool(shares.any()),
            shares=_scaled(shares if shares.any() else start),
            policy=policy / policy.sum(axis=1, keepdims=True),
            values=np.where(meets[:, None], solver.action_values(line.node, line.cards), np.nan),
        )

    @property
    def frequencies(self) -> Array:
        return np.asarray(self.shares @ self.policy)

    def mean_value(self, taken: Array) -> float | None:
        """The mean of `values` under a table of weights, or None if it covers no value."""
        known = np.isfinite(self.values) & (taken > 0)
        return float(np.average(self.values[known], weights=taken[known])) if known.any() else None

    def as_json(self) -> dict[str, Any]:
        hands = {hand_text(hand): hand for hand in np.flatnonzero(self.held)[::-1].tolist()}
        values = np.where(np.isfinite(self.values), self.values.round(3).astype(object), np.array(None))
        return {
            "line": self.line,
            "board": self.board,
            "player": self.player,
            "pot": self.pot,
            "to_call": self.to_call,
            "reached": self.reached,
            "actions": list(self.actions),
            "frequencies": self.frequencies.round(8).tolist(),
            "hands": ByHand({name: self.policy[hand].round(8).tolist() for name, hand in hands.items()}),
            "weights": ByHand({name: float(f"{self.weights[hand]:.6g}") for name, hand in hands.items()}),
            "values": ByHand({name: values[hand].tolist() for name, hand in hands.items()}),
        }


def _scaled(weights: Array) -> Array:
    """Weights that sum to 1, unless there are none."""
    if not weights.any():
        return weights
    relative = weights / weights.max()
    return np.asarray(relative / relative.sum())

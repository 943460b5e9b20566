"""The decision of a spot's tree that a line leads to."""

from dataclasses import dataclass

from bot.endgame.spot import Spot
from bot.endgame.spot.lines import action_name as action_name
from bot.poker.betting import Betting
from bot.poker.game import FLOP, RIVER
from bot.poker.tree import CUT_OFF, Tree


@dataclass(frozen=True, slots=True)
class Line:
    steps: tuple[str, ...]
    node: int
    betting: Betting
    cards: tuple[int, ...]
    """Those dealt since the root."""


def follow_line(spot: Spot, tree: Tree, text: str) -> Line:
    walk = spot.start.to_decision(text, FLOP if CUT_OFF in tree.kind else RIVER)
    return Line(walk.steps, walk.node_in(tree), walk.betting, walk.cards)

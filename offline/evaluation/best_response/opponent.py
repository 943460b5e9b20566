"""The strategy under test, as tables that the kernels read."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bot.agent.decision import Player
from bot.agent.settings import BotSettings
from bot.agent.tracking.postprocess import postprocess
from bot.blueprint.blueprint import ROW_TOTAL, Blueprint, table_offsets
from bot.blueprint.cards import CardAbstraction
from bot.jit import Array
from bot.poker.betting import CALL, FOLD, Action, Betting
from bot.poker.cards import CLASSES
from bot.poker.game import RIVER, Game
from bot.poker.hand import any_hand
from bot.poker.tree import DECISION, FOLD_MOVE, Tree, all_in, build_tree
from offline.evaluation.players.baselines import AlwaysFold

_TABLES_AT_ONCE = 64


class Side(NamedTuple):
    """The game with the responder in one seat. The tables are laid out as in a blueprint."""

    responder: int
    tree: Tree
    probabilities: Array
    offsets: Array


@dataclass(frozen=True, slots=True)
class Opponent:
    game: Game
    sides: tuple[Side, ...]
    cards: CardAbstraction | None
    """None if the opponent ignores its cards: then each street after the first has one bucket."""


def street_starts(tree: Tree, street: int) -> Array:
    """The first decisions of the flop, turn or river."""
    return np.flatnonzero((tree.street == street) & (tree.street[tree.parent.clip(0)] < street))


def blueprint_opponent(blueprint: Blueprint, settings: BotSettings) -> Opponent:
    """A blueprint's tables, after the agent's post-processing."""
    tree, played = blueprint.tree, blueprint.probabilities / np.float32(ROW_TOTAL)
    alike: defaultdict[tuple[int, int, bool], list[int]] = defaultdict(list)
    for node in np.flatnonzero(tree.kind == DECISION).tolist():
        alike[tree.street[node], tree.child_count[node], tree.move[tree.first_child[node]] == FOLD_MOVE] += [
            node
        ]
    for (_, width, _), nodes in alike.items():
        actions, cells = tree.actions(nodes[0]), np.arange(blueprint.table(nodes[0]).size)
        for start in range(0, len(nodes), _TABLES_AT_ONCE):
            places = (blueprint.offsets[nodes[start : start + _TABLES_AT_ONCE], None] + cells).reshape(
                -1, width
            )
            played[places] = postprocess(played[places], actions, settings.postprocess, settings)
    sides = tuple(Side(seat, tree, played, blueprint.offsets) for seat in (0, 1))
    return Opponent(blueprint.game, sides, blueprint.cards)


def blind_opponent(make: Callable[[], Player], game: Game) -> Opponent:
    """`call`, `raise` or `fold`, in a tree that holds a best response among all legal strategies."""
    player = make()

    def side(responder: int) -> Side:
        def choices(betting: Betting) -> list[Action]:
            if betting.actor != responder:
                return [player.act(any_hand(betting)).action]
            largest = all_in(betting)
            if largest and isinstance(player, AlwaysFold):
                return [largest]
            passive = [FOLD, CALL] if betting.to_call else [CALL]
            # Against one who never folds, an all-in on the river does all that earlier or smaller bets can.
            return [*passive, largest] if largest and (game.is_limit or betting.street == RIVER) else passive

        tree = build_tree(Betting.start(game), choices)
        offsets, length = table_offsets(tree, (CLASSES, 1, 1, 1))
        return Side(responder, tree, np.ones(length, np.float32), offsets)

    return Opponent(game, (side(0), side(1)), None)

"""Two blueprints with one betting tree, head to head, at about a million hands a second.

`holdem match` takes milliseconds a hand, too long to tell near-equal strategies apart. Here folds and
showdowns are taken in expectation, and values are counted from checking down, as in range sampling.
"""

from typing import NamedTuple

import numpy as np

from bot.agent.settings import BotSettings
from bot.agent.tracking.postprocess import postprocess
from bot.blueprint.blueprint import ROW_TOTAL, Blueprint
from bot.jit import Array, hot_kernel
from bot.poker.tree import DECISION
from bot.poker.winrate import WinRate, win_rate
from offline.training.core.dealer import HoldemDealer
from offline.training.core.layout import Layout

_BATCH, _DRAWS = 50_000, 32


class Duellist(NamedTuple):
    layout: Layout
    probabilities: Array
    """Laid out like the trainer's cells."""
    dealer: HoldemDealer

    @classmethod
    def of(cls, blueprint: Blueprint, settings: BotSettings, dealer: HoldemDealer) -> "Duellist":
        tree, layout = blueprint.tree, Layout.of(blueprint.tree, blueprint.cards.counts)
        probabilities = np.empty(layout.cell_count, np.float32)
        for decision, node in enumerate(np.flatnonzero(tree.kind == DECISION).tolist()):
            rows = blueprint.table(node) / np.float32(ROW_TOTAL)
            played = postprocess(rows, tree.actions(node), settings.postprocess, settings)
            layout.table(probabilities, decision)[:] = played
        return cls(layout, probabilities, dealer)


def duel(first: Duellist, second: Duellist, hands: int, big_blind: int) -> WinRate:
    """What the first wins, with each deal played from both seats."""
    if not np.array_equal(first.layout.nodes, second.layout.nodes):
        raise ValueError("a duel needs one betting tree")
    rng, chips = np.random.default_rng(0), np.zeros((-(-hands // (2 * _BATCH)), _BATCH))
    for results in chips:
        decks = rng.permuted(np.tile(np.arange(52, dtype=np.uint8), (_BATCH, 1)), axis=1)
        (own, edges), (other, _) = first.dealer.read(decks), second.dealer.read(decks)
        sides = (
            _Side(first.layout, first.probabilities, own),
            _Side(second.layout, second.probabilities, other),
        )
        _play(sides, edges, rng.random((_BATCH, _DRAWS), np.float32), results)
    return win_rate(chips.ravel(), big_blind, 2)


class _Side(NamedTuple):
    layout: Layout
    probabilities: Array
    buckets: Array


@hot_kernel
def _play(sides: tuple[_Side, _Side], edges: Array, draws: Array, results: Array) -> None:
    for deal in range(len(edges)):
        for first_seat in range(2):
            decision, reach, value = 0, 1.0, 0.0
            for draw in draws[deal]:
                node = sides[0].layout.nodes[decision]
                seat, edge = node.block & 1, edges[deal, node.street]
                layout, probabilities, buckets = sides[seat ^ first_seat]
                cell = (
                    layout.starts[node.block] + buckets[deal, seat, node.street] * layout.widths[node.block]
                )
                row, endings = probabilities[cell + node.column :], np.int64(node.endings)
                if node.folds:
                    value += reach * row[0] * node.fold_stake * (2 * seat - 1 - edge)
                    value += reach * (1 - row[0]) * (node.call_stake - node.fold_stake) * edge
                going_on = 0.0
                for action in range(endings, node.actions):
                    going_on += row[action]
                if not going_on:
                    break
                reach, left, decision = reach * going_on, draw * going_on, np.int64(node.children)
                for action in range(endings, node.actions - 1):
                    left -= row[action]
                    decision += left >= 0
            results[deal] += value * (1 - 2 * first_seat)

"""What the later streets are worth at a flop's or a turn's leaves, by solving on through them.

Beyond each leaf the board is finished, and one more round is bet. There a hand is known only by its grade of
strength and the board by its group. The rounds learn in step with the street.
"""

from collections.abc import Sequence

import numpy as np

from bot.jit import Array, kernel
from bot.jit.vector import LANES
from bot.multiway.classes import Classes
from bot.multiway.later_passes import GRADES, ROW, Later, Progress, Rounds, Scratch, play_on
from bot.multiway.menus import Menu, offered
from bot.multiway.passes import Ranges
from bot.multiway.rows import padded_rows
from bot.multiway.tree import Nodes, Pots, StreetTree, build_street
from bot.poker.betting import Action, Betting
from bot.poker.cards import HAND_CARDS

# The best hands get finer grades: the best g of them hold (g / GRADES) ** this of the pool.
_FINENESS = 1.6
_STEPS = 1024
_LEAST_MEETING = 1e-3


class LaterStreets:
    def __init__(self, tree: StreetTree, classes: Classes, menu: Menu, batches: int) -> None:
        """The boards are put in this many batches of eight groups. `has_round` must hold for some leaf."""
        self._tree, leaves = tree, np.flatnonzero(has_round(tree))
        rounds, width = _rounds(tree, leaves, menu, batches), len(classes.meets)
        extra_at, holds = np.zeros((tree.size, tree.seats), np.int32), tree.nodes.in_hand[leaves]
        extra_at[leaves] = holds * np.cumsum(holds).reshape(holds.shape)
        extra, mean_extra = (padded_rows(1 + int(holds.sum()), width) for _ in range(2))
        regrets = padded_rows(batches * int(rounds.size.sum()), ROW)
        progress = Progress(regrets, np.zeros(len(leaves)), np.ones(len(leaves)), extra, extra_at, mean_extra)

        to_grades, to_classes = padded_rows(extra.shape[1], batches * ROW), padded_rows(batches * ROW, width)
        meets, groups = padded_rows(batches, GRADES * ROW), _groups(classes.boards, batches * LANES)
        _grade(classes.strengths, groups, classes.of_hands, classes.pool, to_grades, meets)
        to_grades /= np.maximum(to_grades.sum(axis=1, keepdims=True), 1e-30)
        to_classes[:] = to_grades.T
        rows = int(rounds.size.max()) + tree.seats
        reach, beaten, strategy, values = (padded_rows(rows, 2 * ROW) for _ in range(4))
        graded, classed = (padded_rows(2 * tree.seats, each) for each in (batches * ROW, width))
        used = np.zeros(max(to_grades.shape) + 1, np.int64)
        scratch = Scratch(reach, beaten, strategy, values, graded, classed, used)
        self._later = Later(to_grades, to_classes, meets, rounds, progress, scratch)

    @property
    def extra(self) -> tuple[Array, Array]:
        """For `Leaves`, whose correlation must be 0: these chips make up for that too."""
        return self._later.progress.extra, self._later.progress.extra_at

    def iterate(self, ranges: Ranges) -> None:
        play_on(self._later, self._tree.nodes, self._tree.pots, ranges)

    def settle(self) -> None:
        """Leave the mean over the iterations in `extra`, to go with the street's average strategy."""
        self._later.progress.extra[:] = self._later.progress.mean_extra


def has_round(tree: StreetTree) -> Array:
    """By node. All-ins of three or more count, as pairwise shares alone value them poorly."""
    left, goes_on = tree.nodes.in_hand.sum(axis=1), np.array([not state.is_over for state in tree.states])
    return np.asarray((tree.nodes.actor < 0) & (goes_on | (left > 2)))


def _rounds(tree: StreetTree, leaves: Array, menu: Menu, batches: int) -> Rounds:
    """Leaves with the same chips and seats share a tree, but not its regrets."""

    def choices(betting: Betting) -> Sequence[Action] | Action:
        return offered(betting, menu, betting.streets[-1])

    numbers: dict[tuple[tuple[int, ...], ...], int] = {}
    trees: list[StreetTree] = []
    of_leaves = []
    for leaf in leaves.tolist():
        state = tree.states[leaf]
        of_leaves.append(numbers.setdefault((state.spent, state.in_hand), len(trees)))
        if of_leaves[-1] == len(trees):
            trees.append(build_street(state, choices))
    # Each tree's `first_pot` has one entry more than it has nodes, so its other columns get a spare row too.
    columns = ([np.concatenate([column, column])[: each.size + 1] for column in each.nodes] for each in trees)
    nodes = Nodes(*map(np.concatenate, zip(*columns, strict=True)))
    pots = Pots(*map(np.concatenate, zip(*(each.pots for each in trees), strict=True)))
    sizes, pot_counts = np.array([(each.size, len(each.pots.node)) for each in trees]).T
    first_node, first_pot, size = (
        _starts(sizes + 1)[of_leaves],
        _starts(pot_counts)[of_leaves],
        sizes[of_leaves],
    )
    return Rounds(nodes, pots, leaves, first_node, first_pot, size, _starts(batches * size))


def _starts(sizes: Array) -> Array:
    return np.asarray(np.cumsum(sizes) - sizes)


def _groups(boards: Array, count: int) -> Array:
    """Boards that are alike in flushes, pairs and height share a group."""
    ranks, suits = np.divmod(boards, 4)
    flush = np.maximum((suits[:, :, None] == np.arange(4)).sum(axis=1).max(axis=1), 2)
    pairs = (ranks[:, :, None] == ranks[:, None]).sum(axis=(1, 2))
    places = np.argsort(
        np.lexsort((ranks[:, 3:].min(axis=1), ranks[:, 3:].max(axis=1), ranks.sum(axis=1) // 4, pairs, flush))
    )
    return np.asarray(places * count // len(boards))


@kernel
def _grade(
    strengths: Array, groups: Array, of_hands: Array, pool: Array, to_grades: Array, meets: Array
) -> None:
    """Fill the last two, which `Later` describes. The rows of `to_grades` are left to be scaled."""
    grades, pairs = np.empty(_STEPS + 1, np.int64), np.zeros(meets.shape)
    for step in range(_STEPS + 1):
        grades[step] = max(GRADES - 1 - int(GRADES * (1 - step / _STEPS) ** (1 / _FINENESS)), 0)
    for board, group in enumerate(groups):
        batch, lane = divmod(group, LANES)
        # The last row is for all the cards.
        by_card, squares = np.zeros((53, GRADES), np.float32), np.zeros(GRADES, np.float32)
        for hand, strength in enumerate(strengths[board]):
            if strength >= 0:
                grade, weight = grades[int(strength * _STEPS)], pool[hand]
                to_grades[of_hands[hand], batch * ROW + grade * LANES + lane] += weight
                by_card[HAND_CARDS[hand, 0], grade] += weight
                by_card[HAND_CARDS[hand, 1], grade] += weight
                by_card[52, grade] += weight
                squares[grade] += weight * weight
        for own in range(GRADES):
            clashing = np.zeros(GRADES, np.float32)
            for card in range(52):
                weight, held = by_card[card, own], by_card[card]
                for other in range(GRADES):
                    clashing[other] += weight * held[other]
            clashing[own] -= squares[own]
            for other in range(GRADES):
                place, both = other * ROW + own * LANES + lane, by_card[52, own] * by_card[52, other]
                meets[batch, place] += both - clashing[other]
                pairs[batch, place] += both
    for batch in range(len(meets)):
        for place in range(meets.shape[1]):
            meets[batch, place] = max(
                (meets[batch, place] + 1e-20) / (pairs[batch, place] + 1e-20), _LEAST_MEETING
            )

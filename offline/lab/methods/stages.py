"""Stage abstraction (Gilpin's thesis, 7.2): solve the early rounds, and then the last one alone.

The early rounds' leaves are valued by a fixed policy for the last round, which knows only a hand's strength.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bot.errors import InputError
from bot.jit import Array
from bot.poker.tree import CUT_OFF, DECISION, FOLDED, Tree
from offline.lab.core.kronecker import Term
from offline.lab.core.sequence_form import Profile, SequenceGame
from offline.lab.core.treeplex import Treeplex

_STRENGTHS = 80
"""The thesis rounds hand values from -990 to 990 to multiples of 25."""

_BELIEF_FLOOR = 1e-3
"""Without it, the last round would not be solved after a line that the early plans never take."""

Policy = Mapping[int, Array]
"""For each node of the last round's betting but the first, how often each class moves there."""


class LastBetting(NamedTuple):
    """The last round's betting, which is the same whatever came before it."""

    tree: Tree
    copies: Array
    """[line of the earlier rounds, node]: where each node stands in the whole tree."""

    @classmethod
    def of(cls, game: SequenceGame) -> "LastBetting":
        tree, last = game.tree, game.chance.rounds - 1
        if not last:
            raise InputError("a game of one round has no early rounds to solve apart")
        roots = np.flatnonzero((tree.street == last) & (tree.street[tree.parent] < last))
        parts = [tree.subtree(root) for root in roots.tolist()]
        return cls(parts[0][0], np.array([nodes for _, nodes in parts]))


def check_down(game: SequenceGame) -> Policy:
    tree = LastBetting.of(game).tree
    classes = [seat.counts[-1] for seat in game.seats]
    parents = enumerate(tree.parent[1:], 1)
    return {
        node: np.full(classes[tree.seat[parent]], 1.0 * (tree.move[node] == 0)) for node, parent in parents
    }


def policy_by_strength(game: SequenceGame, plans: Profile) -> Policy:
    """What endless logs of these plans' self-play would show, by the chance of winning alone."""
    (tree, copies), last, policy = LastBetting.of(game), game.chance.rounds - 1, dict[int, Array]()
    for seat, sign in enumerate((1, -1)):
        pairs, edges = (each.T if seat else each for each in (game.chance.pairs, game.chance.edges))
        strengths = np.rint((sign * edges.sum(axis=1) / pairs.sum(axis=1) + 1) / 2 * _STRENGTHS).astype(int)
        for node in np.flatnonzero((tree.kind == DECISION) & (tree.seat == seat)).tolist():
            met = pairs @ plans[1 - seat][game.seats[1 - seat].leading(last, copies[:, node])]
            own = (
                plans[seat][game.seats[seat].leading(last, copies[:, child])] for child in tree.children(node)
            )
            # The tiny count makes play even where the logs have nothing.
            seen = np.array([np.bincount(strengths, (met * each).sum(axis=1)) for each in own]) + 1e-30
            policy |= dict(zip(tree.children(node), (seen / seen.sum(axis=0))[:, strengths], strict=True))
    return policy


def early_rounds(game: SequenceGame, policy: Policy) -> SequenceGame:
    """The game without its last round. Its sequences are the first of the whole game's."""
    (betting, copies), last = LastBetting.of(game), game.chance.rounds - 1
    cuts, kind = copies[:, 0], game.tree.kind.copy()
    kind[cuts] = CUT_OFF
    early = SequenceGame(game.tree._replace(kind=kind), game.chance.earlier(), game.workers)
    results, winnings = _played_out(game, betting, policy)
    stakes = game.tree.spent[cuts].min(axis=1)
    for stake in np.unique(stakes):
        own, opposing = (seat.column[cuts[stakes == stake]] for seat in early.seats)
        term = Term.of(last - 1, stake * results + winnings, own, opposing, np.ones(len(own)))
        early.terms[0].append(term)
        early.terms[1].append(term.mirrored())
    return early


def _played_out(
    game: SequenceGame, betting: Tree, policy: Policy
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """For each pair of classes before the last card: its chance times the first seat's mean result, and times
    what that seat wins from the last round's own bets."""
    reaches = {0: [np.ones(seat.counts[-1]) for seat in game.seats]}
    results = winnings = 0 * game.chance.pairs
    for node, parent in enumerate(betting.parent[1:], 1):
        reaches[node] = first, second = [
            reach * policy[node] if seat == betting.seat[parent] else reach
            for seat, reach in enumerate(reaches[parent])
        ]
        if betting.kind[node] != DECISION:
            is_fold = betting.kind[node] == FOLDED
            cards = game.chance.pairs * (2 * betting.seat[node] - 1) if is_fold else game.chance.edges
            won = cards * first[:, None] * second
            results, winnings = (
                results + won,
                winnings + won * (betting.spent[node].min() - betting.spent[0].min()),
            )
    return game.chance.gathered(results), game.chance.gathered(winnings)


class LastRound(SequenceGame):
    """The last round after every line, with both ranges from the early rounds' plans by Bayes' rule."""

    def __init__(self, game: SequenceGame, early: SequenceGame, plans: Profile) -> None:
        super().__init__(game.tree, game.chance, game.workers)
        self._game, self._early, self._ranges, self.plexes = game, [], [], []
        for whole, part, plan in zip(game.plexes, early.plexes, plans, strict=True):
            self._early.append(behaviour := part.behaviour(plan))
            believed = part._replace(floor=_BELIEF_FLOOR).trembling(behaviour)
            self._ranges.append(whole.plan(np.append(believed, np.ones(whole.size - part.size)))[part.size :])
            sets, shift = len(part.parents), part.size - 1
            self.plexes.append(
                Treeplex(whole.starts[sets:] - shift, np.maximum(whole.parents[sets:] - shift, 0))
            )

    def gradient(self, seat: int, opposing: Array) -> Array:
        self.products += 1
        whole = np.append(np.zeros(len(self._early[1 - seat])), self._ranges[1 - seat] * opposing[1:])
        return np.append(0, self._ranges[seat] * self._game.gradient(seat, whole)[len(self._early[seat]) :])

    def matrix(self) -> sparse.csr_array:
        late = self._game.matrix()[len(self._early[0]) :, len(self._early[1]) :]
        return sparse.block_diag(
            [sparse.coo_array((1, 1)), late * self._ranges[0][:, None] * self._ranges[1]], "csr"
        )

    def whole_plans(self, plans: Profile) -> Profile:
        """The early rounds' play, followed by these plans of the last round."""
        parts = zip(self._game.plexes, self._early, self.plexes, plans, strict=True)
        return [whole.plan(np.append(early, own.behaviour(plan)[1:])) for whole, early, own, plan in parts]

"""A bound on what an abstraction loses, known before it is solved (Kroer's thesis, 4.5.1, corollary 2).

The corollary weighs each error by how often the players reach it. Here the worst play stands in for theirs,
so an error counts at the largest stake that it could touch.
"""

import numpy as np
from scipy import sparse

from bot.jit import Array
from offline.lab.core.chance import Chance
from offline.lab.core.classes import Classes
from offline.lab.core.games import OrderedGame
from offline.lab.core.real_cards import real_classes


def error_bound(game: OrderedGame, classes: Classes) -> float:
    """In chips. Real cards add no more than this to the exploitability of any play in these classes."""
    tree, real = game.tree(), real_classes(game, classes)
    stakes = [tree.spent[tree.street == at].min(axis=1).max() for at in range(game.rounds)]
    owners = [real.pick(at, labels) for at, labels in enumerate(classes.labels)]
    loss = stakes[-1] * _payoff_error(game, classes)
    # Views of one class may meet the opponent's classes unequally often, and go on to different classes.
    for stake, seen, owner in zip(stakes, Chance.of(game, real, classes).by_round(), owners, strict=True):
        loss += stake * _chance_error(seen.pairs, owner)
    for at, parents in enumerate(real.parents()[1:], 1):
        onward = sparse.csr_array((real.sizes(at) / real.sizes(at).sum(), (parents, owners[at])))
        loss += stakes[-1] * _chance_error(onward, owners[at - 1])
    return 2 * float(loss)


def _payoff_error(game: OrderedGame, classes: Classes) -> float:
    """The mean distance of a deal's result from that of the best prototype for the deals merged with it."""
    (possible, results), labels = game.showdowns(), classes.labels[-1]
    merged = (labels[:, None] * classes.counts[-1] + labels[None])[possible]
    outcomes = np.arange(-1, 2)
    counts = sparse.csr_array(
        (np.ones(len(merged)), (np.unique(merged, return_inverse=True)[1], results[possible] + 1))
    )
    distances = abs(outcomes[: counts.shape[1], None] - outcomes)
    return float((counts @ distances).min(axis=1).sum() / len(merged))


def _chance_error(joint: sparse.csr_array, owners: Array) -> float:
    """The mean L1 distance between a view's odds of each column and those of its class."""
    members = sparse.csr_array((np.ones(len(owners)), (np.arange(len(owners)), owners)))
    chances = joint.sum(axis=1)
    shares = chances / np.bincount(owners, chances)[owners]
    return float(abs(joint - (members @ (members.T @ joint)) * shares[:, None]).sum())

"""The sequence-form linear program (Koller, Megiddo and von Stengel), on HiGHS."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from bot.errors import InputError
from offline.lab.core.sequence_form import Profile, SequenceGame
from offline.lab.core.treeplex import Treeplex

MAX_ENTRIES = 2_000_000


def linear_program(game: SequenceGame) -> Iterator[Profile]:
    """One exact answer. The first seat's plan is the solution, and the second's is its dual."""
    if (entries := game.entries()) > MAX_ENTRIES:
        raise InputError(
            f"the linear program would have {entries:,} entries, and the lab allows {MAX_ENTRIES:,}: "
            "use an iterative algorithm or fewer classes"
        )
    own, opposing = map(_constraints, game.plexes)
    sequences, values = own.shape[1], opposing.shape[0]
    # The variables are the plan, and what it wins below each of the opponent's information sets.
    result = linprog(
        -np.eye(1, sequences + values, sequences)[0],
        A_ub=sparse.hstack([-game.matrix().T / game.largest_entry(), opposing.T]),
        b_ub=np.zeros(opposing.shape[1]),
        A_eq=sparse.hstack([own, sparse.csr_array((own.shape[0], values))]),
        b_eq=np.eye(1, own.shape[0])[0],
        bounds=[(0, None)] * sequences + [(None, None)] * values,
    )
    if not result.success:
        raise InputError(f"HiGHS could not solve the game: {result.message}")
    found = result.x[:sequences], -result.ineqlin.marginals
    # This takes out HiGHS's rounding, so that both are plans exactly.
    yield [plex.plan(plex.behaviour(plan)) for plex, plan in zip(game.plexes, found, strict=True)]


def _constraints(plex: Treeplex) -> sparse.csr_array:
    """A row for the empty sequence, and one for each information set's actions less its parent."""
    count = len(plex.parents)
    rows = np.concatenate([[0], plex.owners() + 1, np.arange(count) + 1])
    columns = np.append(np.arange(plex.size), plex.parents)
    return sparse.csr_array((np.repeat([1.0, -1.0], [plex.size, count]), (rows, columns)))

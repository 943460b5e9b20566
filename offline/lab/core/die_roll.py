"""Die-roll poker (Kroer's thesis, 4.6.4): Leduc's betting and a private die a round. The higher sum wins."""

import numpy as np
from scipy import sparse

from bot.errors import InputError
from offline.lab.core.chance import Chance
from offline.lab.core.games import leduc
from offline.lab.core.sequence_form import SequenceGame


def die_roll(sides: int = 6, correlation: float = 0) -> SequenceGame:
    """In each round, the players roll a and b in proportion to 1 / sides - correlation * |a - b|.

    The thesis has 1 / sides ** 2 there, which is negative for five of its eight games.
    """
    faces = np.arange(sides)
    rolls = 1 / sides - correlation * abs(faces[:, None] - faces)
    if not (rolls > 0).all():
        raise InputError(f"a correlation of {correlation:g} leaves some rolls of {sides} sides no chance")
    pairs, sums = np.kron(rolls, rolls) / rolls.sum() ** 2, (faces[:, None] + faces).ravel()
    parents = np.zeros(sides, np.int64), np.repeat(faces, sides)
    edges = sparse.csr_array(pairs * np.sign(sums[:, None] - sums))
    return SequenceGame(leduc().tree(), Chance((parents, parents), sparse.csr_array(pairs), edges))

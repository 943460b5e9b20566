"""From a trainer's average strategy to the arrays of a strategy file."""

from collections.abc import Sequence

import numpy as np

from bot.blueprint.blueprint import ROW_TOTAL
from bot.jit import Array
from offline.training.core.trainer import Trainer


def strategy_arrays(trainer: Trainer, steps: Sequence[int]) -> dict[str, Array]:
    tree = trainer.tree
    tables = [quantize(rows, steps[tree.street[node]]).ravel() for node, rows in trainer.strategy()]
    return {**tree._asdict(), "probabilities": np.concatenate(tables)}


def quantize(rows: Array, steps: int) -> Array:
    """Bytes that sum to ROW_TOTAL in each row, in `steps` equal parts. The largest remainders round up.

    >>> quantize(np.array([[0.5, 0.3, 0.2]]), 3)
    array([[85, 85, 85]], dtype=uint8)
    """
    parts, remainders = np.divmod(rows * steps, 1)
    places = np.argsort(np.argsort(-remainders, axis=1, kind="stable"), axis=1)
    parts += places < steps - parts.sum(axis=1, keepdims=True)
    return np.asarray(parts * (ROW_TOTAL // steps), np.uint8)

"""Action translation: which of the abstraction's bet sizes an off-tree bet is taken for."""

from bot.agent.settings import Mapping


def lower_probability(mapping: Mapping, size: float, lower: float, upper: float) -> float:
    """How often a bet between two sizes is taken for the lower one. Sizes are pot fractions.

    The pseudo-harmonic mapping is Ganzfried and Sandholm's, and the others are in Gilpin's thesis, 7.4.

    >>> lower_probability("pseudo-harmonic", 0.25, 0, 1)
    0.6
    """
    if not lower < size < upper:
        return float(size <= lower)
    linear = (upper - size) / (upper - lower)
    match mapping:
        case "pseudo-harmonic":
            return linear * (1 + lower) / (1 + size)
        case "linear":
            return linear
        case "nearest":
            return float(linear > 0.5)
        case "relative":
            return float(size * size < lower * upper)

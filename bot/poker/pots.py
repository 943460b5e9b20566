"""Side pots, and who wins them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple


class Pot(NamedTuple):
    chips: int
    seats: tuple[int, ...]
    """The seats that can win it."""


def layer_pots(staked: Sequence[int], stacks: Sequence[int], in_hand: Sequence[int], dead: int) -> list[Pot]:
    """Cut the stakes at each all-in. The `dead` chips go to the main pot, which comes first.

    >>> layer_pots((50, 300, 300, 120), (900, 900, 900, 120), in_hand=(1, 2, 3), dead=0)
    [Pot(chips=410, seats=(1, 2, 3)), Pot(chips=360, seats=(1, 2))]
    """
    levels = sorted({stacks[seat] for seat in in_hand if staked[seat] == stacks[seat]} | {max(staked)})
    pots: list[Pot] = []
    floor = 0
    for level in levels:
        chips = sum(min(stake, level) - floor for stake in staked if stake > floor) + (0 if pots else dead)
        seats = tuple(seat for seat in in_hand if stacks[seat] > floor)
        if not seats:  # All who paid into this layer gave it up, though they could have checked.
            chips, seats = chips + pots[-1].chips, pots.pop().seats
        pots.append(Pot(chips, seats))
        floor = level
    return pots


def share_out(pots: Sequence[Pot], ranks: Sequence[float], is_exact: bool) -> list[Fraction | int]:
    """What each seat takes. Unless shares are exact, a pot's odd chips go one each to its first winners."""
    won: list[Fraction | int] = [0] * len(ranks)
    for chips, seats in pots:
        best = max(ranks[seat] for seat in seats)
        winners = [seat for seat in seats if ranks[seat] == best]
        share, odd = divmod(chips, len(winners))
        for place, seat in enumerate(winners):
            won[seat] += Fraction(chips, len(winners)) if odd and is_exact else share + (place < odd)
    return won

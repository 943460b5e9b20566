"""What the estimator must know of a game's cards."""

from typing import Protocol

from bot.jit import Array


class Cards(Protocol):
    """A range has a weight for each hand, and a showdown counts all the boards that may still fall.

    Showdowns may be sampled, without bias. `care` says how much is at stake, and is 1 in a middling pot.
    """

    def live(self, board: tuple[int, ...]) -> Array:
        """Which hands the board leaves."""

    def unblocked(self, rival: Array) -> Array:
        """For each hand, the weight of the range that it can meet."""

    def net_wins(self, board: tuple[int, ...], rivals: Array, care: float) -> Array:
        """For each range (row) and hand, the weight that the hand beats less the weight that beats it."""

    def edge(self, board: tuple[int, ...], first: Array, second: Array, care: float) -> float:
        """The share of showdowns that the first range wins, less the share that it loses."""

"""How long a decision may take: out of a pool for the match, or out of one turn's own time."""

import math
from dataclasses import dataclass
from time import monotonic

from bot.agent.pacing import MOST_SHARE, share
from bot.poker.betting import Betting

RESERVE = 0.1
"""The part of every limit that is never planned for. It absorbs stalls and overruns."""

SHARE = MOST_SHARE

# The pool is spread over at most this many hands, so that small pots leave time for a large one.
_HORIZON_HANDS = 10

TURN_SHARE, NETWORK_MS = 0.75, 100
"""A late answer to a turn is a fold, and the venue counts the network both ways."""


@dataclass(slots=True)
class PooledClock:
    """The ACPC allows a match `hand_ms` times its number of hands, but never tells that number.

    Any hand may be the last, so the clock spends only what the hands so far have earned.
    """

    hand_ms: float
    """The dealer's --t_per_hand."""
    max_hand_ms: float
    """The lesser of its --t_hand and --t_response."""
    max_decision_ms: float = math.inf
    earned_ms: float = 0.0
    used_ms: float = 0.0
    used_in_hand_ms: float = 0.0
    betting: Betting | None = None
    """The next decision. Unless it is known, it gets as much as any may."""

    def start_hand(self) -> None:
        self.earned_ms += self.hand_ms
        self.used_in_hand_ms = 0.0

    def charge(self, elapsed_ms: float) -> None:
        self.used_ms += elapsed_ms
        self.used_in_hand_ms += elapsed_ms

    def allowance_ms(self) -> float:
        """Time for the next decision. 0 asks for an instant answer, until later hands have paid the debt."""
        in_pool = (1 - RESERVE) * self.earned_ms - self.used_ms
        in_hand = (1 - RESERVE) * self.max_hand_ms - self.used_in_hand_ms
        hands = min(self.earned_ms / self.hand_ms, _HORIZON_HANDS) if self.hand_ms else 0
        part = share(self.betting, hands) if self.betting else SHARE
        return max(0.0, min(part * in_pool, SHARE * in_hand, self.max_decision_ms))


@dataclass(frozen=True, slots=True)
class TurnClock:
    ends_at: float
    """In the seconds of `time.monotonic`."""
    max_decision_ms: float = math.inf

    def allowance_ms(self) -> float:
        left_ms = 1000 * (self.ends_at - monotonic())
        return max(0.0, min(TURN_SHARE * left_ms - NETWORK_MS, self.max_decision_ms))


Clock = PooledClock | TurnClock

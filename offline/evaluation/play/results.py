"""What a match and a tournament leave behind. Pairs are in the order A, B, and results are from A's side."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from bot.agent.decision import Source
from bot.formats.matchlog import LoggedHand
from bot.poker.game import STREET_NAMES, Game
from bot.poker.winrate import WinRate, win_rate

Estimator = Literal["all_in", "aivat"]
ESTIMATOR_TITLES: dict[Estimator, str] = {"all_in": "All-ins averaged", "aivat": "AIVAT"}

CrossTable = dict[tuple[str, str], WinRate]


class Fault(NamedTuple):
    hand_number: int
    kind: Literal["illegal", "late"]
    detail: str


class Timing(NamedTuple):
    """Milliseconds a decision, as the dealer measured them."""

    mean: float
    median: float
    p99: float
    max: float


@dataclass(slots=True)
class Conduct:
    """How one agent answered. `times_ms` and `sources` have an entry for each of the four streets."""

    times_ms: tuple[list[float], ...] = field(default_factory=lambda: tuple([] for _ in STREET_NAMES))
    sources: tuple[Counter[Source], ...] = field(
        default_factory=lambda: tuple(Counter() for _ in STREET_NAMES)
    )
    """Empty for an agent that does not tell where its decisions come from."""
    degraded: int = 0
    faults: list[Fault] = field(default_factory=list)

    @property
    def decisions(self) -> int:
        return sum(map(len, self.times_ms))

    @property
    def illegal(self) -> int:
        return sum(fault.kind == "illegal" for fault in self.faults)

    @property
    def late(self) -> int:
        return sum(fault.kind == "late" for fault in self.faults)

    @property
    def degraded_share(self) -> float:
        """Of the decisions at which a solve was due, the share that got none."""
        due = self.degraded + sum(street["endgame"] for street in self.sources)
        return self.degraded / due if due else 0.0

    def timing(self, street: int | None = None) -> Timing | None:
        """On one street, or on all. None if there was no decision."""
        streets = self.times_ms if street is None else [self.times_ms[street]]
        times = sorted(time for times in streets for time in times)
        if not times:
            return None
        median, p99 = (times[math.ceil(share * len(times)) - 1] for share in (0.5, 0.99))
        return Timing(sum(times) / len(times), median, p99, times[-1])


@dataclass(slots=True)
class MatchResult:
    """A duplicate match. Hands `i` and `planned_hands // 2 + i` have the same cards, with seats swapped."""

    names: tuple[str, str]
    """Always distinct, and the same as in each hand's `names`."""
    game: Game
    seed: int
    planned_hands: int
    hands: list[LoggedHand] = field(default_factory=list)
    """In order of their numbers. Some are missing if the match was cut short."""
    conduct: tuple[Conduct, Conduct] = field(default_factory=lambda: (Conduct(), Conduct()))
    estimates: dict[Estimator, dict[int, float]] = field(default_factory=dict)
    """A's chips with less luck in them, by the hand's number."""

    @property
    def is_complete(self) -> bool:
        return len(self.hands) == self.planned_hands

    def chips_in(self, hand: LoggedHand) -> float:
        """What A won in this hand."""
        return hand.payoffs[hand.names.index(self.names[0])]

    @property
    def chips(self) -> int:
        return round(sum(map(self.chips_in, self.hands)))

    @property
    def pair_chips(self) -> list[float]:
        """What A won from both seats of each deal that was played from both."""
        return self._by_deal({hand.number: self.chips_in(hand) for hand in self.hands})

    @property
    def pair_estimates(self) -> dict[Estimator, tuple[float, ...]]:
        return {estimator: tuple(self._by_deal(won)) for estimator, won in self.estimates.items()}

    @property
    def win_rate(self) -> WinRate:
        return win_rate(self.pair_chips, self.game.big_blind, hands_per_sample=2)

    @property
    def estimated_rates(self) -> dict[Estimator, WinRate]:
        """The same win rate, by each estimator that ran."""
        return {name: win_rate(won, self.game.big_blind, 2) for name, won in self.pair_estimates.items()}

    def _by_deal(self, won: dict[int, float]) -> list[float]:
        deals = self.planned_hands // 2
        return [won[deal] + won[deals + deal] for deal in range(deals) if deal in won and deals + deal in won]


@dataclass(frozen=True, slots=True)
class Pairing:
    """What a tournament keeps of a finished match."""

    names: tuple[str, str]
    pair_chips: tuple[float, ...]
    illegal: tuple[int, int]
    late: tuple[int, int]
    pair_estimates: dict[Estimator, tuple[float, ...]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Standing:
    rank: int
    """From 1. Agents that tie share a rank."""
    name: str
    win_rate: WinRate
    """Total bankroll: against everybody. Run-off: against those still in when the agent was ranked."""


@dataclass(frozen=True, slots=True)
class TournamentResult:
    names: tuple[str, ...]
    game: Game
    seed: int
    hands_per_match: int
    pairings: tuple[Pairing, ...]
    cross_table: CrossTable
    """What the first name won from the second, for every pair in both orders."""
    bankroll: tuple[Standing, ...]
    """Best first."""
    runoff: tuple[Standing, ...]
    """Best first."""

    @property
    def estimated_tables(self) -> dict[Estimator, CrossTable]:
        """The cross-table by each estimator, without the matches in which it did not run."""
        tables: dict[Estimator, CrossTable] = {}
        for pairing in self.pairings:
            for estimator, won in pairing.pair_estimates.items():
                rate, cells = win_rate(won, self.game.big_blind, 2), tables.setdefault(estimator, {})
                cells[pairing.names], cells[pairing.names[::-1]] = rate, rate._replace(mbb=0 - rate.mbb)
        return tables


def hands_saved(raw: WinRate, estimated: WinRate) -> float | None:
    """How many times more hands the raw result needs for an interval as narrow. None if either has no width.

    >>> hands_saved(WinRate(100, 5, 30), WinRate(100, 7, 10))
    9.0
    """
    # What is left of an exact result is rounding.
    if not raw.ci95 or not estimated.ci95 or estimated.ci95 < 1e-3:
        return None
    return (raw.ci95 / estimated.ci95) ** 2

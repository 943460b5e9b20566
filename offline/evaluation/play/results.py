"""What a match and a tournament leave behind. Agents keep their order, and results are from A's side."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeVar

from bot.agent.decision import Source
from bot.formats.matchlog import LoggedHand
from bot.poker.game import STREET_NAMES, Game
from bot.poker.winrate import WinRate, win_rate

Estimator = Literal["all_in", "aivat"]
ESTIMATOR_TITLES: dict[Estimator, str] = {"all_in": "All-ins averaged", "aivat": "AIVAT"}

Estimates = dict[Estimator, dict[int, float]]
"""A player's chips with less luck in them, by the hand's number."""

CrossTable = dict[tuple[str, str], WinRate]

_Item = TypeVar("_Item")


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
    """A duplicate match. Hands whose numbers differ by `deals` have the same cards, in other seats."""

    names: tuple[str, ...]
    """Always distinct, and the same as in each hand's `names`."""
    game: Game
    seed: int
    planned_hands: int
    hands: list[LoggedHand] = field(default_factory=list)
    """In order of their numbers. Some are missing if the match was cut short."""
    conduct: tuple[Conduct, ...] = ()
    estimates: Estimates = field(default_factory=dict)
    """A's."""
    others_estimates: dict[str, Estimates] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.conduct = self.conduct or tuple(Conduct() for _ in self.names)

    def estimates_of(self, name: str) -> Estimates:
        return self.estimates if name == self.names[0] else self.others_estimates.setdefault(name, {})

    @property
    def sides(self) -> list["MatchResult"]:
        """The same match from each player's side."""
        return [
            replace(
                self,
                names=self.names[first:] + self.names[:first],
                conduct=self.conduct[first:] + self.conduct[:first],
                estimates=self.estimates_of(name),
                others_estimates={other: self.estimates_of(other) for other in self.names if other != name},
            )
            for first, name in enumerate(self.names)
        ]

    @property
    def title(self) -> str:
        first, *others, last = self.names
        return f"{first} against {', '.join(others)}{' and ' if others else ''}{last}"

    @property
    def deals(self) -> int:
        return self.planned_hands // len(self.names)

    @property
    def is_complete(self) -> bool:
        return len(self.hands) == self.planned_hands

    def chips_in(self, hand: LoggedHand) -> float:
        """What A won in this hand."""
        return hand.payoffs[hand.names.index(self.names[0])]

    @property
    def chips(self) -> float:
        """Whole, unless a tie has divided a chip."""
        total = round(math.fsum(map(self.chips_in, self.hands)), 6)
        return int(total) if total.is_integer() else total

    @property
    def totals(self) -> dict[str, float]:
        return {side.names[0]: side.chips for side in self.sides}

    @property
    def pair_chips(self) -> list[float]:
        """What A won from all seats of each deal that was played from all."""
        return self._by_deal({hand.number: self.chips_in(hand) for hand in self.hands})

    @property
    def pair_estimates(self) -> dict[Estimator, tuple[float, ...]]:
        return {estimator: tuple(self._by_deal(won)) for estimator, won in self.estimates.items()}

    @property
    def win_rate(self) -> WinRate:
        return self.rate_of(self.pair_chips)

    @property
    def estimated_rates(self) -> dict[Estimator, WinRate]:
        """The same win rate, by each estimator that ran."""
        return {name: self.rate_of(won) for name, won in self.pair_estimates.items()}

    def rate_of(self, chips_by_deal: Iterable[float]) -> WinRate:
        return win_rate(chips_by_deal, self.game.big_blind, hands_per_sample=len(self.names))

    def whole_deals(self, by_number: Mapping[int, _Item]) -> list[list[_Item]]:
        """The items of each deal that has one for every rotation."""
        plays = (range(deal, self.planned_hands, self.deals) for deal in range(self.deals))
        return [[by_number[n] for n in numbers] for numbers in plays if all(n in by_number for n in numbers)]

    def _by_deal(self, won: dict[int, float]) -> list[float]:
        return list(map(sum, self.whole_deals(won)))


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


def all_seats(count: int) -> str:
    return "both seats" if count == 2 else f"all {count} seats"


def hands_saved(raw: WinRate, estimated: WinRate) -> float | None:
    """How many times more hands the raw result needs for an interval as narrow. None if either has no width.

    >>> hands_saved(WinRate(100, 5, 30), WinRate(100, 7, 10))
    9.0
    """
    # What is left of an exact result is rounding.
    if not raw.ci95 or not estimated.ci95 or estimated.ci95 < 1e-3:
        return None
    return (raw.ci95 / estimated.ci95) ** 2

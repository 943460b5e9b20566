"""Street loss over the situations that an agent reaches against itself."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bot.errors import InputError
from bot.formats.acpc import betting_text
from bot.poker.cards import cards_text
from bot.poker.game import BOARD_SIZES, FLOP, RIVER, STREET_NAMES, TURN, Game, require_heads_up
from bot.poker.winrate import WinRate, mean_rate
from offline.evaluation.streets.judge import Judge, Loss, judged_streets
from offline.evaluation.streets.ranges import Seat, Table, draw, flop_starts
from offline.evaluation.streets.subjects import Subject

# For each situation that is wanted. An agent may all but never reach a street.
_MOST_HANDS = 20


class Situation(NamedTuple):
    """The start of a street."""

    seat: Seat
    weight: float
    """How often it comes, over how often it is drawn."""
    hands: int
    """How many have been drawn so far, with those that ended sooner."""


def situations(
    subject: Subject, game: Game, count: int, seed: int, streets: Sequence[int]
) -> Iterator[Situation]:
    """Up to `count` for each street. The seats take turns, and the flops' pots are spread evenly."""
    starts, found = flop_starts(Table.start((subject, subject), game)), dict.fromkeys(streets, 0)
    for number in range(_MOST_HANDS * count):
        wanted = [street for street in streets if found[street] < count]
        # A generator for each hand, so that two agents get the same boards from one seed.
        rng = random.Random(f"{seed}:{number}")
        cards = tuple(rng.sample(range(52), BOARD_SIZES[RIVER]))
        step = draw(starts, (number % count + rng.random()) / count) if wanted else None
        if step is None:
            return
        drawn = 1.0
        while step:
            table, drawn = step[0].dealt(cards), drawn * step[1]
            street = table.betting.street
            if street in wanted and not table.betting.streets[-1] and table.chance:
                found[street] += 1
                yield Situation(table[(number + seed) % 2], table.chance / drawn, number + 1)
            if street == max(wanted):
                break
            step = draw([each for each in table.moves().values() if _goes_on(each)], rng.random())


def _goes_on(table: Table) -> bool:
    return not table.betting.is_over and max(table.betting.spent) < table.betting.game.effective_stack


@dataclass(slots=True)
class StreetLoss:
    """One street's situations. Each counts by its weight and its pot."""

    rows: list[dict[str, Any]] = field(default_factory=list)
    _pots_mbb: list[float] = field(default_factory=list)
    _hands: int = 0

    def add(self, situation: Situation, loss: Loss) -> None:
        seat, betting = situation.seat, situation.seat.betting
        place = {"betting": betting_text(betting), "board": cards_text(seat.board), "seat": seat.number}
        figures = {"loss_pct": loss.pct, "error_pct": loss.error_pct, "surprise_pct": loss.surprise_pct}
        self.rows.append({**place, "pot": betting.pot, "weight": situation.weight, **figures})
        self._pots_mbb.append(1000 * situation.weight * betting.pot / betting.game.big_blind)
        self._hands = situation.hands

    @property
    def pct(self) -> float | None:
        return 100 * sum(self._losses_mbb) / sum(self._pots_mbb) if self.rows else None

    @property
    def rate(self) -> WinRate:
        return mean_rate(self._losses_mbb + [0] * (self._hands - len(self.rows)))

    @property
    def _losses_mbb(self) -> list[float]:
        return [pot * row["loss_pct"] / 100 for pot, row in zip(self._pots_mbb, self.rows, strict=True)]

    def json(self) -> dict[str, Any]:
        rate = {"mbb": self.rate.mbb, "ci95": self.rate.ci95}
        return {"loss_pct": self.pct, **rate, "situations": len(self.rows), "per_situation": self.rows}

    def __str__(self) -> str:
        if not self.rows:
            return "not judged"
        count = f"{len(self.rows)} situation{'s' * (len(self.rows) > 1)}"
        return f"{self.pct:.2f}% of the pot, {_mbb_text(self.rate.mbb, self.rate.ci95)}, from {count}"


@dataclass(frozen=True, slots=True)
class StreetLosses:
    streets: dict[int, StreetLoss]

    @property
    def mbb(self) -> float:
        return sum(each.rate.mbb for each in self.streets.values())

    @property
    def ci95(self) -> float | None:
        """The streets share their hands, so their intervals are added."""
        widths = [each.rate.ci95 for each in self.streets.values() if each.rows]
        return None if None in widths else sum(width or 0 for width in widths)

    def json(self) -> dict[str, Any]:
        streets = {STREET_NAMES[street]: each.json() for street, each in self.streets.items()}
        return {"mbb": self.mbb, "ci95": self.ci95, "streets": streets}

    def __str__(self) -> str:
        lines = [f"{STREET_NAMES[street]}: {each}" for street, each in self.streets.items()]
        return "\n".join([*lines, f"together: {_mbb_text(self.mbb, self.ci95)}"])


def _mbb_text(mbb: float, ci95: float | None) -> str:
    return f"{mbb:,.0f} mbb/hand" if ci95 is None else f"{mbb:,.0f} ± {ci95:,.0f} mbb/hand (95%)"


def street_losses(
    subject: Subject,
    game: Game,
    count: int,
    seed: int,
    streets: Sequence[int] = (FLOP, TURN, RIVER),
    on_judged: Callable[[], None] = lambda: None,
) -> StreetLosses:
    require_heads_up(game, "street loss")
    if game.streets <= RIVER:
        raise InputError(f"street loss needs a game of four streets, and this one has {game.streets}")
    losses = {street: StreetLoss() for street in streets}
    judged = [street for street in streets if street in judged_streets(game)]
    for situation in situations(subject, game, count, seed, judged):
        losses[situation.seat.betting.street].add(situation, Judge(situation.seat).loss())
        on_judged()
    if not any(each.rows for each in losses.values()):
        raise InputError("against itself this agent folds or is all-in too soon: try --method preflop")
    return StreetLosses(losses)

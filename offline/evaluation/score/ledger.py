"""The few numbers that scoring keeps of each hand, and the win rates and repeats that they show."""

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bot.formats.records.record import Record
from bot.jit import Array
from bot.poker.winrate import WinRate, mean_rate

# Shares of repeats that are no sign of a copy. Where cards are hidden, a few unrelated hands look alike, and
# a file that gathers several matches on one seed has more.
_USUAL_BETWEEN, _USUAL_WITHIN = 0.01, 0.1


class Matchup(NamedTuple):
    names: tuple[str, str]
    win_rate: WinRate
    """The first name's."""
    duplicate: bool
    """Every deal was played from both seats, and the interval is over those pairs."""


class Ledger:
    """One file's hands between two players, at 33 bytes a hand. Results are seat 0's."""

    def __init__(self, names: tuple[str, str]) -> None:
        self.names = names
        self._won, self._averaged, self._big_blinds = array("i"), array("d"), array("i")
        self._swapped = array("b")
        self._deals, self._marks = array("q"), array("q")

    def add(self, record: Record, won: int, averaged: float) -> None:
        betting, deal = record.betting, record.deal
        self._won.append(won)
        self._averaged.append(averaged)
        self._big_blinds.append(betting.game.big_blind)
        self._swapped.append(record.names != self.names)
        self._deals.append(hash((deal.holes, betting.game.big_blind)) if any(deal.holes) else 0)
        self._marks.append(hash((record.number, betting.streets, deal.holes, deal.board_at(betting))))

    @property
    def deals(self) -> Array:
        """Equal for hands with the same hole cards, and 0 where none is known."""
        return np.asarray(self._deals)

    @property
    def big_blinds(self) -> Array:
        return np.asarray(self._big_blinds)

    @property
    def marks(self) -> Array:
        """Equal for copies of one hand."""
        return np.asarray(self._marks) ^ np.where(self._swapped, hash(self.names[::-1]), hash(self.names))

    def seats(self, name: str) -> Array:
        return np.asarray(np.asarray(self._swapped) ^ self.names.index(name))

    def chips(self, name: str, averaged: bool) -> Array:
        won = np.asarray(self._averaged if averaged else self._won, np.float64)
        return np.where(self.seats(name), 0 - won, won)


def matchups(ledgers: Sequence[Ledger]) -> tuple[Matchup, Matchup]:
    """Two players' result on the cards that fell, and with all-ins averaged."""
    names = ledgers[0].names
    halves = _duplicate_halves(ledgers, names[0])

    def rates(averaged: bool) -> Iterator[Array]:
        for parts in halves or [[(ledger, slice(None))] for ledger in ledgers]:
            won = sum(ledger.chips(names[0], averaged)[part] for ledger, part in parts)
            ledger, part = parts[0]
            yield 1000 * won / (float(len(parts)) * ledger.big_blinds[part])

    raw, mean = (
        Matchup(names, mean_rate(np.concatenate(list(rates(each))).data, 2 if halves else 1), bool(halves))
        for each in (False, True)
    )
    return raw, mean


def _duplicate_halves(ledgers: Sequence[Ledger], name: str) -> list[list[tuple[Ledger, slice]]]:
    """Each log must have halves that mirror each other, or mirror another log. Otherwise there are none."""
    halves: list[list[tuple[Ledger, slice]]] = []
    unpaired: dict[tuple[int, int], list[Ledger]] = {}
    for ledger in ledgers:
        deals, seats = ledger.deals, ledger.seats(name)
        if not deals.all():
            return []
        first, second = slice(len(deals) // 2), slice(len(deals) // 2, None)
        cards = hash(deals.tobytes())
        if np.array_equal(deals[first], deals[second]) and (seats[first] != seats[second]).all():
            halves.append([(ledger, first), (ledger, second)])
        elif twins := unpaired.get((cards, hash((1 - seats).tobytes()))):
            halves.append([(twins.pop(0), slice(None)), (ledger, slice(None))])
        else:
            unpaired.setdefault((cards, hash(seats.tobytes())), []).append(ledger)
    return [] if any(unpaired.values()) else halves


def repeats(files: Sequence[Sequence[Ledger]]) -> Iterator[tuple[int, int, int]]:
    """Each file with copies of earlier hands: its index, that of a file it copies, and the count."""
    marks = np.concatenate([ledger.marks for ledgers in files for ledger in ledgers])
    ends = np.cumsum([sum(len(ledger.deals) for ledger in ledgers) for ledgers in files])
    order = np.argsort(marks, kind="stable")
    marks.sort()
    is_copy = marks[1:] == marks[:-1]
    original = np.full(len(marks), -1, np.int32)
    original[order[1:][is_copy]] = order[:-1][is_copy]
    for index, originals in enumerate(np.split(original, ends[:-1])):
        copied = originals[originals >= 0]
        if len(copied):
            source = int(np.searchsorted(ends, copied.min(), side="right"))
            if len(copied) > (_USUAL_WITHIN if source == index else _USUAL_BETWEEN) * len(originals):
                yield index, source, len(copied)

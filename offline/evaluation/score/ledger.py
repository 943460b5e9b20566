"""The few numbers that scoring keeps of each hand, and the win rates and repeats that they show."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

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


class Player(NamedTuple):
    name: str
    win_rate: WinRate
    """Over all the seats that had this name."""
    all_in_win_rate: WinRate
    duplicate: bool
    """Every deal was played from as many seats, and the intervals are over deals."""


class Ledger:
    """One file's hands between two players, at 37 bytes a hand. Results are seat 0's."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self.names = names
        self._won, self._averaged, self._big_blinds = array("d"), array("d"), array("i")
        self._swapped = array("b")
        self._deals, self._marks = array("q"), array("q")

    def add(self, record: Record, won: float, averaged: float) -> None:
        self._won.append(won)
        self._averaged.append(averaged)
        self._big_blinds.append(_big_blind(record))
        self._swapped.append(record.names != self.names)
        self._deals.append(_deal(record) if any(record.deal.holes) else 0)
        self._marks.append(_mark(record))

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

    def places(self, name: str) -> tuple[Array, Array]:
        """The seat and the deal of each of a player's hands."""
        return self.seats(name), self.deals

    def mbb(self, name: str, averaged: bool) -> Array:
        return np.asarray(1000 * self.chips(name, averaged) / self.big_blinds)


class TableLedger:
    """One file's hands of three players or more, at 25 bytes a seat."""

    def __init__(self) -> None:
        self._by_name: dict[str, tuple[array[Any], ...]] = {}
        self._marks = array("q")

    def add(self, record: Record, won: Sequence[float], averaged: Sequence[float]) -> None:
        deal, big_blind = _deal(record) if all(record.deal.holes) else 0, _big_blind(record)
        self._marks.append(hash((_mark(record), record.names)))
        for seat, name in enumerate(record.names):
            if name not in self._by_name:
                self._by_name[name] = array("b"), array("q"), array("d"), array("d")
            seats, deals, raw, mean = self._by_name[name]
            seats.append(seat)
            deals.append(deal)
            raw.append(1000 * won[seat] / big_blind)
            mean.append(1000 * averaged[seat] / big_blind)

    @property
    def marks(self) -> Array:
        return np.asarray(self._marks, np.int64)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._by_name)

    def rename(self, real_names: Mapping[str, str]) -> None:
        by_name, self._by_name = self._by_name, {}
        for name, columns in by_name.items():
            if (kept := self._by_name.setdefault(real_names.get(name, name), columns)) is not columns:
                for column, more in zip(kept, columns, strict=True):
                    column.extend(more)

    def places(self, name: str) -> tuple[Array, Array]:
        seats, deals, _, _ = self._by_name[name]
        return np.asarray(seats), np.asarray(deals)

    def mbb(self, name: str, averaged: bool) -> Array:
        _, _, raw, mean = self._by_name[name]
        return np.asarray(mean if averaged else raw)


def players(ledgers: Iterable[Ledger | TableLedger]) -> Iterator[Player]:
    """Each name's rate over all its hands, at tables of any size, but for those against itself alone."""
    by_name: defaultdict[str, list[Ledger | TableLedger]] = defaultdict(list)
    for ledger in ledgers:
        for name in ledger.names if len(set(ledger.names)) > 1 else ():
            by_name[name].append(ledger)
    for name, own in sorted(by_name.items()):
        yield _player(name, own)


def _player(name: str, ledgers: Sequence[Ledger | TableLedger]) -> Player:
    seats, deals = (
        np.concatenate(parts) for parts in zip(*(each.places(name) for each in ledgers), strict=True)
    )
    rows = _by_deal(seats, deals)
    del seats, deals

    def rate(averaged: bool) -> WinRate:
        mbb = np.concatenate([each.mbb(name, averaged) for each in ledgers])
        return mean_rate(mbb.data) if rows is None else mean_rate(mbb[rows].mean(axis=1).data, rows.shape[1])

    return Player(name, rate(averaged=False), rate(averaged=True), rows is not None)


def _by_deal(seats: Array, deals: Array) -> Array | None:
    """A row of hands' indices for each deal, if every deal was played as often, and from several seats."""
    size = int((deals == deals[0]).sum())
    if size == 1 or len(deals) % size or not deals.all() or seats.min() == seats.max():
        return None
    rows = np.argsort(deals, kind="stable").reshape(-1, size)
    is_one_deal = (deals[rows] == deals[rows[:, :1]]).all() and np.diff(deals[rows[:, 0]]).all()
    return rows if is_one_deal and np.diff(seats[rows], axis=1).any(axis=1).all() else None


def _big_blind(record: Record) -> int:
    return record.big_blind or record.betting.game.big_blind


def _deal(record: Record) -> int:
    return hash((record.deal.holes, _big_blind(record)))


def _mark(record: Record) -> int:
    betting, deal = record.betting, record.deal
    return hash((record.number, betting.streets, deal.holes, deal.board_at(betting)))


def matchups(ledgers: Sequence[Ledger]) -> tuple[Matchup, Matchup]:
    """Two players' result on the cards that fell, and with all-ins averaged."""
    names = ledgers[0].names[0], ledgers[0].names[1]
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


def repeats(files: Sequence[Sequence[Ledger | TableLedger]]) -> Iterator[tuple[int, int, int]]:
    """Each file with copies of earlier hands: its index, that of a file it copies, and the count."""
    marks = np.concatenate([ledger.marks for ledgers in files for ledger in ledgers])
    ends = np.cumsum([sum(len(ledger.marks) for ledger in ledgers) for ledgers in files])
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

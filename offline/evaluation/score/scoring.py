"""Results worked out from the cards and betting of logs and hand histories."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from bot.errors import InputError
from bot.formats.records.formats import read_records
from bot.formats.records.lines import read_lines
from bot.formats.records.record import Reading, Record
from bot.poker.game import Game
from offline.evaluation.score.ledger import Ledger, Matchup, matchups, repeats
from offline.evaluation.variance.all_in import all_in_value

__all__ = ["Matchup", "Score", "score_logs"]

_MOST_WARNINGS = 1000
"""About single hands, in each file."""


@dataclass(frozen=True, slots=True)
class Score:
    hands: int
    chips: dict[str, float]
    """In the files' own units, and so whole unless those have decimals."""
    matchups: list[Matchup]
    warnings: list[str]
    all_in_chips: dict[str, float] = field(default_factory=dict)
    """Like `chips`, but averaged over the cards that fell after each called all-in."""
    all_in_matchups: list[Matchup] = field(default_factory=list)


def score_logs(
    paths: Sequence[Path], game: Game | None = None, on_bytes: Callable[[int], None] = lambda _: None
) -> Score:
    """`game` wins over a log's header. `on_bytes` is told of each part of a file that is done."""
    try:
        return _add_up(_read_all(paths, game, on_bytes))
    except MemoryError:
        pass  # Leaving the handler frees the hands.
    raise InputError("out of memory: score fewer hands at once")


class _File:
    def __init__(self, path: Path, game: Game | None) -> None:
        self.path = path
        self.hands = 0
        self.chips: defaultdict[str, int | Fraction] = defaultdict(int)
        self.all_in_chips: defaultdict[str, float] = defaultdict(float)
        self.ledgers: dict[frozenset[str], Ledger] = {}
        self.reading = Reading(game, path.parent, self._note, self._leave_out)
        self.notes: dict[str, None] = {}
        """Warnings about the whole file, each once."""
        self.warnings: list[str] = []
        self._warning_count = 0
        self._left_out, self._first_left_out = 0, ""

    def read(self, on_bytes: Callable[[int], None]) -> None:
        try:
            with self.path.open("rb") as file:
                for record in read_records(read_lines(file, on_bytes), self.reading):
                    self._add(record)
        except InputError as error:
            raise InputError(f"{self.path}{',' if str(error).startswith('line') else ':'} {error}") from None
        if not self.hands:
            cause = f" that can be scored: {self._first_left_out}" if self._left_out else ""
            raise InputError(f"{self.path} holds no hands{cause}")
        self._rename(self.reading.real_names)
        self._close()

    def _add(self, record: Record) -> None:
        payoffs = record.payoffs()
        if payoffs is None:
            cause = "its showdown lacks cards" if record.betting.is_over else "it stops before it is over"
            self._leave_out(f"hand {record.number}: {cause}")
            return
        self._check(record, payoffs)
        self.hands += 1
        mean = all_in_value(record.betting, record.deal) if record.conceded is None else payoffs[0]
        for name, won, averaged in zip(record.names, payoffs, (mean, -mean), strict=True):
            self.chips[name] += won if record.scale == 1 else Fraction(won, record.scale)
            self.all_in_chips[name] += averaged / record.scale
        if (players := frozenset(record.names)) not in self.ledgers:
            self.ledgers[players] = Ledger(record.names)
        self.ledgers[players].add(record, payoffs[0], mean)

    def _check(self, record: Record, payoffs: tuple[int, int]) -> None:
        if not record.betting.game.big_blind:
            raise InputError("the game has no blinds, so it has no win rate in big blinds")
        if self.reading.game not in (None, record.betting.game):
            self._note("its hands state their own games, so --game is not used")
        if record.stated is None or record.stated == payoffs:
            return
        if self.reading.is_game_assumed and record.betting.folded is not None:
            self._note("it does not state its blinds, and the ACPC's do not give its results: give --game")
        self._warning_count += 1
        if self._warning_count <= _MOST_WARNINGS:
            said, true = (
                "|".join(f"{chips / record.scale:z.15g}" for chips in pair)
                for pair in (record.stated, payoffs)
            )
            where = f"{self.path}, hand {record.number}"
            self.warnings.append(f"{where}: the log has {said}, but the hand gives {true}")

    def _rename(self, real_names: dict[str, str]) -> None:
        for seat, name in real_names.items():
            self.chips[name] += self.chips.pop(seat, 0)
            self.all_in_chips[name] += self.all_in_chips.pop(seat, 0)
        for ledger in self.ledgers.values():
            first, second = (real_names.get(name, name) for name in ledger.names)
            ledger.names = first, second

    def _close(self) -> None:
        if self._left_out:
            count = f"{self._left_out:,} of its {self._left_out + self.hands:,} hands"
            self._note(f"left out {count}, the first at {self._first_left_out}")
        for first, second in (ledger.names for ledger in self.ledgers.values()):
            if first == second:
                self._note(f"both seats have one name, {first}, so its chips cancel and it has no win rate")
        if self.reading.rake:
            self._note(f"results are before the rake, which took {self.reading.rake:,.2f}")
        # A total that differs shows that hands were lost or added.
        for name, total in self.reading.totals.items():
            if not math.isclose(total, found := self.chips.get(name, 0), abs_tol=1e-3):
                self._note(f"SCORE gives {name} {total:.15g}, but the hands add up to {found}")
                break
        if (more := self._warning_count - _MOST_WARNINGS) > 0:
            self._note(f"{more:,} more hands than those listed have another result in the log")

    def _note(self, warning: str) -> None:
        if len(self.notes) < _MOST_WARNINGS:
            self.notes[f"{self.path}: {warning}"] = None

    def _leave_out(self, cause: str) -> None:
        self._left_out += 1
        self._first_left_out = self._first_left_out or cause


def _read_all(paths: Sequence[Path], game: Game | None, on_bytes: Callable[[int], None]) -> list[_File]:
    files: dict[tuple[int, int], _File] = {}
    for path in paths:
        try:
            status = path.stat()
            if (identity := (status.st_dev, status.st_ino)) in files:
                raise InputError(f"{path} is named twice")
            files[identity] = _File(path, game)
            files[identity].read(on_bytes)
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
    return list(files.values())


def _add_up(files: Sequence[_File]) -> Score:
    chips: defaultdict[str, int | Fraction] = defaultdict(int)
    all_in_chips: defaultdict[str, float] = defaultdict(float)
    ledgers: defaultdict[frozenset[str], list[Ledger]] = defaultdict(list)
    for file in files:
        for name, won in file.chips.items():
            chips[name] += won
            all_in_chips[name] += file.all_in_chips[name]
        for ledger in file.ledgers.values():
            ledgers[frozenset(ledger.names)].append(ledger)
    rates = [matchups(each) for players, each in ledgers.items() if len(players) == 2]
    # Warnings about whole files come first, because only the first few are printed.
    warnings = [
        f"{files[copy].path}: {count:,} of its {files[copy].hands:,} hands are the same hands as "
        f"{'earlier ones in it' if copy == original else f'in {files[original].path}'}, "
        "so they count twice and the interval is too narrow"
        for copy, original, count in (
            repeats([list(file.ledgers.values()) for file in files]) if files else ()
        )
    ]
    warnings += [note for file in files for note in file.notes]
    warnings += [warning for file in files for warning in file.warnings]
    return Score(
        sum(file.hands for file in files),
        {name: int(won) if won.denominator == 1 else float(won) for name, won in chips.items()},
        [raw for raw, _ in rates],
        warnings,
        dict(all_in_chips),
        [averaged for _, averaged in rates],
    )

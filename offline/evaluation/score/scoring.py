"""Results worked out from the cards and betting of logs and hand histories."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, partial
from pathlib import Path

from bot.errors import InputError
from bot.formats.gamedef import load_game
from bot.formats.records.formats import read_records
from bot.formats.records.lines import read_lines
from bot.formats.records.record import OtherFormatError, Reading, Record
from bot.poker.game import MAX_SEATS, Game
from offline.evaluation.score.ledger import Ledger, Matchup, Player, TableLedger, matchups, players, repeats
from offline.evaluation.variance.all_in import all_in_values

__all__ = ["Matchup", "Player", "Score", "score_logs"]

_MOST_WARNINGS = 1000
"""About single hands, in each file."""
_TIES = math.lcm(*range(1, MAX_SEATS + 1))
"""Every share of a chip that a tie can give is a whole number of these parts."""


@dataclass(frozen=True, slots=True)
class Score:
    hands: int
    chips: dict[str, float]
    """In the files' own units, and so whole unless those have decimals."""
    matchups: list[Matchup]
    """Of the hands with two players."""
    warnings: list[str]
    all_in_chips: dict[str, float] = field(default_factory=dict)
    """Like `chips`, but averaged over the cards that fell after each called all-in."""
    all_in_matchups: list[Matchup] = field(default_factory=list)
    players: list[Player] = field(default_factory=list)
    left_out: dict[str, int] = field(default_factory=dict)
    """How many hands each cause has left out."""
    most_seats: int = 2


def score_logs(
    paths: Sequence[Path], game: Game | str | None = None, on_bytes: Callable[[int], None] = lambda _: None
) -> Score:
    """`game` wins over a log's header. `on_bytes` is told of each part of a file that is done.

    As text, `game` is what `load_game` takes, and has as many seats as each hand unless it says otherwise.
    """
    resize = cache(partial(load_game, game)) if isinstance(game, str) else None
    given = load_game(game) if isinstance(game, str) else game
    try:
        return _add_up(
            _read_all(paths, partial(Reading, given, resize=resize, is_heads_up_only=False), on_bytes)
        )
    except MemoryError:
        pass  # Leaving the handler frees the hands.
    raise InputError("out of memory: score fewer hands at once")


class _File:
    def __init__(self, path: Path, new_reading: Callable[..., Reading]) -> None:
        self.path = path
        self.hands, self.most_seats = 0, 2
        self.chips: defaultdict[str, int | Fraction] = defaultdict(int)
        self.all_in_chips: defaultdict[str, float] = defaultdict(float)
        self.ledgers: dict[frozenset[str], Ledger] = {}
        self.tables = TableLedger()
        self.reading = new_reading(path.parent, self._note, lambda _: None)
        self.refusal = ""
        """Why it has no hand to score."""
        self.notes: dict[str, None] = {}
        """Warnings about the whole file, each once."""
        self.warnings: list[str] = []
        self._warning_count = 0

    @property
    def all_ledgers(self) -> list[Ledger | TableLedger]:
        return [*self.ledgers.values(), self.tables]

    def read(self, on_bytes: Callable[[int], None]) -> None:
        try:
            with self.path.open("rb") as file:
                for record in read_records(read_lines(file, on_bytes), self.reading):
                    self._add(record)
        except InputError as error:
            self.refusal = f"{self.path}{',' if str(error).startswith('line') else ':'} {error}"
            if isinstance(error, OtherFormatError):
                return
            raise InputError(self.refusal) from None
        if self.hands:
            self._rename(self.reading.real_names)
            self._close()
        else:
            cause = f" that can be scored: {self._omissions()}" if self.reading.omissions else ""
            self.refusal = f"{self.path} holds no hands{cause}"

    def _add(self, record: Record) -> None:
        payoffs = record.payoffs()
        if payoffs is None:
            if record.betting.is_over:
                self.reading.omit("without a known winner", f"hand {record.number}: its showdown lacks cards")
            else:
                self.reading.omit("unfinished", f"hand {record.number}: it stops before it is over")
            return
        self._check(record, payoffs)
        self.hands += 1
        self.most_seats = max(self.most_seats, len(payoffs))
        is_by_cards = record.conceded is None and record.settled is None
        means = all_in_values(record.betting, record.deal) if is_by_cards else payoffs
        for name, won, averaged in zip(record.names, payoffs, means, strict=True):
            is_whole = record.scale == 1 and isinstance(won, int)
            self.chips[name] += int(won) if is_whole else Fraction(round(won * _TIES), _TIES * record.scale)
            self.all_in_chips[name] += averaged / record.scale
        if len(payoffs) > 2:
            self.tables.add(record, payoffs, means)
            return
        if (pair := frozenset(record.names)) not in self.ledgers:
            self.ledgers[pair] = Ledger(record.names)
        self.ledgers[pair].add(record, payoffs[0], means[0])

    def _check(self, record: Record, payoffs: tuple[float, ...]) -> None:
        if not record.betting.game.big_blind:
            raise InputError("the game has no blinds, so it has no win rate in big blinds")
        if self.reading.given_game(len(payoffs)) not in (None, record.betting.game):
            self._note("its hands state their own games, so --game is not used")
        if record.stated is None or record.stated == payoffs:
            return
        # A log rounds the thirds of a tie.
        if all(abs(said - true) < 1e-3 for said, true in zip(record.stated, payoffs, strict=True)):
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
            ledger.names = tuple(real_names.get(name, name) for name in ledger.names)
        self.tables.rename(real_names)

    def _close(self) -> None:
        if left_out := sum(each.count for each in self.reading.omissions.values()):
            # It comes first, as only the first few warnings are printed.
            count = f"{left_out:,} of its {left_out + self.hands:,} hands"
            self.notes = {f"{self.path}: left out {count}: {self._omissions()}": None} | self.notes
        for first, second in (ledger.names for ledger in self.ledgers.values()):
            if first == second:
                self._note(f"both seats have one name, {first}, so its chips cancel and it has no win rate")
        if taken := _taken(self.reading):
            self.notes = {f"{self.path}: results are before {taken}": None} | self.notes
        # A total that differs shows that hands were lost or added.
        for name, total in self.reading.totals.items():
            if not math.isclose(total, found := self.chips.get(name, 0), abs_tol=1e-2):
                self._note(f"SCORE gives {name} {total:.15g}, but the hands add up to {float(found):.15g}")
                break
        if (more := self._warning_count - _MOST_WARNINGS) > 0:
            self._note(f"{more:,} more hands than those listed have another result in the log")

    def _note(self, warning: str) -> None:
        if len(self.notes) < _MOST_WARNINGS:
            self.notes[f"{self.path}: {warning}"] = None

    def _omissions(self) -> str:
        """As in "1 unfinished (hand 7: ...); 2 like line 30: the hand was cancelled"."""
        return "; ".join(
            f"{each.count:,} {'like' if each.count > 1 else 'at'} {each.first}"
            if each.first.endswith(cause)
            else f"{each.count:,} {cause} ({'the first is ' * (each.count > 1)}{each.first})"
            for cause, each in sorted(self.reading.omissions.items(), key=lambda item: -item[1].count)
        )


def _taken(reading: Reading) -> str:
    if not reading.fees:
        return f"the rake, which took {reading.rake:,.2f}" if reading.rake else ""
    fees = "".join(f" and {amount:,.2f} for the {name}" for name, amount in reading.fees.items())
    total = reading.rake + sum(reading.fees.values())
    return f"the rake and fees, which took {total:,.2f}: {reading.rake:,.2f} of rake{fees}"


def _read_all(
    paths: Sequence[Path], new_reading: Callable[..., Reading], on_bytes: Callable[[int], None]
) -> list[_File]:
    files: dict[tuple[int, int], _File] = {}
    for path in paths:
        try:
            status = path.stat()
            if (identity := (status.st_dev, status.st_ino)) in files:
                raise InputError(f"{path} is named twice")
            files[identity] = _File(path, new_reading)
            files[identity].read(on_bytes)
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
    refusals = [file.refusal for file in files.values() if file.refusal]
    if refusals and len(refusals) == len(files):
        more = f" (nor can any of the {len(refusals) - 1:,} other files be scored)" if refusals[1:] else ""
        raise InputError(refusals[0] + more)
    return list(files.values())


def _add_up(files: Sequence[_File]) -> Score:
    chips: defaultdict[str, int | Fraction] = defaultdict(int)
    all_in_chips: defaultdict[str, float] = defaultdict(float)
    ledgers: defaultdict[frozenset[str], list[Ledger]] = defaultdict(list)
    left_out: Counter[str] = Counter()
    for file in files:
        left_out.update({cause: each.count for cause, each in file.reading.omissions.items()})
        for name, won in file.chips.items():
            chips[name] += won
            all_in_chips[name] += file.all_in_chips[name]
        for ledger in file.ledgers.values():
            ledgers[frozenset(ledger.names)].append(ledger)
    rates = [matchups(each) for pair, each in ledgers.items() if len(pair) == 2]
    return Score(
        sum(file.hands for file in files),
        {name: int(won) if won.denominator == 1 else float(won) for name, won in chips.items()},
        [raw for raw, _ in rates],
        _warnings(files),
        dict(all_in_chips),
        [averaged for _, averaged in rates],
        list(players(ledger for file in files for ledger in file.all_ledgers)),
        dict(left_out),
        max((file.most_seats for file in files), default=2),
    )


def _warnings(files: Sequence[_File]) -> list[str]:
    """Those about whole files come first, because only the first few are printed."""
    warnings = [f"{file.refusal}. The file is passed over" for file in files if file.refusal]
    if len(units := {unit or "chips" for file in files for unit in file.reading.units}) > 1:
        warnings.append(
            f"the totals add up unlike units ({', '.join(sorted(units))}), but the win rates hold"
        )
    warnings += [
        f"{files[copy].path}: {count:,} of its {files[copy].hands:,} hands are the same hands as "
        f"{'earlier ones in it' if copy == original else f'in {files[original].path}'}, "
        "so they count twice and the interval is too narrow"
        for copy, original, count in (repeats([file.all_ledgers for file in files]) if files else ())
    ]
    warnings += [note for file in files for note in file.notes]
    return warnings + [warning for file in files for warning in file.warnings]

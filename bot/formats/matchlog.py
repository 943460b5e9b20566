"""Match logs in the ACPC's format."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, Self

from bot.errors import InputError
from bot.formats.acpc import betting_text, dealt_text, parse_betting, parse_dealt
from bot.formats.logheader import game_comment
from bot.poker.betting import Betting
from bot.poker.game import LIMIT, NO_LIMIT, Game
from bot.poker.hand import Deal, require_board
from bot.system.files import read_text, write_text

_COMMENT = re.compile(r"\s#")
_CHIPS = re.compile(r"[-+]?[0-9]{1,12}(\.[0-9]{1,20})?")


class LoggedHand(NamedTuple):
    """One finished hand. Tuples are in seat order, and only a showdown needs a hole's cards.

    >>> line = "STATE:0:r273f:8h4c|6c5h:-100|100:Alice|Bob"
    >>> LoggedHand.parse(line, Game()).text() == line
    True
    """

    number: int
    betting: Betting
    deal: Deal
    payoffs: tuple[float, ...]
    """As logged, and so unchecked: `deal.payoffs(betting)` works them out."""
    names: tuple[str, ...]

    @classmethod
    def parse(cls, line: str, game: Game) -> "LoggedHand":
        fields = [field.strip() for field in line.split(":", 5)]
        if len(fields) != 6 or fields[0].upper() != "STATE":
            form = "STATE:number:betting:cards:chips|chips:name|name"
            raise InputError(f"{line.strip()[:40]!r} is not a hand, which has the form {form}")
        if not re.fullmatch(r"[0-9]{1,20}", fields[1]):
            raise InputError(f"{fields[1][:30]!r} is not a hand number")
        holes, board = parse_dealt(fields[3], game)
        try:
            betting = parse_betting(fields[2], game)
        except InputError as error:
            raise InputError(f"{error} (read as a {game.betting} game: is that right?)") from None
        if not betting.is_over:
            raise InputError(f"the betting {fields[2][-60:]!r} stops before the hand is over")
        if betting.folded is None and not all(holes[seat] for seat in betting.in_hand):
            raise InputError(
                f"a showdown needs {'both' if game.seats == 2 else 'all its'} players' hole cards"
            )
        board = Deal(holes, board).board_at(betting)
        require_board(betting, board)
        payoffs = [_parse_chips(text) for text in _by_seat(fields[4], "results", game.seats)]
        names = _by_seat(fields[5], "names", game.seats)
        return cls(int(fields[1]), betting, Deal(holes, board), tuple(payoffs), names)

    def text(self) -> str:
        cards = dealt_text(self.deal.holes, self.deal.board_at(self.betting))
        chips, names = "|".join(map(_chips_text, self.payoffs)), "|".join(map(_name_text, self.names))
        return f"STATE:{self.number}:{betting_text(self.betting)}:{cards}:{chips}:{names}"


def read_log(path: Path, game: Game) -> list[LoggedHand]:
    """Every hand of a log. Comments, blank lines and SCORE lines are passed over."""
    hands: list[LoggedHand] = []
    lines = read_text(path).split("\n")
    for number, line in enumerate(lines, start=1):
        content = line_content(line)
        if content and not re.match(r"SCORE\s*:", content, re.IGNORECASE):
            try:
                hands.append(
                    parse_log_line(content, game, hands[-1].names if hands else None, number < len(lines))
                )
            except InputError as error:
                raise InputError(f"{path}, line {number}: {error}") from None
    return hands


def line_content(line: str) -> str:
    """A line without its comment. Logs that were joined end to end have a byte-order mark in the middle."""
    content = _COMMENT.split(line.lstrip("\ufeff"), 1)[0].strip()
    return "" if content.startswith(("#", ";")) else content


def parse_log_line(content: str, game: Game, known: tuple[str, ...] | None, is_ended: bool) -> LoggedHand:
    """A line without an ending may have been cut off, which the `known` names of the hand before can show."""
    try:
        hand = LoggedHand.parse(content, game)
        if known and not is_ended:
            _require_whole_name(hand.names[-1], known)
    except InputError as error:
        cut = "" if is_ended else "; if the match was cut off here, delete this line"
        raise InputError(f"{error}{cut}") from None
    return hand


class LogWriter:
    """Hands each line to the system at once, so that an interrupted match keeps its hands."""

    def __init__(self, path: Path, append: bool = False) -> None:
        self._path = path
        self._game: Game | None = None
        try:
            if append and path.is_file():
                _prepare_for_append(path)
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("ab" if append else "wb", buffering=0)
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None

    def write(self, hand: LoggedHand) -> None:
        """A game other than the one last stated, or else than the ACPC's two, is stated first."""
        if hand.betting.game not in ((self._game,) if self._game else (NO_LIMIT, LIMIT)):
            self.state_game(hand.betting.game)
        self._write_line(hand.text())

    def state_game(self, game: Game) -> None:
        self._game = game
        self.comment(game_comment(game))

    def comment(self, text: str) -> None:
        self._write_line("# " + " ".join(text.split()))

    def score(self, totals: Mapping[str, float]) -> None:
        """The line that ends a finished match: each name's chips."""
        chips, names = "|".join(map(_chips_text, totals.values())), "|".join(map(_name_text, totals))
        self._write_line(f"SCORE:{chips}:{names}")

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _write_line(self, line: str) -> None:
        data = f"{line}\n".encode(errors="replace")
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror}") from None


def _prepare_for_append(path: Path) -> None:
    """An editor may have saved the log as UTF-16, or without its last line ending."""
    text = read_text(path)
    if text and not text.endswith("\n"):
        text += "\n"
    if text.encode() != path.read_bytes():
        write_text(path, text)


def _require_whole_name(name: str, known: tuple[str, ...]) -> None:
    if name not in known and any(other.startswith(name) for other in known):
        raise InputError(f"the log ends in the middle of a name, {name!r}")


def _by_seat(field: str, what: str, seats: int) -> tuple[str, ...]:
    parts = [part.strip() for part in field.split("|")]
    if len(parts) != seats or not all(parts):
        count = "two" if seats == 2 else seats
        raise InputError(f"a hand has {count} {what} with '|' between, not {field[:40]!r}")
    return tuple(parts)


def _parse_chips(text: str) -> float:
    if not _CHIPS.fullmatch(text):
        raise InputError(f"{text[:30]!r} is not a number of chips")
    chips = float(text)
    return int(chips) if chips.is_integer() else chips


def _chips_text(chips: float) -> str:
    return f"{chips:z.6f}".rstrip("0").rstrip(".")


def _name_text(name: str) -> str:
    """A name cannot end its field, start a comment or start a line."""
    return re.sub(r"\||[^\S ]| (?=#)", "_", name.strip()) or "_"

"""A client's log: an ACPC log, with a version line, and with all that the ACPC lacks in comments."""

import re
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, ConfigDict, PositiveInt, ValidationError

from bot.clients.events import Abandoned, Begun, Outcome, Result
from bot.errors import InputError
from bot.formats.logheader import parse_header
from bot.formats.matchlog import LoggedHand, LogWriter, line_content
from bot.formats.slumbot import OUR_NAME
from bot.poker.game import NO_LIMIT, Game
from bot.system.files import read_text, write_text

_VERSION = 1


class _Notes(BaseModel):
    """The JSON that ends a line."""

    model_config = ConfigDict(allow_inf_nan=False)

    id: str | None = None
    chips: int | float | None = None
    big_blind: PositiveInt | None = None
    forfeit: int | None = None
    scores: dict[str, int | float] = {}

    @classmethod
    def read(cls, line: str) -> "_Notes":
        try:
            return cls.model_validate_json(line.rpartition(" # ")[2])
        except ValidationError:
            return cls()

    def text(self) -> str:
        fields = self.model_dump_json(exclude_defaults=True).replace("#", r"\u0023")
        return "" if fields == "{}" else f" # {fields}"


class HandLog(LogWriter):
    """Starts a log, or goes on with one. Any other file is refused and left as it is."""

    def __init__(self, path: Path, command: str, opponent: str) -> None:
        self._opponent = opponent
        self._stated: Game | None = None
        self.earlier: list[Outcome] = []
        self.left_open: set[str] = set()
        """The ids of hands that an earlier run began, and whose end it did not log."""
        title = f"holdem-bot {command} log, version"
        text = read_text(path) if path.is_file() else ""
        if text.strip():
            version = re.search(rf"^\s*# {title} ([0-9]{{1,9}})\s*$", text, re.MULTILINE)
            if not version:
                raise InputError(f"{path} is not a log of `holdem {command}`: give --log another name")
            if int(version[1]) != _VERSION:
                raise InputError(
                    f"{path} is a log of version {version[1]}, and this release reads {_VERSION}"
                )
            self._resume(path, text)
        super().__init__(path, append=True)
        if not text.strip():
            self.comment(f"{title} {_VERSION}")
            self._stated = (header := parse_header(f"{title} {_VERSION}")) and header.game

    def begin(self, hand: Begun) -> None:
        self.comment(f"open:{_Notes(id=hand.hand_id).text()}")

    def abandon(self, cause: str, hand_id: str | None = None, forfeit: int | None = None) -> None:
        words = cause.replace(" # ", " ")
        self.comment(f"abandoned: {words}{_Notes(id=hand_id, forfeit=forfeit).text()}")

    def finish(self, number: int, result: Result) -> LoggedHand | None:
        """Returns the hand as logged, or None if only its result could be."""
        notes = _Notes(id=result.hand_id, scores=dict(result.scores))
        if hand := self._logged(number, result):
            if hand.betting.game != self._stated:
                self._stated = hand.betting.game
                self.state_game(self._stated)
            self._write_line(hand.text() + notes.text())
        else:
            notes.chips, notes.big_blind = result.chips, result.big_blind
            self.comment(f"result: hand {number}, of which not all is known{notes.text()}")
        return hand

    def _logged(self, number: int, result: Result) -> LoggedHand | None:
        if result.shown:
            seat, betting, deal = result.shown
            payoffs, names = (result.chips, -result.chips), (OUR_NAME, self._opponent)
            if seat:
                payoffs, names = payoffs[::-1], names[::-1]
            # A line that cannot be read back would spoil the whole log.
            with suppress(InputError):
                return LoggedHand.parse(
                    LoggedHand(number, betting, deal, payoffs, names).text(), betting.game
                )
        return None

    def _resume(self, path: Path, text: str) -> None:
        *lines, tail = text.split("\n")
        mended = self._mended(tail)
        for number, line in enumerate([*lines, mended], start=1):
            try:
                self._read(line.strip())
            except InputError as error:
                raise InputError(f"{path}, line {number}: {error}") from None
        if mended != tail:
            write_text(path, "\n".join([*lines, mended]))

    def _mended(self, tail: str) -> str:
        """A full disk or a power cut can tear the last line."""
        if tail and "STATE".startswith(tail[:5]) and not (OUR_NAME in tail and self._opponent in tail):
            return f"# abandoned: cut off at {tail}"
        return "" if tail.startswith("# holdem-bot game") and not tail.endswith("}") else tail

    def _read(self, line: str) -> None:
        notes = _Notes.read(line)
        outcome: Outcome | None = None
        if content := line_content(line):
            outcome = None if content.upper().startswith("SCORE") else self._read_hand(content, notes)
        elif line.startswith("# result:") and notes.chips is not None and notes.big_blind:
            outcome = Result(notes.chips, notes.big_blind, None, notes.id, notes.scores)
        elif line.startswith(("# abandoned:", "# result:")):
            outcome = Abandoned(line.partition(": ")[2], notes.id, notes.forfeit)
        elif line.startswith("# open:") and notes.id:
            self.left_open.add(notes.id)
        elif header := parse_header(line):
            self._stated = header.game
        if outcome:
            self.earlier.append(outcome)
            self.left_open.discard(outcome.hand_id)

    def _read_hand(self, content: str, notes: _Notes) -> Result:
        hand = LoggedHand.parse(content, self._stated or NO_LIMIT)
        if set(hand.names) != {OUR_NAME, self._opponent}:
            raise InputError(f"hand {hand.number} is not between {OUR_NAME} and {self._opponent}")
        chips = hand.payoffs[hand.names.index(OUR_NAME)]
        return Result(chips, hand.betting.game.big_blind, None, notes.id, notes.scores)

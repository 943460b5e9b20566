"""A client's log: an ACPC log, with a version line, and with all that the ACPC lacks in comments."""

import json
import re
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, PositiveInt, ValidationError

from bot.clients.events import Abandoned, Begun, Outcome, Result, Undealt, named_by_place
from bot.errors import InputError
from bot.formats.logheader import parse_header
from bot.formats.matchlog import LoggedHand, LogWriter, line_content
from bot.formats.slumbot import OUR_NAME
from bot.poker.game import NO_LIMIT, Game
from bot.system.files import follow_link, read_text, sole_writer, write_text

_VERSION = 1


class _Notes(BaseModel):
    """The JSON that ends a line."""

    model_config = ConfigDict(allow_inf_nan=False)

    id: str | None = None
    chips: int | float | None = None
    big_blind: PositiveInt | None = None
    forfeit: int | None = None
    scores: dict[str, int | float] = {}
    bookmark: dict[str, Any] = {}

    @classmethod
    def read(cls, line: str) -> "_Notes":
        try:
            return cls.model_validate_json(line.rpartition(" # ")[2])
        except ValidationError:
            return cls()

    def text(self) -> str:
        # Escaped, so that a venue's words can neither start a comment nor be changed as white space.
        fields = json.dumps(self.model_dump(exclude_defaults=True), separators=(",", ":"))
        fields = fields.replace("#", r"\u0023").replace(" ", r"\u0020")
        return "" if fields == "{}" else f" # {fields}"


class HandLog(LogWriter):
    """Starts a log, or goes on with one. Any other file, or a log in use, is refused and left as it is."""

    def __init__(self, path: Path, command: str, opponent: str) -> None:
        self._opponent = opponent
        self._stated: Game | None = None
        self.earlier: list[Outcome] = []
        self.left_open: set[str | None] = set()
        """The ids of hands that an earlier run began, and whose end it did not log."""
        self.unfinished: dict[str | None, Begun] = {}
        """The latest facts about those hands, and about the ones that it abandoned."""
        # A second run would take the first one's open hand for abandoned.
        with ExitStack() as stack:
            stack.enter_context(sole_writer(path))
            self._open(follow_link(path) if path.is_file() else path, command)
            self._lock = stack.pop_all()

    def close(self) -> None:
        with self._lock:
            super().close()

    def _open(self, path: Path, command: str) -> None:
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
        notes = _Notes(id=hand.hand_id, forfeit=hand.forfeit, bookmark=dict(hand.bookmark))
        self.comment(f"open:{notes.text()}")

    def withdraw(self, hand: Undealt) -> None:
        self.comment(f"not dealt:{_Notes(id=hand.hand_id).text()}")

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
            names = self._names(seat, betting.game.seats)
            # Heads-up, the venue's own figure stands for both.
            payoffs = (result.chips, -result.chips)[:: -1 if seat else 1]
            if len(names) > 2:
                payoffs = deal.payoffs(betting)
            # A line that cannot be read back would spoil the whole log.
            with suppress(InputError):
                return LoggedHand.parse(
                    LoggedHand(number, betting, deal, payoffs, names).text(), betting.game
                )
        return None

    def _names(self, seat: int, seats: int) -> tuple[str, ...]:
        return tuple(name or OUR_NAME for name in named_by_place(seat, seats, self._opponent))

    def _resume(self, path: Path, text: str) -> None:
        *lines, tail = text.split("\n")
        for number, line in enumerate([*lines, tail], start=1):
            mended = self._mended(line) if number > len(lines) else line
            try:
                self._read(mended.strip())
            except InputError as error:
                raise InputError(f"{path}, line {number}: {error}") from None
        if mended != tail:
            write_text(path, "\n".join([*lines, mended]))

    def _mended(self, tail: str) -> str:
        """A full disk or a power cut can tear the last line."""
        if tail.startswith("# holdem-bot game") and not tail.endswith("}"):
            return ""
        is_hand = bool(tail) and "STATE".startswith(tail[:5])
        if not (is_hand or tail.startswith(("# result:", "# abandoned:"))) or _Notes.read(tail) != _Notes():
            return tail
        # The notes are torn off, but the line can only be about the one hand that is open.
        hand = self.unfinished[next(iter(self.left_open))] if len(self.left_open) == 1 else Begun()
        try:
            if is_hand:
                self._read_hand(line_content(tail), _Notes())
        except InputError:
            tail = f"# abandoned: cut off at {tail}"
        return tail + _Notes(id=hand.hand_id, forfeit=hand.forfeit if tail[0] == "#" else None).text()

    def _read(self, line: str) -> None:
        notes = _Notes.read(line)
        outcome: Outcome | None = None
        if content := line_content(line):
            outcome = None if content.upper().startswith("SCORE") else self._read_hand(content, notes)
        elif line.startswith("# result:") and notes.chips is not None and notes.big_blind:
            outcome = Result(notes.chips, notes.big_blind, None, notes.id, notes.scores)
        elif line.startswith(("# abandoned:", "# result:")):
            outcome = Abandoned(line.partition(": ")[2], notes.id, notes.forfeit)
        elif line == "# open:" or (line.startswith("# open:") and notes != _Notes()):
            self.left_open.add(notes.id)
            self.unfinished[notes.id] = Begun(notes.id, notes.forfeit, notes.bookmark)
        elif line.startswith("# not dealt:"):
            self.left_open.discard(notes.id)
            self.unfinished.pop(notes.id, None)
        elif header := parse_header(line):
            self._stated = header.game
        if outcome:
            self.earlier.append(outcome)
            self.left_open.discard(outcome.hand_id)
        if isinstance(outcome, Result):
            self.unfinished.pop(outcome.hand_id, None)

    def _read_hand(self, content: str, notes: _Notes) -> Result:
        hand = LoggedHand.parse(content, self._stated or NO_LIMIT)
        if set(hand.names) != set(self._names(0, len(hand.names))):
            raise InputError(f"hand {hand.number} is not between {OUR_NAME} and {self._opponent}")
        chips = hand.payoffs[hand.names.index(OUR_NAME)]
        return Result(chips, hand.betting.game.big_blind, None, notes.id, notes.scores)

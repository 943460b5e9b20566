"""An ACPC client program as a player. We start it, and act as its dealer on loopback."""

import contextlib
import os
import re
import shlex
import signal
import socket
import subprocess
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from bot.agent.decision import Decision
from bot.errors import InputError
from bot.formats.acpc import MatchState, parse_action
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.hand import Deal, Hand
from offline.failures import AgentError, IllegalAnswerError, Patience

_HOST = "127.0.0.1"
_MAX_LINE = 4096
_MAX_STRAY_LINES = 1000
_SHUTDOWN_SECONDS = 10
_STDERR = 2
_SEVERAL_ACTIONS = re.compile(r"(?:[fck/]|[br][0-9]*){2,}")


def read_reply(text: str, betting: Betting) -> Action:
    """Read an action as loosely as the ACPC dealer does: by its first letter, and the number after that."""
    word = text.strip().lower()
    # The dealer would play the first of them, and so hide the program's mistake.
    if _SEVERAL_ACTIONS.fullmatch(word):
        raise IllegalAnswerError(f"{text[:40]!r} is refused: one answer is one action")
    if word.startswith("f"):
        return FOLD
    if word.startswith(("c", "k")):
        return CALL
    if word.startswith(("r", "b")) and betting.game.is_limit:
        return parse_action("r", betting)
    if sized := re.match(r"[rb]\s*([-+]?[0-9]{1,18})", word):
        return raise_to(int(sized[1]))
    raise IllegalAnswerError(f"{text[:40]!r} is not an action: write f, c, or r and a total for the hand")


class ProgramPlayer:
    """The dealer's end of one connection. Hands are numbered from 0, as they are at the ACPC."""

    def __init__(self, connection: socket.socket, answer_seconds: float) -> None:
        self._connection = connection
        self._answer_seconds = answer_seconds
        self._received = b""
        self._hands = 0
        self._state = ""
        self._strays: list[str] = []

    def expect_version(self, seconds: float) -> None:
        line = self._read_line(time.monotonic() + seconds, f"no VERSION line came within {seconds:g} s")
        if not re.match(r"VERSION:[0-9]+\.[0-9]+\.[0-9]+", line):
            raise AgentError(f"the program's first line is {line[:40]!r}, and must be VERSION:2.0.0")

    def show(self, betting: Betting, seat: int, deal: Deal) -> None:
        shown = {seat, *(betting.in_hand if betting.is_over and betting.folded is None else ())}
        holes = tuple(hole if other in shown else () for other, hole in enumerate(deal.holes))
        self._state = MatchState(seat, self._hands, betting, holes, deal.board_at(betting)).text()
        self._hands += betting.is_over
        try:
            self._connection.settimeout(self._answer_seconds)
            self._connection.sendall(f"{self._state}\r\n".encode())
        except OSError:
            raise AgentError("the program closed its connection, or stopped reading it") from None

    def act(self, hand: Hand, time_ms: float | None = None) -> Decision:
        """The reply to the state last shown. The protocol has no way to tell a program its time."""
        deadline = time.monotonic() + self._answer_seconds
        silence = f"the program did not answer {self._state} within {self._answer_seconds:g} s"
        while len(self._strays) < _MAX_STRAY_LINES:
            line = self._read_line(deadline, "; ".join([silence, *self._strays[-1:]]))
            if not line or line.startswith(("#", ";")):
                continue
            state, _, reply = line.rpartition(":")
            if self._is_current(state, hand):
                return Decision(read_reply(reply, hand.betting))
            self._strays.append(f"ignored {line[:100]!r}, which is not the current state and an action")
        raise AgentError(f"the program sent {_MAX_STRAY_LINES:,} stray lines in a row; {self._strays[-1]}")

    def take_stray_lines(self) -> list[str]:
        """A complaint for each line that was ignored since the last call."""
        strays, self._strays = self._strays, []
        return strays

    def _is_current(self, state: str, hand: Hand) -> bool:
        try:
            return state == self._state or MatchState.parse(state, hand.betting.game).text() == self._state
        except InputError:
            return False

    def _read_line(self, deadline: float, silence: str) -> str:
        while b"\n" not in self._received:
            if len(self._received) > _MAX_LINE:
                raise AgentError(f"the program sent a line of more than {_MAX_LINE:,} bytes")
            try:
                if (left := deadline - time.monotonic()) <= 0:
                    raise TimeoutError
                self._connection.settimeout(left)
                data = self._connection.recv(_MAX_LINE)
            except TimeoutError:
                unended = f"; {self._received[:100]!r} has no line ending" if self._received else ""
                raise AgentError(silence + unended) from None
            except OSError:
                data = b""
            if not data:
                raise AgentError("the program closed its connection")
            self._received += data
        line, _, self._received = self._received.partition(b"\n")
        return line.decode(errors="replace").strip()


@contextlib.contextmanager
def run_program(command: Sequence[str], folder: Path | None, patience: Patience) -> Iterator[ProgramPlayer]:
    """Run `command HOST PORT`. Afterwards the program is gone, and so is all that it started."""
    with socket.create_server((_HOST, 0)) as listener:
        arguments = [*command, _HOST, str(listener.getsockname()[1])]
        try:
            # Its output must stay out of our JSON. Its own process group lets us end a script's children.
            process = subprocess.Popen(
                arguments, cwd=folder, stdin=subprocess.DEVNULL, stdout=_STDERR, start_new_session=True
            )
        except OSError as error:
            raise AgentError(f"cannot run {shlex.join(command)}: {error.strerror}") from None
        try:
            with _accept(listener, process, patience.start) as connection:
                listener.close()
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                player = ProgramPlayer(connection, patience.answer)
                player.expect_version(patience.start)
                yield player
                with contextlib.suppress(OSError, subprocess.TimeoutExpired):
                    connection.shutdown(socket.SHUT_WR)
                    process.wait(_SHUTDOWN_SECONDS)
        finally:
            _signal_group(process, signal.SIGKILL)
            process.wait()


def _accept(listener: socket.socket, process: subprocess.Popen[bytes], seconds: float) -> socket.socket:
    deadline = time.monotonic() + seconds
    listener.settimeout(0.05)
    while time.monotonic() < deadline:
        status = process.poll()
        # A start script may succeed and leave the player running in the background.
        is_gone = status is not None and (status != 0 or not _signal_group(process, 0))
        with contextlib.suppress(TimeoutError):
            return listener.accept()[0]
        if is_gone:
            raise AgentError(f"the program ended with status {status} before it connected")
    raise AgentError(f"the program did not connect within {seconds:g} s: its last arguments are HOST PORT")


def _signal_group(process: subprocess.Popen[bytes], number: int) -> bool:
    try:
        os.killpg(process.pid, number)
    except (ProcessLookupError, PermissionError):
        return False
    return True

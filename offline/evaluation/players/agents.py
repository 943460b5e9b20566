"""The kinds of agent that can take a seat. An agent is a recipe: each rotation gets a new player."""

import shlex
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from pydantic import SecretStr

from bot.agent.decision import Player
from bot.agent.settings import BotSettings
from offline.evaluation.players.program import run_program
from offline.failures import Patience


@dataclass(frozen=True, slots=True)
class PythonAgent:
    """A baseline, or a user's own player."""

    name: str
    time_ms: float | None
    kind: str
    make: Callable[[], Player]

    @property
    def is_from_file(self) -> bool:
        return self.kind.startswith("python:")

    def describe(self) -> str:
        return self.kind

    @contextmanager
    def seat(self, secret: str, patience: Patience) -> Iterator[Player]:
        player = self.make()
        try:
            yield player
        finally:
            if close := getattr(player, "close", None):
                close()


@dataclass(frozen=True, slots=True)
class BotAgent:
    name: str
    settings: BotSettings

    @property
    def time_ms(self) -> float | None:
        return None if self.settings.iterations else self.settings.time_ms

    @property
    def learns(self) -> bool:
        return self.settings.style == "adaptive"

    def describe(self) -> str:
        return f"bot {self.settings.model_dump_json(exclude_defaults=True)}"

    def keyed(self, secret: str) -> BotSettings:
        """The settings, with this secret unless they key the draws themselves."""
        if self.settings.secret is None and self.settings.seed is None:
            return self.settings.model_copy(update={"secret": SecretStr(secret)})
        return self.settings

    @contextmanager
    def seat(self, secret: str, patience: Patience) -> Iterator[Player]:
        from bot.agent.bot import Bot

        with closing(Bot(self.keyed(secret))) as bot:
            bot.warm_up()
            yield bot


@dataclass(frozen=True, slots=True)
class ServerAgent:
    name: str
    time_ms: float | None
    url: str = field(repr=False)
    api_key: str | None = field(repr=False)

    def describe(self) -> str:
        parts = urlsplit(self.url)
        without_password = parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()
        return without_password + (f":time_ms={self.time_ms:g}" if self.time_ms else "")

    @contextmanager
    def seat(self, secret: str, patience: Patience) -> Iterator[Player]:
        from offline.evaluation.players.remote import ServerPlayer

        with closing(ServerPlayer(self.url, self.api_key, patience)) as player:
            player.wait_until_ready()
            yield player


@dataclass(frozen=True, slots=True)
class ProgramAgent:
    name: str
    time_ms: float | None
    command: tuple[str, ...]
    folder: Path | None = None

    def describe(self) -> str:
        return f"acpc:{shlex.join(self.command)}"

    def seat(self, secret: str, patience: Patience) -> AbstractContextManager[Player]:
        return run_program(self.command, self.folder, patience)


Agent = PythonAgent | BotAgent | ServerAgent | ProgramAgent
"""Each has a `name` for logs, the `time_ms` after which an answer is late, and `describe()`, which holds
no secret. `seat` starts a player, whose draws `secret` may key, and stops it afterwards."""

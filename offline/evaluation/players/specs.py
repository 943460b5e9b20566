"""Agents as users write them, such as `bot:time_ms=100`, `http://127.0.0.1:8000` or `mine=acpc:./start`."""

import difflib
import os
import re
import shlex
import shutil
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from pydantic import ValidationError

from bot.agent.decision import Player
from bot.agent.settings import BotSettings
from bot.cli.options import bot_settings
from bot.errors import InputError, describe_invalid
from bot.system.extras import require_extra
from bot.system.files import read_text
from bot.system.loopback import is_loopback
from offline.evaluation.players.agents import Agent, BotAgent, ProgramAgent, PythonAgent, ServerAgent
from offline.evaluation.players.baselines import BASELINES
from offline.evaluation.players.python_file import find_maker, make_player

Spec = str | Callable[[], Player]

_KINDS = ("bot", "blueprint", *BASELINES)
_SCHEMES = ("http", "https", "acpc", "openspiel", "python")
_MAX_NAME = 60
# Tables run side by side, a core each, and pondering would take the opponent's time.
_AT_A_SHARED_MACHINE = {"threads": 1, "ponder": False}


@dataclass(frozen=True, slots=True)
class Defaults:
    """What holds for every agent that does not say otherwise."""

    time_ms: float | None = None
    iterations: int | None = None
    api_key_file: Path | None = None

    def __post_init__(self) -> None:
        _checked(
            {name: value for name in ("time_ms", "iterations") if (value := getattr(self, name)) is not None}
        )


def parse_agents(specs: Sequence[Spec], defaults: Defaults) -> list[Agent]:
    """The agents, with names that are distinct and safe in a log or a file name."""
    agents: list[Agent] = []
    for spec in specs:
        agent = _parse_text(spec.strip(), defaults) if isinstance(spec, str) else _python(spec, defaults)
        name = stem = re.sub(r"[^\w.,=-]+", "_", agent.name).strip("_.")[:_MAX_NAME] or "agent"
        copy = 1
        while any(name == other.name for other in agents):
            copy += 1
            name = f"{stem}-{copy}"
        agents.append(replace(agent, name=name))
    return agents


def _python(make: Callable[[], Player], defaults: Defaults) -> Agent:
    if not callable(make):
        raise InputError(
            "give a player's class, or a function that makes one: each rotation needs a new player"
        )
    name = getattr(make, "__name__", "player")
    return PythonAgent(name, defaults.time_ms, name, make)


def _parse_text(text: str, defaults: Defaults) -> Agent:
    if named := re.fullmatch(r"([\w. -]+)=(.+)", text, re.DOTALL):
        return replace(_parse_text(named[2].strip(), defaults), name=named[1])
    head, _, rest = text.partition(":")
    kind = head.strip().lower()
    try:
        if kind in ("http", "https"):
            return _server(text, defaults)
        if kind == "acpc":
            return _program(rest.strip(), defaults)
        if kind == "python":
            return _python_file(rest.strip(), defaults)
        if kind == "openspiel":
            return _openspiel(rest.strip(), defaults)
        if kind in ("bot", "blueprint"):
            return _bot(kind, _options(rest, BotSettings.model_fields), defaults)
        if kind in BASELINES:
            _options(rest, ())
            return PythonAgent(kind, None, kind, BASELINES[kind])
    except InputError as error:
        raise InputError(f"agent {kind}: {error}") from None
    name, equals, agent = text.partition("=")
    if equals and (":" not in name or agent.partition(":")[0].strip().lower() in (*_KINDS, *_SCHEMES)):
        if stray := re.search(r"[^\w. -]", name):
            allowed = "letters, digits, spaces, '.', '_' and '-'"
            raise InputError(f"the name {name[:60]!r} has the character {stray[0]!r}: use only {allowed}")
        raise InputError(f"{text[:60]!r} lacks {'an agent' if name else 'a name'}: write NAME=AGENT")
    others = "a URL that starts with http://, python:FILE.py:NAME, openspiel:AGENT, or acpc:PROGRAM"
    choices = f"give {', '.join(_KINDS)}, {others}"
    raise InputError(f"unknown agent {head[:60]!r}: {_guess(kind, _KINDS) or choices}")


def _options(text: str, known: Collection[str]) -> dict[str, str]:
    options: dict[str, str] = {}
    for item in filter(str.strip, text.split(",")):
        key, _, value = (part.strip() for part in item.partition("="))
        key = key.lower().replace("-", "_")
        if key not in known:
            choices = f"the options are {', '.join(known)}" if known else "it takes none"
            raise InputError(f"unknown option {key[:40]!r}: {_guess(key, known) or choices}")
        if not value:
            raise InputError(f"{key} needs a value: write {key}=VALUE")
        if key in options:
            raise InputError(f"{key} is given twice")
        options[key] = value
    return options


def _guess(word: str, known: Collection[str]) -> str | None:
    near = difflib.get_close_matches(word, known, n=1)
    return f"did you mean {near[0]}?" if near else None


def _checked(options: dict[str, Any]) -> BotSettings:
    try:
        return BotSettings(**options)
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None


def _bot(kind: str, options: dict[str, str], defaults: Defaults) -> Agent:
    flags: dict[str, Any] = {"time_ms": defaults.time_ms, "iterations": defaults.iterations}
    if kind == "blueprint":
        flags["endgame"] = False
    flags |= _checked(options).model_dump(exclude_unset=True)
    settings = BotSettings(**_AT_A_SHARED_MACHINE | bot_settings(**flags).model_dump(exclude_unset=True))
    if "time_ms" in options and "iterations" not in options:
        settings = settings.model_copy(update={"iterations": None})
    if settings.strategies:
        settings = settings.model_copy(update={"strategies": (folder := settings.strategies.expanduser())})
        if not folder.exists():
            raise InputError(f"strategies: {folder} does not exist")
    shown = ",".join(f"{key}={value}" for key, value in options.items() if key != "secret")
    return BotAgent(f"{kind}_{shown}", settings)


def _server(text: str, defaults: Defaults) -> Agent:
    url, *rest = re.split(r":(?=[A-Za-z_-]+=[^@]*$)", text, maxsplit=1)
    options = _options("".join(rest), ("time_ms", "api_key_file"))
    url = url.rstrip("/").removesuffix("/v1/act")
    try:
        parts = urlsplit(url)
        host, port = parts.hostname, parts.port
    except ValueError as error:
        raise InputError(f"not a URL: {error}") from None
    if not host or parts.query or parts.fragment or not url.isprintable() or " " in parts.netloc:
        raise InputError("give a server's base URL, such as http://127.0.0.1:8000")

    if key_file := options.get("api_key_file") or defaults.api_key_file:
        key = read_text(Path(key_file).expanduser()).strip()
        if not key:
            raise InputError(f"{key_file} is empty, but should hold the API key")
    else:
        # The variable holds the key of the user's own server, which other hosts must not learn unasked.
        key = os.environ.get("HOLDEM_API_KEY", "").strip() if is_loopback(host) else ""
    if not (key.isascii() and key.isprintable()):
        raise InputError("an API key is one line of ASCII characters")
    time_ms = _checked({"time_ms": options["time_ms"]}).time_ms if "time_ms" in options else defaults.time_ms
    return ServerAgent(f"{host}_{port or ''}{parts.path}", time_ms, url, key or None)


def _python_file(text: str, defaults: Defaults) -> Agent:
    file, _, name = text.rpartition(":")
    if not (file.endswith(".py") and name):
        raise InputError("write python:FILE.py:NAME, where NAME is a class or function that makes a player")
    path = Path(os.path.expanduser(file)).absolute()  # noqa: PTH111 (never raises)
    find_maker(path, name)
    return PythonAgent(name, defaults.time_ms, f"python:{text}", partial(make_player, path, name))


def _openspiel(text: str, defaults: Defaults) -> Agent:
    require_extra("openspiel", "an OpenSpiel agent")
    from offline.openspiel import player

    player.find_maker(text)
    # Each table's process finds the agent for itself, since OpenSpiel's objects cannot be sent there.
    name = f"openspiel_{text.rpartition(':')[2]}"
    return PythonAgent(name, defaults.time_ms, f"openspiel:{text}", partial(player.OpenSpielPlayer, text))


def _program(text: str, defaults: Defaults) -> Agent:
    try:
        words = [text] if os.path.isfile(text) else shlex.split(text)  # noqa: PTH113 (never raises)
    except ValueError as error:
        raise InputError(f"cannot read the command: {error}") from None
    if not words:
        raise InputError("name the program, as in acpc:./startme.sh")
    program = os.path.expanduser(words[0])  # noqa: PTH111 (a Path would drop a leading './')
    found = next((path for path in (program, f"./{program}") if shutil.which(path)), None)
    if found is None:
        cause = "is not executable" if os.path.lexists(program) else "does not exist"
        raise InputError(f"the program {program} {cause}")
    scripts = [word for word in words[1:] if not word.startswith("-")]
    is_interpreter = re.match(r"python|(ba)?sh$", Path(program).name)
    name = Path(scripts[0] if is_interpreter and scripts else program).stem
    if len(words) == 1 and "/" in found:
        # An ACPC entry's start script expects to be run in its own folder.
        script = Path(found).absolute()
        return ProgramAgent(name, defaults.time_ms, (str(script),), script.parent)
    return ProgramAgent(name, defaults.time_ms, (found, *words[1:]))

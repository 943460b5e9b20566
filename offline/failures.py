"""How an agent can fail, and how long the dealer waits before it says so."""

from typing import NamedTuple

from bot.errors import InputError


class IllegalAnswerError(Exception):
    """An answer that names no action. The dealer counts it, and plays a call."""


class AgentError(InputError):
    """An agent is dead, silent or unusable, and the match cannot go on."""


class Patience(NamedTuple):
    """In seconds. The defaults are those of the 2016 competition."""

    start: float = 600
    answer: float = 60

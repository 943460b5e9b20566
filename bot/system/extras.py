"""The optional libraries, and what to say when one is missing."""

import shlex
import sys
from importlib.util import find_spec

from bot.errors import InputError

EXTRAS = {
    "lab": {"matplotlib": "matplotlib>=3.9", "scipy": "scipy>=1.15"},
    "model": {"jax": "jax>=0.10", "optax": "optax>=0.2.4"},
    "openspiel": {"pyspiel": "open-spiel>=2.0.2"},
    "ray": {"ray": "ray>=2.61,<2.62"},
}
"""By extra and module, the requirement in pyproject.toml. A copied `bot/` has no metadata to ask."""


def require_extra(extra: str, purpose: str) -> None:
    """The advice names the libraries and this interpreter, so it works in any folder and any installation."""
    if missing := [wanted for module, wanted in EXTRAS[extra].items() if find_spec(module) is None]:
        command = shlex.join([sys.executable, "-m", "pip", "install", *missing])
        raise InputError(f"{purpose} needs the `{extra}` extra. Install it with: {command}")

"""Slumbot's notation: `k` checks, `c` calls, `f` folds, and `b` bets or raises to a total for the street."""

import re

from bot.errors import InputError
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.game import NO_LIMIT

_TOKEN = re.compile(r"b[0-9]{1,12}|.", re.DOTALL)


def action_text(action: Action, betting: Betting) -> str:
    if action.kind == "raise":
        return f"b{betting.street_total(action)}"
    return {"fold": "f", "check": "k", "call": "c"}[betting.verb(action)]


def betting_text(betting: Betting) -> str:
    streets = [""] * len(betting.streets)
    for before, action in betting.replay():
        streets[before.street] += action_text(action, before)
    return "/".join(streets)


def parse_betting(text: str) -> Betting:
    """Replay a hand so far. Slashes at the very end may be left out.

    >>> parse_betting("b300c/b400c").spent
    (700, 700)
    """
    betting = Betting.start(NO_LIMIT)
    try:
        for token in _TOKEN.findall(text.replace("/", "")):
            size = token[1:]
            action = raise_to(betting.street_start + int(size)) if size else FOLD if token == "f" else CALL
            betting = betting.after(action)
    except InputError as error:
        raise InputError(f"betting {text[-60:]!r}: {error}") from None
    # Writing it out again finds every stray letter and slash, and a check that should be a call.
    written = betting_text(betting)
    if not written.startswith(text) or written[len(text) :].strip("/"):
        raise InputError(f"betting {text[-60:]!r} is not well formed: that hand is written {written[-60:]!r}")
    return betting

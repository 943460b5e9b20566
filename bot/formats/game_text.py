"""A game in one line, as in `blinds=5/10,stack=40bb,ante=2`. What is left out is as in the ACPC's game."""

import difflib
import re
from fractions import Fraction
from typing import Literal, cast

from bot.errors import InputError
from bot.poker.game import Game, Rules, require_seats

_KEYS = ("seats", "stack", "blinds", "ante", "bb_ante", "betting", "rules")
_SYNONYMS = {"stacks": "stack", "players": "seats", "bbante": "bb_ante"}
_AMOUNT = re.compile(r"([0-9]{1,12}(?:\.[0-9]{1,6})?|\.[0-9]{1,6}) ?(bb)?")


def parse_game_text(text: str, seats: int = 2) -> Game:
    """`seats` is for text that does not say how many there are. Stacks may differ: `stack=20bb/900/75bb`.

    >>> game = parse_game_text("seats=3,blinds=5/10,stack=40bb,bb_ante=1bb")
    >>> game.blinds, game.stacks, game.bb_ante
    ((5, 10, 0), (400, 400, 400), 10)
    """
    try:
        return _build(_read_settings(text), seats)
    except InputError as error:
        raise InputError(f"game {text[:80]!r}: {error}") from None


def _read_settings(text: str) -> dict[str, str]:
    settings: dict[str, str] = {}
    for part in filter(None, (" ".join(part.split()) for part in text.lower().split(","))):
        name, equals, value = part.partition("=")
        if not equals:
            if _word(part) not in ("nolimit", "limit"):
                raise InputError(f"{part[:30]!r} is not of the form key=value")
            name, value = "betting", part
        key = _SYNONYMS.get(_word(name), _word(name))
        if key not in _KEYS:
            near = difflib.get_close_matches(key, _KEYS, n=1)
            hint = f"did you mean {near[0]}?" if near else f"the keys are {', '.join(_KEYS)}"
            raise InputError(f"unknown key {name.strip()[:30]!r}: {hint}")
        if key in settings:
            raise InputError(f"{key} is given twice")
        if "=" in value:
            raise InputError(f"a comma is missing in {part[:40]!r}")
        settings[key] = value.strip()
    return settings


def _build(settings: dict[str, str], seats: int) -> Game:
    word = _word(settings.get("betting", "nolimit"))
    if word not in ("nolimit", "limit"):
        raise InputError(f"betting is nolimit or limit, not {word[:30]!r}")
    betting = cast("Literal['nolimit', 'limit']", word)
    usual = Game.usual(betting=betting)
    small, big = _blinds(settings["blinds"]) if "blinds" in settings else sorted(usual.blinds)
    stacks = [_chips("stack", each, big) for each in settings.get("stack", str(usual.stacks[0])).split("/")]
    if "seats" in settings:
        if not re.fullmatch(r"[0-9]{1,9}", settings["seats"]):
            raise InputError(f"seats takes a whole number, not {settings['seats'][:30]!r}")
        seats = int(settings["seats"])
        if len(stacks) not in (1, seats):
            raise InputError(f"there are {seats} seats, but {len(stacks)} stacks")
    if len(stacks) == 1:
        require_seats(seats)
        stacks *= seats
    ante, bb_ante = (_chips(key, settings.get(key, "0"), big) for key in ("ante", "bb_ante"))
    rules = cast("Rules", _word(settings.get("rules", "acpc")))
    return Game.table(stacks, small, big, ante, bb_ante, rules, betting)


def _blinds(text: str) -> list[int]:
    blinds = [] if "bb" in text else [_chips("blinds", each, 0) for each in text.split("/")]
    if len(blinds) != 2 or blinds[0] > blinds[1]:
        raise InputError(f"blinds takes the small and the big blind in chips, as in 5/10, not {text[:30]!r}")
    return blinds


def _chips(key: str, text: str, big_blind: int) -> int:
    match = _AMOUNT.fullmatch(text.strip())
    # Three digits after a point could be thousands.
    if not match or (not match[2] and re.search(r"\.[0-9]{3}$", match[1])):
        raise InputError(f"{key} takes chips or big blinds, as in 2000 or 20bb, not {text[:30]!r}")
    chips = Fraction(match[1]) * (big_blind if match[2] else 1)
    if chips.denominator != 1:
        raise InputError(f"chips are whole, but {key} comes to {float(chips):g}: scale every amount up")
    return int(chips)


def _word(text: str) -> str:
    return re.sub(r"[-_ ]", "", text)

"""The ACPC's `.game` files. Defaults are the dealer's, but a line that it would skip is an error here."""

import difflib
import operator
import os
import re
from pathlib import Path
from typing import NamedTuple

from bot.errors import InputError
from bot.formats.game_text import parse_game_text
from bot.poker.game import MAX_CHIPS, MAX_SEATS, Game
from bot.system.files import read_text

_LARGEST_FILE = 1_000_000
_NAMED_GAMES = ("nolimit", "limit")

_HOLDEM = {
    "numRounds": (4,),
    "numSuits": (4,),
    "numRanks": (13,),
    "numHoleCards": (2,),
    "numBoardCards": (0, 3, 1, 1),
}
_CHIP_KEYS = ("stack", "blind", "raiseSize")
_KEYS = {
    key.lower(): key
    for key in (*_NAMED_GAMES, "numPlayers", *_HOLDEM, *_CHIP_KEYS, "firstPlayer", "maxRaises")
}


class _Setting(NamedTuple):
    key: str
    values: tuple[int, ...]
    place: str
    indented: bool

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")


def load_game(name_or_path: str, seats: int = 2) -> Game:
    """The ACPC's `nolimit` or `limit`, text such as `seats=6,stack=100bb`, or the game in a file.

    `seats` is for a game that does not say how many it has.
    """
    if (name := re.sub(r"[-_ ]", "", name_or_path.lower())) in _NAMED_GAMES:
        return parse_game_text(name, seats)
    if not os.path.isfile(name_or_path) and not name_or_path.endswith(".game"):  # noqa: PTH113 (never raises)
        if "=" in name_or_path:
            return parse_game_text(name_or_path, seats)
        if re.fullmatch(r"[\w -]{0,100}", name_or_path):
            raise InputError(
                f"unknown game {name_or_path!r}: give nolimit, limit, text such as seats=6,stack=100bb, "
                "or the path of a .game file"
            )
    if os.path.isfile(name_or_path) and Path(name_or_path).stat().st_size > _LARGEST_FILE:  # noqa: PTH113
        raise InputError(f"{name_or_path} is too large for a .game file, which has a dozen short lines")
    return parse_game(read_text(Path(name_or_path)), name_or_path)


def parse_game(text: str, source: str) -> Game:
    """`source` names the text in errors."""
    settings = _read_settings(text, source)
    game = _build(settings, source)
    try:
        dealers_game = _build({key: s for key, s in settings.items() if not s.indented}, source)
    except InputError:
        return game  # The dealer would refuse the file, so it has only one reading.
    if dealers_game != game:
        setting = next(s for s in settings.values() if s.indented)
        raise setting.error(
            f"{setting.key} is indented. The ACPC dealer skips indented lines, and would play "
            "another game: remove the spaces, or the line"
        )
    return game


def _read_settings(text: str, source: str) -> dict[str, _Setting]:
    settings: dict[str, _Setting] = {}
    for number, line in enumerate(text.split("\n"), start=1):
        content = " ".join(re.split(r"[#;]", line)[0].lstrip("\ufeff").split())
        if content.lower() == "end gamedef":
            break
        if content.lower() in ("", "gamedef"):
            continue
        setting = _parse_setting(content, f"{source}, line {number}", indented=line[0].isspace())
        slot = "betting" if setting.key in _NAMED_GAMES else setting.key
        earlier = settings.setdefault(slot, setting)
        if (earlier.key, earlier.values) != (setting.key, setting.values):
            raise setting.error(f"{content[:60]!r} contradicts {earlier.place.rpartition(', ')[2]}")
    return settings


def _parse_setting(content: str, place: str, indented: bool) -> _Setting:
    word = re.split(r"[ =:0-9]", content)[0]
    key = _KEYS.get(word.lower())
    if key is None:
        near = difflib.get_close_matches(word.lower(), _KEYS, n=1)
        hint = f"did you mean {_KEYS[near[0]]}?" if near else f"the keys are {', '.join(_KEYS.values())}"
        raise InputError(f"{place}: unknown key {(word or content)[:30]!r}: {hint}")
    words = content[len(word) :].replace("=", " ").split()
    if key in _NAMED_GAMES and words:
        raise InputError(f"{place}: {key} takes no value")
    # Three zeros after a point could be thousands.
    whole = r"[0-9]{1,12}(\.00?)?" if key in _CHIP_KEYS else r"[0-9]{1,12}"
    for value in words:
        if not re.fullmatch(whole, value):
            raise InputError(f"{place}: {key} takes whole numbers with spaces between, not {value[:30]!r}")
    return _Setting(key, tuple(int(value.partition(".")[0]) for value in words), place, indented)


def _build(settings: dict[str, _Setting], source: str) -> Game:
    def required(key: str, why: str = "") -> _Setting:
        if key not in settings:
            raise InputError(f"{source}: the key {key} is missing{why}")
        return settings[key]

    def per_street(key: str, low: int, high: int, default: int) -> tuple[int, ...]:
        given = _checked(settings[key], range(1, 5), low, high) if key in settings else ()
        return given + (default,) * (4 - len(given))

    for key, expected in _HOLDEM.items():
        if (setting := required(key)).values != expected:
            given, wanted = (" ".join(map(str, values[:8])) for values in (setting.values, expected))
            raise setting.error(f"{key} is {given or 'empty'}, but Texas Hold'em has {wanted}")

    (seats,) = _checked(required("numPlayers"), range(1, 2), 2, MAX_SEATS)
    each_seat, blind, stacks = range(seats, seats + 1), required("blind"), (MAX_CHIPS,) * seats
    blinds = _checked(blind, each_seat, 0, MAX_CHIPS)
    if "stack" in settings:
        stacks = _checked(settings["stack"], each_seat, 1, MAX_CHIPS)
    if not any(blinds):
        raise blind.error("at least one blind must be above 0")
    if any(map(operator.gt, blinds, stacks)):
        raise blind.error("a blind is larger than its player's stack")
    if blinds == stacks:
        raise blind.error(f"the blinds take {'both' if seats == 2 else 'all'} stacks, so nobody could act")

    raise_sizes: tuple[int, ...] = ()
    if "betting" not in settings or settings["betting"].key == "limit":
        bets = required("raiseSize", ": a game without a 'nolimit' line is a limit game, and needs it")
        raise_sizes = _checked(bets, range(4, 5), 1, MAX_CHIPS)
    return Game(
        "limit" if raise_sizes else "nolimit",
        blinds,
        stacks,
        first_to_act=tuple(player - 1 for player in per_street("firstPlayer", 1, seats, default=1)),
        raise_sizes=raise_sizes,
        max_raises=per_street("maxRaises", 0, 255, default=255),
    )


def _checked(setting: _Setting, counts: range, low: int, high: int) -> tuple[int, ...]:
    if len(setting.values) not in counts:
        wanted = "one number" if counts[-1] == 1 else f"{counts[-1]} numbers"
        raise setting.error(f"{setting.key} takes {wanted}, not {len(setting.values)}")
    for value in setting.values:
        if not low <= value <= high:
            raise setting.error(f"{setting.key} must be from {low} to {high}, not {value}")
    return setting.values

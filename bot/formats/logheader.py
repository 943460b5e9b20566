"""The comments in which a match log states its game: ours, those of earlier releases, and the dealer's."""

import os
import re
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from bot.errors import InputError, describe_invalid
from bot.formats.gamedef import load_game
from bot.poker.game import MAX_CHIPS, NO_LIMIT, STREET_NAMES, Game

_VERSION = 2
_GAME = TypeAdapter(Game)
_WHOLE = re.compile(r"holdem-bot game, version ([0-9]{1,9}):(.*)", re.IGNORECASE)
_TABLE = re.compile(
    r"holdem-bot table: (nolimit|limit), blinds ([0-9]{1,10})/([0-9]{1,10})(?:, stacks ([0-9]{1,10}))?",
    re.IGNORECASE,
)
_TITLE = re.compile(r"name/game/hands/seed \S+ (.+) [0-9]+ [0-9]+", re.IGNORECASE)
_STANDARD = re.compile(
    r"(no)?limit|(.*[/\\ ])?holdem\.(no)?limit\.(2p\.reverse_blinds|3p)\.game", re.IGNORECASE
)
_SEATS_IN_NAME = re.compile(r"(?<![a-z0-9])([2-9])p(?![a-z0-9])", re.IGNORECASE)


class Header(NamedTuple):
    game: Game
    is_whole: bool = False
    """False if only the kind of betting and the seats are known, and the rest is taken to be the ACPC's."""
    missing_file: str | None = None
    """A `.game` file of unknown rules that the header names."""


def game_comment(game: Game) -> str:
    """In the first version that can state the game, so that earlier releases read all that they can play."""
    is_first = game.seats == 2 and not game.bb_ante and game.rules == "acpc"
    return f"holdem-bot game, version {1 if is_first else _VERSION}: {_GAME.dump_json(game).decode()}"


def parse_header(comment: str, folder: Path | None = None) -> Header | None:
    """What a comment says of the game, if anything. Only a log with a `folder` may name a file."""
    text = " ".join(comment.lstrip("#;").split())
    if whole := _WHOLE.fullmatch(text):
        return Header(_parse_whole(int(whole[1]), whole[2]), is_whole=True)
    if table := _TABLE.fullmatch(text):
        blinds, stacks = (int(table[3]), int(table[2])), (int(table[4] or MAX_CHIPS),) * 2
        is_limit = table[1].lower() == "limit"
        return Header(Game.limit(blinds, stacks) if is_limit else Game("nolimit", blinds, stacks), True)
    if text.startswith("holdem-bot slumbot log"):
        return Header(NO_LIMIT, is_whole=True)
    if title := _TITLE.fullmatch(text):
        return _named(title[1], folder)
    return None


def _parse_whole(version: int, fields: str) -> Game:
    if not 1 <= version <= _VERSION:
        raise InputError(f"the game is stated in version {version}, and this release reads up to {_VERSION}")
    try:
        game = _GAME.validate_json(fields)
    except ValidationError as error:
        raise InputError(f"cannot read the log's game: {describe_invalid(error)[:200]}") from None
    if game.streets > len(STREET_NAMES):
        raise InputError(f"the log's game has {game.streets} streets")
    return game


def _named(name: str, folder: Path | None) -> Header:
    """The dealer gives the path of its game file, and earlier releases only the kind of betting."""
    base = PurePosixPath(name.replace("\\", "/")).name
    if folder and name.endswith(".game"):
        for path in (folder / name, folder / base, Path(name)):
            if os.path.isfile(path):  # noqa: PTH113 (never raises)
                return Header(load_game(str(path)), is_whole=True)
    is_limit = "limit" in base.lower() and not re.search(r"no[-_. ]?limit", base, re.IGNORECASE)
    seats = _SEATS_IN_NAME.search(base)
    game = Game.usual(int(seats[1]) if seats else 2, "limit" if is_limit else "nolimit")
    return Header(game, missing_file=None if _STANDARD.fullmatch(name) else name)

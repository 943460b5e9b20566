"""Hold'em in the Poker Hand History format: a .phh file of one hand, or a .phhs file of many."""

import re
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from bot.errors import InputError, describe_invalid
from bot.formats.bounded_toml import STRING_OR_COMMENT, TomlError, parse_toml
from bot.formats.records.history import History, Move
from bot.formats.records.lines import pieces, require_short
from bot.formats.records.record import LineError, Lines, OtherGameError, Reading, Record
from bot.formats.records.replay import replay, require_seats
from bot.poker.game import MAX_CHIPS

START = re.compile(r"\s*+[\"']?(variant|antes|blinds_or_straddles|starting_stacks|actions)[\"']?\s*=")

_KEY = r"""\s*+(?:[\w-]++|"[^"]*+"|'[^']*+')\s*+"""
_TABLE = re.compile(rf"\s*+\[\[?{_KEY}(?:\.{_KEY})*+\]\]?\s*+(#.*)?$")
_VARIANT = re.compile(r"\s*+variant\s*=")
_LONGEST_HAND = 100_000
_MOST_DIGITS = 15
"""A page's JavaScript holds no longer number."""

_Amount = Annotated[float, Field(ge=0, le=MAX_CHIPS)]


class _Fields(BaseModel):
    """Those that matter here."""

    variant: str
    antes: list[_Amount] | _Amount = 0
    blinds_or_straddles: list[Annotated[float, Field(ge=-MAX_CHIPS, le=MAX_CHIPS)]]
    """PokerKit writes the blind of a player who has just sat down as a negative one."""
    min_bet: _Amount = 0
    small_bet: _Amount = 0
    big_bet: _Amount = 0
    starting_stacks: list[Annotated[float, Field(gt=0)]]
    finishing_stacks: list[float] | None = None
    winnings: list[_Amount] | None = None
    actions: list[str]
    players: list[str | int] | None = None
    hand: int | str | None = None
    currency: str | None = None


def read(lines: Lines, reading: Reading) -> Iterator[Record]:
    numbers = _Numbers()
    # Files of one hand that were joined end to end have no table's name between them.
    for first, text in pieces(lines, _TABLE, _LONGEST_HAND, once=_VARIANT):
        with reading.at_hand(first):
            require_short(text, _LONGEST_HAND)
            if table := _hand_table(text, first):
                numbers.place += 1
                yield replay(_history(_checked(table, text, first), text, first, numbers), reading)


class _Numbers:
    """A number for each hand: its own, the last one in an id such as 'R5-900-31', or its place."""

    def __init__(self) -> None:
        self.place = 0
        self._ids: dict[int, str] = {}

    def of(self, hand: int | str | None) -> int:
        parts = re.findall(r"[0-9]+", str(hand))
        if len(parts) < 2:
            return int(parts[0][-20:]) if parts else self.place
        for digits in (parts[-1], "".join(parts)):
            if self._ids.setdefault(number := int(digits[-_MOST_DIGITS:]), str(hand)) == hand:
                return number
        return self.place


def _hand_table(text: str, first: int) -> dict[str, Any] | None:
    """The hand's fields from under the table's name. None for a table of something else."""
    try:
        table: Any = parse_toml(text)
    except TomlError as error:
        raise LineError(first + error.line - 1, f"not TOML, as PHH must be: {error.cause}") from None
    while len(table) == 1 and isinstance(inner := _only(table), dict | list):
        table = inner
    is_hand = isinstance(table, dict) and table.keys() & {"variant", "starting_stacks", "actions"}
    return table if is_hand else None


def _only(table: dict[str, Any] | list[Any]) -> Any:
    return next(iter(table.values() if isinstance(table, dict) else table))


def _place(key: object, text: str) -> int:
    found = re.search(rf"^[ \t]*+[\"']?{key}[\"']?[ \t]*=", text, re.MULTILINE)
    return found.end() if found else 0


def _checked(table: dict[str, Any], text: str, first: int) -> _Fields:
    def line(key: object) -> int:
        return first + text.count("\n", 0, _place(key, text))

    if (variant := table.get("variant", "NT")) not in ("NT", "FT"):
        raise OtherGameError(f"the variant is {str(variant)[:20]!r}, not Texas Hold'em, which is NT or FT")
    try:
        fields = _Fields.model_validate(table)
    except ValidationError as error:
        raise LineError(line(error.errors()[0]["loc"][0]), describe_invalid(error)[:300]) from None
    require_seats(seats := len(fields.starting_stacks))
    for key in ("antes", "blinds_or_straddles", "finishing_stacks", "winnings", "players"):
        # PokerKit leaves out the zeros that end the forced bets.
        least = 0 if key in ("antes", "blinds_or_straddles") else seats
        if isinstance(values := getattr(fields, key), list) and not least <= len(values) <= seats:
            raise LineError(line(key), f"{key} is for {len(values)} players, and starting_stacks for {seats}")
    if fields.variant == "FT" and not (fields.small_bet and fields.big_bet):
        raise InputError("a limit hand needs small_bet and big_bet")
    return fields


def _history(fields: _Fields, text: str, first: int, numbers: _Numbers) -> History:
    count = len(fields.starting_stacks)
    seats = {f"p{seat + 1}": seat for seat in range(count)}

    def by_seat(forced: list[float] | float) -> list[float]:
        amounts = [*forced, *[0.0] * count][:count] if isinstance(forced, list) else [forced] * count
        # Heads-up, PHH lists them in reverse.
        return amounts[::-1] if count == 2 else amounts

    actions = zip(fields.actions, _action_lines(text, first), strict=False)
    blinds = by_seat(fields.blinds_or_straddles)
    big_blind = max(0, *blinds[:2]) or max(0, *blinds)
    # A post of less than the big blind is a small blind that was missed, and so dead.
    dead = [-blind if -big_blind < blind < 0 else 0 for blind in blinds]
    return History(
        numbers.of(fields.hand),
        [str(name) or seat for name, seat in zip(fields.players or seats, seats, strict=True)],
        fields.starting_stacks,
        [ante + more for ante, more in zip(by_seat(fields.antes), dead, strict=True)],
        [abs(blind) - less for blind, less in zip(blinds, dead, strict=True)],
        big_blind,
        [move for action, line in actions if (move := _move(action, line, seats))],
        fields.min_bet,
        (fields.small_bet, fields.big_bet) if fields.variant == "FT" else None,
        bool(fields.currency),
        collected=fields.winnings,
        finishing_stacks=fields.finishing_stacks,
    )


def _action_lines(text: str, first: int) -> Iterator[int]:
    """The line of each string from the key on, which tomllib does not tell."""
    at = _place("actions", text)
    line = first + text.count("\n", 0, at)
    for found in STRING_OR_COMMENT.finditer(text, at):
        line, at = line + text.count("\n", at, found.start()), found.start()
        if not found[0].startswith("#"):
            yield line


def _move(action: str, line: int, seats: dict[str, int]) -> Move | None:
    match action.partition("#")[0].split():
        case []:
            return None
        case ["d", "db", *cards] if cards:
            return Move(line, action, "board", cards="".join(cards))
        case ["d", "dh", player, *cards] if player in seats and cards:
            return Move(line, action, "hole", seats[player], cards="".join(cards))
        case [player, "sm", *cards] if player in seats:
            return Move(line, action, "show" if cards else "muck", seats[player], cards="".join(cards))
        case [player, "f" | "cc" as verb] if player in seats:
            return Move(line, action, "fold" if verb == "f" else "call", seats[player])
        case [player, "cbr", amount] if player in seats:
            if not re.fullmatch(r"[0-9]{1,3}(,?[0-9]{3}){0,3}(\.[0-9]*)?", amount):
                raise LineError(line, f"{action[:80]!r}: {amount[:20]!r} is not an amount")
            return Move(line, action, "raise", seats[player], float(amount.replace(",", "")))
    raise LineError(line, f"{action[:80]!r} is not an action of hold'em for {len(seats)} players")

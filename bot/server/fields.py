"""The values in a request, read as people write them."""

import re
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from bot.agent.settings import MAX_TIME_MS
from bot.poker.game import MAX_CHIPS, STREET_NAMES, Rules
from bot.poker.hand import LONGEST_NAME
from bot.server.settings import MAX_HAND_ID

_SYNONYMS = {
    "button": "btn",
    "cutoff": "co",
    "hijack": "hj",
    "lojack": "lj",
    "smallblind": "sb",
    "bigblind": "bb",
    "allin": "all_in",
}
_HEADS_UP = "this form is for a heads-up game, with two players: 'sb' (the button) and 'bb'"


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


def _word(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    word = (value if value.isalpha() else re.sub(r"[\s_-]", "", value)).lower()
    return _SYNONYMS.get(word, word)


def _seat(value: Any) -> Any:
    if (word := _word(value)) not in ("sb", "btn", "bb"):
        raise ValueError(f"{str(value)[:20]!r} is not a seat: {_HEADS_UP}")
    return "bb" if word == "bb" else "sb"


def _any_seat(value: Any) -> int | str:
    """An index or a name. Which of them exist depends on the table."""
    word = _word(_label(value))
    if not isinstance(word, str) or str(value).startswith("-"):
        raise ValueError(f"{str(value)[:20]!r} is not a seat: give its name, or its index in game.stacks")
    return int(word) if re.fullmatch(r"[0-9]{1,9}", word) else word[:20]


def _street(value: Any) -> Any:
    return STREET_NAMES[value] if type(value) is int and 0 <= value < len(STREET_NAMES) else _word(value)


def by_seat(value: Any) -> Any:
    """A map with a key for `sb` and `bb`, however they are spelt."""
    if not isinstance(value, dict):
        return value
    seats = {_seat(name): amount for name, amount in value.items()}
    if len(seats) < len(value):
        raise ValueError(f"a seat is named twice: {_HEADS_UP}")
    return seats


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("write a number, not true or false")
    if isinstance(value, str) and re.fullmatch(r"\s*[1-9][0-9]{0,2}([.,][0-9]{3})+\s*", value):
        raise ValueError(f"{value[:20]!r} is ambiguous: write the number without a thousands separator")
    return value


def _chips(value: Any) -> Any:
    if type(value) is int:
        return value
    decimal = re.fullmatch(r"[0-9]*[.,]([0-9]*[1-9])0*", str(_number(value)).strip()[:40])
    if decimal:
        scale = 1000 if len(decimal[1]) == 3 else 100
        raise ValueError(f"chips are whole, not {str(value)[:20]}: scale every amount by {scale}")
    return value


def _cards(value: Any) -> Any:
    if isinstance(value, str):
        return [value]
    if not isinstance(value, list | tuple):
        raise ValueError('write cards as "AsKd" or ["As", "Kd"]')
    return value


def _label(value: Any) -> Any:
    is_whole = type(value) is int or (isinstance(value, float) and value.is_integer())
    return str(int(value)) if is_whole else value


Seat = Annotated[Literal["sb", "bb"], BeforeValidator(_seat)]
AnySeat = Annotated[int | str, BeforeValidator(_any_seat)]
_StreetName = Literal["preflop", "flop", "turn", "river"]
Street = Annotated[
    _StreetName, BeforeValidator(_street, json_schema_input_type=_StreetName | Literal[0, 1, 2, 3])
]
RuleBook = Annotated[Rules, BeforeValidator(_word)]
Verb = Annotated[Literal["fold", "check", "call", "raise", "bet", "all_in"], BeforeValidator(_word)]
Structure = Annotated[Literal["nolimit", "limit"], BeforeValidator(_word)]
Whole = Annotated[int, Field(ge=0, le=MAX_CHIPS), BeforeValidator(_number)]
Chips = Annotated[int, Field(ge=0, le=MAX_CHIPS), BeforeValidator(_chips)]
Bound = Annotated[int, Field(ge=-1, le=MAX_CHIPS), BeforeValidator(_chips)]
MillisecondsLeft = Annotated[float, Field(ge=0, allow_inf_nan=False), BeforeValidator(_number)]
Milliseconds = Annotated[float, Field(gt=0, le=MAX_TIME_MS, allow_inf_nan=False), BeforeValidator(_number)]
Cards = Annotated[list[str], BeforeValidator(_cards, json_schema_input_type=list[str] | str)]
HandId = Annotated[
    str,
    Field(min_length=1, max_length=MAX_HAND_ID),
    BeforeValidator(_label, json_schema_input_type=str | int),
]
Name = Annotated[
    str,
    Field(min_length=1, max_length=LONGEST_NAME),
    BeforeValidator(_label, json_schema_input_type=str | int),
]
NameIfAny = Annotated[Name | None, BeforeValidator(lambda value: None if value == "" else value)]

"""The keys of a spot file, and the ways in which each may be written."""

import math
import re
from decimal import Decimal
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from bot.errors import InputError
from bot.formats.ranges import parse_range
from bot.formats.sizes import read_number, read_size, require_bet_to_multiply, require_few
from bot.jit import Array
from bot.poker.cards import parse_cards
from bot.poker.game import BOARD_SIZES, MAX_CHIPS

SEATS = ("oop", "ip")

_OTHER_FORMATS = {
    "a TexasSolver command file": r"set_(?:range_(?:oop|ip)|effective_stack|bet_sizes|thread_num)\b",
    "a PioSolver script": r"(?:set_range (?:OOP|IP)|set_eff_stack|add_line|load_tree)\b",
    "a PioSolver tree configuration": r"#(?:TreeBuilding|Range[01]|Board|Pot|EffectiveStacks|Preflop\w+)#",
}


class Range(NamedTuple):
    weights: Array
    warnings: list[str]


def other_format(text: str) -> str | None:
    """The name of the format, if this is another solver's input."""
    if re.search(r"^[ \t]*{", text, re.MULTILINE):
        return None
    found = (name for name, start in _OTHER_FORMATS.items() if re.search(rf"(?m)^[ \t]*{start}", text))
    return next(found, None)


def listed_sizes(value: Any) -> Any:
    """A list of sizes, from one alone or from text such as "33%, 75%"."""
    if isinstance(value, str):
        # A comma between two digits may be a decimal one, so it is left for the size to refuse.
        parts = re.split(r";|(?<!\d),|,(?!\d)|(?<=[\d%xc]) (?=\d)", value)
        value = [part for part in parts if part.strip()]
    if isinstance(value, list):
        require_few(value)
    return [value] if isinstance(value, int | float) else value


def _is_text(value: Any) -> bool:
    return isinstance(value, str) or (isinstance(value, list) and all(isinstance(x, str) for x in value))


def _board(value: Any) -> tuple[int, ...]:
    if not _is_text(value):
        raise InputError('write the cards as text, such as "Qs7h2d"')
    cards = parse_cards(value)
    if len(cards) not in BOARD_SIZES[1:]:
        raise InputError(f"needs three to five cards, not {len(cards)}")
    return cards


def _range(value: Any) -> Range:
    warnings: list[str] = []
    if isinstance(value, dict):
        weights = parse_range(
            {hand: _weight(hand, weight) for hand, weight in value.items()}, warnings.append
        )
    elif _is_text(value):
        weights = parse_range(value if isinstance(value, str) else ", ".join(value), warnings.append)
    else:
        raise InputError('write "uniform", range text such as "QQ+,AKs", or a map such as {"AhKh": 0.5}')
    if not weights.any():
        raise InputError("; ".join(["the range is empty", *warnings]))
    return Range(weights, warnings)


def _weight(hand: str, value: Any) -> float:
    try:
        return float(_not_boolean(value))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"the weight of {hand[:40]!r} is not a number") from None


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError("needs a number, not true or false")
    return value


def _whole_chips(value: Any) -> Any:
    if number := re.fullmatch(r"\d{1,10}\.0*+[1-9]\d*+", str(value).strip()):
        scale = 100 if Decimal(number[0]) * 100 % 1 == 0 else "a power of ten"
        raise InputError(
            f"chips are whole, and {number[0][:40]} is fractional: scale the pot and the stack by {scale}"
        )
    return _not_boolean(value)


def _shorter_stack(value: Any, check: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(value, dict) and value.keys() == set(SEATS):
        value = list(value.values())
    if not isinstance(value, list | dict):
        return check(value)
    if isinstance(value, dict) or len(value) != len(SEATS):
        raise InputError('write one stack, or both as [4500, 3000] or {"oop": 4500, "ip": 3000}')
    return min(map(check, value))


def _all_in_limit(value: Any) -> float:
    word = str(value).strip().lower()
    if word in ("true", "false"):
        return math.inf if word == "true" else 0
    return read_number(value, 'true, false, or the largest all-in to add, as 1.5 or "150%" of the pot')


def _force_limit(value: Any) -> float:
    return read_number(value, 'the most that a call may leave behind, as 0.15 or "15%" of the pot')


def _line(value: Any) -> str | list[int]:
    if isinstance(value, str) and re.fullmatch(r"[\s,]*(\d{1,12}([\s,]+|$))+", value):
        return [int(total) for total in re.findall(r"\d+", value)]
    if _is_text(value):
        return value if isinstance(value, str) else ", ".join(value)
    if isinstance(value, list) and all(type(total) in (int, float) and total % 1 == 0 for total in value):
        return [int(total) for total in value]
    raise InputError('write a line as "check, bet 60, raise 180", or as whole totals such as [0, 60, 180]')


def _listed_lines(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _locks(value: Any) -> Any:
    if not isinstance(value, dict):
        raise InputError('write a map from lines to strategies, such as {"bet 50": {"QQ+": "call"}}')
    return value


# Half of the pot and a stack must fit a chip count together.
_Chips = Annotated[int, Field(ge=0, le=MAX_CHIPS // 2), BeforeValidator(_whole_chips)]
_Fraction = Annotated[float, Field(gt=0, le=MAX_CHIPS, allow_inf_nan=False), BeforeValidator(_not_boolean)]
_Size = Annotated[_Fraction, WrapValidator(read_size)]
_Raises = Annotated[list[_Size], BeforeValidator(listed_sizes)]
"""All-in is None."""
_Bets = Annotated[_Raises, AfterValidator(require_bet_to_multiply)]
_Lines = Annotated[list[Annotated[Any, PlainValidator(_line)]], BeforeValidator(_listed_lines)]


class _Strict(BaseModel):
    # The parts are built once, within the whole, and not each for itself as well.
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class _Limits(_Strict):
    """The keys that a spot, a street and a seat may each have. Only those that are written count."""

    max_raises: Annotated[int, Field(ge=0), BeforeValidator(_not_boolean)] = 0
    all_in: Annotated[float, PlainValidator(_all_in_limit)] = 0
    force_all_in: Annotated[float, PlainValidator(_force_limit)] = 0


class _SeatSizes(_Limits):
    bet: _Bets = []
    raises: Annotated[_Raises, Field(alias="raise")] = []


class _FirstSeatSizes(_SeatSizes):
    donk: _Bets = []


class _StreetSizes(_FirstSeatSizes):
    oop: _FirstSeatSizes = _FirstSeatSizes.model_construct()
    ip: _SeatSizes = _SeatSizes.model_construct()


class _Streets(_Strict):
    flop: _StreetSizes = _StreetSizes.model_construct()
    turn: _StreetSizes = _StreetSizes.model_construct()
    river: _StreetSizes = _StreetSizes.model_construct()


class _Ranges(_Strict):
    oop: Annotated[Any, PlainValidator(_range)]
    ip: Annotated[Any, PlainValidator(_range)]


class SpotFile(_Limits):
    version: Literal[1] = 1
    board: Annotated[tuple[int, ...], PlainValidator(_board)]
    pot: Annotated[_Chips, Field(gt=0)]
    stack: Annotated[_Chips, WrapValidator(_shorter_stack)]
    ranges: _Ranges
    bet_sizes: _Streets = _Streets.model_construct()
    add_lines: _Lines = []
    remove_lines: _Lines = []
    locks: Annotated[dict[str, Any], BeforeValidator(_locks)] = {}
    reference: Any = None

"""Splitting range text into terms and weights, as each of the common programs writes them."""

import math
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from bot.errors import InputError
from bot.poker.cards import HAND_COUNT, hand_text

RANK = r"(?:10|[2-9TJQKA])"
CARD = rf"{RANK}[CDHS♣♦♥♠♧♢♡♤][\ufe0e\ufe0f]?"

_DASHES = str.maketrans("\u2010\u2011\u2013\u2014\u2212", "-----")
_SPACED_COMBO = re.compile(rf"(?<!\w)({CARD})\s+({CARD})(?!\w)", re.IGNORECASE)
# PioSolver's "#Range0#", and PokerCruncher's "Hand Range #1[name]:".
_HEADING = re.compile(r"^\s*(?:#(?=\w*Range)\w*+#|Hand Range #?\d+ ?(?:\[[^\]]*\])?:)", re.IGNORECASE)
_WEIGHTS_SECTION = re.compile(r"\bWeights ?:", re.IGNORECASE)
_TAG = re.compile(r"\[(/?)([^\[\]]*)\]")
_PREFIX = re.compile(rf"(\d+(?:\.\d+)?%?):({RANK}[CDHS]?{RANK}[^:@%.]*)", re.IGNORECASE)
_HAND_IN_DIGITS = re.compile(r"(?:10|[2-9]){2}")
_COMMA_IN_WEIGHT = re.compile(r"([:@]\d+),(\d+%?)(?=[ ,;]|$)")
_ZERO_THEN_HAND = re.compile(r"(?<![^ ,;\]])([^ ,;\]]+):0,([2-9]{2})(?=[ ,;]|$)")

Warn = Callable[[str], None]


class Entry(NamedTuple):
    term: str
    weight: float
    amends: bool = False
    """Whether it is meant to change the weight of hands that were named before."""
    decimals: str = ""
    """In "QQ:0,75", the digits that may be either the weight's decimals or the next hand."""


def terms(text: str) -> list[str]:
    return re.findall(r"[^ ,;]+", _tidy(text))


def text_entries(text: str, warn: Warn) -> Iterator[Entry]:
    """
    >>> [entry[:2] for entry in text_entries("{AA, [50]KK[/50], QQ@25, JJ:0,1}", print)]
    [('AA', 1.0), ('KK', 0.5), ('QQ', 0.25), ('JJ', 0.1)]
    """
    text = _decimal_points(_tidy(_HEADING.sub("", text)))
    if len(numbers := text.split()) == HAND_COUNT and not re.search(r"[^-\d.e ]", text):
        # PioSolver's full form is a weight for each hand, in the same order as ours.
        for hand, number in enumerate(numbers):
            yield Entry(hand_text(hand), _weight(number, number, percent=False))
        return
    percentages = re.findall(r"[\[@](\d*+\.\d++|\d++)(?![\d.,]*+%|,\d++\])", text)
    if percentages and 0 < (most := max(map(float, percentages))) < 1:
        warn(f"a weight in brackets or after @ is a percentage, so {most:g} is read as {most:g}%")
    decimals = dict(_ZERO_THEN_HAND.findall(text))
    # PokerCruncher lists the hands, and then the weights of some of them.
    for index, section in enumerate(_WEIGHTS_SECTION.split(text, maxsplit=1)):
        for group, weight in _groups(section):
            for term, its_weight in _weighted(terms(group), weight):
                yield Entry(term, its_weight, index > 0, decimals.get(term, ""))


def _tidy(text: str) -> str:
    spaced = " ".join(re.sub(r"[{}]", " ", text).translate(_DASHES).split())
    spaced = re.sub(r"(?i)\bany two(?: cards)?\b", "random", spaced)
    return _SPACED_COMBO.sub(r"\1\2", re.sub(r" ?([-:@]) ?| (?=[+%])", r"\1", spaced))


def _decimal_points(text: str) -> str:
    """Turn into points the commas that cannot be separators, and then those after any weight of 0."""
    has_commas = any(not _HAND_IN_DIGITS.fullmatch(after) for _, after in _COMMA_IN_WEIGHT.findall(text))

    def read(match: re.Match[str]) -> str:
        is_decimal = not _HAND_IN_DIGITS.fullmatch(match[2]) or (has_commas and match[1] == ":0")
        return f"{match[1]}.{match[2]}" if is_decimal else match[0]

    return _COMMA_IN_WEIGHT.sub(read, text)


def _groups(text: str) -> Iterator[tuple[str, float]]:
    """Flopzilla and GTO+ put hands between tags that give their percentage: "[50]QQ,AQs[/50]"."""
    start, opened, weight = 0, "", 1.0
    for tag in _TAG.finditer(text):
        yield text[start : tag.start()], weight
        start, closes, number = tag.end(), bool(tag[1]), tag[2].replace(",", ".")
        if opened and not (closes and (not number or _weight(number, tag[0], percent=True) == weight)):
            raise InputError(f"{opened!r} must be closed by '[/{opened[1:]}' before {tag[0][:40]!r}")
        if closes and not opened:
            raise InputError(f"{tag[0][:40]!r} closes a weight that was never opened")
        opened, weight = ("", 1.0) if closes else (tag[0][:40], _weight(number, tag[0], percent=True))
    if opened:
        raise InputError(f"{opened!r} must be closed by '[/{opened[1:]}'")
    yield text[start:], weight


def _weighted(entries: list[str], weight: float) -> Iterator[tuple[str, float]]:
    # Equilab's "75:AQs,AJs" holds until the next such prefix. Alone, "88:75" is a mistyped weight instead.
    prefixes = [_PREFIX.fullmatch(entry) for entry in entries]
    has_prefixes = any(not all(map(_HAND_IN_DIGITS.fullmatch, match.groups())) for match in prefixes if match)
    for entry, prefix in zip(entries, prefixes, strict=True):
        if prefix and has_prefixes:
            weight = _weight(prefix[1], entry, percent=True)
            yield prefix[2], weight
        elif mark := re.search("[:@]", entry):
            yield entry[: mark.start()], _weight(entry[mark.end() :], entry, percent=mark[0] == "@")
        else:
            yield entry, weight


def _weight(number: str, entry: str, percent: bool) -> float:
    try:
        weight = float(number.removesuffix("%")) / (100 if percent or number.endswith("%") else 1)
    except ValueError:
        weight = math.nan
    # A bare hand has weight 1, so "KK:50" beside it could mean half or fifty times as much.
    if not 0 <= weight <= 1:
        scale = "a percentage from 0 to 100" if percent else "from 0 to 1, or from 0% to 100%"
        raise InputError(f"the weight in {entry[:40]!r} must be {scale}")
    return weight

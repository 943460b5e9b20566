"""Ranges as people write them: "QQ+,AKs,A5s-A2s:0.5", a map from hands to weights, or "uniform"."""

import math
import re
from collections.abc import Iterator, Mapping

import numpy as np

from bot.errors import InputError
from bot.jit import Array
from bot.poker.cards import HAND_CARDS, HAND_COUNT, RANKS, hand_index, parse_cards

_LOW, _HIGH = HAND_CARDS.T // 4
_SUITED = HAND_CARDS[:, 0] % 4 == HAND_CARDS[:, 1] % 4
_SUIT_MASKS = {"S": _SUITED, "O": ~_SUITED, "": np.ones(HAND_COUNT, bool)}

_RANK = r"(?:10|[2-9TJQKA])"
_CARD = rf"{_RANK}[CDHS♣♦♥♠♧♢♡♤][\ufe0e\ufe0f]?"
_CLASS = re.compile(rf"({_RANK})({_RANK})([SO]?)")
_COMBO = re.compile(_CARD * 2)
_SPACED_COMBO = re.compile(rf"(?<!\w)({_CARD})\s+({_CARD})(?!\w)", re.IGNORECASE)
_DASHES = str.maketrans("\u2010\u2011\u2013\u2014\u2212", "-----")


def parse_range(written: str | Mapping[str, float]) -> Array:
    """A weight for each of the 1,326 hands. Where two entries overlap, the later one counts.

    >>> float(parse_range("QQ+, AKs, A5s-A2s:0.5").sum())
    30.0
    """
    entries = _text_entries(written) if isinstance(written, str) else _map_entries(written)
    weights = np.zeros(HAND_COUNT)
    seen: dict[bytes, tuple[str, float]] = {}
    for term, weight in entries:
        hands = _hands(term)
        twin, its_weight = seen.setdefault(hands.tobytes(), (term, weight))
        if its_weight != weight:
            raise InputError(f"{twin!r} has weight {its_weight:g}, but {term!r} gives it {weight:g}")
        weights[hands] = weight
    return weights


def _terms(text: str) -> list[str]:
    tight = re.sub(r" ?([-:]) ?| (?=[+%])", r"\1", " ".join(text.translate(_DASHES).split()))
    return re.findall(r"[^ ,;]+", _SPACED_COMBO.sub(r"\1\2", tight))


def _text_entries(text: str) -> Iterator[tuple[str, float]]:
    for entry in _terms(text):
        term, colon, number = entry.partition(":")
        try:
            weight = float(number.removesuffix("%")) / (100 if number.endswith("%") else 1) if colon else 1.0
        except ValueError:
            weight = math.nan
        # A bare hand has weight 1, so "KK:50" beside it could mean half or fifty times as much.
        if not 0 <= weight <= 1:
            raise InputError(f"the weight in {entry[:40]!r} must be from 0 to 1, or from 0% to 100%")
        yield term, weight


def _map_entries(weights: Mapping[str, float]) -> Iterator[tuple[str, float]]:
    for key, weight in weights.items():
        if not 0 <= weight < math.inf:
            raise InputError(f"the weight of {key[:40]!r} must be finite and not negative, but is {weight}")
        for term in _terms(key) or [key]:
            yield term, weight


def _hands(term: str) -> Array:
    """The indices of the hands that one term names."""
    name = term.upper()
    if name == "UNIFORM":
        return np.arange(HAND_COUNT)
    if _COMBO.fullmatch(name):
        return np.array([hand_index(parse_cards(name))])
    first, dash, last = name.partition("-")
    high, low, suits = _hand_class(first if dash else name.removesuffix("+"), term)
    top, kicker = high, low
    if dash:
        top, kicker, last_suits = _hand_class(last, term)
        if last_suits != suits or (high == low) != (top == kicker):
            raise InputError(f"{term!r}: both ends must be of one kind, as in 99-66 or A5s-A2s")
    elif name.endswith("+"):
        if high == low + 1 and high < 12:
            # Some programs raise only the kicker here, and others both cards.
            alone = term.removesuffix("+")
            raise InputError(f"{term!r} is ambiguous: write {alone}, or AK{suits.lower()}-{alone}")
        top, kicker = (12, 12) if high == low else (high, high - 1)
    if top == high:
        along = high == _HIGH
    elif top - kicker == high - low:
        along = high - low == _HIGH - _LOW
    else:
        raise InputError(f"{term!r}: the ends must share their top card (A5s-A2s) or their gap (T9s-65s)")
    between = (min(low, kicker) <= _LOW) & (max(low, kicker) >= _LOW)
    return np.flatnonzero(along & between & _SUIT_MASKS[suits])


def _hand_class(name: str, term: str) -> tuple[int, int, str]:
    """The higher rank, the lower rank, and "S", "O" or ""."""
    match = _CLASS.fullmatch(name)
    if match is None:
        raise InputError(f"{term[:40]!r} is not a hand: write AhKh, AKs, AKo, AK, QQ+ or A5s-A2s")
    low, high = sorted(RANKS.index(rank.replace("10", "T")) for rank in match.group(1, 2))
    if low == high and match[3]:
        raise InputError(f"{term!r}: a pair takes no 's' or 'o'")
    return high, low, match[3]

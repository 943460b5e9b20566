"""Ranges as people write them: "QQ+,AKs,A5s-A2s:0.5", a map from hands to weights, or "uniform"."""

import math
import re
from collections.abc import Iterator, Mapping

import numpy as np

from bot.errors import InputError
from bot.formats.range_text import CARD, RANK, Entry, Warn, terms, text_entries
from bot.jit import Array
from bot.poker.cards import HAND_CARDS, HAND_COUNT, RANKS, SUITS, hand_index, parse_cards

_LOW, _HIGH = HAND_CARDS.T // 4
_LOW_SUIT, _HIGH_SUIT = HAND_CARDS.T % 4
_SUITED = _LOW_SUIT == _HIGH_SUIT
_SUIT_MASKS = {"S": _SUITED, "O": ~_SUITED, "": np.ones(HAND_COUNT, bool)} | {
    SUITS[high] + SUITS[low]: (high == _HIGH_SUIT) & (low == _LOW_SUIT) for high, low in np.ndindex(4, 4)
}

_CLASS = re.compile(rf"({RANK})({RANK})([SO]?)")
_COMBO = re.compile(CARD * 2)
_EVERY_HAND = {"UNIFORM", "RANDOM", "ANY", "ALL", "XX", "100%"}


def parse_range(written: str | Mapping[str, float], warn: Warn = lambda _: None) -> Array:
    """A weight for each of the 1,326 hands. Where two entries overlap, the later one counts.

    `warn` is told of what can be read, but may not be what was meant.

    >>> float(parse_range("QQ+, AKs, A5s-A2s:0.5").sum())
    30.0
    """
    entries = text_entries(written, warn) if isinstance(written, str) else _map_entries(written)
    weights = np.zeros(HAND_COUNT)
    seen: dict[tuple[bytes, bool], tuple[Entry, Array]] = {}
    for entry in entries:
        hands = _hands(entry.term)
        twin, _ = seen.setdefault((hands.tobytes(), entry.amends), (entry, hands))
        if twin.weight != entry.weight:
            raise InputError(
                f"{twin.term!r} has weight {twin.weight:g}, but {entry.term!r} gives it {entry.weight:g}"
            )
        if entry.decimals:
            # A weight of 0 has a use only in taking hands out, or in a list that has decimal points too.
            _doubt_comma(entry, warn if weights[hands].any() or "." in written else None)
        weights[hands] = entry.weight
    lost = [entry for entry, hands in seen.values() if (weights[hands] != entry.weight).all()]
    if lost and not any(amends for _, amends in seen):
        names = ", ".join(repr(entry.term) for entry in lost[:8]) + (" and more" if lost[8:] else "")
        warn(f"a term has no effect if later ones give all of its hands another weight, so put last: {names}")
    return weights


def _doubt_comma(entry: Entry, warn: Warn | None) -> None:
    """Warn of what may be a decimal comma, or without `warn`, refuse it."""
    zero, digits = f"{entry.term}:0", entry.decimals
    doubt = (
        f"'{zero},{digits}' may have a decimal comma: write '{zero}.{digits}', "
        f"or '{zero}, {digits}' for a weight of 0 and then the hand {digits}"
    )
    if warn is None:
        raise InputError(doubt)
    warn(f"{doubt}, which is how it is read")


def _map_entries(weights: Mapping[str, float]) -> Iterator[Entry]:
    for key, weight in weights.items():
        if not 0 <= weight < math.inf:
            raise InputError(f"the weight of {key[:40]!r} must be finite and not negative, but is {weight}")
        for term in terms(key) or [key]:
            yield Entry(term, weight)


def _hands(term: str) -> Array:
    """The indices of the hands that one term names."""
    name = term.upper()
    if name in _EVERY_HAND:
        return np.arange(HAND_COUNT)
    if _COMBO.fullmatch(name):
        return np.array([hand_index(parse_cards(name))])
    if re.fullmatch(r"[\d.]+%?-[\d.]+%|[\d.]+%", name):
        raise InputError(f"{term[:40]!r} depends on a program's own order of hands: list the hands instead")
    first, dash, last = name.partition("-")
    high, low, suits = _hand_class(first if dash else name.removesuffix("+"), term)
    top, kicker = high, low
    if dash:
        top, kicker, last_suits = _hand_class(last, term)
        if not suits and last_suits in ("S", "O"):
            # In "KQ-T9s", one suffix serves both ends.
            suits = last_suits
        if last_suits != suits or (high == low) != (top == kicker):
            raise InputError(f"{term!r}: both ends must be of one kind, as in 99-66 or A5s-A2s")
    elif name.endswith("+"):
        if high == low + 1 and high < 12:
            # Some programs raise only the kicker here, and others both cards.
            alone = term.removesuffix("+")
            best = f"A{suits[0]}K{suits[1]}" if len(suits) == 2 else f"AK{suits.lower()}"
            raise InputError(f"{term!r} is ambiguous: write {alone}, or {best}-{alone}")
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
    """The higher rank, the lower rank, and "S", "O", "" or the two suits."""
    if _COMBO.fullmatch(name):
        lower, higher = sorted(parse_cards(name))
        return higher // 4, lower // 4, SUITS[higher % 4] + SUITS[lower % 4]
    match = _CLASS.fullmatch(name)
    if match is None:
        raise InputError(f"{term[:40]!r} is not a hand: write AhKh, AKs, AKo, AK, QQ+ or A5s-A2s")
    low, high = sorted(RANKS.index(rank.replace("10", "T")) for rank in match.group(1, 2))
    if low == high and match[3]:
        raise InputError(f"{term!r}: a pair takes no 's' or 'o'")
    return high, low, match[3]

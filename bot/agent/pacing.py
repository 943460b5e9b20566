"""Sharing a time bank among the decisions of a match.

A request says all that is needed, so any replica can pace it. What a `Pacer` remembers only makes two
estimates better: how much a hand spends, and what the bank is charged beside that.
"""

import math
import statistics
import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from numbers import Integral, Real

from cachetools import LRUCache

from bot.errors import InputError
from bot.poker.betting import Betting
from bot.poker.hand import Hand

MOST_SHARE = 1 / 3
"""No decision gets more of the time at hand, so that some is left for any number of others."""

# What time gains on each street, for the same pot. Preflop and river solves need the least.
_STREET_WEIGHTS = (0.2, 1.0, 0.8, 0.4)
# The weight of a usual hand's decisions together, and for how many hands of evidence that guess counts.
_HAND_WEIGHT, _GUESSED_HANDS = 2.5, 5
# The evidence fades over about this many hands.
_REMEMBERED_HANDS = 100

# Each hand to come keeps enough for this many instant answers, with their round trips.
_ANSWERS_A_HAND, _INSTANT_MS, _GUESSED_OVERHEAD_MS = 4, 3, 2
# For stalls and long hands. Chance evens out, so the second amount grows with the root of the hands left.
_STALL_MS, _CHANCE_MS = 200, 50


@dataclass(frozen=True, slots=True)
class Bank:
    ms: float
    """The time left for the whole match."""
    hands_left: int
    """With this one."""

    @classmethod
    def given(cls, bank_ms: float | None, hands_left: int | None) -> "Bank | None":
        """From a caller's words."""
        if bank_ms is None and hands_left is None:
            return None
        if bank_ms is None or hands_left is None:
            missing = "bank_ms" if bank_ms is None else "hands_left"
            raise InputError(f"{missing} is missing: a time bank needs both bank_ms and hands_left")
        if isinstance(bank_ms, bool) or not isinstance(bank_ms, Real) or not 0 <= bank_ms < math.inf:
            raise InputError(f"bank_ms must be a finite number of at least 0, not {bank_ms!r}")
        if isinstance(hands_left, bool) or not isinstance(hands_left, Integral) or hands_left < 1:
            raise InputError(f"hands_left counts this hand: give a whole number from 1, not {hands_left!r}")
        return cls(float(bank_ms), int(hands_left))


def weight(betting: Betting) -> float:
    """A decision's claim on time. Loss falls about inversely with time, so the best split goes by roots."""
    game, stake = betting.game, betting.call_total
    # Chips that the actor cannot match are not at stake.
    pot = stake + sum(min(chips, stake) for seat, chips in enumerate(betting.spent) if seat != betting.actor)
    return _STREET_WEIGHTS[betting.street] * math.sqrt(pot / (game.big_blind or game.ante))


def share(betting: Betting, hands_left: float, hand_weight: float = _HAND_WEIGHT) -> float:
    """The decision's part of the time that this hand and the later ones may spend."""
    claim = weight(betting)
    return claim / (claim / MOST_SHARE + hands_left * hand_weight)


@dataclass(slots=True)
class _Record:
    """Of recent hands against one opponent."""

    hands: float = 0
    weight_spent: float = 0
    """A solve that ends early, or is not begun, counts for the part of its time that it took."""
    overheads_ms: deque[float] = field(default_factory=lambda: deque(maxlen=64))
    """What decisions cost the bank beyond their planned time: round trips, overruns and instant answers."""

    def allowance_ms(self, betting: Betting, bank: Bank) -> float:
        kept_ms = _ANSWERS_A_HAND * (_INSTANT_MS + self._overhead_ms()) * bank.hands_left
        spare_ms = bank.ms - kept_ms - _STALL_MS - _CHANCE_MS * math.sqrt(bank.hands_left)
        if spare_ms <= 0:
            return 0
        hand_weight = (self.weight_spent + _GUESSED_HANDS * _HAND_WEIGHT) / (self.hands + _GUESSED_HANDS)
        return _INSTANT_MS + spare_ms * share(betting, bank.hands_left, hand_weight)

    def count_hand(self) -> None:
        kept = 1 - 1 / _REMEMBERED_HANDS
        self.hands, self.weight_spent = kept * self.hands + 1, kept * self.weight_spent

    def _overhead_ms(self) -> float:
        """Without the worst few, since one stall says little about the next decision."""
        usual = sorted(self.overheads_ms)[: len(self.overheads_ms) - len(self.overheads_ms) // 16]
        return statistics.fmean([_GUESSED_OVERHEAD_MS, *usual])


class Pacer:
    """Any number of threads and matches may share one."""

    def __init__(self) -> None:
        self._records: LRUCache[Hashable, _Record] = LRUCache(256)
        # For each recent hand: the bank at its last decision, and the planned time that this took.
        self._last: LRUCache[Hashable, tuple[float, float]] = LRUCache(1024)
        self._lock = threading.Lock()

    @contextmanager
    def spending(
        self, hand: Hand, bank: Bank | None, start: float, now: Callable[[], float]
    ) -> Iterator[float]:
        """Gives the milliseconds that the decision may take from `start`. It is made inside."""
        if bank is None:
            yield math.inf
            return
        key = hand.hand_id, hand.opponent, hand.seat, hand.hole, bank.hands_left
        with self._lock:
            record = self._records.setdefault(hand.opponent, _Record())
            if (last := self._last.get(key)) is None:
                record.count_hand()
            elif bank.ms < last[0]:
                record.overheads_ms.append(max(0, last[0] - last[1] - bank.ms))
            allowed_ms = record.allowance_ms(hand.betting, bank)
        yield allowed_ms
        planned_ms = min(1000 * (now() - start), allowed_ms)
        with self._lock:
            self._last[key] = bank.ms, planned_ms
            record.weight_spent += weight(hand.betting) * (planned_ms / allowed_ms if allowed_ms else 1)

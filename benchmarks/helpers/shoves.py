"""A best response that only goes all-in or folds, against copies of one player, at a table of equal stacks.

Every seat is dealt real cards, so folded hands remove theirs, and showdowns are of real boards. The
responder's own hand changes nobody's action, so each deal is scored for all the hands that it could hold.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from bot.jit import Array, kernel
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.cards import CLASSES, HAND_CARDS, HAND_COUNT, HAND_INDEX, PREFLOP_CLASS
from bot.poker.evaluator import CARD_BIT, CARD_KEY, key_and_bits, rank_of
from bot.poker.game import Game

Ask = Callable[[Betting], tuple[tuple[Action, ...], Array]]
"""The player's actions, and each hand's chance of each."""

# The deals are scored in this many groups, whose spread gives the interval, by Student's t.
_GROUPS, _T_95 = 16, 2.13
# In a line that is rarer than this the responder folds. Or if its all-in has been called, the others do.
_RARE = 3e-4


class Response(NamedTuple):
    mbb: float
    """A hand, over all seats. It chooses on the deals that it is scored on, so this errs in its favour."""
    ci95: float
    unsearched: float
    """The share of its decisions that were in rare lines."""


class Shover:
    def __init__(self, game: Game, ask: Ask, deals: int, seed: int = 0) -> None:
        self._game, self._ask, self._rng = game, cache(ask), np.random.default_rng(seed)
        decks = self._rng.permuted(np.tile(np.arange(52, dtype=np.uint8), (deals, 1)), axis=1)
        self._boards, holes = decks[:, :5].copy(), decks[:, 5 : 5 + 2 * game.seats]
        self._hands = HAND_INDEX[holes[:, ::2], holes[:, 1::2]]
        self._fewest = _RARE * deals

    def respond(self) -> Response:
        game, deals = self._game, np.arange(len(self._hands))
        won, unsearched, waiting = np.zeros(_GROUPS), 0, [(Betting.start(game), deals)]
        while waiting:
            betting, here = waiting.pop()
            counts = np.bincount(here % _GROUPS, minlength=_GROUPS)
            # The seats that have yet to act. The big blind is the last.
            later = [(2 + turn) % game.seats for turn in range(len(betting.streets[0]), game.seats)]
            if betting.is_over or len(here) < self._fewest:
                won += counts * sum(betting.is_over * betting.pot - betting.spent[seat] for seat in later)
                unsearched += len(here) * len(later) * (not betting.is_over)
            else:
                won += self._best(betting, here, counts)
                waiting += self._split(betting, here) if len(later) > 1 else []
        mbb = 1000 * won / np.bincount(deals % _GROUPS) / game.seats / game.big_blind
        interval = _T_95 * mbb.std(ddof=1) / _GROUPS**0.5
        return Response(float(mbb.mean()), float(interval), unsearched / len(deals) / game.seats)

    def _best(self, betting: Betting, deals: Array, counts: Array) -> Array:
        """By group: what the actor wins. A flop would be lost, so a check is as a fold."""
        seat, bounds = betting.actor, betting.raise_range
        gains, held = np.zeros((2, _GROUPS, CLASSES))
        for end, there in self._ends(betting.after(raise_to(bounds[1]) if bounds else CALL), deals):
            rivals = np.array([other for other in end.in_hand if other != seat], np.int64)
            risked = end.spent[seat] - betting.spent[seat]
            _score(self._boards, self._hands, there, seat, rivals, end.pot, risked, gains, held)
        # The responder's hand is one of those that the other cards leave.
        gain = gains[:, gains.sum(axis=0) > 0].sum(axis=1) / np.maximum(held.sum(axis=1), 1)
        return np.asarray(counts * (gain - betting.spent[seat]))

    def _ends(self, betting: Betting, deals: Array) -> Iterator[tuple[Betting, Array]]:
        if betting.is_over:
            yield betting, deals
        elif len(deals) < self._fewest and betting.spent.count(betting.highest) > 1:
            yield from self._ends(betting.after(FOLD), deals)
        else:
            for after in self._split(betting, deals):
                yield from self._ends(*after)

    def _split(self, betting: Betting, deals: Array) -> list[tuple[Betting, Array]]:
        actions, policy = self._ask(betting)
        bounds = policy.cumsum(axis=1)[self._hands[deals, betting.actor], :-1]
        taken = (self._rng.random((len(deals), 1)) >= bounds).sum(axis=1)
        return [(betting.after(actions[index]), deals[taken == index]) for index in np.unique(taken)]


@kernel
def _score(
    boards: Array,
    hands: Array,
    deals: Array,
    seat: int,
    rivals: Array,
    pot: int,
    risked: int,
    gains: Array,
    held: Array,
) -> None:
    """Add up, by group and class, what each hand that the seat could hold gains over a fold."""
    keys, bits = np.empty(HAND_COUNT, np.int64), np.empty(HAND_COUNT, np.int64)
    for hand in range(HAND_COUNT):
        low, high = HAND_CARDS[hand]
        keys[hand], bits[hand] = CARD_KEY[low] + CARD_KEY[high], CARD_BIT[low] | CARD_BIT[high]
    for deal in deals:
        key, board = key_and_bits(boards[deal])
        seen, best, sharing = board, -1, 0
        for other in range(hands.shape[1]):
            seen |= 0 if other == seat else bits[hands[deal, other]]
        for other in rivals:
            rank = rank_of(key + keys[hands[deal, other]], board | bits[hands[deal, other]])
            best, sharing = max(best, rank), 1 if rank > best else sharing + (rank == best)
        for hand in range(HAND_COUNT):
            if not seen & bits[hand]:
                rank = rank_of(key + keys[hand], board | bits[hand]) if len(rivals) else 0
                share = 1.0 if rank > best else (rank == best) / (1 + sharing)
                gains[deal % _GROUPS, PREFLOP_CLASS[hand]] += share * pot - risked
                held[deal % _GROUPS, PREFLOP_CLASS[hand]] += 1

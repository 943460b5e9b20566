"""A match of range against range, in which only the boards are dealt.

Chips are counted from checking down: a card then adds nothing, and each fold and call is taken in
expectation. The preflop is enumerated, and each board draws one line from the flop on for each seating.
"""

import itertools
import random
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from bot.blueprint.library import load_library
from bot.jit import Array
from bot.poker.betting import Action
from bot.poker.cards import unblocked_weight
from bot.poker.equity import equity, sweep
from bot.poker.evaluator import rank_hands
from bot.poker.game import BOARD_SIZES, RIVER, Game
from bot.poker.winrate import WinRate, mean_rate
from offline.evaluation.streets.ranges import Table, deals, draw, flop_starts
from offline.evaluation.streets.subjects import Subject

# Of a flop's 1,176, drawn without bias.
_RUN_OUTS = 200


def range_match(
    subjects: Sequence[Subject],
    game: Game,
    boards: int,
    seed: int,
    on_board: Callable[[], None] = lambda: None,
) -> WinRate:
    """What the first of two wins. Each board counts as two hands."""
    seatings = [_Seating(Table.start(order, game), seed) for order in (subjects, subjects[::-1])]
    rng, rates = random.Random(seed), []
    for number in range(boards):
        on_board()
        cards = tuple(rng.sample(range(52), BOARD_SIZES[RIVER]))
        # Both seatings share their draws, so that like players take like lines.
        stratum, draws = (number + rng.random()) / boards, rng.random()
        first, second = (each.chips(cards, stratum, random.Random(draws)) for each in seatings)
        rates.append(500 * (first - second) / game.big_blind)
    return mean_rate(rates, 2)


class _Seating:
    """Chips are those of seat 0."""

    def __init__(self, start: Table, seed: int) -> None:
        self._seed, self._matchups = seed, load_library(None).blueprints[0].preflop_equity
        self._preflop_chips = 0.0

        def counting(table: Table) -> dict[Action, Table]:
            moves = table.moves()
            self._preflop_chips += self._gain(table, moves)
            return moves

        self._starts = flop_starts(start, counting)

    def chips(self, cards: tuple[int, ...], stratum: float, rng: random.Random) -> float:
        chips, drawn, step = self._preflop_chips, 1.0, draw(self._starts, stratum)
        while step:
            table, drawn = step[0].dealt(cards), drawn * step[1]
            moves = table.moves()
            chips += self._gain(table, moves) / drawn
            step = draw([each for each in moves.values() if not each.betting.is_over], rng.random())
        return chips

    def _gain(self, table: Table, moves: dict[Action, Table]) -> float:
        """What this decision adds to checking down, times its chance."""
        actor, stake, board = table.betting.actor, min(table.betting.spent), table.first.board
        waiting, gain = table[1 - actor].reach, 0.0
        met, edges = unblocked_weight(waiting) / deals(len(board)), self._edges(board, waiting)
        for action, moved in moves.items():
            taking = sum(course.reach for course in moved[actor].courses)
            if action.kind == "fold":
                gain -= stake * float(taking @ (met + edges))
            else:
                gain += (min(moved.betting.spent) - stake) * float(taking @ edges)
        return -gain if actor else gain

    def _edges(self, board: tuple[int, ...], opponent: Array) -> Array:
        """Each hand's chance of being dealt and winning a showdown against these weights, less of losing."""
        if not board:
            return np.asarray(
                (2 * equity((), opponent, self._matchups) - 1) * unblocked_weight(opponent) / deals(0)
            )
        ranks, orders = _showdowns(board, self._seed)
        won, met = sweep(ranks, orders, opponent.astype(np.float64))
        return np.asarray((2 * won - met) / len(ranks) / deals(BOARD_SIZES[RIVER]))


@lru_cache(maxsize=3)
def _showdowns(board: tuple[int, ...], seed: int) -> tuple[Array, Array]:
    deck = [card for card in range(52) if card not in board]
    rests = list(itertools.combinations(deck, BOARD_SIZES[RIVER] - len(board)))
    drawn = random.Random(f"{seed}:{board}").sample(rests, min(len(rests), _RUN_OUTS))
    ranks, orders = zip(*(rank_hands(np.array(board + rest)) for rest in drawn), strict=True)
    return np.array(ranks, np.int16), np.array(orders, np.int16)

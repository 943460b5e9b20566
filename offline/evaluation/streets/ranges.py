"""Playing a hand for all hole cards at once, so that only the board is dealt."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from bot.jit import Array
from bot.poker.betting import CALL, Action, Betting
from bot.poker.cards import HAND_COUNT, live_hands, unblocked_weight
from bot.poker.game import BOARD_SIZES, PREFLOP, Game
from bot.poker.hand import Hand
from bot.poker.tree import effective
from offline.evaluation.streets.subjects import Subject

# Preflop lines that come less often than this are not followed.
_RARE = 1e-4


class Course(NamedTuple):
    """One way that a player's hidden draws may have gone."""

    memory: Any
    reach: Array
    """The chance that each hand comes this way."""


@dataclass(frozen=True, slots=True)
class Seat:
    """One player at a public state."""

    subject: Subject
    number: int
    betting: Betting
    cards: tuple[int, ...]
    """The board, with the cards that are still to fall."""
    courses: tuple[Course, ...]

    @property
    def board(self) -> tuple[int, ...]:
        return self.cards[: BOARD_SIZES[self.betting.street]]

    @property
    def reach(self) -> Array:
        return np.asarray(sum(course.reach for course in self.courses) * live_hands(self.board))

    def after(self, action: Action) -> "Seat":
        """The opponent's action."""
        return replace(self, betting=self.betting.after(action))

    def moves(self) -> dict[Action, "Seat"]:
        """Where each action leads that some hand of its range takes, from a fold to the largest raise."""
        hand, live = self._hand(self.betting), live_hands(self.board)
        courses: dict[Action, list[Course]] = defaultdict(list)
        for memory, reach in self.courses:
            for answer in self.subject.answers(hand, memory):
                for action, shares in answer.policy.items():
                    if (taking := answer.chance * reach * shares * live).any():
                        courses[effective(self.betting, action)].append(Course(answer.memory, taking))
        return {
            action: replace(self.after(action), courses=tuple(courses[action]))
            for action in sorted(courses, key=lambda action: (action.kind != "fold", action.total))
        }

    def reading(self) -> Array:
        """At a street's start: the opponent's range as this player reads it."""
        hand = self._hand(self.betting if self.betting.actor == self.number else self.betting.after(CALL))
        mixed = sum(reach.sum() * self.subject.reading(hand, memory) for memory, reach in self.courses)
        return np.asarray(mixed / np.sum(mixed))

    def _hand(self, betting: Betting) -> Hand:
        first, second, *_ = (card for card in range(52) if card not in self.board)
        return Hand(betting, self.number, (first, second), self.board)


class Table(NamedTuple):
    """Both players at one public state."""

    first: Seat
    second: Seat

    @classmethod
    def start(cls, subjects: Sequence[Subject], game: Game) -> "Table":
        courses = (Course(None, np.ones(HAND_COUNT)),)
        return cls(
            *(Seat(each, seat, Betting.start(game), (), courses) for seat, each in enumerate(subjects))
        )

    @property
    def betting(self) -> Betting:
        return self.first.betting

    @property
    def chance(self) -> float:
        """That a hand with this board is played so."""
        pairs = float(self.first.reach @ unblocked_weight(self.second.reach))
        return max(pairs, 0) / deals(len(self.first.board))

    def dealt(self, cards: tuple[int, ...]) -> "Table":
        return Table(*(replace(seat, cards=cards) for seat in self))

    def moves(self) -> dict[Action, "Table"]:
        actor = self.betting.actor
        waiting = self[1 - actor]
        return {
            action: Table(waiting.after(action), moved) if actor else Table(moved, waiting.after(action))
            for action, moved in self[actor].moves().items()
        }


def deals(board_size: int) -> int:
    """The ways to give both seats their hole cards."""
    return math.comb(52 - board_size, 2) * math.comb(50 - board_size, 2)


def flop_starts(table: Table, moves: Callable[[Table], dict[Action, Table]] = Table.moves) -> list[Table]:
    """Every line that leads from here to betting on a flop, from the smallest pot to the largest."""
    if table.betting.is_over or table.chance < _RARE:
        return []
    if table.betting.street > PREFLOP:
        return [table]
    found = [start for each in moves(table).values() for start in flop_starts(each, moves)]
    return sorted(found, key=lambda start: start.betting.pot)


def draw(tables: Sequence[Table], uniform: float) -> tuple[Table, float] | None:
    """One of them, and the chance of drawing it. Large pots matter more, so they are drawn more often."""
    weights = np.array([table.chance * max(table.betting.spent) for table in tables])
    if not weights.sum() > 0:
        return None
    bounds = np.cumsum(weights)
    index = int(np.searchsorted(bounds, uniform * bounds[-1], side="right"))
    return tables[index], float(weights[index] / bounds[-1])

"""The bot, open to the question of how it would answer a bet."""

import copy
from dataclasses import dataclass, replace

import numpy as np

from bot.agent import menus
from bot.agent.bot import Bot
from bot.agent.choice import Choice
from bot.agent.draws import Draws
from bot.agent.hand_cache import HandCache
from bot.agent.live_solver import LiveSolver, Result, covers
from bot.agent.position import Position, Solved
from bot.agent.settings import BotSettings
from bot.jit import Array
from bot.poker.acpc import betting_text
from bot.poker.betting import FOLD, Action, Betting
from bot.poker.cards import HAND_COUNT
from bot.poker.hand import Hand
from bot.poker.tree import Tree

# An answer that no longer fits is worked out again when its bet is made.
_ROOM_FOR_ANSWERS = 500 * 10**6


class _SharingSolver(LiveSolver):
    """All the actions on the bot's own menu pose one problem, so one solve answers them all."""

    _shared: tuple[object, Result] | None = None

    def solve(self, root: Position, seat: int, line: tuple[Action, ...], seconds: float) -> Result | None:
        if len(line) != 1 or covers(root, line):
            return super().solve(root, seat, line, seconds)
        problem = root.betting, root.board, root.course.node, seat, np.array(root.ranges).tobytes()
        if self._shared and self._shared[0] == problem and self._shared[1].root.after(root.betting, line[0]):
            return self._shared[1]._replace(root=_copied(self._shared[1].root))
        result = super().solve(root, seat, line, seconds)
        if result and _is_plain(root.betting, result.root.solver.endgame.tree):
            self._shared = problem, result._replace(root=_copied(result.root))
        return result


@dataclass(frozen=True, slots=True)
class _Supposing(Draws):
    """The hand's draws, but for the one that translates its latest bet."""

    draw: float

    def uniform(self, purpose: str, betting: Betting, board: tuple[int, ...]) -> float:
        *earlier, latest = self.hand.betting.streets
        is_latest = betting.streets == (*earlier, latest[:-1])
        return self.draw if is_latest else Draws.uniform(self, purpose, betting, board)


class OpenBot(Bot):
    """It plays one hand at a time, and never ponders: the exploiter's time to think is not the bot's."""

    _solver_class = _SharingSolver
    played: Choice
    """The choice behind the latest action."""

    def __init__(self, settings: BotSettings) -> None:
        super().__init__(settings.model_copy(update={"ponder": False}))
        self._answers = HandCache(_ROOM_FOR_ANSWERS)

    def folds(self, hand: Hand) -> Array:
        """How often each hand would fold here, on average over the ways that the bet may be translated.

        If the bet is then made, the bot plays the answer that it has worked out, with its real draw.
        """
        draws = Draws(self._key, hand)
        if known := self._cache.take(draws.identity):
            self._cache.put(draws.identity, known, keep_solver=True)
        choice, choices = self._think_on(_detached(known, hand), draws, None, reuse=False)
        self._answers.put(betting_text(hand.betting), choices, keep_solver=True)
        if choice.source == "endgame" or choice.position.course.chance == 1:
            return _folds(choice)
        lower, upper = (
            self._think_on(known, _Supposing(self._key, hand, draw), 0, reuse=False)[0] for draw in (0, 1)
        )
        chance = lower.position.course.chance
        return np.asarray(chance * _folds(lower) + (1 - chance) * _folds(upper))

    def _think(self, draws: Draws, time_ms: float | None, reuse: bool) -> tuple[Choice, list[Choice]]:
        known = self._cache.take(draws.identity)
        known = self._answers.take(betting_text(draws.hand.betting)) or known
        self._answers.clear()
        self.played, choices = self._think_on(known, draws, time_ms, reuse)
        return self.played, choices

    def forget(self) -> None:
        super().forget()
        self._answers.clear()


def _folds(choice: Choice) -> Array:
    folding = choice.likelihood(FOLD)
    return np.zeros(HAND_COUNT) if folding is None else folding / choice.policy.sum(axis=1, dtype=float)


def _detached(known: list[Choice], hand: Hand) -> list[Choice]:
    """With a copy of this street's solution, since the bot improves it and fixes its answer in it."""
    if not known or (solved := known[-1].position.solved) is None or solved.dealt(hand.board):
        return known
    return [*known[:-1], replace(known[-1], position=replace(known[-1].position, solved=_copied(solved)))]


def _copied(solved: Solved) -> Solved:
    endgame = solved.solver.endgame
    return copy.deepcopy(solved, {id(endgame): endgame})


def _is_plain(root: Betting, tree: Tree) -> bool:
    """Whether the tree is one of the bot's menus, with no real bet added."""
    plain = (menus.live_tree(root, (), level) for level in menus.levels(root))
    likest = next((each for each in plain if each.size >= tree.size), None)
    return likest is not None and np.array_equal(likest.move, tree.move)

"""Working through a hand, decision by decision, to the policy for the present one.

Each decision is made alike. The opponent's last action is posed with the rest of the street and solved. With
no time for that, it is translated and the blueprint is read. Where that has no node, a quick solve answers.
"""

import logging
from dataclasses import replace
from functools import partial, reduce

from bot.agent.question import Question
from bot.agent.search.live_solver import LiveSolver
from bot.agent.search.preflop_solver import PreflopSolver
from bot.agent.search.quick_solver import solve_quickly
from bot.agent.settings import MAX_TIME_MS, BotSettings
from bot.agent.tracking.belief import Position
from bot.agent.tracking.blueprint_place import Course
from bot.agent.tracking.range_policy import (
    Choice,
    blueprint_choice,
    coarse_choice,
    quick_choice,
    solved_choice,
)
from bot.agent.tracking.solutions import Coarse
from bot.blueprint.library import Library
from bot.poker.betting import Action, Betting
from bot.poker.game import PREFLOP

logger = logging.getLogger("bot.agent")

# Of the time left, what a street gets whose solution this replica lacks.
_CATCH_UP_SHARE = 0.45
# Working out each past policy of a street with more raises would take longer than the clock allows.
_LONG_WAR = 6
# In a rush, the blueprint's sizes serve for bets up to this many times smaller or larger.
_RUSHED_REACH = 4


class Reasoner:
    def __init__(self, library: Library, settings: BotSettings, live: LiveSolver | None = None) -> None:
        self._library, self._settings = library, settings
        self._live, self._preflop = live or LiveSolver(settings), PreflopSolver()

    def needs_time(self, question: Question) -> bool:
        betting = question.hand.betting
        return self._live.takes(betting) and not self._preflop.knows(betting, question.leaks)

    def choices(self, question: Question, known: Choice | None) -> list[Choice]:
        """The bot's choices after the `known` one, up to now."""
        if known:
            return self.choices_from(self._after_own(known, question), question)
        game = question.hand.betting.game
        blueprint = self._library.pick(game) or self._library.blueprints[0]
        return self.choices_from(Position.start(game, blueprint, question.leaks), question)

    def choices_from(self, position: Position, question: Question) -> list[Choice]:
        choices = [self._next_choice(position, question)]
        while question.is_past(choices[-1].position.betting):
            choices.append(self._next_choice(self._after_own(choices[-1], question), question))
        return choices

    def _next_choice(self, root: Position, question: Question) -> Choice:
        root = self._last_root(root, question)
        if not self._live.takes(root.betting):
            return self._look_up(root, question)
        try:
            choice = self._solve(root, question)
        except Exception:
            logger.exception("The solve failed, so the blueprint decides")
            return replace(self._look_up(root, question), source="fallback")
        return choice or replace(self._look_up(root, question), degraded=True)

    def _last_root(self, root: Position, question: Question) -> Position:
        """Go on to the bot's turn, or to the opponent's action that the bot must answer."""
        betting = root.betting
        if betting.raises > _LONG_WAR and not self._settings.iterations:
            betting = reduce(Betting.after, question.actions_from(betting)[:-1], betting)
            root = root.unread(betting) if betting != root.betting else root
        action = question.action_to_answer(betting)
        ends_street = action and betting.after(action).street > betting.street
        return self._after_opponent(root, question) if ends_street else root

    def _solve(self, root: Position, question: Question) -> Choice | None:
        if question.deadline is None:
            return None
        seconds, is_past = question.deadline.seconds_left, question.is_past(root.betting)
        action = question.action_to_answer(root.betting)
        if self._settings.iterations:
            seconds, is_past = MAX_TIME_MS / 1000, False
        seconds *= _CATCH_UP_SHARE if is_past else 1

        if root.betting.street == PREFLOP:
            coarse = self._preflop.solve(
                root, question.hand.seat, action, self._live.flop_values(root.betting.game), seconds
            )
            if coarse is None:
                return None
            return coarse_choice(self._after_opponent(replace(root, coarse=coarse), question), self._settings)

        # One solve of a past street, with all of its real actions, serves each decision there.
        line = question.actions_from(root.betting) if is_past else (action,) if action else ()
        is_solved = root.solved is not None and not root.solved.dealt(root.board)
        has_no_time = is_past and (is_solved or len(line) > _LONG_WAR)
        result = self._live.solve(root, question.hand.seat, line, 0 if has_no_time else seconds)
        if result is None:
            return None
        position = self._after_opponent(replace(root, solved=result.root), question)
        return solved_choice(position, result.method, result.exploitability_pct, self._settings)

    def _look_up(self, root: Position, question: Question) -> Choice:
        action = question.action_to_answer(root.betting)
        betting, course = root.betting.after(action) if action else root.betting, self._course(root, question)
        if course.node_at(betting) is not None:
            position = self._after_opponent(replace(root, solved=None, coarse=None), question)
            return blueprint_choice(position, self._settings)
        root = replace(root, solved=None, coarse=self._solve_quickly(root, action, question))
        return quick_choice(self._after_opponent(root, question), self._settings)

    def _solve_quickly(self, root: Position, action: Action | None, question: Question) -> Coarse:
        values = self._live.flop_values(root.betting.game)
        return solve_quickly(root, question.hand.seat, action, values, question.is_rushed)

    def _after_own(self, choice: Choice, question: Question) -> Position:
        position, board = choice.position, question.hand.board
        action = question.actions_from(position.betting)[0]
        if action in choice.actions or position.course.after_own(position.betting, action).node is not None:
            return choice.after(action, board)
        # The bot would not have made this bet, so it is read as an opponent's would be.
        coarse = self._solve_quickly(position, action, question)
        return replace(position, coarse=coarse).after_own(action, coarse.policy(board)[:, 0], board)

    def _after_opponent(self, root: Position, question: Question) -> Position:
        """The position after the opponent's action, if it is the opponent's turn."""
        action, board = question.action_to_answer(root.betting), question.hand.board
        if action is None:
            return root
        course = self._course(root, question)
        position = root.after_opponent(action, course, board)
        position = position or replace(root, coarse=self._solve_quickly(root, None, question)).after_opponent(
            action, course, board
        )
        assert position is not None, "only a call is left unsolved, and every solution has that"
        return position

    def _course(self, root: Position, question: Question) -> Course:
        """Where the blueprint stands after the opponent's action, if it is the opponent's turn."""
        action, mapping = question.action_to_answer(root.betting), self._settings.translation
        if action is None:
            return root.course
        draw = partial(question.translation_draw, root.betting, root.board)
        return root.course.after(
            root.betting, action, mapping, draw, _RUSHED_REACH if question.is_rushed else 1
        )

"""Without a live solve: the blueprint where it has a node, and a quick solve where it has none."""

from dataclasses import replace
from functools import partial

from bot.agent.budget import Budget
from bot.agent.request import Request
from bot.agent.search.quick_solver import solve_quickly
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.blueprint_place import BlueprintPlace
from bot.agent.tracking.range_policy import RangePolicy, blueprint_policy, class_policy
from bot.endgame.values.model import Models
from bot.poker.betting import Action

# In a rush, the blueprint's sizes serve for bets up to this many times smaller or larger.
_RUSHED_REACH = 4


class LookUp:
    """Heads-up, it always answers. It also reads the actions that no solution has."""

    def __init__(self, settings: BotSettings, models: Models) -> None:
        self._settings, self._models = settings, models

    def policy(self, root: PublicBelief, request: Request, budget: Budget) -> RangePolicy:
        action = request.action_to_answer(root.betting)
        betting = root.betting.after(action) if action else root.betting
        place, belief = self._place(root, request, budget), replace(root, solution=None)
        if place.node_at(betting) is not None:
            read = belief.after_opponent(action, place, request.hand.board) if action else belief
            assert read is not None, "the blueprint has the action, since it has the node after it"
            return blueprint_policy(read, self._settings)
        belief = self.after_opponent(self._solved_quickly(root, action, request, budget), request, budget)
        return class_policy(belief, self._settings, is_quick=True)

    def after_own(self, played: RangePolicy, request: Request, budget: Budget) -> PublicBelief:
        belief, board = played.belief, request.hand.board
        action = request.actions_from(belief.betting)[0]
        is_known = action in played.actions or len(belief.ranges) > 2
        if is_known or belief.place.after_own(belief.betting, action).node is not None:
            return played.after(action, board)
        # The bot would not have made this bet, so it is read as an opponent's would be.
        belief = self._solved_quickly(belief, action, request, budget)
        assert belief.solution is not None
        return belief.after_own(action, belief.solution.policy(board)[:, 0], board)

    def after_opponent(self, root: PublicBelief, request: Request, budget: Budget) -> PublicBelief:
        """The belief after the opponent's action, if it is the opponent's turn."""
        action, board = request.action_to_answer(root.betting), request.hand.board
        if action is None:
            return root
        place = self._place(root, request, budget)
        belief = root.after_opponent(action, place, board)
        belief = belief or self._solved_quickly(root, None, request, budget).after_opponent(
            action, place, board
        )
        assert belief is not None, "only a call is left unsolved, and every solution has that"
        return belief

    def _solved_quickly(
        self, root: PublicBelief, action: Action | None, request: Request, budget: Budget
    ) -> PublicBelief:
        values = self._models.flop_values(root.betting.game)
        return replace(
            root, solution=solve_quickly(root, request.hand.seat, action, values, budget.is_rushed)
        )

    def _place(self, root: PublicBelief, request: Request, budget: Budget) -> BlueprintPlace:
        """Where the blueprint stands after the opponent's action, if it is the opponent's turn."""
        action, reach = request.action_to_answer(root.betting), _RUSHED_REACH if budget.is_rushed else 1
        if action is None:
            return root.place
        draw = partial(request.translation_draw, root.betting, root.board)
        return root.place.after(root.betting, action, self._settings.translation, draw, reach)

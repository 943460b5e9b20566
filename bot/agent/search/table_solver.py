"""Tables of three or more seats, until two are left after the flop."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from bot.agent.budget import Budget, Effort
from bot.agent.request import Request
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.range_policy import RangePolicy, table_policy
from bot.agent.tracking.solutions import likelihood_in
from bot.jit import Array
from bot.multiway.node import Node
from bot.multiway.postflop import solve_postflop
from bot.multiway.preflop import Preflop
from bot.poker.betting import Action, Betting
from bot.poker.game import PREFLOP

_LEAST_SECONDS = 0.015
# Of the time left, what may go to reading actions for which no policy of the bot's is solved.
_READING_SHARE = 0.2
# Without time, a solve from the flop on has this many iterations, and is small to match.
_QUICK_ITERATIONS = 20
# Its count also sets its size, so this many take about as long as one heads-up iteration of a short solve.
_ITERATIONS_FOR_ONE = 3
# A larger table seldom raises more often, and a bias that is only inferred there would risk whole stacks.
_MOST_RAISES_LEARNED = 2


class TableSolver:
    """With a budget that allows no solve, it still answers: from the blueprint, or by the smallest one."""

    def __init__(self, settings: BotSettings, preflop: Preflop) -> None:
        self._settings, self._preflop = settings, preflop

    def takes(self, betting: Betting) -> bool:
        return betting.game.seats > 2

    def policy(self, root: PublicBelief, request: Request, budget: Budget) -> RangePolicy | None:
        return self._policy(root, request, budget) if budget.seconds_left > _LEAST_SECONDS else None

    def quick_policy(self, root: PublicBelief, request: Request, budget: Budget) -> RangePolicy:
        return self._policy(root, request, budget.only(Effort.BLUEPRINT))

    def read(
        self, root: PublicBelief, line: Sequence[Action], request: Request, budget: Budget
    ) -> PublicBelief:
        """The belief after these actions of opponents', all on one street."""
        budget = budget.share(_READING_SHARE)
        if root.betting.street > PREFLOP and line:
            return self._follow(root, line, request, budget)[0]
        for action in line:
            deadline, forced = budget.deadline(), _forced(root, request)
            likelihood = self._preflop.read(root.betting, root.ranges, action, deadline, forced)
            root = root.after_read(action, likelihood, request.hand.board)
        return root

    def _policy(self, root: PublicBelief, request: Request, budget: Budget) -> RangePolicy:
        line, is_quick = request.actions_to_answer(root.betting), budget.effort is not Effort.SOLVE
        if root.betting.street > PREFLOP:
            belief, node = self._follow(root, line, request, budget)
        else:
            belief = self.read(root, line, request, budget)
            if is_quick:
                return table_policy(
                    belief, *self._preflop.look_up(belief.betting, belief.ranges), self._settings
                )
            deadline, forced = budget.deadline(), _forced(belief, request)
            node = self._preflop.solve(belief.betting, belief.ranges, budget.iterations, deadline, forced)
        assert node is not None
        policy = table_policy(
            belief, node.actions, node.policy(), self._settings, None if is_quick else node.iterations
        )
        return replace(policy, values=dict(zip(node.actions, node.action_values().T, strict=True)))

    def _follow(
        self, root: PublicBelief, line: Sequence[Action], request: Request, budget: Budget
    ) -> tuple[PublicBelief, Node | None]:
        """One solve of the street holds the whole line, and tells each actor's range along it."""
        iterations: int | None = _QUICK_ITERATIONS
        if budget.seconds_left > _LEAST_SECONDS:
            iterations = budget.iterations and _ITERATIONS_FOR_ONE * budget.iterations
        deadline = None if iterations else budget.deadline()
        node: Node | None = solve_postflop(
            root.betting, root.board, root.ranges, tuple(line), iterations, deadline, _forced(root, request)
        )
        for action in line:
            assert node is not None
            likelihood = likelihood_in(node.policy(), node.actions, node.actions.index(action))
            root, node = root.after_read(action, likelihood, request.hand.board), node.after(action)
        return root, node


def _forced(belief: PublicBelief, request: Request) -> Callable[[Betting], Array | None] | None:
    def shares(betting: Betting) -> Array | None:
        leaks = request.leaks[betting.actor] if betting.raises <= _MOST_RAISES_LEARNED else None
        return leaks.by_hand(betting, belief.board, belief.place.blueprint) if leaks else None

    return shares if any(request.leaks) else None

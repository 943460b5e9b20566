"""Working through a hand, decision by decision, to the policy for the present one.

Each decision is made alike: the belief is brought up to it, and the policy sources are asked in order.
"""

from dataclasses import replace
from functools import reduce

from bot.agent.budget import Budget, Effort
from bot.agent.request import Request
from bot.agent.search.live_solver import LONG_WAR, LiveSolver
from bot.agent.search.look_up import LookUp
from bot.agent.search.preflop_solver import PreflopSolver
from bot.agent.search.scheduler import Scheduler
from bot.agent.search.source import PolicySource
from bot.agent.session import Session
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.range_policy import RangePolicy
from bot.blueprint.library import SHIPPED, load_library
from bot.endgame.values.model import Models, load_models
from bot.poker.betting import Betting
from bot.system.cores import available_cores

# Of the time left, what a past decision gets whose policy this replica lacks.
_CATCH_UP_SHARE = 0.45


class Reasoner:
    def __init__(self, settings: BotSettings, models: Models | None = None) -> None:
        self.library = load_library(settings.strategies)
        self.models = models or Models(load_models(settings.strategies or SHIPPED))
        self.scheduler = Scheduler(settings.threads or available_cores())
        self._look_up = look_up = LookUp(settings, self.models)
        solvers: list[PolicySource] = [
            PreflopSolver(settings, self.models, look_up),
            LiveSolver(settings, self.models, look_up, self.scheduler),
        ]
        self._solvers = solvers if settings.endgame else []

    def go_on(self, session: Session, request: Request, budget: Budget) -> Session | None:
        """The session up to the present decision. None if more time would help, for `Effort.KNOWN`."""
        session = session.before(request.hand)
        if budget.effort is Effort.BLUEPRINT:
            session = session.without_solver()
        elif budget.iterations and session.policies and session.policies[-1].has_lost_solver:
            # Only working through the hand again gives the very same solution.
            session = Session()
        if session.policies:
            root = self._look_up.after_own(session.policies[-1], request, budget)
        else:
            game = request.hand.betting.game
            blueprint = self.library.pick(game) or self.library.blueprints[0]
            root = PublicBelief.start(game, blueprint, request.leaks)
        return self.go_on_from(root, request, budget, session)

    def go_on_from(
        self, root: PublicBelief, request: Request, budget: Budget, session: Session | None = None
    ) -> Session | None:
        session = session or Session()
        while policy := self._policy(self._last_root(root, request, budget), request, budget):
            session = session.then(policy)
            if not request.is_past(policy.belief.betting):
                return session
            policy.lock()
            root = self._look_up.after_own(policy, request, budget)
        return None

    def _policy(self, root: PublicBelief, request: Request, budget: Budget) -> RangePolicy | None:
        due = [source for source in self._solvers if source.takes(root.betting)]
        share = budget.share(_CATCH_UP_SHARE) if request.is_past(root.betting) else budget
        for source in due if budget.effort is not Effort.BLUEPRINT else ():
            if policy := source.policy(root, request, share):
                return policy
        if due and budget.effort is Effort.KNOWN:
            return None
        return replace(self._look_up.policy(root, request, budget), degraded=bool(due))

    def _last_root(self, root: PublicBelief, request: Request, budget: Budget) -> PublicBelief:
        """Go on to the bot's turn, or to the opponent's action that the bot must answer."""
        betting = root.betting
        if betting.raises > LONG_WAR and not budget.iterations:
            betting = reduce(Betting.after, request.actions_from(betting)[:-1], betting)
            root = root.unread(betting) if betting != root.betting else root
        action = request.action_to_answer(betting)
        ends_street = action and betting.after(action).street > betting.street
        return self._look_up.after_opponent(root, request, budget) if ends_street else root

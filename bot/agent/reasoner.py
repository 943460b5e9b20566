"""Working through a hand, decision by decision, to the policy for the present one.

Each decision is made alike: the belief is brought up to it, and the policy sources are asked in order.
"""

from dataclasses import replace
from functools import reduce
from itertools import accumulate

from bot.agent.budget import Budget, Effort
from bot.agent.request import Request
from bot.agent.search.live_solver import LONG_WAR, LiveSolver
from bot.agent.search.look_up import LookUp
from bot.agent.search.preflop_solver import PreflopSolver
from bot.agent.search.scheduler import Scheduler
from bot.agent.search.source import PolicySource
from bot.agent.search.table_solver import TableSolver
from bot.agent.session import Session
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.heads_up import has_two_left, is_plain
from bot.agent.tracking.range_policy import RangePolicy
from bot.blueprint.library import SHIPPED, load_library
from bot.endgame.values.model import Models, load_models
from bot.multiway.preflop import Preflop
from bot.poker.betting import Action, Betting
from bot.poker.game import NO_LIMIT
from bot.system.cores import available_cores

# Of the time left, what a past decision gets whose policy this replica lacks.
_CATCH_UP_SHARE = 0.45


class Reasoner:
    def __init__(self, settings: BotSettings, models: Models | None = None) -> None:
        self.library = load_library(settings.strategies)
        self.models = models or Models(load_models(settings.strategies or SHIPPED))
        self.scheduler = Scheduler(settings.threads or available_cores())
        self._look_up = look_up = LookUp(settings, self.models)
        folder, equity = settings.strategies or SHIPPED, self.library.blueprints[0].preflop_equity
        self.preflop = Preflop(folder, self.models.flop_values(NO_LIMIT), equity)
        self._table = TableSolver(settings, self.preflop)
        solvers: list[PolicySource] = [
            self._table,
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
            root = self._after(session.policies[-1], request, budget)
        else:
            game = request.hand.betting.game
            leaks = request.leaks_of((0, 1)) if is_plain(game) else None
            root = PublicBelief.start(game, self.library.nearest(game), leaks)
        return self.go_on_from(root, request, budget, session)

    def go_on_from(
        self, root: PublicBelief, request: Request, budget: Budget, session: Session | None = None
    ) -> Session | None:
        session = session or Session()
        if not self._solvers:
            budget = replace(budget, effort=Effort.BLUEPRINT)
        while (belief := self._next_root(root, request, budget)) and (
            policy := self._policy(belief, request.seen_from(belief), budget)
        ):
            session = session.then(policy)
            if policy.belief.stands_at(request.hand):
                return session
            policy.lock()
            root = self._after(policy, request, budget)
        return None

    def _policy(self, root: PublicBelief, request: Request, budget: Budget) -> RangePolicy | None:
        due = [source for source in self._solvers if source.takes(root.betting)]
        share = budget.share(_CATCH_UP_SHARE) if request.is_past(root.betting) else budget
        for source in due if budget.effort is not Effort.BLUEPRINT else ():
            if policy := source.policy(root, request, share):
                return policy
        if due and budget.effort is Effort.KNOWN:
            return None
        look_up = self._table.quick_policy if self._table.takes(root.betting) else self._look_up.policy
        policy = look_up(root, request, budget)
        return replace(policy, degraded=True) if due else policy

    def _after(self, played: RangePolicy, request: Request, budget: Budget) -> PublicBelief:
        return self._look_up.after_own(played, request.seen_from(played.belief), budget)

    def _next_root(self, root: PublicBelief, request: Request, budget: Budget) -> PublicBelief | None:
        """Go on to the street of the bot's next decision, and to a heads-up game once two seats are left."""
        while not is_plain(root.betting.game):
            if has_two_left(root.betting):
                root = root.heads_up(self.library, request.leaks_of(root.betting.in_hand))
            elif not (line := _line_to_read(root.betting, request)):
                return root
            elif budget.effort is Effort.KNOWN:
                return None
            else:
                root = self._table.read(root, line, request, budget)
        request, betting = request.seen_from(root), root.betting
        if betting.raises > LONG_WAR and not budget.iterations:
            betting = reduce(Betting.after, request.actions_from(betting)[:-1], betting)
            root = root.unread(betting) if betting != root.betting else root
        action = request.action_to_answer(betting)
        ends_street = action and betting.after(action).street > betting.street
        return self._look_up.after_opponent(root, request, budget) if ends_street else root


def _line_to_read(betting: Betting, request: Request) -> tuple[Action, ...]:
    """The opponents' actions from there, if they end the street or leave two seats before the bot's turn."""
    line = request.actions_to_answer(betting)
    for count, later in enumerate(accumulate(line, Betting.after, initial=betting)):
        if later.street > betting.street or has_two_left(later):
            return line[:count]
    return ()

"""How `holdem lab solve` can change a game before solving it. Each way ends with plans for the real one."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bot.errors import InputError
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.games import OrderedGame
from offline.lab.core.nodes import Nodes
from offline.lab.core.sequence_form import SequenceGame
from offline.lab.methods import stages
from offline.lab.methods.bet_caps import capped, uncapped_plans
from offline.lab.methods.commitment import Follower, commit
from offline.lab.methods.imperfect_recall import by_strength, forgetful
from offline.lab.methods.perturbation import largest_regret, perturbed
from offline.lab.solvers.solving import Check, Solution, solve

LEAVES = ("estimated", "checked-down")
FORGETFUL_ITERATIONS = 1_000
"""The default there, since a player who forgets never comes down to a target."""


class Limits(NamedTuple):
    """They hold for each solve, where a variant makes several."""

    algorithm: str | None
    target: float
    iterations: float = math.inf
    seconds: float = math.inf
    watch: Callable[[Check], None] = lambda _: None

    def solve(self, game: SequenceGame) -> Solution:
        return solve(game, **self._asdict())

    def missed(self, *solutions: Solution) -> str:
        is_short = any(each.exploitability > max(self.target, 1e-9) for each in solutions)
        return f"stopped before the exploitability came down to {self.target:g} chips" * is_short


class Outcome(NamedTuple):
    solution: Solution
    """Its plans are for the unchanged game. Its checks are the last solver's, in the game that it solved."""
    warning: str
    figures: Mapping[str, float] = {}


class Variant(NamedTuple):
    """The fields are the command's options."""

    tremble: Sequence[float] = ()
    cap: int | None = None
    leaves: str | None = None
    forget: int | None = None
    lookahead: int | None = None
    noise: float = 0.0
    interval: float = 0.0

    def chosen(self) -> list[str]:
        return [name for name in ("tremble", "cap", "leaves", "forget", "lookahead") if getattr(self, name)]

    def check(self) -> None:
        if len(chosen := self.chosen()) > 1:
            raise InputError(f"--{chosen[0]} and --{chosen[1]} cannot be combined")
        if self.leaves not in (None, *LEAVES):
            raise InputError(f"--leaves is {' or '.join(LEAVES)}, not {self.leaves!r}")
        if not all(0 <= each < math.inf for each in (self.noise, self.interval)):
            raise InputError("--noise and --interval must be finite, and 0 or more")
        if (self.noise or self.interval) and not self.lookahead:
            raise InputError("--noise and --interval need --lookahead")

    def solve(self, rules: OrderedGame, game: AbstractGame, limits: Limits) -> Outcome:
        self.check()
        if self.tremble:
            floors = [*self.tremble] * 2 if len(self.tremble) == 1 else self.tremble
            solution = limits.solve(perturbed(game, floors))
            regret = largest_regret(game, solution.plans)
            return Outcome(solution, limits.missed(solution), {"largest_regret": regret})
        if self.cap:
            small = AbstractGame(capped(rules, self.cap), *game.classes, game.workers)
            solution = limits.solve(small)
            plans = uncapped_plans(small, game, solution.plans)
            return Outcome(solution._replace(plans=plans), limits.missed(solution))
        if self.leaves:
            return _in_stages(game, limits, self.leaves == "estimated")
        if self.forget:
            iterations = limits.iterations if math.isfinite(limits.iterations) else FORGETFUL_ITERATIONS
            merged = forgetful(game, by_strength(game, self.forget))
            return Outcome(limits._replace(iterations=iterations).solve(merged), "")
        if self.lookahead:
            return _committed(game, limits, self.lookahead, self.noise, self.interval)
        return Outcome(solution := limits.solve(game), limits.missed(solution))


def _in_stages(game: AbstractGame, limits: Limits, is_estimated: bool) -> Outcome:
    if limits.algorithm in ("mccfr", "egt-sampled"):
        raise InputError(f"{limits.algorithm} samples whole deals, so it cannot solve a game in stages")
    policy = stages.check_down(game)
    if is_estimated:
        policy = stages.policy_by_strength(game, limits.solve(game).plans)
    first = limits.solve(early := stages.early_rounds(game, policy))
    second = limits.solve(last := stages.LastRound(game, early, first.plans))
    plans = last.whole_plans(second.plans)
    solution = second._replace(plans=plans, value=game.value(plans))
    return Outcome(solution, limits.missed(first, second), {"estimated_value": first.value})


def _committed(game: AbstractGame, limits: Limits, lookahead: int, noise: float, interval: float) -> Outcome:
    """Each seat's commitment, against a follower who rates nodes by an equilibrium."""
    nodes, equilibrium = Nodes.of(game), limits.solve(game)
    errors = np.random.default_rng(0).normal(0, noise, nodes.size)
    values = nodes.values(nodes.odds(game, equilibrium.plans), errors)
    followers = Follower(1, lookahead, -values, interval), Follower(0, lookahead, values, interval)
    first, second = (commit(game, nodes, each, limits.seconds) for each in followers)
    warning = limits.missed(equilibrium)
    if not (first.is_optimal and second.is_optimal):
        warning = "the time ran out, so a better commitment may exist"
    figures = {"won_as_first": first.value, "won_as_second": second.value}
    return Outcome(equilibrium._replace(plans=[first.plan, second.plan]), warning, figures)

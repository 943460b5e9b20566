"""One way to run every solver, with an exact best response to say how far it has come."""

import math
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

from bot.errors import InputError
from offline.lab.core.sequence_form import Profile, SequenceGame
from offline.lab.solvers.cfr import cfr, cfr_plus, discounted_cfr
from offline.lab.solvers.egt import aggressive_egt, egt
from offline.lab.solvers.lp import linear_program
from offline.lab.solvers.mccfr import mccfr
from offline.lab.solvers.mirror_prox import mirror_prox
from offline.lab.solvers.sampled_egt import sampled_egt
from offline.lab.solvers.smoothing import iterated_smoothing

ALGORITHMS: dict[str, Callable[[SequenceGame], Iterator[Profile]]] = {
    "lp": linear_program,
    "cfr": cfr,
    "cfr+": cfr_plus,
    "dcfr": discounted_cfr,
    "egt": egt,
    "egt-aggressive": aggressive_egt,
    "egt-sampled": sampled_egt,
    "mirror-prox": mirror_prox,
    "smoothing": iterated_smoothing,
    "mccfr": mccfr,
}
"""An iteration takes 2 products in CFR, 3 in EGT, about 3.5 in aggressive EGT and 4.5 in mirror prox, and 6
in smoothing."""

_WITH_IMPERFECT_RECALL = ("dcfr", "cfr+", "cfr")
_WITH_TREMBLES = (*_WITH_IMPERFECT_RECALL, "egt", "egt-aggressive", "mirror-prox")

_QUICK_LP_ENTRIES = 50_000
_CHECK_GROWTH = 1.05


class Check(NamedTuple):
    iterations: int
    products: int
    """The solver's own multiplications by the payoff matrix, without those of these checks."""
    seconds: float
    exploitability: float


class Solution(NamedTuple):
    algorithm: str
    plans: Profile
    value: float
    checks: list[Check]

    @property
    def exploitability(self) -> float:
        return self.checks[-1].exploitability


def solve(
    game: SequenceGame,
    algorithm: str | None = None,
    *,
    target: float = 0,
    iterations: float = math.inf,
    seconds: float = math.inf,
    watch: Callable[[Check], None] = lambda _: None,
) -> Solution:
    """Run until the exploitability is down to `target` chips, or the iterations or the seconds are spent.

    The default is the linear program where that is quick and able, and otherwise discounted CFR.
    """
    algorithm = _chosen(game, algorithm)
    began, checks, game.products = time.perf_counter(), list[Check](), 0

    def check(done: int, plans: Profile) -> float:
        products = game.products
        checks.append(Check(done, products, time.perf_counter() - began, game.exploitability(plans)))
        game.products = products
        watch(checks[-1])
        return checks[-1].exploitability

    for done, plans in enumerate(ALGORITHMS[algorithm](game), 1):
        if done >= iterations or time.perf_counter() - began >= seconds:
            break
        if (not checks or done >= _CHECK_GROWTH * checks[-1].iterations) and check(done, plans) <= target:
            break
    if not checks or checks[-1].iterations < done:
        check(done, plans)
    return Solution(algorithm, plans, game.value(plans), checks)


def _chosen(game: SequenceGame, algorithm: str | None) -> str:
    able, need = tuple(ALGORITHMS), ""
    if game.merged is not None:
        able, need = _WITH_IMPERFECT_RECALL, "imperfect recall"
    elif any(plex.floor for plex in game.plexes):
        able, need = _WITH_TREMBLES, "trembles"
    algorithm = algorithm or ("lp" if "lp" in able and game.entries() <= _QUICK_LP_ENTRIES else "dcfr")
    if algorithm not in ALGORITHMS:
        raise InputError(f"{algorithm!r} is not one of the lab's algorithms ({', '.join(ALGORITHMS)})")
    if algorithm not in able:
        raise InputError(f"{algorithm} cannot solve a game with {need}: use {', '.join(able)}")
    return algorithm

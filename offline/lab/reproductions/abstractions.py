"""Expectation-based against potential-aware abstraction in Rhode Island Hold'em."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

from bot.errors import InputError
from offline.lab.abstraction.lossy import expectation_based, potential_aware
from offline.lab.abstraction.signal_tree import SignalTree
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.core.games import rhode_island
from offline.lab.core.sequence_form import SequenceGame
from offline.lab.reproductions.report import Report, Request, Row
from offline.lab.reproductions.values import QUICK_RANKS
from offline.lab.solvers.solving import Solution, solve

METHODS: dict[str, Callable[[SignalTree, Sequence[int]], Classes]] = {
    "EB": expectation_based,
    "EB2": partial(expectation_based, power=2),
    "PA": potential_aware,
}

# Three figures from each of tables 6.6 to 6.9, in the order of the rows below.
PUBLISHED = {
    "13-25-125": (
        (0.1490, 16.6223, 17.0938),
        (-25.0312, -25.0807, -41.7910),
        (-160.527, -163.527, -204.022),
        (-68.8710, -69.1463, -56.9853),
    ),
    "13-50-250": (
        (-0.1272, -1.0627, -0.5200),
        (-19.6519, -19.2139, -18.2612),
        (-134.406, -134.946, -125.972),
        (-59.6962, -59.5952, -62.2535),
    ),
    "13-75-500": (
        (0.1787, -8.5784, -8.4891),
        (-15.4708, -15.3714, -10.5562),
        (-97.970, -99.145, -68.238),
        (-60.1006, -59.9381, -59.8614),
    ),
    "13-100-750": (
        (0.2340, -6.9880, -7.1448),
        (-11.9801, -12.0462, -5.4248),
        (-68.888, -72.218, -45.124),
        (-60.3524, -60.3941, -63.8007),
    ),
    "13-125-1000": (
        (0.1713, -6.4130, -6.3567),
        (-9.3718, -9.3465, -3.2392),
        (-44.761, -47.334, -24.200),
        (-61.6250, -61.6343, -63.9787),
    ),
    "13-150-1250": (
        (0.1813, -5.5707, -5.6879),
        (-6.8172, -6.9536, -1.5770),
        (-29.556, -31.212, -12.067),
        (-61.8371, -61.8717, -64.0957),
    ),
    "13-205-1774": (
        (0.0, -0.0877, -0.0877),
        (-0.0877, -0.0877, 0.0),
        (-0.429, -0.429, 0.0),
        (-64.2361, -64.2361, -64.1987),
    ),
}
_USUAL = ("13-25-125", "13-50-250", "13-100-750")
_NOTES = (
    "EB is expectation-based, EB2 its squared variant, and PA potential-aware. Figures are chips a hand.",
    "The equilibrium and the nemesis see GameShrink's classes, which the thesis takes for the full game.",
    "The thesis gives neither its k-means seeds and error measure nor PA's number of temporary clusters, so "
    "the buckets differ. So do the equilibria: it used an interior-point method, and these are from CFR.",
    "With buckets to spare, PA tells apart 1,751 last-round classes, where the thesis has 1,774. It clusters "
    "them by the chance of winning, as 6.5.3 does, and that cannot part a win and a loss from two ties.",
)


class Benchmark(NamedTuple):
    """Rhode Island Hold'em in GameShrink's classes, which the thesis takes for the full game."""

    tree: SignalTree
    game: AbstractGame
    target: float
    equilibrium: Solution

    @classmethod
    def of(cls, request: Request) -> "Benchmark":
        tree = SignalTree.of(rhode_island(QUICK_RANKS if request.quick else 13))
        game, target = (
            AbstractGame(tree.game, tree.classes, None, request.workers),
            5 if request.quick else 0.5,
        )
        return cls(tree, game, target, solve(game, "dcfr", target=target))

    def solve(self, game: SequenceGame) -> Solution:
        return solve(game, "dcfr", target=self.target)

    @property
    def note(self) -> str:
        return f"Each game is solved to an exploitability of {self.target} chips."


def granularities(request: Request, usual: Sequence[str]) -> Sequence[str]:
    if unknown := set(request.granularities) - PUBLISHED.keys():
        raise InputError(f"the thesis has no granularity {min(unknown)!r}: it has {', '.join(PUBLISHED)}")
    return request.granularities or (("4-6-12",) if request.quick else usual)


def abstractions(request: Request) -> Report:
    chosen, rows = granularities(request, _USUAL), []
    benchmark = Benchmark.of(request)
    tree, full, equilibrium = benchmark.tree, benchmark.game, benchmark.equilibrium.plans
    for granularity in request.workers.progress.track(chosen, description="Granularities"):
        buckets, plans, values = list(map(int, granularity.split("-"))), {}, {}
        for name, method in METHODS.items():
            game = AbstractGame(tree.game, method(tree, buckets), None, request.workers)
            solution = benchmark.solve(game)
            plans[name], values[name] = game.played_in(full, solution.plans), solution.value
        ours = (
            {f"{a} against {b}": full.against(plans[a], plans[b]) for a, b in combinations(METHODS, 2)},
            {f"{name} against the equilibrium": full.against(plans[name], equilibrium) for name in METHODS},
            {f"{name} against its nemesis": -full.exploitability(plans[name]) for name in METHODS},
            {f"{name}'s value of the game": values[name] for name in METHODS},
        )
        for number, table in enumerate(ours):
            published = (None,) * 3 if request.quick else PUBLISHED[granularity][number]
            figures = zip(table.items(), published, strict=True)
            rows += [Row(f"{granularity}: {name}", found, theirs, 2) for (name, found), theirs in figures]
    return Report("Gilpin's thesis, tables 6.6 to 6.9", rows, (*_NOTES, benchmark.note))

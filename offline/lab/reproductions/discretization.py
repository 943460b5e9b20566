"""Bet sizes that minimise the error bound: theorem 15's, and what such sizes lose on a river."""

import json
from collections.abc import Iterable

import numpy as np

from bot.endgame.spot import Spot, parse_spot
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.tree import build_tree, sized_raise
from offline.lab.core.river import river_game
from offline.lab.methods.discretization import Discretization, Payoffs, uniform
from offline.lab.reproductions.report import Report, Request, Row
from offline.lab.solvers.solving import solve

_POT, _STACK, _LEAST, _MOST, _COUNT = 100, 400, 20, 380, 3
_NOTES = (
    "The thesis has no experiments. With linear payoffs, its integer program must give theorem 15's points.",
    f"On the river, the first player checks or bets {_LEAST} to {_MOST} into {_POT}, and may be raised by "
    f"the pot, up to a stack of {_STACK}. That limit bends the payoffs, so the program moves the sizes down.",
    "A loss is the first player's value with all of these sizes and an even grid, less that with three.",
)


def discretization(request: Request) -> Report:
    knots = np.array([_LEAST, (_STACK - _POT) / 3, _MOST])
    linear = Payoffs(knots, np.array([[knots]]), np.ones(1))
    points = zip(linear.best_points(_COUNT).points, uniform(_LEAST, _MOST, _COUNT).points, strict=True)
    rows = [
        Row(f"Linear payoffs: point {number}", ours, theirs, 3)
        for number, (ours, theirs) in enumerate(points, 1)
    ]
    # A bet is at stake when it is called or folded after a raise, and the raise when that is called.
    payoffs = Payoffs(knots, np.array([[knots, np.minimum(_POT + 3 * knots, _STACK)]]), np.ones(1))
    ratios = np.geomspace(_LEAST, _MOST, 2 * _COUNT + 1)
    placings = {
        "Integer program": payoffs.best_points(_COUNT),
        "Uniform": uniform(_LEAST, _MOST, _COUNT),
        "Geometric": Discretization(ratios[1::2], ratios[::2]),
    }
    spot, grid = _spot(request.quick), np.linspace(_LEAST, _MOST, 3 if request.quick else 19)
    best = _value(spot, np.concatenate([grid, *(each.points for each in placings.values())]))
    for name, placed in placings.items():
        label = f"{name} ({', '.join(f'{point:.0f}' for point in placed.points)})"
        rows.append(Row(f"{label}: bound", payoffs.bound(placed), None, 2))
        rows.append(Row(f"{label}: loss", best - _value(spot, placed.points), None, 2))
    return Report("Kroer's thesis, theorem 15", rows, _NOTES)


def _spot(quick: bool) -> Spot:
    ranges = (
        {"oop": "QQ,AKs,76s", "ip": "AQs,55"}
        if quick
        else {"oop": "QQ,AKs,ATs,KJs,76s,98s", "ip": "AQs,KTs,QJs,55,99"}
    )
    written = {"board": "JsKs5cQs7d", "pot": _POT, "stack": _STACK, "ranges": ranges, "bet_sizes": {}}
    return parse_spot(json.dumps(written))


def _value(spot: Spot, sizes: Iterable[float]) -> float:
    bets = [raise_to(total) for total in sorted({_POT // 2 + round(size) for size in sizes})]

    def choices(betting: Betting) -> list[Action]:
        if not betting.to_call:
            return [CALL] if betting.actor else [CALL, *bets]
        by_the_pot = sized_raise(betting, 1) if betting.actor else None
        return [FOLD, CALL, by_the_pot] if by_the_pot else [FOLD, CALL]

    return solve(river_game(spot, build_tree(spot.root, choices)), "lp").value

"""EGT against CFR and CFR+ on a river with Kroer's bet sizes."""

import json

import numpy as np

from bot.endgame.spot import Spot, load_spot, parse_spot
from offline.lab.core.river import kroer_tree, river_game
from offline.lab.reproductions.report import Panel, Report, Request, Row
from offline.lab.solvers.solving import solve

_MBB = 0.1
"""In chips, at a big blind of 100."""

_PUBLISHED = {"cfr": (3000, None), "cfr+": (400, 800), "egt": (3000, None), "egt-aggressive": (400, 1800)}
"""About how many iterations and gradients reach 1 mbb."""

_NOTES = (
    "The gap is the sum of both players' regrets, which is twice the exploitability.",
    "The thesis also lets a player fold when checking is free, and gives no stacks, so its tree differs.",
    "Its gaps are about a hundredth of ours, very likely by a slip of units: see docs/lab-results.md.",
)
_STAND_IN = (
    "Libratus's ranges are not ours to ship, so this is Endgame 7's pot with stand-in ranges. "
    "--spot takes a spot file with the real ones."
)


def river_endgame(request: Request) -> Report:
    spot = load_spot(request.spot) if request.spot else _stand_in(request.quick)
    game, most = river_game(spot, kroer_tree(spot), request.workers), 100 if request.quick else 3000
    rows = [
        Row(f"Sequences, player {seat + 1}", game.plexes[seat].size, published, 0)
        for seat, published in enumerate((43_000, 86_000))
    ]
    by_iterations, by_products = {}, {}
    for name in request.workers.progress.track(_PUBLISHED, description="Algorithms"):
        checks = solve(game, name, target=_MBB / 2, iterations=most).checks
        gaps, last = [2 * check.exploitability / _MBB for check in checks], checks[-1]
        iterations, (published, gradients) = [check.iterations for check in checks], _PUBLISHED[name]
        by_iterations[name], by_products[name] = (
            (iterations, gaps),
            ([each.products for each in checks], gaps),
        )
        if published < last.iterations:
            gap = float(np.interp(published, iterations, gaps))
            rows.append(Row(f"{name}: gap after {published} iterations, mbb", gap, 1, 1))
        if gaps[-1] <= 1:
            rows.append(Row(f"{name}: iterations to 1 mbb", last.iterations, published, 0))
            rows.append(Row(f"{name}: gradients to 1 mbb", last.products, gradients, 0))
        else:
            theirs = 1 if published == last.iterations else None
            rows.append(Row(f"{name}: gap after {last.iterations:,} iterations, mbb", gaps[-1], theirs, 1))
    panels = (
        Panel("Iterations", "Gap, mbb", by_iterations, "log"),
        Panel("Gradients", "Gap, mbb", by_products, "log"),
    )
    notes = _NOTES if request.spot else (*_NOTES, _STAND_IN)
    return Report("Kroer's thesis, figures 3.5 and 3.6, Endgame 7", rows, notes, panels)


def _stand_in(quick: bool) -> Spot:
    hands = "99+,ATs+,KQs,76s" if quick else "uniform"
    ranges = {"oop": hands, "ip": hands}
    return parse_spot(
        json.dumps({"board": "JsKs5cQs7d", "pot": 3750, "stack": 18125, "ranges": ranges, "bet_sizes": {}})
    )

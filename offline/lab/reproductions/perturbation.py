"""Perturbed EGT and CFR+ in Leduc poker with five ranks."""

from itertools import islice, product

import numpy as np

from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.core.games import leduc
from offline.lab.methods.perturbation import largest_regret, perturbed
from offline.lab.reproductions.report import Panel, Report, Request, Row
from offline.lab.solvers.solving import ALGORITHMS

_NAMES, _FLOORS = ("egt", "cfr+"), (0, 0.1, 0.05, 0.01, 0.005, 0.001)
_NOTES = (
    "Figures are chips. The gap is the sum of both players' regrets in the game without trembles.",
    "The thesis has plots only. There, perturbed gaps fall as fast as plain ones and then level off, and the "
    "largest regret is about 100 times smaller than plain EGT's and CFR+'s, and least at 0.005 to 0.01.",
    "A tremble can fold the best hand in the largest pot, so no regret falls below 22 times the tremble.",
    "The thesis tunes one weight for EGT's entropy, where ours starts from the least smoothing that it can.",
)


def perturbation(request: Request) -> Report:
    rules = leduc(2 if request.quick else 5)
    game, rows, gaps, regrets = AbstractGame(rules, Classes.by_rank(rules, 2)), [], {}, {}
    most, floors = (300, (0, 0.1, 0.01)) if request.quick else (10_000, _FLOORS)
    checked = np.unique(np.geomspace(1, most, 4 if request.quick else 40).round()).tolist()
    for name, floor in request.workers.progress.track(list(product(_NAMES, floors)), description="Solves"):
        gap, regret = gaps[name, floor], regrets[name, floor] = list[float](), list[float]()
        for done, plans in enumerate(islice(ALGORITHMS[name](perturbed(game, [floor] * 2)), most), 1):
            if done in checked:
                gap.append(2 * game.exploitability(plans))
                regret.append(largest_regret(game, plans))
        rows.append(Row(f"{name}, tremble {floor:g}: gap", gap[-1]))
        rows.append(Row(f"{name}, tremble {floor:g}: largest regret", regret[-1]))
    for name in _NAMES:
        ratio = regrets[name, 0][-1] / min(regrets[name, floor][-1] for floor in floors[1:])
        rows.append(Row(f"{name}: largest regret, plain over the best perturbed", ratio, 100, 0))
    plotted = [("cfr+", 0), *(("egt", floor) for floor in floors)]
    panels = [
        Panel(
            "Iterations",
            measure,
            {f"{name} ({floor:g})": (checked, curves[name, floor]) for name, floor in plotted},
            "log",
        )
        for measure, curves in (("Gap", gaps), ("Largest regret", regrets))
    ]
    return Report(
        "Kroer's thesis, figures 5.2 and 5.3", rows, (*_NOTES, f"After {most:,} iterations."), panels
    )

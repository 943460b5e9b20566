"""The reproductions, by name."""

from collections.abc import Callable

from bot.errors import InputError
from offline.lab.reproductions import commitments, values
from offline.lab.reproductions.abstraction_bounds import abstraction_bounds
from offline.lab.reproductions.abstractions import abstractions
from offline.lab.reproductions.bet_caps import bet_caps
from offline.lab.reproductions.discretization import discretization
from offline.lab.reproductions.imperfect_recall import imperfect_recall
from offline.lab.reproductions.leduc_purification import leduc_purification
from offline.lab.reproductions.matrix_purification import matrix_purification
from offline.lab.reproductions.perturbation import perturbation
from offline.lab.reproductions.repeated_games import repeated_games
from offline.lab.reproductions.report import Report, Request
from offline.lab.reproductions.river_endgame import river_endgame
from offline.lab.reproductions.stage_abstraction import stage_abstraction

REPRODUCTIONS: dict[str, Callable[[Request], Report]] = {
    "kuhn": values.kuhn,
    "leduc": values.leduc,
    "rhode-island-classes": values.rhode_island_classes,
    "rhode-island": values.rhode_island,
    "abstractions": abstractions,
    "matrix-purification": matrix_purification,
    "leduc-purification": leduc_purification,
    "river-endgame": river_endgame,
    "perturbation": perturbation,
    "stage-abstraction": stage_abstraction,
    "bet-caps": bet_caps,
    "limited-lookahead": commitments.limited_lookahead,
    "robust-stackelberg": commitments.robust_stackelberg,
    "abstraction-bounds": abstraction_bounds,
    "imperfect-recall": imperfect_recall,
    "discretization": discretization,
    "repeated-games": repeated_games,
}


def reproduce(name: str, request: Request) -> Report:
    if name not in REPRODUCTIONS:
        raise InputError(f"{name!r} is not one of the lab's reproductions ({', '.join(REPRODUCTIONS)})")
    if request.spot and name != "river-endgame":
        raise InputError("only river-endgame takes --spot")
    if request.granularities and name not in ("abstractions", "bet-caps"):
        raise InputError("only abstractions and bet-caps take --granularity")
    if request.draws and name not in ("limited-lookahead", "robust-stackelberg"):
        raise InputError("only limited-lookahead and robust-stackelberg take --draws")
    return REPRODUCTIONS[name](request)

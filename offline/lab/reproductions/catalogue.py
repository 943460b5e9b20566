"""The reproductions, by name."""

from collections.abc import Callable

from bot.errors import InputError
from offline.lab.reproductions import values
from offline.lab.reproductions.abstractions import abstractions
from offline.lab.reproductions.leduc_purification import leduc_purification
from offline.lab.reproductions.matrix_purification import matrix_purification
from offline.lab.reproductions.report import Report, Request
from offline.lab.reproductions.river_endgame import river_endgame

REPRODUCTIONS: dict[str, Callable[[Request], Report]] = {
    "kuhn": values.kuhn,
    "leduc": values.leduc,
    "rhode-island-classes": values.rhode_island_classes,
    "rhode-island": values.rhode_island,
    "abstractions": abstractions,
    "matrix-purification": matrix_purification,
    "leduc-purification": leduc_purification,
    "river-endgame": river_endgame,
}


def reproduce(name: str, request: Request) -> Report:
    if name not in REPRODUCTIONS:
        raise InputError(f"{name!r} is not one of the lab's reproductions ({', '.join(REPRODUCTIONS)})")
    if request.spot and name != "river-endgame":
        raise InputError("only river-endgame takes --spot")
    if request.granularities and name != "abstractions":
        raise InputError("only abstractions takes --granularity")
    return REPRODUCTIONS[name](request)

"""The sizes and values of the three games."""

from offline.lab.abstraction.gameshrink import gameshrink, lossless
from offline.lab.core import games
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.core.real_cards import real_exploitability, suit_classes
from offline.lab.reproductions.report import Report, Request, Row
from offline.lab.solvers.solving import solve

RHODE_ISLAND_VALUE = -64.1987
QUICK_RANKS = 4

_NOT_LOSSLESS = (
    "GameShrink merges views that beat equally many hands, though different ones, and an opponent plays "
    "those hands differently. So its classes lose something. The lossless classes keep such views apart."
)
_OTHER_VALUE = (
    "The values differ by more than the solver's error. Our linear program has as many rows and non-zero "
    "entries as the published one, and an independent implementation of the stated rules finds -66.634."
)


def kuhn(_: Request) -> Report:
    game = games.kuhn()
    value = solve(AbstractGame(game, Classes.every_view(game)), "lp").value
    return Report("Kuhn 1950", [Row("Value, antes", value, -1 / 18, 9)])


def leduc(_: Request) -> Report:
    game, rows = games.leduc(), []
    for name, classes in ("every card apart", Classes.every_view(game)), ("lossless", lossless(game)):
        rows.append(Row(f"Value, {name}", solve(AbstractGame(game, classes), "lp").value, -0.085606424078, 9))
    rows.append(Row("Value, GameShrink", solve(AbstractGame(game, gameshrink(game)), "lp").value, None, 9))
    return Report("OpenSpiel's test of its sequence-form LP", rows, [_NOT_LOSSLESS])


def rhode_island_classes(_: Request) -> Report:
    game = games.rhode_island()
    classes, exact = gameshrink(game), lossless(game)
    published = zip((1, 2, 3), classes.counts, (13, 205, 1774), strict=True)
    rows = [Row(f"GameShrink's classes, round {at}", ours, theirs, 0) for at, ours, theirs in published]
    rows.append(Row("Sequences", AbstractGame(game, classes).plexes[0].size, 883_741, 0))
    rows += [Row(f"Lossless classes, round {at}", count, None, 0) for at, count in enumerate(exact.counts, 1)]
    by_suits = enumerate(suit_classes(game).counts, 1)
    rows += [Row(f"Classes by suit symmetry, round {at}", count, None, 0) for at, count in by_suits]
    return Report("Gilpin's thesis, 10.2.1", rows, [_NOT_LOSSLESS])


def rhode_island(request: Request) -> Report:
    game = games.rhode_island(QUICK_RANKS if request.quick else 13)
    shrunk = AbstractGame(game, gameshrink(game), None, request.workers)
    solution = solve(shrunk, "dcfr", target=5 if request.quick else 0.1)
    rows = [
        Row("Value, chips", solution.value, None if request.quick else RHODE_ISLAND_VALUE),
        Row("Exploitability among GameShrink's classes", solution.exploitability),
        Row("Exploitability with real cards", real_exploitability(game, shrunk, solution.plans)),
        Row("Seconds", solution.checks[-1].seconds, None if request.quick else (7 * 24 + 17) * 3600, 0),
    ]
    notes = [_NOT_LOSSLESS] if request.quick else [_OTHER_VALUE, _NOT_LOSSLESS]
    return Report("Gilpin's thesis, 5.2.1 and table 6.9", rows, notes)

"""The abstractions of a five-card poker game that are best by the error bound."""

from offline.lab.abstraction.bounded import bounded, signal_nodes
from offline.lab.abstraction.bounds import error_bound
from offline.lab.abstraction.lossy_gameshrink import lossy_gameshrink
from offline.lab.abstraction.signal_tree import SignalTree
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.core.games import jjqkk
from offline.lab.core.nodes import Nodes
from offline.lab.core.real_cards import real_exploitability
from offline.lab.reproductions.report import Panel, Report, Request, Row
from offline.lab.solvers.solving import solve

_NOTES = (
    "Bounds and exploitabilities are chips. The thesis does not give its bets, so ours are Leduc's.",
    "It found four sizes for bounds up to 20, and names 30, 14 and 4. It first reaches 14 at a bound of 5.",
    "Its program has 4,427 binaries. Ours merges the suits first and gives both seats the same classes.",
    "Level by level is the lossy GameShrink, which merges by the cheapest matching as algorithm 3 does.",
)


def abstraction_bounds(request: Request) -> Report:
    game = jjqkk()
    apart = Classes.every_view(game)
    # The thesis deals the private cards one at a time, which adds a node for each first card.
    rows = [
        Row("Signal nodes", signal_nodes(game, apart), 86, 0),
        Row("Game nodes", Nodes.of(AbstractGame(game, apart)).size + game.deck, 4806, 0),
    ]

    def measured(classes: Classes) -> tuple[int, float, float]:
        played = AbstractGame(game, classes)
        lost = real_exploitability(game, played, solve(played, "lp").plans)
        return signal_nodes(game, classes), error_bound(game, classes), lost

    # Asking each time for the best that is smaller than the last finds every size that matters.
    steps = [measured(bounded(game, most_error=0))]
    while steps[-1][0] > game.rounds + 2 and not (request.quick and len(steps) > 1):
        steps.append(measured(bounded(game, most_nodes=steps[-1][0] - 1)))
    rows.append(Row("Smallest lossless size", steps[0][0], 30, 0))
    rows.append(Row("Largest lossy size", steps[1][0], 14, 0))
    rows.append(Row("Its bound", steps[1][1], 5, 2))
    if not request.quick:
        rows += [Row("Coarsest size", steps[-1][0], 4, 0), Row("Sizes found", len(steps), 4, 0)]
    by_levels = {measured(lossy_gameshrink(SignalTree.of(game), [each] * 2)) for each in (0, 0.5, 1, 1.5, 2)}
    for method, found in ("All levels", steps), ("Level by level", sorted(by_levels, reverse=True)):
        for size, bound, lost in found:
            rows.append(Row(f"{method}, {size} nodes: bound", bound, None, 2))
            rows.append(Row(f"{method}, {size} nodes: exploitability", lost, None, 2))
    sizes, bounds, losses = zip(*steps, strict=True)
    panel = Panel("Signal nodes", "Chips", {"Bound": (sizes, bounds), "Exploitability": (sizes, losses)})
    return Report("Kroer's thesis, figure 4.7", rows, _NOTES, [panel])

"""Purification and thresholds in Leduc poker, against an equilibrium opponent."""

from itertools import product

import numpy as np
from scipy.stats import spearmanr

from bot.agent.tracking.postprocess import threshold
from bot.jit import Array
from offline.lab.abstraction.gameshrink import lossless
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.core.games import OrderedGame, leduc
from offline.lab.core.sequence_form import Profile
from offline.lab.core.treeplex import Treeplex
from offline.lab.reproductions.report import Panel, Report, Request, Row
from offline.lab.solvers.solving import solve

ABSTRACTIONS = ("JQK", "JQ.K", "J.QK", "J.Q.K", "full")

# Table 2, before and after purification: a row for each own abstraction, a column for each assumed one.
_PUBLISHED = (
    ((-386.89, -433.64), (-274.69, -322.41), (-282.94, -279.44), (-258.29, -279.99), (-273.87, -279.99)),
    ((-80.14, -24.50), (-59.97, -8.31), (-119.46, -37.75), (-96.48, -28.76), (-99.30, -39.13)),
    ((-95.69, -67.14), (-77.86, -52.62), (-96.60, -67.42), (-96.66, -27.35), (-115.63, -41.83)),
    ((-156.35, -188.00), (-44.61, -3.85), (-60.28, -13.97), (-46.23, -1.86), (-68.10, -46.43)),
    ((-43.80, -10.95), (-55.52, -36.38), (-52.94, -24.55), (-51.14, -40.32)),
)
_PLOTTED = ("JQ.K-JQ.K", "J.Q.K-J.Q.K", "J.QK-full")
_NOTES = (
    "A name gives the player's abstraction, and then the one that it assumes for the opponent.",
    "Figures are thousandths of an ante a hand, over both seats.",
    "The paper counts in small bets, and its figures are the size of ours if a small bet is one ante.",
    "They depend on which equilibria are found, abstract and full, so compare the pattern.",
)


def leduc_purification(request: Request) -> Report:
    game = leduc()
    classes = {name: named_classes(game, name) for name in ABSTRACTIONS}
    full, found, rows, curves = AbstractGame(game, classes["full"]), {}, [], {}
    for first, second in product(ABSTRACTIONS, repeat=2):
        abstract = AbstractGame(game, classes[first], classes[second])
        found[first, second] = abstract.played_in(full, solve(abstract, "lp").plans)

    def won(plans: Profile, least: float) -> float:
        kept = [thresholded(plex, plan, least) for plex, plan in zip(full.plexes, plans, strict=True)]
        return 1000 * full.against(kept, found["full", "full"])

    levels = np.linspace(0, 0.5, 6 if request.quick else 51).tolist()
    for own, published in zip(ABSTRACTIONS, _PUBLISHED, strict=True):
        for assumed, (before, after) in zip(ABSTRACTIONS, published, strict=False):
            name, plans = f"{own}-{assumed}", (found[own, assumed][0], found[assumed, own][1])
            rows += [Row(name, won(plans, 0), before, 1), Row(f"{name}, purified", won(plans, 1), after, 1)]
            if name in _PLOTTED:
                curves[name] = levels, [won(plans, level) for level in levels]
    panel = Panel("Threshold", "Thousandths of an ante a hand", curves)
    return Report("Ganzfried, Sandholm and Waugh 2012, table 2", rows + _pattern(rows), _NOTES, [panel])


def named_classes(game: OrderedGame, name: str) -> Classes:
    """Dots part the ranks that are told apart. After the flop, only a pair is seen (Waugh et al. 2009)."""
    if name == "full":
        return lossless(game)
    groups = np.array([name[: name.index(rank)].count(".") for rank in "JQK"])
    hole, board = np.indices((game.deck,) * 2) // 2
    return Classes.of(game, [groups[hole[:, 0]], hole == board])


def thresholded(plex: Treeplex, plan: Array, least: float) -> Array:
    """The bot's own rule, at every information set."""
    owners, behaviour = plex.owners(), plex.behaviour(plan)
    columns = np.arange(1, plex.size) - plex.starts[owners]
    rows = np.zeros((len(plex.parents), columns.max() + 1))
    # Rounding keeps the solver's last digits from breaking a tie.
    rows[owners, columns] = behaviour[1:].round(9)
    behaviour[1:] = threshold(rows, least)[owners, columns]
    return plex.plan(behaviour)


def _pattern(rows: list[Row]) -> list[Row]:
    plain, purified = (np.array([(row.ours, row.published) for row in rows[start::2]]) for start in (0, 1))
    gains = purified - plain

    def beside(measure: str, both: Array, digits: int) -> Row:
        return Row(measure, float(both[0]), float(both[1]), digits)

    return [
        beside("Of 24, improved by purifying", (gains > 1e-6).sum(axis=0), 0),
        beside(
            "Purified, and better than the best unpurified", (purified > plain.max(axis=0)).sum(axis=0), 0
        ),
        beside("Mean gain", gains.mean(axis=0), 1),
        Row("Rank correlation with the paper, unpurified", spearmanr(plain).statistic, None, 2),
        Row("Rank correlation with the paper, gains", spearmanr(gains).statistic, None, 2),
    ]

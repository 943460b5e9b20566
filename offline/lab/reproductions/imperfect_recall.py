"""Bounds for forgetting in die-roll poker, and what CFR really loses when the dice are correlated."""

from offline.lab.core.die_roll import die_roll
from offline.lab.methods.imperfect_recall import Hands, forgetful
from offline.lab.reproductions.report import Panel, Report, Request, Row
from offline.lab.solvers.solving import solve

_SIDES = 4
_NOTES = (
    "Figures are chips. In the thesis the bound is above the largest payoff, 13, at one or two clusters, "
    "below 1 at eight, and 0 at eleven.",
    "Its odds of two rolls, 1/16 - c|a - b|, are negative from c = 0.03. Ours go with 1/4 - c|a - b|.",
    "It gives no number of clusters for those games. Ours have seven, the fewest that are lossless at c = 0.",
    "A bound is on top of what CFR has still to gain. The thesis's are of the order of its regrets. Ours "
    "count each error of chance at the largest stake.",
)


def imperfect_recall(request: Request) -> Report:
    hands, counts = Hands.of(die_roll()), range(1, 12)
    bounds = [hands.bound(hands.cluster(count)) for count in counts]
    greedy = [hands.bound(hands.farthest_first(count)) for count in counts]
    rows = [Row("Information sets", len(hands.chances), 36, 0)]
    rows += [
        Row(f"Bound, {count} clusters", bounds[count - 1], 0 if count == 11 else None, 2) for count in counts
    ]
    hundredths, iterations = (range(2), 200) if request.quick else (range(8), 10_000)
    curves = {}
    for each in request.workers.progress.track(hundredths, description="Correlations"):
        hands, label = Hands.of(game := die_roll(_SIDES, each / 100)), f"c = {each / 100:g}"
        clusters = hands.cluster(2 * _SIDES - 1)
        checks = solve(forgetful(game, clusters), "cfr", iterations=iterations).checks
        curves[label] = [check.iterations for check in checks], [2 * check.exploitability for check in checks]
        rows.append(Row(f"{label}: summed regret", curves[label][1][-1], 0.25 if each == 7 else None, 3))
        rows.append(Row(f"{label}: its bound", 2 * hands.bound(clusters), None, 3))
    panels = (
        Panel("Clusters", "Bound", {"Integer program": (counts, bounds), "Farthest first": (counts, greedy)}),
        Panel("Iterations", "Summed regret", curves, "log"),
    )
    return Report(
        "Kroer's thesis, figures 4.9 and 4.10",
        rows,
        (*_NOTES, f"CFR runs {iterations:,} iterations."),
        panels,
    )

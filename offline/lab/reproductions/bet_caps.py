"""Rhode Island Hold'em, played by strategies that were solved with one or two bets a round."""

from offline.lab.abstraction.lossy import potential_aware
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.methods.bet_caps import capped, uncapped_plans
from offline.lab.reproductions.abstractions import Benchmark, granularities
from offline.lab.reproductions.report import Report, Request, Row

_FINEST = "13-205-1774"

# With one bet and with two: against the equilibrium, and then against the nemesis.
_PUBLISHED = {
    "13-25-125": ((-73.816, -359.566), (-44.154, -201.750)),
    "13-50-250": ((-52.004, -365.047), (-22.162, -137.742)),
    "13-75-500": ((-44.320, -310.879), (-15.324, -83.411)),
    "13-100-750": ((-41.400, -312.997), (-9.396, -60.067)),
    "13-125-1000": ((-39.532, -301.066), (-7.560, -44.699)),
    "13-150-1250": ((-38.532, -298.511), (-5.806, -35.214)),
    _FINEST: ((-37.311, -293.850), (-4.409, -26.160)),
}
_NOTES = (
    "Figures are chips a hand. The columns for three bets are those of the reproduction `abstractions`.",
    "The thesis does not say how a raise beyond the cap is met. Ours calls, and keeps to the capped line.",
    "What a strategy loses to an equilibrium depends on which equilibrium that is, and ours is from CFR.",
)


def bet_caps(request: Request) -> Report:
    chosen, rows = granularities(request, [_FINEST]), []
    benchmark = Benchmark.of(request)
    tree, full = benchmark.tree, benchmark.game
    for granularity in request.workers.progress.track(chosen, description="Granularities"):
        buckets = list(map(int, granularity.split("-")))
        classes = tree.classes if granularity == _FINEST else potential_aware(tree, buckets)
        every_bet = AbstractGame(tree.game, classes, None, request.workers)
        for cap in 1, 2:
            small = AbstractGame(capped(tree.game, cap), classes, None, request.workers)
            plans = every_bet.played_in(full, uncapped_plans(small, every_bet, benchmark.solve(small).plans))
            published = (None, None) if request.quick else _PUBLISHED[granularity][cap - 1]
            ours = {
                "the equilibrium": full.against(plans, benchmark.equilibrium.plans),
                "its nemesis": -full.exploitability(plans),
            }
            for (opponent, won), theirs in zip(ours.items(), published, strict=True):
                rows.append(Row(f"{granularity}: cap {cap} against {opponent}", won, theirs, 2))
    return Report("Gilpin's thesis, table 7.1", rows, (*_NOTES, benchmark.note))

"""Rhode Island Hold'em in two stages, with estimated payoffs at the cut and with the rest checked down."""

from offline.lab.core.sequence_form import Profile
from offline.lab.methods import stages
from offline.lab.reproductions.abstractions import Benchmark
from offline.lab.reproductions.report import Report, Request, Row

_NOTES = (
    "Figures are chips a hand, and exact. Two rounds are solved, and then the last from their ranges.",
    "A player's own ranges are wrong about any other opponent, and its last round pays for that. Solving the "
    "last round from the true ranges of the match leaves the effect of the early rounds alone.",
    "The thesis measured GS2 in limit hold'em, with a policy from Sparbot's logs, so only the sign can "
    "agree. Our policy is the equilibrium's own last round, averaged by hand strength.",
)


def stage_abstraction(request: Request) -> Report:
    benchmark, starts, plans = Benchmark.of(request), [], []
    game, equilibrium = benchmark.game, benchmark.equilibrium
    policies = {
        "Estimated": stages.policy_by_strength(game, equilibrium.plans),
        "Checked down": stages.check_down(game),
    }

    def finished(start: Profile) -> Profile:
        last = stages.LastRound(game, early, start)
        return last.whole_plans(benchmark.solve(last).plans)

    rows = [Row("Value of the whole game", equilibrium.value, None, 2)]
    for name in request.workers.progress.track(policies, description="Policies"):
        first = benchmark.solve(early := stages.early_rounds(game, policies[name]))
        starts.append(first.plans)
        plans.append(finished(first.plans))
        rows += [
            Row(f"{name}: value of the early rounds' game", first.value, None, 2),
            Row(f"{name}: against the equilibrium", game.against(plans[-1], equilibrium.plans), None, 2),
            Row(f"{name}: against its nemesis", -game.exploitability(plans[-1]), None, 2),
        ]
    as_first, as_second = (game.value(finished((starts[at][0], starts[1 - at][1]))) for at in (0, 1))
    gains = {"own": game.against(plans[0], plans[1]), "true": (as_first - as_second) / 2}
    for ranges, gain in gains.items():
        rows.append(Row(f"Estimated against checked down, from {ranges} ranges", gain, None, 2))
    rows.append(Row("From own ranges, in small bets", gains["own"] / benchmark.tree.game.bets[0], 0.0072))
    return Report("Gilpin's thesis, 7.2 and table 6.1", rows, (*_NOTES, benchmark.note))

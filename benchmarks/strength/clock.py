"""How far live solves get in the time allowed, over the situations of an ACPC log.

python -m benchmarks.strength.clock LOG --time-ms 1000
"""

import random
import statistics
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import typer

from benchmarks.helpers.report import report
from bot.agent.budget import Budget
from bot.agent.reasoner import Reasoner
from bot.agent.request import Request
from bot.agent.session import Session
from bot.agent.settings import BotSettings
from bot.endgame.solver import warm_up
from bot.formats.matchlog import read_log
from bot.poker.game import FLOP, NO_LIMIT, RIVER, STREET_NAMES, TURN

# For each street: the exploitability in percent of the pot, and the bet sizes beside all-in.
TARGETS = {FLOP: (1.0, 2), TURN: (1.0, 2), RIVER: (0.3, 3)}


def main(
    log: Path,
    hands: int = 100,
    time_ms: float = 1000,
    resolve: str = "auto",
    seed: int = 1,
    strategies: Path | None = None,
) -> None:
    """Each street's first decision is measured, since later ones may reuse its solution."""
    rng, reasoner = random.Random(seed), Reasoner(BotSettings(strategies=strategies, resolve=resolve))
    warm_up()
    warm_up(depth_limit=True)
    solves: dict[int, list[tuple[float, ...]]] = defaultdict(list)
    deep = [hand for hand in read_log(log, NO_LIMIT) if any(hand.betting.streets[TURN:])]
    for logged in rng.sample(deep, min(hands, len(deep))):
        seat, session = rng.randrange(2), Session()
        for betting, _ in logged.betting.replay():
            if betting.actor != seat:
                continue
            hand, started = logged.deal.view(betting), time.perf_counter()
            session = reasoner.go_on(session, Request(b"benchmark", hand), Budget.of(time_ms))
            known = session.policies[-1]
            known.lock()
            elapsed_ms = 1000 * (time.perf_counter() - started)
            if betting.street < FLOP or len(betting.streets[-1]) > 1:
                continue
            sizes = 0
            if solved := known.belief.solver:
                actions = solved.solver.endgame.tree.actions(0)
                sizes = sum(
                    0 < a.total < NO_LIMIT.effective_stack and a not in betting.streets[-1] for a in actions
                )
            reached = np.inf if known.exploitability_pct is None else known.exploitability_pct
            solves[betting.street].append((reached, sizes, known.iterations or 0, elapsed_ms))
    figures, targets = {}, {}
    for street, rows in sorted(solves.items()):
        reached, sizes, iterations, elapsed_ms = zip(*rows, strict=True)
        figures[STREET_NAMES[street]] = {
            "solves": len(rows),
            "median_exploitability_pct": round(statistics.median(reached), 2),
            "p90_exploitability_pct": round(sorted(reached)[len(rows) * 9 // 10], 2),
            "median_bet_sizes": statistics.median(sizes),
            "median_iterations": statistics.median(iterations),
            "median_ms": round(statistics.median(elapsed_ms)),
            "slowest_ms": round(max(elapsed_ms)),
        }
        most, least = TARGETS[street]
        targets[STREET_NAMES[street]] = (
            statistics.median(reached) <= most and statistics.median(sizes) >= least
        )
    report(figures, **targets)


if __name__ == "__main__":
    typer.run(main)

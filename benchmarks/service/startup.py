"""Time to ready, idle memory, and the latency of a preflop decision in a known line over HTTP.

python -m benchmarks.service.startup
"""

import random
import tempfile
import time
from typing import Annotated

import typer

from benchmarks.helpers.local_server import LocalServer
from benchmarks.helpers.report import percentile, report
from benchmarks.helpers.states import random_action, random_deal
from bot.poker.betting import Betting
from bot.poker.game import FLOP, NO_LIMIT


def main(
    requests: Annotated[int, typer.Option(min=1)] = 1000,
    cold: Annotated[bool, typer.Option(help="Also start once with an empty kernel cache.")] = True,
    seed: int = 1,
) -> None:
    figures, targets = {}, {}
    with tempfile.TemporaryDirectory() as cache:
        variables = {"NUMBA_CACHE_DIR": cache} if cold else {}
        with LocalServer(**variables) as first:
            if cold:
                figures["first_ready_s"] = round(first.ready_s, 1)
                targets["first_ready_in_90_s"] = first.ready_s < 90
        with LocalServer(**variables) as server:
            time.sleep(1)
            idle_mb = server.memory_mb()
            times = known_line_times(server, requests, random.Random(seed))
    figures |= {"alive_s": round(server.alive_s, 1), "ready_s": round(server.ready_s, 1), "idle_mb": idle_mb}
    figures |= {"requests": len(times), **{f"p{p}_ms": percentile(times, p) for p in (50, 99, 100)}}
    report(
        figures,
        **targets,
        ready_in_5_s=server.ready_s < 5,
        idle_under_600_mb=idle_mb < 600,
        p99_under_5_ms=percentile(times, 99) < 5,
    )


def known_line_times(server: LocalServer, requests: int, rng: random.Random) -> list[float]:
    """Round trips for one seat's decisions before the flop, in random lines that another hand has met."""
    client, times = server.client(), []
    while len(times) < requests:
        betting, seat = Betting.start(NO_LIMIT), rng.randrange(2)
        hands = [(random_deal(rng), str(rng.getrandbits(48))) for _ in range(2)]
        while not betting.is_over and betting.street < FLOP:
            if betting.actor != seat:
                betting = betting.after(random_action(rng, betting))
                continue
            first, second = (client.act(deal.view(betting, hand_id), 1000) for deal, hand_id in hands)
            if not all(each.decision and each.decision.source != "fallback" for each in (first, second)):
                raise SystemExit("The server did not give a decision.")
            times.append(second.ms)
            betting = betting.after(first.decision.action)
    return times[:requests]


if __name__ == "__main__":
    typer.run(main)

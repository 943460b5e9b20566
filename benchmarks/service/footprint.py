"""The server's peak memory with default settings, in whole hands of mixed stacks at one table.

python -m benchmarks.service.footprint
"""

import random
from collections import Counter
from typing import Annotated

import typer

from benchmarks.helpers.local_server import LocalServer
from benchmarks.helpers.report import report
from benchmarks.helpers.states import random_action, random_deal, random_game
from bot.poker.betting import FOLD, Betting

_FOLDING = 0.25


def main(
    hands: Annotated[int, typer.Option(min=1)] = 10_000,
    time_ms: Annotated[float, typer.Option(min=1)] = 1000,
    hurried: Annotated[
        int, typer.Option(min=0, help="So many of the first hands get 30 ms, which fills the caches sooner.")
    ] = 0,
    seed: int = 1,
) -> None:
    rng, sources, resident = random.Random(seed), Counter[str](), []
    with LocalServer() as server:
        client, idle_mb = server.client(), server.memory_mb()
        for number in range(hands):
            betting, deal = Betting.start(random_game(rng)), random_deal(rng)
            while not betting.is_over:
                if betting.actor == number % 2:
                    hand = deal.view(betting, str(number))
                    decision = client.act(hand, 30 if number < hurried else time_ms).decision
                    if decision is None:
                        raise SystemExit("The server did not give a legal decision.")
                    sources[decision.source] += 1
                    action = decision.action
                else:
                    action = (
                        FOLD if betting.to_call and rng.random() < _FOLDING else random_action(rng, betting)
                    )
                betting = betting.after(action)
            if (number + 1) % max(1, hands // 10) == 0:
                resident.append(server.memory_mb())
        peak_mb = server.memory_mb("VmHWM")
    report(
        {
            "hands": hands,
            "sources": sources,
            "idle_mb": idle_mb,
            "along_the_way_mb": resident,
            "peak_mb": peak_mb,
        },
        peak_under_512_mb=peak_mb < 512,
        no_fallback=not sources["fallback"],
    )


if __name__ == "__main__":
    typer.run(main)

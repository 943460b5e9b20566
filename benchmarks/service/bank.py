"""A match out of one time bank, against a server with one thread. The bank pays for whole round trips.

taskset -c 0 python -m benchmarks.service.bank
"""

import random
from collections import Counter
from typing import Annotated

import typer

from benchmarks.helpers.local_server import LocalServer
from benchmarks.helpers.report import report
from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from bot.poker.betting import Betting
from bot.poker.game import STREET_NAMES, Game
from bot.poker.hand import Deal
from bot.server.schema import ActAnswer, ActRequest


def main(
    hands: Annotated[int, typer.Option(min=1)] = 1000,
    bank_s: Annotated[float, typer.Option(min=0.001)] = 60,
    seats: Annotated[int, typer.Option(min=2, max=9)] = 2,
    network_ms: Annotated[float, typer.Option(min=0, help="Also charged for each request.")] = 0,
    seed: int = 1,
) -> None:
    rng, game, bank_ms = random.Random(seed), Game.usual(seats), 1000 * bank_s
    others = Bot(BotSettings(endgame=False, seed=seed))
    asked, solved, spent_ms, used = Counter[int](), Counter[int](), Counter[int](), []
    with LocalServer("--threads", "1", "--no-ponder", "--seed", str(seed)) as server:
        client = server.client()
        for number in range(hands):
            cards = tuple(rng.sample(range(52), 5 + 2 * seats))
            deal = Deal(tuple(zip(cards[5::2], cards[6::2], strict=True)), cards[:5])
            betting, seat = Betting.start(game), number % seats
            while not betting.is_over and seat in betting.in_hand:
                hand = deal.view(betting, str(number))
                if betting.actor != seat:
                    betting = betting.after(others.act(hand).action)
                    continue
                request = ActRequest.from_hand(hand).model_dump(mode="json", exclude_none=True)
                reply = client.send(
                    "/v1/act", request | {"bank_ms": max(0, bank_ms), "hands_left": hands - number}
                )
                decision = ActAnswer.model_validate_json(reply.body).decision(betting)
                bank_ms -= reply.ms + network_ms
                asked[betting.street] += 1
                solved[betting.street] += decision.source == "endgame"
                spent_ms[betting.street] += reply.ms + network_ms
                betting = betting.after(decision.action)
            if (number + 1) % max(1, hands // 10) == 0:
                used.append(round(100 - bank_ms / 10 / bank_s, 1))
    streets = {
        name: {"decisions": asked[street], "solved": solved[street], "s": round(spent_ms[street] / 1000, 1)}
        for street, name in enumerate(STREET_NAMES)
    }
    report(
        {"hands": hands, "left_ms": round(bank_ms), "used_pct_along_the_way": used, **streets},
        never_out_of_time=bank_ms > 0,
        used_85_pct=bank_ms <= 150 * bank_s,
    )


if __name__ == "__main__":
    typer.run(main)

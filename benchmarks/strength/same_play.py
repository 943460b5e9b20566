"""Whether a seeded bot plays as that of another checkout does, to the last bit of each probability.

git worktree add ../old fb5f932
python -m benchmarks.strength.same_play ../old --hands 500
"""

import os
import subprocess
import sys
from pathlib import Path

import typer

from benchmarks.helpers.report import report

# It uses only the documented API. The opponent never folds, and bets odd sizes.
_PROGRAM = """
import random, sys
from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from bot.poker.betting import CALL, Betting, raise_to
from bot.poker.game import LIMIT, NO_LIMIT, Game
from bot.poker.hand import Hand

hands, iterations = map(int, sys.argv[1:])
kinds = [{}, {}, {}, {"endgame": False}, {"style": "ruthless"}]
bots = [Bot(BotSettings(seed=1, iterations=iterations, **kind)) for kind in kinds]
games = [NO_LIMIT] * 3 + [LIMIT, Game(stacks=(1700, 4100), ante=20), Game(stacks=(9000, 6300))]
for number in range(hands):
    rng = random.Random(number)
    bot, betting, seat = rng.choice(bots), Betting.start(rng.choice(games)), number % 2
    cards = tuple(rng.sample(range(52), 7))
    while not betting.is_over:
        if betting.to_act == seat:
            board = cards[2 : (2, 5, 6, 7)[betting.street]]
            decision = bot.act(Hand(betting, seat, cards[:2], board, str(number)))
            print(number, decision.source, action := decision.action, decision.policy)
        elif betting.raise_range and rng.random() < 0.3:
            least, most = betting.raise_range
            action = raise_to(min(least + round(betting.pot * rng.random() ** 2), most))
        else:
            action = CALL
        betting = betting.after(action)
"""


def decisions(checkout: Path, hands: int, iterations: int) -> list[str]:
    command = [sys.executable, "-c", _PROGRAM, str(hands), str(iterations)]
    variables = os.environ | {"PYTHONPATH": str(checkout.resolve()), "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.check_output(command, cwd=checkout, env=variables, text=True).splitlines()


def main(checkout: Path, hands: int = 500, iterations: int = 6) -> None:
    own, other = (decisions(each, hands, iterations) for each in (Path(__file__).parents[2], checkout))
    differing = {line.split()[0] for line in set(own) ^ set(other)}
    figures = {"hands": hands, "decisions": len(own), "hands_that_differ": sorted(differing, key=int)}
    report(figures, same=not differing)


if __name__ == "__main__":
    typer.run(main)

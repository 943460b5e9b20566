"""How likely the bot is to take the kind of action that a player took: a check of sense, not of strength.

python -m benchmarks.seats.agreement LOG --player Pluribus --game seats=6,stack=100bb
"""

import statistics
from collections import defaultdict
from pathlib import Path

import typer

from benchmarks.helpers.report import report
from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from bot.formats.gamedef import load_game
from bot.formats.matchlog import read_log
from bot.poker.betting import Betting
from bot.poker.game import PREFLOP


def situation(betting: Betting) -> tuple[str, str]:
    if betting.street == PREFLOP:
        return "preflop", "facing a raise" if betting.raises else "no raise yet"
    return "later", "heads-up" if len(betting.in_hand) == 2 else "multiway"


def main(
    log: Path,
    player: str = "Pluribus",
    game: str = "seats=6,stack=100bb",
    hands: int | None = None,
    iterations: int = 40,
) -> None:
    bot, chances = Bot(BotSettings(iterations=iterations, seed=1)), defaultdict(list)
    for logged in read_log(log, load_game(game))[:hands]:
        for betting, action in logged.betting.replay():
            if logged.names[betting.actor] == player:
                decision = bot.act(logged.deal.view(betting, str(logged.number)))
                chance = sum(share for each, share in decision.policy if each.kind == action.kind)
                street, kind = situation(betting)
                chances[street].append(chance)
                chances[f"{street}, {kind}"].append(chance)
    figures = {
        name: {
            "decisions": len(each),
            "mean_chance": round(statistics.mean(each), 3),
            "under_2_pct": round(statistics.mean(chance < 0.02 for chance in each), 3),
        }
        for name, each in sorted(chances.items())
    }
    preflop, later = (statistics.mean(chances[name]) for name in ("preflop", "later"))
    report(figures, preflop=preflop >= 0.88, later=later >= 0.7)


if __name__ == "__main__":
    typer.run(main)

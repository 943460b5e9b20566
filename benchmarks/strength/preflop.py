"""Whether any trick beats the bot before the flop, and what a decision there takes.

python -m benchmarks.strength.preflop response docs/images/preflop-response.svg
python -m benchmarks.strength.preflop shoves
python -m benchmarks.strength.preflop speed
"""

import random
import time
from pathlib import Path

import numpy as np
import typer

from benchmarks.helpers.report import report
from benchmarks.helpers.states import random_action
from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from bot.blueprint.library import SHIPPED, load_library
from bot.endgame.values.model import load_model
from bot.endgame.values.preflop import MEETS
from bot.poker.betting import Betting, raise_to
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS
from bot.poker.game import PREFLOP, Game
from bot.poker.hand import Hand
from offline.evaluation.best_response.preflop_response import ask_bot, preflop_response
from offline.plots import save_figure

app = typer.Typer(help=__doc__, add_completion=False)

STACKS = "1.5,2,3,4,5,6,7,8,10,13,18,25,35,50,70,100,200,400"


def game_at(big_blinds: float, ante: float = 0) -> Game:
    return Game(stacks=(round(100 * big_blinds),) * 2, ante=round(100 * ante))


@app.command()
def response(
    plot: Path,
    stacks: str = STACKS,
    antes: str = "0,0.12,0.5",
    blueprint: bool = False,
    modelled: bool = False,
) -> None:
    """The best response at each stack and ante. With --modelled it wins what the model says at a flop."""
    from matplotlib.figure import Figure

    ask = ask_bot(Bot(BotSettings(iterations=1, endgame=not blueprint)))
    values = load_model(SHIPPED / "nolimit-values").preflop if modelled else None
    depths, figure, everything = (
        [float(word) for word in stacks.split(",")],
        Figure((9, 3.2), layout="constrained"),
        [],
    )
    winnings, bluffs = figure.subplots(1, 2)
    for ante in map(float, antes.split(",")):
        found = [preflop_response(ask, game_at(depth, ante), values) for depth in depths]
        gains = [each.best_bluff.big_blinds if each.best_bluff else np.nan for each in found]
        for depth, each in zip(depths, found, strict=True):
            print(f"| {depth:g} | {ante:g} | {each.mbb:+.1f} | {each.best_bluff} |", flush=True)
        winnings.semilogx(depths, [each.mbb for each in found], ".-", label=f"Ante {ante:g}")
        bluffs.semilogx(depths, gains, ".-")
        everything += zip((each.mbb for each in found), gains, strict=True)
    winnings.set(xlabel="Stack, in big blinds", ylabel="Best response, mbb a hand")
    bluffs.set(xlabel="Stack, in big blinds", ylabel="Best raise by a folding hand, big blinds")
    winnings.legend()
    save_figure(figure, plot)
    most, gain = np.nanmax(everything, axis=0)
    report({"most_mbb": most, "most_gain_bb": gain}, response=most <= 10, bluffs=gain <= 0.05)


def nash_calls(big_blinds: float) -> float:
    """The share of hands that call in push or fold, by a linear program."""
    from scipy.optimize import linprog

    shares, count = np.bincount(PREFLOP_CLASS) / HAND_COUNT, len(MEETS)
    pairs = shares[:, None] * MEETS * shares
    shown = big_blinds * pairs * (2 * load_library().blueprints[0].preflop_equity - 1)
    # The calls, and then what each class in the small blind wins: no less than by a fold or a push.
    pushed = np.hstack([shown - pairs, -np.eye(count)])
    bounds = [(0, 1)] * count + [(-0.5 * each, None) for each in pairs.sum(axis=1)]
    best = linprog(np.repeat([0, 1], count), pushed, -pairs.sum(axis=1), bounds=bounds)
    return float(shares @ best.x[:count])


@app.command()
def shoves() -> None:
    """How often the big blind calls a shove."""
    bot, calls = Bot(BotSettings(iterations=1)), {}
    for depth in (2, 2.5, 3, 3.5, 4, 4.5, 5):
        facing = Betting.start(game_at(depth)).after(raise_to(round(100 * depth)))
        own = float(bot.review(Hand(facing, 0, (0, 1), ())).policy[:, 1].mean())
        calls[f"{depth:g} big blinds"] = {"bot": round(own, 3), "nash": round(nash_calls(depth), 3)}
    report(calls, near_nash=all(abs(each["bot"] - each["nash"]) <= 0.04 for each in calls.values()))


@app.command()
def speed(hands: int = 200, seed: int = 1) -> None:
    """Each hand has a new game and random bets, and is then played again with other cards."""
    bot, rng, times, sources = Bot(), random.Random(seed), ([], []), set()
    bot.warm_up()
    for number in range(hands):
        betting = Betting.start(game_at(1.5 * 267 ** rng.random(), rng.choice([0, 0.12, 0.5])))
        while not betting.is_over and betting.street == PREFLOP:
            if betting.actor == number % 2:
                for is_known, hole in enumerate([(0, 5), (20, 21)]):
                    began = time.perf_counter()
                    decision = bot.act(Hand(betting, betting.actor, hole, (), str(number)))
                    times[is_known].append(1000 * (time.perf_counter() - began))
                    sources.add(decision.source)
                betting = betting.after(max(action for action, _ in decision.policy))
            else:
                betting = betting.after(max(random_action(rng, betting) for _ in range(2)))
    new, known = ({f"p{at}_ms": round(np.percentile(each, at), 2) for at in (50, 99, 100)} for each in times)
    report(
        {"decisions": len(times[0]), "new_line": new, "known_line": known},
        solved=sources == {"endgame"},
        new_line=new["p99_ms"] <= 100,
        known_line=known["p99_ms"] <= 5,
    )


if __name__ == "__main__":
    app()

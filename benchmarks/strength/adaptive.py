"""What the adaptive style wins, beside the balanced one. Each run adds a file to a folder.

python -m benchmarks.strength.adaptive play DIR call --style adaptive --hands 2000
python -m benchmarks.strength.adaptive trap DIR --style adaptive
python -m benchmarks.strength.adaptive show DIR docs/images/adaptive.svg
"""

import json
from itertools import islice
from pathlib import Path

import numpy as np
import typer

from benchmarks.helpers.leaky_players import LEAKY
from bot.agent.bot import Bot
from bot.agent.decision import tell
from bot.agent.settings import BotSettings
from bot.poker.dealer import deals
from bot.poker.game import NO_LIMIT
from bot.poker.winrate import WinRate, mean_rate
from bot.system.files import write_text
from offline.evaluation.lbr.subjects import BotSubject
from offline.evaluation.lbr.tactics import Tactics
from offline.evaluation.lbr.trial import Trial
from offline.evaluation.match import play_match
from offline.evaluation.play.aivat_table import aivat_value
from offline.evaluation.play.referee import Seat, play_hand
from offline.evaluation.players.agents import BotAgent
from offline.evaluation.players.baselines import AlwaysCall
from offline.plots import save_figure

app = typer.Typer(help=__doc__, add_completion=False)

OPPONENTS = ("call", "raise", *LEAKY, "balanced", "trap")
STYLES = ("adaptive", "balanced")
_MBB = 1000 / NO_LIMIT.big_blind


def _save(folder: Path, opponent: str, style: str, mbb: list[float]) -> None:
    """`mbb` is by the count of hands seen before."""
    write_text(folder / f"{opponent}-{style}.json", json.dumps(mbb))


@app.command()
def play(
    folder: Path,
    opponent: str,
    style: str = "adaptive",
    hands: int = 2000,
    iterations: int = 15,
    seed: int = 1,
) -> None:
    """A duplicate match, in each half of which the bot starts afresh."""
    other = {"balanced": f"bot:iterations={iterations}"}.get(opponent, opponent)
    spec = (lambda: LEAKY[opponent]) if opponent in LEAKY else other
    result = play_match(f"bot:style={style},iterations={iterations}", spec, hands=hands, seed=seed)
    assert not any(street["fallback"] for street in result.conduct[0].sources)
    _save(folder, opponent, style, [_MBB * chips / 2 for chips in result.pair_estimates["aivat"]])
    print(f"{opponent}, {style}: {result.estimated_rates['aivat']} (chips: {result.win_rate})")


@app.command()
def trap(
    folder: Path,
    style: str = "adaptive",
    bait: int = 500,
    hands: int = 2000,
    iterations: int = 15,
    seed: int = 1,
) -> None:
    """An opponent who always calls, and then turns into a local best response."""
    settings = BotSettings(style=style, iterations=iterations, seed=seed)
    bot, mbb = Bot(settings), []
    trial, subject = Trial(BotAgent("bot", settings), NO_LIMIT, hands, seed, Tactics()), BotSubject(bot)
    for number, deal in enumerate(islice(deals(seed, NO_LIMIT), hands)):
        seat, hand_id = 1 - number % 2, f"{seed}:{number}"
        if number < bait:
            seats = [Seat("bot", bot, hand_id), Seat("call", AlwaysCall(), hand_id)][:: 1 - 2 * seat]
            betting = play_hand(number, NO_LIMIT, deal, seats).logged.betting
            mbb.append(_MBB * (1 - 2 * seat) * aivat_value(betting, deal, seats, number))
        else:
            exploited = trial.play_hand(subject, deal, number)
            betting = exploited.logged.betting
            mbb.append(-_MBB * exploited.chips)
        tell(bot, deal.seen_by(seat, betting, hand_id))
        if number % 50 == 49:
            _save(folder, "trap", style, mbb)
    print(f"{style}: {mean_rate(mbb[:bait]) if bait else 'no bait'}, and then {mean_rate(mbb[bait:])}")


def _cell(rate: WinRate) -> str:
    return f"{rate.mbb:+,.0f} ± {rate.ci95:,.0f} ({rate.hands:,} hands)"


@app.command()
def show(folder: Path, plot: Path) -> None:
    """The table, and the mean winnings in each eighth of the hands seen."""
    from matplotlib.figure import Figure

    figure = Figure((10, 4.6), layout="constrained")
    played = [opponent for opponent in OPPONENTS if any(folder.glob(f"{opponent}-*.json"))]
    for place, opponent in enumerate(played, start=1):
        axes = figure.add_subplot(2, -(-len(played) // 2), place)
        cells, per_sample = [], 1 if opponent == "trap" else 2
        for style in STYLES:
            if not (path := folder / f"{opponent}-{style}.json").exists():
                continue
            mbb = json.loads(path.read_text())
            cells.append(_cell(mean_rate(mbb, per_sample)))
            if style == "adaptive" or opponent == "trap":
                parts = np.array_split(np.arange(len(mbb)), 8)
                rates = [mean_rate(np.take(mbb, part).tolist()) for part in parts]
                means, errors = zip(*((rate.mbb, rate.ci95) for rate in rates), strict=True)
                axes.errorbar([part.mean() for part in parts], means, errors, marker=".", label=style)
            else:
                axes.axhline(np.mean(mbb), color="C1", label=style)
        axes.set_title(opponent)
        print(f"| {opponent} | {' | '.join(cells)} |")
    figure.supxlabel("Hands seen")
    figure.supylabel("mbb a hand")
    figure.axes[0].legend()
    save_figure(figure, plot)


if __name__ == "__main__":
    app()

"""How much can be won from the bot before the flop, at three to nine seats.

python -m benchmarks.seats.preflop gains
python -m benchmarks.seats.preflop shoves
"""

import sys
from itertools import product
from pathlib import Path

import numpy as np
import typer

from benchmarks.helpers.report import report
from benchmarks.helpers.shoves import Shover
from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from bot.blueprint.library import SHIPPED
from bot.jit import Array
from bot.multiway.preflop.blueprint import PreflopBlueprint
from bot.multiway.preflop.leaves import HANDS_IN_CLASS
from bot.multiway.preflop.start import copy_blueprint
from bot.poker.betting import Action, Betting
from bot.poker.cards import HAND_COUNT
from bot.poker.game import Game
from bot.poker.hand import any_hand
from offline.preflop.openings import Opening, table_gain
from offline.preflop.pipeline import shares_for
from offline.preflop.recipe import PreflopRecipe

app = typer.Typer(help=__doc__, add_completion=False)

MOST_GAIN_MBB, MOST_SHOVING_MBB = 10, 15


@app.command()
def gains(folder: Path = SHIPPED / "nolimit-preflop", stacks: str = "20,100", ante: float = 0) -> None:
    """The most that a seat gains by deviating in the solved game, by the number of seats.

    Training recorded it for every rung. At these stacks it is found anew for the file's rounded policies,
    with the lines that the file leaves out solved again.
    """
    blueprint, shares = PreflopBlueprint(folder), shares_for(folder)
    recipe, found = PreflopRecipe.model_validate(blueprint.manifest.recipe), {}
    for stack in _numbers(stacks):
        by_seat, folds = [], []
        for seats in range(2, recipe.preflop.seats + 1):
            opening = Opening(stack, ante, seats)
            tree, solution = opening.solve(recipe.solving, shares)
            strategy = solution.strategy.copy()
            copy_blueprint(strategy, tree, blueprint, blueprint.rows_near(tree.street.states[0]))
            by_seat.append(opening.gains_mbb(opening.solver(tree, shares, strategy).solution()))
            folds.append(float(strategy[1] @ HANDS_IN_CLASS) / HAND_COUNT)
        found[f"{stack:g}"] = [round(table_gain(by_seat[:n], folds[:n]), 2) for n in range(2, len(folds) + 1)]
    recorded = np.max([rung.gains_mbb for rung in blueprint.manifest.rungs], axis=0).tolist()
    report(
        {"seats": list(range(3, 3 + len(recorded))), "worst_rung_mbb": recorded, "file_mbb": found},
        gain=max(map(max, [recorded, *found.values()])) <= MOST_GAIN_MBB,
    )


@app.command()
def shoves(
    seats: str = "3,6,9",
    stacks: str = "5,10,17,30",
    ante: float = 0,
    deals: int = 200_000,
    iterations: int = 20,
) -> None:
    """What a best response that only goes all-in or folds wins from copies of the bot. All post the ante."""
    bot, found = Bot(BotSettings(iterations=iterations, seed=0)), {}

    def ask(betting: Betting) -> tuple[tuple[Action, ...], Array]:
        review = bot.review(any_hand(betting))
        return review.actions, review.policy

    for count, stack in product(_numbers(seats), _numbers(stacks)):
        game = Game.table([round(100 * stack)] * int(count), ante=round(100 * ante))
        name, response = f"{count:g} seats, {stack:g} bb", Shover(game, ask, deals).respond()
        found[name] = {key: round(value, 3) for key, value in response._asdict().items()}
        print(name, found[name], file=sys.stderr)
    report({"deals": deals, **found}, shoves=max(each["mbb"] for each in found.values()) <= MOST_SHOVING_MBB)


def _numbers(text: str) -> list[float]:
    return [float(each) for each in text.split(",")]


if __name__ == "__main__":
    app()

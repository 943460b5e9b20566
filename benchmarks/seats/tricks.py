"""Fixed tricks at a table of copies of the bot. Each should lose.

The trickster is the bot itself with one habit forced on it. Each deal is played by copies alone, and then
with the trickster in each seat in turn, all with the same draws. Without the trick those results sum to
nothing, so only the hands that it changes add any noise, or take any time. All-ins are averaged.

python -m benchmarks.seats.tricks --deals 500
"""

import sys
from collections.abc import Callable
from functools import cache
from itertools import islice
from typing import Annotated

import typer

from benchmarks.helpers.report import report
from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from bot.formats.gamedef import load_game
from bot.poker.betting import CALL, Action, Betting, raise_to
from bot.poker.dealer import deals
from bot.poker.game import PREFLOP, Game
from bot.poker.hand import Deal
from bot.poker.winrate import win_rate
from offline.evaluation.variance.all_in import all_in_values

Trick = Callable[[Betting, Action, Action], Action]
"""What to play in place of an action of the bot's. The last argument is the bot's favourite raise there."""


def steal(betting: Betting, action: Action, usual_raise: Action) -> Action:
    """Open any two cards from the cutoff, the button and the small blind."""
    is_unopened = betting.street == PREFLOP and not betting.raises and CALL not in betting.streets[PREFLOP]
    is_late = betting.game.seat_name(betting.actor) in ("co", "btn", "sb")
    return usual_raise if is_unopened and is_late else action


def limp(betting: Betting, action: Action, usual_raise: Action) -> Action:
    """Enter every pot that nobody has raised, with a call."""
    return CALL if betting.street == PREFLOP and not betting.raises and betting.to_call else action


def reraise(betting: Betting, action: Action, usual_raise: Action) -> Action:
    """Re-raise every opening raise."""
    return usual_raise if betting.street == PREFLOP and betting.raises == 1 else action


def minimum(betting: Betting, action: Action, usual_raise: Action) -> Action:
    """Make every bet and raise the smallest."""
    return _raise_of(betting, 0) if action.kind == "raise" else action


def overbet(betting: Betting, action: Action, usual_raise: Action) -> Action:
    """Make every bet and raise from the flop on at least twice the pot."""
    if betting.street == PREFLOP or action.kind != "raise":
        return action
    return max(action, _raise_of(betting, 2))


TRICKS: dict[str, Trick] = {trick.__name__: trick for trick in (steal, limp, reraise, minimum, overbet)}


def _raise_of(betting: Betting, pots: float) -> Action:
    if not (bounds := betting.raise_range):
        return CALL
    total = betting.call_total + round(pots * (betting.pot + betting.to_call))
    return raise_to(min(max(total, bounds[0]), bounds[1]))


def winnings(bot: Bot, game: Game, deal: Deal, hand_id: str, tricks: list[Trick]) -> list[float]:
    """For each trick, the trickster's chips from all the seats together."""

    @cache
    def decide(betting: Betting) -> tuple[Action, Action]:
        decision, review = bot.act(hand := deal.view(betting, hand_id)), bot.review(hand)
        assert decision.source != "fallback"
        shares = dict(zip(review.actions, review.own_range @ review.policy, strict=True))
        raises = [action for action in shares if action.kind == "raise" and shares[action]]
        return decision.action, max(raises, key=shares.__getitem__, default=_raise_of(betting, 1))

    def play(seat: int, trick: Trick) -> Betting:
        betting = Betting.start(game)
        while not betting.is_over:
            action, usual_raise = decide(betting)
            betting = betting.after(trick(betting, action, usual_raise) if betting.actor == seat else action)
        return betting

    values = cache(lambda betting: all_in_values(betting, deal))
    return [sum(values(play(seat, trick))[seat] for seat in range(game.seats)) for trick in tricks]


def main(
    tricks: Annotated[list[str] | None, typer.Argument(help=f"Of {', '.join(TRICKS)}. Default: all.")] = None,
    count: Annotated[int, typer.Option("--deals", help="Each is played from every seat.")] = 500,
    iterations: int = 20,
    game: str = "seats=6,stack=100bb",
    seed: int = 1,
) -> None:
    names, rules = tricks or list(TRICKS), load_game(game)
    if not set(names) <= set(TRICKS):
        raise typer.BadParameter(f"the tricks are {', '.join(TRICKS)}")
    bot, rows = Bot(BotSettings(iterations=iterations, seed=seed)), []
    for number, deal in enumerate(islice(deals(seed, rules), count), 1):
        rows.append(winnings(bot, rules, deal, str(number), [TRICKS[name] for name in names]))
        if number % 50 == 0 or number == count:
            chips = zip(names, zip(*rows, strict=True), strict=True)
            rates = {name: win_rate(each, rules.big_blind, rules.seats) for name, each in chips}
            print(*(f"{name}: {rate}" for name, rate in rates.items()), sep="\n", file=sys.stderr)
    losing = {f"{name} loses, clear of zero": rate.mbb + (rate.ci95 or 0) < 0 for name, rate in rates.items()}
    report({name: str(rate) for name, rate in rates.items()}, **losing)


if __name__ == "__main__":
    typer.run(main)

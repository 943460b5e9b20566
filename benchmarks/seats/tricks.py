"""Fixed tricks at a table of copies of the bot. Each should lose.

The trickster is the bot itself with one habit forced on it, so without the trick it would break even.

python -m benchmarks.seats.tricks --hands 3000 --agent bot:iterations=20
"""

import sys
from collections.abc import Callable
from functools import partial
from typing import Annotated

import numpy as np
import typer

from benchmarks.helpers.report import report
from bot.agent.bot import Bot
from bot.poker.betting import CALL, Action, Betting, raise_to
from bot.poker.game import PREFLOP
from bot.poker.hand import Hand
from bot.system.cores import available_cores
from offline.evaluation.match import play_match
from offline.evaluation.players.agents import BotAgent
from offline.evaluation.players.policies import RangePlayer, RangePolicy
from offline.evaluation.players.specs import Defaults, parse_agents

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


class Trickster(RangePlayer):
    def __init__(self, agent: BotAgent, trick: Trick) -> None:
        self._bot, self._trick = Bot(agent.keyed("trickster")), trick
        self._bot.warm_up()
        self._played: dict[Hand, RangePolicy] = {}

    def range_policy(self, hand: Hand) -> RangePolicy:
        """AIVAT asks again, and must get the very policy that was played."""
        if hand not in self._played:
            self._played = {each: kept for each, kept in self._played.items() if each.hand_id == hand.hand_id}
            self._played[hand] = self._forced(hand)
        return self._played[hand]

    def close(self) -> None:
        self._bot.close()

    def _forced(self, hand: Hand) -> RangePolicy:
        review = self._bot.review(hand)
        shares = dict(zip(review.actions, review.own_range @ review.policy, strict=True))
        raises = [action for action in shares if action.kind == "raise" and shares[action]]
        usual_raise = max(raises, key=shares.__getitem__, default=_raise_of(hand.betting, 1))
        columns: dict[Action, np.ndarray] = {}
        for action, column in zip(review.actions, review.policy.T, strict=True):
            played = self._trick(hand.betting, action, usual_raise)
            columns[played] = columns.get(played, 0) + column
        return RangePolicy.of(tuple(columns), np.column_stack(list(columns.values())))


def main(
    tricks: Annotated[list[str] | None, typer.Argument(help=f"Of {', '.join(TRICKS)}. Default: all.")] = None,
    hands: Annotated[int, typer.Option(help="For each trick: a multiple of the seats.")] = 3000,
    agent: str = "bot:iterations=20",
    seats: int = 6,
    game: str = "stack=100bb",
    seed: int = 1,
    workers: int = available_cores(),
) -> None:
    (bot,) = parse_agents([agent], Defaults())
    if not isinstance(bot, BotAgent) or not set(tricks or ()) <= set(TRICKS):
        raise typer.BadParameter(f"the agent is bot or blueprint, and the tricks are {', '.join(TRICKS)}")
    figures: dict[str, object] = {}
    targets = {}
    for name in tricks or TRICKS:
        table = partial(Trickster, bot, TRICKS[name]), *[agent] * (seats - 1)
        result = play_match(*table, hands=hands, seed=seed, game=game, workers=workers)
        rate = result.estimated_rates["aivat"]
        print(f"{name}: {rate} by AIVAT; chips {result.win_rate}", file=sys.stderr)
        illegal = sum(conduct.illegal for conduct in result.conduct)
        figures[name] = {"aivat": rate._asdict(), "chips": result.win_rate._asdict(), "illegal": illegal}
        targets[f"{name} loses, clear of zero"] = rate.ci95 is not None and rate.mbb + rate.ci95 < 0
    report(figures, **targets)


if __name__ == "__main__":
    typer.run(main)

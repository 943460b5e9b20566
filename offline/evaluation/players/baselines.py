"""Players that do not look at their cards."""

import random

from bot.agent.decision import Decision, Player
from bot.poker.betting import CALL, FOLD, Action, raise_to
from bot.poker.hand import Hand


def _surely(action: Action) -> Decision:
    return Decision(action, ((action, 1.0),))


class AlwaysCall:
    def act(self, hand: Hand, time_ms: float | None = None) -> Decision:
        return _surely(CALL)


class AlwaysFold:
    """Checks when that is free."""

    def act(self, hand: Hand, time_ms: float | None = None) -> Decision:
        return _surely(FOLD if hand.betting.to_call else CALL)


class AlwaysRaise:
    """Makes the smallest raise, and calls when there is none."""

    def act(self, hand: Hand, time_ms: float | None = None) -> Decision:
        bounds = hand.betting.raise_range
        return _surely(raise_to(bounds[0]) if bounds else CALL)


class RandomPlayer:
    """Picks evenly among the legal kinds of action, then among the sizes of a raise."""

    def act(self, hand: Hand, time_ms: float | None = None) -> Decision:
        betting = hand.betting
        # Keyed by the decision, so that it does not matter which process plays which hand.
        depth = sum(map(len, betting.streets))
        draws = random.Random(None if hand.hand_id is None else f"{hand.hand_id}:{depth}")
        actions = [FOLD, CALL] if betting.to_call else [CALL]
        if bounds := betting.raise_range:
            actions.append(raise_to(draws.randint(*bounds)))
        return Decision(draws.choice(actions), tuple((action, 1 / len(actions)) for action in actions))


BASELINES: dict[str, type[Player]] = {
    "call": AlwaysCall,
    "raise": AlwaysRaise,
    "fold": AlwaysFold,
    "random": RandomPlayer,
}

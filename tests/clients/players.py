"""Stand-ins for the bot."""

import random
import threading

from bot.agent.decision import Decision
from bot.agent.learning.profiles import Profiles
from bot.poker.betting import CALL, FOLD, raise_to


class RandomPlayer:
    """It remembers what it was asked, and also has the rest of the Bot's methods."""

    def __init__(self, settings=None):
        self.rng = random.Random(1)
        self.asked = []
        self.is_warm = self.is_closed = False

    def act(self, hand, time_ms=None):
        self.asked.append((hand, time_ms))
        return Decision(random_action(hand.betting, self.rng), source="blueprint")

    def warm_up(self):
        self.is_warm = True

    def close(self):
        self.is_closed = True


class Learner(RandomPlayer):
    """It keeps the hands that it is shown, and real profiles that only count them."""

    learns = True

    def __init__(self, settings=None):
        super().__init__()
        self.seen, self.profiles = [], Profiles()
        self.may_study = threading.Event()
        self.may_study.set()

    def observe(self, hand):
        assert self.may_study.wait(60)
        self.seen.append(hand)
        return self.profiles.observe(hand, lambda _: [])


class ScriptedPlayer:
    """Each item is an action to take, or an exception to raise."""

    def __init__(self, *script):
        self.script = list(script)
        self.asked = []

    def act(self, hand, time_ms=None):
        self.asked.append((hand, time_ms))
        item = self.script.pop(0)
        if isinstance(item, BaseException):
            raise item
        return Decision(item, source="endgame")


def random_action(betting, rng):
    draw = rng.random()
    if draw < 0.35 and betting.raise_range:
        low, high = betting.raise_range
        return raise_to(rng.choice([low, low, high, rng.randint(low, high)]))
    return FOLD if draw > 0.9 and betting.to_call else CALL

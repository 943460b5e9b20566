"""A quick stand-in for the bot. Run as a script, it is `python -m bot` with the stand-in seated."""

import os
import random
import sys
import threading
import time
import types
from pathlib import Path

from bot.agent.bot import Bot
from bot.agent.budget import Effort
from bot.agent.decision import Decision
from bot.agent.search.scheduler import Scheduler
from bot.agent.settings import BotSettings
from bot.agent.turn import Proposal, Turn
from bot.cli.common import run
from bot.poker.betting import CALL, raise_to

PLAIN = {
    "seat": "sb",
    "hole": ["As", "Kd"],
    "board": ["Qh", "7c", "2d"],
    "history": [{"action": "raise", "to": 300}, {"action": "call"}, {"action": "check"}],
}
MATCHSTATE = {"matchstate": "MATCHSTATE:1:30:r300c/c:|AsKd/Qh7c2d"}
PATIENCE = 60


def wait_until(condition):
    give_up = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < give_up
        time.sleep(0.005)


class Scripted(Bot):
    """The bot's scheduler and way to act, around an `act` of a test's own in the place of its reasoning."""

    def __init__(self, settings=None):
        self.settings, self._scheduler = settings or BotSettings(), Scheduler(4)

    def begin(self, hand, budget):
        def propose(budget):
            if budget.effort is Effort.KNOWN:
                return None
            return Proposal(self.act(hand, 1000 * budget.seconds_left))

        return Turn(hand, propose, budget, self._scheduler)


class StandIn(Scripted):
    """Raises a different amount each time. A call with time to solve waits for `may_finish`."""

    def __init__(self, settings=None):
        super().__init__(settings)
        self.calls = []
        self.may_finish = threading.Event()
        self.may_finish.set()
        self.is_closed = False
        self._rng = random.Random(1)

    def act(self, hand, time_ms=None):
        self.calls.append((hand, time_ms))
        if time_ms <= 0:
            return Decision(CALL, ((CALL, 1.0),), "blueprint", degraded=True)
        assert self.may_finish.wait(PATIENCE)
        bounds = hand.betting.raise_range
        action = raise_to(self._rng.randint(*bounds)) if bounds else CALL
        return Decision(action, ((action, 1.0),), "endgame", 120, 0.25)

    def close(self):
        self.is_closed = True


class _Steered(StandIn):
    """Steered from another process, through files in the folder that STAND_IN names."""

    def __init__(self, settings):
        super().__init__(settings)
        self._folder = Path(os.environ["STAND_IN"])

    def warm_up(self):
        wait_until(lambda: not (self._folder / "cold").exists())

    def act(self, hand, time_ms=None):
        if hand.hand_id == "fail":
            raise KeyError(f"AsKd {hand.hole}")
        (self._folder / "acting").touch()
        wait_until(lambda: not (self._folder / "hold").exists())
        return super().act(hand, time_ms)


if __name__ == "__main__":
    sys.modules["bot.agent.bot"] = types.SimpleNamespace(Bot=_Steered)
    run("bot.cli")

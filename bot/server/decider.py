"""Gets one legal decision out of a player in time, and the same one when it is asked for again."""

import asyncio
import hashlib
import logging
import math
import time
from collections import OrderedDict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from bot.agent.decision import Decision, Player
from bot.poker.betting import CALL, FOLD
from bot.poker.hand import Hand
from bot.server.metrics import Metrics

logger = logging.getLogger("bot.server")

REMEMBERED_ANSWERS = 10_000


class Clock(NamedTuple):
    """The time for one request. Instants are those of `time.monotonic`."""

    arrival: float
    time_ms: float

    @property
    def margin_ms(self) -> float:
        """Kept back twice: once for a solve that overruns, and once for the blueprint and the reply."""
        return min(8 + 0.04 * self.time_ms, 100)

    def elapsed_ms(self) -> float:
        return 1000 * (time.monotonic() - self.arrival)

    def solving_ms(self) -> float:
        return max(0.0, self.time_ms - 2 * self.margin_ms - self.elapsed_ms())

    def watchdog_seconds(self) -> float:
        return max(0.0, self.time_ms - self.margin_ms - self.elapsed_ms()) / 1000


class Decider:
    """Belongs to the event loop: only the calls to the player run on other threads."""

    def __init__(self, metrics: Metrics, max_waiting: int, is_timed: bool) -> None:
        self._metrics = metrics
        self._is_timed = is_timed
        # A thread for every request, because the bot shares out the cores and so has to see them all.
        self._solvers = ThreadPoolExecutor(max_waiting, "solve")
        self._watchdogs = ThreadPoolExecutor(2, "watchdog")
        self._answers: OrderedDict[bytes, asyncio.Future[Decision]] = OrderedDict()

    async def decide(self, player: Player, hand: Hand, clock: Clock) -> Decision:
        """Whichever comes first of the player's decision and, near the deadline, its blueprint's."""
        loop = asyncio.get_running_loop()
        answer, is_new = self._answer_to(hand)

        def settle(job: asyncio.Future[Decision]) -> None:
            if not answer.done() and not job.cancelled():
                answer.set_result(job.result())

        def solve() -> Decision:
            return _ask(player, hand, clock.solving_ms() if self._is_timed else clock.time_ms)

        def cut_short() -> None:
            self._metrics.overruns.inc()
            loop.run_in_executor(self._watchdogs, _ask, player, hand, 0).add_done_callback(settle)

        if is_new:
            loop.run_in_executor(self._solvers, solve).add_done_callback(settle)
        else:
            self._metrics.repeats.inc()
        is_blueprint_already = is_new and not clock.solving_ms()
        if not self._is_timed or is_blueprint_already:
            return await asyncio.shield(answer)
        watchdog = loop.call_later(clock.watchdog_seconds(), cut_short)
        try:
            return await asyncio.shield(answer)
        finally:
            watchdog.cancel()

    def _answer_to(self, hand: Hand) -> tuple[asyncio.Future[Decision], bool]:
        """The answer, given or still to come, and whether this is the first request for it."""
        answer: asyncio.Future[Decision] = asyncio.get_running_loop().create_future()
        if hand.hand_id is None:
            return answer, True
        key = _key(hand)
        known = self._answers.setdefault(key, answer)
        self._answers.move_to_end(key)
        if len(self._answers) > REMEMBERED_ANSWERS:
            self._answers.popitem(last=False)
        return known, known is answer


def _key(hand: Hand) -> bytes:
    """Of fixed size, however long the hand, and blind to the order of cards that were dealt together."""
    cards = (sorted(hand.hole), sorted(hand.board[:3]), hand.board[3:])
    state = (hand.hand_id, hand.betting.game, hand.betting.streets, cards)
    return hashlib.blake2b(ascii(state).encode(), digest_size=16).digest()


def _ask(player: Player, hand: Hand, time_ms: float) -> Decision:
    """Never raises. If the player fails, its blueprint decides, and if that fails too, check or fold."""
    try:
        return _checked(player.act(hand, time_ms), hand)
    except Exception:
        logger.exception("the bot failed, so a safe action is played")
    if time_ms > 0:
        return replace(_ask(player, hand, 0), source="fallback", degraded=False)
    return Decision(FOLD if hand.betting.to_call else CALL, source="fallback")


def _checked(decision: Decision, hand: Hand) -> Decision:
    if not hand.betting.is_legal(decision.action):
        raise ValueError("the action is illegal")
    numbers = [decision.exploitability_pct or 0.0, *(probability for _, probability in decision.policy)]
    if not all(map(math.isfinite, numbers)):
        raise ValueError("the decision is not finite")
    return decision

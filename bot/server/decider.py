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

from bot.agent.core_pool import fair_share
from bot.agent.decision import Decision, Player
from bot.agent.settings import RUSHED_MS
from bot.poker.betting import CALL, FOLD
from bot.poker.hand import Hand
from bot.server.metrics import Metrics
from bot.server.queueing import Crowd, Turns
from bot.system.cores import available_cores

logger = logging.getLogger("bot.server")

REMEMBERED_ANSWERS = 10_000
# What the interpreter spends on one answer from the blueprint, from its request to its reply.
_ANSWER_MS = 2.5
# The share of its time for solving that a request waits for a core.
_PATIENCE = 0.8
# Too little to solve, but unlike no time at all it lets the bot read a solution that it already has.
_READING_MS = 0.5
# A quick solve takes this long. The bot is told to rush unless the time left holds one for each request.
_QUICK_MS = 8
# Shorter turns would serve more requests, and solve fewer.
_LEAST_SHARE_MS = 40


class Clock(NamedTuple):
    """The time for one request. Instants are those of `time.monotonic`."""

    arrival: float
    time_ms: float
    crowd: int = 0
    """Other requests in progress, any of which may have to be answered just before this one."""

    @property
    def margin_ms(self) -> float:
        """Kept back twice: once for a solve that overruns, and once for the blueprint and the reply."""
        return min(8 + 0.04 * self.time_ms, 100)

    def elapsed_ms(self) -> float:
        return 1000 * (time.monotonic() - self.arrival)

    def solving_ms(self) -> float:
        return max(0.0, self._left_ms() - 2 * self.margin_ms)

    def reading_ms(self) -> float:
        return _READING_MS if self._left_ms() > _QUICK_MS * (1 + self.crowd) else RUSHED_MS

    def watchdog_seconds(self) -> float:
        return max(0.0, self._left_ms() - self.margin_ms) / 1000

    def _left_ms(self) -> float:
        return self.time_ms - _ANSWER_MS * self.crowd - self.elapsed_ms()


class Decider:
    """Belongs to the event loop. Only solves run on other threads, and no more of them than there are cores.

    Threads that all run Python take the interpreter from each other, and each takes several times as long.
    So requests wait here, and whatever needs no solve is answered here, in the order of arrival.
    """

    def __init__(self, metrics: Metrics, max_waiting: int, is_timed: bool, cores: int | None = None) -> None:
        self._metrics, self._is_timed = metrics, is_timed
        self._solvers = ThreadPoolExecutor(max_waiting, "solve")
        self._cores, self._threads = Turns(cores or available_cores()), Turns(max_waiting)
        self._crowd = Crowd()
        self._answers: OrderedDict[bytes, asyncio.Future[Decision]] = OrderedDict()

    async def decide(self, player: Player, hand: Hand, clock: Clock) -> Decision:
        """Whichever comes first of the player's decision and, near the deadline, its blueprint's."""
        with self._crowd.joined() as others:
            clock, (answer, is_new) = clock._replace(crowd=others), self._answer_to(hand)
            if not is_new:
                self._metrics.repeats.inc()
            elif not _solves(player, hand) or self._is_too_short(clock):
                answer.set_result(self._read(player, hand, clock))
            else:
                self._line_up(player, hand, clock, answer)
            if answer.done() or not self._is_timed:
                return await asyncio.shield(answer)

            def cut_short() -> None:
                if not answer.done():
                    self._metrics.overruns.inc()
                    answer.set_result(_ask(player, hand, 0))

            watchdog = asyncio.get_running_loop().call_later(clock.watchdog_seconds(), cut_short)
            try:
                return await asyncio.shield(answer)
            finally:
                watchdog.cancel()

    def _is_too_short(self, clock: Clock) -> bool:
        """In a crowd, a solve of less than one turn would overrun, and its answer be worked out twice."""
        least_ms = _LEAST_SHARE_MS if clock.crowd >= self._cores.places else 0
        return self._is_timed and clock.solving_ms() <= least_ms

    def _read(self, player: Player, hand: Hand, clock: Clock) -> Decision:
        """An answer without a solve. With fixed iterations it must not depend on the load."""
        if not hasattr(player, "solves"):
            return _ask(player, hand, 0)
        return _ask(player, hand, clock.reading_ms() if self._is_timed else _READING_MS)

    def _line_up(self, player: Player, hand: Hand, clock: Clock, answer: asyncio.Future[Decision]) -> None:
        # Another kind of player may be waiting for something, and not using a core.
        turns = self._cores if self._is_timed and hasattr(player, "solves") else self._threads
        whole_ms = clock.solving_ms()

        def settle(job: asyncio.Future[Decision]) -> None:
            turns.leave()
            if not answer.done() and not job.cancelled():
                answer.set_result(job.result())

        def start() -> None:
            share_ms = max(fair_share(whole_ms, turns.demand, turns.places), _LEAST_SHARE_MS)

            def solve() -> Decision:
                return _ask(
                    player, hand, min(share_ms, clock.solving_ms()) if self._is_timed else clock.time_ms
                )

            asyncio.get_running_loop().run_in_executor(self._solvers, solve).add_done_callback(settle)

        def give_up() -> None:
            if not answer.done():
                answer.set_result(self._read(player, hand, clock))

        turns.join(start, give_up, _PATIENCE * whole_ms / 1000 if self._is_timed else None)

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


def _solves(player: Player, hand: Hand) -> bool:
    """A player that cannot tell may take its time over anything."""
    return bool(player.solves(hand)) if hasattr(player, "solves") else True


def _key(hand: Hand) -> bytes:
    """Of fixed size, however long the hand, and blind to the order of cards that were dealt together."""
    cards = (sorted(hand.hole), sorted(hand.board[:3]), hand.board[3:])
    state = (hand.hand_id, hand.opponent, hand.betting.game, hand.betting.streets, cards)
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

"""Gives the bot a request's time, waits without blocking, and gives a repeated request the same answer."""

import asyncio
import hashlib
from typing import TYPE_CHECKING

from cachetools import LRUCache

from bot.agent.decision import Decision
from bot.agent.pacing import Bank, Pacer
from bot.poker.hand import Hand
from bot.server.clock import Clock, Crowd
from bot.server.metrics import Metrics

if TYPE_CHECKING:
    from bot.agent.bot import Bot
    from bot.agent.turn import Turn

REMEMBERED_ANSWERS = 10_000
# What one answer from the blueprint takes, from its request to its reply, while solves share the interpreter.
_ANSWER_MS = 3.5


class Decider:
    """Belongs to the event loop."""

    def __init__(self, metrics: Metrics, clock: Clock) -> None:
        self._metrics, self._clock, self._crowd, self._pacer = metrics, clock, Crowd(), Pacer()
        self._arrivals = asyncio.Lock()
        self._turns: LRUCache[bytes, Turn | Decision] = LRUCache(REMEMBERED_ANSWERS)

    def left_ms(self, arrival: float, time_ms: float, crowd: int = 0) -> float:
        """Until the answer is due, with a margin for the blueprint and the reply."""
        margin_ms = min(8 + 0.04 * time_ms, 100) + _ANSWER_MS * crowd
        return time_ms - margin_ms - 1000 * (self._clock.now() - arrival)

    async def decide(
        self, bot: "Bot", hand: Hand, arrival: float, time_ms: float, bank: Bank | None = None
    ) -> Decision:
        now = self._clock.now
        with self._crowd.joined(now()) as crowd, self._pacer.spending(hand, bank, arrival, now) as paced_ms:
            # One decision for each turn of the loop. Between them it accepts connections and stamps arrivals,
            # so requests are answered in the order that they came, and know how long they have waited.
            async with self._arrivals:
                await asyncio.sleep(0)
            # The bank needs no margin here, since its reserve covers the reply.
            left_ms = min(self.left_ms(arrival, time_ms, crowd), paced_ms - 1000 * (now() - arrival))
            budget = bot.budget(left_ms, crowd, now)
            key = None if hand.hand_id is None else _key(hand)
            if turn := key and self._turns.get(key):
                self._metrics.repeats.inc()
            else:
                turn = bot.begin(hand, budget)
            if key:
                self._turns[key] = turn
            decision = turn if isinstance(turn, Decision) else await self._wait(turn, budget.patience)
            if key:
                self._turns[key] = decision
            return decision

    async def _wait(self, turn: "Turn", patience: float | None) -> Decision:
        def cut_short() -> None:
            self._metrics.overruns.inc(not turn.answer.done())
            turn.cut_short()

        if turn.answer.done():
            return turn.answer.result()
        cancel = None if patience is None else self._clock.call_later(patience, cut_short)
        try:
            return await asyncio.wrap_future(turn.answer)
        finally:
            if cancel:
                cancel()


def _key(hand: Hand) -> bytes:
    """Of fixed size, however long the hand, and blind to the order of cards that were dealt together."""
    cards = (sorted(hand.hole), sorted(hand.board[:3]), hand.board[3:])
    state = (hand.hand_id, hand.opponent, hand.players, hand.betting.game, hand.betting.streets, cards)
    return hashlib.blake2b(ascii(state).encode(), digest_size=16).digest()

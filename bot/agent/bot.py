"""The bot: a hand in, a decision out."""

import copy
import random
import time
import weakref
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bot.agent.budget import NO_TIME, Budget, Effort
from bot.agent.decision import Decision
from bot.agent.learning.profiles import Profiles, opponents
from bot.agent.learning.study import study
from bot.agent.pacing import Bank, Pacer
from bot.agent.reasoner import Reasoner
from bot.agent.rehearsal import rehearse
from bot.agent.request import Request, draw_key
from bot.agent.review import Review
from bot.agent.session import Session, Sessions, cache_bytes
from bot.agent.settings import BotSettings
from bot.agent.tracking.range_policy import RangePolicy
from bot.agent.turn import Proposal, Turn
from bot.agent.what_if import WhatIf
from bot.poker.betting import CALL, Betting
from bot.poker.cards import hand_index
from bot.poker.hand import FinishedHand, Hand
from bot.system.mapping import release_pages_now_and_then
from bot.system.memory import return_large_blocks


class Bot:
    """A player that any number of threads and tables may share."""

    def __init__(self, settings: BotSettings | None = None) -> None:
        self.settings = settings or BotSettings()
        self._reasoner = Reasoner(self.settings)
        self._scheduler = self._reasoner.scheduler
        self._sessions = Sessions(cache_bytes(self.settings))
        self._pacer = Pacer()
        self._key = draw_key(self.settings)
        # For hands without an id.
        self._draws, self._keys = (
            random.SystemRandom() if self.settings.seed is None else random.Random(self._key + purpose)
            for purpose in (b"", b"keys")
        )
        self.profiles = Profiles()
        # A kernel must not still be running when the interpreter shuts down.
        weakref.finalize(self, self._scheduler.ponderer.stop)

    def warm_up(self) -> None:
        """Compile or load the kernels and measure this machine, so that the first decision is on time."""
        return_large_blocks()
        rehearse(self._reasoner, self.settings)

    def act(
        self,
        hand: Hand,
        time_ms: float | None = None,
        *,
        bank_ms: float | None = None,
        hands_left: int | None = None,
    ) -> Decision:
        """Decide within `time_ms`. With no time at all, the blueprint decides.

        Given the time and the hands that are left in the match, this one included, the bot paces itself.
        """
        if (bank := Bank.given(bank_ms, hands_left)) is None:
            return self.begin(hand, self._budget(time_ms)).wait()
        most_ms = self.settings.most_time_ms(bank.ms) if time_ms is None else time_ms
        with self._pacer.spending(hand, bank, time.monotonic(), time.monotonic) as paced_ms:
            return self.begin(hand, self.budget(min(most_ms, paced_ms))).wait()

    def budget(self, time_ms: float, crowd: int = 0, now: Callable[[], float] = time.monotonic) -> Budget:
        return Budget.of(time_ms, self.settings.iterations, crowd, now)

    def begin(self, hand: Hand, budget: Budget) -> Turn:
        """`act`, for a caller that keeps the clock and must not block."""
        if hand.betting.game.rules == "lenient" and not (hand.betting.to_call or hand.betting.raise_range):
            # Another engine asks for a check that our rules skip, so there is nothing to reason about.
            check = Proposal(Decision(CALL, ((CALL, 1.0),), "blueprint"))
            return Turn(hand, lambda _: check, budget, self._scheduler)
        request, has_id = self._request(hand), hand.hand_id is not None
        draw = request.uniform("action", hand.betting, hand.board) if has_id else self._draws.random()
        return self._turn(request, budget, draw, reuse=has_id)

    def review(self, hand: Hand, time_ms: float | None = None) -> Review:
        """The same decision for the whole range: as it was played, while the cache still has the hand."""
        sent: list[RangePolicy] = []
        decision = self._turn(self._request(hand), self._budget(time_ms), None, True, sent.append).wait()
        if not sent:
            raise RuntimeError("the bot found no policy for this decision")
        return replace(sent[0], source=decision.source or sent[0].source, degraded=decision.degraded).review()

    def solves(self, hand: Hand) -> bool:
        """Whether more than a moment is of any use for this decision."""
        request = self._request(hand)
        return (
            self._reasoner.go_on(self._sessions.look(request.identity), request, Budget(Effort.KNOWN)) is None
        )

    def suppose(self, hand: Hand, after: WhatIf | None = None) -> list[WhatIf]:
        """What the bot would play, for each way that it may translate the latest bet. It changes nothing.

        The hand goes on from what the bot has played in it, or from the what-if that it comes `after`.
        """

        def think(known: Session, request: Request, budget: Budget) -> Session:
            session = self._reasoner.go_on(known, request, budget)
            assert session is not None
            session.policies[-1].lock()
            return session

        request = self._request(hand)
        with self._scheduler.ponderer.paused():
            known = after.session if after else self._open(request)
            copied = known.with_last(lambda last: last.with_own_solver(hand.board))
            session = think(copied, request, self._budget(None))
            if not after:
                self._sessions.commit(request.identity, known)
            if session.policies[-1].belief.place.chance == 1:
                return [WhatIf(hand, session)]
            readings = [think(session, replace(request, last_reading=draw), NO_TIME) for draw in (0.0, 1.0)]
        return [WhatIf(hand, each, each.policies[-1].belief.place.chance) for each in readings]

    def adopt(self, supposition: WhatIf) -> None:
        """The supposed hand has come about, so `act` need not work its answer out again."""
        self._sessions.commit(self._request(supposition.hand).identity, supposition.session)

    def observe(self, hand: FinishedHand) -> bool:
        """Learn from a hand. False if it has been counted before. Only the adaptive style acts on it."""
        studies = {seat: partial(study, reasoner=self._reasoner, seat=seat) for seat in opponents(hand)}
        return sum(self.profiles.observe(hand, each, seat) for seat, each in studies.items()) > 0

    @property
    def learns(self) -> bool:
        """Whether finished hands are of any use to it."""
        return self.settings.style == "adaptive"

    def adapting(self, alone: bool = False) -> "Bot":
        """This bot in the adaptive style. They share cores and caches, and profiles unless it is `alone`."""
        twin = copy.copy(self)
        twin.profiles = Profiles() if alone else self.profiles
        twin.settings = self.settings.model_copy(update={"style": "adaptive"})
        return twin

    def forget(self) -> None:
        """Drop all that is remembered of hands in progress."""
        self.close()
        self._sessions.clear()

    def close(self) -> None:
        """Stop solving in the background."""
        self._scheduler.ponderer.stop()

    def _budget(self, time_ms: float | None) -> Budget:
        time_ms = self.settings.time_ms if time_ms is None else time_ms
        return self.budget(time_ms) if time_ms > 0 else NO_TIME

    def _request(self, hand: Hand) -> Request:
        key, game = self._keys.randbytes(32) if hand.hand_id is None else self._key, hand.betting.game
        request = Request(key, hand)
        if not self.learns:
            return request
        draw, names = request.uniform("adapting", Betting.start(game), ()), opponents(hand)
        leaks = (
            self.profiles.leaks(names[seat], game, draw) if seat in names else None
            for seat in range(game.seats)
        )
        return replace(request, leaks=tuple(leaks))

    def _open(self, request: Request) -> Session:
        """The hand's session, with its solver taken away from the background."""
        session = self._sessions.open(request.identity)
        if session.policies and (node := session.policies[-1].belief.solver):
            self._scheduler.ponderer.release(node.solver)
        return session

    def _turn(
        self,
        request: Request,
        budget: Budget,
        draw: float | None,
        reuse: bool,
        on_sent: Callable[[RangePolicy], None] = lambda _: None,
    ) -> Turn:
        """Without a `draw`, no action is taken."""
        hand = request.hand

        def propose(budget: Budget) -> Proposal | None:
            played = known.at(hand) if reuse else None
            session = known if played else self._reasoner.go_on(known, request, budget)
            if session is None:
                return None
            policy = played or session.policies[-1]
            decision = policy.decide(hand_index(hand.hole), draw or 0)

            def commit() -> None:
                on_sent(policy)
                if not played:
                    policy.lock()
                self._commit(request, session, None if played or draw is None else decision)

            return Proposal(decision, commit)

        with self._scheduler.ponderer.paused():
            known = self._open(request)
            return Turn(hand, propose, budget, self._scheduler)

    def _commit(self, request: Request, session: Session, decision: Decision | None) -> None:
        """Keep the session. After a new `decision`, its solver is pondered while the hand goes on."""
        belief, ahead = session.policies[-1].belief, None
        if decision and belief.solver:
            action = belief.pot.inward(decision.action) if belief.pot else decision.action
            after = belief.betting.after(action)
            if after.is_over or max(after.spent) >= after.game.effective_stack:
                session = session.without_solver()
            elif self.settings.ponder and not self.settings.iterations:
                ahead = belief.solver.after(belief.betting, action)
        if self._sessions.commit(request.identity, session) and ahead:
            self._scheduler.ponderer.offer(ahead)
        release_pages_now_and_then()

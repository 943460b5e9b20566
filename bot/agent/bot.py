"""The bot: a hand in, a decision out."""

import copy
import random
import weakref
from dataclasses import replace

from bot.agent.decision import Decision
from bot.agent.hand_cache import HandCache
from bot.agent.learning.profiles import Profiles
from bot.agent.learning.study import study
from bot.agent.question import Question, draw_key
from bot.agent.reasoner import Reasoner
from bot.agent.review import Review
from bot.agent.search.live_solver import LiveSolver
from bot.agent.search.ponder import Ponderer
from bot.agent.settings import MAX_TIME_MS, RUSHED_MS, BotSettings
from bot.agent.supposition import Supposition, detached
from bot.agent.tracking.range_policy import Choice
from bot.agent.tracking.spots import strengths
from bot.blueprint.library import load_library
from bot.endgame.solver import warm_up
from bot.formats.acpc import MatchState
from bot.jit.deadline import Deadline
from bot.poker.betting import Betting
from bot.poker.cards import hand_index
from bot.poker.evaluator import evaluate
from bot.poker.game import NO_LIMIT
from bot.poker.hand import FinishedHand, Hand

# These hands reach the kernels of buckets and of quick solves, and show the clock this machine's speed.
_REHEARSAL_MS = {
    "MATCHSTATE:1:1:r300c/cc/cc/r400:|AsKd/Qh7c2d/3s/9h": 200,
    "MATCHSTATE:0:2:r300c/cr900c/:AsKd|/Qh7c2d/3s": 200,
    "MATCHSTATE:0:3:r300c/:AsKd|/Qh7h2d": 350,
}


class Bot:
    """A player that any number of threads and tables may share."""

    def __init__(self, settings: BotSettings | None = None) -> None:
        self.settings = settings or BotSettings()
        self._library = load_library(self.settings.strategies)
        self._live = LiveSolver(self.settings)
        self._reasoner = Reasoner(self._library, self.settings, self._live)
        self._key = draw_key(self.settings)
        self._random = random.SystemRandom() if self.settings.seed is None else random.Random(self._key)
        self._cache = HandCache(self.settings.cache_mb * 10**6)
        self._ponderer = Ponderer()
        self.profiles = Profiles()
        # A kernel must not still be running when the interpreter shuts down.
        weakref.finalize(self, self._ponderer.stop)

    def warm_up(self) -> None:
        """Compile or load the kernels and measure this machine, so that the first decision is on time."""
        if self.settings.endgame:
            warm_up()
        if self.settings.endgame and self._live.models:
            warm_up(depth_limit=True)
        # A study of a finished hand needs these two.
        strengths((), self._library.blueprints[0])
        evaluate(range(7))
        for line, time_ms in _REHEARSAL_MS.items():
            hand = MatchState.parse(line, NO_LIMIT).hand()
            self._reasoner.choices(self._question(hand, 0), None)
            if self.settings.endgame and not self.settings.iterations:
                self._reasoner.choices(self._question(hand, time_ms), None)

    def act(self, hand: Hand, time_ms: float | None = None) -> Decision:
        """Decide within `time_ms`. With no time at all, the blueprint decides."""
        question, has_id = self._question(hand, time_ms), hand.hand_id is not None
        with self._ponderer.paused():
            choice, choices = self._think(self._recall(question), question, reuse=has_id)
            draw = question.uniform("action", hand.betting, hand.board) if has_id else self._random.random()
            decision = choice.decide(hand_index(hand.hole), draw)
            after = hand.betting.after(decision.action)
            goes_on = not after.is_over and max(after.spent) < after.game.effective_stack
            solver = self._cache.put(question.identity, choices, keep_solver=goes_on)
            if solver and self.settings.ponder and not self.settings.iterations:
                self._ponderer.offer(solver)
        return decision

    def solves(self, hand: Hand) -> bool:
        """Whether more than a moment is of any use for this decision."""
        return self._reasoner.needs_time(self._question(hand, 0))

    def review(self, hand: Hand, time_ms: float | None = None) -> Review:
        """The same decision for the whole range: as it was played, while the cache still has the hand."""
        question = self._question(hand, time_ms)
        with self._ponderer.paused():
            choice, choices = self._think(self._recall(question), question, reuse=True)
            self._cache.put(question.identity, choices, keep_solver=True)
        return choice.review()

    def suppose(self, hand: Hand, after: Supposition | None = None) -> list[Supposition]:
        """What the bot would play, for each way that it may translate the latest bet. It changes nothing.

        The hand goes on from what the bot has played in it, or from the supposition that it comes `after`.
        """
        question = self._question(hand, None)
        with self._ponderer.paused():
            known = after.choices if after else self._recall(question)
            if known and not after:
                self._cache.put(question.identity, known, keep_solver=True)
            choice, choices = self._think(detached(known, hand), question, reuse=False)
        if choice.position.course.chance == 1:
            return [Supposition(hand, choices)]
        readings = (replace(question, deadline=None, last_reading=draw) for draw in (0.0, 1.0))
        answers = (self._think(choices, reading, reuse=False) for reading in readings)
        return [Supposition(hand, choices, choice.position.course.chance) for choice, choices in answers]

    def adopt(self, supposition: Supposition) -> None:
        """The supposed hand has come about, so `act` need not work its answer out again."""
        identity = self._question(supposition.hand, 0).identity
        self._cache.take(identity)
        self._cache.put(identity, supposition.choices, keep_solver=True)

    def observe(self, hand: FinishedHand) -> bool:
        """Learn from a hand. False if it has been counted before. Only the adaptive style acts on it."""
        return self.profiles.observe(hand, lambda hand: study(hand, self._reasoner))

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
        self._cache.clear()

    def close(self) -> None:
        """Stop solving in the background."""
        self._ponderer.stop()

    def _question(self, hand: Hand, time_ms: float | None) -> Question:
        time_ms = self.settings.time_ms if time_ms is None else time_ms
        deadline = Deadline(min(time_ms, MAX_TIME_MS) / 1000) if time_ms > 0 else None
        question = Question(self._key, hand, deadline, 0 < time_ms <= RUSHED_MS)
        if not self.learns:
            return question
        game = hand.betting.game
        leaks = self.profiles.leaks(
            hand.opponent, game, question.uniform("adapting", Betting.start(game), ())
        )
        return replace(question, leaks=leaks)

    def _recall(self, question: Question) -> list[Choice]:
        """Take the hand's choices out of the cache, and its solution away from the background."""
        known = self._cache.take(question.identity)
        if known and (solved := known[-1].position.solved):
            self._ponderer.release(solved.solver)
        return known

    def _think(self, known: list[Choice], question: Question, reuse: bool) -> tuple[Choice, list[Choice]]:
        """The present choice, and all those of the hand."""
        earlier = [choice for choice in known if choice.position.leads_to(question.hand)]
        if earlier and earlier[-1].position.betting == question.hand.betting:
            if reuse:
                return earlier[-1], known
            earlier.pop()
        if self.settings.iterations and question.deadline and earlier and earlier[-1].has_lost_solution:
            # Only working through the hand again gives the very same solution.
            earlier = []
        made = self._reasoner.choices(question, earlier[-1] if earlier else None)
        return made[-1], earlier + made

"""A duplicate match, from its schedule to its result and its log."""

import secrets
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import cached_property
from pathlib import Path

from bot.errors import InputError
from bot.formats.gamedef import load_game
from bot.formats.matchlog import LogWriter
from bot.poker.dealer import SEED_COUNT
from bot.poker.game import Game
from bot.system.cores import available_cores
from bot.system.files import make_room
from offline.evaluation.play.outputs import require_writable
from offline.evaluation.play.referee import PlayedHand
from offline.evaluation.play.results import Fault, MatchResult
from offline.evaluation.play.schedule import Schedule
from offline.evaluation.play.workers import play_tables
from offline.evaluation.players.agents import BotAgent, ProgramAgent, PythonAgent
from offline.evaluation.players.specs import Defaults, Spec, parse_agents

_QUICK_HANDS, _QUICK_HANDS_WITH_AIVAT = 10_000, 2_000
"""Baselines play fewer hands than this before worker processes would have started."""


def play_match(
    a: Spec,
    b: Spec,
    *others: Spec,
    hands: int,
    seed: int | None = None,
    game: Game | str = "nolimit",
    time_ms: float | None = None,
    workers: int = 1,
    log: str | Path | None = None,
    aivat: bool = True,
    overwrite: bool = False,
) -> MatchResult:
    """Play a duplicate match. An agent is text, as for `holdem match`, or something that makes a player.

    A game may be text too, as for `--game`. A file at `log` is kept under another name, unless `overwrite`.

    >>> print(play_match("raise", "fold", hands=100).win_rate)
    +750.0 ± 0.0 mbb/hand (95%) over 100 hands
    """
    agents = tuple(parse_agents((a, b, *others), Defaults(time_ms)))
    rules = load_game(game, len(agents)) if isinstance(game, str) else game
    schedule = Schedule(agents, rules, hands, pick_seed(seed), aivat=aivat)
    return Match(schedule, workers, Path(log) if log else None, overwrite).play()


def pick_seed(given: int | None) -> int:
    return secrets.randbelow(SEED_COUNT) if given is None else given


class Match:
    """`result` and the log grow hand by hand, so both are good after an error or an interrupt."""

    def __init__(
        self, schedule: Schedule, workers: int | None = None, log: Path | None = None, overwrite: bool = False
    ) -> None:
        if workers is not None and workers < 1:
            raise InputError(f"the number of workers must be at least 1, not {workers}")
        if log:
            require_writable(log)
        self.schedule = schedule
        self._workers = workers
        self.log, self._overwrite = log, overwrite
        self.result = MatchResult(schedule.names, schedule.game, schedule.seed, schedule.hands)
        self._writer: LogWriter | None = None

    @cached_property
    def tables(self) -> int:
        """Worked out only when it is needed, since that may wait for a server."""
        tables = min(self._workers or _usual_tables(self.schedule), self.schedule.most_tables)
        # Tables do not share what they learn.
        return 1 if tables > 1 and not self._workers and self.schedule.has_learner() else tables

    def play(self, on_hand: Callable[[], None] = lambda: None) -> MatchResult:
        result = self.result
        hands = self.schedule.play() if self.tables == 1 else play_tables(self.schedule, self.tables)
        early: dict[int, PlayedHand] = {}
        with ExitStack() as files, closing(hands):
            try:
                for played in hands:
                    early[played.logged.number] = played
                    while len(result.hands) in early:
                        self._record(early.pop(len(result.hands)), files)
                    on_hand()
            finally:
                for number in sorted(early):
                    self._record(early[number], files)
            if self._writer:
                self._writer.score(result.totals)
        return result

    def _record(self, played: PlayedHand, files: ExitStack) -> None:
        hand, result = played.logged, self.result
        # Opened only now, so that an agent that never starts leaves an earlier log in place.
        if self.log and not self._writer:
            self._writer = files.enter_context(LogWriter(make_room(self.log, self._overwrite)))
            title = f"{'.'.join(result.names)} {result.game.betting} {result.planned_hands} {result.seed}"
            self._writer.comment(f"name/game/hands/seed {title}")
            self._writer.state_game(result.game)
        if self._writer:
            self._writer.write(hand)
        result.hands.append(hand)
        for estimator, chips in played.estimates:
            for name, won in zip(hand.names, chips, strict=True):
                result.estimates_of(name).setdefault(estimator, {})[hand.number] = won
        by_seat = [result.conduct[result.names.index(name)] for name in hand.names]
        for answer in played.answers:
            conduct = by_seat[answer.seat]
            conduct.times_ms[answer.street].append(answer.elapsed_ms)
            conduct.degraded += answer.degraded
            if answer.source:
                conduct.sources[answer.street][answer.source] += 1
            for cause in answer.illegal:
                conduct.faults.append(Fault(hand.number, "illegal", cause))
            if answer.late:
                conduct.faults.append(Fault(hand.number, "late", answer.late))


def _usual_tables(schedule: Schedule) -> int:
    agents = schedule.agents
    # A program may learn its opponent or fill the machine, so it is not copied unasked.
    if any(isinstance(agent, ProgramAgent) for agent in agents):
        return 1
    quick = _QUICK_HANDS_WITH_AIVAT if schedule.aivat else _QUICK_HANDS
    if all(isinstance(agent, PythonAgent) for agent in agents) and schedule.hands < quick:
        return 1
    threads = max((agent.settings.threads or 1 for agent in agents if isinstance(agent, BotAgent)), default=1)
    return max(1, available_cores() // threads)

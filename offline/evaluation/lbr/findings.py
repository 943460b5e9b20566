"""Running a trial, and what it has found so far."""

import statistics
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, cast

from bot.formats.matchlog import LogWriter
from bot.poker.game import SEAT_NAMES, STREET_NAMES
from bot.poker.winrate import WinRate, win_rate
from bot.system.files import make_room
from offline.evaluation.lbr.tactics import ALL_IN, PAPER_SIZES
from offline.evaluation.lbr.trial import ExploitedHand, Pair, Trial
from offline.evaluation.play.workers import play_tables
from offline.evaluation.players.agents import BotAgent


class Findings:
    """It grows deal by deal, as the log does, so both are good after an interrupt."""

    def __init__(self, trial: Trial) -> None:
        self.trial = trial
        self._estimates: list[tuple[float, float]] = []
        self._raw: list[float] = []
        self._iterations: dict[int, list[int]] = {street: [] for street in range(len(STREET_NAMES))}
        self._unsolved = 0

    def gather(
        self,
        tables: int = 1,
        log: Path | None = None,
        on_deal: Callable[[], None] = lambda: None,
        overwrite: bool = False,
    ) -> None:
        trial = self.trial
        # The workers need only a `play` method, and pass on whatever it yields.
        pairs = trial.play() if tables == 1 else play_tables(cast(Any, trial), tables)
        with ExitStack() as files, closing(cast(Generator[Pair, None, None], pairs)) as played:
            writer = None
            for pair in played:
                # Opened only now, so that an agent that never starts leaves an earlier log in place.
                if log and not writer:
                    writer = files.enter_context(LogWriter(make_room(log, overwrite)))
                    title = f"{'.'.join(trial.names)} {trial.game.betting} {trial.hands} {trial.seed}"
                    writer.comment(f"name/game/hands/seed {title}")
                    writer.state_game(trial.game)
                for hand in pair:
                    self._count_solves(hand)
                    if writer:
                        writer.write(hand.logged)
                self._raw.append(sum(hand.logged.payoffs[hand.seat] for hand in pair))
                self._estimates.append((pair[0].chips, pair[1].chips))
                on_deal()
            if writer:
                writer.score(dict(zip(trial.names, (sum(self._raw), -sum(self._raw)), strict=True)))

    @property
    def win_rate(self) -> WinRate:
        return win_rate(map(sum, self._estimates), self.trial.game.big_blind, 2)

    @property
    def raw(self) -> WinRate:
        return win_rate(self._raw, self.trial.game.big_blind, 2)

    def by_seat(self) -> dict[str, WinRate]:
        return {
            name: win_rate((pair[seat] for pair in self._estimates), self.trial.game.big_blind)
            for seat, name in enumerate(SEAT_NAMES)
        }

    def json(self) -> dict[str, Any]:
        trial = self.trial
        return {
            **self.win_rate._asdict(),
            "raw": self.raw._asdict(),
            "seats": {name: rate._asdict() for name, rate in self.by_seat().items()},
            "sizes": ["all-in" if size == ALL_IN else size for size in trial.tactics.sizes],
            "from_street": STREET_NAMES[trial.tactics.first_street],
            "solver": self._budget(),
        }

    def text(self) -> Iterator[str]:
        trial = self.trial
        yield f"Local best response against {trial.agent.name}: {self.win_rate}"
        yield from (f"  as {name}: {rate}" for name, rate in self.by_seat().items())
        yield f"  raw: {self.raw}"
        street = STREET_NAMES[trial.tactics.first_street]
        yield f"Bets: {self._sizes()}. Choosing from the {street} on. Seed {trial.seed}."
        if budget := self._budget():
            clock = f"{budget['time_ms']:,g} ms a decision" if budget["time_ms"] else None
            threads = f"{budget['threads']} thread{'s' * (budget['threads'] > 1)}"
            yield f"Solver budget: {clock or str(budget['iterations']) + ' iterations'}, on {threads}."
            for street, count in budget["median_iterations"].items():
                yield f"  {street}: a median of {count:,g} iterations"
            yield f"  {budget['solved']:,} decisions solved, and {budget['unsolved']:,} left to the blueprint"

    def _count_solves(self, hand: ExploitedHand) -> None:
        for street, decision in hand.decisions:
            self._unsolved += decision.degraded or decision.source == "fallback"
            if decision.iterations is not None:
                self._iterations[street].append(decision.iterations)

    def _sizes(self) -> str:
        sizes = self.trial.tactics.sizes
        if not sizes or self.trial.game.is_limit:
            return "the game's own" if sizes else "none"
        if sizes == PAPER_SIZES:
            return f"the paper's {len(sizes)}"
        return ", ".join("all-in" if size == ALL_IN else f"{size:.3g} pot" for size in sizes)

    def _budget(self) -> dict[str, Any] | None:
        agent = self.trial.agent
        if not (isinstance(agent, BotAgent) and agent.settings.endgame):
            return None
        solved = {STREET_NAMES[street]: counts for street, counts in self._iterations.items() if counts}
        return {
            "time_ms": agent.time_ms,
            "iterations": agent.settings.iterations,
            "threads": self.trial.threads,
            "median_iterations": {street: statistics.median(counts) for street, counts in solved.items()},
            "solved": sum(map(len, solved.values())),
            "unsolved": self._unsolved,
        }

"""A duplicate round robin that saves each finished match."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from itertools import combinations
from pathlib import Path

from bot.errors import InputError
from bot.poker.game import Game, require_heads_up
from bot.system.files import sole_writer
from offline.evaluation.match import Match, pick_seed
from offline.evaluation.play.outputs import require_writable
from offline.evaluation.play.results import MatchResult, Pairing, TournamentResult
from offline.evaluation.play.schedule import Schedule
from offline.evaluation.players.agents import Agent
from offline.evaluation.rankings import Rankings
from offline.evaluation.tournament_state import TournamentState


@contextmanager
def claim_state(path: Path | None, game: Game, hands: int, seed: int | None) -> Iterator[TournamentState]:
    """`open_state`, with the file closed to other tournaments for as long as this one plays."""
    require_heads_up(game, "a tournament")
    if path:
        require_writable(path)
    with sole_writer(path) if path else nullcontext():
        yield open_state(path, game, hands, seed)


def open_state(path: Path | None, game: Game, hands: int, seed: int | None) -> TournamentState:
    """The state in the file, if there is one and it fits, or else a new one."""
    if not path or not path.exists() or not path.stat().st_size:
        return TournamentState(game=game, seed=pick_seed(seed), hands=hands)
    state = TournamentState.load(path)
    for differs, what in (
        (game != state.game, "another --game"),
        (hands != state.hands, f"--hands {state.hands}"),
        (seed not in (None, state.seed), f"--seed {state.seed}"),
    ):
        if differs:
            raise InputError(f"{path} holds a tournament with {what}: give that, or name another file")
    return state


class Tournament:
    def __init__(
        self,
        agents: Sequence[Agent],
        state: TournamentState,
        *,
        state_file: Path | None = None,
        logs: Path | None = None,
        workers: int | None = None,
        timeout: float | None = None,
        aivat: bool = True,
        overwrite: bool = False,
    ) -> None:
        if len(agents) < 2:
            raise InputError("a tournament needs at least two agents")
        for agent in agents:
            if (saved := state.agents.get(agent.name, agent.describe())) != agent.describe():
                raise InputError(
                    f"in {state_file}, {agent.name} played as {saved}, and is now {agent.describe()}: "
                    "give it another name with NAME=AGENT, or name another file"
                )
        self.state = state
        self._state_file = state_file
        self._names = tuple(agent.name for agent in agents)
        self.pending = [
            Match(
                Schedule((a, b), state.game, state.hands, state.seed, timeout, aivat),
                workers,
                logs / f"{a.name}+{b.name}.log" if logs else None,
                overwrite,
            )
            for a, b in combinations(agents, 2)
            if not state.pairing((a.name, b.name))
        ]

    def play(self, play_match: Callable[[Match], MatchResult] = Match.play) -> TournamentResult:
        state = self.state
        while self.pending:
            match = self.pending[0]
            result = play_match(match)
            a, b = result.conduct
            state.agents |= {agent.name: agent.describe() for agent in match.schedule.agents}
            faults = (a.illegal, b.illegal), (a.late, b.late)
            names = result.names[0], result.names[1]
            state.pairings.append(Pairing(names, tuple(result.pair_chips), *faults, result.pair_estimates))
            if self._state_file:
                state.save(self._state_file)
            del self.pending[0]
        pairings = tuple(filter(None, map(state.pairing, combinations(self._names, 2))))
        ranks = Rankings(self._names, pairings, state.game.big_blind)
        tables = ranks.cross_table(), ranks.bankroll(), ranks.runoff()
        return TournamentResult(self._names, state.game, state.seed, state.hands, pairings, *tables)

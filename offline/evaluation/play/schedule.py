"""Who plays which cards from which seat, and one table's share of that."""

import hashlib
import logging
import math
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from bot.agent.decision import Player, tell
from bot.errors import InputError
from bot.poker.dealer import deals, require_seed
from bot.poker.game import Game, require_heads_up, require_seats
from bot.poker.hand import FinishedHand
from offline.evaluation.play.referee import PlayedHand, Seat, guard, play_hand, players_shown
from offline.evaluation.play.results import Estimator, all_seats
from offline.evaluation.players.agents import Agent, BotAgent, PythonAgent, ServerAgent
from offline.evaluation.variance.all_in import all_in_values
from offline.failures import AgentError, Patience


@dataclass(frozen=True, slots=True)
class Schedule:
    """A run of the ACPC dealer for each agent, all from one seed. A starts the first in seat 0, B the second.

    The agents keep their order round the table, so each deal is played in every rotation.
    """

    agents: tuple[Agent, ...]
    game: Game
    hands: int
    seed: int
    timeout: float | None = None
    """Seconds to start, and for one answer."""
    aivat: bool = True
    """Whether each hand gets an AIVAT estimate."""
    same_draws: bool = False
    """Whether a seat's draws repeat with its cards, so that bots differ only where their policies do."""

    def __post_init__(self) -> None:
        require_seats(seats := len(self.agents))
        if seats != self.game.seats:
            raise InputError(f"the game has {self.game.seats} seats, but there are {seats} agents")
        if self.hands < seats or self.hands % seats:
            whole = "even" if seats == 2 else f"a multiple of {seats}"
            raise InputError(
                f"the number of hands must be {whole} and at least {seats}, not {self.hands}: "
                f"every deal is played from {all_seats(seats)}"
            )
        if self.timeout is not None and not 0 < self.timeout <= 86_400:
            raise InputError(f"the timeout must be above 0 and at most 86,400 seconds, not {self.timeout:g}")
        if not self.game.big_blind:
            raise InputError("a match needs a big blind, which is the unit of its win rate")
        if self.same_draws and not all(isinstance(agent, BotAgent) for agent in self.agents):
            raise InputError("--same-draws needs bot or blueprint in every seat: others make their own draws")
        if any(
            isinstance(agent, PythonAgent) and agent.kind.startswith("openspiel:") for agent in self.agents
        ):
            require_heads_up(self.game, "an OpenSpiel agent")
            if self.game.bb_ante:
                raise InputError("OpenSpiel's universal_poker has no antes")
        require_seed(self.seed)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(agent.name for agent in self.agents)

    @property
    def most_tables(self) -> int:
        return math.ceil(self.hands / self.game.seats**2)

    def has_learner(self) -> bool:
        """Whether a side is the adaptive bot, or a server or a file's player that says that it learns."""
        for agent in self.agents:
            if isinstance(agent, BotAgent) and agent.learns:
                return True
            if isinstance(agent, ServerAgent) or _is_from_file(agent):
                with self._seated(agent, "") as player:
                    if hasattr(player, "observe") and getattr(player, "learns", True):
                        return True
        return False

    def play(self, table: int = 0, tables: int = 1) -> Generator[PlayedHand, None, None]:
        """The hands of one table. A hand's cards and draws do not depend on how many tables there are."""
        # A slow hash: with a fast one, a secret or a hand_id would give away a 32-bit seed, and so the cards.
        key = hashlib.pbkdf2_hmac("sha256", str(self.seed).encode(), b"holdem match", 20_000)

        def token(*parts: object) -> str:
            return hashlib.blake2b(repr(parts).encode(), key=key, digest_size=16).hexdigest()

        def secret(side: int, run: int) -> str:
            return token("secret", 0) if self.same_draws else token("secret", side, run)

        def hand_id(side: int, number: int) -> str:
            return token("hand", number % count) if self.same_draws else token("hand", side, number)

        size = self.game.seats
        count = self.hands // size
        reported: set[str] = set()
        for run in range(size):
            with ExitStack() as stack:
                players = [
                    stack.enter_context(self._seated(agent, secret(side, run)))
                    for side, agent in enumerate(self.agents)
                ]
                for index, deal in zip(range(count), deals(self.seed, self.game), strict=False):
                    # An orbit at a time, so that the button goes round at every table.
                    if index // size % tables != table:
                        continue
                    number = run * count + index
                    seats = [
                        Seat(
                            agent.name,
                            players[side],
                            hand_id(side, number),
                            agent.time_ms,
                            _is_from_file(agent),
                        )
                        for side, agent in enumerate(self.agents)
                    ]
                    first = (index + run) % size
                    seats = seats[first:] + seats[:first]
                    played = play_hand(number, self.game, deal, seats)
                    run_outs = token("run-outs", index if self.same_draws else number)
                    played = self._with_estimates(played, seats, int(run_outs, 16))
                    # Only now, since an estimate must not know what a player learns from the hand.
                    betting, names = played.logged.betting, players_shown(seats)
                    for position, seat in enumerate(seats):
                        _show(seat, deal.seen_by(position, betting, seat.hand_id, players=names), reported)
                    yield played

    @contextmanager
    def _seated(self, agent: Agent, secret: str) -> Iterator[Player]:
        with ExitStack() as stack:
            try:
                player = stack.enter_context(agent.seat(secret, self._patience(agent)))
            except AgentError as error:
                raise AgentError(f"{agent.name}: {error}") from None
            yield player

    def _with_estimates(self, played: PlayedHand, seats: Sequence[Seat], seed: int) -> PlayedHand:
        """The hand is over, so this work is on nobody's clock."""
        betting, deal = played.logged.betting, played.logged.deal
        estimates: dict[Estimator, tuple[float, ...]] = {"all_in": all_in_values(betting, deal)}
        if self.aivat:
            from offline.evaluation.play.aivat_table import aivat_values

            estimates["aivat"] = aivat_values(betting, deal, seats, seed)
        return played._replace(estimates=tuple(estimates.items()))

    def _patience(self, agent: Agent) -> Patience:
        if self.timeout is not None:
            return Patience(self.timeout, self.timeout)
        usual = Patience()
        return usual._replace(answer=usual.answer + (agent.time_ms or 0) / 1000)


def _is_from_file(agent: Agent) -> bool:
    return isinstance(agent, PythonAgent) and agent.is_from_file


def _show(seat: Seat, hand: FinishedHand, reported: set[str]) -> None:
    """A player that fails to learn can still play."""
    try:
        with guard(seat, "observe"):
            tell(seat.player, hand)
    except Exception as error:
        if seat.name not in reported:
            text = "warning: %s did not study a hand, and further ones will not be reported: %r"
            logging.getLogger("offline.evaluation").warning(text, seat.name, error)
        reported.add(seat.name)

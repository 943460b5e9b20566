"""Who plays which cards from which seat, and one table's share of that."""

import hashlib
import logging
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from bot.agent.decision import Player, tell
from bot.errors import InputError
from bot.poker.dealer import deals, require_seed
from bot.poker.game import Game
from bot.poker.hand import FinishedHand
from offline.evaluation.play.referee import PlayedHand, Seat, play_hand
from offline.evaluation.play.results import Estimator
from offline.evaluation.players.agents import Agent, BotAgent, ServerAgent
from offline.evaluation.variance.all_in import all_in_value
from offline.failures import AgentError, Patience


@dataclass(frozen=True, slots=True)
class Schedule:
    """Two runs of the ACPC dealer from one seed: A starts the first in the big blind, and B the second."""

    agents: tuple[Agent, Agent]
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
        if self.hands < 2 or self.hands % 2:
            raise InputError(
                f"the number of hands must be even and at least 2, not {self.hands}: "
                "every deal is played from both seats"
            )
        if self.timeout is not None and not 0 < self.timeout <= 86_400:
            raise InputError(f"the timeout must be above 0 and at most 86,400 seconds, not {self.timeout:g}")
        if not self.game.big_blind:
            raise InputError("a match needs a big blind, which is the unit of its win rate")
        if self.same_draws and not all(isinstance(agent, BotAgent) for agent in self.agents):
            raise InputError("--same-draws needs bot or blueprint on both sides: others make their own draws")
        require_seed(self.seed)

    @property
    def names(self) -> tuple[str, str]:
        return self.agents[0].name, self.agents[1].name

    @property
    def most_tables(self) -> int:
        return (self.hands // 2 + 1) // 2

    def has_learner(self) -> bool:
        """Whether a side is the adaptive bot. A server is asked, once it is ready."""
        for agent in self.agents:
            if isinstance(agent, BotAgent) and agent.learns:
                return True
            if isinstance(agent, ServerAgent):
                with self._seated(agent, "") as player:
                    if getattr(player, "learns", False):
                        return True
        return False

    def play(self, table: int = 0, tables: int = 1) -> Generator[PlayedHand, None, None]:
        """The hands of one table. A hand's cards and draws do not depend on how many tables there are."""
        # A slow hash: with a fast one, a secret or a hand_id would give away a 32-bit seed, and so the cards.
        key = hashlib.pbkdf2_hmac("sha256", str(self.seed).encode(), b"holdem match", 20_000)

        def token(*parts: object) -> str:
            return hashlib.blake2b(repr(parts).encode(), key=key, digest_size=16).hexdigest()

        def secret(side: int, half: int) -> str:
            return token("secret", 0) if self.same_draws else token("secret", side, half)

        def hand_id(side: int, number: int) -> str:
            return token("hand", number % count) if self.same_draws else token("hand", side, number)

        count = self.hands // 2
        reported: set[str] = set()
        for half in (0, 1):
            with ExitStack() as stack:
                players = [
                    stack.enter_context(self._seated(agent, secret(side, half)))
                    for side, agent in enumerate(self.agents)
                ]
                for index, deal in zip(range(count), deals(self.seed, self.game), strict=False):
                    # Two hands at a time, so that the blinds alternate at every table.
                    if index // 2 % tables != table:
                        continue
                    number = half * count + index
                    seats = [
                        Seat(agent.name, players[side], hand_id(side, number), agent.time_ms)
                        for side, agent in enumerate(self.agents)
                    ]
                    if (index + half) % 2:
                        seats.reverse()
                    played = play_hand(number, self.game, deal, seats)
                    run_outs = token("run-outs", index if self.same_draws else number)
                    played = self._with_estimates(played, seats, int(run_outs, 16))
                    # Only now, since an estimate must not know what a player learns from the hand.
                    for position, seat in enumerate(seats):
                        _show(seat, deal.seen_by(position, played.logged.betting, seat.hand_id), reported)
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
        estimates: dict[Estimator, float] = {"all_in": all_in_value(betting, deal)}
        if self.aivat:
            from offline.evaluation.play.aivat_table import aivat_value

            estimates["aivat"] = aivat_value(betting, deal, seats, seed)
        return played._replace(estimates=tuple(estimates.items()))

    def _patience(self, agent: Agent) -> Patience:
        if self.timeout is not None:
            return Patience(self.timeout, self.timeout)
        usual = Patience()
        return usual._replace(answer=usual.answer + (agent.time_ms or 0) / 1000)


def _show(seat: Seat, hand: FinishedHand, reported: set[str]) -> None:
    """A player that fails to learn can still play."""
    try:
        tell(seat.player, hand)
    except Exception as error:
        if seat.name not in reported:
            text = "warning: %s did not study a hand, and further ones will not be reported: %r"
            logging.getLogger("offline.evaluation").warning(text, seat.name, error)
        reported.add(seat.name)

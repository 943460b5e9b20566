"""One person's table: the dealer, the hand in progress and the finished ones."""

import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from fastapi import HTTPException

from bot.agent.decision import Decision, Player
from bot.formats.matchlog import LoggedHand
from bot.poker.betting import Betting
from bot.poker.game import BIG_BLIND, SMALL_BLIND, Game
from bot.poker.hand import Deal
from bot.server.schema import Move
from bot.server.table.student import PERSON, Student

MAX_HANDS = 1000


class TableHand(NamedTuple):
    number: int
    """From 1."""
    hand_id: str
    """Keys the bot's draws, so it never leaves the server: /v1/act would replay them for anyone."""
    deal: Deal
    betting: Betting
    decisions: tuple[Decision, ...] = ()
    """The bot's, in order."""
    payoffs: tuple[int, ...] = (0, 0)

    @classmethod
    def dealt(cls, number: int, game: Game) -> "TableHand":
        cards = tuple(secrets.SystemRandom().sample(range(52), 9))
        deal = Deal((cards[:2], cards[2:4]), cards[4:])
        return cls(number, secrets.token_hex(16), deal, Betting.start(game))

    @property
    def seat(self) -> int:
        """The person's. They start on the button, so that the first move is theirs."""
        return SMALL_BLIND if self.number % 2 else BIG_BLIND

    @property
    def bot_seat(self) -> int:
        return 1 - self.seat

    def advanced(self, betting: Betting) -> "TableHand":
        payoffs = tuple(map(round, self.deal.payoffs(betting))) if betting.is_over else self.payoffs
        return self._replace(betting=betting, payoffs=payoffs)

    def names(self, person: str, bot: str) -> tuple[str, str]:
        return (person, bot) if self.seat == 0 else (bot, person)

    def logged(self) -> LoggedHand:
        return LoggedHand(self.number, self.betting, self.deal, self.payoffs, self.names(PERSON, "bot"))


class TableState(NamedTuple):
    """Immutable, so that it can be read while the bot thinks."""

    turn: int
    """Counts every change. A request names the turn that it is meant for, so a repeat changes nothing."""
    hand: TableHand
    earlier: tuple[TableHand, ...] = ()

    @property
    def finished(self) -> tuple[TableHand, ...]:
        return (*self.earlier, self.hand) if self.hand.betting.is_over else self.earlier


class Table:
    def __init__(self, game: Game, student: Student | None = None) -> None:
        self.id = secrets.token_urlsafe(16)
        self.game, self.student = game, student
        self.state = TableState(0, TableHand.dealt(1, game))
        self._changing = threading.Lock()

    def move(self, turn: int, move: Move) -> None:
        with self._take_turn(turn) as hand:
            if hand.betting.to_act != hand.seat:
                raise HTTPException(409, "it is not your turn")
            self._advance(hand.advanced(move.play(hand.betting)))

    def bot_move(self, turn: int, bot: Player) -> None:
        with self._take_turn(turn) as hand:
            if hand.betting.to_act != hand.bot_seat:
                raise HTTPException(409, "it is not the bot's turn")
            decision = bot.act(hand.deal.view(hand.betting, hand.hand_id, PERSON))
            hand = hand.advanced(hand.betting.after(decision.action))
            self._advance(hand._replace(decisions=(*hand.decisions, decision)))

    def deal(self, turn: int) -> None:
        with self._take_turn(turn) as hand:
            if not hand.betting.is_over:
                raise HTTPException(409, "the hand is not over")
            if hand.number >= MAX_HANDS:
                raise HTTPException(409, f"a table ends after {MAX_HANDS:,} hands: open a new one")
            self.state = TableState(
                turn + 1, TableHand.dealt(hand.number + 1, self.game), self.state.finished
            )

    def finished_hand(self, number: int) -> TableHand:
        finished = self.state.finished
        if not 1 <= number <= len(finished):
            raise HTTPException(404, f"this table has no finished hand {number}")
        return finished[number - 1]

    def _advance(self, hand: TableHand) -> None:
        self.state = self.state._replace(turn=self.state.turn + 1, hand=hand)
        if self.student and hand.betting.is_over:
            self.student.study(hand.deal.seen_by(hand.bot_seat, hand.betting, hand.hand_id, PERSON))

    @contextmanager
    def _take_turn(self, turn: int) -> Iterator[TableHand]:
        # Refused, not queued: a table must not be able to hold more than one thread.
        if not self._changing.acquire(blocking=False):
            raise HTTPException(409, "another move is being made at this table")
        try:
            if turn != self.state.turn:
                raise HTTPException(409, f"the table is at turn {self.state.turn}, not {turn}")
            yield self.state.hand
        finally:
            self._changing.release()

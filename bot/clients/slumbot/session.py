"""Playing hands against Slumbot."""

import math
from collections.abc import Iterator
from datetime import UTC, datetime

from bot.clients import events
from bot.clients.events import (
    Abandoned,
    Begun,
    Events,
    Outcome,
    Refused,
    Result,
    Shown,
    Turn,
    Undealt,
    with_last_fold,
)
from bot.clients.failures import VenueError
from bot.clients.loop import Loop
from bot.clients.seat import Seat
from bot.clients.slumbot.api import Answer, AnswerLostError, RefusedError, SlumbotApi
from bot.clients.slumbot.handlog import HandLog
from bot.errors import InputError
from bot.formats import slumbot
from bot.formats.slumbot import action_text, betting_text
from bot.poker.game import NO_LIMIT

BASELINE = "baseline_winnings"


class Table(slumbot.Table):
    """An answer in live play: either it is our turn, or the hand is over and has `winnings`."""

    @classmethod
    def parse(cls, answer: Answer) -> "Table":
        try:
            seat, betting, deal, winnings = cls.read(answer)
            betting = with_last_fold(betting, seat, winnings)
            if betting.is_over and betting.folded is None and not all(deal.holes):
                raise InputError("it shows the wrong number of cards")
            if betting.to_act != (seat if winnings is None else None):
                raise InputError(
                    f"after {answer['action']!r} it has neither a turn for us nor a final result"
                )
        except InputError as error:
            raise VenueError(f"cannot make sense of Slumbot's answer: {error}") from None
        return cls(seat, betting, deal, winnings)


def play(api: SlumbotApi, seat: Seat, log: HandLog, hands: int) -> Iterator[float]:
    """Play until the log holds `hands` finished hands, yielding the chips won in each new one."""
    loop = Loop(seat, log)
    loop.abandon_left_open()
    if len(seat.chips) < hands:
        log.comment(f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} playing at {api.url}")
    return loop.play(_Session(api, seat, hands))


class _Session(events.Table):
    opponent = slumbot.THEIR_NAME

    def __init__(self, api: SlumbotApi, seat: Seat, hands: int) -> None:
        self._api, self._seat, self._hands = api, seat, hands
        self._betting = ""
        self._at_stake: int | None = None
        """None between hands."""

    def events(self) -> Events:
        while len(self._seat.chips) < self._hands:
            # Slumbot deals before it answers, and then the big blind may be ours.
            self._betting = ""
            yield from self._stake(NO_LIMIT.big_blind)
            try:
                answer = self._api.new_hand()
            except (InputError, VenueError):
                self._at_stake = None
                yield Undealt()
                raise
            try:
                yield from self._play_hand(answer)
            except (AnswerLostError, RefusedError) as error:
                yield from self.leave(str(error))

    def leave(self, cause: str) -> list[Outcome]:
        chips, self._at_stake = self._at_stake, None
        return [] if chips is None else [Abandoned(f"after {self._betting!r}, {cause}", forfeit=chips)]

    def _stake(self, chips: int) -> Events:
        if chips != self._at_stake:
            self._at_stake = chips
            yield Begun(forfeit=chips)

    def _play_hand(self, answer: Answer) -> Events:
        # Abandoned hands count too, so that no two hands of a run share their draws.
        hand_id = str(len(self._seat.chips) + self._seat.abandoned)
        while (table := Table.parse(answer)).winnings is None:
            seat, betting, deal, _ = table
            self._betting, asked = betting_text(betting), answer["action"]
            yield from self._stake(betting.spent[seat])
            action = yield Turn(deal.view(betting, hand_id))
            # Until Slumbot answers, the action may have arrived.
            yield from self._stake(betting.after(action).spent[seat])
            try:
                answer = self._api.act(action_text(action, betting))
            except RefusedError as error:
                yield from self._stake(betting.spent[seat])
                yield Refused(str(error))
                if action.kind != "raise":
                    raise
            else:
                if answer.get("winnings") is None and asked.startswith(str(answer.get("action"))):
                    raise AnswerLostError("the answer is an earlier one")
        self._at_stake = None
        baseline = answer.get(BASELINE)
        scores = {BASELINE: baseline} if isinstance(baseline, int | float) and math.isfinite(baseline) else {}
        shown = Shown(table.seat, table.betting, table.deal)
        yield Result(table.winnings, table.betting.game.big_blind, shown, scores=scores)

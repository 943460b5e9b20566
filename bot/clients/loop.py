"""Every client's loop: the clock, the legality check, the fallback, the log, the retries and the result."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from queue import SimpleQueue
from time import monotonic

from bot.clients.events import Abandoned, Begun, Notice, Outcome, Refused, Result, Table, Turn, Undealt
from bot.clients.failures import QuotaError, SetbackError, VenueError, pause_after
from bot.clients.handlog import HandLog
from bot.clients.seat import Seat, logger
from bot.poker.betting import CALL, FOLD, Action
from bot.poker.hand import Hand
from bot.system.terminal import printable

_MOST_ABANDONED_IN_A_ROW = 10
_GRACE_S = 10
"""How long a run that is stopping waits for answers that are on their way, and may end a hand."""


class _Place:
    """The seat at one table, and how things are going there."""

    def __init__(self, seat: Seat) -> None:
        self._seat = seat
        self._hand: Hand | None = None
        self._decided = FOLD
        self._abandoned_in_a_row = 0
        self.refusals = 0
        self.failures = 0
        """Since play last moved on."""

    def act(self, turn: Turn, opponent: str | None) -> Action:
        """A turn that comes again gets the same action, unless that was refused."""
        hand = turn.hand
        if hand is None or hand != self._hand:
            self._hand, self.refusals, self.failures = hand, 0, 0
            named = hand and replace(hand, opponent=opponent)
            self._decided = self._seat.decide(named, turn.clock.allowance_ms() if turn.clock else None)
        action = self._decided
        if self.refusals > 2:
            action = FOLD
        elif self.refusals and action.kind == "raise":
            action = CALL  # A hand that we meant to raise is worth a call.
        return turn.offer.nearest(action) if turn.offer else action

    def end_hand(self, outcome: Outcome, opponent: str | None) -> None:
        if isinstance(outcome, Result):
            hand_id = outcome.hand_id or (self._hand.hand_id if self._hand else None)
            if self._seat.learns and (seen := outcome.seen(hand_id, opponent)):
                self._seat.observe(seen)
            self._abandoned_in_a_row = 0
        elif self._hand:
            self._abandoned_in_a_row += 1
            if self._abandoned_in_a_row == _MOST_ABANDONED_IN_A_ROW:
                count = self._abandoned_in_a_row
                raise VenueError(f"{count} hands in a row were abandoned, the last: {outcome.cause}")
        self._hand, self.failures = None, 0


class Loop:
    """One run at a venue. It takes up the hands that are in the log already."""

    def __init__(self, seat: Seat, log: HandLog | None = None, retries: int = 0) -> None:
        self.seat, self.log, self.retries = seat, log, retries
        self._lock = threading.Lock()
        self._stopping = threading.Event()
        self._abandoned: set[str | None] = set()
        for outcome in filter(self._is_news, log.earlier if log else ()):
            seat.record(outcome)

    def abandon_left_open(self) -> None:
        """Count the hands that a killed run left, at a venue that does not keep them open."""
        if log := self.log:
            for hand_id in sorted(log.left_open, key=str):
                forfeit = log.unfinished[hand_id].forfeit
                self._record(Abandoned("an earlier run stopped in the middle of it", hand_id, forfeit))
            log.left_open.clear()

    def play(self, table: Table) -> Iterator[float]:
        """Play a table in this thread, yielding the chips won in each hand."""
        return self._play(table, open_table=lambda _: None)

    def play_at_once(self, *tables: Table) -> Iterator[float]:
        """A thread for each table, and each that they open. If the venue fails at one, the rest go on."""
        news: SimpleQueue[float | Table | BaseException | None] = SimpleQueue()
        threads: list[threading.Thread] = []
        failures: list[VenueError] = []

        def serve(table: Table) -> None:
            try:
                for chips in self._play(table, news.put):
                    news.put(chips)
            except BaseException as error:
                news.put(error)
            news.put(None)

        def start(table: Table) -> None:
            thread = threading.Thread(target=serve, args=(table,), daemon=True)
            thread.start()
            threads.append(thread)

        ended = 0
        try:
            for table in tables:
                start(table)
            while ended < len(threads):
                match item := news.get():
                    case None:
                        ended += 1
                    case Table():
                        start(item)
                    case VenueError():
                        failures.append(item)
                        if ended + 1 < len(threads) and not isinstance(item, QuotaError):
                            logger.warning("%s", printable(str(item)))
                    case BaseException():
                        raise item
                    case _:
                        yield item
        except BaseException:
            self._stopping.set()
            deadline = monotonic() + _GRACE_S
            for thread in threads:
                thread.join(max(0, deadline - monotonic()))
            raise
        if failures:
            # The earlier ones have been told already.
            raise min(reversed(failures), key=lambda failure: isinstance(failure, QuotaError))

    def _play(self, table: Table, open_table: Callable[[Table], None]) -> Iterator[float]:
        place = _Place(self.seat)
        events = table.events()
        answer: Action | None = None
        try:
            while True:
                self._stop_if_told()
                try:
                    event, answer = events.send(answer), None
                except StopIteration:
                    return
                except SetbackError as setback:
                    place.failures += 1
                    pause_s = pause_after(setback, place.failures, self.retries)
                    logger.warning("%s; trying again in %g s", printable(str(setback)), pause_s)
                    self._stopping.wait(pause_s)
                    events, answer = table.events(), None
                    continue
                match event:
                    case Turn():
                        self._stop_if_told()
                        answer = place.act(event, table.opponent)
                    case Refused():
                        place.refusals += 1
                        self._note(event)
                    case Begun() | Undealt() | Notice():
                        place.failures = 0
                        self._note(event)
                    case Result() | Abandoned():
                        self._record(event)
                        place.end_hand(event, table.opponent)
                        if isinstance(event, Result):
                            yield event.chips
                    case Table():
                        open_table(event)
        except BaseException as error:
            for outcome in table.leave(str(error) or "interrupted"):
                self._record(outcome)
            raise
        finally:
            events.close()

    def _stop_if_told(self) -> None:
        if self._stopping.is_set():
            raise KeyboardInterrupt

    def _note(self, event: Refused | Begun | Undealt | Notice) -> None:
        with self._lock:
            if isinstance(event, Refused):
                self.seat.rejected += 1
                logger.warning("%s", printable(event.cause))
            elif isinstance(event, Notice):
                logger.info("%s", printable(event.text))
                if self.log:
                    self.log.comment(f"- {printable(event.text)}")
            elif self.log and isinstance(event, Begun):
                self.log.begin(event)
            elif self.log and isinstance(event, Undealt):
                self.log.withdraw(event)

    def _is_news(self, outcome: Outcome) -> bool:
        """A hand that is taken up and lost again is abandoned only once."""
        if isinstance(outcome, Result) or outcome.hand_id is None:
            return True
        is_new = outcome.hand_id not in self._abandoned
        self._abandoned.add(outcome.hand_id)
        return is_new

    def _record(self, outcome: Outcome) -> None:
        with self._lock:
            if not self._is_news(outcome):
                return
            number = len(self.seat.chips)
            if isinstance(outcome, Abandoned):
                cause = printable(outcome.cause)
                logger.warning("abandoned a hand: %s", cause)
                if self.log:
                    self.log.abandon(cause, outcome.hand_id, outcome.forfeit)
            elif self.log and (hand := self.log.finish(number, outcome)) and outcome.shown:
                due = hand.deal.payoffs(hand.betting)[outcome.shown.seat]
                if due != outcome.chips:
                    text = "hand %d: the venue paid %g chips, but the cards and betting give %d"
                    logger.warning(text, number, outcome.chips, due)
            self.seat.record(outcome)

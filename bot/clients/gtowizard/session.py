"""Playing the benchmark. The service keeps every open hand, so after any failure the state is read again."""

import threading
from collections.abc import Iterator
from datetime import UTC, datetime

from bot.clients.events import Abandoned, Begun, Events, Notice, Outcome, Refused, Table
from bot.clients.failures import QuotaError, SetbackError, VenueError
from bot.clients.gtowizard.api import BenchmarkApi, IllegalActionError
from bot.clients.gtowizard.state import State
from bot.clients.loop import Loop
from bot.clients.service import AnswerLostError
from bot.errors import InputError

OPPONENT = "GTO Wizard"


def play(api: BenchmarkApi, loop: Loop, hands: int, tables: int = 1) -> Iterator[float]:
    """Finish the open hands, then play until the log holds `hands`. Yields the chips won in each."""
    account = _Account(api, hands - len(loop.seat.chips))
    yield from loop.play_at_once(_Start(account, loop.log.left_open if loop.log else set()))
    quota = None
    try:
        yield from loop.play_at_once(*(_Table(account, may_deal=True) for _ in range(tables)))
    except QuotaError as error:
        quota = error
    if account.lost_deals:
        yield from loop.play_at_once(_End(account))
    if quota:
        raise quota


class _Account:
    """Hands out each hand to one table."""

    def __init__(self, api: BenchmarkApi, wanted: int) -> None:
        self.api = api
        self.taken: set[int] = set()
        self.finished_before: int | None = None
        self.lost_deals = 0
        self.is_closing = False
        self._wanted = wanted
        self._untaken: list[State] = []
        self._must_look = False
        # Held while a new hand is on its way, or another table could find that hand and take it too.
        self._lock = threading.Lock()

    def look(self) -> dict[int, State]:
        found = self.api.open_hands()
        self._untaken = [state for state in found.values() if state.hand_id not in self.taken]
        self._must_look = False
        return found

    def take(self, may_deal: bool) -> State | None:
        """An open hand that no table has, or else a new one."""
        with self._lock:
            if self._must_look:
                self.look()
            if self._untaken:
                # Its state may be old by now, and a table acts only on one that it has just read.
                state, self._must_look = self._untaken.pop(0), bool(self._untaken)
            elif may_deal and self._wanted > 0 and not self.is_closing:
                state = self._deal()
            else:
                return None
            self.taken.add(state.hand_id)
            self._wanted -= 1
            return state

    def replace_hand(self) -> None:
        with self._lock:
            self._wanted += 1

    def _deal(self) -> State:
        try:
            state = self.api.new_hand()
            if state.hand_id in self.taken:
                raise AnswerLostError("/hands: the answer is an earlier one")
        except SetbackError as setback:
            self._must_look = True
            self.lost_deals += setback.if_it_lasts is not QuotaError
            raise
        return state


class _Table(Table):
    opponent = OPPONENT

    def __init__(self, account: _Account, may_deal: bool = False) -> None:
        self._account, self._may_deal = account, may_deal
        self._hand_id: int | None = None

    def events(self) -> Events:
        account = self._account
        if self._hand_id is not None:
            yield from self._play_hand(account.api.open_hands().get(self._hand_id))
        while state := account.take(self._may_deal):
            self._hand_id = state.hand_id
            if not state.is_over:
                yield Begun(str(state.hand_id))
            yield from self._play_hand(state)

    def leave(self, cause: str) -> list[Outcome]:
        """The hand stays open, for the next run. The other tables finish theirs, and start no more."""
        self._account.is_closing = True
        return []

    def _play_hand(self, state: State | None) -> Events:
        while state and not state.is_over:
            try:
                turn = state.turn()
            except InputError as error:
                raise VenueError(f"cannot make sense of hand {state.hand_id}: {error}") from None
            if turn is None:
                raise SetbackError(f"hand {state.hand_id} is waiting for the opponent")
            action = yield turn
            try:
                state = self._account.api.act(state, state.request(action))
            except IllegalActionError as error:
                yield Refused(str(error))
                raise
        hand_id, self._hand_id = str(self._hand_id), None
        if result := state and state.result():
            yield result
        else:
            self._account.replace_hand()
            yield Abandoned("it ended, but the answer with its result was lost", hand_id)


class _Start(_Table):
    """Settles what earlier runs left, before any new hand."""

    def __init__(self, account: _Account, left_open: set[str | None]) -> None:
        super().__init__(account)
        self._left_open = left_open
        self._has_looked = False

    def events(self) -> Events:
        account = self._account
        if not self._has_looked:
            found = set(map(str, account.look()))
            self._has_looked, account.finished_before = True, account.api.finished_hands()
            now = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
            yield Notice(f"{now} playing at {account.api.url}; hands left open: {len(found)}")
            for hand_id in sorted(self._left_open - found, key=str):
                yield Abandoned("it ended after an earlier run had stopped", hand_id)
        yield from super().events()


class _End(_Table):
    """A deal whose answer was lost may have come late, or have ended at once with the opponent's fold."""

    def events(self) -> Events:
        account = self._account
        account.look()
        yield from super().events()
        before, after = account.finished_before, account.api.finished_hands()
        if before is None or after is None:
            yield Notice(f"requests for a hand that failed, and may have dealt one: {account.lost_deals}")
            return
        for _ in range(min(after - before - len(account.taken), account.lost_deals)):
            yield Abandoned("it ended as it was dealt, and the answer was lost")

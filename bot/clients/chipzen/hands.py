"""The hands of one match, pieced together from messages of which any may be missed or repeated.

Stacks carry over, so a hand's result is the change from its stacks to those of the next.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from pydantic import BaseModel, Field, NonNegativeInt, PositiveInt

from bot.clients.chipzen.history import Entry, Pair, big_blind_seat, paid, read_game, replay
from bot.clients.events import Abandoned, Begun, Outcome, Result, Shown, Undealt
from bot.errors import InputError
from bot.poker.betting import CALL, Betting
from bot.poker.cards import parse_cards
from bot.poker.hand import LONGEST_NAME, Deal, Hand

MOST_HANDS = 10**6


class _ShownHole(BaseModel):
    seat: Literal[0, 1]
    hole_cards: list[str] | None = None


class State(BaseModel):
    """The payload of any message about a hand. Each kind has only some of these."""

    hand_number: int | None = Field(default=None, ge=0, le=MOST_HANDS)
    your_hole_cards: list[str] = []
    board: list[str] = []
    stacks: tuple[NonNegativeInt, NonNegativeInt] | None = None
    your_stack: int = 0
    opponent_stacks: tuple[int] = (0,)
    min_raise: int = 0
    max_raise: int = 0
    action_history: list[Entry] = []
    showdown: list[_ShownHole] | None = None


class Bookmark(BaseModel):
    """The first hand without a result, and what Chipzen does not tell again to a bot that comes back."""

    hand: int = Field(ge=0, le=MOST_HANDS + 1)
    stacks: tuple[NonNegativeInt, NonNegativeInt] | None = None
    blinds: tuple[PositiveInt, PositiveInt] = (2, 1)
    seat: Literal[0, 1] | None = None
    opponent: str | None = Field(None, max_length=LONGEST_NAME)


@dataclass(slots=True)
class _Seen:
    stacks: Pair | None = None
    """Before the blinds."""
    hole: tuple[int, ...] = ()
    board: tuple[int, ...] = ()
    end: State | None = None
    timeouts: set[object] = field(default_factory=set)
    """Ours, by the `seq` of the frames that announced them."""
    timeouts_counted: int = 0


class Hands:
    def __init__(
        self, match_id: str, logged: Iterable[str | None] | None = None, bookmark: Bookmark | None = None
    ) -> None:
        """Only a match that is taken up again has `logged`, the ids of finished hands, and a `bookmark`."""
        self.seat: int | None = bookmark.seat if bookmark else None
        self.opponent = bookmark.opponent if bookmark else None
        self.blinds: Pair = bookmark.blinds if bookmark else (2, 1)
        """The latest known, big first. Until then only their ratio counts."""
        self._match_id, self._is_resumed = match_id, logged is not None
        self._seen: defaultdict[int | None, _Seen] = defaultdict(_Seen)
        self._current: int | None = None
        self._opened: tuple[int, Pair | None] | None = None
        ids = (each.rpartition(":") for each in logged or () if each)
        starts = [int(number) + 1 for match, _, number in ids if match == match_id and number.isdecimal()]
        if bookmark:
            starts.append(bookmark.hand)
            self._seen[bookmark.hand].stacks = bookmark.stacks
        first = max(starts, default=0)
        self._unsettled = range(first, first)
        """It stops at 0 while there is no telling where our part of the match begins."""

    def begin_match(self) -> None:
        if not self._is_resumed and not self._unsettled.stop:
            self._unsettled = range(1, 1)

    def lose_track(self) -> None:
        """A board comes without a hand's number, and after a drop it may be a later hand's."""
        self._current = None
        self.begin_match()

    def bookmark(self) -> Bookmark | None:
        if not self._unsettled.stop:
            return None
        number = self._unsettled.start
        known = {"seat": self.seat, "opponent": self.opponent, "blinds": self.blinds}
        return Bookmark.model_validate({"hand": number, "stacks": self._seen[number].stacks, **known})

    def open(self) -> Iterator[Begun]:
        """The first hand without a result, once. While both have chips, it is open before it is dealt."""
        if (mark := self.bookmark()) and (mark.hand, mark.stacks) != self._opened and all(mark.stacks or ()):
            self._opened = mark.hand, mark.stacks
            yield Begun(self._id(mark.hand), bookmark=mark.model_dump(exclude={"hand"}, exclude_none=True))

    def assume_dealt(self) -> None:
        """The match went on unseen, so the open hand was played."""
        if self._opened:
            self.see(State(hand_number=self._opened[0]))

    def withdraw(self) -> Iterator[Undealt]:
        """Once the match is settled: the hand that was opened in vain."""
        if self._opened and self._opened[0] == self._unsettled.start:
            yield Undealt(self._id(self._opened[0]))

    def hear_timeout(self, frame: object) -> None:
        if self._current is not None:
            self._seen[self._current].timeouts.add(frame)

    def new_timeouts(self, state: State) -> int:
        """Our turns that ran out. Each is announced, and is in every later history of its hand."""
        number = self._current if state.hand_number is None else state.hand_number
        if number is None or number not in self._unsettled:
            return 0
        seen = self._seen[number]
        in_history = sum(bool(each.is_timeout) for each in state.action_history if each.seat == self.seat)
        before, seen.timeouts_counted = (
            seen.timeouts_counted,
            max(seen.timeouts_counted, len(seen.timeouts), in_history),
        )
        return seen.timeouts_counted - before

    def see(self, state: State) -> _Seen:
        number = state.hand_number
        if number is not None and number < self._unsettled.start:
            return _Seen()
        if number is not None:
            start = self._unsettled.start if self._unsettled.stop else number
            self._current, self._unsettled = number, range(start, max(self._unsettled.stop, number + 1))
        seen = self._seen[self._current]
        stray = () if self._current is None else self._seen.pop(None, _Seen()).board
        seen.hole = parse_cards(state.your_hole_cards) or seen.hole
        seen.board = max(parse_cards(state.board), seen.board, stray, key=len)
        return seen

    def start(self, state: State) -> None:
        self._seen.pop(None, None)
        self.see(state).stacks = state.stacks

    def end(self, state: State) -> None:
        self.see(state).end = state
        if self._current is not None and state.hand_number in (self._current, None):
            following = self._seen[self._current + 1]
            following.stacks = following.stacks or state.stacks
            self._current = None

    def end_match(self, stacks: Pair | None, played: int | None = None) -> None:
        """The final stacks settle the last hand. Without a count, they can only show that one was missed."""
        last = self._seen[self._unsettled.start].stacks
        is_possible = stacks and (not last or sum(last) == sum(stacks))
        if played:
            self.begin_match()
            self.see(State(hand_number=played))
            if is_possible and self._unsettled.stop == played + 1:
                self._seen[played + 1].stacks = self._seen[played + 1].stacks or stacks
        elif is_possible and last and last != stacks and not self._unsettled:
            self.see(State(hand_number=self._unsettled.start))

    def betting(self, state: State) -> Betting:
        """At our turn."""
        seen, history = self.see(state), state.action_history
        if seen.stacks is None:
            behind = (state.your_stack, *state.opponent_stacks)[:: -1 if self.seat else 1]
            first, second = paid(history)
            seen.stacks = (behind[0] + first, behind[1] + second)
        game = read_game(history, seen.stacks, self.blinds)
        self.blinds = game.blinds[0], game.blinds[1]
        return replay(history, game, resize=True)

    def view(self, state: State, betting: Betting) -> Hand:
        position = int(self.seat != big_blind_seat(state.action_history))
        hole, board = parse_cards(state.your_hole_cards), parse_cards(state.board)
        return Hand(betting, position, hole, board, self._id(state.hand_number))

    def settle(self, last_cause: str | None = None) -> Iterator[Outcome]:
        """The hands that are over. With a cause, so is the match."""
        while hands := self._unsettled:
            is_over = self._seen[hands.start].end or (len(hands) > 1 and self._seen[hands[-1]].stacks)
            if not (last_cause or (is_over and self.seat is not None)):
                return
            self._unsettled, hand_id = hands[1:], self._id(hands.start)
            seen, after = self._seen.pop(hands.start), self._seen[hands.start + 1].stacks
            if seen.stacks and after and self.seat is not None:
                chips = after[self.seat] - seen.stacks[self.seat]
                shown = self._shown(seen, seen.stacks)
                history = seen.end.action_history if seen.end else []
                is_telling = not any(each.is_timeout and each.seat != self.seat for each in history)
                yield Result(chips, self.blinds[0], shown, hand_id, is_telling=is_telling)
            else:
                yield Abandoned(last_cause or "it was played while the connection was down", hand_id)

    def _id(self, number: int | None) -> str:
        return f"{self._match_id}:{number}"

    def _shown(self, seen: _Seen, stacks: Pair) -> Shown | None:
        if seen.end is None:
            return None
        history = seen.end.action_history
        with suppress(InputError):
            game = read_game(history, stacks, self.blinds)
            self.blinds = game.blinds[0], game.blinds[1]
            betting, big = replay(history, game), big_blind_seat(history)
            if not betting.is_over and not betting.to_call and betting.is_all_in(1 - betting.actor):
                betting = betting.after(CALL)  # Nobody need be asked to check against an all-in blind.
            holes = {self.seat: seen.hole}
            holes |= {
                each.seat: parse_cards(each.hole_cards) for each in seen.end.showdown or [] if each.hole_cards
            }
            deal = Deal((holes.get(big, ()), holes.get(1 - big, ())), seen.board)
            return Shown(int(self.seat != big), betting, deal)
        return None

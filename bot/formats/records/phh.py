"""Heads-up hold'em in the Poker Hand History format: a .phh file of one hand, or a .phhs file of many."""

import math
import re
import tomllib
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from bot.errors import InputError, describe_invalid
from bot.formats.records.lines import pieces
from bot.formats.records.record import Lines, OtherGameError, Reading, Record
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.cards import parse_cards, require_distinct
from bot.poker.game import BIG_BLIND, LIMIT, MAX_CHIPS, SMALL_BLIND, Game
from bot.poker.hand import Deal, require_board

START = re.compile(r"\s*[\"']?(variant|antes|blinds_or_straddles|starting_stacks|actions)[\"']?\s*=")

_TABLE = re.compile(r"\s*\[\s*[\"']?[^\W_][\w-]*[\"']?\s*\]\s*(#.*)?$")
_LONGEST_HAND = 100_000
_SEATS = {"p1": 0, "p2": 1}
_SCALES = (1, 100, 1000, 10_000)

_Amount = Annotated[float, Field(ge=0, le=MAX_CHIPS)]
_Pair = tuple[_Amount, _Amount]
_Stack = Annotated[float, Field(gt=0)]


class History(BaseModel):
    """The fields that matter here. Heads-up, antes and blinds are listed in reverse: p2's come first."""

    variant: str
    antes: _Pair | _Amount = 0
    blinds_or_straddles: _Pair
    small_bet: _Amount = 0
    big_bet: _Amount = 0
    starting_stacks: tuple[_Stack, _Stack]
    """Infinite where they are unknown."""
    finishing_stacks: tuple[float, float] | None = None
    actions: list[str]
    players: tuple[str, str] = ("", "")
    hand: int | str | None = None
    currency: str | None = None


def read(lines: Lines, reading: Reading) -> Iterator[Record]:
    count = 0
    for first, text in pieces(lines, _TABLE, _LONGEST_HAND):
        fields = _parse_toml(text, first)
        if _TABLE.match(text.partition("\n")[0]):
            fields = next(iter(fields.values()))
        if fields:
            count += 1
            with reading.at_line(first):
                yield replay(fields, count)


def replay(fields: dict[str, Any], place: int) -> Record:
    """`place` numbers a hand that has no number of its own."""
    history = _checked(fields)
    actions = [words for action in history.actions if (words := action.partition("#")[0].split())]
    scale = _scale(history, actions)
    table = _Table(_game(history, actions, scale), scale)
    for words in actions:
        try:
            table.play(words)
        except InputError as error:
            raise InputError(f"action {' '.join(words)[:40]!r}: {error}") from None
    hidden = [seat for seat in table.hidden if not table.deal().holes[seat]]
    if len(hidden) == 1 and table.conceded is None and table.betting.folded is None:
        table.conceded = hidden[0]
    stated = None
    if history.finishing_stacks:
        stacks = zip(history.starting_stacks, history.finishing_stacks, strict=True)
        won = [round(scale * (end - start), 3) for start, end in stacks]
        stated = (won[0], won[1]) if all(map(math.isfinite, won)) else None
    digits = re.search(r"[0-9]{1,20}", str(history.hand))
    names = history.players[0] or "p1", history.players[1] or "p2"
    number = int(digits[0]) if digits else place
    return Record(number, table.betting, table.deal(), names, None, stated, table.conceded, scale)


def _parse_toml(text: str, first: int) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause, _, place = str(error).partition(" (at line ")
        line = first + int(place.partition(",")[0] or 1) - 1
        raise InputError(f"line {line}: not TOML, as PHH must be: {cause[:100]}") from None


def _checked(fields: dict[str, Any]) -> History:
    if (variant := fields.get("variant", "NT")) not in ("NT", "FT"):
        raise OtherGameError(f"the variant is {str(variant)[:20]!r}, not Texas Hold'em, which is NT or FT")
    if isinstance(stacks := fields.get("starting_stacks"), list) and len(stacks) != 2:
        raise OtherGameError(f"the hand has {len(stacks)} players, but the game is heads-up")
    try:
        return History.model_validate(fields)
    except ValidationError as error:
        raise InputError(describe_invalid(error)[:300]) from None


def _antes(history: History) -> tuple[float, float]:
    return history.antes if isinstance(history.antes, tuple) else (history.antes, history.antes)


def _amount(word: str) -> float:
    if not re.fullmatch(r"[0-9]{1,12}(\.[0-9]*)?", word):
        raise InputError(f"{word[:20]!r} is not an amount")
    return float(word)


def _scale(history: History, actions: list[list[str]]) -> int:
    """The fewest chips to a unit that make every amount whole. Money is counted in cents at least."""
    amounts = [*_antes(history), *history.blinds_or_straddles, history.small_bet, history.big_bet]
    amounts += [stack for stack in history.starting_stacks if stack < MAX_CHIPS]
    amounts += [_amount(words[2]) for words in actions if len(words) == 3 and words[1] == "cbr"]
    for scale in _SCALES[bool(history.currency) :]:
        if all(abs(scale * amount - round(scale * amount)) < 1e-5 for amount in amounts):
            return scale
    raise InputError("an amount has more than four decimals")


def _game(history: History, actions: list[list[str]], scale: int) -> Game:
    def chips(amount: float) -> int:
        return round(min(scale * amount, MAX_CHIPS))

    ante, other_ante = map(chips, _antes(history))
    if ante != other_ante:
        raise OtherGameError("the players post different antes, which our rules do not cover")
    small, big = map(chips, history.blinds_or_straddles)
    if not (small or big):
        raise OtherGameError("the hand has no blinds, so it has no win rate in big blinds")
    first, second = map(chips, history.starting_stacks)
    order = (SMALL_BLIND if small < big else BIG_BLIND, *LIMIT.first_to_act[1:])
    game = Game("nolimit", (big, small), (first, second), ante, order)
    if history.variant == "NT":
        return game
    if not (history.small_bet and history.big_bet):
        raise InputError("a limit hand needs small_bet and big_bet")
    # PHH states no cap on raises, so it is the ACPC's unless the hand goes beyond that.
    verbs = "".join({"cbr": "r", "db": "/"}.get(words[1], "") for words in actions if len(words) > 1)
    most = [len(street) for street in verbs.split("/")] + [0] * 3
    bets = (chips(history.small_bet),) * 2 + (chips(history.big_bet),) * 2
    caps = tuple(map(max, LIMIT.max_raises, most))
    return replace(game, betting="limit", raise_sizes=bets, max_raises=caps)


class _Table:
    """Follows PHH actions under our rules, which differ from a card room's in ways that move no chips."""

    def __init__(self, game: Game, scale: int) -> None:
        self.betting = Betting.start(game)
        self.conceded: int | None = None
        self.hidden: set[int] = set()
        self._scale = scale
        self._holes: list[tuple[int, ...]] = [(), ()]
        self._board: tuple[int, ...] = ()
        self._is_check_implied = False
        self._go_on(self.betting)

    def deal(self) -> Deal:
        require_distinct(self._holes[0] + self._holes[1] + self._board)
        if len(self._board) > 5:
            raise InputError(f"the board has {len(self._board)} cards")
        holes = self._holes[0], self._holes[1]
        return Deal(holes, Deal(holes, self._board).board_at(self.betting))

    def play(self, words: list[str]) -> None:
        match words:
            case ["d", "db", *cards]:
                self._board += parse_cards(cards)
            case ["d", "dh", player, *cards] | [player, "sm", *cards] if player in _SEATS and cards:
                self._show(_SEATS[player], "".join(cards))
                if words[1] == "sm" and not self._holes[_SEATS[player]]:
                    self.hidden.add(_SEATS[player])
            case [player, "sm"] if player in _SEATS:
                if self.betting.is_over and self.betting.folded is None and self.conceded is None:
                    self.conceded = _SEATS[player]
            case [player, "f"] if player in _SEATS:
                self._act(_SEATS[player], FOLD)
            case [player, "cc"] if player in _SEATS:
                if not self._is_check_implied:
                    self._act(_SEATS[player], CALL)
            case [player, "cbr", amount] if player in _SEATS:
                total = self.betting.street_start + round(self._scale * _amount(amount))
                self._act(_SEATS[player], raise_to(total))
            case _:
                raise InputError("not an action of heads-up hold'em")

    def _show(self, seat: int, cards: str) -> None:
        if "?" in cards or cards == "-":
            return
        hole = parse_cards(cards)
        if len(hole) != 2:
            raise InputError(f"a player holds 2 hole cards, not {len(hole)}")
        if self._holes[seat] and set(self._holes[seat]) != set(hole):
            raise InputError("these are not the cards that the player was dealt")
        self._holes[seat] = self._holes[seat] or hole

    def _act(self, seat: int, action: Action) -> None:
        betting = self.betting
        if self.conceded is not None or betting.is_over:
            raise InputError("the betting is already over")
        if betting.actor != seat:
            raise InputError("it is the other player's turn")
        require_board(betting, self._board)
        if action == FOLD and not betting.to_call:
            self.conceded = seat
            return
        if (
            action.kind == "raise"
            and betting.game.effective_stack <= action.total <= betting.game.stacks[seat]
        ):
            # Whatever goes beyond the shorter stack comes back, so any such raise is as good as another.
            bounds = betting.raise_range
            action = raise_to(max(action.total, bounds[0])) if bounds else CALL
        self._go_on(betting.after(action))

    def _go_on(self, betting: Betting) -> None:
        """Against an all-in for less than one's blind, the dealer asks for a check. A card room may not."""
        if not (betting.is_over or betting.to_call) and betting.is_all_in(1 - betting.actor):
            betting, self._is_check_implied = betting.after(CALL), True
        self.betting = betting

"""Follows a card room's hand under our rules."""

import math
import re
from dataclasses import replace

from bot.errors import InputError
from bot.formats.records.history import History, Move
from bot.formats.records.record import OtherGameError, Reading, Record
from bot.formats.records.settlement import Ending, settled
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.cards import parse_cards, require_distinct
from bot.poker.game import BOARD_SIZES, LIMIT, MAX_CHIPS, MAX_SEATS, STREET_NAMES, Game
from bot.poker.hand import Deal

_SCALES = (1, 100, 1000, 10_000)
_UNKNOWN_CARD = re.compile(r"\?[?cdhs]|[2-9TJQKA]\?", re.IGNORECASE)


def replay(history: History, reading: Reading) -> Record:
    table = _Table(history)
    for move in history.moves:
        try:
            table.play(move)
        except InputError as error:
            raise move.error(error) from None
    names, big_blind = tuple(history.names), table.chips(history.big_blind)
    record = Record(history.number, table.betting, table.deal(), names, history.seat, scale=table.scale)
    if big_blind != table.betting.game.big_blind:
        record = record._replace(big_blind=big_blind)
    return settled(record, table.ending, history, reading)


def require_seats(count: int) -> None:
    if count > MAX_SEATS:
        raise OtherGameError(f"the table has more than {MAX_SEATS} players")
    if count < 2:
        raise InputError(f"a hand needs two players or more, and this has {count}")


def _scale(history: History) -> int:
    """The fewest chips to a unit that make every amount whole. Money is counted in cents at least."""
    amounts = [*history.antes, *history.blinds, *(history.limit_bets or ())]
    amounts += [stack for stack in history.stacks if stack < MAX_CHIPS]
    amounts += [move.amount for move in history.moves if move.amount]
    for scale in _SCALES[history.is_money :]:
        if all(abs(scale * amount - round(scale * amount)) < 1e-5 for amount in amounts):
            return scale
    raise InputError("an amount has more than four decimals")


def _first_to_act(history: History, blinds: tuple[int, ...]) -> int:
    """Card rooms differ on who opens after anything but two plain blinds, so then the text decides."""
    seats = range(len(blinds))
    usual = (max(seats, key=lambda seat: (blinds[seat], seat)) + 1) % len(seats)
    if blinds[0] != blinds[1] and not any(blinds[2:]):
        return usual
    return next((move.seat for move in history.moves if move.kind in ("fold", "call", "raise")), usual)


def _raise_caps(history: History) -> tuple[int, ...]:
    """No history states a cap, so it is the ACPC's unless the hand goes beyond that."""
    kinds = "".join({"raise": "r", "board": "/"}.get(move.kind, "") for move in history.moves)
    return tuple(map(max, LIMIT.max_raises, [len(street) for street in kinds.split("/")] + [0] * 3))


class _Table:
    """Errors are in the history's own names and amounts."""

    def __init__(self, history: History) -> None:
        self._history = history
        self.scale = _scale(history)
        game, dead = self._game()
        self.ending = Ending(dead)
        self._holes: list[tuple[int, ...]] = [()] * game.seats
        self._board: list[int | None] = []
        self._has_checked: int | None = None
        """A seat whose check was taken for granted."""
        self._go_on(Betting.start(game))

    def chips(self, amount: float) -> int:
        return round(min(self.scale * amount, MAX_CHIPS))

    def deal(self) -> Deal:
        known = self._board[: self._board.index(None)] if None in self._board else self._board
        board = tuple(card for card in known if card is not None)
        return Deal(tuple(self._holes), board[: BOARD_SIZES[self.betting.street]])

    def play(self, move: Move) -> None:
        match move.kind:
            case "board":
                self._deal_board(move.cards)
            case "hole" | "show":
                self._see(move)
            case "muck":
                if self.betting.is_over:
                    self._concede(move.seat)
            case _:
                self._act(move)

    def _game(self) -> tuple[Game, tuple[int, ...]]:
        """Also each seat's dead chips that no kind of ante stands for. They are off its stack."""
        history = self._history
        stacks, antes, blinds = (
            tuple(map(self.chips, amounts)) for amounts in (history.stacks, history.antes, history.blinds)
        )
        if not self.chips(history.big_blind):
            raise OtherGameError("the hand has no blinds, so it has no win rate in big blinds")
        seats = range(len(stacks))
        # A seat that is all-in for less says nothing of the ante's size.
        ante = min((antes[seat] for seat in seats if antes[seat] < stacks[seat]), default=max(antes))
        dead = tuple(max(each - ante, 0) for each in antes)
        order = (_first_to_act(history, blinds), 0, 0, 0)
        # Card rooms differ in what they allow, and only hands of two seats are reviewed.
        game = Game("nolimit", blinds, stacks, ante, order, rules="acpc" if len(seats) == 2 else "lenient")
        if history.limit_bets:
            small, big = map(self.chips, history.limit_bets)
            sizes, caps = (small, small, big, big), _raise_caps(history)
            game = replace(game, betting="limit", raise_sizes=sizes, max_raises=caps)
        if not any(dead):
            return game, dead
        with_ante = replace(game, bb_ante=dead[game.big_blind_seat])
        if with_ante.dead_chips == sum(dead):
            return with_ante, (0,) * len(seats)
        if any(dead[seat] >= stacks[seat] for seat in seats):
            raise OtherGameError("a player is all-in on a dead blind or an ante of its own")
        return replace(game, stacks=tuple(stacks[seat] - dead[seat] for seat in seats)), dead

    def _deal_board(self, text: str) -> None:
        for place, part in enumerate(_UNKNOWN_CARD.split(text)):
            self._board += [None] * (place > 0) + list(parse_cards(part))
        if len(self._board) > 5:
            raise InputError(f"the board has {len(self._board)} cards")
        betting = self.betting
        if len(self._board) > BOARD_SIZES[betting.street] and not self.ending.is_over(betting):
            street, name = STREET_NAMES[betting.street], self._history.names[betting.actor]
            raise InputError(f"the {street} betting is not over: {name} is to act")
        self._require_distinct()

    def _see(self, move: Move) -> None:
        hole = () if move.cards == "-" or "?" in move.cards else parse_cards(move.cards)
        if move.kind == "show":
            (self.ending.hidden.add if "?" in move.cards else self.ending.hidden.discard)(move.seat)
        if not hole or (len(hole) == 1 and move.kind == "show"):
            return
        if len(hole) != 2:
            raise InputError(f"a player holds 2 hole cards, not {len(hole)}")
        if self._holes[move.seat] and set(self._holes[move.seat]) != set(hole):
            raise InputError("these are not the cards that the player was dealt")
        self._holes[move.seat] = self._holes[move.seat] or hole
        self._require_distinct()

    def _require_distinct(self) -> None:
        require_distinct(card for cards in (*self._holes, self._board) for card in cards if card is not None)

    def _concede(self, seat: int) -> None:
        # The last seat may muck too, and has won.
        if seat in (claiming := self.ending.claiming(self.betting)) and len(claiming) > 1:
            self.ending.conceded.append(seat)

    def _act(self, move: Move) -> None:
        betting, seat = self.betting, move.seat
        if move.kind == "call" and seat == self._has_checked:
            self._has_checked = None
            return
        # A room may fold an absent player who is all-in, and a player may fold at the showdown.
        if self.ending.is_over(betting) or (move.kind == "fold" and betting.is_all_in(seat)):
            if move.kind != "fold" or len(self.ending.claiming(betting)) < 2:
                raise InputError("the betting is already over")
            self._concede(seat)
            return
        if len(self._board) != BOARD_SIZES[betting.street]:
            size, street = BOARD_SIZES[betting.street], STREET_NAMES[betting.street]
            raise InputError(f"the board has {len(self._board)} cards, but the {street} has {size}")
        if betting.actor != seat:
            raise InputError(f"it is the turn of {self._history.names[betting.actor]}")
        if move.kind == "call":
            self._go_on(betting.after(self._call(move.amount)))
        elif move.kind == "raise":
            action = self._raise(betting.street_start + self.chips(move.amount or 0))
            if not betting.is_legal(action):
                betting = betting._replace(game=replace(betting.game, rules="lenient"))
            self._go_on(betting.after(action))
        elif betting.to_call or betting.game.rules == "lenient":
            self._go_on(betting.after(FOLD))
        else:
            self._concede(seat)

    def _call(self, amount: float | None) -> Action:
        betting, game = self.betting, self.betting.game
        # Some converters give a call's total for the street.
        if amount is None or self.chips(amount) in (
            betting.to_call,
            betting.call_total - betting.street_start,
        ):
            return CALL
        total = betting.staked[betting.actor] + self.chips(amount)
        if betting.highest < total <= min(game.ante + game.big_blind, game.live_stacks[betting.actor]):
            # The big blind is all-in for less, and this room charges the others a full one.
            return CALL if game.seats == 2 else raise_to(total)
        raise InputError(f"there is {self._amount(betting.to_call)} to call")

    def _raise(self, total: int) -> Action:
        betting, game, seat = self.betting, self.betting.game, self.betting.actor
        bounds, stack = betting.raise_range, game.live_stacks[seat]
        if total > stack:
            raise InputError(f"the stack allows at most {self._amount(stack - betting.street_start)}")
        others = [other for other in betting.in_hand if other != seat]
        if total >= max(game.live_stacks[other] for other in others) and (bounds or self._is_alone(betting)):
            # Whatever nobody can match comes back, so any such raise is as good as another.
            return raise_to(min(max(total, bounds[0]), bounds[1])) if bounds else CALL
        if total <= betting.highest:
            if total == stack:
                return CALL
            raise InputError(f"too small: the bet is {self._amount(betting.highest - betting.street_start)}")
        if not bounds or bounds[0] <= total <= bounds[1] or self._may_be_house_rule(total):
            return raise_to(total)
        least = self._amount(bounds[0] - betting.street_start)
        raise InputError(f"the limit is {least}" if game.is_limit else f"too small: the minimum is {least}")

    def _may_be_house_rule(self, total: int) -> bool:
        """Rooms differ on raises after an all-in or a straddle, and an unknown stack may be all-in."""
        betting, history = self.betting, self._history
        least = self.chips(history.min_bet or history.big_blind)
        return (
            any(map(betting.is_all_in, betting.in_hand))
            or math.isinf(history.stacks[betting.actor])
            or (least < betting.game.big_blind and total - betting.highest >= least)
        )

    def _go_on(self, betting: Betting) -> None:
        """With nobody left to bet against, our rules may still ask for a check. A card room may not."""
        if not (betting.is_over or betting.to_call) and self._is_alone(betting):
            betting, self._has_checked = betting.after(CALL), betting.actor
        self.betting = betting

    @staticmethod
    def _is_alone(betting: Betting) -> bool:
        """Whether nobody else can add to the bet."""
        stacks, highest = betting.game.live_stacks, betting.highest
        if betting.to_call:
            return all(stacks[seat] <= highest for seat in betting.in_hand if seat != betting.actor)
        return all(betting.is_all_in(seat) for seat in betting.in_hand if seat != betting.actor)

    def _amount(self, chips: int) -> str:
        return f"{chips / self.scale:,.{len(str(self.scale)) - 1}f}"

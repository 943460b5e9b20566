"""A request's `game`, and the way from its seats to the positions of a `Game`."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Self, TypeVar

from cachetools import LRUCache, cached
from pydantic import BeforeValidator, Field, TypeAdapter

from bot.errors import InputError
from bot.poker.game import MAX_SEATS, SEAT_NAMES, Game
from bot.server.fields import AnySeat, Chips, RuleBook, Strict, Structure, Whole, by_seat

Entry = TypeVar("Entry")

_HEADS_UP = "without a list in game.stacks the game is heads-up, with two players: 'sb' (the button) and 'bb'"


class Amounts(Strict):
    sb: Chips
    bb: Chips


_LIST = TypeAdapter(Annotated[list[Chips], Field(min_length=2, max_length=MAX_SEATS)])


def _amounts(value: Any) -> Amounts | list[int]:
    """The form is chosen here, so that a refusal speaks only of the one that was used."""
    if isinstance(value, list | tuple):
        return _LIST.validate_python(value)
    return Amounts.model_validate(by_seat(value))


_BySeat = Annotated[Amounts | list[Chips], BeforeValidator(_amounts)]


class Rules(Strict):
    """What is left out is as in the ACPC's game with that kind of betting.

    No-limit has blinds of 50 and 100, stacks of 20,000, and no cap on raises but the dealer's 64 actions.
    Limit has blinds of 5 and 10, no stacks, bets of 1, 1, 2 and 2 big blinds, and 3, 4, 4 and 4 raises.
    In both, the seat after the big blind is first to act before the flop, and that after the button later.
    """

    betting: Structure = "nolimit"
    blinds: _BySeat | None = Field(
        default=None, description="`sb` and `bb`. At three seats or more, a list may give each seat's own."
    )
    stacks: _BySeat | None = Field(
        default=None,
        description="At the start of the hand: `sb` and `bb`, or a clockwise list with 0 for an empty seat.",
    )
    button: Whole | None = Field(default=None, description="Its index in `stacks`. Default: the last.")
    ante: Chips = Field(default=0, description="From each player.")
    bb_ante: Chips | None = Field(default=None, description="From the big blind alone, after its blind.")
    rules: RuleBook | None = Field(
        default=None,
        description="`acpc`, the default: any raise reopens the betting. "
        "`cardroom`: a short all-in does not. "
        "`lenient`: any raise above the bet is taken, and checks may be skipped or added.",
    )
    first_to_act: list[AnySeat] | None = Field(
        default=None, min_length=1, max_length=4, description="By street."
    )
    raise_sizes: list[Chips] | None = Field(default=None, max_length=4, description="By street, in limit.")
    max_raises: list[Whole] | None = Field(default=None, max_length=4, description="By street.")

    @classmethod
    def from_game(cls, game: Game) -> Self:
        """Only an unusual game gets more than four keys: other people's servers may not know the rest."""
        rules: dict[str, Any] = {"betting": game.betting, "ante": game.ante}
        if game.seats == 2:
            rules["blinds"], rules["stacks"] = ({"bb": bb, "sb": sb} for bb, sb in (game.blinds, game.stacks))
        else:
            small, big, *others = game.blinds
            rules |= {
                "blinds": game.blinds if any(others) else {"sb": small, "bb": big},
                "stacks": game.stacks,
            }
        usual = cls(**rules).game()
        for key in ("bb_ante", "rules", "max_raises", *(["raise_sizes"] if game.is_limit else [])):
            if getattr(game, key) != getattr(usual, key):
                rules[key] = getattr(game, key)
        if game.first_to_act != usual.first_to_act:
            rules["first_to_act"] = [written_seat(seat, game) for seat in game.first_to_act]
        return cls(**rules)

    def game(self, seats: int = 2) -> Game:
        """`seats` is for rules without `stacks`."""
        return _game_of(self, seats)

    def _game(self, seats: int) -> Game:
        usual, chairs = Game.usual(seats, self.betting), self._chairs()
        if self.raise_sizes and not usual.is_limit:
            raise InputError("raise_sizes belongs to a limit game")
        stacks = usual.stacks
        if isinstance(self.stacks, Amounts):
            stacks = (self.stacks.bb, self.stacks.sb)
        elif self.stacks:
            stacks = tuple(self.stacks[chair] for chair in chairs)
        blinds = self._blinds(len(stacks))
        game = (
            Game.limit(blinds, stacks, self.ante)
            if usual.is_limit
            else Game("nolimit", blinds, stacks, self.ante)
        )
        order = tuple(self.position(seat, game, "game.first_to_act") for seat in self.first_to_act or ())
        return replace(
            game,
            first_to_act=order or game.first_to_act,
            raise_sizes=tuple(self.raise_sizes or game.raise_sizes),
            max_raises=tuple(self.max_raises or game.max_raises),
            bb_ante=self.bb_ante or 0,
            rules=self.rules or "acpc",
        )

    def position(self, seat: int | str, game: Game, key: str) -> int:
        """The position of a seat that is given by its index in `stacks`, or by name."""
        names = {game.seat_name(position): position for position in range(game.seats)}
        names["btn"] = game.seats - 1
        if seat in names:
            return names[str(seat)]
        if not isinstance(self.stacks, list):
            raise InputError(f"{key}: {seat!r} is not a seat: {_HEADS_UP}")
        if not isinstance(seat, int) or seat >= len(self.stacks):
            choices = f"an index from 0 to {len(self.stacks) - 1}, or one of {', '.join(names)}"
            raise InputError(f"{key}: {seat!r} is not a seat at this table: give {choices}")
        if not self.stacks[seat]:
            raise InputError(f"{key}: seat {seat} is empty: its stack is 0")
        return self._chairs().index(seat)

    def by_position(self, entries: Sequence[Entry], seats: int, key: str) -> tuple[Entry, ...]:
        """A list that goes with `stacks`, in the order of positions and without the empty seats."""
        wanted = len(self.stacks) if isinstance(self.stacks, list) else seats
        if len(entries) != wanted:
            raise InputError(f"{key} needs an entry for each of the {wanted} seats, and has {len(entries)}")
        return tuple(entries[chair] for chair in self._chairs() or range(seats))

    def _chairs(self) -> list[int]:
        """Each position's index in `stacks`. Empty if that is not a list."""
        if not isinstance(self.stacks, list):
            if self.button is not None:
                raise InputError("game.button is an index into game.stacks, which must then be a list")
            return []
        count = len(self.stacks)
        if count - self.stacks.count(0) < 2:
            raise InputError(
                "game.stacks: a hand needs two players with chips, and a stack of 0 is an empty seat"
            )
        button = count - 1 if self.button is None else self.button
        if button >= count:
            raise InputError(f"game.button: there is no seat {button}: the seats run from 0 to {count - 1}")
        if not self.stacks[button]:
            raise InputError(
                f"the button is on seat {button}, which is empty: set game.button to a seat with chips"
            )
        return [chair for chair in (*range(button + 1, count), *range(button + 1)) if self.stacks[chair]]

    def _blinds(self, seats: int) -> tuple[int, ...]:
        if self.blinds is None:
            return Game.usual(seats, self.betting).blinds
        if isinstance(self.blinds, Amounts):
            small, big = self.blinds.sb, self.blinds.bb
            return (big, small) if seats == 2 else (small, big, *[0] * (seats - 2))
        # Two numbers could be in either order.
        if len(self.blinds) == 2:
            raise InputError('game.blinds: write {"sb": ..., "bb": ...}, not a list')
        return self.by_position(self.blinds, seats, "game.blinds")


# A table sends the same rules with every request.
@cached(LRUCache(256), lambda rules, seats: (rules.model_dump_json(), seats), threading.Lock())
def _game_of(rules: Rules, seats: int) -> Game:
    return rules._game(seats)


def written_seat(position: int, game: Game) -> int | str:
    """A seat as it goes with `Rules.from_game`."""
    return SEAT_NAMES[position] if game.seats == 2 else position

"""A spot: one endgame as a user describes it in a file."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from pydantic import ValidationError

from bot.endgame.spot.file import SEATS as SEATS
from bot.endgame.spot.file import SpotFile, other_format
from bot.endgame.spot.lines import Walk
from bot.endgame.spot.locks import Lock, read_lock
from bot.endgame.spot.menu import Shape, SpotMenu
from bot.endgame.spot.shape import read_shape, shared_sizes
from bot.endgame.spot.warnings import size_doubts
from bot.errors import InputError, describe_invalid
from bot.formats.loose_json import LooseJson
from bot.formats.rake import NO_RAKE, rake_key
from bot.jit import Array
from bot.poker.betting import Betting
from bot.poker.cards import cards_text, live_hands, unblocked_weight
from bot.poker.game import BOARD_SIZES, RIVER, Game
from bot.poker.tree import Size, Tree
from bot.poker.tree_size import build_bounded_tree
from bot.system.files import read_text

_FORMAT = (
    "a spot is one JSON object, with board, pot, stack, ranges and bet_sizes. "
    'See "The spot file" in docs/solve.md'
)


@dataclass(frozen=True, slots=True, eq=False)
class Spot:
    board: tuple[int, ...]
    pot: int
    stack: int
    """Each player's chips behind."""
    ranges: tuple[Array, Array]
    """A weight for each hand, out of position first. Hands that the board blocks have none."""
    sizes: tuple[tuple[tuple[Size, ...], ...], ...]
    """For each of the four streets, the sizes of bets and of raises, unless `shape` has a seat's own."""
    warnings: tuple[str, ...] = ()
    """What its file says that may not be what was meant."""
    shape: Shape = field(default_factory=Shape)
    locks: tuple[Lock, ...] = ()

    @property
    def root(self) -> Betting:
        """The start of the street. Seat 0 is out of position, and an ante stands for the pot so far."""
        ante = max(self.pot // 2, 1)
        game = Game(blinds=(0, 0), stacks=(ante + self.stack,) * 2, ante=ante)
        streets = ((),) * (BOARD_SIZES.index(len(self.board)) + 1)
        return Betting(game, streets, (ante, ante), ante, 1, 0 if self.stack else None)

    @property
    def menu(self) -> SpotMenu:
        return SpotMenu(self.sizes, self.pot - self.root.pot, self.shape)

    @property
    def start(self) -> Walk:
        return Walk(self.menu, self.board, self.root)

    def tree(self, last_street: int = RIVER) -> Tree:
        menu = self.menu
        return build_bounded_tree(self.root, menu, last_street, menu.recall)


def load_spot(path: Path | str) -> Spot:
    return parse_spot(read_text(Path(path)), str(path))


def parse_spot(text: str, source: str = "spot", *, has_lines: bool = True) -> Spot:
    if name := other_format(text):
        raise InputError(f"{source}: this is {name}, but {_FORMAT}")
    document = LooseJson(text, source, has_lines)
    if not isinstance(document.value, dict):
        raise document.error((), _FORMAT)
    try:
        written = SpotFile.model_validate(document.value)
    except ValidationError as error:
        if rake := rake_key(error):
            raise document.error(rake, f"{rake[-1]}: {NO_RAKE}") from None
        paths = (problem["loc"] for problem in error.errors())
        # A misspelt key is also a missing one, and only the misspelling has a line.
        unknown = (problem["loc"] for problem in error.errors() if problem["type"] == "extra_forbidden")
        raise document.error(next(unknown, next(paths)), describe_invalid(error)) from None
    if not {"bet_sizes", "add_lines"} & written.model_fields_set:
        raise document.error((), "bet_sizes: Field required, unless add_lines states the whole tree")
    live = live_hands(written.board)
    ranges = written.ranges.oop.weights * live, written.ranges.ip.weights * live
    for seat, weights in zip(SEATS, ranges, strict=True):
        if not weights.any():
            cause = f"the range is empty, since the board {cards_text(written.board)} blocks all of its hands"
            raise document.error(("ranges", seat), f"ranges.{seat}: {cause}")
    if not unblocked_weight((ranges[1] > 0).astype(float))[ranges[0] > 0].any():
        cause = "the ranges block each other: every hand of oop shares a card with every hand of ip"
        raise document.error(("ranges",), cause)
    spot = Spot(written.board, written.pot, written.stack, ranges, shared_sizes(written))
    spot = replace(spot, shape=read_shape(written, document, spot.start))
    doubts = [
        *((("ranges", seat), why) for seat in SEATS for why in getattr(written.ranges, seat).warnings),
        *size_doubts(document.value, spot.root, spot.menu),
    ]
    warnings = [document.about(key, why) for key, why in doubts]
    locks = _locks(spot, written, document, warnings)
    return replace(spot, warnings=tuple(warnings), locks=locks)


def _locks(spot: Spot, written: SpotFile, document: LooseJson, warnings: list[str]) -> tuple[Lock, ...]:
    locks: dict[tuple[str, ...], Lock] = {}
    for line, strategy in written.locks.items():
        path, name = ("locks", line), f"the lock at {line[:200]!r}"
        doubts: list[str] = []
        try:
            lock = read_lock(spot.start, spot.ranges, line, strategy, doubts.append)
        except InputError as error:
            cause = str(error).removeprefix(f"line {line[:200]!r}: ")
            raise document.error(path, f"{name}: {cause}") from None
        if locks.setdefault(lock.place.steps, lock) is not lock:
            raise document.error(path, f"{name}: an earlier lock has this decision: merge the two")
        warnings += (document.locate(path, f"{name}: {why}") for why in doubts)
    return tuple(locks.values())

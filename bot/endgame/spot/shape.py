"""From the keys of a spot file to the shape of its tree."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from bot.endgame.spot.file import SEATS, SpotFile
from bot.endgame.spot.lines import Walk
from bot.endgame.spot.menu import History, Rules, Shape
from bot.errors import InputError
from bot.formats.loose_json import LooseJson
from bot.formats.sizes import ALL_IN, without_all_in
from bot.poker.game import FLOP, RIVER, STREET_NAMES
from bot.poker.tree import Size


def shared_sizes(written: SpotFile) -> tuple[tuple[tuple[Size, ...], ...], ...]:
    streets = written.bet_sizes.flop, written.bet_sizes.turn, written.bet_sizes.river
    lists = ((street.bet, street.raises) for street in streets)
    return (((), ()), *(tuple(tuple(without_all_in(sizes)) for sizes in pair) for pair in lists))


def read_shape(written: SpotFile, document: LooseJson, start: Walk) -> Shape:
    """Lines are added to the tree that the sizes give, and then removed from the whole."""
    shape = Shape(dict(_own_rules(written)))

    def edits(key: str, lines: Sequence[str | list[int]], is_new: bool) -> dict[History, frozenset[int]]:
        try:
            return _edited_totals(replace(start, menu=replace(start.menu, shape=shape)), lines, is_new)
        except InputError as error:
            raise InputError(document.about((key,), str(error))) from None

    shape = replace(shape, added=edits("add_lines", written.add_lines, True))
    return replace(shape, removed=edits("remove_lines", written.remove_lines, False))


def _own_rules(written: SpotFile) -> Iterator[tuple[tuple[int, int], Rules]]:
    """A seat's key counts before its street's, and that before the spot's."""
    for street in range(FLOP, RIVER + 1):
        shared = getattr(written.bet_sizes, STREET_NAMES[street])
        for seat, name in enumerate(SEATS):
            own = getattr(shared, name)
            keys: dict[str, Any] = {} if "bet_sizes" in written.model_fields_set else {"all_in": 0}
            for level in (written, shared, own):
                keys |= {key: getattr(level, key) for key in level.model_fields_set & set(Rules._fields)}
            if own.model_fields_set or keys.keys() - {"bet", "raises"}:
                for key in keys.keys() & {"bet", "raises", "donk"}:
                    keys[key] = tuple(ALL_IN if size is None else size for size in keys[key])
                yield (street, seat), Rules(**keys)


def _edited_totals(
    start: Walk, lines: Sequence[str | list[int]], is_new: bool
) -> dict[History, frozenset[int]]:
    """Every raise of a new line, or the last of one that goes."""
    totals: dict[History, frozenset[int]] = {}
    for line in lines:
        edits = start.edits(line, is_new=is_new)
        if not (is_new or (edits and edits[-1][1].kind == "raise")):
            raise InputError(
                f"line {str(line)[:200]!r} must end in the bet or raise to remove: "
                "to rule out another action, lock the decision"
            )
        for count, (history, action) in enumerate(edits, 1):
            is_edited = action.kind == "raise" and (is_new or count == len(edits))
            totals[history] = totals.get(history, frozenset()) | ({action.total} if is_edited else set())
    return totals

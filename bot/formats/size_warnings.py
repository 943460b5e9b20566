"""Sizes that are legal, but seldom do what their writer meant."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bot.formats.sizes import Geometric, bare_number
from bot.poker.betting import CALL, Action, Betting
from bot.poker.game import PREFLOP, STREET_NAMES
from bot.poker.tree import Menu, Size

# Numbers from which a percentage is likelier than so many pots. The pot before the flop is tiny.
_PERCENT_FROM, _PREFLOP_PERCENT_FROM = 10, 20
_MULTIPLE_FROM = 2

Written = Sequence[Sequence[Sequence[str | float]]]
"""A menu's sizes as a file has them."""


def size_warnings(root: Betting, menu: Menu, written: Written) -> Iterator[tuple[int, int, str]]:
    """At most one warning for each list of sizes, after its street and the raises already made."""
    for street, by_count in enumerate(menu.sizes):
        state = _checked_to(street, root)
        for count, sizes in enumerate(by_count):
            if sizes and street < root.street:
                yield street, count, f"these sizes go unused, since the {STREET_NAMES[street]} is over"
            elif cause := missing_unit(written[street][count], street, count) or _unused(sizes, state, menu):
                yield street, count, cause
            # The smallest bets leave the most room for the next list.
            smallest = _short_of_all_in(menu, state)
            state = state.after(smallest) if state and smallest else None


def missing_unit(written: Sequence[str | float], street: int, count: int) -> str | None:
    numbers = [number for number in map(bare_number, written) if number is not None]
    if not numbers:
        return None
    least, most = min(numbers), max(numbers)
    if most >= (_PREFLOP_PERCENT_FROM if street == PREFLOP else _PERCENT_FROM):
        return f'{most:g} is read as {most:g} times the pot. Percentages need their sign: "{most:g}%"'
    if least >= _MULTIPLE_FROM and (count or street == PREFLOP):
        return f'{least:g} is read as {least:g} times the pot. For a multiple of the bet, write "{least:g}x"'
    return None


def _unused(sizes: Sequence[Size], state: Betting | None, menu: Menu) -> str | None:
    if sizes and state is None:
        return "these sizes go unused, since the betting is over or all-in before they apply"
    if sizes and state and state.raises >= menu.cap:
        return f"these sizes go unused, since the cap is {menu.cap}"
    unused = [
        str(size) if callable(size) else f"{size:g}"
        for size in sizes
        # A geometric size is meant to end all-in.
        if not isinstance(size, Geometric)
        and not _short_of_all_in(replace(menu, sizes=(((size,),),) * len(menu.sizes)), state)
    ]
    return f"unused, since all-in always takes their place: {', '.join(unused[:8])}" if unused else None


def _short_of_all_in(menu: Menu, state: Betting | None) -> Action | None:
    """The menu's smallest raise, unless that is all-in."""
    raises = [action for action in menu(state) if action.kind == "raise"] if state else []
    return raises[0] if len(raises) > 1 else None


def _checked_to(street: int, state: Betting) -> Betting | None:
    while not state.is_over and state.street < street:
        state = state.after(CALL)
    return None if state.is_over else state

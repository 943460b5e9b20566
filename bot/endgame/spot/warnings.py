"""Sizes and limits in a spot file that are legal, but seldom do what their writer meant."""

from collections.abc import Iterator, Mapping
from typing import Any

from bot.endgame.spot.file import SEATS, listed_sizes
from bot.endgame.spot.menu import SpotMenu
from bot.formats.size_warnings import missing_unit, size_warnings
from bot.formats.sizes import ALL_IN
from bot.poker.betting import Betting
from bot.poker.game import RIVER, STREET_NAMES
from bot.poker.tree import Menu, Size

Doubt = tuple[tuple[str, ...], str]
"""The path of a key, and what is doubtful about it."""

_FIELDS = {"bet": "bet", "raise": "raises", "donk": "donk"}
_SMALLEST = 1e-12


def size_doubts(written: Mapping[str, Any], root: Betting, menu: SpotMenu) -> Iterator[Doubt]:
    yield from _limit_doubts((), written, root.street)
    for name, shared in written.get("bet_sizes", {}).items():
        street = STREET_NAMES.index(name)
        for path, keys in (((name,), shared), *(((name, seat), shared.get(seat, {})) for seat in SEATS)):
            yield from _limit_doubts(("bet_sizes", *path), keys, street)
            for key in (key for key in _FIELDS if key in keys):
                seats = [
                    seat
                    for seat, own in enumerate(SEATS[: 1 if key == "donk" else 2])
                    if (own in path if path[1:] else key not in shared.get(own, {}))
                ]
                typed = listed_sizes(keys[key])
                causes = [_cause(root, menu, street, seat, key, typed) for seat in seats]
                if typed and all(causes):
                    cause = next(
                        filter(None, causes), "these sizes go unused, since the seats have their own"
                    )
                    yield ("bet_sizes", *path, key), cause


def _limit_doubts(path: tuple[str, ...], keys: Mapping[str, Any], street: int) -> Iterator[Doubt]:
    for key in ("all_in", "force_all_in"):
        if key in keys and (cause := missing_unit([keys[key]], street, 0)):
            yield (*path, key), cause


def _cause(root: Betting, menu: SpotMenu, street: int, seat: int, key: str, typed: Any) -> str | None:
    rules, other = menu.rules(street, seat), menu.rules(street, 1 - seat)
    if key == "donk" and street == root.street:
        return 'these sizes go unused, since no street comes before: write "oop": {"bet": ...}'
    if key == "raise" and not rules.max_raises:
        return "these sizes go unused, since max_raises is 0"
    lists: list[tuple[Size, ...]] = [getattr(rules, _FIELDS[key])]
    if key == "raise":
        # A seat raises the other's bets, or its raises of the seat's own.
        bets = (*other.bet, *(other.donk or ()), *((*rules.bet, *(rules.donk or ())) if other.raises else ()))
        lists.insert(0, (_SMALLEST,) if menu.shape.added else bets)
    lists[-1] = tuple(size for size in lists[-1] if size is not ALL_IN)
    alone = Menu(
        tuple(tuple(lists) if each == street else () for each in range(RIVER + 1)), dead_chips=menu.dead_chips
    )
    warnings = size_warnings(root, alone, [[[]] * (len(lists) - 1) + [typed]] * (street + 1))
    return next((cause for _, count, cause in warnings if count == len(lists) - 1), None)

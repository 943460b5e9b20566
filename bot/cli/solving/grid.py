"""A strategy as the usual 13x13 grid. Colour shows the whole mix, and the text stands without it."""

import numpy as np
from rich.console import Console
from rich.style import Style
from rich.text import Text

from bot.jit import Array
from bot.poker.cards import PREFLOP_CLASS, PREFLOP_NAMES
from bot.solving.view import View

_FIXED = {
    "fold": ("f", "#3465a4"),
    "check": ("x", "#2e7d4f"),
    "call": ("c", "#2e7d4f"),
    "allin": ("a", "#6a2c8c"),
}
_SMALLEST_BET, _LARGEST_BET = np.array([190, 100, 20]), np.array([140, 20, 30])
_RARE = 1e-4
"""A cell is left empty if each of its hands is this much rarer than the commonest hand."""


def print_view(console: Console, view: View) -> None:
    place = f"after {view.line}" if view.line else "first"
    price = f", {view.to_call:,} to call" if view.to_call else ""
    console.print(f"\n{view.player.upper()} acts {place}", style="bold")
    console.print(f"Board {view.board}, pot {view.pot:,}{price}")
    if not view.reached:
        console.print("The solution never takes this line, so the grid shows the whole starting range.")
    keys = _keys(view.actions)
    taken = view.shares[:, None] * view.policy
    console.print(f"\n{'':5}{'action':18}{'frequency':>9}  value of the hands that take it", style="dim")
    for column, (name, (key, style)) in enumerate(zip(view.actions, keys, strict=True)):
        frequency = view.frequencies[column]
        value = view.mean_value(taken * (np.arange(len(keys)) == column)) if frequency >= 0.0005 else None
        figures = f"{frequency:9.1%}{'-' if value is None else f'{value:+z,.1f}':>11}"
        console.print(Text.assemble((f"{key:^4}", style), f" {name:18}{figures}"))
    _print_worths(console, view, [key for key, _ in keys])
    width = min(max((console.width + 1) // 13 - 1, 3 + max(len(key) for key, _ in keys), 5), 10)
    shown = taken * (view.shares > _RARE * view.shares.max())[:, None]
    for row in range(13):
        cells = [_cell(view, shown, cell, keys, width) for cell in range(13 * row, 13 * row + 13)]
        console.print()
        for parts in zip(*cells, strict=True):
            text = Text(" ").join(parts)
            if text.plain.strip():
                console.print(text)
    console.print(
        "\nA cell: the hand, its commonest action (in percent, unless always), its value.", style="dim"
    )


def _print_worths(console: Console, view: View, keys: list[str]) -> None:
    """Only over the same hands can two actions be compared."""
    worths = [view.mean_value(np.outer(view.shares, column)) for column in np.eye(len(keys))]
    known = [f"{key} {worth:+z,.1f}" for key, worth in zip(keys, worths, strict=True) if worth is not None]
    if known:
        console.print(
            "Different hands take each action, so those values do not rank the actions.", style="dim"
        )
        console.print(f"If every hand took it, against this opponent: {'  '.join(known)}", style="dim")


def _keys(actions: tuple[str, ...]) -> list[tuple[str, Style]]:
    """A short name and a colour for each action. Larger bets are darker."""
    sized = [name for name in actions if name.split()[0] not in _FIXED]
    keys = {name: _FIXED.get(name.split()[0], ("", "")) for name in actions}
    for number, name in enumerate(sized):
        shade = _SMALLEST_BET + (_LARGEST_BET - _SMALLEST_BET) * number // max(len(sized) - 1, 1)
        keys[name] = f"{name[0]}{number + 1 if len(sized) > 1 else ''}", "rgb({},{},{})".format(*shade)
    return [(key, Style(color="bright_white", bgcolor=colour)) for key, colour in keys.values()]


def _cell(view: View, taken: Array, cell: int, keys: list[tuple[str, Style]], width: int) -> list[Text]:
    taken = taken * (PREFLOP_CLASS[:, None] == cell)
    if not taken.any():
        return [Text(part.ljust(width), style="dim") for part in (".", "", "")]
    mix = taken.sum(axis=0) / taken.sum()
    key, percent = keys[mix.argmax()][0], round(100 * mix.max())
    parts = PREFLOP_NAMES[cell], key if percent == 100 else f"{key} {percent}", _chips(view.mean_value(taken))
    texts = [Text(part.ljust(width)) for part in parts]
    texts[0].stylize("bold")
    # The bar runs down each column and then across, which gives it three steps for each column.
    slots = np.searchsorted(mix.cumsum(), (np.arange(3 * width) + 0.5) / (3 * width))
    for slot, action in enumerate(slots.tolist()):
        texts[slot % 3].stylize(keys[action][1], slot // 3, slot // 3 + 1)
    return texts


def _chips(value: float | None) -> str:
    """At most five characters."""
    if value is None:
        return ""
    forms = (f"{value:+z.1f}", f"{value:+.0f}", f"{value / 1e3:+.0f}k", f"{value / 1e6:+.0f}M")
    return next((form for form in forms if len(form) <= 5), f"{value / 1e9:+.1f}G")

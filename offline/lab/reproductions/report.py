"""What a reproduction takes and gives, and how its plot is drawn."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from offline.parallel.workers import Workers
from offline.plots import save_figure


class Request(NamedTuple):
    workers: Workers
    quick: bool = False
    """A small version, which shows that the code runs and says little about the paper."""
    spot: Path | None = None
    granularities: Sequence[str] = ()
    draws: int | None = None


class Row(NamedTuple):
    measure: str
    ours: float
    published: float | None = None
    digits: int = 4


class Panel(NamedTuple):
    x_label: str
    y_label: str
    curves: Mapping[str, tuple[Sequence[float], Sequence[float]]]
    scale: str = "linear"


class Report(NamedTuple):
    source: str
    rows: list[Row]
    notes: Sequence[str] = ()
    panels: Sequence[Panel] = ()


def draw(panels: Sequence[Panel], path: Path) -> None:
    from matplotlib.figure import Figure

    rows, columns = -(-len(panels) // 2), min(len(panels), 2)
    figure = Figure((5.2 * columns, 3.6 * rows), layout="constrained")
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, place)
        for name, (across, up) in panel.curves.items():
            axes.plot(across, up, label=name)
        axes.set(xlabel=panel.x_label, ylabel=panel.y_label, xscale=panel.scale, yscale=panel.scale)
        axes.grid(alpha=0.3)
        axes.legend()
    save_figure(figure, path)

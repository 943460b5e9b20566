"""Charts as inline SVG. Positions are percentages, so a chart stretches while its text keeps its size."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple
from xml.etree.ElementTree import Element

from bot.poker.winrate import WinRate, win_rate
from offline.evaluation.report.markup import signed, tag

_MAX_POINTS = 500
_BINS_A_DECADE = 6
_DECADES = ("10 µs", "0.1 ms", "1 ms", "10 ms", "0.1 s", "1 s", "10 s")
_BIN_COUNT = _BINS_A_DECADE * (len(_DECADES) - 1)
_BIN_EDGES_MS = [10 ** (edge / _BINS_A_DECADE - 2) for edge in range(1, _BIN_COUNT)]


class Point(NamedTuple):
    """Winnings so far and half of their 95% interval, in big blinds."""

    hands: int
    won: float
    margin: float


def running_total(pair_chips: Sequence[float], big_blind: int, seats: int = 2) -> list[Point]:
    """The margin takes the spread of the whole match, so it ends at the match's own interval."""
    deals = len(pair_chips)
    rate = win_rate(pair_chips, big_blind, hands_per_sample=seats)
    last_margin = (rate.ci95 or 0) * rate.hands / 1000
    totals = list(accumulate(pair_chips, initial=0))
    shown = sorted({round(deals * step / _MAX_POINTS) for step in range(_MAX_POINTS + 1)})
    return [
        Point(seats * k, totals[k] / big_blind, last_margin * math.sqrt(k / max(deals, 1))) for k in shown
    ]


def winnings_chart(pair_chips: Sequence[float], big_blind: int, seats: int = 2) -> Element:
    points = running_total(pair_chips, big_blind, seats)
    last = points[-1]
    levels = _ticks(min(p.won - p.margin for p in points), max(p.won + p.margin for p in points))
    hands = max(last.hands, 1)

    def y(won: float) -> str:
        return f"{100 * (levels[-1] - won) / (levels[-1] - levels[0]):.2f}"

    def path(heights: Iterable[tuple[int, float]]) -> str:
        return " ".join(f"{100 * played / hands:.2f},{y(won)}" for played, won in heights)

    band = [(p.hands, p.won + p.margin) for p in points] + [(p.hands, p.won - p.margin) for p in points[::-1]]
    plot = tag(
        "svg",
        tag("polygon.band", points=path(band)),
        tag("polyline.curve", points=path((p.hands, p.won) for p in points)),
        viewBox="0 0 100 100",
        preserveAspectRatio="none",
    )
    axes = []
    for level in levels:
        at = f"{y(level)}%"
        axes.append(tag("line.rule" if level else "line.zero", x1=0, x2="100%", y1=at, y2=at))
        axes.append(tag("text.level", signed(level), x=-8, y=at))
    axes += [_tick(f"{count:,}", count / hands) for count in _ticks(0, hands) if count <= hands]
    summary = f"{signed(last.won)} big blinds after {last.hands:,} hands"
    return tag("div.chart", tag("svg", *axes, plot, role="img", aria_label=summary))


def times_chart(times_ms: Iterable[float]) -> Element:
    counts = Counter(bisect_right(_BIN_EDGES_MS, time) for time in times_ms)
    parts = [tag("line.zero", x1=0, x2="100%", y1="100%", y2="100%")]
    for index, count in sorted(counts.items()):
        # A floor, because the rare slow decision is the one that matters.
        height = max(100 * count / max(counts.values()), 3)
        box = {"x": 100 * index / _BIN_COUNT, "width": 88 / _BIN_COUNT, "y": 100 - height, "height": height}
        place = {key: f"{value:.2f}%" for key, value in box.items()}
        parts.append(tag("rect.bar", tag("title", f"{count:,} decisions"), **place))
    parts += [_tick(label, index / (len(_DECADES) - 1)) for index, label in enumerate(_DECADES)]
    return tag(
        "div.chart.histogram", tag("svg", *parts, role="img", aria_label="Histogram of decision times")
    )


def interval_plots(rates: Sequence[WinRate]) -> list[Element]:
    """A dot and a whisker for each rate, all on one scale with zero in the middle."""
    reach = max(abs(rate.mbb) + (rate.ci95 or 0) for rate in rates) or 1

    def x(mbb: float) -> str:
        return f"{50 + 47 * mbb / reach:.2f}%"

    return [
        tag(
            "svg.interval",
            tag("line.zero", x1="50%", x2="50%", y1=0, y2="100%"),
            tag("line.whisker", x1=x(mbb - (ci95 or 0)), x2=x(mbb + (ci95 or 0)), y1="50%", y2="50%"),
            tag("circle.bar", cx=x(mbb), cy="50%", r=4),
            aria_hidden="true",
        )
        for _, mbb, ci95 in rates
    ]


def _tick(label: str, share: float) -> Element:
    return tag("text.tick", label, x=f"{100 * share:.2f}%", y="100%", dy=20)


def _ticks(low: float, high: float) -> list[int]:
    """A few round, whole numbers that span the range.

    >>> _ticks(-30, 170), _ticks(0, 0)
    ([-50, 0, 50, 100, 150, 200], [0, 1])
    """
    rough = max((high - low) / 5, 1)
    decade: int = 10 ** math.floor(math.log10(rough))
    step = next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= rough)
    first = math.floor(low / step)
    return [step * index for index in range(first, max(math.ceil(high / step), first + 1) + 1)]

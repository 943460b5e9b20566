"""Who won what from whom."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element

from bot.poker.winrate import WinRate
from offline.evaluation.report.markup import Content, rate_with_interval, section, table


def cross_table(
    names: Sequence[str], rates: Mapping[tuple[str, str], WinRate], hands: int, title: str = "Cross-table"
) -> Element:
    def cell(row: str, column: str) -> Content:
        return rate_with_interval(rates[row, column]) if (row, column) in rates else "·"

    rows = ([row, *(cell(row, column) for column in names)] for row in names)
    note = (
        f"What the row won from the column, in mbb, over {hands:,} hands. "
        "A result is bold where its interval is clear of zero."
    )
    return section(title, note, table(["Agent", *names], rows, "cross"))

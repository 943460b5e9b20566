"""The report of one duplicate match."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from bot.formats.matchlog import LoggedHand
from bot.poker.cards import RANKS, SUITS
from bot.poker.game import STREET_NAMES
from offline.evaluation.play.results import ESTIMATOR_TITLES, Conduct, MatchResult, all_seats, hands_saved
from offline.evaluation.report.breakdown import Part, by_ending, by_seat
from offline.evaluation.report.charts import interval_plots, times_chart, winnings_chart
from offline.evaluation.report.cross_table import cross_table
from offline.evaluation.report.markup import (
    Content,
    describe_game,
    is_clear,
    rate_with_interval,
    section,
    signed,
    table,
    tag,
    tile,
    write_page,
)

_BIGGEST_POTS = 10
_LISTED_FAULTS = 20
# The selector keeps phones from drawing a suit as an emoji.
_SUIT_SIGNS = [f"{sign}\ufe0e" for sign in "♣♦♥♠"]


def write_match_report(result: MatchResult, path: Path, overwrite: bool = False) -> None:
    first, seats = result.names[0], len(result.names)
    facts = [describe_game(result.game), f"seed {result.seed}"]
    if not result.is_complete:
        facts.append(f"cut short after {len(result.hands):,} of {result.planned_hands:,} hands")
    write_page(
        path,
        "duplicate match",
        result.title,
        facts,
        _summary(result),
        *([_players(result)] if seats > 2 else []),
        *([_estimates(result)] if result.estimates else []),
        section(
            "Cumulative winnings",
            f"Big blinds won by {first}, by hands played, with a 95% band. A step is a whole deal.",
            winnings_chart(result.pair_chips, result.game.big_blind, seats),
        ),
        *([_cross_table(result)] if seats == 2 else []),
        *match_details(result),
        overwrite=overwrite,
    )


def match_details(result: MatchResult) -> list[Element]:
    """The sections that need the hands themselves, and not only their results."""
    first = result.names[0]
    return [
        section("By seat", f"The win rate of {first} in each seat.", _parts_table("Seat", by_seat(result))),
        section(
            "By street",
            f"What each kind of ending adds to the win rate of {first}. The rows sum to the whole.",
            _parts_table("The hand ended with", by_ending(result)),
        ),
        section(
            "Decision times",
            "In milliseconds, as the dealer measured them.",
            *(part for pair in zip(result.names, result.conduct, strict=True) for part in _conduct(*pair)),
        ),
        _biggest_pots(result),
    ]


def _summary(result: MatchResult) -> Element:
    rate, seats = result.win_rate, len(result.names)
    verdict = "clear of zero" if is_clear(rate) else "too close to call"
    illegal, late = sum(each.illegal for each in result.conduct), sum(each.late for each in result.conduct)
    return tag(
        "div.tiles",
        tile(f"Win rate of {result.names[0]}", rate_with_interval(rate), f"mbb, {verdict}"),
        tile("Hands", f"{rate.hands:,}", f"{rate.hands // seats:,} deals from {all_seats(seats)}"),
        tile("Chips", signed(sum(result.pair_chips)), f"to {result.names[0]}"),
        tile("Faults", f"{illegal + late:,}", f"{illegal:,} illegal, {late:,} late"),
    )


def _cross_table(result: MatchResult) -> Element:
    rates = {(side.names[0], side.names[1]): side.win_rate for side in result.sides}
    return cross_table(result.names, rates, result.win_rate.hands)


def _players(result: MatchResult) -> Element:
    titles = ["Chips won", *(ESTIMATOR_TITLES[name] for name in result.estimates)]
    rates = {side.names[0]: [side.win_rate, *side.estimated_rates.values()] for side in result.sides}
    plots = interval_plots([each[-1] for each in rates.values()])
    rows: list[list[Content]] = [
        [name, *map(rate_with_interval, each), plot]
        for (name, each), plot in zip(rates.items(), plots, strict=True)
    ]
    note = "Each player's win rate in mbb, in their order round the table. The plot is of the last figure."
    return section("The players", note, table(["Player", *titles, "95% interval"], rows, "plotted"))


def _estimates(result: MatchResult) -> Element:
    raw = result.win_rate
    rates = {"Chips won": raw} | {
        ESTIMATOR_TITLES[name]: rate for name, rate in result.estimated_rates.items()
    }
    rows: list[list[Content]] = []
    for (title, rate), plot in zip(rates.items(), interval_plots(list(rates.values())), strict=True):
        saved = hands_saved(raw, rate)
        rows.append([title, f"{saved * raw.hands:,.0f}" if saved else "·", rate_with_interval(rate), plot])
    note = (
        f"Each row is an unbiased estimate of the win rate of {result.names[0]}. "
        "Its worth is the number of hands after which the chips won would be as precise."
    )
    return section("With less luck", note, table(["Method", "Worth", "mbb", "95% interval"], rows, "plotted"))


def _parts_table(heading: str, parts: Sequence[Part]) -> Element:
    plots = interval_plots([part.rate for part in parts])
    rows: list[list[Content]] = [
        [part.name, f"{part.hands:,}", signed(part.chips), rate_with_interval(part.rate), plot]
        for part, plot in zip(parts, plots, strict=True)
    ]
    return table([heading, "Hands", "Chips", "mbb", "95% interval"], rows, "plotted")


def _conduct(name: str, conduct: Conduct) -> Iterator[Element]:
    rows = []
    for street, street_name in enumerate(STREET_NAMES):
        if timing := conduct.timing(street):
            times = (f"{time:,.{2 if time < 10 else 0}f}" for time in timing)
            rows.append([street_name.capitalize(), f"{len(conduct.times_ms[street]):,}", *times])
    yield tag("h3", name)
    yield tag(
        "div.columns",
        table(["Street", "Decisions", "Mean", "Median", "99%", "Longest"], rows),
        times_chart(time for times in conduct.times_ms for time in times),
    )
    sources: Counter[str] = Counter()
    for counts in conduct.sources:
        sources.update(counts.elements())
    if sources:
        used = ", ".join(f"{source} {count:,}" for source, count in sources.most_common())
        yield tag("p.note", f"Decided by: {used}. Solves skipped for lack of time: {conduct.degraded:,}.")
    if conduct.faults:
        listed = conduct.faults[:_LISTED_FAULTS]
        items = (tag("li", f"Hand {number}, {kind}: {detail}") for number, kind, detail in listed)
        counted = f"{conduct.illegal:,} illegal and {conduct.late:,} late answers"
        cut = f" (the first {len(listed)} are listed)" if len(listed) < len(conduct.faults) else ""
        yield tag("details", tag("summary", counted + cut), tag("ul", *items))


def _biggest_pots(result: MatchResult) -> Element:
    def row(hand: LoggedHand) -> Element:
        # The first player, and those who stayed to the end.
        seats = [hand.names.index(name) for name in result.names]
        shown = [seat for seat in seats if seat == seats[0] or seat not in hand.betting.out]
        won = result.chips_in(hand)
        return tag(
            "li",
            tag("span", tag("small", f"Hand {hand.number}"), f"Pot {_pot(hand):,}"),
            tag(
                "div.holes",
                *(
                    tag("span", tag("small", hand.names[seat]), *_cards(hand.deal.holes[seat]))
                    for seat in shown
                ),
            ),
            tag("span", tag("small", "Board"), *_cards(hand.deal.board_at(hand.betting))),
            tag("span", tag("small", "Result"), tag("b.loss" if won < 0 else "b.gain", signed(won))),
            tag("code", hand.text()),
        )

    note = f"Results are those of {result.names[0]}."
    if len(result.names) == 2:
        note += " Paste a line into the table's review to step through it."
    rows = map(row, heapq.nlargest(_BIGGEST_POTS, result.hands, key=_pot))
    return section("Biggest pots", note, tag("ol.pots", *rows))


def _pot(hand: LoggedHand) -> int:
    """Without a bet that nobody called."""
    *_, second, most = sorted(hand.betting.staked)
    return hand.betting.pot - (most - second)


def _cards(cards: Sequence[int]) -> list[Element]:
    return [tag(f"span.card.{SUITS[card % 4]}", RANKS[card // 4] + _SUIT_SIGNS[card % 4]) for card in cards]

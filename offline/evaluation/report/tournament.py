"""The report of a round robin."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from offline.evaluation.play.results import ESTIMATOR_TITLES, MatchResult, Pairing, Standing, TournamentResult
from offline.evaluation.report.charts import interval_plots, winnings_chart
from offline.evaluation.report.cross_table import cross_table
from offline.evaluation.report.markup import (
    Content,
    describe_game,
    rate_with_interval,
    section,
    table,
    tag,
    tile,
    write_page,
)
from offline.evaluation.report.match import match_details


def write_tournament_report(
    result: TournamentResult, path: Path, matches: Sequence[MatchResult] = (), overwrite: bool = False
) -> None:
    """A tournament keeps only results. Each of `matches` adds its seats, streets, times and pots."""
    ranked = [standing.name for standing in result.bankroll]
    write_page(
        path,
        "duplicate round robin",
        f"A tournament of {len(result.names)} agents",
        [describe_game(result.game), f"seed {result.seed}"],
        _summary(result),
        section("Total bankroll", "The win rate against everybody.", _ranking(result.bankroll)),
        section(
            "Instant run-off",
            "The worst agent drops out, and the rest are scored again. "
            "Each win rate is against those still in when the agent was ranked.",
            _ranking(result.runoff),
        ),
        cross_table(ranked, result.cross_table, result.hands_per_match),
        *(
            cross_table(ranked, cells, result.hands_per_match, ESTIMATOR_TITLES[estimator])
            for estimator, cells in result.estimated_tables.items()
        ),
        section(
            "Cumulative winnings",
            "Big blinds won by the first agent of each match, by hands played, with a 95% band.",
            tag("div.columns", *(_match_chart(result, pairing) for pairing in result.pairings)),
        ),
        *(
            tag(
                "details.match",
                tag("summary", " against ".join(match.names), ", in detail"),
                *match_details(match),
            )
            for match in matches
        ),
        overwrite=overwrite,
    )


def _summary(result: TournamentResult) -> Element:
    def winners(standings: Sequence[Standing]) -> str:
        return ", ".join(standing.name for standing in standings if standing.rank == 1)

    matches = len(result.pairings)
    illegal = sum(sum(pairing.illegal) for pairing in result.pairings)
    late = sum(sum(pairing.late) for pairing in result.pairings)
    return tag(
        "div.tiles",
        tile("First by bankroll", winners(result.bankroll), "the most chips won"),
        tile("First by run-off", winners(result.runoff), "the hardest to beat"),
        tile("Matches", f"{matches:,}", f"of {result.hands_per_match:,} hands each"),
        tile("Faults", f"{illegal + late:,}", f"{illegal:,} illegal, {late:,} late"),
    )


def _ranking(standings: Sequence[Standing]) -> Element:
    plots = interval_plots([standing.win_rate for standing in standings])
    rows: list[list[Content]] = [
        [f"{each.rank}. {each.name}", f"{each.win_rate.hands:,}", rate_with_interval(each.win_rate), plot]
        for each, plot in zip(standings, plots, strict=True)
    ]
    return table(["Agent", "Hands", "mbb", "95% interval"], rows, "plotted")


def _match_chart(result: TournamentResult, pairing: Pairing) -> Element:
    answers = zip(pairing.names, pairing.illegal, pairing.late, strict=True)
    return tag(
        "figure",
        tag("h3", " against ".join(pairing.names)),
        winnings_chart(pairing.pair_chips, result.game.big_blind),
        *(
            tag("p.note", f"{name}: {illegal:,} illegal and {late:,} late answers.")
            for name, illegal, late in answers
            if illegal or late
        ),
    )

"""Matches and tournaments as text for people and as JSON for harnesses."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, get_args

from bot.agent.decision import Source
from bot.poker.game import STREET_NAMES
from bot.poker.winrate import WinRate
from offline.evaluation.play.results import (
    ESTIMATOR_TITLES,
    Conduct,
    CrossTable,
    MatchResult,
    Standing,
    TournamentResult,
    hands_saved,
)

_SOURCES = get_args(Source)
_FAULTS_IN_JSON = 100
_FAULTS_IN_TEXT = 3


def match_json(result: MatchResult) -> dict[str, Any]:
    agents = [
        {"name": side.names[0], **_rates_json(side), **_conduct_json(side.conduct[0])}
        for side in result.sides
    ]
    return {
        **_rates_json(result),
        "seed": result.seed,
        "chips": result.totals,
        "illegal": sum(each.illegal for each in result.conduct),
        "late": sum(each.late for each in result.conduct),
        "agents": agents,
    }


def match_text(result: MatchResult) -> Iterator[str]:
    yield f"{result.title}: {result.win_rate}"
    yield f"{result.chips:+,} chips, seed {result.seed}"
    for estimator, rate in result.estimated_rates.items():
        saved = hands_saved(result.win_rate, rate)
        worth = f", worth {saved:,.1f} times as many" if saved else ""
        yield f"{ESTIMATOR_TITLES[estimator]}: {rate}{worth}"
    if len(result.names) > 2:
        yield ""
        yield from _players_text(result)
    for name, conduct in zip(result.names, result.conduct, strict=True):
        yield ""
        yield f"{name}: {conduct.decisions:,} decisions, {conduct.illegal:,} illegal, {conduct.late:,} late"
        yield from (f"  {line}" for line in _conduct_text(conduct))


def tournament_json(result: TournamentResult) -> dict[str, Any]:
    def standings(ranked: Sequence[Standing]) -> list[dict[str, Any]]:
        return [{"rank": each.rank, "name": each.name, **each.win_rate._asdict()} for each in ranked]

    def rows(cells: CrossTable) -> dict[str, Any]:
        return {
            name: {other: cells[name, other]._asdict() for other in result.names if (name, other) in cells}
            for name in result.names
        }

    illegal, late = _faults(result)
    return {
        "hands": result.hands_per_match,
        "seed": result.seed,
        "cross_table": rows(result.cross_table),
        **{estimator: {"cross_table": rows(cells)} for estimator, cells in result.estimated_tables.items()},
        "bankroll": standings(result.bankroll),
        "runoff": standings(result.runoff),
        "illegal": dict(illegal),
        "late": dict(late),
    }


def tournament_text(result: TournamentResult) -> Iterator[str]:
    names, hands = result.names, result.hands_per_match
    yield f"What each row won, in mbb/hand (95%), over {hands:,} hands a match, seed {result.seed}"
    yield from _cross_table_text(names, result.cross_table)
    for estimator, cells in result.estimated_tables.items():
        yield ""
        yield ESTIMATOR_TITLES[estimator]
        yield from _cross_table_text(names, cells)
    for title, ranked in (("Total bankroll", result.bankroll), ("Instant run-off", result.runoff)):
        yield ""
        yield title
        yield from _columns([[f"{each.rank}. {each.name}", str(each.win_rate)] for each in ranked])
    illegal, late = _faults(result)
    yield ""
    yield from _columns(
        [["Answers", "illegal", "late"], *([n, f"{illegal[n]:,}", f"{late[n]:,}"] for n in names)]
    )


def _rates_json(result: MatchResult) -> dict[str, Any]:
    return result.win_rate._asdict() | {name: rate._asdict() for name, rate in result.estimated_rates.items()}


def _players_text(result: MatchResult) -> Iterator[str]:
    rows = [["In mbb/hand (95%)", "Chips won", *(ESTIMATOR_TITLES[name] for name in result.estimates)]]
    for side in result.sides:
        rows.append([side.names[0], *map(_cell, (side.win_rate, *side.estimated_rates.values()))])
    return _columns(rows)


def _conduct_json(conduct: Conduct) -> dict[str, Any]:
    def timing(street: int | None) -> dict[str, float] | None:
        times = conduct.timing(street)
        return {key: round(value, 3) for key, value in times._asdict().items()} if times else None

    return {
        "decisions": conduct.decisions,
        "illegal": conduct.illegal,
        "late": conduct.late,
        "degraded": conduct.degraded,
        "degraded_share": conduct.degraded_share,
        "sources": {source: sum(street[source] for street in conduct.sources) for source in _SOURCES},
        "time_ms": timing(None),
        "streets": {
            name: {
                "decisions": len(conduct.times_ms[street]),
                "sources": {source: conduct.sources[street][source] for source in _SOURCES},
                "time_ms": timing(street),
            }
            for street, name in enumerate(STREET_NAMES)
        },
        "faults": [fault._asdict() for fault in conduct.faults[:_FAULTS_IN_JSON]],
    }


def _conduct_text(conduct: Conduct) -> Iterator[str]:
    sources = _SOURCES if any(conduct.sources) else ()
    rows = [["", "decisions", *sources, "median ms", "99% ms", "max ms"]]
    for street, name in enumerate(STREET_NAMES):
        if times := conduct.timing(street):
            counts = [len(conduct.times_ms[street]), *(conduct.sources[street][each] for each in sources)]
            spread = (times.median, times.p99, times.max)
            rows.append([name, *(f"{count:,}" for count in counts), *(f"{ms:,.1f}" for ms in spread)])
    if conduct.decisions:
        yield from _columns(rows)
    if sources:
        yield f"degraded: {conduct.degraded:,} ({conduct.degraded_share:.1%} of the solves that were due)"
    for kind in ("illegal", "late"):
        faults = [fault for fault in conduct.faults if fault.kind == kind]
        yield from (f"{kind} in hand {each.hand_number}, {each.detail}" for each in faults[:_FAULTS_IN_TEXT])


def _faults(result: TournamentResult) -> tuple[Counter[str], Counter[str]]:
    illegal, late = Counter[str](), Counter[str]()
    for pairing in result.pairings:
        illegal.update(dict(zip(pairing.names, pairing.illegal, strict=True)))
        late.update(dict(zip(pairing.names, pairing.late, strict=True)))
    return illegal, late


def _cross_table_text(names: Sequence[str], cells: CrossTable) -> Iterator[str]:
    rows = [[name, *(_cell(cells.get((name, other))) for other in names)] for name in names]
    return _columns([["", *names], *rows])


def _cell(rate: WinRate | None) -> str:
    if rate is None:
        return "-"
    return f"{rate.mbb:+,.0f} ± " + ("?" if rate.ci95 is None else f"{rate.ci95:,.0f}")


def _columns(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Plain columns: a rich table would cut figures short to fit the terminal."""
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    for label, *cells in rows:
        yield "  ".join([label.ljust(first), *map(str.rjust, cells, others)])

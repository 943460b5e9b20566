"""`holdem lab`: the options that change a game, and the small versions of their reproductions."""

import json

import numpy as np
import pytest

from offline.lab.reproductions import report


def ours(rows):
    return {measure: row["ours"] for measure, row in rows.items()}


@pytest.fixture(autouse=True)
def plots(monkeypatch):
    """Saving a figure takes longer than these reproductions do."""
    drawn = []
    monkeypatch.setattr(report, "save_figure", lambda figure, _: drawn.extend(figure.axes))
    return drawn


@pytest.fixture
def solve(lab):
    return lambda line: json.loads(lab(f"solve {line} --json").out)


def test_a_tremble_trades_exploitability_for_regret(solve):
    plain, trembling = (solve(f"leduc --tremble {floor}") for floor in ("0,0", "0.02"))
    assert trembling["largest_regret"] < plain["largest_regret"] / 2
    assert max(plain["real_exploitability"], trembling["exploitability"]) <= 0.001
    assert trembling["real_exploitability"] > 0.01


@pytest.mark.parametrize("option", ["--cap 1", "--leaves estimated", "--leaves checked-down"])
def test_a_smaller_tree_is_measured_in_the_real_game(solve, option):
    result = solve(f"leduc {option}")
    assert result["exploitability"] < 1e-9 < 0.1 < result["real_exploitability"]


def test_fewer_clusters_lose_more(solve):
    one, three = (solve(f"kuhn --forget {count} --iterations 200")["real_exploitability"] for count in (1, 3))
    assert three < 0.01 < 0.1 < one


def test_doubt_takes_away_what_a_commitment_wins(solve):
    sure, unsure = (solve(f"kuhn --lookahead 1 --noise 0.1 --interval {width}") for width in (0, 9))
    assert sure["won_as_first"] > 0.1
    assert (unsure["won_as_first"], unsure["won_as_second"]) == pytest.approx((-1 / 18, 1 / 18), abs=1e-5)


def test_a_bounded_abstraction_keeps_its_bound(solve):
    result = solve("kuhn --abstraction bounded --max-error 2")
    assert result["classes"] == [2]
    assert 0 < result["real_exploitability"] < result["error_bound"] <= 2


def test_trembles_raise_the_gap_and_lower_the_largest_regret(reproduce, plots):
    rows = ours(reproduce("perturbation --quick"))
    for name in "egt", "cfr+":
        assert rows[f"{name}, tremble 0.1: gap"] > 2 * rows[f"{name}, tremble 0.01: gap"]
        assert rows[f"{name}: largest regret, plain over the best perturbed"] > 1
    assert [(axes.get_ylabel(), len(axes.lines)) for axes in plots] == [("Gap", 4), ("Largest regret", 4)]


def test_a_second_bet_loses_less_to_the_nemesis(reproduce):
    rows = ours(reproduce("bet-caps --quick"))
    assert rows["4-6-12: cap 1 against its nemesis"] < rows["4-6-12: cap 2 against its nemesis"] < 0


def test_estimated_payoffs_lose_less_to_the_nemesis(reproduce):
    rows = ours(reproduce("stage-abstraction --quick"))
    assert rows["Checked down: against its nemesis"] < rows["Estimated: against its nemesis"] < -10


def test_only_the_shorter_lookahead_is_exploited_without_noise(reproduce):
    rows = ours(reproduce("limited-lookahead --quick"))
    assert (rows["kuhn: nodes"], rows["kuhn: sequences"]) == (55, 13)
    assert rows["kuhn, player 1, no noise: depth 1"] > 0
    assert rows["kuhn, player 1, no noise: depth 2"] == pytest.approx(-1 / 18, abs=1e-5)


def test_wider_intervals_win_less(reproduce):
    table = np.reshape(list(ours(reproduce("robust-stackelberg --quick")).values()), (2, 6))
    assert (np.diff(table) < 1e-5).all()
    assert table[0, -1] == pytest.approx(-1 / 18, abs=1e-5)
    assert table[0, 0] > 0.1


def test_the_bounded_sizes_are_the_published_ones(reproduce):
    rows = reproduce("abstraction-bounds --quick")
    for measure in "Signal nodes", "Game nodes", "Smallest lossless size", "Largest lossy size":
        assert rows[measure]["ours"] == rows[measure]["published"]
    for measure in filter(lambda each: each.endswith(": bound"), rows):
        assert rows[measure]["ours"] >= rows[measure.replace("bound", "exploitability")]["ours"] - 1e-9


def test_the_bound_on_forgetting_falls_to_nothing_at_eleven_clusters(reproduce):
    rows = ours(reproduce("imperfect-recall --quick"))
    assert rows["Bound, 2 clusters"] > 13 > rows["Bound, 10 clusters"] > rows["Bound, 11 clusters"] == 0
    assert rows["c = 0.01: summed regret"] < rows["c = 0.01: its bound"]


@pytest.mark.parametrize("name", ["discretization", "repeated-games"])
def test_the_exact_results_are_the_published_ones(reproduce, name):
    rows = [row for row in reproduce(f"{name} --quick").values() if row["published"] is not None]
    assert len(rows) == 3
    assert [row["ours"] for row in rows] == pytest.approx([row["published"] for row in rows], abs=1e-4)

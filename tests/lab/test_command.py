"""`holdem lab`, with the small versions of its reproductions."""

import json
import sys

import pytest


@pytest.mark.parametrize(
    ("line", "value", "sequences", "classes"),
    [
        ("kuhn", -1 / 18, 13, [3]),
        ("leduc", -0.085606424078, 337, [3, 9]),
        ("leduc --abstraction none", -0.085606424078, 1093, [6, 30]),
    ],
)
def test_solve_gives_the_known_values(lab, line, value, sequences, classes):
    result = json.loads(lab(f"solve {line} --json").out)
    assert (result["sequences"], result["classes"]) == (sequences, classes)
    assert (result["value"], result["exploitability"]) == pytest.approx((value, 0), abs=1e-9)


def test_an_abstract_solution_is_also_measured_with_real_cards(lab):
    result = json.loads(lab("solve leduc --ranks 5 --abstraction potential-aware --buckets 3-7 --json").out)
    assert result["classes"] == [3, 7]
    assert result["exploitability"] < 1e-9 < 0.05 < result["real_exploitability"]


def test_a_missed_target_is_said(lab):
    done = lab("solve leduc --algorithm cfr --iterations 3")
    assert (done.status, "stopped before" in done.err, "iteration 3," in done.out) == (0, True, True)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve texas", "kuhn, leduc, rhode-island"),
        ("solve kuhn --ranks 4", "three ranks"),
        ("solve leduc --ranks 1", "2 to 100 ranks"),
        ("solve leduc --algorithm simplex", "lp, cfr"),
        ("solve leduc --abstraction best", "none, lossless"),
        ("solve leduc --abstraction expectation", "needs --buckets"),
        ("solve leduc --buckets 2-4", "takes no --buckets"),
        ("solve leduc --abstraction expectation --buckets 2-x", "a number for each round"),
        ("solve leduc --abstraction strategy-based --buckets 2", "each of its 2 rounds"),
        ("solve leduc --abstraction expectation --buckets 3-2", "no fewer than"),
        ("solve leduc --thresholds 0,1", "only the abstraction gameshrink"),
        ("solve leduc --abstraction gameshrink --thresholds 0,nan", "0 or more"),
        ("solve rhode-island --abstraction none", "too large"),
        ("reproduce everything", "river-endgame"),
        ("reproduce kuhn --spot x.json", "only river-endgame"),
        ("reproduce abstractions --granularity 1-2-3", "13-25-125"),
        ("reproduce river-endgame --spot absent.json", "cannot read absent.json"),
        ("reproduce river-endgame --plot x.doc", "svg, png, pdf"),
        ("solve leduc --tremble 0.4", "below 1/3"),
        ("solve leduc --tremble nan", "below 1/3"),
        ("solve leduc --tremble 0,0,0", "each of the two seats"),
        ("solve leduc --tremble x", "a number for each seat"),
        ("solve leduc --tremble 0.1 --algorithm lp", "lp cannot solve a game with trembles"),
        ("solve leduc --forget 2 --algorithm egt", "imperfect recall"),
        ("solve leduc --cap 3", "from 1 to 2"),
        ("solve leduc --cap 1 --forget 2", "cannot be combined"),
        ("solve leduc --leaves green", "estimated or checked-down"),
        ("solve kuhn --leaves estimated", "one round"),
        ("solve leduc --leaves estimated --algorithm mccfr", "in stages"),
        ("solve kuhn --noise 1", "need --lookahead"),
        ("solve kuhn --lookahead 1 --interval -1", "0 or more"),
        ("solve leduc --ranks 7 --lookahead 1", "over 20,000 nodes"),
        ("solve kuhn --abstraction bounded", "needs --max-error"),
        ("solve kuhn --max-nodes 5", "takes no --max-error"),
        ("solve kuhn --abstraction bounded --max-nodes 2", "at least 3"),
        ("solve kuhn --abstraction bounded --max-nodes 3 --max-error 0", "no solution"),
        ("solve leduc --ranks 4 --abstraction bounded --max-error 1", "fewer ranks"),
        ("reproduce kuhn --draws 2", "only limited-lookahead"),
        ("reproduce bet-caps --granularity 1-2-3", "13-25-125"),
    ],
)
def test_bad_input_names_its_cause(lab, line, cause):
    done = lab(line)
    assert (done.status, done.out) == (2, "")
    assert cause in " ".join(done.err.split())


def test_a_missing_extra_is_named(lab, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy", None)
    assert "pip install 'scipy>=1.15'" in lab("solve kuhn").err


@pytest.mark.parametrize("name", ["kuhn", "leduc", "rhode-island-classes"])
def test_the_exact_results_are_the_published_ones(reproduce, name):
    rows = [row for row in reproduce(name).values() if row["published"] is not None]
    assert rows
    assert [row["ours"] for row in rows] == pytest.approx([row["published"] for row in rows], abs=1e-9)


def test_a_small_rhode_island_favours_the_second_player(reproduce):
    value, within, real, _ = (row["ours"] for row in reproduce("rhode-island --quick").values())
    assert value < -2 * within
    assert within <= 5 < real


def test_a_nemesis_wins_more_than_the_equilibrium_does(reproduce):
    rows = reproduce("abstractions --quick")
    for name in "EB", "EB2", "PA":
        nemesis, fixed = (rows[f"4-6-12: {name} against {who}"] for who in ("its nemesis", "the equilibrium"))
        assert nemesis["ours"] < fixed["ours"] < -10


def test_purification_helps_in_random_matrix_games(reproduce):
    rows = reproduce("matrix-purification --quick")
    for measure, error in ("Purified", 0.003), ("Gain from purifying", 0.0007), ("The same, % of games", 0.5):
        assert rows[measure]["ours"] == pytest.approx(rows[measure]["published"], abs=error)


def test_purification_helps_most_leduc_abstractions(reproduce, tmp_path):
    rows = reproduce("leduc-purification --quick")
    assert rows["Of 24, improved by purifying"]["ours"] > 14
    assert rows["Rank correlation with the paper, unpurified"]["ours"] > 0.7
    assert "JQ.K-JQ.K" in (tmp_path / "leduc-purification.svg").read_text()


def test_the_fast_variants_lead_on_a_river(reproduce, tmp_path):
    rows = reproduce("river-endgame --quick --plot gaps.png")
    gaps = {name.split(":")[0]: row["ours"] for name, row in rows.items() if "after 100" in name}
    assert max(gaps["cfr+"], gaps["egt-aggressive"]) < min(gaps["cfr"], gaps["egt"])
    assert (tmp_path / "gaps.png").read_bytes().startswith(b"\x89PNG")


def test_a_table_has_both_columns(lab):
    assert lab("reproduce kuhn").out.split()[-2:] == ["-0.055555556"] * 2

import io
import json
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.console import Console

from bot import solving
from bot.endgame.spot import load_spot
from bot.errors import InputError
from bot.poker.tree import DECISION
from bot.solving.line import follow_line

EXAMPLES = Path(__file__).parents[2] / "examples" / "spots"
TURN = load_spot(EXAMPLES / "turn.json")
TURN_TREE = TURN.tree()


@pytest.fixture
def polarized(tmp_path):
    path = tmp_path / "spot.json"
    ranges = {"oop": "AA,QQ", "ip": "KK"}
    spot = {"board": "Ts3h2h5c9s", "pot": 100, "stack": 100, "ranges": ranges, "bet_sizes": {}}
    path.write_text(json.dumps(spot))
    return path


@pytest.mark.parametrize("algorithm", ["dcfr", "CFR+"])
def test_json_holds_the_solution(solve, polarized, algorithm):
    done = solve(polarized, "--target-pct", 0.01, "--algorithm", algorithm, "--threads", 1, "--json")
    result = json.loads(done.out)
    assert (done.status, result["target_reached"], result["decision_nodes"]) == (0, True, 4)
    assert result["value_oop"] == pytest.approx(25, abs=0.02)
    assert result["exploitability_pct"] <= 0.01
    assert min(result[key] for key in ("iterations", "cpu_s", "wall_s", "memory_bytes")) > 0
    root = result["strategy"]
    assert (root["player"], root["actions"], len(root["hands"])) == ("oop", ["check", "allin 100"], 12)
    assert root["frequencies"] == pytest.approx([0.25, 0.75], abs=0.01)
    assert root["hands"]["AsAh"] == pytest.approx([0, 1], abs=0.01)
    assert root["values"]["AsAh"][1] == pytest.approx(100, abs=1)
    assert root["values"]["QsQh"] == pytest.approx([-50, -50], abs=1)


def test_the_root_values_add_up_to_the_value_of_the_spot(solve):
    done = solve(EXAMPLES / "river.json")
    value = float(re.search(r"Value for OOP +(\S+)", done.out)[1])
    rows = re.findall(r"([\d.]+)% +([-+][\d,.]+)$", done.out, re.MULTILINE)
    total = sum(float(share) / 100 * float(chips.replace(",", "")) for share, chips in rows)
    assert total == pytest.approx(value, abs=2)


def test_actions_are_compared_over_the_same_hands(solve, polarized):
    out = solve(polarized, "--target-pct", 0.01).out
    worths = re.search(r"If every hand took it.*: x (\S+)  a (\S+)", out).groups()
    # Half are aces, which win the pot's 50, or 100 with a bet that is called half the time. Queens lose 50.
    assert list(map(float, worths)) == pytest.approx([0, 25], abs=1)


def test_a_hand_is_found_however_it_is_written(polarized):
    root = solving.solve(polarized).strategy()
    for table in (root["hands"], root["weights"], root["values"]):
        assert table["AhAs"] == table.get("as ah") == table["AsAh"]
        assert ("QhQs" in table, "KhKs" in table, len(table)) == (True, False, 12)
        with pytest.raises(KeyError, match="KhKs"):
            table["KhKs"]


def test_an_old_result_is_kept(solve, polarized, tmp_path):
    (out := tmp_path / "out.json").write_text("mine")
    assert [solve(polarized, "--out", out, *flags).status for flags in ([], ["--overwrite"])] == [0, 0]
    assert [path.read_text() for path in tmp_path.glob("out.json.*")] == ["mine"]


def test_lines_are_written_to_a_file(solve, tmp_path):
    out = tmp_path / "new" / "solution.json"
    lines = "--line", "check, bet 50, call, Kd", "--line", "bet 100"
    done = solve(EXAMPLES / "turn.json", "--target-pct", 2, *lines, "--out", out, "--json")
    result = json.loads(out.read_text())
    assert result == json.loads(done.out)
    assert result["version"] == 1
    river, facing = result["lines"]
    assert (river["board"], river["pot"], river["player"]) == ("Qs7h2h9cKd", 200, "oop")
    assert river["actions"] == ["check", "bet 150", "allin 350"]
    assert not any("Kd" in hand for hand in river["hands"])
    assert (facing["player"], facing["pot"], facing["to_call"]) == ("ip", 200, 100)
    assert all(sum(row) == pytest.approx(1) for row in river["hands"].values())


def test_the_grid_reads_without_colour(solve, polarized):
    out = solve(polarized, "--target-pct", 0.01).out
    assert "\x1b" not in out
    assert max(map(len, out.splitlines())) <= 80
    assert re.search(r"^AA .*\na +\n\+(100|99\.\d|101)", out, re.MULTILINE)
    assert re.search(r"^\. +\. +QQ .*\n +[xa] 5[01] +\n +-(50|49)\.\d", out, re.MULTILINE)
    assert re.search(r"allin 100 +7[45]\.\d%", out)


def test_a_mixed_cell_has_both_colours(solve, polarized, monkeypatch):
    screen = Console(file=io.StringIO(), force_terminal=True, color_system="truecolor", no_color=False)
    monkeypatch.setattr("bot.cli.solve.stdout", screen)
    solve(polarized, "--target-pct", 0.01)
    queens = next(row for row in screen.file.getvalue().splitlines() if "Q" in row)
    assert len(set(re.findall(r"48;2;[\d;]+m", queens))) == 2


def test_a_missed_target_is_reported(solve):
    done = solve(EXAMPLES / "river.json", "--max-iterations", 3, "--json")
    result = json.loads(done.out)
    assert (done.status, result["iterations"], result["target_reached"]) == (0, 3, False)
    assert "not reached in 3 iterations" in done.err


def test_a_target_beyond_16_bits_is_reached_in_32(solve):
    spot = Path(__file__).parents[1] / "fixtures" / "spots" / "river09_trips_narrow_minraise.json"
    result = json.loads(solve(spot, "--target-pct", 0.05, "--max-iterations", 8000, "--json").out)
    assert result["target_reached"]
    assert result["value_oop"] == pytest.approx(110, abs=0.7)


def test_a_spot_without_a_decision_has_a_value_and_no_strategy(solve, polarized):
    polarized.write_text(polarized.read_text().replace('"stack": 100', '"stack": 0'))
    result = json.loads(solve(polarized, "--json").out)
    assert (result["value_oop"], result["strategy"]) == (pytest.approx(0, abs=1e-4), None)


def test_a_line_that_no_hand_can_reach_is_marked(solve, polarized):
    polarized.write_text(polarized.read_text().replace("5c9s", "5c").replace('"KK"', '"KsKh"'))
    line = "--line", "check, check, Ks"
    view = json.loads(solve(polarized, *line, "--json").out)["lines"][0]
    assert (view["reached"], view["values"]["AsAh"]) == (False, [None, None])
    assert "never takes this line" in solve(polarized, *line).out
    assert "never takes this line" in solve(polarized, "--line", "check, check, Ks, check").out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--target-pct", "nan"], "--target-pct"),
        (["--target-pct", "-1"], "--target-pct"),
        (["--threads", "0"], "threads"),
        (["--algorithm", "cfr"], "dcfr"),
        (["--max-memory-mb", "0"], "--max-memory-mb"),
        (["--max-memory-mb", "0.01"], "MB"),
        (["--line", "bet 51"], "check, bet 50, bet 100, allin 400"),
    ],
)
def test_bad_flags_exit_with_status_2(solve, flags, cause):
    done = solve(EXAMPLES / "turn.json", *flags, "--json")
    assert (done.status, done.out) == (2, "")
    assert cause in done.err


def test_a_doubtful_spot_is_solved_with_a_warning(solve, polarized):
    polarized.write_text(polarized.read_text().replace("{}", '{"river": {"bet": [75]}}'))
    done = solve(polarized, "--json")
    assert (done.status, json.loads(done.out)["decision_nodes"]) == (0, 4)
    assert re.search(r'warning: .*spot\.json, line 1: .*"75%"', done.err)


def test_running_out_of_memory_is_a_refusal(solve, polarized, monkeypatch):
    monkeypatch.setattr("bot.endgame.kernels.layout.Layout.allocate", lambda _: bytearray(2**62))
    done = solve(polarized)
    assert (done.status, done.out) == (2, "")
    assert "more memory than is available" in done.err


def test_a_spot_far_beyond_the_memory_is_refused_before_its_tree_is_built(solve, polarized, monkeypatch):
    sizes = {"bet": [0.25, 0.5, 0.75, 1], "raise": [0.5, 1]}
    streets = dict.fromkeys(("flop", "turn", "river"), sizes)
    deep = {"board": "Ts3h2h", "stack": 5000, "bet_sizes": streets}
    polarized.write_text(json.dumps(json.loads(polarized.read_text()) | deep))
    monkeypatch.delattr("bot.endgame.spot.Spot.tree")
    done = solve(polarized, "--max-memory-mb", 100)
    assert done.status == 2
    assert re.search(r"needs about [\d,]+ MB of memory, and 100\.0 MB is available", done.err)


def test_the_spot_is_never_overwritten(solve, polarized):
    before = polarized.read_text()
    assert solve(polarized, "--out", polarized).status == 2
    assert polarized.read_text() == before


@pytest.mark.parametrize("name", ["flop", "turn", "river"])
def test_the_examples_solve(solve, name):
    assert json.loads(solve(EXAMPLES / f"{name}.json", "--target-pct", 10, "--json").out)["target_reached"]


@pytest.mark.parametrize(
    "text",
    [
        "check, bet 50, call, Td, allin 350",
        "CHECK Bet50 call 10♦ All-In",
        "check, bet 50%, call, Td, bet 175%",
        "check; raise to 50.0; call / td / bet 350",
    ],
)
def test_untidy_lines_equal_the_clean_one(text):
    assert follow_line(TURN, TURN_TREE, text).steps == ("check", "bet 50", "call", "Td", "allin 350")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Kd", "no card is due at the start"),
        ("check, check", "name the river card after 'check, check'"),
        ("check, check, check", "name the river card"),
        ("check, check, Qs", "duplicate card Qs"),
        ("check, check, KdKc", "no card is due"),
        ("bet 50, fold", "the betting is over"),
        ("allin, call, Kd", "no card is due"),
        ("bet", "not one of the actions"),
        ("fold", "not one of the actions"),
        ("bet 51%", "not one of the actions"),
        ("chek", "'chek' is neither an action"),
    ],
)
def test_a_bad_line_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        follow_line(TURN, TURN_TREE, text)


@given(
    st.lists(st.sampled_from(["check", "call", "bet 50", "raise", "allin", "Kd", "9"]) | st.text(max_size=3))
)
def test_any_line_gives_a_decision_or_an_input_error(steps):
    try:
        line = follow_line(TURN, TURN_TREE, " ".join(steps))
    except InputError:
        return
    assert TURN_TREE.kind[line.node] == DECISION

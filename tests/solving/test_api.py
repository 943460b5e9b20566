import json
from importlib import import_module

import numpy as np
import pytest

from bot.errors import InputError
from bot.solving import solve
from tests.endgame.shapes import RIVER

POLARIZED = RIVER | {"stack": 100, "ranges": {"oop": "AA,TT", "ip": "JJ"}, "bet_sizes": {}}


def test_a_file_and_a_mapping_give_the_known_solution(tmp_path):
    (path := tmp_path / "spot.json").write_text(json.dumps(POLARIZED))
    for spot in (path, str(path), POLARIZED | {"pot": np.int64(100)}):
        solution = solve(spot, target_pct=0.01)
        assert solution.value_oop == pytest.approx(25, abs=0.02)
        assert solution.strategy("allin")["frequencies"] == pytest.approx([0.5, 0.5], abs=0.01)


def test_progress_ends_with_the_result_which_is_plain_json():
    told = []
    solution = solve(POLARIZED, target_pct=0, max_iterations=20, on_progress=lambda *each: told.append(each))
    assert told[-1] == (20, solution.exploitability_pct)
    result = solution.as_json(["check"])
    assert result == json.loads(json.dumps(result))
    assert (result["target_reached"], result["locked"], result["lines"][0]["player"]) == (False, False, "ip")


def test_a_doubtful_spot_gives_a_python_warning():
    with pytest.warns(UserWarning, match='^spot: bet_sizes.river.bet: .*"75%"'):
        solve(POLARIZED | {"bet_sizes": {"river": {"bet": [75]}}})


@pytest.mark.parametrize(
    ("spot", "settings", "cause"),
    [
        (POLARIZED, {"target_pct": "1"}, "^target_pct must"),
        (POLARIZED, {"max_iterations": 0}, "max_iterations must"),
        (POLARIZED, {"threads": 1.5}, "threads must"),
        (POLARIZED, {"algorithm": "cfr"}, r"dcfr or cfr\+"),
        (POLARIZED, {"model": "."}, "model needs depth_limit"),
        (POLARIZED, {"max_memory_mb": 1e-3}, "MB of memory"),
        (POLARIZED | {"pot": 0}, {}, "^spot: pot: "),
        (POLARIZED | {"board": {"Ks"}}, {}, "it has a set"),
        (None, {}, "one JSON object"),
    ],
)
def test_bad_input_names_its_cause(spot, settings, cause):
    with pytest.raises(InputError, match=cause):
        solve(spot, **settings)


def test_the_command_lines_modules_keep_their_names():
    assert import_module("bot.cli.solving.line").follow_line is import_module("bot.solving.line").follow_line

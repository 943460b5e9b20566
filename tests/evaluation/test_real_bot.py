import json
import re
import runpy
import sys
from pathlib import Path

import pytest

from bot.errors import InputError
from bot.poker.game import FLOP, NO_LIMIT
from offline.evaluation.match import Match, play_match
from offline.evaluation.play.schedule import Schedule
from offline.evaluation.players.specs import Defaults, parse_agents


def test_the_example_runs(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["play_in_process.py", "6"])
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "play_in_process.py"), run_name="__main__")
    output = capsys.readouterr().out
    assert abs(sum(map(float, re.findall(r"([0-9.]+)% (?:fold|call|raise)", output))) - 100) < 1
    assert re.search(r"± .* over 6 hands\nIllegal answers: 0\n", output)


def test_a_seeded_match_of_the_bot_does_not_depend_on_the_workers():
    alone, shared = (play_match("bot:iterations=5", "call", hands=8, seed=1, workers=n) for n in (1, 2))
    assert alone.hands == shared.hands
    conduct = alone.conduct[0]
    assert conduct.faults == []
    assert set(conduct.sources[3]) == {"endgame"}


def with_same_draws(a, b, hands):
    return Match(
        Schedule(tuple(parse_agents((a, b), Defaults())), NO_LIMIT, hands, 1, same_draws=True), 1
    ).play()


def test_with_the_same_draws_two_halves_part_only_where_the_policies_do():
    result = with_same_draws("bot:iterations=5", "bot:iterations=1", 24)
    lines = [hand.betting.streets for hand in result.hands]
    assert [line[:FLOP] for line in lines[:12]] == [line[:FLOP] for line in lines[12:]]
    assert lines[:12] != lines[12:]


def test_with_the_same_draws_a_bot_is_exactly_level_with_itself():
    result = with_same_draws("blueprint", "blueprint", 40)
    assert len({hand.betting.streets for hand in result.hands}) > 10
    for rate in result.win_rate, *result.estimated_rates.values():
        assert (rate.mbb, rate.ci95) == pytest.approx((0, 0), abs=1e-6)


def test_only_bots_in_process_can_share_draws():
    with pytest.raises(InputError, match="bot or blueprint in every seat"):
        with_same_draws("blueprint", "random", 2)


def test_the_code_in_the_manual_runs(capsys):
    page = (Path(__file__).parents[2] / "docs" / "python-api.md").read_text()
    for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(code, {})
    decision, waiting, pots, notes, rate, solved, returns = capsys.readouterr().out.splitlines()
    assert decision.startswith(("Action(kind='raise'", "Action(kind='call'"))
    assert waiting == "['sb', 'bb']"
    assert pots.endswith("(800, 200, -1000)")
    assert "folds too often" in notes
    assert rate.endswith("over 200 hands")
    assert float(solved.split()[0]) == pytest.approx(25, abs=0.02)
    assert sum(json.loads(returns)) == 0

import re
import runpy
import sys
from pathlib import Path

from offline.evaluation.match import play_match


def test_the_example_runs(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["play_in_process.py", "6"])
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "play_in_process.py"), run_name="__main__")
    output = capsys.readouterr().out
    assert abs(sum(map(float, re.findall(r"([0-9.]+)% (?:fold|call|raise)", output))) - 100) < 1
    assert re.search(r"± .* over 6 hands\nIllegal answers: 0\n", output)


def test_a_seeded_match_of_the_bot_does_not_depend_on_the_workers():
    alone, shared = (play_match("bot:iterations=20", "call", hands=8, seed=1, workers=n) for n in (1, 2))
    assert alone.hands == shared.hands
    conduct = alone.conduct[0]
    assert conduct.faults == []
    assert set(conduct.sources[3]) == {"endgame"}


def test_the_code_in_the_manual_runs(capsys):
    page = (Path(__file__).parents[2] / "docs" / "python-api.md").read_text()
    for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(code, {})
    decision, rate = capsys.readouterr().out.splitlines()
    assert decision.startswith(("Action(kind='raise'", "Action(kind='call'"))
    assert rate.endswith("over 200 hands")

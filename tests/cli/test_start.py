"""What a command loads."""

import subprocess
import sys
import tomllib

import numba
import pytest

from bot.solving import run
from offline.cli import main
from tests.cli.test_solve import EXAMPLES

SOLVE = """
import sys
from offline.cli import main
try:
    main()
finally:
    print(*sys.modules)
"""


def test_a_solve_from_cached_kernels_imports_no_compiler_and_no_other_command(solve):
    assert solve(EXAMPLES / "river.json").status == 0
    arguments = [sys.executable, "-c", SOLVE, "solve", EXAMPLES / "river.json"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True, cwd=EXAMPLES.parents[1])
    modules = set(done.stdout.splitlines()[-1].split())
    assert "bot.solving" in modules
    assert not modules & {"numba.np.linalg", "bot.agent", "bot.blueprint", "offline.cli.train"}


def test_help_lists_the_commands_and_no_helper(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["holdem", "--help"])
    with pytest.raises(SystemExit, match="0"):
        main()
    rows = [line.strip("│ ").split(" ")[0] for line in capsys.readouterr().out.splitlines()]
    assert {"solve", "serve", "train", "lab"} <= set(rows)
    assert not [row for row in rows if "progress" in row or row == "common"]


@pytest.mark.parametrize("command", ["", "serve", "solve", "lab", "lab reproduce"])
def test_short_help_shows_switches_without_a_value(monkeypatch, capsys, command):
    monkeypatch.setattr(sys, "argv", ["holdem", *command.split(), "-h"])
    with pytest.raises(SystemExit, match="0"):
        main()
    out = capsys.readouterr().out
    assert "--help" in out
    assert "<bool>" not in out


def test_the_version_is_the_projects(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["holdem", "--version"])
    with pytest.raises(SystemExit, match="0"):
        main()
    project = tomllib.loads((EXAMPLES.parents[1] / "pyproject.toml").read_text())["project"]
    assert capsys.readouterr().out == f"holdem-bot {project['version']}\n"


def test_a_solve_says_when_it_compiles(solve, monkeypatch):
    def compile_and_solve(*arguments, **options):
        numba.njit(lambda: 0)()
        return real(*arguments, **options)

    solve(EXAMPLES / "river.json")
    assert "Compiling" not in solve(EXAMPLES / "river.json").err
    real = run.solve
    monkeypatch.setattr(run, "solve", compile_and_solve)
    assert solve(EXAMPLES / "river.json").err.count("Compiling the solver") == 1

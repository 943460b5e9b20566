"""How the source hangs together, and what it asks a user to install."""

import graphlib
import shlex
import sys
import tomllib
from pathlib import Path

import grimp
import pytest

from bot.errors import InputError
from bot.system.extras import EXTRAS, require_extra

DECLARED = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]


def requirements(extra):
    for wanted in DECLARED["optional-dependencies"][extra]:
        if wanted.startswith("holdem-bot["):
            yield from requirements(wanted.removeprefix("holdem-bot[").removesuffix("]"))
        else:
            yield wanted


@pytest.mark.parametrize("extra", EXTRAS)
def test_a_missing_extra_gives_a_command_that_needs_no_checkout(extra, monkeypatch):
    for module in EXTRAS[extra]:
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"this needs the `{extra}` extra") as refusal:
        require_extra(extra, "this")
    command = shlex.split(str(refusal.value).partition("with: ")[2])
    assert command == [sys.executable, "-m", "pip", "install", *requirements(extra)]


def test_no_modules_import_each_other():
    graph = grimp.build_graph("bot", "offline", exclude_type_checking_imports=True, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(graphlib.TopologicalSorter(imports).static_order())
    assert order.index("bot.poker.betting") < order.index("bot.agent.bot")

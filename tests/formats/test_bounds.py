"""No text costs a parser much more than its length."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from bot.endgame.spot import parse_spot
from bot.errors import InputError
from bot.formats.bounded_toml import parse_toml
from tests.formats.fuzz import SPOT, recipe

DOTS = "a." * 40 + "a"


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_a_seeded_fuzz_under_caps_finds_no_fault():
    command = [sys.executable, "-m", "tests.formats.fuzz", "1", "80"]
    run = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert (run.stdout, run.returncode) == ("", 0), run.stderr[-2000:]


@pytest.mark.parametrize(
    "before", ["", "b = '\"'", 'b = """\\""" \'"""', "b = ''''a''''", '# """', 'b = "\\\\"']
)
@pytest.mark.parametrize("key", [f"{DOTS} = 1", f"[{DOTS}]", f"c = {{{DOTS} = 1}}", "'a' . " * 40 + "a = 1"])
def test_a_long_dotted_key_is_refused_wherever_it_stands(before, key):
    text = f"{before}\n{key}"
    assert tomllib.loads(text)
    with pytest.raises(InputError, match="line 2: a key has over 16 dotted parts"):
        parse_toml(text)


def test_dots_in_strings_comments_and_numbers_are_no_key():
    text = f'a.b = \'{DOTS}\' # {DOTS}\nc = """\n{DOTS}"""\nd = {[0.5] * 40}'
    assert parse_toml(text) == tomllib.loads(text)


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (parse_spot, "{\n/* /* ", "line 2: this comment is never closed"),
        (parse_spot, '{"a":' * 60 + "1" + "}" * 60, "nested too deeply"),
        (parse_spot, SPOT.replace("40c", "1, " * 300), "bet: a list may have 256 sizes, and this has 301"),
        (recipe, f"[betting]\nflop = [{[0.5] * 300}]", "a list may have 256 sizes"),
        (recipe, "a = " + "[" * 5000, "nested too deeply"),
    ],
    ids=range(5),
)
def test_the_refusal_names_the_bound(parse, text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)

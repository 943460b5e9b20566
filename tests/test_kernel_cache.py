import math
import os
import resource
import subprocess
import sys
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import ModuleType

import numba
import pytest

from bot.jit import fingerprint

ADDER = "from bot.jit import hot_kernel\n@hot_kernel\ndef add(x):\n    return x + {}\n"
READER = "from bot.jit import hot_kernel\n@hot_kernel\ndef add(x):\n    return x.left + 0\n"
CLOSURES = """
import sys
from bot.jit import hot_kernel

def adder(amount):
    @hot_kernel
    def add(x):
        return x + amount
    return add

one, two = adder(1), adder(2)

@hot_kernel
def both(x):
    return 10 * one(x) + two(x)

print(globals()[sys.argv[1]](0))
"""


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(fingerprint, "_ROOT", tmp_path)
    monkeypatch.setattr(fingerprint, "IMPORTED_AT", math.inf)
    yield tmp_path / "cache" / tmp_path.name
    fingerprint._read.cache_clear()


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Runs a module as a new process would. Gives its kernel's result, and whether the cache had it."""
    path = tmp_path / "tiny.py"

    def start(source, argument=0):
        if not path.exists() or path.read_text() != source:
            path.write_text(source)
        fingerprint._read.cache_clear()
        module = ModuleType("tiny")
        monkeypatch.setitem(sys.modules, "tiny", module)
        exec(compile(source, path, "exec"), vars(module))
        return module.add(argument), bool(module.add.stats.cache_hits)

    return start


def flip_a_bit(data):
    at = data.index(b"ELF") + 100 if b"ELF" in data else len(data) // 2
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda data: data[:-1], lambda data: bytes(len(data)), flip_a_bit]
)
def test_a_damaged_file_costs_one_compile(start, cache, damage):
    start(ADDER.format(1))
    (file,) = cache.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [start(ADDER.format(1)) for _ in range(2)] == [(1, False), (1, True)]


def test_a_file_under_another_name_is_not_run(start, cache):
    start(ADDER.format(1), 0)
    start(ADDER.format(1), 0.5)
    first, second = cache.iterdir()
    first.replace(second)
    assert [start(ADDER.format(1), x) for x in (0, 0.5)] == [(1, False), (1.5, False)]


def test_old_code_does_not_run_after_the_disk_was_full(start, cache):
    start(ADDER.format(1))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, limits[1]))
    try:
        while_full = start(ADDER.format(2))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [while_full, start(ADDER.format(2)), start(ADDER.format(2))] == [(2, False), (2, False), (2, True)]
    assert len(list(cache.iterdir())) == 1


def test_a_folder_that_cannot_be_made_costs_a_compile(start, cache):
    cache.parent.touch()
    assert start(ADDER.format(1)) == (1, False)


def test_another_compiler_compiles_again(start, monkeypatch):
    start(ADDER.format(1))
    monkeypatch.setattr(numba, "__version__", "0.1")
    assert start(ADDER.format(1)) == (1, False)


def test_a_named_tuple_may_be_renamed_or_reordered(start, monkeypatch):
    def left_of(name, fields):
        shapes = ModuleType("shapes")
        monkeypatch.setitem(sys.modules, "shapes", shapes)
        setattr(shapes, name, kind := namedtuple(name, fields, module="shapes"))
        return start(READER, kind(left=1, right=2))

    assert left_of("Pair", "left right") == (1, False)
    assert left_of("Pair", "right left") == (1, False)
    assert [left_of("Couple", "left right") for _ in range(2)] == [(1, False), (1, True)]


def test_source_that_changed_under_a_running_process_is_not_cached(start, cache, monkeypatch):
    monkeypatch.setattr(fingerprint, "IMPORTED_AT", 0)
    assert start(ADDER.format(1)) == (1, False)
    assert not cache.exists()


@pytest.mark.parametrize(
    "line",
    [
        "from bot.parts.sizes import WIDTH",
        "from bot.parts import (\n    other,\n    sizes as s,\n)",
        "import os, bot.parts.sizes",
        "from .parts import sizes",
        "try:\n    from bot.relay import WIDTH\nexcept ImportError:\n    pass",
    ],
)
def test_every_form_of_import_is_followed(tmp_path, line):
    folder = tmp_path / "bot"
    for name in ("parts", "relay"):
        (folder / name).mkdir(parents=True)
    (folder / "relay/__init__.py").write_text("from ..parts.sizes import WIDTH")
    (folder / "kernels.py").write_text(line)
    found = []
    for width in (8, 16, 8):
        (folder / "parts/sizes.py").write_text(f"import bot.kernels\nWIDTH = {width}")
        fingerprint._read.cache_clear()
        found.append(fingerprint.fingerprint(folder / "kernels.py"))
    assert found[0] == found[2] != found[1]


def test_kernels_from_concurrent_processes_link_correctly(tmp_path, cache):
    (script := tmp_path / "closures.py").write_text(CLOSURES)
    variables = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}

    def run(name):
        return int(subprocess.check_output([sys.executable, script, name], env=variables))

    with ThreadPoolExecutor() as pool:
        assert list(pool.map(run, ["one", "two"])) == [1, 2]
    assert len(list(cache.iterdir())) == 2
    assert run("both") == 12


PLAIN = """
import sys
sys.modules["bot.jit.cache"] = sys.modules["bot.jit.parts"] = None  # Importing either now fails.
from bot.jit import inline_kernel, inner_kernel, kernel

double = inline_kernel(lambda x: 2 * x)
step = inner_kernel(lambda x: double(x) + 1)
print(kernel(lambda x: step(x) + step(1))(10))
"""


@pytest.mark.parametrize(("switch", "printed"), [("true", "24\n"), ("false", "")])
def test_plain_numba_needs_neither_our_cache_nor_our_parts(tmp_path, cache, switch, printed):
    (script := tmp_path / "plain.py").write_text(PLAIN)
    variables = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1]), "HOLDEM_PLAIN_NUMBA": switch}
    done = subprocess.run([sys.executable, script], env=variables, capture_output=True, text=True)
    assert done.stdout == printed, done.stderr
    assert not cache.parent.exists()

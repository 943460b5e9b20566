import gc
import os

# Both cores are busy with tests, and OpenBLAS's idle threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from bot.blueprint.library import load_library

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# One process compiles the solver, while the other takes tests that do not need it. Long ones come early,
# so that both end together.
FIRST = (
    "tests/endgame/test_warm_up.py",
    "tests/training/",
    "tests/distributed/test_runs.py",
    "tests/evaluation/best_response/",
    "tests/poker/",
    "tests/abstraction/",
    "tests/distributed/",
    "tests/agent/",
    "tests/values/",
    "tests/lab/",
    "tests/table/",
)


def pytest_collection_modifyitems(items):
    def rank(item):
        return next((index for index, start in enumerate(FIRST) if item.nodeid.startswith(start)), len(FIRST))

    items.sort(key=rank)


def pytest_collection_finish():
    """Compiling makes much garbage, and each full collection would walk all that the tests have imported."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def shipped_bundles():
    """While these are held, a new bot shares them and need not unpack its own."""
    return load_library()

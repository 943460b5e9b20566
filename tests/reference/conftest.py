"""Replays of whole third-party files, which are kept beside the checkout and not in it.

The other tests check the same things on facts of their own, so nothing here is collected without the files.
"""

from pathlib import Path

import pytest

from tests.clients.conftest import stand_in  # noqa: F401
from tests.evaluation.conftest import holdem  # noqa: F401

FOLDER = Path(__file__).parents[3] / "shared"
ABSENT = "tests/reference is left out: it replays third-party files from ../shared, which is absent"

collect_ignore_glob = [] if FOLDER.is_dir() else ["*"]


def pytest_terminal_summary(terminalreporter):
    if not FOLDER.is_dir():
        terminalreporter.write_line(ABSENT)


@pytest.fixture(scope="session")
def shared():
    # pytest collects a file that is named on its command line, even an ignored one.
    if not FOLDER.is_dir():
        pytest.skip(ABSENT)
    return FOLDER

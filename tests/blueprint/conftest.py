import shutil

import pytest

from bot.blueprint.library import SHIPPED, load_library


@pytest.fixture(scope="session")
def library():
    return load_library(None)


@pytest.fixture
def bundle(tmp_path):
    """A copy of the smallest shipped bundle, to damage."""
    return shutil.copytree(SHIPPED / "nolimit-12bb", tmp_path / "copy")

from contextlib import nullcontext

import pytest

from offline.parallel import cluster as clusters
from tests.distributed.stand_ins import StandInCluster


@pytest.fixture
def cluster(monkeypatch):
    """What `--ray` leads to."""
    stand_in = StandInCluster()
    monkeypatch.setattr(clusters, "connect", lambda _: nullcontext(stand_in))
    return stand_in

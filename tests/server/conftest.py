import os
from contextlib import ExitStack

import pytest
from fastapi.testclient import TestClient
from prometheus_client.parser import text_string_to_metric_families

from bot.agent.settings import BotSettings
from bot.server.app import create_app
from bot.server.settings import ServerSettings
from tests.server.stand_in import StandIn, wait_until


class Client(TestClient):
    def act(self, request, **more):
        return self.post("/v1/act", json=request | more)

    def metric(self, name, **labels):
        families = text_string_to_metric_families(self.get("/metrics").text)
        samples = (sample for family in families for sample in family.samples)
        return next(sample.value for sample in samples if (sample.name, sample.labels) == (name, labels))


@pytest.fixture(autouse=True)
def _no_settings_from_the_shell(monkeypatch):
    for name in [name for name in os.environ if name.startswith("HOLDEM_")]:
        monkeypatch.delenv(name)


@pytest.fixture
def bot():
    return StandIn()


@pytest.fixture
def start(bot):
    """Starts the app, by default with so much time that no watchdog fires on a loaded machine."""
    with ExitStack() as stack:

        def start(settings=None, load=None, clock=None, **server):
            bot.settings = settings = settings or BotSettings(time_ms=60_000)
            app = create_app(settings, ServerSettings(**server), load or (lambda _: bot), clock)
            client = stack.enter_context(Client(app))
            if load is None:
                wait_until(lambda: client.get("/readyz").status_code == 200)
            return client

        yield start
        bot.may_finish.set()


@pytest.fixture
def client(start):
    return start()

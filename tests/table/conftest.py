from contextlib import ExitStack

import pytest
from fastapi.testclient import TestClient

from bot.server.app import create_app
from bot.server.table.table import TableHand
from tests.server.stand_in import wait_until
from tests.table.stand_in import PairRaiser


class Seat:
    """A person at a table, who plays through the routes as the page does."""

    def __init__(self, client, **game):
        self.client = client
        self.view = client.post("/v1/tables", json=game).raise_for_status().json()
        self.path = f"/v1/tables/{self.view['id']}"

    def post(self, step, **body):
        response = self.client.post(f"{self.path}/{step}", json={"turn": self.view["turn"]} | body)
        if response.is_success:
            self.view = response.json()
        return response

    def get(self, path=""):
        return self.client.get(self.path + path)

    def play_out(self, choose=lambda options: {"action": "call"}):
        while self.view["position"]["to_act"]:
            options = self.view["options"]
            (self.post("move", **choose(options)) if options else self.post("bot-move")).raise_for_status()


@pytest.fixture
def bot():
    bot = PairRaiser()
    yield bot
    bot.may_finish.set()


@pytest.fixture
def client(bot):
    with ExitStack() as stack:
        client = stack.enter_context(TestClient(create_app(load=lambda _: bot)))
        stack.callback(bot.may_finish.set)
        wait_until(lambda: client.get("/readyz").is_success)
        yield client


@pytest.fixture
def sit(client):
    return lambda **game: Seat(client, **game)


@pytest.fixture
def stack_deck(monkeypatch):
    """Makes the dealer deal these deals, in order and then from the first again."""
    honest = TableHand.dealt

    def stack(*deals):
        def dealt(number, game):
            return honest(number, game)._replace(deal=deals[(number - 1) % len(deals)])

        monkeypatch.setattr(TableHand, "dealt", dealt)

    return stack

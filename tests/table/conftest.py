from contextlib import ExitStack

import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from bot.server.app import create_app
from bot.server.settings import ServerSettings
from bot.server.table.table import TableHand
from tests.server.stand_in import PATIENCE, wait_until
from tests.table.browser import DEALS, NO_PAUSES, chromium, serving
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


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=1000 * PATIENCE)
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, bot, stack_deck):
    """Opens the page. `page.problems` gathers console errors, and `page.traffic` what the page is sent."""
    stack_deck(*DEALS)
    with ExitStack() as stack:

        def visit(load=None, width=1280, height=800, **server):
            app = create_app(server=ServerSettings(**server), load=load or (lambda _: bot))
            url = stack.enter_context(serving(app))
            if load is None:
                wait_until(lambda: app.state.loader.bot)
            context = browser.new_context(
                viewport={"width": width, "height": height}, reduced_motion="reduce"
            )
            context.add_init_script(NO_PAUSES)
            page = stack.enter_context(context).new_page()
            page.set_default_timeout(1000 * PATIENCE)
            page.problems, page.traffic = [], []
            page.on(
                "console", lambda line: line.type in ("error", "warning") and page.problems.append(line.text)
            )
            page.on("pageerror", lambda error: page.problems.append(str(error)))
            page.on("request", lambda asked: asked.url.startswith(url) or page.problems.append(asked.url))
            page.on("response", lambda response: page.traffic.append(response))
            page.goto(url)
            return page

        yield visit

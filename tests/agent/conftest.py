import pytest

from bot.agent.bot import Bot
from bot.agent.search import live_solver
from bot.agent.settings import BotSettings
from bot.formats.acpc import parse_betting
from bot.poker.cards import parse_cards
from bot.poker.game import NO_LIMIT
from bot.poker.hand import Hand


@pytest.fixture(scope="session")
def hand():
    def make(betting, hole, board="", game=NO_LIMIT, hand_id="1"):
        state = parse_betting(betting, game)
        return Hand(state, state.actor, parse_cards(hole), parse_cards(board), hand_id)

    return make


@pytest.fixture(scope="session")
def new_bot():
    """Bots that count iterations, unless told otherwise, so that no test depends on the machine's load."""
    return lambda **settings: Bot(BotSettings(**{"seed": 1, "iterations": 40, **settings}))


@pytest.fixture(scope="session")
def bot(new_bot):
    return new_bot()


@pytest.fixture(scope="session")
def blueprint(new_bot):
    return new_bot(endgame=False)


@pytest.fixture
def rough_solves(monkeypatch):
    """With plenty of time the bot takes its richest trees, which take seconds to solve well."""
    monkeypatch.setattr(live_solver, "_ACCURATE_ENOUGH", dict.fromkeys(live_solver._ACCURATE_ENOUGH, 3))


@pytest.fixture(scope="session")
def share():
    return lambda decision, kind: sum(p for action, p in decision.policy if action.kind == kind)

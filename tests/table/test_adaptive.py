import threading

import pytest

from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from tests.table.stand_in import deal_of


def fold_to_bets(options):
    return {"action": "fold" if options["to_call"] else "check"}


def always_raise(options):
    return {"action": "raise", "to": options["min_to"]} if options["min_to"] else {"action": "call"}


def test_a_table_learns_only_if_asked_or_if_the_server_does(sit, bot):
    plain, adaptive = sit(), sit(adaptive=True)
    plain.play_out()
    assert (plain.view["notes"], adaptive.view["notes"], bot.seen) == (None, [], [])
    bot.settings = BotSettings(style="adaptive")
    assert sit().view["notes"] == []


def test_the_bot_sees_your_cards_only_at_a_showdown(sit, bot):
    seat = sit(adaptive=True)
    seat.play_out(fold_to_bets)
    seat.post("deal")
    seat.play_out()
    assert [hand.shown is None for hand in bot.seen] == [True, False]
    assert [-hand.chips for hand in bot.seen] == [past["won"] for past in seat.view["history"]]


def test_a_failure_to_study_costs_no_hand(sit, bot):
    bot.observe = lambda _: 1 / 0
    seat = sit(adaptive=True)
    seat.play_out()
    assert seat.post("deal").json()["score"]["hands"] == 1


class TestWithTheRealBot:
    @pytest.fixture
    def bot(self):
        bot = Bot(BotSettings(endgame=False, seed=1))
        bot.may_finish = threading.Event()
        return bot

    def test_a_player_who_always_raises_is_not_said_to_call_too_often(self, sit, stack_deck):
        stack_deck(deal_of("AhAc", "KsKd", "3c4h8sJc6s"), deal_of("Js4d", "TcTd", "5c6dJd2h9h"))
        seat = sit(adaptive=True)
        for _ in range(25):
            seat.play_out(always_raise)
            seat.post("deal")
        assert {"bets and raises too often", "seldom folds"} <= set(seat.view["notes"])
        assert "calls too often" not in seat.view["notes"]

    def test_it_notices_a_leak_keeps_it_to_the_table_and_reviews_as_it_played(self, client, sit, stack_deck):
        stack_deck(deal_of("AhAc", "KsKd", "3c4h8sJc6s"))
        seat = sit(adaptive=True)
        for _ in range(40):
            seat.play_out(fold_to_bets)
            seat.post("deal")
        assert "folds too often" in seat.view["notes"]
        assert (sit(adaptive=True).view["notes"], client.get("/v1/opponents").json()["opponents"]) == ([], [])
        for number in (2, 40):
            decisions = [step["decision"] for step in seat.get(f"/hands/{number}/review").json()["steps"]]
            assert {decision["as_played"] for decision in decisions if decision} == {None}

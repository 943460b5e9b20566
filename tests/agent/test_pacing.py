import math
import random
from itertools import count

import pytest

from bot.agent.pacing import Bank, Pacer, weight
from bot.errors import InputError
from bot.formats.acpc import parse_betting
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.game import BOARD_SIZES, LIMIT, NO_LIMIT, Game
from bot.poker.hand import Hand

# How often players fold to a bet, and how often they raise.
TIGHT, USUAL, STATION, WILD = (0.85, 0.15), (0.35, 0.25), (0, 0), (0.05, 0.45)


def decisions(rng, game, seat, style):
    betting = Betting.start(game)
    while not betting.is_over:
        if betting.actor == seat:
            yield Hand(betting, seat, (50, 51), tuple(range(BOARD_SIZES[betting.street])))
        draw, action = rng.random(), CALL
        if draw < style[0] and betting.to_call:
            action = FOLD
        elif draw > 1 - style[1] and betting.raise_range:
            low, high = betting.raise_range
            action = raise_to(min(max(betting.call_total + betting.pot, low), high))
        betting = betting.after(action)


def all_of_it(hand, allowed_ms):
    return 1.03 * allowed_ms + 2


def in_lumps(hand, allowed_ms):
    """A solve needs some time to be worth beginning, and ends once it is accurate."""
    least, most = ((8, 40), (250, 900), (70, 900), (5, 200))[hand.betting.street]
    return min(allowed_ms, most) if allowed_ms > least else 2


def match(bank_ms, hands, game=NO_LIMIT, style=USUAL, think=all_of_it, trip_ms=1, pacer=None, stall_ms=0):
    """The part of the bank that is used after each hand."""
    rng, own, used_ms, used = random.Random(1), Pacer(), 0, []
    stalls = (stall_ms * (number % 300 == 299) for number in count())

    def now():
        return used_ms / 1000

    for number in range(hands):
        for hand in decisions(rng, game, number % game.seats, style):
            bank = Bank(max(0, bank_ms - used_ms), hands - number)
            with (pacer() if pacer else own).spending(hand, bank, now(), now) as allowed_ms:
                used_ms += think(hand, allowed_ms)
            used_ms += trip_ms + next(stalls)
        used.append(used_ms / bank_ms)
    return used


@pytest.mark.parametrize("style", [TIGHT, USUAL, STATION, WILD])
@pytest.mark.parametrize("game", [NO_LIMIT, LIMIT, Game.usual(6)], ids=["nolimit", "limit", "six"])
def test_a_bank_is_used_evenly_and_never_runs_out(game, style):
    used = match(60_000, 1000, game, style, stall_ms=150)
    # Hands that end before its turn are unknown to the bot, so it saves for them too.
    assert (0.1 if style == TIGHT else 0.4) < used[499] < 0.6
    assert 0.85 < used[-1] < 1


@pytest.mark.parametrize("style", [USUAL, STATION, WILD])
def test_time_that_solves_leave_unused_goes_to_others(style):
    used = match(60_000, 1000, style=style, think=in_lumps)
    assert used[499] > 0.3
    assert 0.85 < used[-1] < 1


@pytest.mark.parametrize(("bank_ms", "trip_ms"), [(60_000, 9), (300_000, 50), (1_000_000, 200)])
def test_a_slow_network_is_noticed_and_allowed_for(bank_ms, trip_ms):
    assert 0.95 < match(bank_ms, 1000, style=STATION, trip_ms=trip_ms)[-1] < 1


@pytest.mark.parametrize("style", [TIGHT, USUAL, STATION, WILD])
def test_replicas_that_have_seen_nothing_of_the_match_keep_within_the_bank(style):
    assert (0.4 if style == TIGHT else 0.85) < match(60_000, 1000, style=style, pacer=Pacer)[-1] < 1


@pytest.mark.parametrize(("bank_ms", "hands"), [(100, 1), (5000, 1), (1000, 10), (10**7, 3)])
def test_a_short_match_keeps_within_its_bank(bank_ms, hands):
    assert match(bank_ms, hands, LIMIT, (0, 1))[-1] < 1


def test_weight_follows_the_street_and_what_is_at_stake_at_any_blinds():
    def of(line, game=NO_LIMIT):
        return weight(parse_betting(line, game))

    assert of("r300") < of("r300c/cc/cc/") < of("r300c/") < of("r900c/") < of("r900c/r20000")
    assert of("r3000c/", Game(blinds=(1000, 500), stacks=(200_000,) * 2)) == of("r300c/")
    assert of("r20000", Game(stacks=(1000, 20_000))) == of("r1000", Game(stacks=(1000, 1000)))


@pytest.mark.parametrize(
    ("bank_ms", "hands_left", "cause"),
    [
        (1000, None, "hands_left is missing"),
        (None, 5, "bank_ms is missing"),
        *((bad, 5, "bank_ms must be") for bad in (-1, math.nan, math.inf, "60", True)),
        *((1000, bad, "hands_left counts") for bad in (0, 2.5, "3", True)),
    ],
)
def test_a_bad_bank_is_refused(bot, hand, bank_ms, hands_left, cause):
    with pytest.raises(InputError, match=cause):
        bot.act(hand("r300", "AsKd"), bank_ms=bank_ms, hands_left=hands_left)


def test_the_bot_solves_out_of_a_full_bank_within_its_time_and_not_out_of_an_empty_one(new_bot, hand):
    bot, rich = new_bot(iterations=None, ponder=False), {"bank_ms": 10**7, "hands_left": 2}
    rivers = (hand("r300c/cc/cc/r400", "AsKd", "Qh7c2d3s9h", hand_id=str(number)) for number in count())
    for time_ms, bank in (
        (None, {"bank_ms": 0, "hands_left": 1}),
        (None, rich | {"hands_left": 10**7}),
        (0, rich),
    ):
        decision = bot.act(next(rivers), time_ms, **bank)
        assert (decision.source, decision.degraded) == ("blueprint", True)
    assert bot.act(hand("", "7s7d"), **rich).source == "endgame"

import io
import random
import tomllib

import pytest
from pokerkit import HandHistory

from bot.formats.matchlog import LoggedHand
from bot.formats.phh import phh_text
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.dealer import deals
from bot.poker.game import LIMIT, NO_LIMIT, Game

NAMES = ('say "hi"\n[2]', "Zoë\\")


def random_hand(number, game, rng):
    deal, betting = next(deals(rng.getrandbits(32), game)), Betting.start(game)
    while not betting.is_over:
        actions = [CALL] * 5 + [FOLD] * bool(betting.to_call)
        actions += map(raise_to, betting.raise_range or ())
        betting = betting.after(rng.choice(actions))
    return LoggedHand(number, betting, deal, deal.payoffs(betting), (*NAMES, *"cdefghi")[: game.seats])


def test_raises_are_street_totals_and_an_all_in_is_shown_before_the_board_runs_out():
    line = "STATE:4:r300c/r700r20000c//:8dJd|Td4d/As9d6s/3d/6c:20000|-20000:a|b"
    assert tomllib.loads(phh_text([LoggedHand.parse(line, NO_LIMIT)]))["1"]["actions"] == [
        *("d dh p1 8dJd", "d dh p2 Td4d", "p2 cbr 300", "p1 cc"),
        *("d db As9d6s", "p1 cbr 400", "p2 cbr 19700", "p1 cc"),
        *("p1 sm 8dJd", "p2 sm Td4d", "d db 3d", "d db 6c"),
    ]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "game",
    [
        NO_LIMIT,
        LIMIT,
        Game(stacks=(1500, 1500), ante=10),
        Game(stacks=(900, 70)),
        Game(bb_ante=100),
        Game.usual(3, "limit"),
        Game.table([900, 4000, 6, 2500], ante=12, rules="cardroom"),
        Game.table([1200, 3000, 600, 2400, 6000, 4800], bb_ante=120, rules="cardroom"),
    ],
)
def test_pokerkit_replays_random_hands_to_the_same_result(game):
    rng = random.Random(7)
    hands = [random_hand(number, game, rng) for number in range(40)]
    histories = HandHistory.load_all(io.BytesIO(phh_text(hands).encode()))
    for hand, history in zip(hands, histories, strict=True):
        *_, end = history
        assert not end.status
        assert (tuple(end.payoffs), end.stacks) == (hand.payoffs, history.finishing_stacks)
        assert (history.hand, tuple(history.players)) == (hand.number, hand.names)

import random

import pytest
from pokerkit import Automation, FixedLimitTexasHoldem, Mode, NoLimitTexasHoldem

from bot.errors import InputError
from bot.formats.acpc import MatchState, betting_text, parse_action, parse_betting
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.cards import cards_text
from bot.poker.game import BIG_BLIND, BOARD_SIZES, LIMIT, NO_LIMIT, SMALL_BLIND, Game
from bot.poker.hand import Deal

BY_HAND = {Automation.HOLE_DEALING, Automation.BOARD_DEALING, Automation.CARD_BURNING}
AUTOMATIONS = tuple(set(Automation) - BY_HAND)


def random_game(rng):
    big = rng.choice([2, 10, 100])
    blinds, ante = (big, rng.randint(1, big)), rng.choice([0, 0, 1, big])
    stacks = tuple(ante + rng.randint(big + 1, big * rng.choice([3, 20, 200])) for _ in range(2))
    return Game.limit(blinds, stacks, ante) if rng.random() < 0.3 else Game("nolimit", blinds, stacks, ante)


def pokerkit_state(game):
    common = (AUTOMATIONS, True, game.ante, game.blinds[::-1])
    if game.is_limit:
        return FixedLimitTexasHoldem.create_state(*common, *game.raise_sizes[1:3], game.stacks, 2)
    return NoLimitTexasHoldem.create_state(*common, game.big_blind, game.stacks, 2, mode=Mode.TOURNAMENT)


@pytest.mark.parametrize("seed", range(4))
def test_random_play_agrees_with_pokerkit(seed):
    rng = random.Random(seed)
    for _ in range(150):
        game, cards = random_game(rng), rng.sample(range(52), 9)
        if game.blinds[0] == game.blinds[1]:
            continue  # PokerKit picks the opener by the larger blind.
        deal = Deal((tuple(cards[:2]), tuple(cards[2:4])), tuple(cards[4:]))
        ours, theirs = Betting.start(game), pokerkit_state(game)
        for hole in deal.holes:
            theirs.deal_hole(cards_text(hole))
        while not ours.is_over:
            assert (ours.to_act, ours.to_call) == (theirs.actor_index, theirs.checking_or_calling_amount)
            assert ours.is_legal(FOLD) == theirs.can_fold()
            bounds = ours.raise_range
            # The dealer allows three raises before the flop in limit, and PokerKit four.
            if not (game.is_limit and ours.street == 0 and ours.raises == 3):
                assert bool(bounds) == theirs.can_complete_bet_or_raise_to()
            if bounds and rng.random() < 0.5:
                low, high = (total - ours.street_start for total in bounds)
                assert low == theirs.min_completion_betting_or_raising_to_amount
                assert high == theirs.max_completion_betting_or_raising_to_amount
                amount = rng.choice([low, low, high, rng.randint(low, high)])
                ours = ours.after(raise_to(ours.street_start + amount))
                theirs.complete_bet_or_raise_to(amount)
            elif ours.to_call and rng.random() < 0.2:
                ours = ours.after(FOLD)
                theirs.fold()
            else:
                ours = ours.after(CALL)
                theirs.check_or_call()
            while theirs.can_burn_card("??"):
                theirs.burn_card("??")
                street = theirs.street_index
                theirs.deal_board(cards_text(deal.board[BOARD_SIZES[street - 1] : BOARD_SIZES[street]]))
        assert not theirs.status
        assert list(deal.payoffs(ours)) == theirs.payoffs
        assert parse_betting(betting_text(ours), game) == ours


@pytest.mark.parametrize(
    ("game", "text", "bounds"),
    [
        (NO_LIMIT, "", (200, 20000)),
        (NO_LIMIT, "r200r2179", (4158, 20000)),
        (NO_LIMIT, "r15000", (20000, 20000)),
        (NO_LIMIT, "r5000c/", (5100, 20000)),
        (NO_LIMIT, "r19950c/", (20000, 20000)),
        (NO_LIMIT, "r20000", None),
        (NO_LIMIT, "".join(f"r{100 * n}" for n in range(2, 64)), (6400, 20000)),
        (NO_LIMIT, "".join(f"r{100 * n}" for n in range(2, 65)), None),
        (Game(blinds=(20, 10), stacks=(200, 1000)), "r100r180", (260, 1000)),
        (Game(blinds=(100, 100), stacks=(1200, 1200)), "r300r900", (1200, 1200)),
        (LIMIT, "rrr", None),
        (LIMIT, "cc/rrr", (50, 50)),
        (LIMIT, "cc/rrrr", None),
    ],
)
def test_raise_bounds(game, text, bounds):
    assert parse_betting(text, game).raise_range == bounds


@pytest.mark.parametrize(
    ("text", "seat", "can_fold"), [("cr20000", SMALL_BLIND, True), ("cc/", BIG_BLIND, False), ("c", 0, False)]
)
def test_whose_turn(text, seat, can_fold):
    betting = parse_betting(text, NO_LIMIT)
    assert (betting.to_act, betting.is_legal(FOLD)) == (seat, can_fold)


def test_chips_beyond_the_shorter_stack_are_not_at_risk():
    betting = parse_betting("r100r180r260c", Game(blinds=(20, 10), stacks=(200, 1000)))
    assert betting_text(betting) == "r100r180r260c///"
    assert betting.payoffs(winner=0) == (200, -200)


def test_a_short_big_blind_is_all_in_for_what_it_has():
    betting = Betting.start(Game(stacks=(70, 5000)))
    assert (betting.to_call, betting.raise_range) == (20, None)
    assert betting.after(CALL).payoffs(winner=1) == (-70, 70)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("MATCHSTATE:1:0:r150:|AsKd", "too small: the minimum is 200"),
        ("MATCHSTATE:1:0:r800c/r20800:|AsKd/2c3c4c", "too large.*19200"),
        ("MATCHSTATE:1:0:cf:|AsKd", "checking is free"),
        ("MATCHSTATE:1:0:r300cc:|AsKd/2c3c4c", "slash is missing before the flop"),
        ("MATCHSTATE:1:0:r300c/c:|AsKd2c3c4c", "slash before the flop"),
        ("MATCHSTATE:0:0:r300c/:AsKd|2c3c4c", "slash before the flop"),
        ("MATCHSTATE:1:0:r300/:|AsKd", "no street has closed"),
        ("MATCHSTATE:1:0:r300c/c:|AsKd", "board has 0 cards"),
        ("MATCHSTATE:1:0:r300c/c:|AsKd/As3c4c", "duplicate card As"),
        ("MATCHSTATE:2:0::||AsKd", "3 players"),
        ("MATCHSTATE:0:0::AsKd|", "other player's turn"),
        ("MATCHSTATE:0:0:f:AsKd|", "over"),
        ("MATCHSTATE:1:0::|AsKx", "not a card"),
    ],
)
def test_bad_matchstates_name_the_cause(line, cause):
    with pytest.raises(InputError, match=cause):
        MatchState.parse(line, NO_LIMIT).hand()


def test_one_answer_is_one_action():
    with pytest.raises(InputError, match="not one action"):
        parse_action("b400b19999b20000f", Betting.start(NO_LIMIT))

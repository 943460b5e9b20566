"""The rules at three to nine seats, judged by PokerKit and by what the real ACPC dealer did."""

import random
from itertools import islice

import pytest
from pokerkit import Automation, FixedLimitTexasHoldem, NoLimitTexasHoldem

from bot.errors import InputError
from bot.formats.acpc import parse_betting
from bot.formats.matchlog import LoggedHand
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.cards import cards_text, parse_cards
from bot.poker.dealer import deals
from bot.poker.evaluator import evaluate
from bot.poker.game import BOARD_SIZES, Game, require_heads_up
from bot.poker.hand import Deal, FinishedHand

BY_HAND = {Automation.HOLE_DEALING, Automation.BOARD_DEALING, Automation.CARD_BURNING}
AUTOMATIONS = tuple(set(Automation) - BY_HAND)


def random_table(rng):
    big = rng.choice([2, 10, 100])
    ante, bb_ante = rng.choice([(0, 0), (0, 0), (1, 0), (big, 0), (0, big), (0, 1)])
    stacks = [rng.randint(1, big * rng.choice([2, 5, 12, 40])) for _ in range(rng.randint(2, 9))]
    # PokerKit takes the big-blind ante before the blind, and lets the largest blind posted set the order.
    stacks[len(stacks) > 2] += ante + bb_ante + (big if bb_ante else big // 2)
    is_short = stacks[len(stacks) > 2] < ante + big
    betting = "limit" if rng.random() < 0.25 else "nolimit"
    return Game.table(stacks, big // 2, big, ante, bb_ante, "lenient" if is_short else "cardroom", betting)


def pokerkit_state(game):
    antes = {1: game.bb_ante} if game.bb_ante else game.ante
    common = (AUTOMATIONS, not game.bb_ante, antes, (game.big_blind // 2, game.big_blind))
    if game.is_limit:
        return FixedLimitTexasHoldem.create_state(*common, *game.raise_sizes[1:3], game.stacks, game.seats)
    return NoLimitTexasHoldem.create_state(*common, game.big_blind, game.stacks, game.seats)


def is_disputed(ours, theirs):
    """PokerKit allows a fourth raise before the flop, and counts a short first raise as a full one."""
    game = ours.game
    full_raise = game.raise_sizes[ours.street] if game.is_limit else game.big_blind
    is_capped = game.is_limit and ours.street == 0 and ours.raises == 3
    return is_capped or 0 < theirs.completion_betting_or_raising_amount < full_raise


def play_in_both(rng, game, deal):
    ours, theirs = Betting.start(game), pokerkit_state(game)
    for hole in deal.holes:
        theirs.deal_hole(cards_text(hole))
    while True:
        while theirs.can_burn_card("??"):
            theirs.burn_card("??")
            street = theirs.street_index
            theirs.deal_board(cards_text(deal.board[BOARD_SIZES[street - 1] : BOARD_SIZES[street]]))
        if not theirs.status:
            # The dealer asks a big blind for a check even when nobody is left to bet against.
            if not ours.is_over and not ours.to_call and not ours.raise_range:
                ours = ours.after(CALL)
            return ours, theirs
        assert (ours.to_act, ours.to_call) == (theirs.actor_index, theirs.checking_or_calling_amount)
        assert ours.pot == theirs.total_pot_amount
        assert ours.waiting[: len(theirs.actor_indices)] == tuple(theirs.actor_indices)
        bounds = ours.raise_range
        if bounds or not is_disputed(ours, theirs):
            assert bool(bounds) == theirs.can_complete_bet_or_raise_to()
        if bounds and rng.random() < 0.35:
            low, high = (total - ours.street_start for total in bounds)
            assert low == theirs.min_completion_betting_or_raising_to_amount
            assert high == theirs.max_completion_betting_or_raising_to_amount
            amount = rng.choice([low, low, low, high, rng.randint(low, high)])
            ours = ours.after(raise_to(ours.street_start + amount))
            theirs.complete_bet_or_raise_to(amount)
        elif ours.to_call and rng.random() < 0.3:
            ours = ours.after(FOLD)
            theirs.fold()
        else:
            ours = ours.after(CALL)
            theirs.check_or_call()


@pytest.mark.parametrize("seed", range(3))
def test_random_play_agrees_with_pokerkit(seed):
    rng, side_pots = random.Random(seed), 0
    for _ in range(100):
        game = random_table(rng)
        deal = next(deals(rng.getrandbits(32), game))
        ours, theirs = play_in_both(rng, game, deal)
        assert ours.is_over
        payoffs, pots = deal.payoffs(ours), ours.pots()
        assert sum(payoffs) == 0
        # PokerKit joins pots that have the same winners, and gives all their odd chips to one of them.
        has_tie = len({evaluate(deal.holes[seat] + deal.board) for seat in ours.in_hand}) < len(ours.in_hand)
        assert list(payoffs) == pytest.approx(theirs.payoffs, abs=game.seats if has_tie else 0)
        side_pots += len(pots) > 2
    assert side_pots > 20


# The stacks, seed and log line of hands that the ACPC dealer ran, with blinds of 5 and 10.
DEALT = {
    "a big blind with nobody to bet against still checks": (
        Game.table([9, 1735, 1484], 5, 10),
        2030928068,
        "STATE:7:fcc///:TcAh|3cKd|2h3s/2s7sJd/3d/Qh:-9|9|0:a|b|c",
    ),
    "a tie divides a chip": (
        Game.table([9, 1735, 1484], 5, 10),
        2030928068,
        "STATE:16:r27cc/cc/cc/r45r63c:JdAh|6d3s|6h3d/9hKd2c/Qc/3h:-9|4.5|4.5:a|b|c",
    ),
    "a tied main pot, a side pot and an uncalled bet": (
        Game.table([131, 21, 1937], 5, 10),
        1569536368,
        "STATE:16:r22cc/r32c/cr1937c/:8d5d|8c5s|6d5c/7sJc8s/Kh/2s:120.5|10.5|-131:a|b|c",
    ),
    "a side pot is won by a fold": (
        Game.table([131, 21, 1937], 5, 10),
        1569536368,
        "STATE:106:r20cc/r41cc/cc/r131f:Th3s|3d9h|KdAs/8h8c6h/Qd/6s:30.5|10.5|-41:a|b|c",
    ),
    "the big blind is all-in from the start": (
        Game.table([17, 10, 5], 5, 10),
        1243331166,
        "STATE:7:cc///:4dAc|Ad4c|9s8s/7hQh3s/5d/7s:2.5|2.5|-5:a|b|c",
    ),
    "nine seats in limit": (
        Game.table([10, 1993, 38, 1005, 5, 9, 1170, 16, 9], 5, 10, betting="limit"),
        1706818959,
        "STATE:0:rrffrcccccc/ccrcc/ccc/crrfrc:3d4s|9d8s|JsKh|KdJh|8cTs|5c3c|KcAh|9h2h|Qh3s/7s2c6h/8d/6c"
        ":-10|-50|-38|-110|0|0|134|83|-9:a|b|c|d|e|f|g|h|i",
    ),
}


@pytest.mark.parametrize("name", DEALT)
def test_the_dealers_cards_order_and_results(name):
    game, seed, line = DEALT[name]
    hand = LoggedHand.parse(line, game)
    deal = next(islice(deals(seed, game), hand.number, None))
    assert hand._replace(deal=deal, payoffs=deal.payoffs(hand.betting)).text() == line


@pytest.mark.parametrize(
    ("stacks", "text", "dealers", "card_rooms"),
    [
        ([9000, 9000, 9000, 350], "r300r350", (500, 9000), (550, 9000)),
        ([9000, 9000, 9000, 350], "r300r350cc", (500, 9000), None),
        ([520, 9000, 9000, 350], "r300r350r520c", (690, 9000), (720, 9000)),
        ([9000, 130, 9000], "ccc/cr130", (200, 9000), (230, 9000)),
        ([9000, 130, 9000], "ccc/cr130c", (200, 9000), None),
        ([9000, 250, 400], "r400", (700, 9000), None),
        ([9000, 70, 9000], "", (170, 9000), (200, 9000)),
    ],
)
def test_raises_after_short_all_ins(stacks, text, dealers, card_rooms):
    games = (Game.table(stacks, rules=rules) for rules in ("acpc", "cardroom"))
    assert [parse_betting(text, game).raise_range for game in games] == [dealers, card_rooms]


def test_a_card_room_gives_odd_chips_out_from_the_buttons_left():
    betting = parse_betting("r201ccfc/cccc/cccc/cccc", Game.table([900] * 5, rules="cardroom"))
    assert betting.settle([9, 7, 7, 7, 0]) == (-50, 84, 84, 83, -201)


def test_a_big_blind_ante_is_in_the_pot_but_in_no_total():
    betting = Betting.start(Game.table([900, 900, 60], bb_ante=100)).after(CALL)
    assert (betting.spent, betting.highest, betting.pot_fraction(raise_to(460))) == ((50, 200, 60), 100, 1)
    betting = betting.after(raise_to(300))
    assert (betting.to_call, betting.raise_range) == (200, (500, 800))
    assert betting.after(CALL).pots() == [(280, (0, 1, 2)), (480, (0, 1))]
    assert Betting.start(Game.table([900, 130, 900], bb_ante=100)).staked == (50, 100, 0)


@pytest.mark.parametrize("winner", [0, 1, None])
def test_heads_up_a_big_blind_ante_is_an_ante_of_half_and_a_fee(winner):
    with_one = parse_betting("r300c/r700r1900c", Game(stacks=(2000, 5000), bb_ante=100))
    with_halves = parse_betting("r350c/r750r1950c", Game(stacks=(1950, 5050), ante=50))
    assert with_one.payoffs(winner)[0] == with_halves.payoffs(winner)[0] - 50


def test_lenient_rules_take_more_than_they_offer():
    betting = Betting.start(Game.table([900, 900, 100], rules="lenient")).after(CALL)
    assert (betting.raise_range, betting.is_legal(raise_to(101))) == ((200, 900), False)
    betting = betting.after(raise_to(101)).after(CALL).after(FOLD).after(CALL)
    assert betting.is_over
    assert betting.settle([9, 2, 1]) == (-101, 201, -100)


def test_a_player_sees_only_the_cards_of_a_showdown():
    betting = parse_betting("r900cf", Game.table([900] * 3))
    deal = Deal(tuple(map(parse_cards, ["AsAd", "KsKd", "QsQd"])), parse_cards("2c3d7h8sJc"))
    assert deal.seen_by(1, betting).revealed == (deal.holes[0], None, deal.holes[2])
    assert [deal.seen_by(seat, betting).chips for seat in range(3)] == [1000, -100, -900]
    assert FinishedHand(betting, 2, deal.holes[2], deal.board).chips == 1000


def test_games_of_earlier_releases_keep_the_text_that_keys_their_draws():
    assert repr(Game(ante=1)) == (
        "Game(betting='nolimit', blinds=(100, 50), stacks=(20000, 20000), ante=1, "
        "first_to_act=(1, 0, 0, 0), raise_sizes=(), max_raises=(255, 255, 255, 255))"
    )
    assert len({repr(game) for game in (Game(), Game(bb_ante=1), Game(rules="cardroom"))}) == 3


def test_heads_up_a_big_blind_that_opens_sizes_its_raise_against_two_big_blinds():
    assert Betting.start(Game(first_to_act=(0, 0, 0, 0))).pot_fraction(raise_to(300)) == 1


def test_the_gate_says_what_is_heads_up_only():
    with pytest.raises(InputError, match=r"^Slumbot is heads-up only, and this game has 6 seats$"):
        require_heads_up(Game.usual(6), "Slumbot")

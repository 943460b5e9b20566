"""The rules at three to nine seats, with PokerKit as the independent judge."""

import random

import pytest
from pokerkit import Automation, FixedLimitTexasHoldem, NoLimitTexasHoldem

from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.cards import cards_text
from bot.poker.dealer import deals
from bot.poker.evaluator import evaluate
from bot.poker.game import BOARD_SIZES, Game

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

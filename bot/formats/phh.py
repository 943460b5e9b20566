"""Writes hands in the Poker Hand History format (PHH), as PokerKit reads it.

PHH numbers the seats from p1 in the order of the ACPC, but states a raise as a street total.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import tomli_w

from bot.formats.matchlog import LoggedHand
from bot.poker.betting import Betting
from bot.poker.cards import cards_text
from bot.poker.game import BOARD_SIZES, PREFLOP, TURN


def phh_text(hands: Iterable[LoggedHand]) -> str:
    """A .phhs file of finished hands. PHH assumes the usual order of play."""
    return tomli_w.dumps({str(index): _fields(hand) for index, hand in enumerate(hands, start=1)})


def _fields(hand: LoggedHand) -> dict[str, Any]:
    game = hand.betting.game
    if game.is_limit:
        sizes = {"small_bet": game.raise_sizes[PREFLOP], "big_bet": game.raise_sizes[TURN]}
    else:
        sizes = {"min_bet": max(game.big_blind, 1)}
    payoffs = hand.deal.payoffs(hand.betting)
    antes = [game.ante + game.bb_ante * (seat == game.big_blind_seat) for seat in range(game.seats)]
    # Heads-up, PHH lists the forced bets in reverse: the small blind comes first.
    order = -1 if game.seats == 2 else 1
    return {
        "variant": "FT" if game.is_limit else "NT",
        # Without this, a player who is all-in for part of an ante could win the others' whole antes.
        **({"ante_trimming_status": True} if min(game.stacks) < game.ante and not game.bb_ante else {}),
        "antes": antes[::order],
        "blinds_or_straddles": list(game.blinds[::order]),
        **sizes,
        "starting_stacks": list(game.stacks),
        "actions": list(_actions(hand)),
        "hand": hand.number,
        "players": list(hand.names),
        "finishing_stacks": [stack + won for stack, won in zip(game.stacks, payoffs, strict=True)],
        **({"_rules": game.rules} if game.seats > 2 or game.rules != "acpc" else {}),
    }


def _actions(hand: LoggedHand) -> Iterator[str]:
    betting, deal = hand.betting, hand.deal
    for seat, hole in enumerate(deal.holes):
        yield f"d dh p{seat + 1} {cards_text(hole) or '????'}"
    street = PREFLOP
    for state, action in betting.replay():
        if _is_not_asked(state):
            continue
        if state.street > street:
            street = state.street
            yield _board(deal.board, street)
        verb = {"fold": "f", "call": "cc", "raise": f"cbr {state.street_total(action)}"}[action.kind]
        yield f"p{state.actor + 1} {verb}"
    if betting.folded is None:
        for seat in betting.in_hand:
            yield f"p{seat + 1} sm {cards_text(deal.holes[seat])}"
        # After a called all-in, the cards are turned over before the board is run out.
        for later in range(street + 1, betting.street + 1):
            yield _board(deal.board, later)


def _is_not_asked(betting: Betting) -> bool:
    """PokerKit passes over a blind that alone covers every other stack."""
    return betting.is_last_check_idle and betting.game.effective_stack <= betting.staked[betting.actor]


def _board(board: tuple[int, ...], street: int) -> str:
    return f"d db {cards_text(board[BOARD_SIZES[street - 1] : BOARD_SIZES[street]])}"

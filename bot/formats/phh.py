"""Writes hands in the Poker Hand History format (PHH), as PokerKit reads it.

PHH numbers the big blind p1 and the button p2, as the ACPC orders them, but states a raise as a street total.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import tomli_w

from bot.formats.matchlog import LoggedHand
from bot.poker.cards import cards_text
from bot.poker.game import BOARD_SIZES, PREFLOP, TURN


def phh_text(hands: Iterable[LoggedHand]) -> str:
    """A .phhs file of finished hands. PHH assumes the usual order of play, with the button first."""
    return tomli_w.dumps({str(index): _fields(hand) for index, hand in enumerate(hands, start=1)})


def _fields(hand: LoggedHand) -> dict[str, Any]:
    game = hand.betting.game
    if game.is_limit:
        sizes = {"small_bet": game.raise_sizes[PREFLOP], "big_bet": game.raise_sizes[TURN]}
    else:
        sizes = {"min_bet": max(game.big_blind, 1)}
    payoffs = hand.deal.payoffs(hand.betting)
    return {
        "variant": "FT" if game.is_limit else "NT",
        "antes": [game.ante, game.ante],
        # Heads-up, PHH lists the forced bets in reverse: the small blind comes first.
        "blinds_or_straddles": [game.blinds[1], game.blinds[0]],
        **sizes,
        "starting_stacks": list(game.stacks),
        "actions": list(_actions(hand)),
        "hand": hand.number,
        "players": list(hand.names),
        "finishing_stacks": [stack + won for stack, won in zip(game.stacks, payoffs, strict=True)],
    }


def _actions(hand: LoggedHand) -> Iterator[str]:
    betting, deal = hand.betting, hand.deal
    for seat, hole in enumerate(deal.holes):
        yield f"d dh p{seat + 1} {cards_text(hole)}"
    street = PREFLOP
    for state, action in betting.replay():
        if state.street > street:
            street = state.street
            yield _board(deal.board, street)
        verb = {"fold": "f", "call": "cc", "raise": f"cbr {state.street_total(action)}"}[action.kind]
        yield f"p{state.actor + 1} {verb}"
    if betting.folded is None:
        for seat, hole in enumerate(deal.holes):
            yield f"p{seat + 1} sm {cards_text(hole)}"
        # After a called all-in, the cards are turned over before the board is run out.
        for later in range(street + 1, betting.street + 1):
            yield _board(deal.board, later)


def _board(board: tuple[int, ...], street: int) -> str:
    return f"d db {cards_text(board[BOARD_SIZES[street - 1] : BOARD_SIZES[street]])}"

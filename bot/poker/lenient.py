"""Bridges between our rules and an engine that asks for fewer actions, or for more."""

from dataclasses import replace

from bot.errors import InputError
from bot.poker.betting import CALL, Betting
from bot.poker.game import MAX_CHIPS, PREFLOP, STREET_NAMES


def skip_to(betting: Betting, street: int) -> Betting:
    """Fill in what an engine may pass over before that street: checks, and calls of a short all-in."""
    while not betting.is_over and betting.street < street:
        if betting.to_call:
            betting = _waive_call(betting)
        betting = betting.after(CALL)
    return betting


def faces_only_short_all_ins(betting: Betting) -> bool:
    """Whether the actor has acted on this street, and no full raise has come since."""
    is_short = False
    for state, action in betting.replay():
        if state.street == betting.street and state.actor == betting.actor:
            is_short = True
        elif action.kind == "raise":
            full = state.game.raise_sizes[state.street] if state.game.is_limit else state.raise_step
            is_short &= action.total - state.highest < full
    return is_short


def with_idle_turn(betting: Betting, seat: int, street: int) -> Betting:
    """Give a seat the turn, with only a check to make, where some engines ask although no bet can matter.

    They ask the last seat with chips on each later street, and both seats heads-up when a blind is all-in.
    In any other case the betting is returned as it is.
    """
    if betting.folded is not None or seat in betting.out:
        return betting
    played = max((index for index, actions in enumerate(betting.streets) if actions), default=PREFLOP)
    is_alone = betting.is_over and not betting.is_all_in(seat)
    is_alone &= all(betting.is_all_in(other) for other in betting.in_hand if other != seat)
    if is_alone and played < street < len(betting.streets):
        streets, start = betting.streets[: street + 1], betting.staked[seat]
        return betting._replace(streets=streets, street_start=start, to_act=seat)
    game = betting.game
    if street == PREFLOP and game.seats == 2 and betting.spent == Betting.start(game).spent:
        asked = betting._replace(streets=((),), to_act=seat)
        if any(map(asked.is_all_in, asked.in_hand)) and not asked.to_call:
            return asked
    return betting


def _waive_call(betting: Betting) -> Betting:
    """The seat is given the chips that it was never asked for, so that its chips behind stay exact."""
    game, seat = betting.game, betting.actor
    if not faces_only_short_all_ins(betting):
        street = STREET_NAMES[betting.street]
        raise InputError(f"the {street} is not over: {game.seat_name(seat)} has {betting.to_call} to call")
    stacks = list(game.stacks)
    stacks[seat] = min(stacks[seat] + betting.highest - betting.staked[seat], MAX_CHIPS)
    return betting._replace(game=replace(game, stacks=tuple(stacks)))

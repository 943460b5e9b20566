"""Logs of seeded random play, in the ACPC dealer's form. PokerKit alone referees and scores them."""

import random
from collections import Counter
from functools import cache

from pokerkit import Automation, FixedLimitTexasHoldem, Mode, NoLimitTexasHoldem

HANDS = 40

# Few ranks make for split pots and close showdowns.
_DECK = [rank + suit for rank in "2345JQKA" for suit in "cdhs"]
_AUTOMATIC = tuple(
    set(Automation) - {Automation.HOLE_DEALING, Automation.BOARD_DEALING, Automation.CARD_BURNING}
)
# PokerKit would allow a fourth.
_LIMIT_PREFLOP_RAISES = 3


@cache
def whole_log(game):
    """A match of `nolimit` or `limit`, with the dealer's comments above it and its score below."""
    rng, totals = random.Random(1), Counter()
    lines = [
        f"# name/game/hands/seed test holdem.{game}.2p.reverse_blinds.game {HANDS} 1",
        "#--t_hand 600000",
    ]
    for number in range(HANDS):
        names = ("Ben_2pn", "Ann_2pn") if number % 2 else ("Ann_2pn", "Ben_2pn")
        betting, cards, chips = _play(rng, game == "limit")
        totals.update(dict(zip(names, chips, strict=True)))
        lines.append(f"STATE:{number}:{betting}:{cards}:{chips[0]}|{chips[1]}:{'|'.join(names)}")
    lines.append(f"SCORE:{'|'.join(map(str, totals.values()))}:{'|'.join(totals)}")
    return "\n".join([*lines, ""])


def excerpt(game):
    """Every other hand, last first, with no comments and no score, as in a selection from several matches."""
    return "".join(whole_log(game).splitlines(True)[-2:1:-2])


def _play(rng, is_limit):
    if is_limit:
        state = FixedLimitTexasHoldem.create_state(_AUTOMATIC, True, 0, (5, 10), 10, 20, 1000, 2)
    else:
        state = NoLimitTexasHoldem.create_state(
            _AUTOMATIC, True, 0, (50, 100), 100, 20000, 2, mode=Mode.TOURNAMENT
        )
    deck = rng.sample(_DECK, 9)
    holes, streets = ["".join(deck[:2]), "".join(deck[2:4])], ["".join(deck[4:7]), *deck[7:]]
    for hole in holes:
        state.deal_hole(hole)
    betting = ""
    while state.status:
        if state.can_burn_card("??"):
            state.burn_card("??")
            state.deal_board(streets[betting.count("/")])
            betting += "/"
        else:
            betting += _act(rng, state, is_limit, betting)
    return betting, "/".join(["|".join(holes), *streets[: betting.count("/")]]), state.payoffs


def _act(rng, state, is_limit, betting):
    draw, actor = rng.random(), state.actor_index
    is_capped = is_limit and "/" not in betting and betting.count("r") == _LIMIT_PREFLOP_RAISES
    if draw < (0.55 if is_limit else 0.35) and not is_capped and state.can_complete_bet_or_raise_to():
        low = state.min_completion_betting_or_raising_to_amount
        high = state.max_completion_betting_or_raising_to_amount
        state.complete_bet_or_raise_to(rng.choice([low, low, high, rng.randint(low, high)]))
        return "r" if is_limit else f"r{state.starting_stacks[actor] - state.stacks[actor]}"
    if draw > 0.88 and state.checking_or_calling_amount:
        state.fold()
        return "f"
    state.check_or_call()
    return "c"

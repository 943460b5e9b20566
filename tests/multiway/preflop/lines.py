"""Preflop lines, written in big blinds: `f c 2.5` is a fold, a call and a raise to 2.5."""

import numpy as np

from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.cards import CLASS_EXAMPLES, HAND_COUNT, PREFLOP_NAMES
from bot.poker.game import Game


def table(*big_blinds, **more):
    return Game.table([round(100 * each) for each in big_blinds], **more)


def hand(name):
    return CLASS_EXAMPLES[PREFLOP_NAMES.index(name)]


def action_of(word):
    return {"f": FOLD, "c": CALL}.get(word) or raise_to(round(100 * float(word)))


def any_hands(game):
    return [np.full(HAND_COUNT, 1 / HAND_COUNT) for _ in range(game.seats)]


def take(preflop, betting, ranges, action, deadline=None):
    """The betting after the action. The actor's range is updated in place, with a floor."""
    before = ranges[betting.actor]
    weights = before * preflop.read(betting, ranges, action, deadline)
    weights += 0.02 * weights.sum() * before + 1e-12
    ranges[betting.actor] = weights / weights.sum()
    return betting.after(action)


def follow(preflop, game, line):
    betting, ranges = Betting.start(game), any_hands(game)
    for word in line.split():
        betting = take(preflop, betting, ranges, action_of(word))
    return betting, ranges

"""Solving with fewer bets than the rules allow (Gilpin's thesis, 7.3).

The thesis does not say how such a player meets a raise beyond its cap. Ours calls, and goes on as if the
opponent had called instead of raising.
"""

import numpy as np

from bot.errors import InputError
from bot.jit import Array
from bot.poker.tree import CALL_MOVE, Tree
from offline.lab.core.games import OrderedGame
from offline.lab.core.sequence_form import Profile, SequenceGame

_NEVER, _ALWAYS = -2, -1


def capped(game: OrderedGame, cap: int) -> OrderedGame:
    if not 1 <= cap <= game.cap:
        raise InputError(f"{game.name} takes a cap from 1 to {game.cap}, not {cap}")
    return game._replace(cap=cap)


def uncapped_plans(small: SequenceGame, full: SequenceGame, plans: Profile) -> Profile:
    """A capped game's plans in the game with every bet. Both must have the same card classes."""
    copied, lifted = _copied_moves(small.tree, full.tree), []
    for own, whole, plan in zip(small.seats, full.seats, plans, strict=True):
        behaviour, tables = own.plex.behaviour(plan), []
        for at, nodes in enumerate(whole.nodes):
            moves = copied[np.concatenate([full.tree.children(node) for node in nodes])]
            tables.append(
                np.where(
                    moves < 0, moves == _ALWAYS, own.table(behaviour, at)[:, own.column[moves] * (moves >= 0)]
                )
            )
        lifted.append(whole.plex.plan(np.concatenate([1.0, *tables], axis=None)))
    return lifted


def _copied_moves(small: Tree, full: Tree) -> Array:
    """For each node of the full tree, the capped node whose probability its move takes, or a constant."""
    copied = np.full(full.size, _NEVER)

    def follow(node: int, twin: int) -> None:
        # Folds, calls and raises come in the same order in both trees.
        children, twins = full.children(node), small.children(twin)
        for child, its_twin in zip(children, twins, strict=False):
            copied[child] = its_twin
            follow(child, its_twin)
        for extra_raise in children[len(twins) :]:
            call(extra_raise, twins[-1])

    def call(node: int, twin: int) -> None:
        for child in full.children(node):
            if full.move[child] == CALL_MOVE:
                copied[child] = _ALWAYS
                follow(child, twin)
            else:
                call(child, twin)

    follow(0, 0)
    return copied

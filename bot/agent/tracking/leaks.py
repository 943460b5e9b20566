"""An opponent's biases as habits: what a solve must let it do, whatever that costs it.

A solve leaves the opponent free as far as it can. If the bot would fold a hand 40% of the time and the
opponent folds it 70%, it folds by habit half the time, and plays the other half as well as it can.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from bot.agent.tracking.spots import bet_faced, blends, facing, strengths
from bot.blueprint.blueprint import Blueprint
from bot.jit import Array
from bot.poker.betting import Betting
from bot.poker.game import PREFLOP
from bot.poker.tree import CALL_MOVE, FOLD_MOVE, Tree

LEVELS = np.linspace(0, 1, 21)
"""The strengths at which habits are worked out."""

_BLENDS = blends(LEVELS)
# A habit is never certain, and a change in a choice that is as rare as this proves little.
_MOST_FORCED, _RARE = 0.97, 0.03
# A raise this many times the size of the opponent's usual one no longer stands for it.
_FAR_LARGER = 3
# No choice is taken to be rarer than this, or one slip would prove too much.
_SLIP = 0.015


@dataclass(frozen=True, eq=False)
class Leaks:
    """What was known of one opponent at one time. Immutable."""

    biases: Array
    usual_pots: Array
    """The size of its raises, before the flop and after, and as the street's first and as a later one."""
    _known: dict[tuple[int, int, int, tuple[bool, bool], float], Array] = field(
        default_factory=dict, init=False
    )

    def at(self, betting: Betting) -> Array:
        """For each of LEVELS: how often it folds, calls and raises by habit."""
        is_legal = betting.to_call > 0, bool(betting.raise_range)
        return self._by_kind(betting.street, bet_faced(betting), is_legal, _tightness(betting))

    def by_hand(self, betting: Betting, board: tuple[int, ...], blueprint: Blueprint) -> Array:
        return by_hand(self.at(betting), strengths(board, blueprint))

    def at_node(self, tree: Tree, node: int, is_opened: bool, real: Collection[int]) -> Array:
        """The same by action. `is_opened` says that it faces more than a blind. `real` nodes were reached."""
        children, (low, high) = tree.children(node), sorted(tree.spent[node].tolist())
        moves, street = tree.move[children].tolist(), int(tree.street[node])
        raises = {child: move for child, move in zip(children, moves, strict=True) if move > CALL_MOVE}
        is_legal = moves[0] == FOLD_MOVE, bool(raises)
        kinds = self._by_kind(street, is_opened * (high - low) / (2 * max(low, 1)), is_legal)
        forced = np.zeros((len(LEVELS), len(moves)))
        forced[:, 0], forced[:, int(is_legal[0])] = kinds[:, 0], kinds[:, 1]
        if raises:
            usual = self.usual_pots[int(street > 0), int(is_opened)]
            ratios = {child: max(move - high, 1) / (2 * high * usual) for child, move in raises.items()}
            child = min(raises, key=lambda each: (each not in real, abs(np.log(ratios[each]))))
            share = 1 if child in real else min(1, _FAR_LARGER / ratios[child])
            forced[:, child - children.start] = share * kinds[:, 2]
            forced[:, int(is_legal[0])] += (1 - share) * kinds[:, 2]
        return forced

    def _by_kind(self, street: int, pots: float, is_legal: tuple[bool, bool], tightness: float = 1) -> Array:
        # In whole percent of what a bluff must win, so that few are kept.
        key = street, facing(pots), round(100 * pots / (1 + pots)), is_legal, tightness
        if key not in self._known:
            self._known[key] = _forced(
                self.biases[key[:2]], _usual_play(key[2] / 100, is_legal, tightness), is_legal
            )
        return self._known[key]


def biased(expected: Array, biases: Array, is_legal: tuple[bool, bool]) -> Array:
    """Two columns: the chance of a fold, and that of a raise if there is no fold."""
    chances = np.column_stack([expected[:, 0], (expected[:, 2] + 1e-3) / (1 - expected[:, 0] + 4e-3)])
    odds = (chances + _SLIP) / (1 - chances + _SLIP) * np.exp(biases)
    return np.asarray(odds / (1 + odds) * is_legal)


def by_hand(forced: Array, strengths: Array) -> Array:
    return np.asarray(forced[np.rint(strengths * (len(LEVELS) - 1)).astype(int)])


def _tightness(betting: Betting) -> float:
    """Sound play goes on with this many times fewer hands than it would heads-up."""
    if betting.game.seats == 2:
        return 1
    rivals = len(betting.in_hand) - 1
    if betting.street > PREFLOP:
        return math.sqrt(rivals)
    is_big_blind = betting.actor == betting.game.big_blind_seat
    return (1 + 0.8 * (rivals - 1) if not betting.raises else 1.5 if is_big_blind else 4) * max(
        betting.raises, 1
    )


def _usual_play(folding: float, is_legal: tuple[bool, bool], tightness: float) -> Array:
    """A rough picture of sound play. It turns a bias into a share, before any solve can say more."""
    levels = LEVELS if tightness == 1 else np.maximum(1 - (1 - LEVELS) * tightness, -0.5)
    folds = is_legal[0] / (1 + np.exp((levels - max(folding, 0.15)) / 0.07))
    raises = np.interp(
        levels, [0.25, 0.5, 0.7, 0.95], [0.2, 0.08, 0.1, 0.6] if folding else [0.35, 0.2, 0.4, 0.8]
    )
    return np.column_stack([folds, (1 - folds) * (1 - raises), (1 - folds) * raises])


def _forced(biases: Array, usual: Array, is_legal: tuple[bool, bool]) -> Array:
    plain, own = (biased(usual, _BLENDS @ each.T, is_legal) for each in (0 * biases, biases))
    folding, raising = (np.maximum(own - plain, 0) / (1 - plain + _RARE)).T
    staying, calling = (np.maximum(plain - own, 0) / (plain + _RARE)).T
    # A hand that stays by habit goes on as the biases say. Of the others, those that stay are held.
    rest = (1 - folding - staying) * (1 - own[:, 0])
    forced = [folding, staying * (1 - own[:, 1]) + rest * calling, staying * own[:, 1] + rest * raising]
    return np.asarray(_MOST_FORCED * np.column_stack(forced)).round(2)

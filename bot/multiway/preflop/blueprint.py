"""Finding the stored decisions that are likest a real one."""

import math
import threading
from collections.abc import Hashable
from pathlib import Path
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np
from cachetools import LRUCache, cachedmethod

from bot.formats.arrays import read_checked
from bot.jit import Array
from bot.multiway.preflop.menu import LETTERS, entered_seats, letter_of, stack_at_risk
from bot.multiway.preflop.stored import CHIPS, Rung, decode_losses, read_preflop, read_preflop_manifest
from bot.poker.betting import Action, Betting
from bot.poker.game import MAX_SEATS, Game

# A real raise is taken for a stored one that is at most this many times larger or smaller.
_NEAR_SIZE = 1.6
# A rung stands in for a stack within this factor, and for antes within this many big blinds.
_NEAR_STACK, _NEAR_ANTE = 1.4, 1.0
# In big blinds. Play hardly changes beyond this.
_DEEPEST = 100
_CACHE_BYTES, _LIKENESS_BYTES = 10 * 10**6, 12_000


class Likeness(NamedTuple):
    """What the blueprint says of a real decision. Arrays are by LETTERS, and then by class."""

    policy: Array
    losses: Array
    """In big blinds, beside the best action. Infinite for one that is not stored."""
    totals: Array
    """In the real game's chips, without the ante. Negative for an action that is not stored."""
    is_exact: bool
    """Whether the table and every bet so far are the blueprint's own."""


class PreflopBlueprint:
    def __init__(self, folder: Path) -> None:
        self.manifest, self._decisions = read_preflop(folder)
        self._rows: list[dict[str, int]] = [{} for _ in self.manifest.rungs]
        for row, (rung, line) in enumerate(zip(self._decisions.rungs, self._decisions.lines, strict=True)):
            self._rows[rung][line.decode("latin-1")] = row
        self._likes: LRUCache[Hashable, Likeness | None] = LRUCache(_CACHE_BYTES, lambda _: _LIKENESS_BYTES)
        self._lock = threading.Lock()

    @cachedmethod(lambda self: self._likes, lock=lambda self: self._lock)
    def like(self, betting: Betting) -> Likeness | None:
        """A blend of the nearest rungs. None if they lack the line, or if a bet was unlike theirs."""
        game, steps = betting.game, list(betting.replay())
        found = [(self._follow(rung, game, steps), rung, weight) for rung, weight in self._nearest(betting)]
        reached = [(*place, rung, weight) for place, rung, weight in found if place]
        if not reached:
            return None
        rows, are_exact, rungs, weights = map(list, zip(*reached, strict=True))
        totals, parts = self._decisions.totals[rows], np.array(weights) / sum(weights)
        policy = np.tensordot(parts, self.policies(np.array(rows)), 1)
        stored = (totals >= 0) * parts[:, None]
        stored[:, 0] = parts
        with np.errstate(invalid="ignore"):
            stored /= stored.sum(axis=0)
        losses = (decode_losses(self._decisions.losses[rows]) * stored[:, :, None]).sum(axis=0)
        is_exact = are_exact == [True] and _is_table_of(self.manifest.rungs[rungs[0]], game)
        largest = totals.max(axis=0)
        chips = np.where(largest < 0, -1, largest * (game.big_blind / CHIPS))
        losses[np.isnan(losses)] = np.inf
        return Likeness(policy, losses, chips, is_exact)

    def rows_near(self, betting: Betting) -> dict[str, int]:
        """By line: the decisions of the nearest rung, whatever the real sizes."""
        nearest = self._nearest(betting)
        return self._rows[max(nearest, key=lambda each: each[1])[0]] if nearest else {}

    def policies(self, rows: Array) -> Array:
        percents = self._decisions.percents[rows].astype(np.float32)
        return np.asarray(percents / percents.sum(axis=1, keepdims=True))

    def _follow(self, rung: int, game: Game, steps: list[tuple[Betting, Action]]) -> tuple[int, bool] | None:
        """The row where the steps lead, and whether every raise was the stored one."""
        line, rows, is_exact = "f" * (MAX_SEATS - game.seats), self._rows[rung], True
        for before, action in steps:
            letter = letter_of(before, action)
            if action.kind == "raise":
                if line not in rows:
                    return None
                stored = (
                    int(self._decisions.totals[rows[line], LETTERS.index(letter)]) * game.big_blind / CHIPS
                )
                if not is_near(before, action, stored):
                    return None
                is_exact &= abs(_bet_of(before, action) - stored) <= 0.5
            line += letter
        return (rows[line], is_exact) if line in rows else None

    def _nearest(self, betting: Betting) -> list[tuple[int, float]]:
        """The rungs on either side of the stack that matters to the actor and of the antes, with weights."""
        game, rungs = betting.game, self.manifest.rungs
        if not _is_usual(game):
            return []
        seat = betting.actor
        rivals = (set(entered_seats(betting)) - {seat}) or set(betting.in_hand) - {seat}
        chips = min(game.stacks[seat], max(game.stacks[other] for other in rivals)) - game.ante
        stack, ante = chips / game.big_blind, (game.ante * game.seats + game.bb_ante) / game.big_blind
        ladder, antes = sorted({rung.stack for rung in rungs}), sorted({rung.ante for rung in rungs})
        if stack <= 0:
            return []
        by_stack = dict(zip(ladder, _parts(math.log(stack), list(map(math.log, ladder))), strict=True))
        by_ante = dict(zip(antes, _parts(ante, antes), strict=True))
        return [
            (index, weight)
            for index, rung in enumerate(rungs)
            if (weight := by_stack[rung.stack] * by_ante[rung.ante]) > 1e-9
            and abs(math.log(min(stack, _DEEPEST) / min(rung.stack, _DEEPEST))) <= math.log(_NEAR_STACK)
            and abs(ante - rung.ante) <= _NEAR_ANTE
        ]


_loaded: WeakValueDictionary[str, PreflopBlueprint] = WeakValueDictionary()


def load_blueprint(folder: Path) -> PreflopBlueprint:
    """The bots of one process share it."""
    manifest = read_preflop_manifest(folder)
    read_checked(folder, manifest.decisions)
    key = manifest.model_dump_json()
    return _loaded.get(key) or _loaded.setdefault(key, PreflopBlueprint(folder))


def _bet_of(betting: Betting, action: Action) -> int:
    """A raise without the ante, and without the chips that nobody can match."""
    return min(action.total, stack_at_risk(betting)) - betting.game.ante


def is_near(betting: Betting, action: Action, stored: float) -> bool:
    """Whether the action may be taken for the stored one of its letter, which has this total."""
    if action.kind != "raise":
        return stored >= 0
    return stored / _NEAR_SIZE <= _bet_of(betting, action) <= stored * _NEAR_SIZE


def fit_policies(policies: Array, offered: Array) -> Array:
    """By decision, LETTERS and class. An action that is not `offered` gives its share to the likest."""
    fitted = policies * offered[:, :, None]
    for letter, likest in enumerate(((1, 2, 3), (2, 0, 3), (3, 1, 0), (2, 1, 0))):
        lacking = np.flatnonzero(~offered[:, letter])
        heirs = np.array(likest)[offered[lacking][:, likest].argmax(axis=1)]
        fitted[lacking, heirs] += policies[lacking, letter]
    return np.asarray(fitted)


def _parts(place: float, knots: list[float]) -> list[float]:
    """How much each knot counts at this place."""
    index = float(np.interp(place, knots, range(len(knots))))
    return [max(0.0, 1 - abs(index - knot)) for knot in range(len(knots))]


def _is_usual(game: Game) -> bool:
    """No-limit, with two blinds and the usual order of play."""
    if game.is_limit or game.seats < 3 or game.first_to_act != (2, 0, 0, 0) or any(game.blinds[2:]):
        return False
    return game.blinds[1] > 0 and 0.25 <= game.blinds[0] / game.blinds[1] <= 0.75


def _is_table_of(rung: Rung, game: Game) -> bool:
    blind = game.big_blind
    amounts = 2 * game.blinds[0], game.ante, game.bb_ante, min(game.stacks), max(game.stacks)
    return amounts == (blind, 0, rung.ante * blind, rung.stack * blind, rung.stack * blind)

"""The preflop at three to nine seats: a blueprint for the usual tables, and live solves for the real one.

Nothing here knows the bot's cards. `ranges` always has a weight for each seat and each of the 1,326 hands.
"""

import hashlib
import threading
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
from cachetools import LRUCache

from bot.endgame.values.preflop import FlopValues
from bot.jit import Array
from bot.jit.deadline import Deadline
from bot.multiway.node import Node
from bot.multiway.preflop.blueprint import Likeness, fit_policies, is_near, load_blueprint
from bot.multiway.preflop.leaves import HANDS_IN_CLASS, PotShares, by_class
from bot.multiway.preflop.live import LEAST_ITERATIONS, Effort, Forced, LiveSolver, Play
from bot.multiway.preflop.menu import KINDS, LETTERS, Option, entered_seats, letter_of, options
from bot.multiway.preflop.reading import by_rank, by_value, is_worth_solving, options_with
from bot.multiway.preflop.start import by_strength
from bot.multiway.preflop.stored import preflop_folders
from bot.multiway.solver import Solution
from bot.multiway.tree import StreetTree, build_street
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS
from bot.poker.game import Game

# With at least this many seconds left, or else the leanest.
_BY_CLOCK = ((0.45, Effort(0.002, 70_000)), (0.2, Effort(0.005, 30_000)), (0.06, Effort(0.012, 12_000)))
_LEANEST = Effort(0.03, 1000, is_hedged=False)
_READING = Effort(0.02, 3000, is_hedged=False)
_LEAST_SECONDS_TO_READ = 0.015
# With more seats than this, an unraised pot has no solve that is both quick and sound.
_MOST_TO_SOLVE_AT_ONCE = 4
# In big blinds. Beyond this, stacks hardly change which hands enter a pot.
_DEEP = 40
_VISITS_AN_ITERATION = 450
_CACHE_BYTES, _ENTRY_BYTES = 15 * 10**6, 2000

_Key = tuple[Betting, tuple[Option, ...], Effort, bytes]


class Preflop:
    """Thread-safe. Finished solves are kept, which saves time and changes no answer."""

    def __init__(self, strategies: Path | None, flop_values: FlopValues | None, equity: Array) -> None:
        """If the folder `strategies` has no preflop blueprint, every decision is solved live.

        `equity` is a class's share of the pot against another, all-in.
        """
        folders = preflop_folders(strategies) if strategies else []
        self.blueprint = load_blueprint(folders[0]) if folders else None
        self._live = LiveSolver(PotShares(equity, flop_values), self.blueprint)
        self._kept: LRUCache[_Key, Play] = LRUCache(_CACHE_BYTES, _size_bytes)
        self._lock = threading.Lock()

    def read(
        self,
        betting: Betting,
        ranges: Sequence[Array],
        action: Action,
        deadline: Deadline | None = None,
        forced: Forced | None = None,
    ) -> Array:
        """How often each of the actor's hands takes this action.

        One that the blueprint lacks gets a lean solve of its own, unless the deadline is near.
        """
        likelihood = self._read(betting, ranges, action, deadline or Deadline())[PREFLOP_CLASS]
        if forced and (shares := forced(betting)) is not None:
            likelihood = shares[:, KINDS.index(action.kind)] + (1 - shares.sum(axis=1)) * likelihood
        return np.asarray(likelihood, float)

    def solve(
        self,
        betting: Betting,
        ranges: Sequence[Array],
        iterations: int | None = None,
        deadline: Deadline | None = None,
        forced: Forced | None = None,
    ) -> Node:
        """The actor's policy for its whole range, as a node that has no decision after it.

        With `iterations`, the tree and the work do not depend on the clock. The blueprint answers where it
        is as good as a solve, or where time runs out, and the node then has the blueprint's iterations.
        Give no `forced` if nobody's shares are known, since it rules out that, and the cache.
        """
        deadline = deadline or Deadline()
        effort, like = _effort(iterations, deadline), self._like(betting)
        if not (like and (effort is _LEANEST or (not forced and _is_as_good(like, betting, effort)))):
            play = self._solve(betting, options(betting), _weights(ranges), effort, deadline, forced)
            if not like or play.iterations >= LEAST_ITERATIONS:
                return _node(betting, play)
        return _node(betting, self._stored_play(betting, like))

    def look_up(self, betting: Betting, ranges: Sequence[Array]) -> tuple[tuple[Action, ...], Array]:
        """The actions, and each hand's chance of each, for when there is no time."""
        if like := self._like(betting):
            play = self._stored_play(betting, like)
        elif not betting.raises and len(betting.in_hand) > _MOST_TO_SOLVE_AT_ONCE:
            offered = options(betting)
            policy = by_strength(np.array([option.chance for option in offered]), self._live.shares.ranks)
            return tuple(option.action for option in offered), policy.T[PREFLOP_CLASS]
        else:
            play = self._solve(betting, options(betting), _weights(ranges), _LEANEST, Deadline())
        return play.actions, play.policy.T[PREFLOP_CLASS]

    def warm_up(self) -> None:
        """Compile the kernels."""
        betting = Betting.start(Game.table([900, 700, 500])).after(raise_to(200))
        self.solve(betting, [np.ones(HAND_COUNT)] * 3, 1)

    def _like(self, betting: Betting) -> Likeness | None:
        return self.blueprint.like(betting) if self.blueprint else None

    def _read(self, betting: Betting, ranges: Sequence[Array], action: Action, deadline: Deadline) -> Array:
        (own,), letter = _weights([ranges[betting.actor]]), LETTERS.index(letter_of(betting, action))
        if (like := self._like(betting)) and is_near(betting, action, like.totals[letter]):
            losses = like.losses * betting.game.big_blind
            return by_value(betting, action, own, like.policy[letter], losses[letter], losses[0])
        if deadline.seconds_left >= _LEAST_SECONDS_TO_READ and is_worth_solving(betting, action):
            play = self._solve(betting, options_with(betting, action), _weights(ranges), _READING, deadline)
            if play.iterations >= LEAST_ITERATIONS:
                best, taken = play.values.max(axis=0), play.actions.index(action)
                gains = best + betting.spent[betting.actor]
                return by_value(betting, action, own, play.policy[taken], best - play.values[taken], gains)
        return by_rank(betting, action, own, self._live.shares.ranks)

    def _stored_play(self, betting: Betting, like: Likeness) -> Play:
        assert self.blueprint
        offered = options(betting)
        letters = [LETTERS.index(option.letter) for option in offered]
        is_offered = np.bincount(letters, minlength=len(LETTERS)) > 0
        policy = fit_policies(like.policy[None], is_offered[None])[0, letters]
        # An action that is not stored is valued as the worst that is.
        losses = np.minimum(like.losses, like.losses[np.isfinite(like.losses[:, 0])].max(axis=0))
        values = (losses[0] - losses[letters]) * betting.game.big_blind - betting.spent[betting.actor]
        actions = tuple(option.action for option in offered)
        return Play(actions, policy, values, self.blueprint.manifest.iterations)

    def _solve(
        self,
        betting: Betting,
        offered: list[Option],
        weights: Array,
        effort: Effort,
        deadline: Deadline,
        forced: Forced | None = None,
    ) -> Play:
        if forced:
            return self._live.solve(betting, offered, weights, effort, deadline, forced)
        key = betting, tuple(offered), effort, hashlib.blake2b(weights.tobytes(), digest_size=16).digest()
        with self._lock:
            play = self._kept.get(key)
        if play is None:
            play = self._live.solve(betting, offered, weights, effort, deadline)
            if play.is_finished:
                with self._lock:
                    self._kept[key] = play
        return play


def _effort(iterations: int | None, deadline: Deadline) -> Effort:
    if iterations is None:
        return next((effort for seconds, effort in _BY_CLOCK if deadline.seconds_left >= seconds), _LEANEST)
    visits = _VISITS_AN_ITERATION * iterations
    rarest = next((each.rarest for _, each in _BY_CLOCK if visits >= each.visits), _BY_CLOCK[-1][1].rarest)
    return Effort(rarest, visits)


def _is_as_good(like: Likeness, betting: Betting, effort: Effort) -> bool:
    """With many deep seats still to act, the blueprint's larger tree counts for more than real amounts."""
    game, seats = betting.game, betting.in_hand
    is_deep = all(game.stacks[seat] >= _DEEP * game.big_blind for seat in seats)
    is_early = len(seats) > 3 and betting.actor != game.big_blind_seat
    is_lean = effort.rarest >= _BY_CLOCK[-1][1].rarest
    return like.is_exact or (is_deep and is_early and len(entered_seats(betting)) <= is_lean)


def _weights(ranges: Sequence[Array]) -> Array:
    """By seat and class, summing to 1. A trace of every hand stands in for a range that is empty."""
    weights = by_class(np.asarray(ranges, float))
    weights += (1e-9 * weights.sum(axis=1, keepdims=True) + 1e-300) * HANDS_IN_CLASS / HAND_COUNT
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _node(betting: Betting, play: Play) -> Node:
    strategy, values = (np.vstack([rows[:1], rows]) for rows in (play.policy, play.values))
    tree, nothing = _one_decision(betting, play.actions), np.zeros(betting.game.seats)
    return Node(Solution(tree, strategy, values, nothing, nothing, play.iterations), PREFLOP_CLASS)


@lru_cache(maxsize=128)
def _one_decision(betting: Betting, actions: tuple[Action, ...]) -> StreetTree:
    """A tree must reach the street's end, so everyone gives up, and those moves are then cut off."""
    tree = build_street(
        betting, lambda each: actions if each is betting else [FOLD if each.to_call else CALL]
    )
    tree.nodes.child_count[1:] = 0
    return tree


def _size_bytes(play: Play) -> int:
    return _ENTRY_BYTES + play.policy.nbytes + play.values.nbytes

"""The policy of the bot's whole range at one decision, from a solution or from the blueprint."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from bot.agent.decision import Decision, Source
from bot.agent.review import Review
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.blunder_guard import without_blunders
from bot.agent.tracking.postprocess import postprocess, threshold
from bot.agent.tracking.solutions import ClassNode
from bot.jit import Array
from bot.poker.betting import CALL, FOLD, Action
from bot.poker.cards import HAND_COUNT

# What is left in an average strategy of the first, blind iterations.
_RESIDUE = 0.002


@dataclass(frozen=True, slots=True)
class RangePolicy:
    belief: PublicBelief
    actions: tuple[Action, ...]
    policy: Array
    """A row for each of the 1,326 hands, after post-processing."""
    source: Source
    method: str
    iterations: int | None = None
    exploitability_pct: float | None = None
    degraded: bool = False
    values: dict[Action, Array] | None = None
    """At a larger table: each hand's net chips after each action that the solve had."""

    @property
    def has_lost_solver(self) -> bool:
        return self.source == "endgame" and self.belief.solution is None and len(self.belief.ranges) == 2

    @property
    def real_actions(self) -> tuple[Action, ...]:
        return tuple(map(self.belief.pot.outward, self.actions)) if self.belief.pot else self.actions

    def without_solver(self) -> "RangePolicy":
        return replace(self, belief=replace(self.belief, solution=None)) if self.belief.solver else self

    def with_own_solver(self, board: tuple[int, ...]) -> "RangePolicy":
        """With a copy of this street's solver, since a decision improves it and is locked in it."""
        if (node := self.belief.solver) is None or node.dealt(board):
            return self
        return replace(self, belief=replace(self.belief, solution=node.copy()))

    def lock(self) -> None:
        """Hold the solver to what is played, so that further iterations build on that."""
        if node := self.belief.solver:
            node.solver.lock(node.node, self.policy)

    def likelihood(self, action: Action) -> Array:
        """How often each hand takes the action. A raise that is not the bot's counts as any of its own."""
        if action in self.actions:
            return self.policy[:, self.actions.index(action)]
        return np.asarray(self.policy @ [each.kind == action.kind for each in self.actions])

    def after(self, action: Action, full_board: tuple[int, ...]) -> PublicBelief:
        return self.belief.after_own(action, self.likelihood(action), full_board)

    def decide(self, hand: int, draw: float) -> Decision:
        """One hand's action, for a draw between 0 and 1."""
        row = self.policy[hand].tolist()
        policy = tuple(
            (each, share / sum(row)) for each, share in zip(self.real_actions, row, strict=True) if share
        )
        action = policy[bisect_right(list(accumulate(share for _, share in policy[:-1])), draw)][0]
        return Decision(action, policy, self.source, self.iterations, self.exploitability_pct, self.degraded)

    def review(self) -> Review:
        belief, pot, betting = self.belief, self.belief.pot, self.belief.real_betting
        ranges = list(pot.real_ranges if pot else belief.ranges)
        for seat, weights in zip(pot.seats if pot else (), belief.ranges, strict=False):
            ranges[seat] = weights
        others = [ranges[seat] for seat in betting.in_hand if seat != betting.actor]
        return Review(
            betting,
            belief.board,
            self.real_actions,
            self.policy.copy(),
            ranges[betting.actor].copy(),
            np.mean(others, axis=0),
            self.source,
            self.method,
            belief.place.translations,
            self.iterations,
            self.exploitability_pct,
            self.degraded,
            tuple(weights.copy() for weights in ranges),
        )


def solved_policy(
    belief: PublicBelief, method: str, exploitability_pct: float | None, settings: BotSettings
) -> RangePolicy:
    assert belief.solver is not None
    actions, policy = belief.solver.actions, belief.solver.policy(belief.board)
    if not (np.isfinite(policy).all() and np.isfinite(exploitability_pct or 0)):
        raise FloatingPointError("the solution is not a number")
    policy = postprocess(threshold(policy, _RESIDUE), actions, settings.endgame_postprocess, settings)
    accuracy = belief.solver.solver.iterations, exploitability_pct
    return RangePolicy(belief, actions, policy, "endgame", method, *accuracy)


def class_policy(belief: PublicBelief, settings: BotSettings, is_quick: bool) -> RangePolicy:
    """A quick solve stands in for a node of the blueprint, and counts as one."""
    assert isinstance(belief.solution, ClassNode)
    solution, actions = belief.solution.solution, belief.solution.actions
    rule = settings.postprocess if is_quick else settings.endgame_postprocess
    rows = postprocess(threshold(solution.policy(belief.solution.node), _RESIDUE), actions, rule, settings)
    policy = without_blunders(rows.take(solution.classes.of_hands, axis=0), belief)
    if is_quick:
        return RangePolicy(belief, actions, policy, "blueprint", "equity against the range")
    accuracy = solution.iterations, solution.exploitability_pct
    return RangePolicy(belief, actions, policy, "endgame", "preflop solve", *accuracy)


def table_policy(
    belief: PublicBelief,
    offered: tuple[Action, ...],
    rows: Array,
    settings: BotSettings,
    iterations: int | None = None,
) -> RangePolicy:
    """Without `iterations` there was no time, and it counts as the blueprint's."""
    # The blunder guard needs a column for a fold and one for a call, even where the solve had none.
    actions = tuple(dict.fromkeys((*[FOLD] * bool(belief.betting.to_call), CALL, *offered)))
    policy = np.zeros((HAND_COUNT, len(actions)))
    policy[:, [actions.index(action) for action in offered]] = rows
    if not np.isfinite(policy).all():
        raise FloatingPointError("the solution is not a number")
    rule = settings.postprocess if iterations is None else settings.endgame_postprocess
    policy = without_blunders(postprocess(threshold(policy, _RESIDUE), actions, rule, settings), belief)
    if iterations is None:
        return RangePolicy(belief, actions, policy, "blueprint", "quick multiway solve")
    return RangePolicy(belief, actions, policy, "endgame", "multiway solve", iterations)


def blueprint_policy(belief: PublicBelief, settings: BotSettings) -> RangePolicy:
    betting, place = belief.betting, belief.place
    node = place.node_at(betting)
    assert node is not None
    real = place.real_actions(node, betting)
    actions = tuple(dict.fromkeys(real))
    merge = np.array([[action == merged for merged in actions] for action in real], np.float32)
    rows, places = place.blueprint.rows(node, belief.board)
    policy = postprocess(rows @ merge, actions, settings.postprocess, settings).take(places, axis=0)
    return RangePolicy(belief, actions, without_blunders(policy, belief), "blueprint", "blueprint")

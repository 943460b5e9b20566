"""The policy of the bot's whole range at one decision, from a solution or from the blueprint."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from bot.agent.decision import Decision, Source
from bot.agent.review import Review
from bot.agent.settings import BotSettings, Rule
from bot.agent.tracking.belief import Position
from bot.agent.tracking.blunder_guard import without_blunders
from bot.agent.tracking.postprocess import postprocess, threshold
from bot.jit import Array
from bot.poker.betting import Action

# What is left in an average strategy of the first, blind iterations.
_RESIDUE = 0.002


@dataclass(frozen=True, slots=True)
class Choice:
    position: Position
    actions: tuple[Action, ...]
    policy: Array
    """A row for each of the 1,326 hands, after post-processing."""
    source: Source
    method: str
    iterations: int | None = None
    exploitability_pct: float | None = None
    degraded: bool = False

    @property
    def has_lost_solution(self) -> bool:
        is_kept = self.position.solved or self.position.coarse
        return self.degraded or (self.source != "blueprint" and not is_kept)

    def without_solution(self) -> "Choice":
        return replace(self, position=replace(self.position, solved=None)) if self.position.solved else self

    def likelihood(self, action: Action) -> Array:
        """How often each hand takes the action. A raise that is not the bot's counts as any of its own."""
        if action in self.actions:
            return self.policy[:, self.actions.index(action)]
        return np.asarray(self.policy @ [each.kind == action.kind for each in self.actions])

    def after(self, action: Action, full_board: tuple[int, ...]) -> Position:
        return self.position.after_own(action, self.likelihood(action), full_board)

    def decide(self, hand: int, draw: float) -> Decision:
        """One hand's action, for a draw between 0 and 1."""
        row = self.policy[hand].tolist()
        policy = tuple(
            (each, share / sum(row)) for each, share in zip(self.actions, row, strict=True) if share
        )
        action = policy[bisect_right(list(accumulate(share for _, share in policy[:-1])), draw)][0]
        return Decision(action, policy, self.source, self.iterations, self.exploitability_pct, self.degraded)

    def review(self) -> Review:
        position, seat = self.position, self.position.betting.actor
        return Review(
            position.betting,
            position.board,
            self.actions,
            self.policy.copy(),
            position.ranges[seat].copy(),
            position.ranges[1 - seat].copy(),
            self.source,
            self.method,
            position.course.translations,
            self.iterations,
            self.exploitability_pct,
            self.degraded,
        )


def solved_choice(
    position: Position, method: str, exploitability_pct: float | None, settings: BotSettings
) -> Choice:
    """Read a solution, and hold it to what is played, so that further iterations build on that."""
    assert position.solved is not None
    solver, node = position.solved.solver, position.solved.node
    actions, policy = solver.endgame.tree.actions(node), solver.policy(node)
    if not (np.isfinite(policy).all() and np.isfinite(exploitability_pct or 0)):
        raise FloatingPointError("the solution is not a number")
    policy = postprocess(threshold(policy, _RESIDUE), actions, settings.endgame_postprocess, settings)
    solver.lock(node, policy)
    return Choice(position, actions, policy, "endgame", method, solver.iterations, exploitability_pct)


def coarse_choice(position: Position, settings: BotSettings) -> Choice:
    assert position.coarse is not None
    solution = position.coarse.solution
    actions, policy = _read(position, settings.endgame_postprocess, settings)
    accuracy = solution.iterations, solution.exploitability_pct
    return Choice(position, actions, policy, "endgame", "preflop solve", *accuracy)


def quick_choice(position: Position, settings: BotSettings) -> Choice:
    """A quick solve stands in for a node of the blueprint, and counts as one."""
    actions, policy = _read(position, settings.postprocess, settings)
    return Choice(position, actions, policy, "blueprint", "equity against the range")


def blueprint_choice(position: Position, settings: BotSettings) -> Choice:
    betting, course = position.betting, position.course
    node = course.node_at(betting)
    assert node is not None
    real = course.real_actions(node, betting)
    actions = tuple(dict.fromkeys(real))
    merge = np.array([[action == merged for merged in actions] for action in real], np.float32)
    rows, places = course.blueprint.rows(node, position.board)
    policy = postprocess(rows @ merge, actions, settings.postprocess, settings).take(places, axis=0)
    return Choice(position, actions, without_blunders(policy, position), "blueprint", "blueprint")


def _read(position: Position, rule: Rule, settings: BotSettings) -> tuple[tuple[Action, ...], Array]:
    assert position.coarse is not None
    solution, node = position.coarse.solution, position.coarse.node
    actions = solution.tree.actions(node)
    rows = postprocess(threshold(solution.policy(node), _RESIDUE), actions, rule, settings)
    return actions, without_blunders(rows.take(solution.classes.of_hands, axis=0), position)

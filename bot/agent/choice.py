"""The policy of the bot's whole range at one decision, from the blueprint or from a solution."""

from dataclasses import dataclass

import numpy as np

from bot.agent.decision import Decision, Source
from bot.agent.improvise import improvised_policy
from bot.agent.position import Position, Solved
from bot.agent.postprocess import postprocess, threshold
from bot.agent.review import Review
from bot.agent.settings import BotSettings
from bot.jit import Array
from bot.poker.betting import CALL, FOLD, Action
from bot.poker.cards import PREFLOP_CLASS, PREFLOP_NAMES

_ACES = np.flatnonzero(PREFLOP_NAMES.index("AA") == PREFLOP_CLASS)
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
        return self.position.solved is None and (self.degraded or self.source != "blueprint")

    def likelihood(self, action: Action) -> Array | None:
        return self.policy[:, self.actions.index(action)] if action in self.actions else None

    def decide(self, hand: int, draw: float) -> Decision:
        """One hand's action, for a draw between 0 and 1."""
        row = self.policy[hand].astype(float)
        taken = np.flatnonzero(row)
        shares = row[taken] / row.sum()
        policy = tuple(zip((self.actions[index] for index in taken), shares.tolist(), strict=True))
        action = policy[int(np.searchsorted(shares.cumsum()[:-1], draw, "right"))][0]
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


def blueprint_choice(position: Position, settings: BotSettings) -> Choice:
    betting, course = position.betting, position.course
    node = course.node_at(betting)
    if node is None:
        opponent = position.ranges[1 - betting.actor]
        actions, policy = improvised_policy(
            betting, position.board, opponent, course.blueprint.preflop_equity
        )
        method = "equity against the range"
    else:
        real = course.real_actions(node, betting)
        actions = tuple(sorted(set(real), key=lambda action: (action != FOLD, action.total)))
        merge = np.array([[action == merged for merged in actions] for action in real], np.float32)
        policy = course.blueprint.policy(node, position.board) @ merge
        policy, method = postprocess(policy, actions, settings.postprocess, settings), "blueprint"
    if not position.board and FOLD in actions:
        # No range beats aces, whatever a thinly trained line of the blueprint says.
        policy[_ACES, 1] += policy[_ACES, 0]
        policy[_ACES, 0] = 0
    return Choice(position, actions, policy, "blueprint", method)


def forced_choice(position: Position) -> Choice:
    return Choice(position, (CALL,), np.ones((len(PREFLOP_CLASS), 1)), "blueprint", "the only legal action")


def solved_choice(
    position: Position, solved: Solved, method: str, exploitability_pct: float | None, settings: BotSettings
) -> Choice:
    """Read a solution, and hold it to what is played, so that further iterations build on that."""
    solver = solved.solver
    actions, policy = solver.endgame.tree.actions(solved.node), solver.policy(solved.node)
    if not (np.isfinite(policy).all() and np.isfinite(exploitability_pct or 0)):
        raise FloatingPointError("the solution is not a number")
    policy = postprocess(threshold(policy, _RESIDUE), actions, settings.endgame_postprocess, settings)
    solver.lock(solved.node, policy)
    return Choice(position, actions, policy, "endgame", method, solver.iterations, exploitability_pct)

"""Unsafe against safe and hedged solving, and nested solving against translation, by exact best response.

python -m benchmarks.strength.safety --turns 40

Each figure is what a best response wins beyond the endgame's value, in percent of the pot, when the
opponent's true range is the one in the column. The bot always solves for the range that it has modelled.
"""

import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import typer

from benchmarks.helpers.situations import play_to, policy_at, turn_belief
from benchmarks.helpers.states import random_deal
from bot.agent.search import bet_abstraction
from bot.agent.search.subgame import build_subgame, opponent_values
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.solutions import HandNode
from bot.agent.tracking.translation import lower_probability
from bot.blueprint.library import SHIPPED, load_library
from bot.endgame.solver import Solver
from bot.endgame.values.model import load_model
from bot.jit import Array
from bot.poker.betting import CALL, Action
from bot.poker.cards import live_hands, unblocked_weight
from bot.poker.equity import equity
from bot.poker.game import NO_LIMIT, RIVER, STREET_NAMES, TURN
from bot.poker.tree import DECISION, Tree, sized_raise

RANGES = ("modelled", "uniform", "unlikely", "strong")
ITERATIONS = {TURN: 100, RIVER: 300}
MODEL = load_model(SHIPPED / "nolimit-values")

Losses = dict[tuple[str, str], list[list[float]]]


def main(
    turns: int = 40,
    rivers_per_turn: int = 4,
    seed: int = 1,
    strategies: Path | None = None,
    off_tree: bool = True,
) -> None:
    rng, losses = random.Random(seed), defaultdict(list)
    blueprint = load_library(strategies).pick(NO_LIMIT)
    assert blueprint
    for index in range(turns):
        while not (root := turn_belief(blueprint, deal := random_deal(rng), rng)):
            pass
        root = measure_street(root, index % 2, rng, losses, off_tree)
        for _ in range(rivers_per_turn):
            dealt = {*deal.holes[0], *deal.holes[1], *root.board}
            river = rng.choice([card for card in range(52) if card not in dealt])
            if start := play_to(RIVER, root, replace(deal, board=(*root.board, river)), rng):
                measure_street(start, index % 2, rng, losses, off_tree)
    print(f"| Point | Method | Situations | {' | '.join(RANGES)} | mean | mean less the first row's |")
    print("|---" * (len(RANGES) + 5) + "|")
    for (point, method), rows in sorted(losses.items(), key=lambda item: item[0][0], reverse=True):
        table = np.array(rows)
        gain = table.mean(axis=1) - np.mean(losses[point, "unsafe"], axis=1)
        cells = [*(f"{loss:.2f}" for loss in [*table.mean(axis=0), table.mean()]), with_interval(gain)]
        print(f"| {point} | {method} | {len(table)} | {' | '.join(cells)} |")


def with_interval(samples: Array) -> str:
    return (
        f"{samples.mean():+.2f} ± {1.96 * samples.std(ddof=1) / len(samples) ** 0.5:.2f}"
        if samples.any()
        else ""
    )


def measure_street(
    root: PublicBelief, seat: int, rng: random.Random, losses: Losses, off_tree: bool
) -> PublicBelief:
    """Measure the solve at a street's start, and one after an off-tree bet. Gives the root, solved."""
    street = STREET_NAMES[root.betting.street]
    solvers = solve_each_way(root, seat, ())
    values = {method: best_values(solver, seat, 0) for method, solver in solvers.items()}
    record(losses, f"{street} start", root, seat, solvers["unsafe"], values)
    root = replace(root, solution=HandNode(solvers["unsafe"]))
    checks = policy_at(root).likelihood(CALL)
    if off_tree and seat == 0 and root.ranges[0] @ checks > 0.1:
        measure_off_tree(root.after_own(CALL, checks, root.board), rng, losses)
    return root


def measure_off_tree(root: PublicBelief, rng: random.Random, losses: Losses) -> None:
    """Seat 0 has checked. The opponent may keep to the old tree, or bet another size, up to 5 pots."""
    assert root.solver
    street, old = root.betting.street, root.solver
    sizes = bet_abstraction.bet_sizes(street, bet_abstraction.STANDARD_LEVEL)
    bet = sized_raise(root.betting, min(sizes) * (5 / min(sizes)) ** rng.random())
    if bet is None or old.after(root.betting, bet):
        return
    solvers = solve_each_way(root, 0, (bet,))
    if street == RIVER:
        solvers["translation"] = translate(root, bet, solvers["unsafe"])
    node = solvers["unsafe"].endgame.tree.follow([bet])
    assert node is not None
    in_tree = old.solver.hand_values(1, old.node, (), solvers["unsafe"].ranges(0)[0], best=True)
    values = {method: np.maximum(in_tree, best_values(solver, 0, node)) for method, solver in solvers.items()}
    record(losses, f"{STREET_NAMES[street]} off-tree bet", root, 0, solvers["unsafe"], values)


def solve_each_way(root: PublicBelief, seat: int, line: tuple[Action, ...]) -> dict[str, Solver]:
    tree = bet_abstraction.standard_tree(root.betting, line)
    payoffs = opponent_values(root, seat, MODEL)
    assert payoffs is not None
    solvers = {
        "unsafe": Solver(build_subgame(root, seat, tree, None)),
        "safe": Solver(build_subgame(root, seat, tree, payoffs)),
        "hedged": Solver(build_subgame(root, seat, tree, payoffs, hedged=True)),
    }
    if root.solver is None:
        modelled = opponent_values(root, seat, MODEL, has_time=False)
        solvers["hedged by the model"] = Solver(build_subgame(root, seat, tree, modelled, hedged=True))
    for solver in solvers.values():
        solver.iterate(ITERATIONS[root.betting.street])
    return solvers


def best_values(solver: Solver, seat: int, node: int) -> Array:
    return solver.hand_values(1 - seat, node, (), solver.ranges(0)[seat], best=True)


def record(
    losses: Losses, point: str, root: PublicBelief, seat: int, unsafe: Solver, values: dict[str, Array]
) -> None:
    rows: dict[str, list[float]] = {method: [] for method in values}
    own = unsafe.endgame.ranges[seat]
    for true_range in true_ranges(root, unsafe.endgame.ranges[1 - seat]):
        informed = Solver(
            replace(unsafe.endgame, ranges=(own, true_range) if seat == 0 else (true_range, own))
        )
        informed.iterate(ITERATIONS[root.betting.street])
        fair = informed.evaluate().value_oop * (1 if seat else -1)
        for method, by_hand in values.items():
            won = np.average(by_hand, weights=true_range * unblocked_weight(own))
            rows[method].append(100 * (won - fair) / root.betting.pot)
    for method, row in rows.items():
        losses[point, method].append(row)


def true_ranges(root: PublicBelief, modelled: Array) -> Iterator[Array]:
    """As modelled; every hand; the quarter that the model finds least likely; the strongest quarter."""
    live = live_hands(root.board)
    strength = equity(root.board, live, root.place.blueprint.preflop_equity)
    yield modelled
    yield live * 1.0
    yield live * (modelled <= np.quantile(modelled[live], 0.25)) * 1.0
    yield live * (strength >= np.quantile(strength[live], 0.75)) * 1.0


def translate(root: PublicBelief, bet: Action, nested: Solver) -> Solver:
    """Seat 0's play if it takes the bet for a neighbouring size, and goes on as the old solution does."""
    assert root.solver
    old, betting, tree = root.solver.solver, root.betting, nested.endgame.tree
    bets = {betting.pot_fraction(action): action for action in old.endgame.tree.actions(root.solver.node)}
    size = betting.pot_fraction(bet)
    lower, upper = max(s for s in bets if s < size), min(s for s in bets if s > size)
    chance = lower_probability("pseudo-harmonic", size, lower, upper)
    sums: dict[int, Array] = {}

    def follow(node: int, old_node: int, reach: Array) -> None:
        if tree.kind[node] != DECISION:
            return
        old_tree, children = old.endgame.tree, tree.children(node)
        if old_tree.kind[old_node] != DECISION:
            # The old line is all-in already, so what is left is a call.
            policy = np.eye(len(children))[np.full(len(reach), 1)]
            twins = [old_node] * len(children)
        else:
            twins = [counterpart(tree, node, child, old_tree, old_node) for child in children]
            merge = [
                counterpart(old_tree, old_node, child, tree, node) for child in old_tree.children(old_node)
            ]
            policy = old.policy(old_node) @ np.eye(len(children))[np.array(merge) - children[0]]
        is_own = tree.seat[node] == 0
        if is_own:
            sums[node] = sums.get(node, 0) + reach[:, None] * policy
        for column, (child, twin) in enumerate(zip(children, twins, strict=True)):
            follow(child, twin, reach * policy[:, column] if is_own else reach)

    for neighbour, share in ((lower, chance), (upper, 1 - chance)):
        start, old_start = tree.follow([bet]), old.endgame.tree.follow([bets[neighbour]], root.solver.node)
        assert start is not None
        assert old_start is not None
        follow(start, old_start, np.full(len(root.ranges[0]), share))
    solver = Solver(nested.endgame)
    for node, weights in sums.items():
        solver.lock(node, (weights + 1e-12) / (weights + 1e-12).sum(axis=1, keepdims=True))
    return solver


def counterpart(tree: Tree, node: int, child: int, other: Tree, other_node: int) -> int:
    """The same action in the other tree, facing a bet: fold, call, all-in, or the raise of the same rank."""
    rank, theirs = child - tree.first_child[node], other.children(other_node)
    is_all_in = rank > 1 and child == tree.children(node)[-1]
    return theirs[-1] if is_all_in else theirs[min(rank, len(theirs) - 1)]


if __name__ == "__main__":
    typer.run(main)

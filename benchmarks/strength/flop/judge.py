"""Exact solves of a whole flop, turn and river, in which one seat's flop strategy is locked."""

import hashlib
import json
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.strength.flop.situations import Situation, Strategy
from bot.endgame.endgame import Endgame, Gadget
from bot.endgame.solver import Solver
from bot.jit import Array
from bot.poker.betting import Action, Betting
from bot.poker.cards import unblocked_weight
from bot.poker.game import FLOP
from bot.poker.isomorphism import RENAMED_HAND, symmetries
from bot.poker.tree import DECISION, Menu, build_tree
from bot.system.files import write_text

KEPT = Path(__file__).with_name("exact.json")
"""The results of solves that would come out the same again, by a digest of the problem."""

_MENU = Menu(((), ((0.33, 0.7, 1.3), (0.5,), ()), ((0.75,), (1,), ()), ((0.75,), ())), commitment=0.8)
_LARGEST = 2.5
_EQUILIBRIUM_ITERATIONS = 150
_writing = threading.Lock()

Choices = Callable[[Betting], list[Action]]


def free_choices(betting: Betting) -> list[Action]:
    """Those of a seat that is not locked."""
    return [action for action in _MENU(betting) if betting.pot_fraction(action) <= _LARGEST]


def locked_value(
    situation: Situation, seat: int, strategy: Strategy, iterations: int, keep: bool
) -> list[float]:
    """The first seat's value and the solve's exploitability, both in percent of the pot."""

    def measure(solver: Solver) -> list[float]:
        value, exploitability = solver.evaluate()
        return [100 * value / situation.root.pot, exploitability]

    return _solve(situation, free_choices, seat, strategy, None, measure, iterations, keep)


@cache
def first_seat_values(situation: Situation) -> Array:
    """Each of its hands' chips in an equilibrium."""

    def measure(solver: Solver) -> list[float]:
        return solver.hand_values(0, 0, (), situation.ranges[1], True).round(1).tolist()

    return np.array(_solve(situation, free_choices, 1, {}, None, measure, _EQUILIBRIUM_ITERATIONS, True))


def gain_from_bet(
    situation: Situation, choices: Choices, strategy: Strategy, iterations: int, keep: bool
) -> float:
    """What the first seat gains, in percent of the pot, if any hand may leave the equilibrium for a bet."""
    payoffs, (first, second) = first_seat_values(situation), situation.ranges

    def measure(solver: Solver) -> list[float]:
        gains = np.maximum(solver.hand_values(0, 0, (), second, True) - payoffs, 0)
        return [100 * np.average(gains, weights=first * unblocked_weight(second)) / situation.root.pot]

    return _solve(situation, choices, 1, strategy, Gadget(0, payoffs), measure, iterations, keep)[0]


def _solve(
    situation: Situation,
    free: Choices,
    seat: int,
    strategy: Strategy,
    gadget: Gadget | None,
    measure: Callable[[Solver], list[float]],
    iterations: int,
    keep: bool,
) -> list[float]:
    def choices(betting: Betting) -> list[Action]:
        if strategy and betting.street == FLOP and betting.actor == seat:
            return sorted(strategy[betting.streets[FLOP]], key=lambda each: (each.kind != "fold", each.total))
        return free(betting)

    tree, twins = build_tree(situation.root, choices), RENAMED_HAND[symmetries(situation.board)]
    policies = {}
    for line, taken in strategy.items():
        if (node := tree.follow(line)) is not None and tree.kind[node] == DECISION:
            policies[node] = np.column_stack([taken[action] for action in tree.actions(node)])[twins].mean(
                axis=0
            )
    problem = [*tree, *situation.ranges, *policies.values(), gadget.payoffs if gadget else 0, iterations]
    parts = (np.round(1000 * np.asarray(part, float)).astype(np.int64).tobytes() for part in problem)
    digest = hashlib.sha256(situation.flop.encode() + b"".join(parts)).hexdigest()[:16]
    if digest in (kept := _kept()):
        return kept[digest]
    solver = Solver(Endgame(tree, situation.board, situation.ranges, situation.root.pot, gadget))
    for node, policy in policies.items():
        solver.lock(node, policy)
    solver.iterate(iterations)
    result = [round(float(number), 4) for number in measure(solver)]
    if keep:
        with _writing:
            rows = sorted({**_kept(), digest: result}.items())
            write_text(KEPT, "{\n" + ",\n".join(f'"{key}": {json.dumps(row)}' for key, row in rows) + "\n}\n")
    return result


def _kept() -> dict[str, list[float]]:
    return json.loads(KEPT.read_text()) if KEPT.exists() else {}

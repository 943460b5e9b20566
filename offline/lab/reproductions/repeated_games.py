"""The three repeated games of Gilpin's 11.3, each with two states that are equally likely."""

import numpy as np

from bot.jit import Array
from offline.lab.methods.repeated_games import solve_repeated, uninformed_play
from offline.lab.reproductions.report import Report, Request, Row

EXAMPLES = {
    "Unrevealing": ([[[1, 0], [0, 0]], [[0, 0], [0, 1]]], 0.25),
    "Revealing": ([[[-1, 0], [0, 0]], [[0, 0], [0, -1]]], 0.0),
    "Partly revealing": ([[[4, 0, 2], [4, 0, -2]], [[0, 4, -2], [0, 4, 2]]], 1.0),
}


def repeated_games(request: Request) -> Report:
    (accuracy, stages), prior, rows = (0.25, 20) if request.quick else (0.01, 500), np.full(2, 0.5), []
    for name, (written, value) in EXAMPLES.items():
        matrices = np.array(written, float)
        found = solve_repeated(matrices, prior, accuracy)
        conceded = [_greedy_payoff(matrices, found.ceilings, state, stages) for state in range(len(prior))]
        rows.append(Row(f"{name}: value", found.value + 0.0, value))
        rows.append(Row(f"{name}: won by a greedy informed player", float(prior @ conceded)))
    note = f"The greedy player makes the best reply to Blackwell's strategy in each of {stages} stages."
    return Report("Gilpin's thesis, figures 11.1, 11.3 and 11.4", rows, [note])


def _greedy_payoff(matrices: Array, ceilings: Array, state: int, stages: int) -> float:
    means = np.zeros(len(matrices))
    for stage in range(1, stages + 1):
        payoffs = matrices @ uninformed_play(matrices, ceilings, means)
        means += (payoffs[:, payoffs[state].argmax()] - means) / stage
    return float(means[state])

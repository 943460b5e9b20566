"""Equilibria of many tiny zero-sum matrix games. HiGHS would take an hour over what this does in seconds."""

import numpy as np

from bot.jit import Array, hot_kernel


def equilibria(payoffs: Array) -> tuple[Array, Array]:
    """Both players' mixed strategies for each game of [game, row, column]. The row player maximises."""
    games, rows, columns = payoffs.shape
    tableaus = np.ones((games, rows + 1, columns + 1))
    tableaus[:, :rows, :columns] += payoffs - payoffs.min()
    tableaus[:, rows] = [-1] * columns + [0]
    labels, weights = np.tile(np.arange(rows + columns), (games, 1)), np.zeros((games, rows + columns))
    _simplex(tableaus, labels, weights)
    weights /= tableaus[:, rows, columns, None]
    return weights[:, :rows], weights[:, rows:]


@hot_kernel
def _simplex(tableaus: Array, labels: Array, weights: Array) -> None:
    """`labels` names the variable of each row and then each column. Random games have no ties to cycle on."""
    rows, columns = tableaus.shape[1] - 1, tableaus.shape[2] - 1
    for game in range(len(tableaus)):
        table, names = tableaus[game], labels[game]
        while True:
            entering, leaving, least = 0, 0, np.inf
            for column in range(columns):
                if table[rows, column] < table[rows, entering]:
                    entering = column
            if table[rows, entering] > -1e-12:
                break
            for row in range(rows):
                if table[row, entering] > 0 and table[row, columns] / table[row, entering] < least:
                    leaving, least = row, table[row, columns] / table[row, entering]
            _pivot(table, leaving, entering)
            names[leaving], names[rows + entering] = names[rows + entering], names[leaving]
        for row in range(rows):
            if names[row] >= rows:
                weights[game, names[row]] = table[row, columns]
        for column in range(columns):
            if names[rows + column] < rows:
                weights[game, names[rows + column]] = table[rows, column]


@hot_kernel
def _pivot(table: Array, leaving: int, entering: int) -> None:
    pivot, table[leaving, entering] = table[leaving, entering], 1.0
    for column in range(table.shape[1]):
        table[leaving, column] /= pivot
    for row in range(len(table)):
        if row != leaving:
            factor, table[row, entering] = table[row, entering], 0.0
            for column in range(table.shape[1]):
                table[row, column] -= factor * table[leaving, column]

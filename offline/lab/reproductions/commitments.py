"""Committing against a follower of limited lookahead in Kuhn poker and KJ, with and without uncertainty."""

from itertools import product
from typing import NamedTuple

import numpy as np

from bot.jit import Array
from offline.lab.core import games
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.core.nodes import Nodes
from offline.lab.methods.commitment import Follower, commit
from offline.lab.reproductions.report import Panel, Report, Request, Row
from offline.lab.solvers.solving import solve

_DEPTHS = (1, 2)
_SIZES = {"kuhn": (55, 13), "kj": (199, 57)}
_DRAWS = {"kuhn": 60, "kj": 10}
"""The thesis has 1,000 or more, and KJ's programs take about a second each."""

_INTERVALS, _NOISES = (0.01, 0.05, 0.1, 0.5, 1, 2), (0.1, 0.5, 1, 2)

# Tables 7.4 and 7.3: for each depth, a row for each noise, and a column for each interval.
_ROBUST = {
    ("kuhn", 1): (
        (0.33, 0.33, 0.33, 0.25, -0.06, -0.06),
        (0.33, 0.33, 0.33, 0.33, -0.06, -0.06),
        (0.33, 0.33, 0.33, 0.33, 0.33, 0.16),
        (0.87, 0.87, 0.87, 0.86, 0.84, 0.22),
    ),
    ("kuhn", 2): (
        (-0.03, -0.05, -0.06, -0.06, -0.06, -0.06),
        (0.29, 0.28, 0.28, 0.16, -0.06, -0.06),
        (0.41, 0.41, 0.40, 0.30, 0.22, 0.16),
        (0.87, 0.87, 0.87, 0.86, 0.84, 0.22),
    ),
    ("kj", 1): (
        (1.35, 1.33, 1.33, 1.15, 0.25, 0.00),
        (1.42, 1.41, 1.33, 1.33, 0.61, 0.00),
        (1.50, 1.50, 1.50, 1.33, 1.33, 0.34),
        (1.50, 1.50, 1.50, 1.44, 1.33, 1.33),
    ),
    ("kj", 2): (
        (0.67, 0.43, 0.05, 0.00, 0.00, 0.00),
        (0.69, 0.69, 0.68, 0.05, 0.00, 0.00),
        (0.73, 0.72, 0.71, 0.48, 0.08, 0.00),
        (0.80, 0.79, 0.78, 0.71, 0.59, 0.19),
    ),
}
_RATINGS = (
    "Figures are the leader's chips a hand. The follower rates nodes by an equilibrium, which the thesis "
    "does not name. Ours is the linear program's, with even play where a player's own plan never goes."
)


class _Table(NamedTuple):
    game: AbstractGame
    nodes: Nodes
    odds: Array

    @classmethod
    def of(cls, name: str) -> "_Table":
        rules, suits = (games.kuhn(), 1) if name == "kuhn" else (games.kj(), 2)
        nodes = Nodes.of(game := AbstractGame(rules, Classes.by_rank(rules, suits)))
        return cls(game, nodes, nodes.odds(game, solve(game, "lp").plans))

    def ratings(self, seat: int, noise: float, draw: int, accumulates: bool) -> Array:
        errors = np.random.default_rng(draw).normal(0, noise, self.nodes.size)
        values = (
            self.nodes.values(self.odds, errors) if accumulates else self.nodes.values(self.odds) + errors
        )
        return (1 - 2 * seat) * values

    def won(self, follower: Follower) -> float:
        return commit(self.game, self.nodes, follower).value


def limited_lookahead(request: Request) -> Report:
    names, noises = (["kuhn"], [0, 1]) if request.quick else (list(_SIZES), [0, 0.5, 1, 2])
    tables, rows, panels, counts = {name: _Table.of(name) for name in names}, [], [], {}
    for name, table in tables.items():
        rows.append(Row(f"{name}: nodes", table.nodes.size, _SIZES[name][0], 0))
        rows.append(Row(f"{name}: sequences", table.game.plexes[0].size, _SIZES[name][1], 0))
        counts[name] = request.draws or (2 if request.quick else _DRAWS[name])
    for name, leader in request.workers.progress.track(list(product(names, (0, 1))), description="Games"):
        table, seat, label, curves = tables[name], 1 - leader, f"{name}, player {leader + 1}", {}
        exact = [table.won(Follower(seat, depth, table.ratings(seat, 0, 0, False))) for depth in _DEPTHS]
        for depth, figure in zip(_DEPTHS, exact, strict=True):
            published = -1 / 18 if (name, leader, depth) == ("kuhn", 0, 2) else None
            rows.append(Row(f"{label}, no noise: depth {depth}", figure, published, 3))
        for model in "independent", "cumulative":
            won = np.zeros((len(_DEPTHS), len(noises) - 1, counts[name]))
            for at, level, draw in np.ndindex(won.shape):
                ratings = table.ratings(seat, noises[level + 1], draw, model == "cumulative")
                won[at, level, draw] = table.won(Follower(seat, _DEPTHS[at], ratings))
            for depth, start, means in zip(_DEPTHS, exact, won.mean(axis=2), strict=True):
                curves[f"{model}, depth {depth}"] = noises, [start, *means]
                figures = zip(noises[1:], means, strict=True)
                rows += [
                    Row(f"{label}, {model} noise {noise:g}: depth {depth}", mean, None, 3)
                    for noise, mean in figures
                ]
            gains = (won[1] - won[0]).mean(axis=0)
            rows.append(Row(f"{label}, {model} noise: depth 2 less depth 1", gains.mean(), None, 3))
            if len(gains) > 1:
                error = gains.std(ddof=1) / np.sqrt(len(gains))
                rows.append(Row(f"{label}, {model} noise: its standard error", error, None, 3))
        panels.append(Panel("Noise", f"Chips won: {label}", curves))
    pattern = (
        "The thesis plots the means of 1,000 draws. There, more noise loses more, and depth 2 loses less "
        "than depth 1, except in KJ with independent noise."
    )
    draws = f"Draws of noise: {', '.join(f'{count} in {name}' for name, count in counts.items())}."
    return Report("Kroer's thesis, figures 6.4 and 6.6", rows, (_RATINGS, pattern, draws), panels)


def robust_stackelberg(request: Request) -> Report:
    rows, draws = [], request.draws or 1
    cases, noises = ([("kuhn", 1)], _NOISES[:2]) if request.quick else (list(_ROBUST), _NOISES)
    for name, depth in request.workers.progress.track(cases, description="Tables"):
        table = _Table.of(name)
        for noise, published in zip(noises, _ROBUST[name, depth], strict=False):
            drawn = [table.ratings(1, noise, draw, accumulates=True) for draw in range(draws)]
            for interval, theirs in zip(_INTERVALS, published, strict=True):
                won = np.mean(
                    [table.won(Follower(1, depth, each, interval, spiteful=False)) for each in drawn]
                )
                rows.append(
                    Row(
                        f"{name}, depth {depth}, noise {noise:g}, interval {interval:g}",
                        float(won),
                        theirs,
                        2,
                    )
                )
    notes = (
        _RATINGS,
        f"The first player leads, and an interval is a whole width. Draws of noise: {draws}. The figures "
        "depend on the draw, so compare the pattern.",
        "At depth 2, Kuhn's second player sees only leaves, which have no noise, so it concedes only the "
        "value. The thesis's runs must have had noise there.",
        "Table 7.2 is left out: its game's graph is only in a picture.",
    )
    return Report("Kroer's thesis, tables 7.3 and 7.4", rows, notes)

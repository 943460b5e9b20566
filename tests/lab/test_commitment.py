"""The commitment program, against a linear program for every way in which the follower could choose."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from offline.lab.core import games
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.core.nodes import LEAF, Nodes
from offline.lab.methods.commitment import MARGIN, Follower, commit
from offline.lab.solvers.solving import solve

KUHN = AbstractGame(games.kuhn(), Classes.every_view(games.kuhn()))
# A follower who knows only whether it has the king has four decisions, and so few enough ways to choose.
KING_OR_NOT = Classes.of(games.kuhn(), [np.array([0, 0, 1])])


def rating_rows(nodes, plex, follower, action, shift):
    """What an action looks worth, as a row over the leader's sequences for each way of playing on."""
    seat, rows = follower.seat, []
    firsts = [
        n
        for n in range(1, nodes.size)
        if nodes.mover[nodes.parent[n]] == seat and nodes.sequences[n, seat] == action
    ]
    later = np.flatnonzero(plex.parents == action) if follower.lookahead > 2 else []
    for picked in product(*(range(*plex.starts[each : each + 2]) for each in later)):
        row, stack = np.zeros(13), [(node, 1) for node in firsts]
        for node, depth in stack:
            if depth == follower.lookahead or nodes.mover[node] == LEAF:
                row[nodes.sequences[node, 1 - seat]] += nodes.chance[node] * (follower.ratings[node] + shift)
            else:
                children = np.flatnonzero(nodes.parent == node)
                stack += [(n, depth + 1) for n in children if nodes.sequences[n, seat] in (action, *picked)]
        rows.append(row)
    return rows


def by_enumeration(game, nodes, follower):
    """The thesis's 6.7 for each choice of the actions to rule out, over mixtures of pure plans."""
    leader, plex = game.plexes[1 - follower.seat], game.plexes[follower.seat]
    mixed, replies = (
        np.unique(
            [p.plan(np.append(1.0, c)) for c in product([(0, 1), (1, 0)], repeat=len(p.parents))], axis=0
        )
        for p in (leader, plex)
    )
    payoffs, options, best = game.matrix().T if follower.seat else -game.matrix(), [], -np.inf
    for first in plex.starts[:-1]:
        options.append([(0, [])])
        for better, worse in (first, first + 1), (first + 1, first):
            highs = rating_rows(nodes, plex, follower, worse, follower.interval / 2)
            for low in rating_rows(nodes, plex, follower, better, -follower.interval / 2):
                options[-1].append((worse, [mixed @ (high - low) for high in highs]))
    for choice in product(*options):
        left = replies[~replies[:, [worse for worse, _ in choice if worse]].any(axis=1)]
        gaps = [row for _, rows in choice for row in rows]
        if any(row.min() > 0 for row in gaps):
            continue
        rows = np.vstack([-(left @ payoffs) @ mixed.T, *gaps])
        is_reply, value = np.arange(len(rows)) < len(left), np.eye(len(mixed) + 1)[-1]
        bounds = [(0, 1)] * len(mixed) + [(None, None)]
        margins = -MARGIN * follower.spiteful * ~is_reply
        found = linprog(-value, np.column_stack([rows, is_reply]), margins, [1 - value], [1], bounds)
        best = max(best, -found.fun) if found.success else best
    return best


@pytest.mark.parametrize(
    ("seat", "lookahead", "interval", "spiteful"),
    [
        (1, 1, 0, True),
        (1, 2, 0, True),
        (0, 2, 0, False),
        (0, 3, 0, True),
        (1, 2, 0.4, False),
        (0, 9, 0.4, False),
    ],
)
def test_the_commitment_is_the_best_of_every_way_to_steer_the_follower(seat, lookahead, interval, spiteful):
    classes = [KUHN.classes[0]] * 2
    classes[seat] = KING_OR_NOT
    nodes = Nodes.of(game := AbstractGame(games.kuhn(), *classes))
    ratings = (1 - 2 * seat) * nodes.payoff + np.random.default_rng(lookahead).normal(0, 1.5, nodes.size)
    follower = Follower(seat, lookahead, ratings, interval, spiteful)
    found = commit(game, nodes, follower)
    assert found.value == pytest.approx(by_enumeration(game, nodes, follower), abs=1e-5)
    assert found.value > (2 * seat - 1) * solve(game, "lp").value + 0.01


@pytest.mark.parametrize("seat", [0, 1])
def test_a_follower_who_sees_to_the_end_concedes_only_the_value(seat):
    nodes = Nodes.of(KUHN)
    found = commit(KUHN, nodes, Follower(seat, 9, (1 - 2 * seat) * nodes.payoff, spiteful=False))
    assert found.value == pytest.approx((1 - 2 * seat) / 18, abs=1e-5)
    assert -KUHN.best_response(seat, found.plan) == pytest.approx(found.value, abs=1e-5)


def test_ties_go_as_asked():
    nodes = Nodes.of(KUHN)
    against, in_favour = (
        commit(KUHN, nodes, Follower(1, 1, np.zeros(55), 0, each)) for each in (True, False)
    )
    # With help, the leader wins a called bet whenever it is ahead, and the ante whenever it is behind.
    assert (against.value, in_favour.value) == pytest.approx((-1 / 18, (2 + 1) / 2), abs=1e-5)


def test_the_nodes_have_the_sequence_forms_value(random_plans):
    game = AbstractGame(games.kj(), Classes.by_rank(games.kj(), 2))
    nodes, plans = Nodes.of(game), random_plans(game)
    assert (nodes.size, game.plexes[0].size) == (199, 57)
    odds = nodes.odds(game, plans)
    assert nodes.values(odds)[0] == pytest.approx(game.value(plans))
    # Cumulative noise spares the leaves, and reaches the root from every node on the way to one.
    noisy = nodes.values(odds, 1.0) - nodes.values(odds)
    assert not noisy[nodes.mover == LEAF].any()
    assert 3 < noisy[0] < 8

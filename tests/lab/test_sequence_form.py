"""The games and their payoff matrices, against rules and evaluators that share no code with them."""

import json
from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest

from bot.endgame.endgame import Endgame
from bot.endgame.solver import Solver
from bot.endgame.spot import parse_spot
from offline.lab.abstraction.gameshrink import gameshrink, lossless
from offline.lab.core import games, kronecker
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.core.river import kroer_tree, river_game
from offline.lab.solvers.solving import solve
from offline.parallel.workers import Workers
from offline.training.core.mccfr import Deals
from offline.training.small_games import SmallGame

SMALL_RHODE_ISLAND = games.rhode_island(4)


def strength(text):
    cards = tuple(4 * "23456789TJQKA".index(card[0]) + "cdhs".index(card[1]) for card in text.split())
    return games.rhode_island().strength[cards]


def test_three_card_hands_are_as_common_as_the_thesis_says():
    strengths = games.rhode_island().strength[tuple(np.array(list(combinations(range(52), 3))).T)]
    kinds = Counter((strengths // 13**3).tolist())
    shares = [round(kinds[kind] / 22_100, 5) for kind in range(5, -1, -1)]
    assert shares == [0.00217, 0.00235, 0.03258, 0.04959, 0.16941, 0.74389]


def test_three_card_hands_rank_in_order():
    rising = ["Ac Kd Jh", "2c 2d Ah", "3c 2d 3h", "3c 3d 4h", "2c 3c 5c", "Ac 2d 3h", "2c 3d 4h", "2c 2d 2h"]
    assert (np.diff([strength(hand) for hand in [*rising, "Ac 2c 3c", "Qc Kc Ac"]]) > 0).all()


def test_rhode_islands_endings_are_those_of_its_rules():
    def endings(at, paid):
        """Each way to end, as (round, who folded, the smaller stake)."""
        bet = (1000, 2000, 2000)[at]
        for opener in (0, 1):
            yield from ((at, (opener + made) % 2, paid + (made - 1) * bet) for made in (1, 2, 3))
        for made in (0, 1, 1, 2, 2, 3, 3):
            yield from endings(at + 1, paid + made * bet) if at < 2 else [(at, None, paid + made * bet)]

    tree = games.rhode_island().tree()
    ends = np.flatnonzero(tree.child_count == 0)
    found = [(tree.street[n], tree.seat[n] if tree.move[n] < 0 else None, tree.spent[n].min()) for n in ends]
    assert Counter(found) == Counter(endings(0, 500))


@pytest.mark.parametrize(
    "game", [games.kuhn(), games.leduc(4), SMALL_RHODE_ISLAND], ids=lambda game: game.name
)
def test_best_responses_match_a_walk_over_every_deal(game, random_plans):
    classes = gameshrink(game)
    played = AbstractGame(game, classes)
    plans, dealt = random_plans(played), np.array(list(permutations(range(game.deck), game.rounds + 1))).T
    views = [(dealt[seat], *dealt[2:]) for seat in (0, 1)]
    buckets = [[labels[view[: labels.ndim]] for labels in classes.labels] for view in views]
    results = np.sign(game.strength[views[0]] - game.strength[views[1]])
    deals = Deals(np.transpose(buckets, (2, 0, 1)), np.repeat(results[:, None], game.rounds, axis=1))
    tables = {}
    for seat, plan in zip(played.seats, plans, strict=True):
        for at, nodes in enumerate(seat.nodes):
            rows = seat.table(seat.plex.behaviour(plan), at)
            tables |= {node: rows[:, seat.column[played.tree.children(node)]] for node in nodes}
    twin = SmallGame(played.tree, classes.counts, deals)
    for seat in (0, 1):
        assert played.best_response(seat, plans[1 - seat]) == pytest.approx(twin.best_response(tables, seat))


@pytest.mark.parametrize("dense_from", [0, 2])
def test_the_factors_multiply_as_the_whole_matrix_does(dense_from, random_plans, monkeypatch):
    monkeypatch.setattr(kronecker, "_DENSE_FROM", dense_from)
    monkeypatch.setattr(kronecker, "_WORK_FOR_THREADS", 0)
    game = SMALL_RHODE_ISLAND
    played = AbstractGame(game, gameshrink(game), lossless(game), Workers(3))
    matrix, (first, second) = played.matrix(), random_plans(played)
    assert np.allclose(played.gradient(0, second), matrix @ second)
    assert np.allclose(played.gradient(1, first), -first @ matrix)
    assert (played.entries(), played.largest_entry()) == (matrix.nnz, abs(matrix).max())


def test_a_plan_wins_as_much_in_a_finer_game(random_plans):
    game = games.leduc(4)
    coarse, fine = (
        AbstractGame(game, gameshrink(game), lossless(game)),
        AbstractGame(game, Classes.every_view(game)),
    )
    plans = random_plans(coarse)
    assert fine.value(coarse.played_in(fine, plans)) == pytest.approx(coarse.value(plans))


def test_a_sample_keeps_its_share_of_the_deals(leduc):
    sample = leduc.chance.sample(0.5, np.random.default_rng(0))
    assert sample.pairs.nnz == leduc.chance.pairs.nnz / 2
    assert [each.pairs.sum() for each in sample.by_round()] == pytest.approx([1, 1])
    assert (abs(sample.edges) > sample.pairs + 1e-12 * sample.pairs).nnz == 0


def test_a_river_has_the_value_that_the_bots_solver_finds():
    ranges = {"oop": "AA,QQ:0.5,T9s,76s", "ip": "KK,AQs,55:0.3"}
    sizes = {"river": {"bet": [0.5], "raise": [1]}}
    written = {"board": "JsKs5cQs7d", "pot": 100, "stack": 300, "ranges": ranges, "bet_sizes": sizes}
    spot = parse_spot(json.dumps(written))
    exact = solve(river_game(spot, spot.tree()), "lp")
    reached = Solver(Endgame(spot.tree(), spot.board, spot.ranges, spot.pot)).solve(0.02, max_iterations=2000)
    assert exact.value == pytest.approx(reached.value_oop, abs=0.05)


def test_kroers_sizes_differ_by_player():
    written = {"board": "JsKs5cQs7d", "pot": 100, "stack": 9950, "ranges": {"oop": "AA", "ip": "KK"}}
    tree = kroer_tree(parse_spot(json.dumps(written | {"bet_sizes": {}})))
    first, second = (tree.move[tree.children(node)][1:] - 50 for node in (0, tree.first_child[0]))
    assert (first.tolist(), second.tolist()) == ([25, 50, 100, 200, 400, 800, 9950], [50, 75, 100, 9950])

"""Bet caps and stage abstraction, against a walk over every deal."""

import numpy as np
import pytest

from bot.poker.betting import CALL
from offline.lab.abstraction.gameshrink import lossless
from offline.lab.core import games
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.methods import stages
from offline.lab.methods.bet_caps import capped, uncapped_plans
from offline.lab.solvers.solving import solve
from tests.lab import walk

# Three rounds and three bets, with a deck small enough to walk.
RULES = games.OrderedGame("tiny", 1, (1, 2, 3), 3, np.random.default_rng(0).integers(4, size=(4, 4, 4)))


@pytest.mark.parametrize("cap", [1, 2])
def test_a_capped_player_calls_extra_raises_and_keeps_to_its_line(cap, random_plans):
    rules = games.leduc()._replace(cap=3)
    full, small = (AbstractGame(each, lossless(rules)) for each in (rules, capped(rules, cap)))
    plans = random_plans(small)
    known, lifted = walk.tables(small, plans), walk.tables(full, uncapped_plans(small, full, plans))

    def visit(seat, node, line, raises):
        """`line` is the capped game's actions so far. The opponent tries everything."""
        tree, is_ours = full.tree, full.tree.seat[node] == seat
        for n, child in enumerate(tree.children(node)):
            is_raise, is_call = tree.move[child] > 0, tree.move[child] == 0
            if raises > cap or (is_raise and raises == cap):
                expected, onward = 1.0 * (is_call and raises > cap), [*line, CALL] if is_call else line
            else:
                twin = small.tree.follow(line)
                expected, onward = known[twin][:, n], [*line, small.tree.actions(twin)[n]]
            if is_ours:
                assert np.allclose(lifted[node][:, n], expected)
            if np.any(expected) or not is_ours:
                visit(
                    seat, child, onward, raises + is_raise if tree.street[child] == tree.street[node] else 0
                )

    for seat in (0, 1):
        visit(seat, 0, [], 0)


def test_the_early_rounds_win_what_the_policy_would_after_them(random_plans):
    rules = RULES._replace(cap=1)
    game = AbstractGame(rules, classes := Classes.every_view(rules))
    policy, copies = stages.policy_by_strength(game, random_plans(game)), stages.LastBetting.of(game)
    early = stages.early_rounds(game, policy)
    tables = walk.tables(early, plans := random_plans(early, 1))
    for (_, place), node in np.ndenumerate(copies.copies):
        if children := copies.tree.children(place):
            tables[node] = np.column_stack([policy[child] for child in children])
    walked = [
        walk.won(game.tree, lambda n, own: tables[n][own], *deal) for deal in walk.deals(rules, classes)
    ]
    assert early.value(plans) == pytest.approx(np.mean(walked))
    assert plans[1] @ early.gradient(1, plans[0]) == pytest.approx(-np.mean(walked))


def test_checking_down_is_the_game_without_last_bets(leduc, random_plans):
    early = stages.early_rounds(leduc, stages.check_down(leduc))
    tables, tree = walk.tables(early, plans := random_plans(early)), leduc.tree

    def play(node, own):
        return tables[node][own] if node in tables else tree.move[tree.children(node)] == 0

    walked = [walk.won(tree, play, *deal) for deal in walk.deals(games.leduc(), leduc.classes[0])]
    assert early.value(plans) == pytest.approx(np.mean(walked))


def test_the_policy_is_the_plans_mean_play_for_each_strength(leduc, random_plans):
    tree, plans, (betting, copies) = leduc.tree, random_plans(leduc), stages.LastBetting.of(leduc)
    tables, deals = walk.tables(leduc, plans), list(walk.deals(games.leduc(), leduc.classes[0]))
    strengths = [np.mean([result for held, result in deals if held[1][1] == own]) for own in range(9)]
    facing_a_bet, logs = betting.first_child[0] + 1, {strength: np.zeros(3) for strength in strengths}
    for held, _ in deals:
        for node in copies[:, facing_a_bet]:
            reach, child = 1.0, node
            while (parent := tree.parent[child]) >= 0:
                own = held[tree.seat[parent]][tree.street[parent]]
                reach, child = reach * tables[parent][own, child - tree.first_child[parent]], parent
            logs[strengths[held[1][1]]] += reach * tables[node][held[1][1]]
    policy = stages.policy_by_strength(leduc, plans)
    found = np.column_stack([policy[child] for child in betting.children(facing_a_bet)])
    assert len(logs) < 9
    assert np.allclose(found, [logs[strength] / logs[strength].sum() for strength in strengths])


@pytest.mark.parametrize("algorithm", ["lp", "dcfr"])
def test_the_last_round_after_an_equilibriums_start_has_the_games_value(leduc, algorithm):
    exact, early = solve(leduc, "lp"), stages.early_rounds(leduc, stages.check_down(leduc))
    last = stages.LastRound(
        leduc, early, [plan[: plex.size] for plex, plan in zip(early.plexes, exact.plans, strict=True)]
    )
    plans = last.whole_plans(solve(last, algorithm, target=1e-4).plans)
    # The floor under the beliefs costs a little.
    assert leduc.value(plans) == pytest.approx(exact.value, abs=1e-3)
    assert leduc.against(plans, exact.plans) > -0.01

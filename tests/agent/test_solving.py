import logging
import time
from dataclasses import replace

import numpy as np
import pytest

from bot.agent.budget import NO_TIME, Budget
from bot.agent.request import Request
from bot.agent.search import bet_abstraction
from bot.agent.search.cost_model import CostModel
from bot.agent.session import Session, Sessions, cache_bytes
from bot.agent.settings import BotSettings
from bot.endgame.solver import Solver
from bot.formats.acpc import parse_betting
from bot.poker.betting import CALL, raise_to
from bot.poker.cards import hand_index, live_hands, parse_cards
from bot.poker.game import LIMIT, NO_LIMIT

TURN_BOARD, RIVER_BOARD = "Qh7c2d3s", "Qh7c2d3s9h"
PLENTY_OF_TIME = {"iterations": None, "time_ms": 60_000}


def last_session(bot):
    return list(bot._sessions._hands.values())[-1]


def last_solver(bot):
    return last_session(bot).policies[-1].belief.solver.solver


def test_the_solver_does_not_know_the_bots_cards(bot, hand):
    first, second = (bot.review(hand("r300c/cc/c", hole, TURN_BOARD)) for hole in ("AsKd", "7s7d"))
    assert np.array_equal(first.policy, second.policy)


def test_the_real_bet_and_pot_are_in_the_tree(new_bot, hand):
    bot = new_bot()
    bot.act(hand("r313c/cc/r777", "AsKd", TURN_BOARD))
    endgame = last_solver(bot).endgame
    assert endgame.pot == 626
    assert raise_to(777) in endgame.tree.actions(0)


def test_an_off_tree_bet_is_solved_anew_from_what_was_played(new_bot, hand):
    bot = new_bot(endgame_postprocess="threshold", threshold=0.3)
    before = bot.review(hand("r300c/cc/", "AsKd", TURN_BOARD))
    after = bot.review(hand("r300c/cc/cr777", "AsKd", TURN_BOARD))
    assert after.method.endswith("nested solve")
    played = before.own_range * before.policy[:, before.actions.index(CALL)]
    assert np.abs(after.own_range - played / played.sum()).sum() < 0.005


def test_a_bet_of_the_tree_reuses_the_solution(new_bot, hand):
    bot = new_bot()
    bot.act(hand("r300c/cc/", "AsKd", TURN_BOARD))
    solver = last_solver(bot)
    assert bot.review(hand("r300c/cc/cr900", "AsKd", TURN_BOARD)).method == "earlier solve"
    assert last_solver(bot) is solver


def test_a_hedged_solve_gives_up_less_to_the_modelled_range_than_a_safe_one(new_bot, hand):
    def solved(resolve):
        bot = new_bot(resolve=resolve, iterations=50)
        bot.review(hand("r300r900c/r2000c/", "AsKd", TURN_BOARD))
        return last_solver(bot)

    solvers = {resolve: solved(resolve) for resolve in ("unsafe", "auto", "safe")}
    own, modelled = solvers["unsafe"].endgame.ranges
    won = [modelled @ solver.hand_values(1, 0, (), own, best=True) for solver in solvers.values()]
    assert abs(won[1] - won[0]) < (won[2] - won[0]) / 3


@pytest.mark.parametrize("resolve", ["safe", "unsafe"])
def test_the_gadget_is_used_as_told(new_bot, hand, resolve):
    bot = new_bot(resolve=resolve, iterations=10)
    methods = [
        bot.review(hand(betting, "AsKd", board)).method
        for betting, board in [
            ("r300c/cc/", TURN_BOARD),
            ("r300c/cc/cr777", TURN_BOARD),
            ("r300c/cc/cr777c/", RIVER_BOARD),
        ]
    ]
    prefix = "safe " if resolve == "safe" else ""
    assert methods == [f"{prefix}{point} solve" for point in ("turn", "nested", "river")]


def test_every_hand_keeps_some_weight_in_the_opponents_range(bot, hand):
    review = bot.review(hand("r300r900r2700c/r5000r12000", "AsKd", "Qh7c2d"))
    assert np.array_equal(review.opponent_range > 0, live_hands(review.board))


def test_counted_iterations_give_the_same_policy_with_and_without_the_cache(new_bot, hand):
    cached, replica = new_bot(iterations=15), new_bot(iterations=15, cache_mb=0)
    cached.act(hand("r300c/cc/", "AsKd", TURN_BOARD))
    cached.act(hand("r300c/cc/cr777", "AsKd", TURN_BOARD))
    river = hand("r300c/cc/cr777c/", "AsKd", RIVER_BOARD)
    assert cached.act(river) == replica.act(river)
    assert replica._sessions.size_bytes == 0


def test_a_replica_without_the_cache_catches_up_and_solves(new_bot, hand):
    decision = new_bot(**PLENTY_OF_TIME).act(hand("r300r6000c/cc/r9000r12500c/cr16000", "AsQd", RIVER_BOARD))
    assert decision.source == "endgame"
    assert decision.exploitability_pct <= 0.15


def test_without_time_the_blueprint_decides(new_bot, hand):
    bot = new_bot(iterations=None)
    for time_ms in (0, 0.5):
        decision = bot.act(hand("r300c/cc/", "AsKd", TURN_BOARD, hand_id=None), time_ms)
        assert (decision.source, decision.degraded) == ("blueprint", True)


@pytest.mark.parametrize("fault", ["exception", "nan"])
def test_a_broken_solve_gives_the_blueprints_action(new_bot, hand, monkeypatch, caplog, fault):
    def iterate(solver, *_):
        if fault == "exception":
            raise RuntimeError("broken")
        solver._state.sums.view(np.uint16)[:] = 0x7FFF

    asked = hand("r300c/cc/", "AsKd", TURN_BOARD)
    monkeypatch.setattr(Solver, "iterate", iterate)
    with caplog.at_level(logging.ERROR, "bot.agent"):
        decision = new_bot().act(asked)
    assert decision.source == "fallback"
    assert decision.policy == new_bot(endgame=False).act(asked).policy
    assert len(caplog.records) == 1


def test_pondering_improves_the_solution_but_not_what_was_played(new_bot, hand):
    bot, asked = new_bot(**PLENTY_OF_TIME), hand("r300r2000c/cc/cc/", "Js7d", RIVER_BOARD)
    bot.act(hand("r300r2000c/cc/", "Js7d", TURN_BOARD), time_ms=0)
    decision, solver = bot.act(asked), last_solver(bot)
    give_up = time.monotonic() + 60
    while solver.iterations <= decision.iterations and time.monotonic() < give_up:
        time.sleep(0.01)
    bot.close()
    played = bot.review(asked).policy
    assert solver.iterations > decision.iterations
    assert np.abs(solver.policy(0) - played)[live_hands(asked.board)].max() < 0.02


@pytest.mark.parametrize("betting", ["r300c/cc/", "r300c/cc/cc/"])
def test_more_time_gives_more_bet_sizes(betting):
    root = parse_betting(betting, NO_LIMIT)
    trees = [CostModel().choose(root, (), seconds, 2) for seconds in (0.0001, 0.15, 0.7, 30)]
    assert trees[0] is None
    assert trees[1].child_count[0] < trees[2].child_count[0] < trees[3].child_count[0]
    assert trees[1].size < trees[2].size < trees[3].size


def test_a_slower_machine_gets_a_leaner_tree():
    root, slow = parse_betting("r300c/cc/", NO_LIMIT), CostModel()
    for _ in range(3):
        slow.record(bet_abstraction.live_tree(root, (), 2), iterations=10, core_seconds=0.4)
    assert slow.choose(root, (), 2, 2).size < CostModel().choose(root, (), 2, 2).size


def test_the_cache_is_bounded_in_bytes(new_bot, hand):
    bot = new_bot(iterations=1)
    bot.review(hand("r300c/cc/", "AsKd", TURN_BOARD))
    session = last_session(bot)
    sessions = Sessions(int(2.5 * session.size_bytes))
    for name in "abc":
        sessions.commit(name, session.without_solver())
    for name in "abc":
        assert sessions.commit(name, session)
    assert sessions.size_bytes == 2 * session.size_bytes > 2 * last_solver(bot).memory_bytes
    assert [len(sessions.open(name).policies) for name in "abc"] == [0, 3, 3]
    assert not Sessions(session.size_bytes // 2).commit("a", session)


@pytest.mark.parametrize(("tables", "most_kept"), [(1, 1), (12, 24)])
def test_solvers_are_kept_only_for_hands_that_may_be_in_progress(new_bot, hand, tables, most_kept):
    bot, sessions = new_bot(iterations=1), Sessions(10**10)
    bot.review(hand("r300c/cc/", "AsKd", TURN_BOARD))
    for start in range(0, 60, tables):
        for number in [*range(start, start + tables)] * 2:
            sessions.commit(str(number), last_session(bot))
    kept = [sessions.open(str(number)).policies[-1].belief.solver is not None for number in range(60)]
    assert all(kept[-tables:])
    assert sum(kept) <= most_kept


@pytest.mark.parametrize(("free_mb", "expected_mb"), [(10_000, 256), (360, 60), (0, 16)])
def test_unless_it_is_set_the_cache_shrinks_with_the_memory(monkeypatch, free_mb, expected_mb):
    monkeypatch.setattr("bot.agent.session.available_memory", lambda: free_mb * 10**6)
    assert cache_bytes(BotSettings()) == pytest.approx(expected_mb * 10**6)
    assert cache_bytes(BotSettings(cache_mb=256)) == 256 * 10**6


def test_a_solver_is_lent_to_one_request_and_what_was_played_to_all(new_bot, hand):
    bot, sessions = new_bot(iterations=1), Sessions(10**9)
    bot.review(hand("r300c/cc/", "AsKd", TURN_BOARD))
    sessions.commit("a", last_session(bot))
    first, second = (sessions.open("a").policies[-1] for _ in range(2))
    assert first.belief.solver is not None
    assert second.belief.solver is None
    assert first.policy is second.policy


def test_a_limit_game_without_a_cap_has_a_small_tree():
    game = replace(LIMIT, max_raises=(255,) * 4)
    assert bet_abstraction.live_tree(parse_betting("rc/cc/", game), (), 0).size < 500


def test_a_slow_spell_does_not_stop_solving_for_good():
    root, clock = parse_betting("r300c/cc/", NO_LIMIT), CostModel()
    for core_seconds in [0.02] + [10] * 9:
        clock.record(bet_abstraction.live_tree(root, (), 0), iterations=10, core_seconds=core_seconds)
    trees = [clock.choose(root, (), 0.2, 2) for _ in range(9)]
    assert trees[0] is None
    assert trees[-1] is not None


@pytest.mark.usefixtures("rough_solves")
def test_a_replica_follows_a_long_raising_war(new_bot, hand):
    war = "".join(f"r{total}" for total in range(400, 3400, 100))
    review = new_bot(**PLENTY_OF_TIME).review(hand(f"r300c/cc/{war}c/r20000", "QsQd", RIVER_BOARD))
    assert review.source == "endgame"
    assert review.policy[hand_index(parse_cards("QsQd"))].tolist() == [0, 1]


def test_even_the_leanest_turn_can_raise_a_real_bet():
    root, lead = parse_betting("r300c/cc/", NO_LIMIT), raise_to(400)
    tree = bet_abstraction.live_tree(root, (lead,), 0)
    assert raise_to(1200) in tree.actions(tree.follow([lead]))


def test_a_short_solve_spends_no_time_on_finding_its_error(new_bot, hand, monkeypatch):
    """Each iteration takes 10 ms of the budget's clock."""
    elapsed, iterate = [0.0], Solver.iterate

    def slowly(solver, count, deadline):
        iterate(solver, count)
        elapsed[0] += count / 100

    monkeypatch.setattr(Solver, "iterate", slowly)
    monkeypatch.setattr(CostModel, "iteration_seconds", lambda *_: 0.01)
    reasoner, asked = new_bot(iterations=None)._reasoner, hand("r300c/cc/", "AsKd", TURN_BOARD)
    earlier = reasoner.go_on(Session(), Request(b"", hand("r300c/", "AsKd", TURN_BOARD[:6])), NO_TIME)
    budget = Budget.of(150, now=lambda: elapsed[0])
    policy = reasoner.go_on(earlier, Request(b"", asked), budget).policies[-1]
    assert (policy.source, policy.exploitability_pct) == ("endgame", None)
    assert 13 <= policy.iterations <= 15

import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from bot.blueprint.library import SHIPPED
from bot.jit.deadline import Deadline
from bot.multiway.preflop.leaves import HANDS_IN_CLASS, PotShares
from bot.multiway.preflop.live import Effort, LiveSolver
from bot.multiway.preflop.menu import Option
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS, PREFLOP_NAMES
from bot.poker.game import Game
from tests.multiway.preflop.lines import action_of, any_hands, follow, hand, table, take

SIX = table(*[100] * 6)


def plays(node):
    """By hand: the chance of anything but a fold."""
    return 1 - node.policy()[:, node.actions.index(FOLD)]


def only(*names):
    weights = np.isin(PREFLOP_CLASS, [PREFLOP_NAMES.index(name) for name in names]).astype(float)
    return weights / weights.sum()


def test_the_blinds_push_and_call_as_in_the_published_equilibrium(shipped_bundles, untrained):
    """At 10 big blinds, the small blind pushes 58% of its hands and the big blind calls with 37%."""
    solver = LiveSolver(PotShares(shipped_bundles.blueprints[0].preflop_equity, None), None)
    betting, push = Betting.start(table(10, 10, 10)).after(FOLD), raise_to(1000)
    offered, weights = [Option("f", FOLD, 1), Option("a", push, 1)], np.tile(HANDS_IN_CLASS / 1326, (3, 1))
    pushes = solver.solve(betting, offered, weights, Effort(0.01, 10_000), Deadline()).policy[1]
    assert weights[0] @ pushes == pytest.approx(0.583, abs=0.015)
    ranges = any_hands(betting.game)
    ranges[0] = pushes[PREFLOP_CLASS]
    assert plays(untrained.solve(betting.after(push), ranges, 20)).mean() == pytest.approx(0.374, abs=0.015)


def test_later_seats_open_more_hands_and_antes_widen_them(preflop):
    def opens(game):
        lines = ("f " * folds for folds in range(game.seats - 2))
        return np.array([plays(preflop.solve(*follow(preflop, game, line), 20)).mean() for line in lines])

    nine = opens(table(*[100] * 9))
    assert (np.diff(nine) > 0).all()
    assert 0.09 < nine[0] < 0.15
    assert 0.4 < nine[-1] < 0.5
    assert list(nine[3:]) == list(opens(SIX))
    assert (opens(replace(SIX, bb_ante=100)) > nine[3:]).all()


def test_the_blueprints_own_line_is_read_at_any_blinds_and_another_is_solved(preflop):
    stored = preflop.blueprint.manifest.iterations
    node = preflop.solve(*follow(preflop, SIX, "2.25 f"), 20)
    doubled = preflop.solve(*follow(preflop, Game.table([20_000] * 6, 100, 200), "4.5 f"), 20)
    assert node.iterations == doubled.iterations == stored
    assert np.array_equal(node.policy(), doubled.policy())
    assert node.after(CALL) is None
    solved = preflop.solve(*follow(preflop, SIX, "2.3 f"), 100)
    assert solved.iterations != stored
    assert plays(solved).mean() == pytest.approx(plays(node).mean(), abs=0.03)
    aces = hand("AA")
    assert solved.action_values()[aces].max() == pytest.approx(node.action_values()[aces].max(), rel=0.25)


def test_a_solve_without_a_blueprint_comes_near_it(preflop, untrained):
    for game, line in ((SIX, "f f"), (SIX, "f f f 2.25 f"), (table(*[10] * 6), "f")):
        stored, live = (plays(each.solve(*follow(each, game, line), 100)) for each in (preflop, untrained))
        assert np.abs(stored - live).mean() < 0.06


def test_a_larger_raise_is_answered_with_fewer_hands(preflop):
    sizes = (2, 3, 6, 100)
    shares = [plays(preflop.solve(*follow(preflop, SIX, f"f f f {size} f"), 20)).mean() for size in sizes]
    assert shares == sorted(shares, reverse=True)
    assert shares[0] > 0.7
    assert 0.005 < shares[-1] < 0.06


def test_no_bluff_pays_though_the_raiser_was_read_as_far_too_strong(preflop):
    before, ranges = follow(preflop, SIX, "f f f 2.25 f")
    ranges[1] = only("AA", "KK")
    folds = 1 - plays(preflop.solve(before.after(raise_to(1000)), ranges, 50)) @ ranges[5]
    risked, won = 900, before.pot
    assert folds < risked / (risked + won)


def test_a_short_stack_behind_changes_the_opening_hands(preflop):
    deep, short = (preflop.solve(*follow(preflop, table(blinds, blinds, 100), ""), 50) for blinds in (100, 4))
    assert plays(deep)[hand("54s")] > 0.9 > 0.1 > plays(short)[hand("54s")]


def test_blinds_known_to_fold_are_stolen_from(preflop):
    betting, ranges = follow(preflop, SIX, "f f f")
    timid = np.tile([0.9, 0.0, 0.0], (HAND_COUNT, 1))
    assert plays(preflop.solve(betting, ranges, 20, forced=lambda _: timid)).mean() > 0.95
    wild = np.tile([0.0, 0.0, 0.5], (HAND_COUNT, 1))
    assert preflop.read(betting, ranges, raise_to(225), forced=lambda _: wild)[hand("72o")] >= 0.5


@pytest.mark.parametrize("seconds", [None, 0])
@pytest.mark.parametrize(
    ("line", "word", "least", "most"),
    [
        ("", "c", 0.2, 0.45),
        ("c c", "c", 0.2, 0.45),
        ("c c", "6", 0.04, 0.2),
        ("", "2", 0.12, 0.25),
        ("", "10", 0.03, 0.2),
        ("f", "100", 0.015, 0.1),
        ("3 c c", "c", 0.04, 0.25),
        ("2.25", "3.5", 0.02, 0.15),
        ("2.25 8", "c", 0.015, 0.1),
    ],
)
def test_a_weak_players_action_is_read_as_a_real_range(preflop, line, word, least, most, seconds):
    likelihood = preflop.read(*follow(preflop, SIX, line), action_of(word), Deadline(seconds))
    assert least < likelihood.mean() < most
    assert likelihood[hand("72o")] < 0.1
    assert max(likelihood[hand(name)] for name in ("AA", "AKs", "QQ", "99")) > 0.3


def test_neither_the_cache_nor_threads_change_an_answer(preflop, make_preflop):
    betting, ranges = follow(preflop, table(31, 77, 12, 150, 60), "2.7 c")
    first, fresh = preflop.solve(betting, ranges, 20).policy(), make_preflop(SHIPPED)
    fresh.solve(betting, ranges, 20, Deadline(0))
    fresh.solve(betting, any_hands(betting.game), 20)
    with ThreadPoolExecutor(2) as pool:
        for node in pool.map(lambda _: fresh.solve(betting, ranges, 20), range(3)):
            assert np.array_equal(node.policy(), first)


def random_game(rng):
    stacks = [rng.choice([40, 100, 250, 900, 2500, 10_000, 100_000]) for _ in range(rng.randint(3, 9))]
    game = Game.table(
        stacks if rng.random() < 0.7 else stacks[:1] * len(stacks),
        rng.choice([50, 50, 50, 0, 100]),
        ante=rng.choice([0, 0, 12, 300]),
        bb_ante=rng.choice([0, 0, 100]),
        rules=rng.choice(["acpc", "cardroom", "lenient"]),
        betting=rng.choice(["nolimit"] * 4 + ["limit"]),
    )
    straddled = (*game.blinds[:2], 200, *game.blinds[3:])
    return replace(game, blinds=straddled) if rng.random() < 0.1 else game


@pytest.mark.parametrize("is_trained", [True, False])
def test_every_answer_at_random_tables_is_legal_and_keeps_aces(preflop, untrained, is_trained):
    rng, player, decisions = random.Random(is_trained), preflop if is_trained else untrained, 0
    for _ in range(14):
        game = random_game(rng)
        betting, ranges = Betting.start(game), any_hands(game)
        while not (betting.is_over or betting.street):
            if rng.random() < 0.5:
                node, decisions = player.solve(betting, ranges, 1), decisions + 1
                assert np.isfinite(node.action_values()).all()
                for actions, policy in ((node.actions, node.policy()), player.look_up(betting, ranges)):
                    assert all(map(betting.is_legal, actions))
                    assert policy.shape == (HAND_COUNT, len(actions))
                    assert policy.min() >= 0
                    assert np.allclose(policy.sum(axis=1), 1, atol=1e-4)
                    assert actions[0] != FOLD or policy[hand("AA"), 0] < 0.1
            bounds = betting.raise_range
            raises = [raise_to(rng.choice([*bounds, min(3 * bounds[0], bounds[1])]))] if bounds else []
            action = rng.choice([CALL, CALL, *[FOLD] * 3 * bool(betting.to_call), *raises])
            betting = take(player, betting, ranges, action, Deadline(rng.choice([None, 0])))
            assert np.isfinite(ranges).all()
    assert decisions > 30

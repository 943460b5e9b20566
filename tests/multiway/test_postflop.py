import random

import numpy as np
import pytest

from benchmarks.helpers.three_way import exact_gains, narrow_spot
from bot.jit.deadline import Deadline
from bot.multiway import classes, later, later_passes, passes
from bot.multiway.classes import find_classes
from bot.multiway.postflop import solve_postflop, warm_up
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.cards import HAND_COUNT, hand_index, live_hands, parse_cards, unblocked_weight
from bot.poker.equity import equity
from bot.poker.game import BOARD_SIZES, FLOP, RIVER, TURN, Game

BOARD = parse_cards("Ks9h4h2c7d")
NUTS, AIR = (hand_index(parse_cards(hole)) for hole in ("KdKc", "Jd3c"))


def limped(stacks, street):
    root = Betting.start(Game.table(stacks))
    while root.street < street:
        root = root.after(CALL)
    return root


def solve(root, line=(), **options):
    """The node after the line, with any two cards in every seat."""
    ranges = [np.ones(HAND_COUNT)] * len(root.spent)
    node = solve_postflop(root, BOARD[: BOARD_SIZES[root.street]], ranges, line, **options)
    for action in line:
        node = node.after(action)
    return node


def test_a_three_way_river_is_near_an_equilibrium_with_real_cards():
    root, board, ranges = narrow_spot(RIVER, random.Random(5))
    crude, fine = (solve_postflop(root, board, ranges, iterations=count) for count in (3, 100))
    assert max(exact_gains(fine, board, ranges)) < 0.01 * root.pot < max(exact_gains(crude, board, ranges))


@pytest.mark.parametrize("street", [TURN, RIVER])
def test_the_classes_give_each_hand_its_equity_and_its_blockers(street):
    _, board, ranges = narrow_spot(street, random.Random(1))
    found, held = find_classes(board, ranges, 256, 49), ranges[0] > 0
    facing = found.meets * found.totals(ranges[1])
    shares = ((found.shares * facing).sum(axis=1) / facing.sum(axis=1))[found.of_hands]
    assert shares[held] == pytest.approx(equity(board, ranges[1], None)[held], abs=0.02)
    assert facing.sum(axis=1)[found.of_hands][held] == pytest.approx(
        unblocked_weight(ranges[1])[held], abs=0.03
    )


@pytest.mark.parametrize("street", [FLOP, TURN, RIVER])
@pytest.mark.parametrize(
    "line",
    [(raise_to(200),), (raise_to(3000), CALL), (raise_to(300), raise_to(500)), (CALL, raise_to(10_000))],
    ids=["least bet", "overbet and call", "least raise", "all-in"],
)
def test_odd_lines_get_a_trained_answer(street, line):
    root = limped([10_000] * 3, street)
    node = solve(root, line, iterations=70)
    policy, values, live = node.policy(), node.action_values(), live_hands(BOARD)
    assert policy[NUTS, 0] < 0.01
    assert policy[AIR, node.actions.index(CALL)] < 0.1
    losses = values.max(axis=1) - (policy * values).sum(axis=1)
    assert losses[live].mean() < 0.02 * node.solution.tree.states[node.index].pot


def test_later_bets_make_the_nuts_worth_more_than_the_pot():
    """Checked down, the last seat's check would win the pot at most."""
    root = limped([10_000] * 3, TURN)
    node = solve(root, (CALL, CALL), iterations=70)
    assert node.action_values()[NUTS, node.actions.index(CALL)] > 1.2 * root.pot - root.spent[2]
    assert node.solution.payoffs.sum() == pytest.approx(0, abs=0.03 * root.pot)


def test_six_seats_facing_a_bet_call_more_often_than_they_raise():
    node = solve(limped([10_000] * 6, FLOP), (raise_to(400),), iterations=70)
    _, calls, raises = node.policy()[live_hands(BOARD)].mean(axis=0)
    assert calls > raises > 0


def test_a_seat_that_always_calls_is_not_bluffed():
    root = limped([10_000] * 3, RIVER)

    def station(betting):
        return np.tile([0.0, 1, 0], (HAND_COUNT, 1)) if betting.actor == 0 else None

    free, forced = (solve(root, (CALL, CALL), iterations=70, forced=each) for each in (None, station))
    weak = live_hands(BOARD) & (equity(BOARD, live_hands(BOARD), None) < 0.2)
    assert forced.policy()[weak, 1:].sum(axis=1).mean() < 0.01 < free.policy()[weak, 1:].sum(axis=1).mean()


def random_decision(rng):
    """A street's start after the flop, and some of its actions."""
    while True:
        stacks = [
            rng.choice([rng.randint(60, 900), rng.randint(900, 40_000)]) for _ in range(rng.randint(2, 9))
        ]
        rules, betting = rng.choice(["acpc", "cardroom"]), rng.choice(["nolimit", "nolimit", "limit"])
        state, street = (
            Betting.start(Game.table(stacks, ante=rng.choice([0, 10]), rules=rules, betting=betting)),
            rng.randint(FLOP, RIVER),
        )
        root = state
        while not state.is_over and (state.street < street or rng.random() < 0.7) and state.street <= street:
            root = state if not state.streets[-1] else root
            bounds, draw = state.raise_range, rng.random()
            if bounds and draw < 0.15:
                state = state.after(raise_to(min(bounds[1], round(bounds[0] * 4 ** rng.random()))))
            else:
                state = state.after(FOLD if state.to_call and draw > 0.8 else CALL)
        if not state.is_over and state.street == street:
            return (root, state.streets[-1]) if state.streets[-1] else (state, ())


@pytest.mark.parametrize("seed", range(40))
def test_any_table_gets_legal_actions_and_a_policy_for_every_hand(seed):
    root, line = random_decision(random.Random(seed))
    node, state = solve(root, line, iterations=(8, 40)[seed % 2]), root
    for action in line:
        state = state.after(action)
    assert all(map(state.is_legal, node.actions))
    assert CALL in node.actions
    assert (FOLD in node.actions) == (state.to_call > 0)
    assert node.policy().min() >= 0
    assert node.policy().sum(axis=1) == pytest.approx(np.ones(HAND_COUNT), abs=1e-4)
    assert FOLD not in node.actions or node.policy()[NUTS, 0] < 0.05


def test_nine_seats_get_an_answer_from_a_small_tree_when_no_time_is_left():
    node = solve(limped(range(5000, 50_000, 5000), FLOP), deadline=Deadline(0))
    assert node.solution.tree.size < 300
    assert node.iterations == 8
    assert node.policy()[AIR, node.actions.index(CALL)] > 0.7


def test_a_count_of_iterations_always_gives_the_same_policy():
    first, second = (
        solve(limped([900, 5000, 7000, 3000], FLOP), (raise_to(250),), iterations=70) for _ in range(2)
    )
    assert first.iterations == 70
    assert np.array_equal(first.policy(), second.policy())


def test_a_line_beyond_the_street_and_a_wrong_board_are_refused():
    root = limped([1000] * 3, FLOP)
    with pytest.raises(ValueError, match="beyond"):
        solve(root, (CALL,) * 4)
    with pytest.raises(ValueError, match="board"):
        solve_postflop(root, BOARD, [np.ones(HAND_COUNT)] * 3)


def test_no_solve_compiles_anything_after_the_warm_up():
    def signatures():
        members = [
            each for module in (classes, later, later_passes, passes) for each in vars(module).values()
        ]
        return [len(each.signatures) for each in members if hasattr(each, "signatures")]

    warm_up()
    warm = signatures()
    for seed in range(12):
        solve(
            *random_decision(random.Random(seed)),
            iterations=30,
            forced=lambda _: np.full((HAND_COUNT, 3), 0.1),
        )
    assert signatures() == warm
    assert any(warm)

import random

import pytest

from bot.clients.clock import PooledClock
from bot.formats.acpc import parse_betting
from bot.poker.game import NO_LIMIT

DECISIONS = [parse_betting(line, NO_LIMIT) for line in ("", "r300c/", "r300c/r900c/cc/r5000", "r9000c/")]


@pytest.mark.parametrize("seed", range(5))
def test_a_match_that_ends_after_any_hand_is_within_the_dealers_limits(seed):
    rng, clock, used = random.Random(seed), PooledClock(7000, 60_000), 0
    for hands in range(1, 3001):
        clock.start_hand()
        in_hand = 0
        # Every decision overruns, and pays for a slow network too.
        for _ in range(rng.choice([0, 0, 0, 0, 1, 2, 4, 12])):
            clock.betting = rng.choice(DECISIONS)
            elapsed = 1.2 * clock.allowance_ms() + 50
            clock.charge(elapsed)
            in_hand += elapsed
        used += in_hand
        assert used <= 7000 * hands
        assert in_hand <= 60_000
    assert used > 0.85 * 7000 * 3000


def test_quick_hands_save_time_for_later_ones_up_to_the_limit_of_a_hand():
    clock, allowances = PooledClock(7000, 60_000), []
    for _ in range(100):
        clock.start_hand()
        allowances.append(clock.allowance_ms())
    assert [allowances[0], allowances[1], allowances[-1]] == pytest.approx([2100, 4200, 18_000])


def test_a_stall_is_paid_back_with_instant_answers():
    clock, allowances = PooledClock(1000, 60_000, max_decision_ms=200), []
    clock.charge(2400)
    for _ in range(4):
        clock.start_hand()
        allowances.append(clock.allowance_ms())
    assert allowances == pytest.approx([0, 0, 100, 200])


def test_a_larger_pot_gets_more_of_the_pool():
    clock, allowances = PooledClock(1000, 60_000), []
    for _ in range(20):
        clock.start_hand()
    for clock.betting in DECISIONS:
        allowances.append(clock.allowance_ms())
    assert 0 < allowances[0] < allowances[1] < allowances[2] < allowances[3] < 6000

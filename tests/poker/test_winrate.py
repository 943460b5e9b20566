import math
import random

import numpy as np
import pytest

from bot.poker.winrate import win_rate


@pytest.mark.parametrize(
    ("samples", "quantile"),
    [(2, 12.706), (3, 4.303), (4, 3.182), (5, 2.776), (6, 2.571), (11, 2.228), (31, 2.042), (1001, 1.962)],
)
def test_the_interval_agrees_with_tables_of_students_t(samples, quantile):
    chips = np.arange(samples) ** 2
    rate = win_rate(chips, big_blind=100)
    assert rate.mbb == pytest.approx(10 * chips.mean())
    assert rate.ci95 / (10 * chips.std(ddof=1) / math.sqrt(samples)) == pytest.approx(quantile, rel=3e-4)


def test_the_interval_holds_the_truth_19_times_in_20():
    rng = random.Random(0)
    rates = [win_rate([rng.gauss(5, 300) for _ in range(8)], 100) for _ in range(4000)]
    assert np.mean([abs(rate.mbb - 50) <= rate.ci95 for rate in rates]) == pytest.approx(0.95, abs=0.01)


def test_a_duplicate_pair_is_one_sample_of_two_hands():
    pairs, singles = win_rate([200, -100, 50], 10, hands_per_sample=2), win_rate([100, -50, 25], 10)
    assert pairs == (6, singles.mbb, singles.ci95)


@pytest.mark.parametrize(
    ("chips", "text"),
    [
        ([100, -50, 0] * 601, "+166.7 ± 28.8 mbb/hand (95%) over 1,803 hands"),
        ([-50], "-500.0 mbb/hand over 1 hand (too few for an interval)"),
        ([], "+0.0 mbb/hand over 0 hands (too few for an interval)"),
    ],
)
def test_a_win_rate_is_shown_with_its_interval_and_its_hands(chips, text):
    assert str(win_rate(chips, 100)) == text

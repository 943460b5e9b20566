"""Off the blueprint's tree, a bluff with any two cards must not pay."""

import pytest

from benchmarks.strength.shoves import MOST_GAIN_PCT, gains_pct
from bot.agent.tracking.blueprint_place import BlueprintPlace
from bot.blueprint.blueprint import Blueprint
from bot.poker.betting import Betting, raise_to
from bot.poker.game import NO_LIMIT
from bot.poker.tree import Menu, build_tree


@pytest.mark.parametrize(
    ("betting", "break_even"),
    [("r300c/r400", 100 / 700), ("r300c/r3900", 3600 / 4200), ("r300c/r600r3000", 2700 / 3600)],
)
def test_a_range_defends_its_share_against_a_bet_that_no_table_answers(blueprint, hand, betting, break_even):
    review = blueprint.review(hand(betting, "AsKd", "Qh7c2d"))
    assert review.method == "equity against the range"
    assert review.own_range @ review.policy[:, 0] < break_even + 0.05


def test_the_bot_defends_against_a_bet_that_it_improvises_an_answer_to(blueprint, hand):
    war = "r300c/" + "".join(f"r{total}" for total in range(400, 1300, 100)) + "r6000"
    review = blueprint.review(hand(war, "AsKd", "Qh7c2d"))
    assert review.method == "equity against the range"
    assert review.own_range @ review.policy[:, 0] <= 4900 / (4900 + 2300) + 0.05


@pytest.mark.parametrize(
    ("total", "readings"), [(200, {None}), (300, {300}), (500, {300, 900}), (2000, {None}), (17_000, {None})]
)
def test_a_bet_is_translated_only_between_two_sizes(total, readings):
    start = Betting.start(NO_LIMIT)
    tree = build_tree(start, Menu((((1, 4), ()), (), (), ())))
    place = BlueprintPlace(Blueprint("", NO_LIMIT, tree, None, None, None))
    nodes = {place.after(start, raise_to(total), "pseudo-harmonic", lambda u=u: u).node for u in (0, 0.999)}
    assert {node and tree.move[node] for node in nodes} == readings


@pytest.mark.parametrize("stack", [100, 400])
def test_a_flop_shove_that_cannot_win_gains_next_to_nothing_without_a_live_solve(blueprint, stack):
    assert max(gains_pct(blueprint, stack, flops=6, seed=1)) < MOST_GAIN_PCT

import numpy as np
import pytest

from bot.poker.tree import DECISION, FOLD_MOVE
from offline.parallel.workers import Workers
from offline.training.core.export import quantize
from offline.training.core.layout import Layout
from offline.training.core.recipe import TrainingRecipe, find_recipe, read_recipe
from offline.training.core.trainer import Trainer
from offline.training.small_games import kuhn, leduc


def trained(game, iterations, threads=1, **settings):
    trainer = Trainer(game.tree, game.bucket_counts, TrainingRecipe(**settings))
    trainer.run(game.deal, iterations, Workers(threads))
    return trainer


@pytest.mark.parametrize(("game", "known"), [(kuhn(), 11 / 24), (leduc(), 2.373611)])
def test_the_best_response_to_even_play_has_its_known_value(game, known):
    tree = game.tree
    even = {
        node: np.full((game.bucket_counts[tree.street[node]], count), 1 / count)
        for node, count in enumerate(tree.child_count)
        if count
    }
    assert game.exploitability(even) == pytest.approx(known, abs=1e-6)


@pytest.mark.parametrize(("game", "value", "bound"), [(kuhn(), -1 / 18, 0.002), (leduc(), -0.0856, 0.014)])
def test_the_trainer_converges(game, value, bound):
    strategy = dict(trained(game, 1_500_000).strategy())
    assert game.exploitability(strategy) < bound
    assert -game.best_response(strategy, 1) <= value <= game.best_response(strategy, 0)


def test_threads_share_the_work_and_converge():
    game = leduc()
    trainer = trained(game, 1_000_003, threads=3)
    assert trainer.effort.iterations == 1_000_003
    assert game.exploitability(dict(trainer.strategy())) < 0.04


def test_pruning_changes_the_walk_and_still_converges():
    game = leduc()
    eager, never = (trained(game, 1_000_000, prune_below=limit) for limit in (0.01, 1e9))
    assert not np.array_equal(eager.cells, never.cells)
    assert game.exploitability(dict(eager.strategy())) < 0.02


def test_one_thread_repeats_itself_for_a_seed():
    first, again, other = (trained(leduc(), 5000, seed=seed).cells for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(("tremble", "learns"), [(0, False), (0.001, True)])
def test_trembling_trains_the_reply_to_a_bet_that_is_never_made(tremble, learns):
    game = kuhn()
    trainer = Trainer(game.tree, game.bucket_counts, TrainingRecipe(tremble=tremble))
    trainer.layout.table(trainer.cells["regret"], 0)[:, 0] = 1e9
    trainer.run(game.deal, 10_000, Workers())
    jack, _, king = dict(trainer.strategy())[game.tree.children(0)[1]]
    assert (jack[0] > 0.9 and king[1] > 0.9) == learns


def test_unplayed_rows_follow_their_regrets_or_else_call():
    game = leduc()
    trainer = trained(game, 0)
    trainer.layout.table(trainer.cells["regret"], 0)[1:] = [[1, 3], [-1, 2]]
    strategy = dict(trainer.strategy())
    assert strategy.pop(0).tolist() == [[1, 0], [0.25, 0.75], [0, 1]]
    for node, rows in strategy.items():
        call = int(game.tree.move[game.tree.first_child[node]] == FOLD_MOVE)
        assert (rows[:, call] == 1).all()


def test_the_layout_gives_each_action_its_own_cell_and_child():
    tree, counts = read_recipe(find_recipe("tiny")).tree(), (3, 4, 5, 6)
    layout, decisions = Layout.of(tree, counts), np.flatnonzero(tree.kind == DECISION)
    uses = np.zeros(layout.cell_count, int)
    for decision, (node, record) in enumerate(zip(decisions, layout.nodes, strict=True)):
        table = layout.table(uses, decision)
        table += 1
        assert table.shape == (counts[tree.street[node]], tree.child_count[node])
        onward = list(tree.children(node))[record["endings"] :]
        assert decisions[record["children"] :][: len(onward)].tolist() == onward
    assert (uses == 1).all()


def test_no_seat_uses_a_draw_twice_in_a_hand():
    tree = read_recipe(find_recipe("tiny")).tree()
    used = {-1: frozenset()}
    turns = Layout.of(tree, (1,) * 4).nodes["turn"]
    for node, turn in zip(np.flatnonzero(tree.kind == DECISION), turns, strict=True):
        assert (tree.seat[node], turn) not in used[tree.parent[node]]
        used[node] = used[tree.parent[node]] | {(tree.seat[node], turn)}


@pytest.mark.parametrize("steps", [255, 51, 5, 1])
def test_quantized_rows_sum_to_255_and_stay_close(steps):
    rows = np.random.default_rng(0).dirichlet(np.full(7, 0.3), 500)
    rows = np.pad(rows, ((0, 0), (1, 0)))
    quantized = quantize(rows, steps)
    assert (quantized.sum(axis=1) == 255).all()
    assert np.abs(quantized / 255 - rows).max() < 1 / steps
    assert not quantized[:, 0].any()

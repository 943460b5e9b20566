from dataclasses import replace

import numpy as np
import pytest

from bot.blueprint.library import SHIPPED, load_library
from bot.endgame.values.model import load_model, read_model_manifest, save_model
from bot.endgame.values.preflop import MEETS, blend
from bot.errors import InputError
from bot.poker.cards import PREFLOP_CLASS, PREFLOP_NAMES, parse_cards
from offline.values.flop_starts import FlopStart, solve_flop_start
from offline.values.flop_values import fit_flop_values

FOLDER, SIZES = SHIPPED / "nolimit-values", np.bincount(PREFLOP_CLASS)


def test_the_fit_finds_a_table_that_was_planted():
    rng, equity = np.random.default_rng(1), load_library().blueprints[0].preflop_equity
    is_suited = np.array([name.endswith("s") for name in PREFLOP_NAMES])
    planted, starts = 0.3 * (equity - 0.5) + 0.08 * is_suited[:, None] - 0.05, []
    for _ in range(150):
        ranges = rng.random((2, 169)) * equity.mean(axis=1) ** rng.uniform(0, 20, (2, 1))
        first, second = ranges * SIZES
        excess = (planted * MEETS) @ second / (MEETS @ second), -first @ (planted * MEETS) / (first @ MEETS)
        noise = rng.normal(0, 0.1, (2, 169))
        starts.append(FlopStart(rng.uniform(4, 30), ranges, excess + noise, np.ones((2, 169))))
    errors = fit_flop_values(starts, equity).at(10) - planted
    assert max(np.abs(np.average(errors, axis, SIZES)).mean() for axis in (0, 1)) < 0.005


def test_the_excess_fades_with_the_stack_and_stops_growing_at_the_last_depth():
    depths = np.array([1.0, 3, 15])
    assert [blend(depths, pots).tolist() for pots in (0, 3, 7, 900)] == [
        [0, 0, 0],
        [0, 1, 0],
        pytest.approx([0, 0.5, 0.5]),
        [0, 0, 1],
    ]


def test_in_a_solved_flop_the_excesses_cancel_and_a_set_has_a_large_one():
    ranges = np.ones((2, 1326)) / 1326
    start = solve_flop_start(parse_cards("Kd7h2h"), ranges, 10, False, load_model(FOLDER).flop)
    means = np.average(start.excess, axis=1, weights=start.chances * SIZES)
    assert abs(means.sum()) < 0.03 < means[1]
    assert start.excess[:, PREFLOP_NAMES.index("77")].min() > 1


@pytest.mark.parametrize("fault", ["shape", "order", "nan"])
def test_damaged_preflop_tables_are_refused(tmp_path, fault):
    model, manifest = load_model(FOLDER), read_model_manifest(FOLDER)
    depths, excess = model.preflop
    tables = {
        "shape": (depths, excess[:, 1:]),
        "order": (depths[::-1], excess),
        "nan": (depths, excess * np.nan),
    }
    save_model(tmp_path, replace(model, preflop=model.preflop._make(tables[fault])), {}, manifest.training)
    with pytest.raises(InputError, match="preflop tables"):
        load_model(tmp_path)

"""After its warm-up, no kind of solve waits for the compiler."""

from pathlib import Path

import pytest

from bot.endgame.kernels import passes
from bot.endgame.solver import warm_up
from bot.solving import solve

SPOTS = Path(__file__).parents[2] / "examples" / "spots"


def compiled():
    return [len(kernel.signatures) for kernel in (passes.iterate, passes.run_pass, passes.assist)]


@pytest.mark.parametrize(
    ("kind", "spot", "options"),
    [
        ({}, "turn", {}),
        ({"depth_limit": True}, "flop", {"depth_limit": True}),
        ({"precise": True}, "turn", {"algorithm": "cfr+"}),
    ],
)
def test_a_solve_compiles_nothing(kind, spot, options):
    warm_up(**kind)
    before = compiled()
    assert solve(SPOTS / f"{spot}.json", max_iterations=2, threads=2, **options).iterations == 2
    assert compiled() == before

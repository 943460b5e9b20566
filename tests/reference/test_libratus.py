"""Four endgames from Libratus's play, against postflop-solver's trees and values."""

import pytest

from tests.endgame.test_spot_solving import assert_within_reference_bounds
from tests.endgame.test_spot_tree import assert_reference_tree


@pytest.fixture(params=[1, 2, 3, 4])
def path(shared, request):
    return shared / f"libratus/subgame{request.param}.json"


def test_the_tree_equals_the_reference(path):
    assert_reference_tree(path)


def test_the_value_agrees_with_the_reference_bounds(path):
    assert_within_reference_bounds(path)

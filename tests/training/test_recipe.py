import json
import re

import pytest

from bot.errors import InputError
from bot.poker.betting import CALL, FOLD, raise_to
from bot.poker.game import LIMIT, NO_LIMIT
from offline.preflop.recipe import is_preflop_recipe, read_preflop_recipe
from offline.training.core.recipe import RECIPES, Recipe, find_recipe, read_recipe
from offline.values.recipe import is_value_recipe, read_value_recipe

CARDS = "[cards]\nflop = 8\nturn = 8\nriver = 8\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        path = tmp_path / "mine.toml"
        path.write_text(text, encoding)
        return read_recipe(find_recipe(str(path)))

    return read


def test_defaults_are_the_competition_games(read):
    assert read(CARDS).game.build() == NO_LIMIT
    assert read_recipe(find_recipe("limit")).game.build() == LIMIT


def test_sizes_the_cap_and_commitment_shape_the_tree(read):
    tree = read(CARDS + "[betting]\npreflop = [[0.5, 1], [1, 20]]\ncap = 2\ncommitment = 0.5").tree()
    assert tree.actions(0) == (FOLD, CALL, raise_to(200), raise_to(300), raise_to(20_000))
    # Twenty pots are 8,200 chips over the smaller open, and a committing 12,300 over the larger.
    assert tree.actions(tree.follow([raise_to(200)]))[2:] == tuple(map(raise_to, (600, 8200, 20_000)))
    assert tree.actions(tree.follow([raise_to(300)]))[2:] == (raise_to(900), raise_to(20_000))
    assert tree.actions(tree.follow([raise_to(200), raise_to(600)]))[2:] == (raise_to(20_000),)


def test_percentages_give_the_same_recipe_as_fractions(read):
    texts, numbers = (read(f"{CARDS}[betting]\nflop = [{row}]") for row in ('["33.3%", "a"]', "[0.333]"))
    assert texts.clash(numbers) is None
    assert texts.model_dump()["betting"]["flop"] == [[0.333]]


def test_sizes_as_text_shape_the_tree_and_survive_a_checkpoint(read):
    recipe = read(CARDS + '[betting]\npreflop = [["2.5x"], ["3x"], []]\nflop = [["e", "2e"], []]')
    tree = recipe.tree()
    assert tree.follow([raise_to(250), raise_to(750)]) is not None
    assert Recipe.model_validate(json.loads(json.dumps(recipe.model_dump()))) == recipe


@pytest.mark.parametrize(
    ("betting", "cause"),
    [
        ("flop = [[33, 75]]", 'betting.flop.0: .*Percentages.*"75%"'),
        ("preflop = [[2.5, 3]]", 'betting.preflop.0: .*"2.5x"'),
        ("flop = [[0.5], [1], [1]]\ncap = 2", "betting.flop.2: .*unused, since the cap is 2"),
        ("turn = [[], [1]]", "betting.turn.1: .*unused"),
        ("river = [[0.5, 9]]\ncommitment = 0.05", "betting.river.0: unused.*: 9$"),
    ],
)
def test_doubtful_sizes_have_a_warning(read, caplog, betting, cause):
    read(f"{CARDS}[betting]\n{betting}")
    (warning,) = caplog.messages
    assert re.search(rf"mine\.toml: {cause}", warning)


def test_the_shipped_recipes_have_no_warning(caplog):
    for path in RECIPES.rglob("*.toml"):
        read_other = read_preflop_recipe if is_preflop_recipe(path) else read_recipe
        assert (read_value_recipe if is_value_recipe(path) else read_other)(path)
    assert not caplog.messages


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_windows_files_read_alike(read, encoding):
    assert read(CARDS.replace("\n", "\r\n"), encoding) == read(CARDS)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "cards: Field required"),
        (CARDS + "[betting\n", "line 5"),
        (CARDS + "flopp = 3", "cards.flopp: unknown key"),
        (CARDS.replace("turn = 8", "turn = 5001"), "cards.turn.*5000"),
        (CARDS.replace("turn = 8", "turn = true"), "cards.turn.*integer"),
        (CARDS + "[betting]\nflop = [0.5]", "betting.flop.0.*list"),
        (CARDS + "[betting]\nflop = [[-1]]", "greater than 0"),
        (CARDS + "[betting]\nflop = [[nan]]", "betting.flop"),
        (CARDS + "[betting]\nflop = [[true]]", "betting.flop.0.0"),
        (CARDS + "[betting]\nflop = [['2x']]", "betting.flop: .*only a raise"),
        (CARDS + "[betting]\nflop = [['big']]", "betting.flop.0.0: 'big' is not a size"),
        (CARDS + "[game]\nrake = 0.05", "rake is out of scope"),
        (CARDS + "[game]\nstack = 100", "the stack is in chips"),
        (CARDS + "[game]\nstack = 9999999999", "cannot exceed"),
        (CARDS + "[game]\nsmall_blind = 200", "small blind is larger"),
        (CARDS + "[game]\nbetting = 'limit'\n[betting]\ncap = 3", "fixed bets"),
        (CARDS + "[export]\nsteps = [255, 255, 100, 5]", "export.steps.2"),
    ],
)
def test_a_bad_recipe_names_its_file_and_cause(read, text, cause):
    with pytest.raises(InputError, match=rf"mine\.toml.*{cause}"):
        read(text)


def test_an_unknown_name_lists_the_shipped_recipes():
    with pytest.raises(InputError, match=r"nolimit-200bb.*tiny"):
        find_recipe("tinny")

"""The recipe of a value model: a TOML file with a [values] table."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from bot.endgame.values.lanes import ROWS_AT_ONCE
from bot.errors import InputError, describe_invalid
from bot.poker.betting import Action, Betting
from bot.poker.tree import Menu
from offline.recipe_files import Table, read_tables

SHARD = 50
"""Turn situations are solved, and stored, in files of this many."""

_Sizes = list[list[Annotated[float, Field(ge=0.1, le=10)]]]
_Width = Annotated[int, Field(gt=0, le=1024, multiple_of=ROWS_AT_ONCE)]


class Solves(Table):
    """The turn solves that a model learns from."""

    betting: Literal["nolimit", "limit"] = "nolimit"
    turn: _Sizes = Field(default=[], max_length=3)
    river: _Sizes = Field(default=[], max_length=3)
    """Pot fractions for a bet, a raise, and so on. After the last list only all-in is left."""
    largest: float = Field(default=3, gt=0)
    """No all-in is offered that is larger than this many pots."""
    hands: int = Field(default=230, ge=30, le=1128)
    seed: int = Field(default=0, ge=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.betting == "limit" and (self.turn or self.river):
            raise ValueError("a limit game has fixed bets, so it takes no sizes")
        return self

    def choices(self, betting: Betting) -> list[Action]:
        later = (tuple(map(tuple, [*sizes, []])) for sizes in (self.turn, self.river))
        offered = Menu(((), (), *later), commitment=0.8)(betting)
        return [action for action in offered if betting.pot_fraction(action) <= self.largest]


class Fit(Table):
    widths: list[_Width] = Field(min_length=4, max_length=4)
    """Of the first layer, the context, and the second and third layers."""
    steps: int = Field(ge=2)


class Learning(Table):
    """The counts are for the last round. An earlier one takes a share, by the turns solved so far."""

    rounds: list[Annotated[int, Field(ge=SHARD, multiple_of=SHARD)]] = Field(min_length=1)
    """Turn situations. The first round's ranges come from blueprints, and later ones from the last model."""
    flops: int = Field(ge=2)
    """Each gives sixteen situations for the flop's network."""
    flop_starts: int = Field(default=0, ge=0, multiple_of=SHARD)
    """Flops to solve with the finished networks. Without any, the blueprint plays before the flop."""
    turn: Fit
    flop: Fit

    def for_networks(self) -> dict[str, Any]:
        return self.model_dump(exclude={"flop_starts"})


class ValueRecipe(Table):
    values: Solves
    learning: Learning


def is_value_recipe(path: Path) -> bool:
    return "values" in read_tables(path)


def read_value_recipe(path: Path) -> ValueRecipe:
    try:
        return ValueRecipe.model_validate(read_tables(path))
    except ValidationError as error:
        raise InputError(f"{path}: {describe_invalid(error)}") from None

"""The recipe of a preflop blueprint: a TOML file with a [preflop] table."""

from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, ValidationError, model_validator

from bot.errors import InputError, describe_invalid
from bot.poker.game import MAX_SEATS
from offline.recipe_files import Table, read_tables


class Ladder(Table):
    """The tables to solve. Amounts are in big blinds."""

    seats: int = Field(default=MAX_SEATS, ge=3, le=MAX_SEATS)
    """The largest table. Every smaller one comes with it."""
    stacks: list[Annotated[float, Field(ge=2, le=1000)]] = Field(min_length=1, max_length=100)
    antes: list[Annotated[float, Field(ge=0, le=10)]] = Field(default=[0], min_length=1, max_length=10)
    """All of a table's antes together, which the big blind posts."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, amounts in (("stacks", self.stacks), ("antes", self.antes)):
            if len(set(amounts)) < len(amounts) or any(round(each, 2) != each for each in amounts):
                raise ValueError(f"the {name} must differ, and have two decimals at most")
        if min(self.stacks) < max(self.antes) + 2:
            raise ValueError("every stack must be at least 2 big blinds more than every ante")
        return self


class Solving(Table):
    iterations: int = Field(default=250, ge=1, le=100_000)
    gain_mbb: float = Field(default=2, ge=0)
    """While a seat gains more by deviating, a solve takes as many iterations again, up to three times."""
    rarest: float = Field(default=2e-5, ge=1e-7, le=0.01)
    """A line stops branching once it is roughly this rare, so trees grow as this shrinks."""
    stored: float = Field(default=2e-4, ge=0, le=1)
    """A decision is stored if the solution reaches it this often, once the seats before its opener fold."""


class PreflopRecipe(Table):
    preflop: Ladder
    solving: Solving = Solving()


def is_preflop_recipe(path: Path) -> bool:
    return "preflop" in read_tables(path)


def read_preflop_recipe(path: Path) -> PreflopRecipe:
    try:
        return PreflopRecipe.model_validate(read_tables(path))
    except ValidationError as error:
        raise InputError(f"{path}: {describe_invalid(error)}") from None

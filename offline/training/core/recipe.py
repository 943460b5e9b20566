"""Recipes: the TOML files that say what to train."""

import logging
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    PlainSerializer,
    ValidationError,
    WrapValidator,
    field_validator,
    model_validator,
)

from bot.blueprint.library import SHIPPED
from bot.errors import InputError, describe_invalid
from bot.formats.rake import NO_RAKE, rake_key
from bot.formats.size_warnings import size_warnings
from bot.formats.sizes import read_size, require_bet_to_multiply, without_all_in
from bot.poker.betting import Betting
from bot.poker.game import MAX_CHIPS, STREET_NAMES, Game
from bot.poker.tree import Menu, Tree
from bot.poker.tree_size import build_bounded_tree
from offline.abstraction.build import CardRecipe
from offline.recipe_files import Table, read_tables

RECIPES = SHIPPED / "recipes"

_log = logging.getLogger(__name__)

_Size = Annotated[
    float,
    Field(gt=0, le=1e6),
    WrapValidator(read_size),
    # A fraction stays a number however it was written, so that equal trees have equal recipes.
    PlainSerializer(lambda size: str(size) if callable(size) else size),
]
Sizes = list[Annotated[list[_Size], AfterValidator(without_all_in)]]
"""Sizes, by the raises already made on the street."""

Steps = Literal[1, 3, 5, 15, 17, 51, 85, 255]
"""The divisors of a row's total."""


class GameRecipe(Table):
    betting: Literal["nolimit", "limit"] = "nolimit"
    small_blind: int = Field(default=50, ge=0)
    big_blind: int = Field(default=100, gt=0)
    ante: int = Field(default=0, ge=0)
    stack: int | None = None

    def build(self) -> Game:
        blinds, is_limit = (self.big_blind, self.small_blind), self.betting == "limit"
        default = MAX_CHIPS if is_limit else 200 * self.big_blind
        stacks = (default if self.stack is None else self.stack,) * 2
        return (
            Game.limit(blinds, stacks, self.ante) if is_limit else Game("nolimit", blinds, stacks, self.ante)
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.small_blind > self.big_blind:
            raise ValueError("the small blind is larger than the big blind")
        if self.build().effective_stack <= self.big_blind + self.ante:
            raise ValueError("the stack is in chips, and must exceed the big blind and the ante")
        return self


class BettingRecipe(Table):
    preflop: Sizes = Field(default=[])
    flop: Sizes = Field(default=[])
    turn: Sizes = Field(default=[])
    river: Sizes = Field(default=[])
    cap: int = Field(default=255, ge=0)
    commitment: float = Field(default=1.0, gt=0, le=1)

    def build(self) -> Menu:
        streets = (self.preflop, self.flop, self.turn, self.river)
        return Menu(tuple(tuple(map(tuple, sizes)) for sizes in streets), self.cap, self.commitment)

    @field_validator("flop", "turn", "river")
    @classmethod
    def _check(cls, sizes: Sizes) -> Sizes:
        if sizes:
            require_bet_to_multiply(sizes[0])
        return sizes


class TrainingRecipe(Table):
    core_seconds: float = Field(default=60, gt=0)
    sampling: Literal["ranges", "external"] = "external"
    always_follow: float = Field(default=0.015, gt=0, le=1)
    """Range sampling follows a line that fewer of the opponent's hands take only now and then."""
    prune_below: float = Field(default=5, gt=0)
    """Actions whose regret is this many of the largest stakes below zero are mostly skipped."""
    tremble: float = Field(default=0.001, ge=0, le=0.02)
    """The weight given to lines that the opponent's strategy does not take."""
    seed: int = Field(default=0, ge=0)


class ExportRecipe(Table):
    steps: list[Steps] = Field(default=[255, 255, 255, 255], min_length=4, max_length=4)
    """For each street, probabilities are multiples of one over this. Coarser ones compress better."""


class Recipe(Table):
    game: GameRecipe = GameRecipe()
    cards: CardRecipe
    betting: BettingRecipe = BettingRecipe()
    training: TrainingRecipe = TrainingRecipe()
    export: ExportRecipe = ExportRecipe()

    def tree(self) -> Tree:
        return build_bounded_tree(Betting.start(self.game.build()), self.betting.build())

    def clash(self, other: "Recipe") -> str | None:
        """The part that keeps one from going on with the other's checkpoint, if there is one."""
        for table in ("game", "cards", "betting"):
            if getattr(self, table) != getattr(other, table):
                return f"[{table}]"
        # The methods weight their iterations on different scales.
        return None if self.training.sampling == other.training.sampling else "training.sampling"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.game.betting == "limit" and self.betting != BettingRecipe():
            raise ValueError("a limit game has fixed bets, so it takes no [betting] table")
        return self


def find_recipe(name_or_path: str) -> Path:
    shipped = {path.stem: path for path in sorted(RECIPES.glob("*.toml"))}
    if name_or_path in shipped:
        return shipped[name_or_path]
    if not Path(name_or_path).exists():
        raise InputError(f"{name_or_path!r} is neither a file nor a shipped recipe ({', '.join(shipped)})")
    return Path(name_or_path)


def earlier_editions(path: Path) -> list[Path]:
    """What a shipped recipe was in earlier releases. Their checkpoints go on under the same name."""
    return sorted((RECIPES / "earlier").glob(f"*/{path.name}")) if path.parent == RECIPES else []


def read_recipe(path: Path) -> Recipe:
    """Sizes that may not do what was meant are logged as warnings, which by default go to standard error."""
    document = read_tables(path)
    try:
        recipe = Recipe.model_validate(document)
    except ValidationError as error:
        cause = f"{rake[-1]}: {NO_RAKE}" if (rake := rake_key(error)) else describe_invalid(error)
        raise InputError(f"{path}: {cause}") from None
    typed = [document.get("betting", {}).get(name, []) for name in STREET_NAMES]
    root = Betting.start(recipe.game.build())
    for street, count, cause in size_warnings(root, recipe.betting.build(), typed):
        _log.warning("warning: %s: betting.%s.%d: %s", path, STREET_NAMES[street], count, cause)
    return recipe

"""The value model for a spot that is solved with --depth-limit."""

from pathlib import Path

from bot.endgame.endgame import Horizon
from bot.endgame.spot import Spot
from bot.errors import InputError
from bot.poker.game import FLOP, STREET_NAMES


def horizon_for(spot: Spot, folder: Path | None) -> Horizon:
    # Imported here, since they would add to the start of every exact solve.
    from bot.blueprint.library import SHIPPED
    from bot.endgame.values.model import MODEL, load_models

    root, folder = spot.root, folder or SHIPPED
    if root.street != FLOP:
        raise InputError(
            f"--depth-limit is for flop spots, and this is a {STREET_NAMES[root.street]}: leave it out"
        )
    for model in load_models(folder):
        if model.suits(root.game):
            return Horizon(model.flop, root.game)
    raise InputError(f"no value model for no-limit in {folder}: a model's folder has a {MODEL}")

"""Refusing a spot that is far too large for the memory, before the seconds that its tree takes to build."""

from bot.endgame.kernels.boards import Boards
from bot.endgame.spot import Spot
from bot.poker.game import RIVER
from bot.poker.tree import MAX_NODES
from bot.poker.tree_size import estimate_nodes
from bot.system.memory import available_memory, require_memory

# A smaller tree is built at once, and the solver then names its exact need.
_SLOW_NODES = 100_000
# A regret and a sum, of 16 bits each.
_CELL_BYTES = 4


def require_room(spot: Spot, max_bytes: int | None, last_street: int = RIVER) -> None:
    """InputError if the last street alone needs about twice the memory that there is, or more."""
    nodes = estimate_nodes(spot.root, spot.menu, MAX_NODES, last_street, spot.menu.recall)
    if not _SLOW_NODES < nodes <= MAX_NODES:
        return
    actions = nodes - estimate_nodes(spot.root, spot.menu, MAX_NODES, last_street - 1, spot.menu.recall)
    boards = Boards(spot.board, spot.ranges, None).records
    need = _CELL_BYTES * actions * boards["width"][boards["street"] == last_street].sum() / 2
    require_memory(need, available_memory() if max_bytes is None else max_bytes, is_estimate=True)

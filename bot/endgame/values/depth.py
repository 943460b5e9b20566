"""How deep the stacks are, as a model is told."""

from bot.poker.game import TURN, Game

DEEPEST = 110
"""Models learn depths up to this, and deeper stacks count as this deep."""


def depth(game: Game, pot: float, spent: int) -> float:
    """What is left to bet from the turn on, in pots. In a limit game, four of its bets stand for that."""
    behind = 4 * game.raise_sizes[TURN] if game.is_limit else game.effective_stack - spent
    return min(behind / pot, DEEPEST)

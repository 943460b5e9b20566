"""Solving a spot, for programs and for `holdem solve`."""

from bot.solving.run import solve
from bot.solving.solution import Solution

__all__ = ["Solution", "solve"]

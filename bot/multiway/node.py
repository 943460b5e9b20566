"""A place in a solved street, as the bot reads it: by hand, and not by class."""

from dataclasses import dataclass, replace

from bot.jit import Array
from bot.multiway.solver import Solution
from bot.poker.betting import Action


@dataclass(frozen=True, slots=True, eq=False)
class Node:
    solution: Solution
    class_of_hands: Array
    index: int = 0

    @property
    def actions(self) -> tuple[Action, ...]:
        return self.solution.tree.actions(self.index)

    @property
    def iterations(self) -> int:
        return self.solution.iterations

    @property
    def size_bytes(self) -> int:
        """Of the whole solution, which all its nodes share."""
        return self.solution.size_bytes + self.class_of_hands.nbytes

    def policy(self) -> Array:
        """A row for each of the 1,326 hands, and a column for each action."""
        return self.solution.policy(self.index)[self.class_of_hands]

    def action_values(self) -> Array:
        """The same way: the actor's net chips for the hand."""
        return self.solution.action_values(self.index)[self.class_of_hands]

    def after(self, action: Action) -> "Node | None":
        """The next decision. None if the tree lacks the action or that decision, or if the street ends."""
        tree = self.solution.tree
        child = tree.after(self.index, action)
        if child is None or not tree.children(child):
            return None
        is_next = len(tree.states[child].streets[-1]) == len(tree.states[self.index].streets[-1]) + 1
        return replace(self, index=child) if is_next else None

"""Following a real hand through the blueprint's tree, and turning the tree's actions into real ones."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bot.agent.review import Translation
from bot.agent.settings import Mapping
from bot.agent.tracking.translation import lower_probability
from bot.blueprint.blueprint import Blueprint, Option
from bot.poker.betting import CALL, FOLD, Action, Betting
from bot.poker.game import Game
from bot.poker.tree import CALL_MOVE, COMMITMENT, FOLD_MOVE, all_in, sized_raise


@dataclass(frozen=True, slots=True)
class BlueprintPlace:
    """Where the hand stands in the blueprint. Without a node, the hand is lost until the next street."""

    blueprint: Blueprint
    node: int | None = 0
    translations: tuple[Translation, ...] = ()
    chance: float = 1.0
    """How likely the latest bet was to be read as it was."""

    def node_at(self, betting: Betting) -> int | None:
        """The decision that stands for this one, if any does. An all-in is never answered from a table."""
        options = () if self.node is None else self.blueprint.options(self.node)
        if not options or self.blueprint.tree.street[self.node] != betting.street:
            return None
        is_alike = (options[0].move == FOLD_MOVE) == (betting.to_call > 0)
        return self.node if is_alike and betting.call_total < betting.game.effective_stack else None

    def real_actions(self, node: int, betting: Betting) -> list[Action]:
        """A legal action for each of the node's, sized against the real pot. Some may be equal."""
        return list(_real_actions(self.blueprint.options(node), self.blueprint.game.effective_stack, betting))

    def after_own(self, betting: Betting, action: Action) -> "BlueprintPlace":
        """The bot's own bet is the blueprint's, or stands for the nearest one."""
        node = self.node_at(betting)
        if node is not None and action.kind == "raise":
            meant = dict(
                zip(self.real_actions(node, betting), self.blueprint.tree.children(node), strict=True)
            )
            if action in meant:
                return self._at(meant[action])
        return self._at(self.after(betting, action, "nearest", lambda: 0.5).node)

    def after(
        self, betting: Betting, action: Action, mapping: Mapping, draw: Callable[[], float], reach: float = 1
    ) -> "BlueprintPlace":
        """A bet is translated only between two of the node's sizes. A check or an all-in is no such size.

        With a `reach` above 1, a size also serves for bets that many times smaller or larger.
        """
        node = self.node_at(betting)
        if node is None or action.total >= betting.game.effective_stack:
            return self._at(None)
        options = dict(zip(self.blueprint.tree.children(node), self.blueprint.options(node), strict=True))
        if action.kind != "raise":
            return self._at(next(child for child, option in options.items() if option.move == CALL_MOVE))
        bets = {each.size: child for child, each in options.items() if each.move > 0 and not each.is_all_in}
        if betting.game.is_limit and self.blueprint.game.is_limit:
            return self._at(next(iter(bets.values()), None))
        size, sizes = betting.pot_fraction(action), list(bets)
        for offered, child in bets.items():
            if abs(size - offered) * betting.call_total < 1:
                return self._at(child)
        if not sizes or not sizes[0] / reach < size < sizes[-1] * reach:
            return self._at(None)
        above = bisect_right(sizes, size)
        lower, upper = sizes[max(above - 1, 0)], sizes[min(above, len(sizes) - 1)]
        probability = lower_probability(mapping, size, lower, upper)
        is_lower = probability == 1 or draw() < probability
        chosen, chance = (lower, probability) if is_lower else (upper, 1 - probability)
        record = Translation(betting.street, size, lower, upper, probability, chosen)
        return BlueprintPlace(self.blueprint, bets[chosen], (*self.translations, record), chance)

    def at_new_street(self, betting: Betting, last_caller: int | None) -> "BlueprintPlace":
        """Go on where the tree agrees. Otherwise join it where the pot is likest and the same seat called."""
        tree = self.blueprint.tree
        node = self.node_at(betting)
        if node is not None and tree.street[tree.parent[node]] < betting.street:
            return self
        starts = np.flatnonzero((tree.street == betting.street) & (tree.street[tree.parent] < betting.street))
        if not len(starts):
            return self._at(None)
        closing = tree.parent[starts]
        callers = np.where(tree.spent[closing, 0] != tree.spent[closing, 1], tree.seat[closing], -1)
        depths = tree.spent[starts, 0] / _depth_scale(self.blueprint.game)
        distance = np.abs(np.log(depths * _depth_scale(betting.game) / betting.spent[0]))
        distance += 0.5 * (callers != (-1 if last_caller is None else last_caller))
        return self._at(int(starts[distance.argmin()]))

    def _at(self, node: int | None) -> "BlueprintPlace":
        return BlueprintPlace(self.blueprint, node, self.translations)


@lru_cache(maxsize=1024)
def _real_actions(options: tuple[Option, ...], table_stack: int, betting: Betting) -> tuple[Action, ...]:
    """A raise that commits the real stack is all-in, unless the table means to leave chips behind."""
    actions = []
    for move, size, is_all_in in options:
        real = sized_raise(betting, size) if move > 0 else None
        commits = real and real.total > COMMITMENT * betting.game.effective_stack
        if commits and (is_all_in or move <= COMMITMENT * table_stack):
            real = all_in(betting)
        actions.append(real or (FOLD if move == FOLD_MOVE else CALL))
    return tuple(actions)


def _depth_scale(game: Game) -> int:
    return game.raise_sizes[0] if game.is_limit else game.effective_stack

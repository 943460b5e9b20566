"""What every player gives back, and the interface that every transport talks to."""

from dataclasses import dataclass
from typing import Literal, Protocol

from bot.poker.betting import Action
from bot.poker.hand import FinishedHand, Hand

Source = Literal["blueprint", "endgame", "fallback"]


@dataclass(frozen=True, slots=True)
class Decision:
    action: Action
    policy: tuple[tuple[Action, float], ...] = ()
    """The distribution that the action was drawn from, if the player tells."""
    source: Source | None = None
    iterations: int | None = None
    """Of the solve that decided."""
    exploitability_pct: float | None = None
    """Of the solve that decided, in percent of the pot, when it was last measured."""
    degraded: bool = False
    """A solve was due, but there was no time for one and the blueprint decided."""


class Player(Protocol):
    def act(self, hand: Hand, time_ms: float | None = None) -> Decision:
        """Decide within `time_ms`, or within the player's own default."""
        ...


def tell(player: Player, hand: FinishedHand) -> None:
    """Show a finished hand to a player that has `observe`, unless its `learns` says that it has no use."""
    if hasattr(player, "observe") and getattr(player, "learns", True):
        player.observe(hand)

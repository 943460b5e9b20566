"""How a match ended. Chipzen's `reason` is "complete" even after a forfeit, so other fields must tell."""

from typing import NamedTuple

from pydantic import AliasChoices, BaseModel, Field, NonNegativeInt

from bot.clients.chipzen.hands import MOST_HANDS
from bot.clients.chipzen.history import Pair


class Ending(NamedTuple):
    match_id: str
    outcome: str
    """won, lost, tied, won by forfeit, lost by forfeit, or unknown."""
    chips: int | None
    hands: int | None
    """Both by Chipzen's count, so with the hands that we missed."""

    def __str__(self) -> str:
        chips = "" if self.chips is None else f", {self.chips:+,} chips"
        hands = "" if self.hands is None else f", after {self.hands:,} hands"
        return (
            ("its result is unknown" if self.outcome == "unknown" else f"we {self.outcome}") + chips + hands
        )


class _Standing(BaseModel):
    seat: int
    final_stack: NonNegativeInt | None = Field(None, validation_alias=AliasChoices("final_stack", "score"))
    """An older server calls it the score."""
    net_chips: int | None = None


class MatchEnd(BaseModel):
    """A match that was cancelled or crashed has no results, and nor has the gateway's own last frame."""

    results: list[_Standing] = []
    total_hands_played: int | None = Field(default=None, ge=0, le=MOST_HANDS)
    terminal_status: str = "completed"
    forfeit_seat: int | None = None

    @property
    def stacks(self) -> Pair | None:
        """None unless the last hand left them so: a match that is cut short may move chips."""
        stacks = {each.seat: each.final_stack for each in self.results}
        first, second = stacks.get(0), stacks.get(1)
        is_played_out = self.forfeit_seat is None and self.terminal_status == "completed"
        return (first, second) if is_played_out and first is not None and second is not None else None

    def ending(self, match_id: str, seat: int | None) -> Ending:
        outcome = "unknown"
        if seat is not None and self.forfeit_seat is not None:
            outcome = "lost by forfeit" if self.forfeit_seat == seat else "won by forfeit"
        elif seat is not None and self.stacks:
            lead = self.stacks[seat] - self.stacks[1 - seat]
            outcome = "won" if lead > 0 else "lost" if lead else "tied"
        chips = next((each.net_chips for each in self.results if each.seat == seat), None)
        return Ending(match_id, outcome, chips, self.total_hands_played)

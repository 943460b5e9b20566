"""Why the bot acted as it did at one decision."""

from dataclasses import dataclass

from bot.agent.decision import Source
from bot.jit import Array
from bot.poker.betting import Action, Betting


@dataclass(frozen=True, slots=True)
class Translation:
    """How one off-tree bet was read. Sizes are pot fractions."""

    street: int
    size: float
    lower: float
    upper: float
    lower_probability: float
    chosen: float


@dataclass(frozen=True, slots=True)
class Review:
    """The bot's view of one decision, for its whole range. Arrays have a row for each of the 1,326 hands."""

    betting: Betting
    board: tuple[int, ...]
    actions: tuple[Action, ...]
    policy: Array
    """A column for each action, after post-processing."""
    own_range: Array
    opponent_range: Array
    """With several opponents in the hand, the mean of theirs."""
    source: Source
    method: str
    """A short phrase for people, such as 'nested solve' or 'equity against the range'."""
    translations: tuple[Translation, ...] = ()
    """Every bet of the opponent's so far that was translated."""
    iterations: int | None = None
    exploitability_pct: float | None = None
    degraded: bool = False
    ranges: tuple[Array, ...] = ()
    """Each seat's."""

"""One request for a decision, and the random draws that go with it."""

import hashlib
import hmac
import secrets
from dataclasses import dataclass, replace
from functools import lru_cache

from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.leaks import Leaks
from bot.formats.acpc import betting_text
from bot.poker.betting import Action, Betting
from bot.poker.game import Game
from bot.poker.hand import Hand


def draw_key(settings: BotSettings) -> bytes:
    if settings.secret is None and settings.seed is None:
        return secrets.token_bytes(32)
    secret = settings.secret.get_secret_value() if settings.secret else ""
    return hashlib.sha256(repr((secret, settings.seed)).encode()).digest()


@lru_cache(maxsize=64)
def _game_text(game: Game) -> str:
    return repr(game)


@dataclass(frozen=True, slots=True)
class Request:
    """Every replica with the same key agrees on its draws, and no opponent can predict them.

    The hole cards are part of the hand's identity, because ids recur from match to match. Each draw is
    uniform whatever the cards are, so it tells nothing about them. A hand without an id needs a fresh key.
    """

    key: bytes
    hand: Hand
    leaks: tuple[Leaks | None, ...] = ()
    """By seat, or empty: those that a hand which starts now is played against."""
    last_reading: float | None = None
    """Takes the place of the draw that translates the latest bet."""

    @property
    def identity(self) -> str:
        hand = self.hand
        name = "" if hand.opponent is None else repr(hand.opponent)
        return (
            f"({hand.hand_id!r}, {hand.seat!r}, {sorted(hand.hole)}, {_game_text(hand.betting.game)}){name}"
        )

    def actions_from(self, betting: Betting) -> tuple[Action, ...]:
        """What was played from an earlier point of the hand to the end of that street."""
        return self.hand.betting.streets[betting.street][len(betting.streets[-1]) :]

    def action_to_answer(self, betting: Betting) -> Action | None:
        """What an opponent played there. None if it is the bot's turn."""
        return None if betting.actor == self.hand.seat else self.actions_from(betting)[0]

    def actions_to_answer(self, betting: Betting) -> tuple[Action, ...]:
        """What opponents played from there, until the bot's turn or the street's end."""
        actions = self.actions_from(betting)
        for count, action in enumerate(actions):
            if betting.actor == self.hand.seat:
                return actions[:count]
            betting = betting.after(action) if count + 1 < len(actions) else betting
        return actions

    def is_past(self, betting: Betting) -> bool:
        """Whether the bot has already made its next decision from there."""
        is_over = betting.street < self.hand.betting.street
        return is_over or len(self.actions_from(betting)) > len(self.actions_to_answer(betting))

    def seen_from(self, belief: PublicBelief) -> "Request":
        """In the belief's own terms, which are a heads-up game's once two seats are left."""
        hand = belief.pot and belief.pot.view(self.hand)
        return replace(self, hand=hand) if hand else self

    def leaks_of(self, seats: tuple[int, ...]) -> Leaks | None:
        """Of the one opponent among these."""
        return (
            next((self.leaks[seat] for seat in seats if seat != self.hand.seat), None) if self.leaks else None
        )

    def translation_draw(self, betting: Betting, board: tuple[int, ...]) -> float:
        if self.last_reading is None or self.is_past(betting):
            return self.uniform("translation", betting, board)
        return self.last_reading

    def uniform(self, purpose: str, betting: Betting, board: tuple[int, ...]) -> float:
        message = repr((purpose, self.identity, betting_text(betting), sorted(board[:3]), board[3:]))
        digest = hmac.digest(self.key, message.encode(), "sha256")
        return int.from_bytes(digest[:6]) / 2**48

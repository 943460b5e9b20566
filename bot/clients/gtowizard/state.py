"""A hand as GTO Wizard states it. A bet is a total for the street, and chips arrive as decimals."""

import re
from contextlib import suppress
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from bot.clients.events import Offer, Result, Shown, Turn, with_last_fold
from bot.errors import InputError
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.cards import parse_cards
from bot.poker.game import BIG_BLIND, NO_LIMIT, SMALL_BLIND, Game
from bot.poker.hand import Deal

AIVAT = "aivat_score"

_THEIR_NAME = re.compile(r"gto[ _]?wizard([ _]?ai)?", re.IGNORECASE)
_ACTION = re.compile(r"[fkc]|b([0-9]{1,9})(\.0*)?")


class _Rules(BaseModel):
    starting_stack: int = NO_LIMIT.effective_stack
    blinds: tuple[int, int] = (NO_LIMIT.blinds[BIG_BLIND], NO_LIMIT.blinds[SMALL_BLIND])


class _Player(BaseModel):
    name: str = ""
    position: Literal["SB", "BTN", "BB"]
    """Heads-up, the button is the small blind."""
    hole_cards: str | list[str] | None = None


class _Range(BaseModel):
    min: int = 0
    max: int


class _Progress(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    is_hand_over: bool
    players: tuple[_Player, _Player]
    action_history: list[str]
    board_cards: str | list[str] | None = None
    legal_actions: list[str] | None = None
    raise_range: _Range | None = None
    winnings: int | float | None = None
    aivat_score: float | None = None


class State(BaseModel):
    hand_id: int
    game: _Rules = Field(default_factory=_Rules)
    game_state: _Progress

    @property
    def is_over(self) -> bool:
        return self.game_state.is_hand_over

    def follows(self, earlier: "State") -> bool:
        is_longer = len(self.game_state.action_history) > len(earlier.game_state.action_history)
        return self.hand_id == earlier.hand_id and (self.is_over or is_longer)

    def turn(self) -> Turn | None:
        """None while the opponent is to act."""
        seat, betting, deal = self._read()
        if betting.to_act != seat:
            return None
        legal, sizes = self.game_state.legal_actions or [], self.game_state.raise_range
        bounds = betting.raise_range if "b" in legal else None
        if bounds and sizes:
            bounds = (betting.street_start + sizes.min, betting.street_start + sizes.max)
        offer = Offer("f" in legal and "k" not in legal, "k" in legal or "c" in legal, bounds)
        return Turn(deal.view(betting, str(self.hand_id)), offer=offer) if legal else None

    def result(self) -> Result | None:
        """None if the chips won are not told."""
        chips, score, shown = self.game_state.winnings, self.game_state.aivat_score, None
        if chips is None:
            return None
        with suppress(InputError):
            seat, betting, deal = self._read()
            shown = Shown(seat, with_last_fold(betting, seat, chips), deal)
        scores = {} if score is None else {AIVAT: score}
        whole = int(chips) if chips == int(chips) else chips
        return Result(whole, max(*self.game.blinds, 1), shown, str(self.hand_id), scores)

    def request(self, action: Action) -> dict[str, Any]:
        if action.kind == "raise":
            return {"action": "b", "amount": self._read().betting.street_total(action)}
        may_check = "k" in (self.game_state.legal_actions or [])
        return {"action": "f" if action == FOLD else "k" if may_check else "c"}

    def _read(self) -> Shown:
        now, blinds = self.game_state, self.game.blinds
        betting = Betting.start(Game("nolimit", (max(blinds), min(blinds)), (self.game.starting_stack,) * 2))
        for token in now.action_history:
            if match := _ACTION.fullmatch(token):
                sized = raise_to(betting.street_start + int(match[1])) if match[1] else None
                betting = betting.after(sized or (FOLD if token == "f" else CALL))
            elif token != "_":
                raise InputError("the history has an unknown action")
        big, small = sorted(now.players, key=lambda player: player.position != "BB")
        # A finished hand shows both holdings, so the cards tell the seat only where the names do not.
        ours = [player for player in now.players if not _THEIR_NAME.fullmatch(player.name)]
        ours = ours if len(ours) == 1 else [player for player in now.players if player.hole_cards]
        if len(ours) != 1 or big.position != "BB" or small.position == "BB":
            raise InputError("it does not tell which seat is ours")
        holes = parse_cards(big.hole_cards or ""), parse_cards(small.hole_cards or "")
        seat = BIG_BLIND if ours[0] is big else SMALL_BLIND
        return Shown(seat, betting, Deal(holes, parse_cards(now.board_cards or "")))

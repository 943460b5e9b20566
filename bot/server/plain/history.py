"""A request's actions, with amounts for the street, and their replay."""

from collections.abc import Sequence
from typing import Any

from pydantic import Field

from bot.errors import InputError
from bot.formats.acpc import parse_action
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.game import STREET_NAMES, Game
from bot.poker.lenient import faces_only_short_all_ins, skip_to
from bot.server.fields import Chips, Street, Strict, Verb


class Move(Strict):
    """A no-limit raise or bet needs `to`. On any other action it is optional, and is checked.

    `all_in` is a call where no raise is possible. A call of nothing is a check, but not the other way round.
    """

    action: Verb
    to: Chips | None = Field(
        default=None, description="The player's total on this street, with any blind and without an ante."
    )
    street: Street | None = Field(
        default=None,
        description="It is checked. Under lenient rules, it shows checks to be skipped or added.",
    )

    def play(self, betting: Betting) -> Betting:
        if betting.game.rules == "lenient":
            return self._play_leniently(betting)
        action = read_action(self.action, self.to, betting)
        after = betting.after(action)
        self._require_street(betting)
        total = after.staked[betting.actor] - betting.street_start
        is_idle = self.to == 0 and betting.verb(action) in ("fold", "check")
        if self.to not in (None, total) and not is_idle:
            raise InputError(
                f"{self.action} leaves the player's total on this street at {total}, not {self.to}"
            )
        return after

    def _play_leniently(self, betting: Betting) -> Betting:
        if self.street is not None:
            betting = skip_to(betting, STREET_NAMES.index(self.street))
        elif self.action == "check" and _owes(betting) and faces_only_short_all_ins(betting):
            betting = skip_to(betting, betting.street + 1)
        if self._is_added(betting):
            return betting
        if betting.is_over:
            raise InputError("the betting is already over")
        action = read_action(self.action, self.to, betting)
        self._require_street(betting)
        if action.kind == "raise":
            total = min(action.total, betting.game.live_stacks[betting.actor])
            is_call = action.total > betting.highest or total == betting.game.live_stacks[betting.actor]
            action = CALL if is_call and not _can_be_raised(betting) else raise_to(total)
        return betting.after(action)

    def _is_added(self, betting: Betting) -> bool:
        """Whether an engine asked for this action although it can change nothing."""
        if betting.is_over:
            with_chips = sum(not betting.is_all_in(seat) for seat in betting.in_hand)
            is_run_out = betting.folded is None and with_chips <= 1
            return self.action == "check" or (is_run_out and self.action != "fold")
        if self.street is None:
            return False
        if STREET_NAMES.index(self.street) < betting.street:
            return self.action in ("check", "call")
        return self.action == "check" and _owes(betting) and any(map(betting.is_all_in, betting.in_hand))

    def _require_street(self, betting: Betting) -> None:
        if self.street not in (None, street := STREET_NAMES[betting.street]):
            raise InputError(
                f"the action is said to be on the {self.street}, but the betting is on the {street}"
            )


def replay(history: Sequence[Move], game: Game) -> Betting:
    betting = Betting.start(game)
    for index, move in enumerate(history):
        try:
            betting = move.play(betting)
        except InputError as error:
            raise InputError(f"history.{index}: {error}") from None
    return betting


def write_action(action: Action, betting: Betting) -> dict[str, Any]:
    amount = {"to": betting.street_total(action)} if action.kind == "raise" else {}
    return {"action": betting.verb(action), **amount}


def read_action(verb: str, to: int | None, betting: Betting) -> Action:
    if verb == "fold":
        return FOLD
    if verb == "check" and betting.to_call:
        raise InputError(f"cannot check when there is {betting.to_call} to call")
    if verb in ("check", "call"):
        return CALL
    if verb == "all_in":
        is_raise = betting.raise_range or _can_be_raised(betting)
        return raise_to(betting.game.live_stacks[betting.actor]) if is_raise else CALL
    if to is not None:
        return raise_to(betting.street_start + to)
    if betting.game.is_limit:
        return parse_action("r", betting)
    raise InputError(f"a no-limit {verb} needs 'to', the player's total on this street")


def _owes(betting: Betting) -> bool:
    return not betting.is_over and betting.to_call > 0


def _can_be_raised(betting: Betting) -> bool:
    """Whether the actor and somebody else both have more than the bet."""
    deeper = [seat for seat in betting.in_hand if betting.game.live_stacks[seat] > betting.highest]
    return betting.actor in deeper and len(deeper) > 1

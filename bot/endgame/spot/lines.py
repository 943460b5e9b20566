"""Lines through a spot, such as "check, bet 50, call, Kd"."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from bot.endgame.spot.menu import History, SpotMenu
from bot.errors import InputError
from bot.formats.sizes import parse_size, require_bet_to_multiply
from bot.poker.betting import CALL, Action, Betting, raise_to
from bot.poker.cards import card_text, parse_cards, require_distinct
from bot.poker.game import BOARD_SIZES, RIVER, STREET_NAMES
from bot.poker.tree import Tree, raise_totals

_STEP = re.compile(
    r"(?P<verb>fold|check|call|bet|raise|all[-_ ]?in)(?:\s+to)?"
    r"(?:\s*(?:(?P<size>[\d.]{1,12} ?[%x])|(?P<chips>\d{1,12})(?:\.0*)?))?(?![^\s,;/])"
    r"|[^\s,;/]+"
)


def is_action(text: str) -> bool:
    step = _STEP.match(text.strip().lower())
    return bool(step and step["verb"])


def action_name(betting: Betting, action: Action) -> str:
    """Amounts are the player's total on this street."""
    if action.kind != "raise":
        return betting.verb(action)
    verb = "allin" if action.total == betting.game.effective_stack else "raise" if betting.to_call else "bet"
    return f"{verb} {betting.street_total(action)}"


@dataclass(frozen=True, slots=True)
class Walk:
    """A place in a spot's betting, and the way to it."""

    menu: SpotMenu
    board: tuple[int, ...]
    """At the root."""
    betting: Betting
    steps: tuple[str, ...] = ()
    cards: tuple[int, ...] = ()
    """Those dealt since the root."""

    def node_in(self, tree: Tree) -> int:
        node = tree.follow(action for street in self.betting.streets for action in street)
        if node is None:
            raise InputError(f"the tree has no decision {self._place}")
        return node

    def to_decision(self, text: str, last_street: int = RIVER, *, any_cards: bool = False) -> "Walk":
        """Follow a line that ends where a player is to act. With `any_cards`, it may omit the last cards."""
        walk, deals = self, not any_cards
        with _naming(text):
            for step in _STEP.finditer(text.lower()):
                if step["verb"]:
                    walk._require_decision(deals)
                    walk = walk._after(walk._offered(step))
                    if not walk.betting.is_over and walk.betting.street > last_street:
                        raise InputError(
                            f"{step[0]!r} ends the flop, and --depth-limit solves no later street"
                        )
                else:
                    for card in _cards(step[0]):
                        walk = walk._deal(card)
            walk._require_decision(deals)
        return walk

    def choose(self, text: str) -> Action:
        """The action on offer that the text names."""
        step = _STEP.fullmatch(text.strip().lower())
        if not step or not step["verb"]:
            raise self._not_offered(text[:40])
        return self._offered(step)

    def edits(self, line: str | Sequence[int], *, is_new: bool) -> list[tuple[History, Action]]:
        """Each action of a line without cards, after its history. Only a new line may leave the menu.

        Numbers are PioSolver's notation: each is the actor's total since the root.
        """
        walk, taken = self, []
        with _naming(str(line)):
            for step in _STEP.finditer(line.lower()) if isinstance(line, str) else line:
                if not isinstance(step, int) and not step["verb"]:
                    _cards(step[0])
                    raise InputError("a line of the tree holds for every card, so leave the cards out")
                walk._require_decision(deals=False)
                if isinstance(step, int):
                    action = walk._to_total(self.betting.call_total + step)
                else:
                    action = walk._stated(step) if is_new else walk._offered(step)
                if not is_new and action not in self.menu(walk.betting):
                    raise walk._not_offered(action_name(walk.betting, action))
                taken.append((walk.betting.streets, action))
                walk = walk._after(action)
        return taken

    @property
    def _place(self) -> str:
        return f"after {', '.join(self.steps)!r}" if self.steps else "at the start"

    @property
    def _card_is_due(self) -> bool:
        return len(self.board) + len(self.cards) < BOARD_SIZES[self.betting.street]

    def _require_decision(self, deals: bool) -> None:
        if self.betting.is_over:
            raise InputError(f"the betting is over {self._place}, so nobody is to act")
        if deals and self._card_is_due:
            raise InputError(f"name the {STREET_NAMES[self.betting.street]} card {self._place}")

    def _deal(self, card: int) -> "Walk":
        if self.betting.is_over or not self._card_is_due:
            raise InputError(f"no card is due {self._place}")
        if (
            self.betting.streets[-1]
            or len(self.board) + len(self.cards) + 1 < BOARD_SIZES[self.betting.street]
        ):
            street = STREET_NAMES[len(self.board) + len(self.cards) - 1]
            raise InputError(f"name the {street} card where the {street} begins")
        require_distinct((*self.board, *self.cards, card))
        return replace(self, steps=(*self.steps, card_text(card)), cards=(*self.cards, card))

    def _after(self, action: Action) -> "Walk":
        steps = (*self.steps, action_name(self.betting, action))
        return replace(self, betting=self.betting.after(action), steps=steps)

    def _offered(self, step: re.Match[str]) -> Action:
        matches = [action for action in self.menu(self.betting) if self._fits(step, action)]
        if len(matches) != 1:
            raise self._not_offered(step[0])
        return matches[0]

    def _stated(self, step: re.Match[str]) -> Action:
        """Any legal action. A bet without an amount is the menu's only one."""
        total = self._total(step)
        if total is not None and self._fits(step, raise_to(total)):
            return self._legal_raise(total)
        return self._offered(step)

    def _total(self, step: re.Match[str]) -> int | None:
        betting = self.betting
        if step["size"] and (size := parse_size(step["size"])):
            require_bet_to_multiply([] if betting.to_call else [size])
            return min(raise_totals(betting, [size], self.menu.dead_chips), default=None)
        if step["chips"]:
            return betting.street_start + int(step["chips"])
        return betting.game.effective_stack if step["verb"].startswith("all") else None

    def _fits(self, step: re.Match[str], action: Action) -> bool:
        verb, is_all_in = step["verb"], action.total == self.betting.game.effective_stack
        if action.kind != "raise":
            return verb == self.betting.verb(action) and not (step["chips"] or step["size"])
        if verb in ("fold", "check", "call") or (verb.startswith("all") and not is_all_in):
            return False
        if step["chips"] or step["size"] or verb.startswith("all"):
            return self._total(step) == action.total
        return not is_all_in

    def _to_total(self, total: int) -> Action:
        short = self.betting.call_total - total
        if short > 0:
            raise InputError(f"each number is a total since the root, and the one {self._place} is too small")
        return self._legal_raise(total) if short else CALL

    def _legal_raise(self, total: int) -> Action:
        bounds, start = self.betting.raise_range, self.betting.street_start
        if bounds is None:
            raise InputError(f"no raise is possible {self._place}")
        if not bounds[0] <= total <= bounds[1]:
            raise InputError(
                f"a bet or raise {self._place} must be to between {bounds[0] - start} and "
                f"{bounds[1] - start} on this street, not {total - start}"
            )
        return raise_to(total)

    def _not_offered(self, name: str) -> InputError:
        offered = ", ".join(action_name(self.betting, action) for action in self.menu(self.betting))
        return InputError(f"{name!r} is not one of the actions {self._place}: {offered}")


@contextmanager
def _naming(line: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"line {line[:200]!r}: {error}") from None


def _cards(word: str) -> tuple[int, ...]:
    try:
        return parse_cards(word)
    except InputError:
        raise InputError(f"{word[:20]!r} is neither an action, such as 'bet 50', nor a new card") from None

"""One hand at a table of any size, under the ACPC dealer's rules for bad answers."""

import time
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from numbers import Integral
from typing import NamedTuple

from bot.agent.decision import Decision, Player, Source
from bot.errors import InputError
from bot.formats.matchlog import LoggedHand
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.game import STREET_NAMES, Game
from bot.poker.hand import Deal, Hand, Names
from offline.evaluation.play.results import Estimator
from offline.evaluation.players.program import ProgramPlayer
from offline.evaluation.players.python_file import running_users_code
from offline.failures import AgentError, IllegalAnswerError


class Seat(NamedTuple):
    name: str
    player: Player
    hand_id: str
    time_ms: float | None = None
    """An answer that takes longer is late."""
    is_from_file: bool = False


class Answer(NamedTuple):
    seat: int
    street: int
    elapsed_ms: float
    source: Source | None
    degraded: bool
    illegal: tuple[str, ...]
    late: str | None


class PlayedHand(NamedTuple):
    logged: LoggedHand
    answers: tuple[Answer, ...]
    estimates: tuple[tuple[Estimator, tuple[float, ...]], ...] = ()
    """Each seat's chips with less luck in them."""


def play_hand(number: int, game: Game, deal: Deal, seats: Sequence[Seat]) -> PlayedHand:
    betting = Betting.start(game)
    answers = []
    seat = seats[0]
    try:
        while True:
            # The ACPC protocol shows a player every state, and not only those where it is to act.
            for position, seat in enumerate(seats):
                if isinstance(seat.player, ProgramPlayer):
                    seat.player.show(betting, position, deal)
            if betting.is_over:
                break
            seat = seats[betting.actor]
            action, answer = _ask(seat, view(deal, betting, seats))
            answers.append(answer)
            betting = betting.after(action)
    except AgentError as error:
        raise AgentError(f"{seat.name}, in hand {number}: {error}") from None
    shown = Deal(deal.holes, deal.board_at(betting))
    logged = LoggedHand(number, betting, shown, deal.payoffs(betting), tuple(seat.name for seat in seats))
    return PlayedHand(logged, tuple(answers))


def players_shown(seats: Sequence[Seat]) -> Names:
    """A lone opponent needs no name, and one would change a seeded bot's draws."""
    return tuple(seat.name for seat in seats) if len(seats) > 2 else ()


def view(deal: Deal, betting: Betting, seats: Sequence[Seat]) -> Hand:
    return deal.view(betting, seats[betting.actor].hand_id, players=players_shown(seats))


def guard(seat: Seat, what: str) -> AbstractContextManager[None]:
    return running_users_code(what) if seat.is_from_file else nullcontext()


def repair(action: Action, betting: Betting) -> tuple[Action, str | None]:
    """What the ACPC dealer plays in this action's place, and the rule that the action broke, if any."""
    if betting.is_legal(action):
        return action, None
    # Lenient rules are for following another engine. A player must keep to a card room's.
    strict = replace(betting.game, rules="cardroom") if betting.game.rules == "lenient" else betting.game
    try:
        betting._replace(game=strict).after(action)
        cause = "the rules do not offer this action"
    except InputError as error:
        cause = str(error)
    bounds = betting.raise_range
    if action.kind == "raise" and bounds:
        return raise_to(min(max(action.total, bounds[0]), bounds[1])), cause
    return CALL, cause


def _ask(seat: Seat, hand: Hand) -> tuple[Action, Answer]:
    player, street = seat.player, hand.betting.street
    cause: str | None
    started = time.perf_counter()
    try:
        with guard(seat, "act"):
            decision = player.act(hand, seat.time_ms)
        action, cause = repair(_plain_action(decision), hand.betting)
    except IllegalAnswerError as error:
        decision, action, cause = Decision(CALL), CALL, str(error)
    elapsed_ms = 1000 * (time.perf_counter() - started)

    causes = player.take_stray_lines() if isinstance(player, ProgramPlayer) else []
    illegal = tuple(f"{STREET_NAMES[street]}: {each}" for each in (*causes, cause) if each)
    late = None
    if seat.time_ms is not None and elapsed_ms > seat.time_ms:
        late = f"{STREET_NAMES[street]}: took {elapsed_ms:,.1f} ms of {seat.time_ms:,g}"
    return action, Answer(hand.seat, street, elapsed_ms, decision.source, decision.degraded, illegal, late)


def _plain_action(decision: object) -> Action:
    """A user's own Python player may return anything."""
    match decision:
        case Decision(action=Action("fold")):
            return FOLD
        case Decision(action=Action("call")):
            return CALL
        case Decision(action=Action("raise", total)) if isinstance(total, Integral):
            return raise_to(int(total))
    raise IllegalAnswerError(f"{repr(decision)[:80]} is not a Decision with one action in whole chips")

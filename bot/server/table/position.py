"""A game, a moment of a hand, and a move, as the page shows them. The table and the review share these."""

from typing import Literal

from pydantic import BaseModel, Field

from bot.poker.betting import Action, Betting
from bot.poker.cards import card_text
from bot.poker.evaluator import category, evaluate
from bot.poker.game import MAX_CHIPS, SEAT_NAMES, STREET_NAMES, Game
from bot.poker.hand import Deal
from bot.server.table.showdown import hand_name


class LabelledAction(BaseModel):
    action: Literal["fold", "check", "call", "raise"]
    to: int | None = Field(description="With a raise: the player's total on this street.")
    label: str = Field(description="For people, such as 'Raise to 300'.")


class MadeMove(LabelledAction):
    seat: str
    street: str


class SeatedPlayer(BaseModel):
    name: str
    hole: list[str] | None = Field(description="Null while hidden.")
    stack: int | None = Field(description="Chips behind. Null where stacks have no limit.")
    bet: int = Field(description="The total on this street.")
    last_move: str | None
    folded: bool
    shows: str | None = Field(description="The kind of hand, at a showdown.")
    hand_name: str | None = Field(description="The same in full, as in 'two pair, aces and nines'.")
    won: int | None = Field(description="Net chips, once the hand is over.")


class Position(BaseModel):
    street: str
    board: list[str]
    pot: int = Field(description="With this street's bets. At the end, without a bet that was not called.")
    to_act: str | None = Field(description="A seat, or null once the hand is over.")
    players: dict[str, SeatedPlayer] = Field(description="By seat: 'sb' and 'bb'.")


def game_name(game: Game) -> str:
    """As in 'No-limit, blinds 50/100, 200 big blinds deep'."""
    parts = ["Limit" if game.is_limit else "No-limit", f"blinds {min(game.blinds):,}/{game.big_blind:,}"]
    if game.ante:
        parts.append(f"ante {game.ante:,}")
    if game.bb_ante:
        parts.append(f"big-blind ante {game.bb_ante:,}")
    if game.big_blind and game.effective_stack < MAX_CHIPS:
        parts.append(f"{round(game.effective_stack / game.big_blind, 1):,g} big blinds deep")
    return ", ".join(parts)


def labelled(action: Action, betting: Betting) -> LabelledAction:
    verb = betting.verb(action)
    if verb != "raise":
        label = f"Call {betting.to_call:,}" if verb == "call" else verb.capitalize()
        return LabelledAction(action=verb, to=None, label=label)
    to = betting.street_total(action)
    if betting.after(action).is_all_in(betting.actor):
        name = "All-in"
    else:
        name = "Raise to" if betting.highest > betting.street_start else "Bet"
    return LabelledAction(action=verb, to=to, label=f"{name} {to:,}")


def made_move(action: Action, betting: Betting) -> MadeMove:
    seat, street = SEAT_NAMES[betting.actor], STREET_NAMES[betting.street]
    return MadeMove(**dict(labelled(action, betting)), seat=seat, street=street)


def made_moves(betting: Betting) -> list[MadeMove]:
    return [made_move(action, state) for state, action in betting.replay()]


def position(
    betting: Betting,
    moves: list[MadeMove],
    shown: Deal,
    names: tuple[str, ...],
    payoffs: tuple[int, ...] | None = None,
) -> Position:
    """`moves` led to `betting`. A hole that is empty in `shown` is hidden, as is the board yet to come."""
    street, board = STREET_NAMES[betting.street], shown.board_at(betting)
    is_showdown = betting.is_over and betting.folded is None and len(board) == 5
    hands = [hole + board if hole and is_showdown else None for hole in shown.holes]
    # The move that closed the last street stays up, or nobody would ever see it.
    recent = [move for move in moves if move.street == street] or moves[-1:]
    last_moves = {move.seat: move.label for move in recent}
    uncalled = [stake - min(betting.staked) if betting.is_over else 0 for stake in betting.staked]

    def player(seat: int) -> SeatedPlayer:
        stack, hole, cards = betting.game.stacks[seat], shown.holes[seat], hands[seat]
        change = payoffs[seat] if payoffs else uncalled[seat] - betting.spent[seat]
        return SeatedPlayer(
            name=names[seat],
            hole=[card_text(card) for card in hole] or None,
            stack=None if stack == MAX_CHIPS else stack + change,
            bet=0 if betting.is_over else max(betting.staked[seat] - betting.street_start, 0),
            last_move=last_moves.get(SEAT_NAMES[seat]),
            folded=betting.folded == seat,
            shows=category(evaluate(cards)) if cards else None,
            hand_name=hand_name(cards, hands[1 - seat]) if cards else None,
            won=payoffs[seat] if payoffs else None,
        )

    return Position(
        street=street,
        board=[card_text(card) for card in board],
        pot=betting.pot - sum(uncalled),
        to_act=None if betting.to_act is None else SEAT_NAMES[betting.to_act],
        players={name: player(seat) for seat, name in enumerate(SEAT_NAMES)},
    )

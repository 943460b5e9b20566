"""What the person at a table may see of it. This is the one place that reads a hand in progress."""

from pydantic import BaseModel, Field

from bot.poker.betting import Betting
from bot.poker.cards import card_text
from bot.poker.game import SEAT_NAMES
from bot.poker.hand import Deal
from bot.poker.winrate import win_rate
from bot.server.table.position import MadeMove, Position, game_name, made_moves, position
from bot.server.table.table import MAX_HANDS, Table, TableHand


class TurnOptions(BaseModel):
    """Amounts that end in `to` are totals on this street."""

    to_call: int
    call_to: int
    pot_after_call: int
    min_to: int | None = Field(description="Null if no raise is legal.")
    max_to: int | None
    all_in_to: int


class PastHand(BaseModel):
    hand_number: int
    hole: list[str]
    won: int


class Score(BaseModel):
    chips: int
    hands: int
    mbb: float
    ci95: float | None


class TableView(BaseModel):
    id: str
    turn: int
    betting: str
    game_name: str
    hand_number: int
    hands_left: int
    seat: str = Field(description="The person's.")
    position: Position
    moves: list[MadeMove]
    options: TurnOptions | None = Field(description="Null unless it is the person's turn.")
    score: Score
    history: list[PastHand]
    notes: list[str] | None = Field(description="What the bot has noticed. Null unless it learns.")


def table_view(table: Table) -> TableView:
    state = table.state
    hand, finished = state.hand, state.finished
    moves = made_moves(hand.betting)
    payoffs = hand.payoffs if hand.betting.is_over else None
    winnings = [past.payoffs[past.seat] for past in finished]
    return TableView(
        id=table.id,
        turn=state.turn,
        betting=table.game.betting,
        game_name=game_name(table.game),
        hand_number=hand.number,
        hands_left=MAX_HANDS - hand.number,
        seat=SEAT_NAMES[hand.seat],
        position=position(hand.betting, moves, _face_up(hand), hand.names("You", "Bot"), payoffs),
        moves=moves,
        options=_options(hand.betting) if hand.betting.to_act == hand.seat else None,
        score=Score(chips=sum(winnings), **win_rate(winnings, table.game.big_blind)._asdict()),
        history=[_past(past) for past in finished],
        notes=table.student.notes() if table.student else None,
    )


def _face_up(hand: TableHand) -> Deal:
    is_showdown = hand.betting.is_over and hand.betting.folded is None
    first, second = (
        hole if is_showdown or seat == hand.seat else () for seat, hole in enumerate(hand.deal.holes)
    )
    return Deal((first, second), hand.deal.board_at(hand.betting))


def _options(betting: Betting) -> TurnOptions:
    start, bounds = betting.street_start, betting.raise_range
    return TurnOptions(
        to_call=betting.to_call,
        call_to=betting.call_total - start,
        pot_after_call=2 * betting.call_total,
        min_to=bounds[0] - start if bounds else None,
        max_to=bounds[1] - start if bounds else None,
        all_in_to=betting.game.stacks[betting.actor] - start,
    )


def _past(hand: TableHand) -> PastHand:
    hole = [card_text(card) for card in hand.deal.holes[hand.seat]]
    return PastHand(hand_number=hand.number, hole=hole, won=hand.payoffs[hand.seat])

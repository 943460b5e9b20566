"""A whole hand, step by step, with the bot's reasons at each of its decisions."""

from typing import TYPE_CHECKING

from pydantic import BaseModel, Field

from bot.poker.betting import FOLD
from bot.poker.game import FLOP, SEAT_NAMES
from bot.server.table.explanation import Explanation, explain
from bot.server.table.position import MadeMove, Position, game_name, made_move, made_moves, position
from bot.server.table.subject import Subject

if TYPE_CHECKING:
    from bot.agent.bot import Bot

MAX_DECISIONS = 16
DECISION_MS = 1000
REVIEW_MS = 6000


class Step(BaseModel):
    position: Position
    move: MadeMove | None = Field(description="What was done in this position. Null in the last step.")
    decision: Explanation | None = Field(description=f"At the first {MAX_DECISIONS} of the bot's turns.")


class HandReview(BaseModel):
    hand_number: int
    seat: str = Field(description="The bot's.")
    steps: list[Step]
    game_name: str = Field(description="The game that the hand was reviewed in, for people.")
    game_assumed: bool = Field(description="Neither the text nor the request states that game in full.")
    scale: int = Field(default=1, description="Chips to one unit of the pasted amounts: 100 for cents.")
    hands_pasted: int = Field(default=1, description="How many hands the text holds.")
    left_out: list[str] = Field(default=[], description="Why each other hand of the text cannot be reviewed.")


def review_hand(bot: "Bot", subject: Subject) -> HandReview:
    states = [*(state for state, _ in subject.betting.replay()), subject.betting]
    turns = [index for index, state in enumerate(states) if state.to_act == subject.seat][:MAX_DECISIONS]
    # All are built before any is solved, so that an impossible hand costs nothing.
    hands = [subject.deal.view(states[index], subject.hand_id, subject.opponent) for index in turns]
    solves = sum(hand.betting.street >= FLOP for hand in hands)
    time_ms = min(DECISION_MS, REVIEW_MS / max(solves, 1))
    played = iter(subject.decisions)
    decisions = {
        index: explain(bot.review(hand, time_ms), hand, next(played, None))
        for index, hand in zip(turns, hands, strict=True)
    }
    moves, last = made_moves(subject.betting), subject.betting
    if subject.payoffs and not last.is_over:
        # Sites let a player fold when checking is free, which our rules do not.
        moves.append(made_move(FOLD, last))
        states.append(last._replace(to_act=None, folded=last.actor))
    steps = [
        Step(
            position=position(
                state, moves[:index], subject.deal, subject.names, None if move else subject.payoffs
            ),
            move=move,
            decision=decisions.get(index),
        )
        for index, (state, move) in enumerate(zip(states, [*moves, None], strict=True))
    ]
    return HandReview(
        hand_number=subject.number,
        seat=SEAT_NAMES[subject.seat],
        steps=steps,
        game_name=game_name(subject.betting.game),
        game_assumed=subject.is_game_assumed,
        scale=subject.scale,
        hands_pasted=subject.hands_pasted,
        left_out=list(subject.left_out),
    )

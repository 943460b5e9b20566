"""The bot's view of one decision, arranged as the 13x13 grid."""

from dataclasses import asdict

import numpy as np
from pydantic import BaseModel, Field

from bot.agent.decision import Decision, Source
from bot.agent.review import Review
from bot.jit import Array
from bot.poker.cards import HAND_CARDS, PREFLOP_CLASS, PREFLOP_NAMES, card_text, hand_index, live_hands
from bot.poker.game import STREET_NAMES
from bot.poker.hand import Hand
from bot.server.table.position import LabelledAction, labelled

_DIGITS = 4
_SAME_PROBABILITY = 0.01
_CARD_NAMES = [[card_text(high), card_text(low)] for low, high in HAND_CARDS.tolist()]


class WeightedAction(LabelledAction):
    probability: float = Field(description="With the cards that the bot holds.")


class RangeAction(WeightedAction):
    range_probability: float = Field(description="Over the bot's whole range.")


class _Weights(BaseModel):
    weight: float = Field(description="In the bot's range, where the likeliest hand has 1.")
    opponent_weight: float = Field(description="The same, in the range that the bot gives its opponent.")
    policy: list[float] = Field(description="A probability for each of the decision's actions.")


class GridHand(_Weights):
    cards: list[str]


class GridCell(_Weights):
    """Means over the cell's hands. A cell outside the bot's range has a policy of zeros."""

    name: str
    hands: list[GridHand] = Field(description="Those that the board does not block.")


class TranslatedBet(BaseModel):
    """A bet outside the bot's tree. Sizes are pot fractions."""

    street: str
    size: float
    lower: float
    upper: float
    lower_probability: float
    chosen: float


class AsPlayed(BaseModel):
    source: Source | None
    policy: list[WeightedAction]


class Explanation(BaseModel):
    source: Source
    method: str = Field(description="A short phrase for people.")
    iterations: int | None
    exploitability_pct: float | None
    degraded: bool
    actions: list[RangeAction]
    hole_class: str = Field(description="The name of the cell that holds the bot's cards.")
    grid: list[GridCell] = Field(description="169 cells, row by row from AA, suited above the diagonal.")
    translations: list[TranslatedBet] = Field(description="Every translated bet of the hand so far.")
    as_played: AsPlayed | None = Field(description="What a table's bot decided, if this review differs.")


def explain(review: Review, hand: Hand, played: Decision | None) -> Explanation:
    live, row = live_hands(hand.board), hand_index(hand.hole)
    own, theirs = _scaled(review.own_range * live), _scaled(review.opponent_range * live)
    policy = np.asarray(review.policy, np.float64)
    shares = zip(review.actions, _rounded(policy[row]), _mean_policy(policy, own), strict=True)
    return Explanation(
        source=review.source,
        method=review.method,
        iterations=review.iterations,
        degraded=review.degraded,
        exploitability_pct=review.exploitability_pct,
        actions=[
            RangeAction(**dict(labelled(action, hand.betting)), probability=held, range_probability=overall)
            for action, held, overall in shares
        ],
        hole_class=PREFLOP_NAMES[PREFLOP_CLASS[row]],
        grid=[
            _cell(name, np.flatnonzero(live & (cell == PREFLOP_CLASS)), own, theirs, policy)
            for cell, name in enumerate(PREFLOP_NAMES)
        ],
        translations=[
            TranslatedBet(**asdict(each) | {"street": STREET_NAMES[each.street]})
            for each in review.translations
        ],
        as_played=_as_played(played, hand) if played and _differs(played, review, row) else None,
    )


def _cell(name: str, hands: Array, own: Array, theirs: Array, policy: Array) -> GridCell:
    weights = np.stack([own[hands], theirs[hands]], axis=1)
    mean_own, mean_theirs = _rounded(weights.sum(axis=0) / max(len(hands), 1))
    rows = zip(hands, weights.round(_DIGITS).tolist(), policy[hands].round(_DIGITS).tolist(), strict=True)
    return GridCell(
        name=name,
        weight=mean_own,
        opponent_weight=mean_theirs,
        policy=_mean_policy(policy[hands], own[hands]),
        hands=[
            GridHand(cards=_CARD_NAMES[hand], weight=weight, opponent_weight=opposing, policy=mix)
            for hand, (weight, opposing), mix in rows
        ],
    )


def _scaled(weights: Array) -> Array:
    return np.asarray(weights, np.float64) / (float(weights.max()) or 1)


def _mean_policy(policy: Array, weights: Array) -> list[float]:
    return _rounded(weights @ policy / (weights.sum() or 1))


def _rounded(values: Array) -> list[float]:
    return [round(float(value), _DIGITS) for value in values]


def _differs(played: Decision, review: Review, row: int) -> bool:
    """A solve that has left the bot's cache is done again, and the clock may stop it elsewhere."""
    then, now = dict(played.policy), dict(zip(review.actions, review.policy[row], strict=True))
    gaps = (abs(then.get(action, 0) - now.get(action, 0)) for action in then | now)
    return played.source != review.source or max(gaps) > _SAME_PROBABILITY


def _as_played(played: Decision, hand: Hand) -> AsPlayed:
    policy = [
        WeightedAction(**dict(labelled(action, hand.betting)), probability=probability)
        for action, probability in played.policy or ((played.action, 1.0),)
    ]
    return AsPlayed(source=played.source, policy=policy)

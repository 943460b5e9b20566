"""AIVAT for a hand that was just played, with what its players can tell of their policies."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from bot.agent.bot import Bot
from bot.agent.decision import Player
from bot.agent.session import RECALLING_MB
from bot.agent.settings import MAX_TIME_MS
from bot.poker.betting import Betting
from bot.poker.cards import hand_index
from bot.poker.game import BOARD_SIZES
from bot.poker.hand import Deal
from offline.evaluation.play.referee import Seat
from offline.evaluation.players.policies import RangePlayer, RangePolicy, range_policy
from offline.evaluation.variance.aivat import estimate
from offline.evaluation.variance.holdem_cards import HoldemCards, is_blind_to_suits


def aivat_value(betting: Betting, deal: Deal, seats: Sequence[Seat], seed: int) -> float:
    """Seat 0's chips. Call it before the next hand, with a seed that has no bearing on this one."""
    players = [seat.player if _can_be_asked(seat.player) else None for seat in seats]

    def played(before: Betting) -> RangePolicy | None:
        player, hand = players[before.actor], deal.view(before, seats[before.actor].hand_id)
        policy = None if player is None else range_policy(player, hand)
        return policy if policy and (before.street or is_blind_to_suits(policy.probabilities)) else None

    @cache
    def forecast(before: Betting) -> RangePolicy | None:
        player, hand = players[before.actor], deal.view(before, seats[before.actor].hand_id)
        if isinstance(player, Bot):
            # A finished preflop solve is the same whether or not the line was played.
            review = player.review(hand, 0 if before.street else MAX_TIME_MS)
            return RangePolicy(review.actions, review.policy)
        if isinstance(player, RangePlayer):
            return player.forecast(hand)
        return None if player is None else range_policy(player, hand)

    policies = [played(before) for before, _ in betting.replay()]
    for player in players:
        if isinstance(player, Bot):
            # Or it would forecast its solution for the line that was played, and the blueprint for others.
            player.forget()
    hands, boards = [hand_index(hole) for hole in deal.holes], [deal.board[:size] for size in BOARD_SIZES]
    return estimate(HoldemCards(np.random.default_rng(seed)), betting, hands, boards, policies, forecast)


def _can_be_asked(player: Player) -> bool:
    """A user's subclass of the bot may play something other than what it reviews."""
    if isinstance(player, Bot):
        return type(player) is Bot and player.settings.cache_mb >= RECALLING_MB
    return True

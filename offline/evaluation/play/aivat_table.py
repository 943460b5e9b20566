"""AIVAT for a hand that was just played, with what its players can tell of their policies."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from bot.agent.bot import Bot
from bot.agent.decision import Player
from bot.agent.session import RECALLING_MB
from bot.agent.settings import MAX_TIME_MS
from bot.jit import Array
from bot.poker.betting import FOLD, Action, Betting
from bot.poker.cards import hand_index
from bot.poker.game import BOARD_SIZES, Game
from bot.poker.hand import Deal, Hand
from offline.evaluation.play.referee import Seat, view
from offline.evaluation.players.baselines import BASELINES
from offline.evaluation.players.policies import RangePlayer, RangePolicy, range_policy
from offline.evaluation.variance.aivat import estimate
from offline.evaluation.variance.holdem_cards import HoldemCards, is_blind_to_suits, starting_luck
from offline.evaluation.variance.table_aivat import estimate_table
from offline.evaluation.variance.table_cards import HoldemTable

# In big blinds: the stacks for which `starting_luck` holds, and those that a limit game plays like.
_DEEP, _LIMIT_DEPTH = 100, 5


def aivat_values(betting: Betting, deal: Deal, seats: Sequence[Seat], seed: int) -> tuple[float, ...]:
    """Each seat's chips. Call it before the next hand, with a seed that has no bearing on this one.

    A seat whose policy is known is the hero of its own estimate, and the first of them serves the others too.
    """
    game = betting.game
    if game.seats == 2 and not game.bb_ante:
        won = aivat_value(betting, deal, seats, seed)
        return won, 0 - won
    known = [position for position, seat in enumerate(seats) if _is_known(seat.player)]
    policies = [
        _played_policy(seats[before.actor].player, view(deal, before, seats), action)
        if before.actor in known
        else None
        for before, action in betting.replay()
    ]
    hands, boards = [hand_index(hole) for hole in deal.holes], [deal.board[:size] for size in BOARD_SIZES]
    dealt = starting_luck()[hands] * [type(seat.player) not in BASELINES.values() for seat in seats]
    rng, odd_chips = np.random.default_rng(seed), _odd_chips(betting, deal)

    def estimated(hero: int, line: Betting) -> Array:
        chips = estimate_table(HoldemTable(hands, hero, rng), line, hero, hands[hero], boards, policies)
        face_up = [position != hero or hero not in known for position in range(game.seats)]
        return np.asarray(chips + odd_chips - _luck_of_the_deal(game, dealt * face_up))

    first, *others = sorted(known, key=lambda hero: type(seats[hero].player) in BASELINES.values()) or [0]
    values = estimated(first, betting)
    for hero in others:
        # Nothing after its fold bears on a seat's own result.
        folds = (at.after(action) for at, action in betting.replay() if (at.actor, action) == (hero, FOLD))
        values[hero] = estimated(hero, next(folds, betting))[hero]
    return tuple(values.tolist())


def aivat_value(betting: Betting, deal: Deal, seats: Sequence[Seat], seed: int) -> float:
    """Seat 0's chips heads-up, where both seats can hold ranges."""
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


def _played_policy(player: Player, hand: Hand, action: Action) -> RangePolicy | None:
    """None where a bot fell back on a safe action, which the match counts, and which must not end it."""
    with suppress(RuntimeError, ValueError):
        policy = range_policy(player, hand)
        if policy and policy.probabilities[hand_index(hand.hole), policy.actions.index(action)]:
            return policy
    return None


def _luck_of_the_deal(game: Game, big_blinds: Array) -> Array:
    """What a seat's cards win, the others pay in equal parts."""
    depth = min(game.effective_stack / game.big_blind, _LIMIT_DEPTH if game.is_limit else _DEEP)
    won = big_blinds * game.big_blind * math.sqrt(depth / _DEEP)
    return np.asarray(won - (won.sum() - won) / (game.seats - 1))


def _odd_chips(betting: Betting, deal: Deal) -> Array:
    """What whole chips add to ties that are divided exactly."""
    exact = betting._replace(game=replace(betting.game, rules="acpc"))
    return np.asarray(np.subtract(deal.payoffs(betting), deal.payoffs(exact)))


def _is_known(player: Player) -> bool:
    is_told = isinstance(player, Bot | RangePlayer) or type(player) in BASELINES.values()
    return is_told and _can_be_asked(player)


def _can_be_asked(player: Player) -> bool:
    """A user's subclass of the bot may play something other than what it reviews."""
    if isinstance(player, Bot):
        return type(player) is Bot and player.settings.cache_mb >= RECALLING_MB
    return True

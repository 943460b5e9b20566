"""Turn and river beliefs, reached by playing the bot's own policy for both seats."""

import random
from dataclasses import replace

from bot.agent.budget import Budget
from bot.agent.reasoner import Reasoner
from bot.agent.request import Request
from bot.agent.search.quick_solver import solve_quickly
from bot.agent.session import Session
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.range_policy import RangePolicy, blueprint_policy, class_policy
from bot.blueprint.blueprint import Blueprint
from bot.poker.cards import hand_index
from bot.poker.game import TURN
from bot.poker.hand import Deal

SETTINGS = BotSettings()


def policy_at(belief: PublicBelief) -> RangePolicy:
    if node := belief.solver:
        return RangePolicy(belief, node.actions, node.policy(belief.board), "endgame", "")
    if belief.place.node_at(belief.betting) is None:
        solution = solve_quickly(belief, belief.betting.actor, None)
        return class_policy(replace(belief, solution=solution), SETTINGS, is_quick=True)
    return blueprint_policy(belief, SETTINGS)


def play_to(street: int, belief: PublicBelief, deal: Deal, rng: random.Random) -> PublicBelief | None:
    """The start of that street, or None if the hand ends first."""
    while belief.betting.street < street:
        policy = policy_at(belief)
        action = policy.decide(hand_index(deal.holes[belief.betting.actor]), rng.random()).action
        if belief.betting.after(action).is_over:
            return None
        belief = policy.after(action, deal.board)
    return belief


def turn_belief(blueprint: Blueprint, deal: Deal, rng: random.Random) -> PublicBelief | None:
    return play_to(TURN, PublicBelief.start(blueprint.game, blueprint), deal, rng)


def answer(
    reasoner: Reasoner, start: PublicBelief, known: RangePolicy | None, request: Request, budget: Budget
) -> RangePolicy:
    """The bot's next policy after the `known` one, or else its first from `start`. Neither is changed."""
    if known:
        session = reasoner.go_on(Session((known.with_own_solver(request.hand.board),)), request, budget)
    else:
        session = reasoner.go_on_from(start, request, budget)
    session.policies[-1].lock()
    return session.policies[-1]

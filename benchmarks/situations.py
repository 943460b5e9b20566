"""Turn and river positions, reached by playing the bot's own policy for both seats."""

import random

import numpy as np

from bot.agent.choice import Choice, blueprint_choice
from bot.agent.course import Course
from bot.agent.position import Position
from bot.agent.settings import BotSettings
from bot.blueprint.blueprint import Blueprint
from bot.poker.betting import Betting
from bot.poker.cards import HAND_COUNT, hand_index
from bot.poker.game import TURN
from bot.poker.hand import Deal

SETTINGS = BotSettings()


def choice_at(position: Position) -> Choice:
    if position.solved:
        solver, node = position.solved.solver, position.solved.node
        return Choice(position, solver.endgame.tree.actions(node), solver.policy(node), "endgame", "")
    return blueprint_choice(position, SETTINGS)


def play_to(street: int, position: Position, deal: Deal, rng: random.Random) -> Position | None:
    """The start of that street, or None if the hand ends first."""
    while position.betting.street < street:
        choice = choice_at(position)
        action = choice.decide(hand_index(deal.holes[position.betting.actor]), rng.random()).action
        if position.betting.after(action).is_over:
            return None
        position = position.after_own(action, choice.likelihood(action), deal.board)
    return position


def turn_position(blueprint: Blueprint, deal: Deal, rng: random.Random) -> Position | None:
    uniform = np.full(HAND_COUNT, 1 / HAND_COUNT)
    start = Position(Betting.start(blueprint.game), (), (uniform, uniform), Course(blueprint))
    return play_to(TURN, start, deal, rng)

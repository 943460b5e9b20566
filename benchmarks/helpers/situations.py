"""Turn and river positions, reached by playing the bot's own policy for both seats."""

import random
from dataclasses import replace

from bot.agent.search.quick_solver import solve_quickly
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import Position
from bot.agent.tracking.range_policy import Choice, blueprint_choice, quick_choice
from bot.blueprint.blueprint import Blueprint
from bot.poker.cards import hand_index
from bot.poker.game import TURN
from bot.poker.hand import Deal

SETTINGS = BotSettings()


def choice_at(position: Position) -> Choice:
    if position.solved:
        solver, node = position.solved.solver, position.solved.node
        return Choice(position, solver.endgame.tree.actions(node), solver.policy(node), "endgame", "")
    if position.course.node_at(position.betting) is None:
        coarse = solve_quickly(position, position.betting.actor, None)
        return quick_choice(replace(position, coarse=coarse), SETTINGS)
    return blueprint_choice(position, SETTINGS)


def play_to(street: int, position: Position, deal: Deal, rng: random.Random) -> Position | None:
    """The start of that street, or None if the hand ends first."""
    while position.betting.street < street:
        choice = choice_at(position)
        action = choice.decide(hand_index(deal.holes[position.betting.actor]), rng.random()).action
        if position.betting.after(action).is_over:
            return None
        position = choice.after(action, deal.board)
    return position


def turn_position(blueprint: Blueprint, deal: Deal, rng: random.Random) -> Position | None:
    return play_to(TURN, Position.start(blueprint.game, blueprint), deal, rng)

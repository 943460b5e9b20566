"""What a best response wins from an agent."""

from dataclasses import replace
from functools import partial

import numpy as np

from bot.agent.settings import BotSettings
from bot.blueprint.blueprint import Blueprint
from bot.blueprint.cards import FLOPS
from bot.blueprint.library import load_library
from bot.errors import InputError
from bot.jit import Array
from bot.poker.game import STREET_NAMES, Game, require_heads_up
from offline.evaluation.best_response.estimate import BestResponse, estimate
from offline.evaluation.best_response.flop import Postflop
from offline.evaluation.best_response.opponent import Opponent, blind_opponent, blueprint_opponent
from offline.evaluation.best_response.preflop import IN_CLASS, Preflop
from offline.evaluation.best_response.sample import Sample, all_flops, draw_flops
from offline.evaluation.players.agents import Agent, BotAgent, PythonAgent
from offline.evaluation.players.baselines import AlwaysCall, AlwaysFold, AlwaysRaise
from offline.parallel.workers import Workers

# Each default takes a few minutes on two cores.
_DEFAULT_FLOPS, _DEFAULT_FLOPS_IF_LARGE, _LARGE_TREE = 24, 12, 30_000


def best_response(agent: Agent, game: Game, flops: int | None, seed: int, workers: Workers) -> BestResponse:
    """A blueprint is judged in the game that it was trained for: `game` picks it, as it does at the table."""
    require_heads_up(game, "a best response")
    if game.streets != len(STREET_NAMES):
        raise InputError(f"a best response needs hold'em's four streets, and this game has {game.streets}")
    if isinstance(agent, PythonAgent) and agent.make in (AlwaysCall, AlwaysFold, AlwaysRaise):
        return _respond(blind_opponent(agent.make, game), agent.kind, flops, seed, workers)
    if not isinstance(agent, BotAgent):
        raise InputError(f"a best response can judge blueprint, call, raise and fold, but not {agent.name}")
    if agent.settings.endgame:
        raise InputError(
            "a best response cannot judge an agent that solves endgames: name blueprint, or use --method lbr"
        )
    blueprint = load_library(agent.settings.strategies).pick(game)
    if blueprint is None:
        raise InputError(f"{agent.settings.strategies} has no bundle for {game.betting} betting")
    return blueprint_response(blueprint, agent.settings, flops, seed, workers)


def blueprint_response(
    blueprint: Blueprint, settings: BotSettings, flops: int | None, seed: int, workers: Workers
) -> BestResponse:
    """Of `settings`, only the blueprint's post-processing counts."""
    return _respond(
        blueprint_opponent(blueprint, settings), f"blueprint {blueprint.name}", flops, seed, workers
    )


def _respond(opponent: Opponent, name: str, flops: int | None, seed: int, workers: Workers) -> BestResponse:
    default = _DEFAULT_FLOPS_IF_LARGE if opponent.sides[0].tree.size > _LARGE_TREE else _DEFAULT_FLOPS
    count = default if flops is None else flops
    if not 2 <= count <= FLOPS:
        raise InputError(f"the number of flops must be from 2, which show a spread, to {FLOPS}, not {count}")
    sample, unit = draw_flops(count, seed), opponent.game.big_blind or opponent.game.ante
    return replace(estimate(*flop_values(opponent, sample, workers), sample, unit), opponent=name)


def flop_values(opponent: Opponent, sample: Sample, workers: Workers) -> tuple[list[Preflop], list[Array]]:
    """For each side, its first street and the responder's exact values by [flop, line, class]."""
    count, preflops = len(sample.chosen), [Preflop(opponent, side) for side in opponent.sides]
    if not any(preflop.flop_reach.any() for preflop in preflops):
        return preflops, [np.zeros((count, *preflop.flop_reach.shape)) for preflop in preflops]
    work = partial(_class_values, Postflop(opponent, preflops), all_flops()[0][sample.chosen])
    by_flop = workers.map(work, count, 1, "Best response")
    return preflops, [np.array(side) for side in zip(*by_flop, strict=True)]


def _class_values(postflop: Postflop, flops: Array, part: slice) -> list[Array]:
    return [
        (side @ IN_CLASS).astype(np.float32) for side in postflop.values(tuple(flops[part.start].tolist()))
    ]

"""The network that turns a hand's features into its excess: its share of the pot beyond its equity.

The first layer's mean over each range describes the situation. From that, a context network sets the gains
and offsets of the second layer, and the weights of the last.
"""

from typing import NamedTuple

import numpy as np

from bot.endgame.values.features import FEATURES, SCALE, Features
from bot.endgame.values.lanes import NO_FLOOR, PAIR, multiply, store_pair
from bot.jit import Array, hot_kernel, inline_kernel
from bot.jit.vector import LANES, Pointer, aligned_zeros, at, load, maximum, never_inline, splat, store


class Network(NamedTuple):
    """Each matrix has a row for each output. Its last column is the bias, except in `second`."""

    first: Array
    context: Array
    controls: Array
    second: Array
    third: Array


def layer_shapes(first: int, context: int, second: int, third: int) -> list[tuple[int, int]]:
    """Those of a network with these widths."""
    controls = 2 * second + third, context + 1
    return [(first, FEATURES), (context, 2 * first + 1), controls, (second, first), (third, second + 1)]


def allocate_layers(network: Network, threads: int) -> Array:
    """By thread: room for any layer's input and output, and for the controls."""
    size = PAIR * (max(max(matrix.shape) for matrix in network) + 1)
    return aligned_zeros(threads * 3 * size, np.float32).reshape(threads, 3, size)


@inline_kernel
def _apply(matrix: Array, source: Pointer, target: Pointer, floor: float) -> None:
    multiply(at(matrix, 0), len(matrix), matrix.shape[1], source, target, floor)
    _end_with_one(target, len(matrix))


@inline_kernel
def _end_with_one(column: Pointer, size: int) -> None:
    store_pair(at(column, PAIR * size), splat(1), splat(1))


@hot_kernel
def predict(network: Network, features: Features, layers: Array, thread: int, excess: Array) -> None:
    """Fill `excess` with a pair for each class. What one side gains, the other loses."""
    never_inline()
    means, weights, out = at(features.means[thread], 0), at(features.weights[thread], 0), at(excess, 0)
    left, right, controls = at(layers[thread, 0], 0), at(layers[thread, 1], 0), at(layers[thread, 2], 0)
    width, second, third = PAIR * len(network.first), PAIR * len(network.second), PAIR * len(network.third)

    for place in range(0, width, LANES):
        store(right, place, splat(0))
    for example in range(len(excess)):
        _apply(network.first, at(means, example * FEATURES * PAIR), left, 0.0)
        for place in range(0, width, LANES):
            weight = load(weights, PAIR * example + (place & LANES))
            store(right, place, load(right, place) + load(left, place) * weight)
    for place in range(0, width, LANES):
        store(right, width + place, load(right, place ^ LANES))
    _end_with_one(right, 2 * len(network.first))
    _apply(network.context, right, left, 0.0)
    _apply(network.controls, left, controls, NO_FLOOR)

    gap = splat(0)
    for example in range(len(excess)):
        _apply(network.first, at(means, example * FEATURES * PAIR), left, 0.0)
        _apply(network.second, left, right, NO_FLOOR)
        for place in range(0, second, LANES):
            steered = load(right, place) * load(controls, place) + load(controls, second + place)
            store(right, place, maximum(splat(0), steered))
        _apply(network.third, right, left, 0.0)
        for side in range(0, PAIR, LANES):
            total = splat(0)
            for place in range(side, third, PAIR):
                total += load(left, place) * load(controls, 2 * second + place)
            total = total * load(means, PAIR * SCALE)
            store(out, PAIR * example + side, total)
            gap += total * load(weights, PAIR * example + side)
    for place in range(0, PAIR * len(excess), LANES):
        store(out, place, load(out, place) - gap * splat(0.5))

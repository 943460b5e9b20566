"""Nesterov's excessive gap technique, as in chapter 3 of Kroer's thesis.

Gradients are linear, so those of the current plans are carried along. A step then takes three products, and
checking the excessive gap takes none.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from bot.jit import Array
from offline.lab.core.sequence_form import Profile, SequenceGame
from offline.lab.solvers.entropy import DilatedEntropy, Response, safe_smoothing

_STEP_GROWTH, _SMALLEST_STEP = 1.11, 1e-9
_MOST_HALVINGS = 60


class Point(NamedTuple):
    """Each field has an entry for each seat."""

    plans: Profile
    gradients: list[Array]
    smoothings: list[float]
    responses: list[Response]

    @property
    def has_excessive_gap(self) -> bool:
        """If so, the gap is at most the smoothings times the widths of the treeplexes."""
        return self.responses[0].value + self.responses[1].value <= 0


class Technique:
    def __init__(self, game: SequenceGame) -> None:
        self._game, self._entropies = game, [DilatedEntropy.of(plex) for plex in game.plexes]
        self.safe = safe_smoothing(game, self._entropies)

    def start(self, smoothing: float) -> Point:
        game = self._game
        second = self._entropies[1].respond(game.gradient(1, game.plexes[0].uniform()), smoothing).plan
        gradient = game.gradient(0, second)
        first = self._entropies[0].respond(gradient, smoothing).plan
        return self._point([first, second], [gradient, game.gradient(1, first)], [smoothing] * 2)

    def tuned_start(self) -> Point:
        """The least smoothing, to a factor of two, that starts with an excessive gap."""
        best, enough, too_many = self.start(self.safe), 0, _MOST_HALVINGS
        while too_many - enough > 1:
            halvings = (enough + too_many) // 2
            if (point := self.start(self.safe / 2**halvings)).has_excessive_gap:
                best, enough = point, halvings
            else:
                too_many = halvings
        return best

    def resume(self, plans: Profile, smoothings: list[float]) -> Point:
        """Go on from another game's plans, with as much more smoothing as restores the excessive gap."""
        gradients = self._game.gradients(plans)
        while max(smoothings) < self.safe:
            if (point := self._point(plans, gradients, smoothings)).has_excessive_gap:
                return point
            smoothings = [2 * smoothing for smoothing in smoothings]
        return self.tuned_start()

    def step(self, point: Point, size: float) -> Point:
        """Shrink the larger smoothing by this share."""
        seat = int(point.smoothings[1] > point.smoothings[0])
        game, other = self._game, 1 - seat

        def mixed(old: Array, new: Array) -> Array:
            return (1 - size) * old + size * new

        probe = mixed(point.gradients[other], game.gradient(other, point.responses[seat].plan))
        answer = self._entropies[other].respond(probe, point.smoothings[other]).plan
        smoothings, gradients, plans = list(point.smoothings), list(point.gradients), list(point.plans)
        plans[other] = mixed(plans[other], answer)
        gradients[seat] = mixed(gradients[seat], game.gradient(seat, answer))
        smoothings[seat] *= 1 - size
        # The prox step from the old smoothed response is the smoothed response to the new gradient.
        moved = self._entropies[seat].respond(gradients[seat], smoothings[seat])
        plans[seat] = mixed(plans[seat], moved.plan)
        gradients[other] = mixed(gradients[other], game.gradient(other, moved.plan))
        reply = self._entropies[other].respond(gradients[other], smoothings[other])
        return Point(plans, gradients, smoothings, [reply, moved] if seat else [moved, reply])

    def aggressive_steps(self, point: Point) -> Iterator[Point]:
        """Steps as long as keep the excessive gap: halved when one loses it, and lengthened when not."""
        size = 0.5
        while True:
            while not (following := self.step(point, size)).has_excessive_gap:
                if (size := size / 2) < _SMALLEST_STEP:
                    return  # Only rounding is left.
            point, size = following, min(size * _STEP_GROWTH, 0.5)
            yield point

    def _point(self, plans: Profile, gradients: list[Array], smoothings: list[float]) -> Point:
        responses = list(map(DilatedEntropy.respond, self._entropies, gradients, smoothings))
        return Point(plans, gradients, smoothings, responses)


def egt(game: SequenceGame) -> Iterator[Profile]:
    """Theory's step sizes, from a tuned start."""
    technique = Technique(game)
    point = technique.tuned_start()
    for iteration in count():
        point = technique.step(point, 2 / (iteration + 3))
        yield point.plans


def aggressive_egt(game: SequenceGame) -> Iterator[Profile]:
    technique = Technique(game)
    yield (start := technique.tuned_start()).plans
    yield from (point.plans for point in technique.aggressive_steps(start))

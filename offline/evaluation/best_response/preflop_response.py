"""An exact best response before the flop, which counts its chips as lost wherever it would see one.

So what it wins, an opponent really can win, however the agent plays from the flop on.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bot.agent.bot import Bot
from bot.agent.decision import Player
from bot.blueprint.library import load_library
from bot.endgame.values.preflop import MEETS, FlopValues
from bot.errors import InputError
from bot.formats.acpc import betting_text
from bot.jit import Array
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.cards import CLASS_EXAMPLES, CLASSES, HAND_COUNT, PREFLOP_CLASS, PREFLOP_NAMES
from bot.poker.game import PREFLOP, STREET_NAMES, Game, require_heads_up
from bot.poker.hand import any_hand
from bot.poker.tree import all_in
from offline.evaluation.players.agents import Agent, BotAgent, PythonAgent
from offline.evaluation.players.baselines import BASELINES

_SHARES = np.bincount(PREFLOP_CLASS) / HAND_COUNT
# For the responder's first raise, its second and its third: how many sizes lie from the least to all-in.
_SIZES = (14, 5, 2)
# Beside those, its first raise may take these shares of the stack.
_NEAR_ALL_IN = (0.5, 0.7, 0.9)
# In a line that the agent takes less often than this, the responder's only raise is all-in.
_RARE = 1e-3
_BLIND: list[object] = [BASELINES[name] for name in ("call", "raise", "fold")]


class Answer(NamedTuple):
    chance: float
    policy: dict[Action, Array]
    """By class."""
    memory: Any


Ask = Callable[[Betting, Any], list[Answer]]
"""The agent's answers at a decision, given the memory of its last one."""


class Bluff(NamedTuple):
    """A raise by a hand that the agent would fold in that seat."""

    big_blinds: float
    """What it gains on the fold."""
    hand: str
    betting: str


@dataclass(frozen=True, slots=True)
class PreflopResponse:
    mbb: float
    seats: tuple[float, float]
    """With the responder in the big blind, and in the small."""
    best_bluff: Bluff | None
    decisions: int
    """Of the agent's that were asked about."""

    def __str__(self) -> str:
        lines = [
            f"A best response before the flop wins {self.mbb:+.1f} mbb a hand, if it loses every pot "
            f"that sees a flop: {self.seats[0]:+.1f} in the big blind and {self.seats[1]:+.1f} in the "
            f"small. That is exact, over {self.decisions:,} of the agent's decisions."
        ]
        if bluff := self.best_bluff:
            lines.append(
                f"The best raise by a hand that would fold gains {bluff.big_blinds:+.3f} big blinds: "
                f"{bluff.hand} with {bluff.betting}."
            )
        return "\n".join(lines)


def preflop_response(ask: Ask, game: Game, flop_values: FlopValues | None = None) -> PreflopResponse:
    """With `flop_values`, a flop is worth what they say. The result is then an estimate, and no bound."""
    require_heads_up(game, "a preflop best response")
    if not game.big_blind:
        raise InputError("the game needs a big blind, which is the unit of a win rate")
    if game.streets != len(STREET_NAMES):
        raise InputError(f"a preflop best response needs a game of four streets, not {game.streets}")
    equity = load_library().blueprints[0].preflop_equity
    search, start = _Search(ask, 2 * equity - 1, flop_values), Betting.start(game)
    chips = (_SHARES @ search.values(start, seat, [(None, _SHARES)], (None, _SHARES)) for seat in (0, 1))
    big, small = (
        round(1000 * float(each / (_SHARES @ MEETS @ _SHARES)) / game.big_blind, 3) for each in chips
    )
    return PreflopResponse(
        (big + small) / 2, (big, small), max(search.bluffs, default=None), search.decisions
    )


def asking(agent: Agent) -> Ask:
    if isinstance(agent, BotAgent):
        return ask_bot(Bot(agent.settings.model_copy(update={"ponder": False})))
    if isinstance(agent, PythonAgent) and agent.make in _BLIND:
        return _ask_baseline(agent.make())
    raise InputError(
        f"a preflop best response needs the policy of every hand, which {agent.describe()} does not tell: "
        "give bot, blueprint, call, raise or fold"
    )


def ask_bot(bot: Bot) -> Ask:
    bot.warm_up()

    def ask(betting: Betting, memory: Any) -> list[Answer]:
        return [
            Answer(
                each.chance, {action: shares[CLASS_EXAMPLES] for action, shares in each.policy.items()}, each
            )
            for each in bot.suppose(any_hand(betting), memory)
        ]

    return ask


def _ask_baseline(player: Player) -> Ask:
    return lambda betting, _: [Answer(1, {player.act(any_hand(betting)).action: np.ones(CLASSES)}, None)]


Held = tuple[Any, Array]
"""A memory of the agent's, and the chance of each class together with it."""


class _Search:
    def __init__(self, ask: Ask, edges: Array, flop_values: FlopValues | None) -> None:
        self._ask, self._edges, self._flop_values = ask, edges, flop_values
        self.bluffs: list[Bluff] = []
        self.decisions = 0

    def values(self, betting: Betting, seat: int, agent: list[Held], twin: Held | None) -> Array:
        """The chips of each of the responder's classes, summed over the agent's.

        The `twin` is the agent in the responder's seat, for as long as it might have played this line.
        """
        reach = np.sum([weights for _, weights in agent], axis=0)
        stake = min(*betting.spent, betting.game.effective_stack)
        if betting.is_over and betting.folded is None:
            return np.asarray(stake * (MEETS * self._edges) @ reach)
        if betting.street > PREFLOP and self._flop_values:
            later = self._flop_values.edges(betting.game, stake)
            return np.asarray(stake * (MEETS * (self._edges + (-later.T if seat else later))) @ reach)
        if betting.is_over or betting.street > PREFLOP:
            return np.asarray((stake if betting.folded == 1 - seat else -stake) * MEETS @ reach)
        if betting.actor == seat:
            return self._best(betting, agent, reach, twin)
        parts: defaultdict[Action, list[Held]] = defaultdict(list)
        for memory, weights in agent:
            self.decisions += 1
            for answer in self._ask(betting, memory):
                for action, shares in answer.policy.items():
                    if weights @ shares > 0:
                        parts[action].append((answer.memory, answer.chance * weights * shares))
        after = [self.values(betting.after(action), seat, parts[action], twin) for action in parts]
        return np.asarray(np.sum(after, axis=0))

    def _best(self, betting: Betting, agent: list[Held], reach: Array, twin: Held | None) -> Array:
        twins: dict[Action, Held] = {}
        folds = np.zeros(CLASSES, bool)
        if twin and twin[1].sum() * reach.sum() >= _RARE:
            answer = max(self._ask(betting, twin[0]), key=lambda each: each.chance)
            twins = {action: (answer.memory, twin[1] * shares) for action, shares in answer.policy.items()}
            folds |= answer.policy.get(FOLD, 0) > 0.5
        earlier = sum(action.kind == "raise" for action in betting.streets[0][-2::-2])
        raises = _raises(betting, 0 if twins else earlier if reach.sum() >= _RARE else len(_SIZES))
        values = {
            action: self.values(betting.after(action), betting.actor, agent, twins.get(action))
            for action in sorted({FOLD if betting.to_call else CALL, CALL, *raises, *twins})
        }
        for action in values if folds.any() else ():
            if action.kind == "raise":
                gains = np.where(folds, (values[action] - values[FOLD]) / (MEETS @ reach), -np.inf)
                line, gain = betting_text(betting.after(action)), float(gains.max()) / betting.game.big_blind
                self.bluffs.append(Bluff(round(gain, 4), PREFLOP_NAMES[gains.argmax()], line))
        return np.asarray(np.max(list(values.values()), axis=0))


def _raises(betting: Betting, earlier: int) -> set[Action]:
    bounds, largest = betting.raise_range, all_in(betting)
    if not (bounds and largest):
        return set()
    called, count = betting.call_total, _SIZES[earlier] if earlier < len(_SIZES) else 0
    totals = [*(called + np.geomspace(bounds[0] - called, largest.total - called, count)), largest.total]
    totals += [] if earlier else [share * largest.total for share in _NEAR_ALL_IN]
    return {raise_to(round(total)) for total in totals if round(total) >= bounds[0]}

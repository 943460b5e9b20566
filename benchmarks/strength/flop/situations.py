"""Flop situations, and what a bot would play at every decision of one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np

from benchmarks.helpers.situations import answer
from bot.agent.budget import Budget
from bot.agent.reasoner import Reasoner
from bot.agent.request import Request
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.blueprint_place import BlueprintPlace
from bot.agent.tracking.range_policy import RangePolicy
from bot.blueprint.library import load_library
from bot.endgame.solver import warm_up
from bot.endgame.values.model import Models, load_model
from bot.formats.acpc import parse_betting
from bot.jit import Array
from bot.poker.betting import CALL, Action, Betting
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS, live_hands, parse_cards
from bot.poker.game import FLOP, LIMIT, Game
from bot.poker.hand import Hand

Strategy = dict[tuple[Action, ...], dict[Action, Array]]
"""By the flop's actions so far: how often each hand takes each action."""

# A blueprint translates at random, so its strategy is the mean over this many keys.
_TRANSLATIONS = 32
# No hand of a range weighs less than this share of the heaviest.
_LIGHTEST = 0.8
# A bet or raise that less than this share of a range makes counts as a check or call.
_RARE_LINE = 0.002

library = cache(load_library)


@dataclass(frozen=True)
class Situation:
    kind: str
    big_blinds: int | None
    """None in limit."""
    line: str
    flop: str

    @cached_property
    def root(self) -> Betting:
        game = Game(stacks=(100 * self.big_blinds,) * 2) if self.big_blinds else LIMIT
        return parse_betting(f"{self.line}/", game)

    @property
    def board(self) -> tuple[int, ...]:
        return parse_cards(self.flop)

    @cached_property
    def belief(self) -> PublicBelief:
        """With the blueprint's own ranges, rounded."""
        blueprint, node, ranges = library().pick(self.root.game), 0, np.ones((2, HAND_COUNT))
        for betting, action in self.root.replay():
            child = blueprint.tree.follow([action], node)
            ranges[betting.actor] *= blueprint.policy(node, ())[:, child - blueprint.tree.first_child[node]]
            node = child
        weakest_first = np.argsort(blueprint.preflop_equity.mean(axis=1))
        first, second = (_rounded(weights, weakest_first) * live_hands(self.board) for weights in ranges)
        return PublicBelief(
            self.root,
            self.board,
            (first / first.sum(), second / second.sum()),
            BlueprintPlace(blueprint, node),
        )

    @property
    def ranges(self) -> tuple[Array, Array]:
        return self.belief.ranges

    def __str__(self) -> str:
        pots = f"{(self.root.game.effective_stack - self.root.spent[0]) / self.root.pot:.1f}"
        return f"{self.kind} | {self.flop} | {pots if self.big_blinds else 'limit'}"


def _rounded(weights: Array, classes: Array) -> Array:
    """Light preflop classes are dropped or made heavier, in turn, which makes an exact solve far cheaper."""
    rounded, least, owed = weights.copy(), _LIGHTEST * weights.max(), 0.0
    for members in (each == PREFLOP_CLASS for each in classes):
        if weights[members].mean() < least:
            owed += weights[members].sum()
            rounded[members] = least * (owed > least * members.sum() / 2)
            owed -= rounded[members].sum()
    return rounded


SETS = {
    "judged": (
        Situation("Limped", 100, "cc", "Qs9s4s"),
        Situation("Limped", 12, "cc", "8d8s3d"),
        Situation("Raised", 200, "r250c", "Th9h7h"),
        Situation("Raised", 25, "r200c", "Kd7d2c"),
        Situation("3-bet", 200, "r250r1050c", "Ad8d3c"),
        Situation("3-bet", 200, "r200r840c", "8c7c6d"),
        Situation("3-bet", 100, "r200r760c", "JcJd4h"),
        Situation("4-bet", 200, "r250r750r1650c", "Kd8s3c"),
        Situation("4-bet", 200, "r250r1050r2310c", "QsQd5s"),
        Situation("4-bet", 100, "r200r760r1672c", "JsTs9d"),
    ),
    "tuning": (
        Situation("3-bet", 200, "r250r1050c", "Ks8h3h"),
        Situation("3-bet", 200, "r250r1050c", "9h9s5s"),
        Situation("Raised", 200, "r250c", "Ah8h5h"),
    ),
    "limit": (
        Situation("3-bet", None, "rrc", "Ac7c2c"),
        Situation("4-bet", None, "rrrc", "Jh8h6h"),
    ),
}


class Player:
    """The bot, asked about every line of a flop as if it were the only one played."""

    def __init__(self, settings: BotSettings, model: Path | None = None) -> None:
        self.settings = settings
        self._reasoner = Reasoner(settings, model and Models((load_model(model),)))
        self.choices: list[RangePolicy] = []
        if settings.endgame:
            warm_up(depth_limit=True)
        for _ in range(3 * self.is_timed):
            self._choose(SETS["tuning"][0], SETS["tuning"][0].root, None, b"")
        self.choices.clear()

    @property
    def is_timed(self) -> bool:
        return self.settings.endgame and not self.settings.iterations

    def strategy(
        self, situation: Situation, seat: int, others: Callable[[Betting], list[Action]]
    ) -> Strategy:
        """One seat's, against an opponent who may take the actions that `others` gives."""
        sums: Strategy = {}
        start = situation.ranges[seat] / situation.ranges[seat].sum()

        def follow(betting: Betting, known: RangePolicy | None, reach: Array, key: bytes) -> None:
            if betting.is_over or betting.street > FLOP:
                return
            if betting.actor != seat:
                for action in others(betting):
                    follow(betting.after(action), known, reach, key)
                return
            choice = self._choose(situation, betting, known, key)
            taken = {CALL: np.zeros(HAND_COUNT)}
            for action, shares in zip(choice.actions, choice.policy.T, strict=True):
                action = CALL if action.kind == "raise" and start @ (reach * shares) < _RARE_LINE else action
                taken[action] = taken.get(action, 0) + (reach + 1e-9) * shares
            here = sums.setdefault(betting.streets[FLOP], {})
            for action, weights in taken.items():
                here[action] = here.get(action, 0) + weights
                follow(betting.after(action), choice, weights, key)

        for key in range(1 if self.settings.endgame else _TRANSLATIONS):
            follow(situation.root, None, np.ones(HAND_COUNT), bytes([key]))
        return {
            line: {action: each / sum(row.values()) for action, each in row.items()}
            for line, row in sums.items()
        }

    def _choose(
        self, situation: Situation, betting: Betting, known: RangePolicy | None, key: bytes
    ) -> RangePolicy:
        hole = tuple(card for card in range(52) if card not in situation.board)[:2]
        hand = Hand(betting, betting.actor, hole, situation.board)
        budget = Budget.of(self.settings.time_ms, self.settings.iterations)
        choice = answer(self._reasoner, situation.belief, known, Request(key, hand), budget)
        self.choices.append(choice.without_solver())
        return choice

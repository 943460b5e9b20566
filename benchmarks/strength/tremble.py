"""What a trembling opponent in the solve is worth on the river, exactly, as the bot really plays it.

    python -m benchmarks.strength.tremble --rivers 60

The bot is asked line by line, so its solves after rare bets count. Its opponent is the same bot without
trembling, but for blunders: it takes each action of its menu at least 1% of the time.
"""

import random
from collections.abc import Iterator

import numpy as np
import typer

from benchmarks.helpers.situations import answer, play_to
from benchmarks.helpers.states import random_deal
from bot.agent.budget import Budget
from bot.agent.reasoner import Reasoner
from bot.agent.request import Request
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.range_policy import RangePolicy
from bot.blueprint.library import load_library
from bot.jit import Array
from bot.poker.betting import Betting
from bot.poker.cards import unblocked_weight
from bot.poker.equity import showdowns, sweep
from bot.poker.game import NO_LIMIT, RIVER
from bot.poker.hand import Hand
from bot.poker.winrate import mean_rate

_BLUNDERS = 0.01
# Lines that the bot's range takes less often than this are left out.
_RARE = 1e-4


class River:
    def __init__(self, start: PublicBelief, seat: int, opponent: Reasoner, budget: Budget) -> None:
        self._start, self._seat, self._opponent, self._budget = start, seat, opponent, budget
        self._answers: dict[Betting, RangePolicy] = {}

    def losses(self, bot: Reasoner) -> Array:
        """What the blunderer wins, and what a best response does, in percent of the pot."""
        own, other = self._start.ranges[self._seat], self._start.ranges[1 - self._seat]
        values = self._values(bot, self._start.betting, own, None, None)
        return 100 * values @ other / (other @ unblocked_weight(own)) / self._start.betting.pot

    def _values(
        self, bot: Reasoner, now: Betting, reach: Array, own: RangePolicy | None, other: RangePolicy | None
    ) -> Array:
        if now.is_over:
            won, met = sweep(*showdowns(self._start.board), reach)
            edge = 2 * won - met if now.folded is None else met if now.folded == self._seat else -met
            return np.tile(min(now.spent) * edge, (2, 1))
        if now.actor == self._seat:
            own = self._ask(bot, now, own)
            parts = zip(own.actions, reach * own.policy.T, strict=True)
            taken = [(action, part) for action, part in parts if part.sum() > _RARE * reach.sum()]
            return sum(self._values(bot, now.after(action), part, own, other) for action, part in taken)
        if now not in self._answers:
            self._answers[now] = self._ask(self._opponent, now, other)
        other = self._answers[now]
        values = np.array(
            [self._values(bot, now.after(action), reach, own, other) for action in other.actions]
        )
        blundering = _BLUNDERS + (1 - _BLUNDERS * len(other.actions)) * other.policy.T
        return np.array([(blundering * values[:, 0]).sum(axis=0), values[:, 1].max(axis=0)])

    def _ask(self, reasoner: Reasoner, now: Betting, known: RangePolicy | None) -> RangePolicy:
        board = self._start.board
        hand = Hand(now, now.actor, tuple(card for card in range(52) if card not in board)[:2], board)
        return answer(reasoner, self._start, known, Request(b"", hand), self._budget)


def rivers(rng: random.Random) -> Iterator[PublicBelief]:
    start = PublicBelief.start(NO_LIMIT, load_library().pick(NO_LIMIT))
    while True:
        if belief := play_to(RIVER, start, random_deal(rng), rng):
            yield belief


def main(
    rivers_: int = typer.Option(60, "--rivers"), trembles: str = "0.002,0.01", iterations: int = 80
) -> None:
    sizes, rows = [0, *map(float, trembles.split(","))], []
    bots = [Reasoner(BotSettings(tremble=size)) for size in sizes]
    for number, start in zip(range(rivers_), rivers(random.Random(1)), strict=False):
        river = River(start, number % 2, bots[0], Budget(iterations=iterations))
        rows.append([river.losses(bot) for bot in bots])
    changes = np.array(rows) - np.array(rows)[:, :1]
    print("| Tremble | Won from the blunderer, % of the pot | Lost to a best response |")
    for column, size in enumerate(sizes[1:], 1):
        won, lost = mean_rate((-changes[:, column, 0]).tolist()), mean_rate(changes[:, column, 1].tolist())
        print(f"| {size:g} | {won.mbb:+.3f} ± {won.ci95:.3f} | {lost.mbb:+.3f} ± {lost.ci95:.3f} |")


if __name__ == "__main__":
    typer.run(main)

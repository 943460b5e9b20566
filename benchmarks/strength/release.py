"""The bot against that of another checkout, by AIVAT with both sides' policies.

git worktree add ../old 11db3da
python -m benchmarks.strength.release ../old --stack 18 --hands 2000
"""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import typer

from benchmarks.helpers.report import report
from bot.poker.betting import Betting
from bot.poker.game import Game
from bot.poker.hand import Hand
from offline.evaluation.match import play_match
from offline.evaluation.players.policies import RangePlayer, RangePolicy

# A second bot forecasts, so that it never sees a solution of the line that was played.
_PROGRAM = """
import pickle, sys
from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from bot.poker.betting import Action, Betting
from bot.poker.game import Game
from bot.poker.hand import Hand

bots = [Bot(BotSettings(iterations=int(sys.argv[1]), seed=1, endgame=solves)) for solves in (False, True)]
while sys.stdin.buffer.peek():
    is_real, stacks, actions, *fields = pickle.load(sys.stdin.buffer)
    betting = Betting.start(Game(stacks=stacks))
    for action in actions:
        betting = betting.after(Action(*action))
    review = bots[is_real].review(Hand(betting, *fields))
    pickle.dump((review.actions, review.policy), sys.stdout.buffer)
    sys.stdout.flush()
"""


class OtherBot(RangePlayer):
    def __init__(self, checkout: Path, iterations: int) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, str(iterations)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=checkout,
            env=os.environ | {"PYTHONPATH": str(checkout.resolve())},
        )
        self._hand_id: str | None = None
        self._played: dict[Betting, RangePolicy] = {}

    def range_policy(self, hand: Hand) -> RangePolicy:
        if hand.hand_id != self._hand_id:
            self._hand_id, self._played = hand.hand_id, {}
        if hand.betting not in self._played:
            self._played[hand.betting] = self._ask(hand, is_real=True)
        return self._played[hand.betting]

    def forecast(self, hand: Hand) -> RangePolicy:
        return self._ask(hand, is_real=False)

    def close(self) -> None:
        self._process.communicate()

    def _ask(self, hand: Hand, is_real: bool) -> RangePolicy:
        actions = [tuple(action) for _, action in hand.betting.replay()]
        fields = hand.betting.game.stacks, actions, hand.seat, hand.hole, hand.board, hand.hand_id
        pickle.dump((is_real, *fields), self._process.stdin)
        self._process.stdin.flush()
        return RangePolicy.of(*pickle.load(self._process.stdout))


def main(checkout: Path, stack: float = 200, hands: int = 1000, iterations: int = 30, seed: int = 1) -> None:
    """`stack` is in big blinds."""
    game, spec = Game(stacks=(round(100 * stack),) * 2), f"bot:iterations={iterations}"
    result = play_match(spec, lambda: OtherBot(checkout, iterations), hands=hands, seed=seed, game=game)
    rate = result.estimated_rates["aivat"]
    figures = {"stack": stack, "aivat": str(rate), "chips": str(result.win_rate)}
    report(figures, not_behind=rate.mbb + rate.ci95 > 0)


if __name__ == "__main__":
    typer.run(main)

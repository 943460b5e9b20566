"""Two settings of the bot, or two versions of it, range against range.

python -m benchmarks.strength.range_match bot:iterations=20 blueprint
git worktree add ../old fb5f932
python -m benchmarks.strength.range_match bot:time_ms=100 bot:time_ms=100 --checkout ../old
"""

import os
import pickle
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import typer

from benchmarks.helpers.report import report
from bot.agent.settings import BotSettings
from bot.poker.betting import Action
from bot.poker.game import Game
from bot.poker.hand import Hand
from offline.evaluation.players.specs import Defaults, parse_agents
from offline.evaluation.streets.range_match import range_match
from offline.evaluation.streets.subjects import Answer

_HERE = Path(__file__).parents[2]

# It uses only what every version since fb5f932 has. An answer's memory is its place in `kept`.
_PROGRAM = """
import pickle, runpy, sys
from bot.agent.bot import Bot
from bot.agent.settings import BotSettings
from bot.poker.betting import Action, Betting
from bot.poker.game import Game
from bot.poker.hand import Hand

for helper in sys.argv[2:]:
    runpy.run_path(helper)["use_cpu_clock"]()
bot, kept = Bot(BotSettings.model_validate_json(sys.argv[1])), []
bot.warm_up()
while sys.stdin.buffer.peek():
    count, memory, stacks, actions, *fields = pickle.load(sys.stdin.buffer)
    del kept[count:]
    betting = Betting.start(Game(stacks=stacks))
    for action in actions:
        betting = betting.after(Action(*action))
    answers = bot.suppose(Hand(betting, *fields), None if memory is None else kept[memory])
    kept += answers
    told = [(each.chance, {tuple(key): shares for key, shares in each.policy.items()}) for each in answers]
    pickle.dump(told, sys.stdout.buffer)
    sys.stdout.flush()
"""


class BotProcess:
    def __init__(self, checkout: Path, settings: BotSettings, cpu_clock: bool) -> None:
        helpers = [str(_HERE / "benchmarks/helpers/cpu_clock.py")] if cpu_clock else []
        self._process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, settings.model_dump_json(exclude_unset=True), *helpers],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=checkout,
            env=os.environ | {"PYTHONPATH": str(checkout.resolve())},
        )
        self._kept = self._preflop = 0

    def answers(self, hand: Hand, memory: int | None) -> list[Answer]:
        actions = [tuple(action) for _, action in hand.betting.replay()]
        fields = hand.betting.game.stacks, actions, hand.seat, hand.hole, hand.board
        pickle.dump((self._kept, memory, *fields), self._process.stdin)
        self._process.stdin.flush()
        answers = [
            Answer(chance, {Action(*action): shares for action, shares in policy.items()}, place)
            for place, (chance, policy) in enumerate(pickle.load(self._process.stdout), self._kept)
        ]
        self._kept += len(answers)
        self._preflop = self._preflop if hand.board else self._kept
        return answers

    def forget_board(self) -> None:
        self._kept = self._preflop

    def close(self) -> None:
        self._process.communicate()


def main(
    first: str,
    second: str,
    checkout: Path = _HERE,
    boards: int = 200,
    stack: float = 200,
    seed: int = 1,
    cpu_clock: bool = False,
) -> None:
    """The second bot is that of `checkout`. `stack` is in big blinds. `cpu_clock` is for a busy machine."""
    own, other = (agent.settings for agent in parse_agents([first, second], Defaults()))
    game = Game(stacks=(round(100 * stack),) * 2)
    with (
        closing(BotProcess(_HERE, own, cpu_clock)) as one,
        closing(BotProcess(checkout, other, cpu_clock)) as two,
    ):
        rate = range_match([one, two], game, boards, seed, lambda: one.forget_board() or two.forget_board())
    report({"stack": stack, "result": str(rate)}, ahead=rate.mbb > rate.ci95)


if __name__ == "__main__":
    typer.run(main)

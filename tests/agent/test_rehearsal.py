import subprocess
import sys
from pathlib import Path

PROGRAM = """
import gc
from itertools import chain, islice

from numba.core.dispatcher import Dispatcher

from benchmarks.helpers.states import random_states, random_table
from bot.agent.bot import Bot
from bot.agent.budget import Budget
from bot.agent.settings import BotSettings
from bot.poker.betting import CALL
from bot.poker.hand import FinishedHand

def compiled():
    kernels = (each for each in gc.get_objects() if isinstance(each, Dispatcher))
    return {(kernel.py_func.__qualname__, str(types)) for kernel in kernels for types in kernel.overloads}

bot = Bot(BotSettings(seed=1, style="adaptive"))
bot.warm_up()
before = compiled()
hands = chain(islice(random_states(1), 120), islice(random_states(2, random_table), 30))
for number, hand in enumerate(hands):
    budget = Budget(iterations=1) if number % 10 == 0 else Budget.of((0.1, 5, 30)[number % 3])
    assert bot.begin(hand, budget).wait().source != "fallback"
    if (end := hand.betting.after(CALL)).is_over and len(hand.board) == 5:
        bot.observe(FinishedHand(end, hand.seat, hand.hole, hand.board))
print(len(before) > 20, sorted(compiled() - before))
"""


def test_after_the_warm_up_play_neither_compiles_nor_loads_a_kernel():
    output = subprocess.check_output(
        [sys.executable, "-c", PROGRAM], cwd=Path(__file__).parents[2], text=True
    )
    assert output == "True []\n"

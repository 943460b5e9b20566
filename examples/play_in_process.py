"""Ask the bot for one decision, then play it with a player of your own.

Usage: python examples/play_in_process.py [HANDS]
"""

import sys

from bot.agent.bot import Bot
from bot.agent.decision import Decision
from bot.agent.settings import BotSettings
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.cards import parse_cards
from bot.poker.game import BIG_BLIND, NO_LIMIT
from bot.poker.hand import Hand
from offline.evaluation.match import play_match


class PairPlayer:
    """Raises the minimum with a pair or better, and otherwise calls small bets only."""

    def act(self, hand: Hand, time_ms: float | None = None) -> Decision:
        betting = hand.betting
        ranks = [card // 4 for card in hand.hole + hand.board]
        if any(ranks.count(rank) > 1 for rank in ranks[:2]):
            return Decision(raise_to(betting.raise_range[0]) if betting.raise_range else CALL)
        return Decision(CALL if betting.to_call <= 2 * betting.game.big_blind else FOLD)


def one_decision() -> None:
    bot = Bot(BotSettings(time_ms=200))
    bot.warm_up()
    betting = Betting.start(NO_LIMIT).after(raise_to(300))
    decision = bot.act(Hand(betting, BIG_BLIND, parse_cards("AsKd"), board=()))
    bot.close()
    print("With AsKd in the big blind, against a raise to 300:")
    for action, probability in decision.policy:
        print(f"  {probability:6.1%} {betting.verb(action)} {action.total or ''}")


def short_match(hands: int) -> None:
    result = play_match("bot:time_ms=100", PairPlayer, hands=hands, seed=1)
    print(f"The bot against PairPlayer: {result.win_rate}")
    print(f"Illegal answers: {sum(conduct.illegal for conduct in result.conduct)}")


if __name__ == "__main__":
    one_decision()
    short_match(int(sys.argv[1]) if len(sys.argv) > 1 else 200)

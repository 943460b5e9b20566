"""Duplicate deals between the exploiter and an agent."""

from collections.abc import Generator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from bot.agent.decision import Decision
from bot.errors import InputError
from bot.formats.matchlog import LoggedHand
from bot.poker.betting import CALL, Betting
from bot.poker.cards import hand_index
from bot.poker.dealer import deals, require_seed
from bot.poker.game import STREET_NAMES, Game, require_heads_up
from bot.poker.hand import Deal
from bot.system.cores import available_cores
from offline.evaluation.lbr.estimate import Estimate
from offline.evaluation.lbr.subjects import Subject, make_subject, require_known
from offline.evaluation.lbr.tactics import Tactics, choose
from offline.evaluation.players.agents import Agent, BotAgent


class ExploitedHand(NamedTuple):
    logged: LoggedHand
    seat: int
    """The exploiter's."""
    chips: float
    """The estimate of what it wins. What it really won is in `logged`."""
    decisions: tuple[tuple[int, Decision], ...]
    """The agent's, each with its street."""


Pair = tuple[ExploitedHand, ExploitedHand]


@dataclass(frozen=True, slots=True)
class Trial:
    agent: Agent
    game: Game
    hands: int
    seed: int
    tactics: Tactics

    def __post_init__(self) -> None:
        require_known(self.agent)
        require_heads_up(self.game, "local best response")
        if self.hands < 2 or self.hands % 2:
            raise InputError(
                f"the number of hands must be even and at least 2, not {self.hands}: "
                "every deal is played from both seats"
            )
        if not self.game.big_blind:
            raise InputError("the game needs a big blind, which is the unit of a win rate")
        if self.game.streets != len(STREET_NAMES):
            raise InputError(f"local best response needs a game of four streets, not {self.game.streets}")
        require_seed(self.seed)

    @property
    def names(self) -> tuple[str, str]:
        return "exploiter" if self.agent.name == "lbr" else "lbr", self.agent.name

    @property
    def threads(self) -> int:
        """The cores that one table keeps busy."""
        if isinstance(self.agent, BotAgent) and not self.agent.settings.iterations:
            return self.agent.settings.threads or available_cores()
        return 1

    @property
    def usual_tables(self) -> int:
        """Tables do not share what they learn, so a bot that learns gets one."""
        learns = isinstance(self.agent, BotAgent) and self.agent.learns
        return 1 if learns else max(1, available_cores() // self.threads)

    def play(self, table: int = 0, tables: int = 1) -> Generator[Pair, None, None]:
        """The deals of one table. Their cards and draws do not depend on how many tables there are."""
        subject = make_subject(self.agent, f"lbr {self.seed}")
        for index, deal in islice(enumerate(deals(self.seed, self.game)), table, self.hands // 2, tables):
            yield self.play_hand(subject, deal, 2 * index), self.play_hand(subject, deal, 2 * index + 1)

    def play_hand(self, subject: Subject, deal: Deal, number: int) -> ExploitedHand:
        """The exploiter is the big blind in hands of even number."""
        seat, hand_id = number % 2, f"{self.seed}:{number}"
        estimate = Estimate(self.game, seat, np.random.default_rng((self.seed, number)))
        betting, decisions = Betting.start(self.game), []
        while not betting.is_over:
            board, is_active = deal.board_at(betting), betting.street >= self.tactics.first_street
            estimate.see_board(board, betting.street_start)
            if betting.actor != seat:
                decision, policy = subject.play(deal.view(betting, hand_id))
                action = decision.action
                estimate.see_agent(betting, policy, action, is_active)
                decisions.append((betting.street, decision))
            elif is_active:
                folds = {
                    bet: subject.folds(deal.view(betting.after(bet), hand_id))
                    for bet in self.tactics.bets(betting)
                }
                hands = choose(betting, board, estimate.agent, folds)
                action = next(action for action in hands if hands[action][hand_index(deal.holes[seat])])
                estimate.see_own(betting, folds, hands, action)
            else:
                action = CALL
            betting = betting.after(action)
        subject.end_hand(deal.seen_by(1 - seat, betting, hand_id))
        own, other = self.names
        shown = Deal(deal.holes, deal.board_at(betting))
        logged = LoggedHand(
            number, betting, shown, deal.payoffs(betting), (other, own) if seat else (own, other)
        )
        # Rounding error would show as an interval where the result is certain.
        return ExploitedHand(logged, seat, round(estimate.chips(betting), 6), tuple(decisions))

"""Some hands before the first real one, so that play compiles nothing and knows the machine's speed."""

from functools import reduce

from bot.agent.budget import NO_TIME, Budget
from bot.agent.learning.profile import Profile
from bot.agent.learning.study import study
from bot.agent.reasoner import Reasoner
from bot.agent.request import Request
from bot.agent.search.subgame import opponent_values
from bot.agent.session import Session
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.endgame.solver import warm_up
from bot.formats.acpc import MatchState
from bot.multiway import postflop
from bot.poker.betting import CALL, Betting
from bot.poker.cards import parse_cards
from bot.poker.game import LIMIT, NO_LIMIT
from bot.poker.hand import FinishedHand, Hand

# No blueprint has these bets, so they reach the quick solves and the blunder guard.
_OFF_TREE = "MATCHSTATE:1:1:r300c/r400c/cc/r19000:|AsKd/Qh7c2d/3s/9h"
_TURN = "MATCHSTATE:0:1:r300c/cc/:AsKd|/Qh7c2d/3s"
_TIMED_MS = {
    "MATCHSTATE:1:1:r300c/cc/cc/r400:|AsKd/Qh7c2d/3s/9h": 200,
    "MATCHSTATE:0:2:r300c/cr900c/:AsKd|/Qh7c2d/3s": 200,
    "MATCHSTATE:0:3:r300c/:AsKd|/Qh7h2d": 350,
}


def rehearse(reasoner: Reasoner, settings: BotSettings) -> None:
    def play(hand: Hand, budget: Budget) -> PublicBelief:
        session = reasoner.go_on(Session(), Request(b"rehearsal", hand), budget)
        assert session is not None
        return session.policies[-1].belief

    hole, board = parse_cards("AsKd"), parse_cards("Qh7c2d3s9h")
    if settings.endgame:
        warm_up()
    if settings.endgame and reasoner.models.models:
        warm_up(depth_limit=True)
    reasoner.preflop.warm_up()
    postflop.warm_up()
    # Bundles find their buckets in different ways. A count reaches what a slow clock would skip.
    for blueprint in reasoner.library.blueprints:
        river = reduce(Betting.after, [CALL] * 6, Betting.start(blueprint.game))
        play(Hand(river, river.actor, hole, board), NO_TIME)
    off_tree = MatchState.parse(_OFF_TREE, NO_LIMIT).hand()
    play(off_tree, NO_TIME)
    play(off_tree, Budget(iterations=1))
    if settings.endgame and (model := reasoner.models.pick(NO_LIMIT) or reasoner.models.pick(LIMIT)):
        turn = play(MatchState.parse(_TURN, NO_LIMIT).hand(), NO_TIME)
        opponent_values(turn, turn.betting.actor, model, has_time=False)
    finished = FinishedHand(off_tree.betting.after(CALL), off_tree.seat, hole, board)
    Profile().learn(finished, study(finished, reasoner, 0), 0)
    for line, time_ms in _TIMED_MS.items() if settings.endgame and not settings.iterations else ():
        play(MatchState.parse(line, NO_LIMIT).hand(), Budget.of(time_ms))

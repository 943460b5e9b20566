"""A first study before play. It loads or compiles kernels, which would hold up the decisions beside it."""

from typing import TYPE_CHECKING

from bot.poker.acpc import MatchState
from bot.poker.game import NO_LIMIT
from bot.poker.hand import Deal

if TYPE_CHECKING:
    from bot.agent.bot import Bot

_SHOWDOWN = "MATCHSTATE:1:1:r300c/cc/r700c/cc:9d9c|AsKd/Qh7c2d/3s/9h"


def with_blank_profiles(bot: "Bot") -> "Bot":
    """The adaptive style of this bot, which learns for itself alone."""
    from bot.agent.opponents.profiles import Profiles

    twin = bot.adapting()
    twin.profiles = Profiles()
    return twin


def rehearse_study(bot: "Bot") -> None:
    if getattr(bot, "learns", False):
        state = MatchState.parse(_SHOWDOWN, NO_LIMIT)
        with_blank_profiles(bot).observe(Deal(state.holes, state.board).seen_by(state.seat, state.betting))

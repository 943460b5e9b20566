"""The log of hands against Slumbot."""

import re
from contextlib import suppress
from pathlib import Path

from bot.clients import handlog
from bot.clients.events import Abandoned, Outcome, Result
from bot.errors import InputError
from bot.formats.slumbot import THEIR_NAME, parse_betting


class HandLog(handlog.HandLog):
    def __init__(self, path: Path) -> None:
        super().__init__(path, "slumbot", THEIR_NAME)
        self.earlier = [_with_forfeit(outcome) for outcome in self.earlier]
        self.earlier_chips = [outcome.chips for outcome in self.earlier if isinstance(outcome, Result)]
        self.earlier_abandoned = len(self.earlier) - len(self.earlier_chips)


def _with_forfeit(outcome: Outcome) -> Outcome:
    """Earlier releases logged no forfeit, but they did log the betting up to our turn."""
    if isinstance(outcome, Abandoned) and outcome.forfeit is None:
        with suppress(InputError):
            if text := re.match(r"after '(.*?)'", outcome.cause):
                betting = parse_betting(text[1])
                return outcome._replace(forfeit=betting.spent[betting.actor])
    return outcome

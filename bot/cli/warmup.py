"""`holdem warmup`."""

import time
from typing import Any

from bot.agent.settings import BotSettings
from bot.cli.common import stdout
from bot.cli.options import bot_settings, with_flags


@with_flags(BotSettings)
def warmup(**flags: Any) -> None:
    """Check the strategies and compile the kernels now, so that the next start is quick."""
    started = time.monotonic()
    settings = bot_settings(**flags)

    from bot.server.loader import warm_bot

    warm_bot(settings).close()
    stdout.print(f"Ready in {time.monotonic() - started:.1f} s.")

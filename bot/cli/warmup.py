"""`holdem warmup`."""

import time
from itertools import product
from typing import Annotated, Any

import typer

from bot.agent.settings import BotSettings
from bot.cli.common import stderr, stdout
from bot.cli.options import bot_settings, with_flags


@with_flags(BotSettings)
def warmup(
    play_only: Annotated[
        bool, typer.Option("--play-only", help="Leave out the kernels that only `holdem solve` needs.")
    ] = False,
    **flags: Any,
) -> None:
    """Check the strategies and compile the kernels now, so that the next start is quick."""
    started = time.monotonic()
    settings = bot_settings(**flags)

    from bot.endgame.solver import warm_up
    from bot.jit import IS_PLAIN
    from bot.jit.compiling import on_first_compile
    from bot.server.loader import warm_bot

    if IS_PLAIN:
        stderr.print("warning: under HOLDEM_PLAIN_NUMBA nothing is kept, so the next start compiles again")
    with on_first_compile(lambda: stderr.print("Compiling the kernels, which can take a few minutes")):
        warm_bot(settings).close()
        if settings.endgame and not play_only:
            for precise, depth_limit in product((False, True), repeat=2):
                warm_up(precise, depth_limit)
    stdout.print(f"Ready in {time.monotonic() - started:.1f} s.")

"""`holdem entry`."""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli.common import JsonFlag, print_json, stderr, stdout
from bot.system.interrupts import interruptible
from bot.system.terminal import printable


def entry(
    out: Annotated[Path, typer.Option(help="Where to put submission_2pn or submission_2pl.")] = Path(),
    game: Annotated[str, typer.Option(help="nolimit or limit.")] = "nolimit",
    hand_ms: Annotated[
        int, typer.Option(min=1, max=10**9, help="The time that the entry plans for a hand, on average.")
    ] = 7000,
    strategies: Annotated[
        Path | None,
        typer.Option(help="A bundle, or a folder of bundles and value models.", show_default="ours"),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Build the folder that the ACPC takes as an entry."""
    from offline.entry import build_entry

    stderr.print("building, which takes a minute or two if the kernels must be compiled")
    with interruptible():
        folder = build_entry(out, game, hand_ms, strategies)
    if as_json:
        print_json({"folder": str(folder)})
    else:
        stdout.print(f"Built {printable(str(folder))}. Put your team's details in its README.")

"""`holdem`: the commands for the table, and the offline ones."""

from bot.cli.common import run


def main() -> None:
    run("bot.cli", "offline.cli")

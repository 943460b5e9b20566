"""`python -m bot`: the commands for the table, without the offline tools."""

from bot.cli.common import run

if __name__ == "__main__":
    run("bot.cli")

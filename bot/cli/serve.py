"""`holdem serve`."""

from typing import Any

from bot.agent.settings import BotSettings
from bot.cli.options import service_settings, with_flags
from bot.server.listener import is_loopback, listen, url_of
from bot.server.settings import ServerSettings


@with_flags(ServerSettings, BotSettings)
def serve(**flags: Any) -> None:
    """Serve the bot over HTTP. Each flag is also a variable: --time-ms is HOLDEM_TIME_MS."""
    settings, server = service_settings(**flags)
    with listen(server.host, server.port) as listener:
        print(f"Serving at {url_of(listener)}", flush=True)
        if server.api_key is None and not is_loopback(listener):
            print("Anyone who can reach this address can use the bot: HOLDEM_API_KEY is not set.", flush=True)

        from bot.server.process import run_server

        run_server(listener, settings, server)

"""The system's Chromium, and a real server on loopback for it to visit."""

import os
import shutil
import threading
from contextlib import contextmanager

import pytest
import uvicorn
from playwright.sync_api import expect, sync_playwright

from bot.server.listener import listen, url_of
from tests.table.stand_in import deal_of

# The person is on the button in the first and the third. No card comes twice.
DEALS = (
    deal_of("Kh9c", "AsQd", "Qh7c2d3s8h"),
    deal_of("Js4d", "TcTd", "5c6dJd2h9h"),
    deal_of("AhAc", "KsKd", "3c4h8sJc6s"),
)

# The page's short pauses are for people. Its long waits stay.
NO_PAUSES = "{ const wait = setTimeout; window.setTimeout = (then, ms) => wait(then, ms > 1000 ? ms : 20); }"

_QUIET_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@contextmanager
def chromium():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        stop = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
        stop("the browser tests need Chromium on the PATH: apt-get install chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET_FLAGS)
        yield browser
        browser.close()


@contextmanager
def serving(app):
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, ws="none", timeout_graceful_shutdown=5))
    with listen("127.0.0.1", 0) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield url_of(listener)
        finally:
            server.should_exit = True
            thread.join()


def press_when(page, status, *keys):
    expect(page.locator("#status")).to_contain_text(status)
    for key in keys:
        page.keyboard.press(key)


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")

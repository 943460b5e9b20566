"""Several tabs, closed tabs, and a server that is slow."""

from playwright.sync_api import expect

from bot.server.table import lobby
from tests.server.stand_in import wait_until
from tests.table.browser import press_when


def new_tab(page, address=""):
    tab = page.context.new_page()
    tab.goto(page.url.split("#")[0] + address)
    return tab


def sit_down(page, game):
    page.click("#change-game")
    page.select_option("#game", game)
    page.click("#game-form .primary")


def test_two_tabs_share_a_table_and_say_what_the_other_did(visit):
    first = visit()
    press_when(first, "Your move")
    second = new_tab(first)
    press_when(second, "Your move", "f")
    press_when(second, "You fold")
    first.keyboard.press("c")
    expect(first.locator("#warning")).to_contain_text("That was not played")
    press_when(first, "You fold and lose 50.")

    row = new_tab(first, first.get_by_role("link", name="#1").get_attribute("href"))
    expect(row.locator("#review-title")).to_have_text("Review of hand 1")

    sit_down(second, "No-limit, 20 big blinds")
    press_when(second, "Your move")
    first.keyboard.press("n")
    expect(first.locator("#notice")).to_contain_text("left for a new one")
    first.get_by_role("button", name="Go to the new table").click()
    expect(first.locator("#game-name")).to_have_text("No-limit, blinds 50/100, 20 big blinds deep")
    expect(first.locator("#warning")).to_be_hidden()


def test_a_closed_tab_keeps_its_session_but_not_its_place(visit, monkeypatch):
    monkeypatch.setattr(lobby, "MAX_TABLES", 1)
    page = visit()
    press_when(page, "Your move")
    sit_down(page, "Limit 5/10")
    expect(page.locator("#game-name")).to_have_text("Limit, blinds 5/10")
    press_when(page, "Your move", "f")
    press_when(page, "You fold")
    url, context = page.url, page.context
    page.close()

    page = context.new_page()
    page.goto(url)
    press_when(page, "You fold and lose 5.")
    page.click("#change-game")
    expect(page.locator("#game")).to_have_value("Limit 5/10")
    page.close()

    page = context.new_page()
    wait_until(lambda: page.request.post(f"{url}v1/tables", data={"adaptive": False}).ok)
    monkeypatch.setattr(lobby, "MAX_TABLES", 2)
    page.goto(url)
    expect(page.locator("#warning")).to_contain_text("another player needed its place")
    expect(page.locator("#game-name")).to_have_text("Limit, blinds 5/10")


def test_a_hung_request_shows_and_can_be_sent_again(visit):
    page = visit()
    press_when(page, "Your move")
    page.clock.install()
    held = []
    page.route("**/move", lambda route: held.append(route), times=1)
    with page.expect_request("**/move"):
        page.keyboard.press("f")
    expect(page.locator("#waiting")).to_be_hidden()
    page.clock.fast_forward(3000)
    expect(page.locator("#waiting")).to_be_visible()
    page.clock.fast_forward(60_000)
    page.get_by_role("button", name="Try again").click()
    press_when(page, "You fold and lose 50.")
    expect(page.locator("#waiting")).to_be_hidden()

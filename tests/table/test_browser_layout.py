"""What must be on the screen is, at the sizes of laptops and phones."""

from playwright.sync_api import expect

from bot.server.table.student import Student
from tests.table.browser import fits_the_screen, press_when

SCREENS = [(1366, 650), (1024, 540), (768, 1024), (360, 640), (320, 568), (844, 390), (667, 320), (568, 320)]


def assert_seen_on_every_screen(page, *selectors):
    for width, height in SCREENS:
        page.set_viewport_size({"width": width, "height": height})
        page.evaluate("scrollTo(0, 0)")
        panel = page.locator("#controls").bounding_box()
        assert fits_the_screen(page), (width, height)
        for selector in (*selectors, ".seat.far", ".board", ".seat.near"):
            box = page.locator(selector).bounding_box()
            right, bottom = box["x"] + box["width"], box["y"] + box["height"]
            assert max(right - width, bottom - height) <= 0, (selector, width, height)
            if selector not in selectors:
                assert bottom <= panel["y"] or right <= panel["x"], (selector, width, height)


def test_the_cards_the_buttons_and_the_history_fit(visit, monkeypatch):
    notes = ["folds too often", "bets and raises too often", "bluffs the river too often"]
    monkeypatch.setattr(Student, "notes", lambda _: notes)
    page = visit()
    page.click("#change-game")
    page.select_option("#style", "adaptive")
    page.click("#game-form .primary")
    expect(page.locator("#noticed")).to_be_visible()
    assert_seen_on_every_screen(page, "#fold", "#call", "#raise", "#amount")

    page.keyboard.press("c")
    for street in ("Flop", "Turn", "River"):
        expect(page.locator("#moves")).to_contain_text(f"{street}Bot Check")
        press_when(page, "Your move", "c")
    press_when(page, "You win")
    assert_seen_on_every_screen(page, "#review-last", "#deal")

    page.set_viewport_size({"width": 1366, "height": 650})
    assert page.locator("#past").bounding_box()["height"] >= 100
    expect(page.locator("#past a")).to_be_in_viewport(ratio=1)

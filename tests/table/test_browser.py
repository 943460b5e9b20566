"""The page in a real browser."""

import re
import threading

from playwright.sync_api import expect

from bot.poker.cards import card_text
from bot.server.table import lobby
from bot.server.table.student import Student
from tests.formats.histories import STARS_FOLD, STARS_SHOWDOWN
from tests.server.stand_in import PATIENCE
from tests.table.browser import DEALS, fits_the_screen, press_when


def cards_in(text):
    return set(re.findall(r"[2-9TJQKA][cdhs]", re.sub(r'"id":"[^"]*"', "", text)))


def cards_sent(page):
    """Every card named in the data that the page has been sent since the last call."""
    texts = [each.text() for each in page.traffic if "/v1/" in each.url]
    page.traffic.clear()
    assert texts
    return cards_in(" ".join(texts))


def names(*cards):
    return {card_text(card) for some in cards for card in some}


def test_whole_hands_by_keyboard_and_their_review(visit):
    page = visit()
    first, second, third = DEALS

    press_when(page, "Your move", "h")
    expect(page.locator("#raise")).to_contain_text("Raise to 200")
    page.locator("#amount").fill("270")
    page.keyboard.press("Enter")
    for street in ("Flop", "Turn"):
        expect(page.locator("#moves")).to_contain_text(f"{street}Bot Check")
        press_when(page, "Your move", "c")
    expect(page.locator("#moves")).to_contain_text("RiverBot Check")
    assert cards_sent(page) == names(first.holes[1], first.board)
    press_when(page, "Your move", "c")
    press_when(page, "You win 270 with a pair of queens, against king high.")
    assert cards_sent(page) >= names(first.holes[0])

    page.keyboard.press("n")
    press_when(page, "Bot: Raise to 200. Your move")
    with page.expect_download() as download:
        page.get_by_role("button", name="ACPC log").click()
    assert cards_in(download.value.path().read_text()) == names(*first.holes, first.board)
    assert cards_sent(page).isdisjoint(names(second.holes[1], second.board))
    page.reload()
    press_when(page, "Bot: Raise to 200. Your move", "f")
    press_when(page, "You fold and lose 100.", "n")
    press_when(page, "Your move", "a")
    assert cards_sent(page) == names(first.holes[1], second.holes[0], third.holes[1])
    page.keyboard.press("r")
    press_when(page, "The bot wins 20,000")
    expect(page.locator("#score")).to_have_text("\N{MINUS SIGN}19,830")

    page.get_by_role("link", name="#1").press("Enter")
    expect(page.locator("#step-title")).to_have_text("Preflop · Bot: Call 170")
    expect(page.get_by_role("gridcell")).to_have_count(2 * 169)
    expect(page.locator("#decision")).to_contain_text("a bet of 75% of the pot was read as 100% of the pot")
    page.get_by_role("gridcell", name="AKs: Call").click()
    page.keyboard.press("ArrowLeft")
    expect(page.locator(".details")).to_contain_text("Raise to 440: 75%Call 170: 25%")
    page.locator("#review-title").focus()
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    expect(page.locator("#step-title")).to_have_text("Turn · Bot: Check")
    expect(page.locator("#decision")).to_contain_text("Live solve")
    page.keyboard.press("Escape")
    expect(page.locator("#deal")).to_be_visible()
    assert page.problems == []


def test_limit_and_a_pasted_hand_on_a_phone(visit):
    page = visit(width=360)
    page.get_by_role("button", name="New table").click()
    page.locator("#game").select_option("Limit 5/10")
    page.get_by_role("button", name="Sit down").click()
    page.get_by_role("button", name="Raise to 20", exact=True).dblclick()
    expect(page.locator("#moves")).to_have_text("PreflopYou Raise to 20Bot Call 10FlopBot Check")
    assert fits_the_screen(page)

    markup = "<img src=x onerror=alert(1)>" * 3
    page.get_by_role("link", name="Review").click()
    page.locator("#paste-text").fill(f"STATE:1:r300f:9h9d|AsQd:-100|100:{markup}|Bob")
    page.get_by_role("button", name="Review", exact=True).click()
    expect(page.locator("#step-title")).to_have_text(f"Preflop · {markup}: Fold")
    assert fits_the_screen(page)
    assert page.problems == []

    page.get_by_role("link", name="Paste another").click()
    page.locator("#paste-text").fill(STARS_FOLD + STARS_SHOWDOWN)
    page.locator("#paste-number").fill("22")
    page.get_by_role("button", name="Review", exact=True).click()
    expect(page.locator("#review-title")).to_have_text("Review of hand 22, one of 2, with amounts times 100")
    assert fits_the_screen(page)

    page.get_by_role("link", name="Paste another").click()
    page.locator("#paste-text").fill("<b>hello</b>")
    page.get_by_role("button", name="Review", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("'<b>hello</b>' is not a hand")


def test_a_key_a_cold_start_and_an_expired_table_each_get_a_way_forward(visit, bot, monkeypatch):
    compiled = threading.Event()
    page = visit(load=lambda _: compiled.wait(PATIENCE) and bot, api_key="sesame")
    for notice, key in (("needs an API key", "wr♠ng"), ("That key was refused", "sesame")):
        expect(page.locator("#notice")).to_contain_text(notice)
        # The question outlasts a visit to another view.
        for view in ("Review", "Play"):
            page.get_by_role("link", name=view).click()
        page.get_by_label("API key", exact=True).fill(key)
        page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text("The bot is warming up")
    compiled.set()
    press_when(page, "Your move", "f")
    press_when(page, "You fold and lose 50.")

    with monkeypatch.context() as patch:
        patch.setattr(lobby, "IDLE_MINUTES", 0)
        page.keyboard.press("n")
        expect(page.locator("#notice")).to_contain_text("The table stood idle")
    page.keyboard.press("Enter")
    press_when(page, "Your move")
    expect(page.locator("#score")).to_have_text("0")
    assert all(problem.startswith("Failed to load resource") for problem in page.problems)


def test_an_adaptive_table_says_what_it_has_noticed(visit, monkeypatch):
    page = visit()
    press_when(page, "Your move")
    expect(page.locator("#noticed")).to_be_hidden()
    page.click("#change-game")
    page.select_option("#style", "adaptive")
    page.click("#game-form .primary")
    expect(page.locator("#noticed")).to_be_visible()
    expect(page.locator("#notes")).to_contain_text("Nothing yet")
    monkeypatch.setattr(Student, "notes", lambda _: ["folds too often", "seldom bets or raises"])
    press_when(page, "Your move", "f")
    expect(page.locator("#notes")).to_contain_text("who folds too often and seldom bets or raises.")
    assert page.problems == []

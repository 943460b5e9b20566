"""The review in a real browser."""

from dataclasses import replace

from playwright.sync_api import expect

from bot.poker.cards import hand_index
from tests.formats.histories import STARS_FOLD, STARS_SHOWDOWN

HAND = "STATE:7:r250c/cc/cc/cc:9h9d|AsQd/Qh7c6d/2s/Kc:-250|250:Alice|bot"


def paste(page, text=None):
    if text:
        page.get_by_role("link", name="Review", exact=True).click()
        page.fill("#paste-text", text)
    page.get_by_role("button", name="Review", exact=True).click()


def test_the_game_is_named_and_the_whole_form_outlasts_a_reload(visit):
    page = visit()
    paste(page, HAND)
    expect(page.locator("#review-game")).to_contain_text("assumed: No-limit, blinds 50/100, 200 big blinds")
    page.click("#review-back")
    page.select_option("#paste-game", "No-limit, 20 big blinds")
    page.select_option("#paste-seat", "Big blind")
    page.fill("#paste-number", "7")
    paste(page)
    page.click("#review-back")
    page.reload()
    expect(page.locator("#paste-number")).to_have_value("7")
    paste(page)
    expect(page.locator("#review-game")).to_have_text("No-limit, blinds 50/100, 20 big blinds deep")
    expect(page.locator("#step-title")).to_have_text("Preflop · Alice: Call 150")

    page.click("#review-back")
    page.click("#paste-example")
    paste(page, STARS_FOLD.replace("Hold'em No Limit", "Omaha Pot Limit") + STARS_SHOWDOWN)
    expect(page.locator("#left-out")).to_contain_text("A hand of the text was left out, at line 1:")

    paste(page, "# a comment\n\nSTATE:1:x\n# another")
    expect(page.locator("#paste-error")).to_contain_text("Line 3")
    expect(page.locator("#paste-text")).to_be_focused()
    selection = "(area) => area.value.slice(area.selectionStart, area.selectionEnd)"
    assert page.locator("#paste-text").evaluate(selection) == "STATE:1:x"


def test_an_own_size_a_mistake_and_a_rushed_answer_are_marked(visit, bot):
    def review(hand, time_ms, honest=bot.review):
        answer = honest(hand, time_ms)
        if hand.board:
            answer.own_range[hand_index(hand.hole)] *= 1e-6
        return replace(answer, degraded=bool(hand.board))

    bot.review = review
    page = visit(width=360, height=640)
    paste(page, HAND)
    played = page.locator(".odds tr", has_text="played")
    expect(played).to_have_text("Raise to 250playedNot a size that the bot considers here")
    expect(page.locator("#decision .caveat")).to_have_count(0)

    page.locator("#steps button", has_text="bot Check").first.click()
    expect(played).to_contain_text("Checkplayed100%")
    expect(page.locator("#decision .caveat")).to_contain_text(["no time to solve", "seldom gets here"])
    expect(page.locator(".details tr", has_text="seldom gets here")).to_contain_text("Check: 100%")

    assert page.locator(".figures").evaluate("(box) => box.scrollWidth <= box.clientWidth")

    cells = page.get_by_role("grid").last.get_by_role("gridcell")
    page.evaluate("scrollTo(0, document.body.scrollHeight)")
    before = cells.first.bounding_box()
    for index in (1, 13, 0):
        cells.nth(index).click()
        expect(cells.nth(index)).to_have_attribute("aria-selected", "true")
        assert cells.first.bounding_box() == before
    assert page.problems == []

"""The page plays the amount that was meant, or nothing."""

from playwright.sync_api import expect

from tests.table.browser import press_when


def moves_sent(page):
    return [each.request.post_data_json.get("to") for each in page.traffic if each.url.endswith("/move")]


def test_typed_digits_are_always_a_new_amount(visit, bot):
    page = visit()
    press_when(page, "Your move")
    page.click("#amount")
    page.keyboard.type("220\n")
    press_when(page, "Bot: Check. Your move", "Enter")
    page.keyboard.type("600\n")

    expect(page.locator("#moves")).to_contain_text("TurnBot Check")
    page.focus("#call")
    page.keyboard.type("600")
    bot.may_finish.clear()
    page.keyboard.press("r")

    # The turn comes in the middle of the amount.
    press_when(page, "thinking", "1")
    bot.may_finish.set()
    press_when(page, "Your move")
    page.keyboard.type(",250\n")
    press_when(page, "You win 2,670")
    assert moves_sent(page) == [220, 600, 600, 1250]


def test_an_amount_that_is_not_legal_is_refused_with_the_range(visit):
    page = visit()
    expect(page.locator("#range")).to_have_text("Bet from 200 to 20,000")
    page.focus("#amount")
    page.keyboard.press("Delete")
    faults = {"": "Type an amount", "199": "Too small", "20001": "Too large"}
    faults |= dict.fromkeys(
        ["2k", "half", "-300", "1.200", "250.5", "3,00", "1e3", "0300"], "Use digits only"
    )
    for text, fault in faults.items():
        page.keyboard.type(f"{text}\n")
        expect(page.locator("#range")).to_have_text(f"{fault}: bet from 200 to 20,000")
        page.click("#raise")
        expect(page.locator("#amount")).to_have_value(text)
    page.keyboard.press("Escape")
    expect(page.locator("#amount")).to_have_value("250")

    # A click leaves a caret in the suggestion, which must not join what is typed.
    for _ in range(2):
        page.click("#amount")
    page.keyboard.type("7")
    expect(page.locator("#amount")).to_have_value("7")
    page.focus("#call")
    page.keyboard.type("p\n")
    expect(page.locator("#moves")).to_contain_text("Bot Call")
    assert (moves_sent(page), page.problems) == ([300], [])

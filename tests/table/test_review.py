import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bot.server.table.review import MAX_DECISIONS, REVIEW_MS
from tests.formats.histories import DEALER, PHH, SLUMBOT, STARS_FOLD, STARS_SHOWDOWN
from tests.server.stand_in import wait_until
from tests.table.stand_in import deal_of

STATE = "STATE:7:r250c/cr430c/cc/cc:9h9d|AsQd/Qh7c6d/2s/Kc:-430|430:Alice|bot"
MATCHSTATE = "MATCHSTATE:1:30:r300c/c:|8s8d/Qh7c2d"


@pytest.fixture
def review(client):
    return lambda text, **more: client.post("/v1/review", json={"text": text, **more})


def decisions(response):
    return [step["decision"] for step in response.raise_for_status().json()["steps"] if step["decision"]]


def test_the_grid_shows_both_ranges_and_the_policy(review):
    preflop, flop = decisions(review(MATCHSTATE))
    assert [action["label"] for action in preflop["actions"]] == ["Call 50", "Raise to 200"]
    assert preflop["actions"][1]["probability"] == 0.75
    assert preflop["actions"][1]["range_probability"] == pytest.approx(0.75 * 78 / 1326, abs=1e-4)

    assert [flop["grid"][index]["name"] for index in (0, 1, 13, 168)] == ["AA", "AKs", "AKo", "22"]
    cells = {cell["name"]: cell for cell in flop["grid"]}
    assert sum(len(cell["hands"]) for cell in cells.values()) == 49 * 48 // 2
    assert [hand["cards"] for hand in cells["QQ"]["hands"]] == [["Qd", "Qc"], ["Qs", "Qc"], ["Qs", "Qd"]]
    assert (cells["QQ"]["policy"], cells["AKo"]["policy"]) == ([0.25, 0.75], [1, 0])
    assert [(cells[name]["weight"], cells[name]["opponent_weight"]) for name in ("AKo", "QQ")] == [
        (1, 1),
        (1, 0.25),
    ]
    assert flop["actions"][1]["range_probability"] == pytest.approx(0.75 * 69 / 1176, abs=1e-4)
    assert (flop["hole_class"], flop["source"]) == ("88", "blueprint")
    assert [(each["street"], each["size"], each["chosen"]) for each in flop["translations"]] == [
        ("preflop", 0.75, 1)
    ]


@pytest.mark.parametrize(
    ("text", "more", "seat", "count"),
    [
        (STATE, {}, "sb", 4),
        (STATE, {"seat": "big blind"}, "bb", 5),
        (STATE.replace("bot", "Bob"), {}, "bb", 5),
        (f"\ufeff# a comment\r\n  {STATE} # another\r\n\r\nSCORE:-430|430:Alice|bot", {}, "sb", 4),
        ("STATE:1:r300f:|AsKd:-100|100:a|b", {}, "sb", 1),
        (f'"{MATCHSTATE}"', {}, "sb", 2),
        (f"{MATCHSTATE}:r700", {}, "sb", 2),
        ("MATCHSTATE:0:1::AsKd|", {}, "bb", 0),
        ("MATCHSTATE:1:1:r300:|AsKd", {}, "sb", 1),
        ("MATCHSTATE:0:0:r20000c///:8dJd|Td4d/As9d6s/3d/6c", {"seat": "sb"}, "sb", 1),
        ("MATCHSTATE:0:0:r20000c///:8dJd|", {}, "bb", 1),
        ("MATCHSTATE:0:0:rrc/rf:8dJd|/As9d6s", {"game": {"betting": "limit"}}, "bb", 2),
        ("# holdem-bot table: limit, blinds 5/10\nSTATE:1:rf:2c3c|AsKd:-10|10:a|b", {}, "bb", 1),
        ("TO 1 at 1000.5 MATCHSTATE:0:0:r250:5d5c|", {}, "bb", 1),
        (f"FROM 2 at 1000.5 {MATCHSTATE}:r700", {}, "sb", 2),
        pytest.param(DEALER, {"hand": 1, "seat": "sb"}, "sb", 1, id="dealer"),
        pytest.param(PHH, {"seat": "sb"}, "sb", 2, id="phh"),
        pytest.param(STARS_SHOWDOWN, {}, "bb", 5, id="stars"),
        (SLUMBOT, {}, "sb", 2),
    ],
)
def test_what_can_be_pasted(review, text, more, seat, count):
    response = review(text, **more)
    assert len(decisions(response)) == count
    assert response.json()["seat"] == seat


@pytest.mark.parametrize(
    ("text", "more", "cause"),
    [
        (" \n", {}, "not 0 lines"),
        (f"{STATE}\n{STATE}", {}, "not 2 lines"),
        ("hello", {}, "starts with MATCHSTATE: or STATE:"),
        (MATCHSTATE, {"seat": "bb"}, "does not show the cards of seat bb"),
        ("MATCHSTATE:1:30:r300c/c:|AsKdQh7c2d", {}, "slash before the flop"),
        ("MATCHSTATE:0:0:cc/cr200f:8dJd|", {}, "the board has 0 cards"),
        ("STATE:1:rf:2c3c|AsKd:-10|10:a|b", {}, "read as a nolimit game"),
        (STATE, {"game": {"first_to_act": ["sb"]}}, "four streets"),
        (STATE, {"hand_id": "7"}, "hand_id: unknown key"),
        ("x" * 5000, {}, "is not a hand"),
        (STATE, {"hand": 8}, "there is no hand 8"),
        (PHH.replace("'NT'", "'PO'"), {}, "not Texas Hold'em"),
    ],
    ids=range(12),
)
def test_bad_text_is_refused_with_its_cause_before_any_work(review, bot, text, more, cause):
    refusal = review(text, **more)
    assert refusal.status_code == 422
    assert cause in refusal.json()["detail"]
    assert not bot.reviewed


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from([STATE, MATCHSTATE]),
    st.integers(0, 60),
    st.integers(0, 9),
    st.text(":|/rcf05As", max_size=3),
)
def test_damaged_text_never_crashes(review, line, start, length, patch):
    assert review(line[:start] + patch + line[start + length :]).status_code in (200, 422)


def test_one_of_several_hands_is_reviewed_in_cents(review):
    for more, number, won in (({}, 1, 50), ({"hand": 22}, 22, 2330)):
        answer = review(STARS_FOLD + STARS_SHOWDOWN, **more).json()
        assert (answer["hand_number"], answer["hands_pasted"], answer["scale"]) == (number, 2, 100)
        assert answer["steps"][-1]["position"]["players"]["bb"]["won"] == won


def ending(response):
    """The last position's pot, and the stack and result of the big blind and of the button."""
    position = response.raise_for_status().json()["steps"][-1]["position"]
    assert position["to_act"] is None
    players = [position["players"][seat] for seat in ("bb", "sb")]
    return position["pot"], *((player["stack"], player["won"]) for player in players)


def test_a_hand_whose_loser_mucks_is_settled(review):
    response = review(STARS_SHOWDOWN.replace("b: shows [Kc 7c] (a pair of Sevens)", "b: mucks hand"))
    assert ending(response) == (4660, (127_370, 2330), (5670, -2330))
    players = response.json()["steps"][-1]["position"]["players"]
    assert (players["bb"]["hand_name"], players["sb"]["hand_name"]) == ("a pair of queens", None)


def test_a_fold_when_checking_is_free_ends_the_hand(review):
    response = review(PHH.replace("'p2 cbr 300', 'p1 cbr 900', 'p2 f'", "'p2 cc', 'p1 f'"))
    assert ending(response) == (200, (19_900, -100), (20_100, 100))
    assert response.json()["steps"][-2]["move"]["label"] == "Fold"


def test_the_last_pot_leaves_out_what_was_not_called(review):
    assert ending(review(PHH)) == (600, (20_300, 300), (19_700, -300))
    assert ending(review(STARS_FOLD))[0] == 100
    with_ante = PHH.replace("antes = [0, 0]", "antes = [0, 100]")
    assert ending(review(with_ante)) == (700, (20_300, 300), (19_700, -300))
    short = {"stacks": {"sb": 5000, "bb": 2000}}
    assert ending(review("MATCHSTATE:0:0:r5000c///:8dJd|", game=short)) == (4000, (0, None), (3000, None))


@pytest.mark.parametrize(
    ("text", "game", "name", "is_assumed"),
    [
        (STATE, None, "No-limit, blinds 50/100, 200 big blinds deep", True),
        (STATE, {"stacks": {"sb": 2050, "bb": 9000}}, "No-limit, blinds 50/100, 20.5 big blinds deep", False),
        ("MATCHSTATE:0:0:r:8dJd|", {"betting": "limit", "ante": 1}, "Limit, blinds 5/10, ante 1", False),
        (STARS_SHOWDOWN, {"betting": "limit"}, "No-limit, blinds 100/200, 40 big blinds deep", False),
    ],
    ids=["assumed", "given", "limit", "stated"],
)
def test_a_review_names_its_game_and_says_if_it_was_assumed(review, text, game, name, is_assumed):
    answer = review(text, game=game).raise_for_status().json()
    assert (answer["game_name"], answer["game_assumed"]) == (name, is_assumed)


@pytest.mark.parametrize(
    ("text", "more"),
    [
        ("STATE:1:ff:2c3c|AsKd|7h7d:-50|50|0:a|b|c", {}),
        ("MATCHSTATE:2:1::||7h7d", {}),
        (MATCHSTATE, {"game": {"stacks": [900, 900, 900]}}),
        (
            "variant = 'NT'\nantes = [0, 0, 0]\nblinds_or_straddles = [1, 2, 0]\nmin_bet = 2\n"
            "starting_stacks = [99, 99, 99]\n"
            "actions = ['d dh p1 AsKd', 'd dh p2 7h2c', 'd dh p3 9h9c', 'p3 f', 'p1 f']",
            {},
        ),
        (
            STARS_FOLD.replace("Seat #1", "Seat #3")
            .replace("a: posts", "Seat 3: c ($100 in chips)\na: posts")
            .replace("a: folds", "c: folds\na: folds"),
            {},
        ),
    ],
    ids=["log", "matchstate", "game", "phh", "stars"],
)
def test_more_than_two_seats_are_refused_in_one_line(review, bot, text, more):
    refusal = review(text, **more)
    assert (refusal.status_code, bot.reviewed) == (422, [])
    assert re.fullmatch(r".*(heads-up|two players).*", refusal.json()["detail"])


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (STARS_SHOWDOWN.replace("bets $6.10", "bets $0.10"), 13, "b: bets $0.10"),
        (STARS_SHOWDOWN.replace("raises $3 to $5", "raises $0.50 to $2.50"), 9, "to $2.50"),
        (PHH.replace("'p1 cbr 900'", "\n'p1 cbr 350'"), 7, "p1 cbr 350"),
        ("\n" + STATE.replace("r430", "r260"), 2, "r260"),
    ],
    ids=["stars bet", "stars raise", "phh", "acpc"],
)
def test_an_error_cites_the_line_as_it_was_written(review, text, line, words):
    cause = review(text).json()["detail"]
    assert cause.startswith(f"line {line}:")
    assert words in cause


def test_lines_are_counted_as_an_editor_shows_them(review):
    assert review("# a\x0c# b\u2028# c\r\n\rSTATE:1:x").json()["detail"].startswith("line 3:")


def test_a_pasted_hand_never_shares_its_draws_with_another(review, bot):
    review(MATCHSTATE)
    review(MATCHSTATE)
    first, same, second, _ = (hand.hand_id for hand, _ in bot.reviewed)
    assert first == same
    assert len({first, second, "30", None}) == 4


def test_a_played_hand_is_reviewed_as_it_was_played(sit, bot):
    seat = sit()
    seat.play_out()
    response = seat.get("/hands/1/review")
    assert [hand for hand, _ in bot.reviewed] == bot.acted
    assert [decision["as_played"] for decision in decisions(response)] == [None] * len(bot.acted)
    assert bot.acted[0].hand_id not in response.text + seat.get().text + seat.get("/hands.log").text


def test_a_review_that_comes_out_differently_says_so(sit, bot, stack_deck, monkeypatch):
    stack_deck(deal_of("9h9d", "AsQd", "Qh7c2d3s8h"))
    seat = sit()
    seat.play_out()
    honest = bot.review
    monkeypatch.setattr(bot, "review", lambda *args: replace(honest(*args), policy=1 - honest(*args).policy))
    first = decisions(seat.get("/hands/1/review"))[0]
    assert [action["probability"] for action in first["actions"]] == [0.75, 0.25]
    assert [action["probability"] for action in first["as_played"]["policy"]] == [0.25, 0.75]


def test_the_work_of_one_review_is_bounded(review, bot):
    war = "".join(f"r{total}" for total in range(200, 6000, 100))
    response = review(f"MATCHSTATE:0:0:cc/cc/{war}:AsKd|/Qh7c2d/3s")
    assert len(decisions(response)) == len(bot.reviewed) == MAX_DECISIONS
    assert len(response.json()["steps"]) == 63
    assert sum(time_ms for hand, time_ms in bot.reviewed if hand.board) == pytest.approx(REVIEW_MS)


def test_a_third_review_at_once_is_turned_away(review, bot):
    bot.may_finish.clear()
    with ThreadPoolExecutor() as pool:
        running = [pool.submit(review, MATCHSTATE) for _ in range(2)]
        wait_until(lambda: len(bot.reviewed) == 2)
        third = review(MATCHSTATE)
        bot.may_finish.set()
    assert [each.result().status_code for each in running] + [third.status_code] == [200, 200, 429]
    assert review(MATCHSTATE).is_success


def test_a_review_stops_before_a_board_card_that_is_hidden(review):
    text = (
        'variant = "NT"\nantes = [0, 0]\nblinds_or_straddles = [1, 2]\nmin_bet = 2\n'
        "starting_stacks = [200, 200]\n"
        'actions = ["d dh p1 AsKd", "d dh p2 ????", "p2 cbr 6", "p1 cc", "d db 2c7d??", "p1 cbr 4", "p2 f"]\n'
    )
    assert len(decisions(review(text))) == 1


def test_a_raise_below_the_streets_start_is_named_as_it_was_written(review):
    assert "raise to 700 is too small" in review("MATCHSTATE:1:30:r2700c/r700:|8s8d/Qh7c2d").json()["detail"]


def test_a_huge_unknown_key_is_not_echoed(review):
    assert len(review(MATCHSTATE, **{"k" * 900: 1}).json()["detail"]) < 200

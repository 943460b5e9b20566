import json
import os
import random
import re
import socket
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import httpx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.clients.seat import Seat, VenueError
from bot.clients.slumbot.api import SlumbotApi
from bot.clients.slumbot.handlog import HandLog
from bot.clients.slumbot.session import Table, play
from bot.errors import InputError
from bot.formats.matchlog import read_log
from bot.poker.betting import CALL, FOLD, raise_to
from bot.poker.game import NO_LIMIT
from tests.clients import slumbot_exchanges
from tests.clients.players import RandomPlayer, ScriptedPlayer
from tests.clients.slumbot_stand_in import DECK, PASSWORD, StandInHand

OUR_TURN = {"action": "b200", "client_pos": 0, "hole_cards": ["Kc", "7h"], "board": []}
FINISHED = OUR_TURN | {"action": "f", "winnings": 50}


@pytest.fixture
def session(stand_in, tmp_path):
    def run(hands, player=None, login=None):
        seat = Seat(player or RandomPlayer())
        with closing(SlumbotApi(stand_in.url, login, 3, run.pauses.append)) as api, HandLog(run.log) as log:
            list(play(api, seat, log, hands))
        return seat

    run.pauses, run.log = [], tmp_path / "hands.log"
    return run


@pytest.fixture
def slumbot(holdem, stand_in):
    return lambda *arguments: holdem("slumbot", "--url", stand_in.url, *arguments)


def scripted_hand(position, *replies):
    replies = list(replies)
    return StandInHand(position, ["As", "Ah"], ["Ks", "Kh"], [*DECK[:20:5], "Jd"], lambda _: replies.pop(0))


def recorded_hand(steps):
    """The stand-in with the recorded cards, and with Slumbot's recorded actions."""
    replies = []
    for step in steps:
        answer, ours = step["response"], step["request"].get("incr", "")
        replies += re.findall(r"b[0-9]+|[kcf]", answer.get("action", "")[len(answer["old_action"] + ours) :])
    last = steps[-1]["response"]
    theirs = last.get("bot_hole_cards", ["2c", "2d"])
    return StandInHand(
        last["client_pos"], last["hole_cards"], theirs, last["board"], lambda _: replies.pop(0)
    )


def sent(stand_in):
    return [request["incr"] for endpoint, request in stand_in.requests if endpoint == "act"]


def logged_chips(path):
    """Worked out from the cards, and not taken from the logged results."""
    return [
        hand.deal.payoffs(hand.betting)[hand.names.index("holdem-bot")] for hand in read_log(path, NO_LIMIT)
    ]


def assert_the_stand_in_answers(exchanges, stand_in):
    """Apart from the baseline and the session's totals, which the client does not read."""
    token = {}
    with httpx.Client(base_url=stand_in.url, trust_env=False) as client:
        for steps in exchanges.values():
            stand_in.scripted_hands.append(recorded_hand(steps))
            for step in steps:
                answer = client.post(f"/api/{step['endpoint']}", json=step["request"] | token).json()
                token = {"token": answer.pop("token")} if "token" in answer else token
                assert answer == {
                    k: v for k, v in step["response"].items() if not re.match("session|base", k)
                }


def test_the_stand_in_answers_as_slumbot_does(stand_in):
    assert_the_stand_in_answers(slumbot_exchanges.exchanges(), stand_in)
    assert len(stand_in.requests) == 15


def assert_the_client_requests(exchanges, actions, chips, path):
    """The client leaves no hand unfinished and sends nothing illegal, so those exchanges are left out."""
    finished = [hand for hand in exchanges.values() if "winnings" in hand[-1]["response"]]
    steps = [step for hand in finished for step in hand if "error_msg" not in step["response"]]

    def answer(endpoint, request):
        step = steps.pop(0)
        assert (endpoint, request) == (step["endpoint"], step["request"])
        return step["response"]

    api = SimpleNamespace(
        url="a recording", new_hand=lambda: answer("new_hand", {}), act=lambda a: answer("act", {"incr": a})
    )
    seat = Seat(ScriptedPlayer(*actions))
    with HandLog(path) as log:
        assert list(play(api, seat, log, len(chips))) == chips
    assert (logged_chips(path), steps) == (seat.chips, [])


def test_the_client_sends_the_right_requests_given_slumbots_answers(tmp_path):
    actions = [CALL, CALL, raise_to(550), CALL, CALL, FOLD, raise_to(1200), raise_to(20000)]
    chips = [-1150, -50, 300, 100, 50]
    assert_the_client_requests(slumbot_exchanges.exchanges(), actions, chips, tmp_path / "log")


def test_random_play_is_legal_and_logged_while_the_token_keeps_changing(session, stand_in, caplog):
    stand_in.token_lifetime = 5
    seat = session(80)
    assert seat.chips == stand_in.winnings == logged_chips(session.log)
    assert (len(seat.chips), seat.abandoned, stand_in.refusals, caplog.text) == (80, 0, [], "")
    assert sum("token" not in request for _, request in stand_in.requests) == 1


def test_play_through_every_fault(session, stand_in):
    """PokerKit makes this stand-in slow, so a thousand hands must be asked for."""
    rng, hands = random.Random(3), int(os.environ.get("SLUMBOT_TEST_HANDS", "100"))
    faults = [(True, None), (False, None), (True, 502), (False, 429), (False, 503), (True, (200, "<html>"))]
    stand_in.faults = {("act", n): rng.choice(faults) for n in range(1, 5000) if rng.random() < 0.03}
    stand_in.faults |= {("new_hand", n): (False, rng.choice([None, 503])) for n in range(1, 1200, 50)}
    seat = session(hands)
    assert (stand_in.refusals, seat.chips) == ([], logged_chips(session.log))
    dealt = sum(each["hands"] for each in stand_in.sessions.values())
    assert (len(seat.chips), len(seat.forfeits)) == (hands, dealt - hands)


def test_an_abandoned_hand_is_counted_both_ways_and_the_baseline_is_kept(slumbot, stand_in):
    finished = (False, (200, json.dumps(FINISHED | {"baseline_winnings": -150})))
    stand_in.scripted_hands = [scripted_hand(0, "b20000")]
    stand_in.faults = {("act", 1): (False, (200, '{"error_msg": "No"}')), ("new_hand", 2): finished}
    for _ in ("played", "read from the log"):
        result = json.loads(slumbot("--hands", 1, "--log", "log", "--json").out)
        assert (result["chips"], result["baseline"]["chips"]) == (50, -150)
        assert (result["with_forfeits"]["hands"], result["with_forfeits"]["chips"]) == (2, -50)


def test_an_answer_that_repeats_the_last_is_not_acted_on(session, stand_in):
    stand_in.scripted_hands = [scripted_hand(0, "b200"), scripted_hand(0, "f")]
    stand_in.faults = {("act", 1): (True, (200, json.dumps(OUR_TURN)))}
    assert (session(1, ScriptedPlayer(CALL)).abandoned, sent(stand_in)) == (1, ["c"])


def test_a_forfeit_includes_an_action_that_may_have_arrived(session, stand_in):
    stand_in.scripted_hands = [scripted_hand(1, "b900"), scripted_hand(0, "f")]
    stand_in.faults = {("act", 1): (True, None)}
    assert session(1, ScriptedPlayer(raise_to(300))).forfeits == [300]


@pytest.mark.parametrize(("action", "winnings"), [("b200", -100), ("b200b600", 200), ("", 50)])
def test_a_final_answer_may_lack_the_last_fold(session, stand_in, action, winnings):
    answer = json.dumps(OUR_TURN | {"action": action, "winnings": winnings})
    stand_in.faults = {("new_hand", 1): (False, (200, answer))}
    assert session(1).chips == logged_chips(session.log) == [winnings]


def test_a_split_pot_ends_the_hand(session, stand_in):
    board = ["As", "Ks", "Qs", "Js", "Ts"]
    stand_in.scripted_hands = [StandInHand(1, ["2c", "3d"], ["2d", "3c"], board, lambda _: "c")]
    assert session(1, ScriptedPlayer(raise_to(20000))).chips == [0]


def test_a_request_that_was_turned_away_is_repeated_with_back_off(session, stand_in):
    stand_in.scripted_hands = [scripted_hand(1, "f")]
    stand_in.faults = {("act", 1): (False, 503), ("act", 2): (False, 429), ("act", 3): (False, 503)}
    seat = session(1, ScriptedPlayer(raise_to(300)))
    assert (seat.chips, sent(stand_in), session.pauses) == ([100], ["b300"] * 4, [0.5, 9, 2])


@pytest.mark.parametrize("takes_effect", [True, False])
@pytest.mark.parametrize("answer", [None, 500, 502, 504, (200, "<html>"), (200, "[]")])
def test_an_action_whose_answer_was_lost_is_never_repeated(session, stand_in, takes_effect, answer):
    # A second 'c' would call the all-in unseen.
    stand_in.scripted_hands = [scripted_hand(1, "b20000"), scripted_hand(0, "f")]
    stand_in.faults = {("act", 1): (takes_effect, answer)}
    seat = session(1, ScriptedPlayer(CALL))
    assert (seat.chips, seat.abandoned, sent(stand_in)) == ([50], 1, ["c"])
    assert stand_in.requests[-1] == ("new_hand", {})
    assert session(1).abandoned == 1


@pytest.mark.parametrize("answer", [None, 500, 503])
def test_a_new_hand_is_asked_for_again(session, stand_in, answer):
    stand_in.faults = {("new_hand", 2): (False, answer)}
    seat = session(3)
    assert (seat.chips, seat.abandoned, session.pauses) == (stand_in.winnings, 0, [0.5])


def test_a_server_that_cannot_be_reached_is_given_up_on():
    pauses = []
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        api = SlumbotApi(f"http://127.0.0.1:{unheard.getsockname()[1]}", None, 10, pauses.append)
        with closing(api), pytest.raises(VenueError, match=r"gave up.*cannot connect"):
            api.act("c")
    assert pauses == [0.5, 1, 2, 4, 8, 16, 32, 64, 120, 120]


def test_a_run_stops_when_every_hand_is_abandoned(session, stand_in):
    stand_in.faults = {("act", n): (False, 500) for n in range(1, 20)}
    stand_in.scripted_hands = [scripted_hand(1) for _ in range(10)]
    with pytest.raises(VenueError, match="10 hands in a row"):
        session(1)


def test_a_refused_raise_becomes_a_call(session, stand_in):
    stand_in.scripted_hands = [scripted_hand(1, "b400")]
    stand_in.faults = {("act", 1): (False, (200, '{"old_action": "", "error_msg": "Bet size too small"}'))}
    seat = session(1, ScriptedPlayer(raise_to(200), FOLD))
    assert (seat.chips, seat.rejected, sent(stand_in)) == ([-100], 1, ["b200", "c", "f"])


def test_an_expired_token_means_a_new_login(session, stand_in):
    stand_in.faults = {("new_hand", 2): (False, (400, '{"error_msg": "Invalid token"}'))}
    assert len(session(3, login=("me", PASSWORD)).chips) == 3
    assert stand_in.counts["login"] == 2
    assert all("token" in request for endpoint, request in stand_in.requests if endpoint != "login")


def test_a_result_that_the_cards_contradict_is_kept_with_a_warning(session, stand_in, caplog):
    stand_in.faults = {("new_hand", 1): (False, (200, json.dumps(FINISHED | {"winnings": 75})))}
    assert session(1).chips == [75]
    assert "paid 75 chips, but the cards and betting give 50" in caplog.text


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"client_pos": 2}, "client_pos"),
        ({"client_pos": 1}, "neither a turn"),
        ({"winnings": 0}, "neither a turn"),
        ({"action": "f"}, "neither a turn"),
        ({"action": "b200c/"}, "board has 0 cards"),
        ({"hole_cards": ["Kc"]}, "number of cards"),
        ({"board": ["Kc"]}, "duplicate"),
        ({"action": "b20000c", "board": DECK[:5], "winnings": 0}, "number of cards"),
    ],
)
def test_an_impossible_answer_names_the_cause(change, cause):
    with pytest.raises(VenueError, match=cause):
        Table.parse(OUR_TURN | change)


VALUES = (
    st.none() | st.integers() | st.floats() | st.text("kcfb0/", max_size=6) | st.lists(st.sampled_from(DECK))
)


@given(st.sampled_from([OUR_TURN, FINISHED]), st.sampled_from([*FINISHED, "bot_hole_cards"]), VALUES)
def test_any_answer_is_refused_or_usable(answer, key, value):
    try:
        table = Table.parse(answer | {key: value})
    except VenueError:
        return
    if table.winnings is None:
        assert table.deal.view(table.betting).seat == table.seat
    else:
        assert sum(table.deal.payoffs(table.betting)) == 0


def test_an_interrupted_run_keeps_its_hands_and_goes_on(slumbot, stand_in, player):
    act = player.act

    def interrupted(hand, time_ms):
        return ScriptedPlayer(KeyboardInterrupt()).act(hand) if len(stand_in.winnings) >= 5 else act(hand)

    player.act = interrupted
    first = slumbot("--hands", 12)
    (log,) = Path().iterdir()
    assert (first.status, logged_chips(log)) == (130, stand_in.winnings)
    assert f"over {len(stand_in.winnings)} hands" in first.out
    player.act = act
    result = json.loads(slumbot("--hands", 12, "--log", log, "--json").out)
    assert (result["hands"], result["chips"], result["abandoned"]) == (12, sum(stand_in.winnings), 1)
    assert [hand.number for hand in read_log(log, NO_LIMIT)] == list(range(12))
    requests = len(stand_in.requests)
    assert json.loads(slumbot("--hands", 12, "--log", log, "--json").out)["ci95"] == result["ci95"]
    assert len(stand_in.requests) == requests


@pytest.mark.parametrize(
    ("edit", "kept"),
    [
        (lambda text: text.replace("\n", "\r\n").encode("utf-16"), 3),
        (lambda text: text.rstrip().encode(), 3),
        (lambda text: text[:-3].encode(), 2),
        (lambda text: (text + "STA").encode(), 3),
    ],
)
def test_a_log_that_was_saved_again_or_torn_goes_on(session, edit, kept):
    earlier = session(3).chips
    session.log.write_bytes(edit(session.log.read_text()))
    chips = session(5).chips
    assert (len(chips), chips[:kept]) == (5, earlier[:kept])
    assert logged_chips(session.log) == chips


def test_a_log_of_version_1_is_read(session):
    session.log.write_text(
        "# holdem-bot slumbot log, version 1\n"
        "# 2026-01-05T09:30:00Z playing at http://127.0.0.1:8080\n"
        "STATE:0:r200c/cr400f:Qc8h|AdTs/Ah7c6d:-200|200:holdem-bot|Slumbot\n"
        "# abandoned: after 'b250c/kb300', HTTP 502\n"
        "STATE:1:r250f:|KsKd:-100|100:Slumbot|holdem-bot\n"
    )
    seat = session(2)
    assert (seat.chips, seat.abandoned, seat.forfeits) == ([-200, 100], 1, [250])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("my notes\n", "not a log of"),
        ("# holdem-bot slumbot log, version 2\n", "version 2"),
        ("# holdem-bot slumbot log, version 1\nSTATE:0:f:|2c3c:50|-50:A|B\n", "not between"),
        ("# holdem-bot slumbot log, version 1\nSTATE:0:f\n", "line 2"),
    ],
)
def test_another_file_is_left_alone(slumbot, stand_in, text, cause):
    Path("other").write_text(text)
    run = slumbot("--hands", 1, "--log", "other")
    assert (run.status, Path("other").read_text(), stand_in.requests) == (2, text, [])
    assert cause in run.err


@pytest.mark.parametrize(("password", "status"), [(PASSWORD, 0), ("wrong horse", 2)])
def test_the_password_and_the_token_are_never_shown(slumbot, monkeypatch, caplog, password, status):
    monkeypatch.setenv("HOLDEM_SLUMBOT_PASSWORD", password)
    caplog.set_level("DEBUG")
    run = slumbot("--hands", 2, "--username", "me", "--log", "log")
    assert run.status == status
    assert ("cannot log in as 'me'" in run.err) == bool(status)
    assert not re.search("horse|token-", run.out + run.err + caplog.text + Path("log").read_text())


def test_the_password_is_asked_for_only_at_a_terminal(slumbot, stand_in, monkeypatch):
    assert "set HOLDEM_SLUMBOT_PASSWORD" in slumbot("--hands", 1, "--username", "me").err
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("typer.prompt", lambda text, hide_input, err: hide_input and PASSWORD)
    assert slumbot("--hands", 1, "--username", "me").status == 0
    assert stand_in.requests[0] == ("login", {"username": "me", "password": PASSWORD})


@pytest.mark.usefixtures("no_network")
@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("127.0.0.1:8000", "must start with"),
        ("http://[::1", "not a valid address"),
        ("http://127.0.0.1:99999", "valid port"),
        ("http://me:horse@127.0.0.1", "use --username"),
        ("http://slumbot.invalid", "only over https"),
    ],
)
def test_a_bad_address_is_refused_before_any_request(url, cause):
    with pytest.raises(InputError, match=cause):
        SlumbotApi(url, ("me", PASSWORD), 0)


@pytest.mark.usefixtures("no_network")
def test_without_a_login_plain_http_is_still_accepted():
    api = SlumbotApi("http://slumbot.invalid/api", None, 0)
    api.close()
    assert api.url == "http://slumbot.invalid"


@pytest.mark.parametrize(("path", "status"), [("/", 0), ("/api/", 0), ("/slumbot", 2)])
def test_the_path_of_the_address(holdem, stand_in, path, status):
    run = holdem("slumbot", "--url", stand_in.url + path, "--hands", 1)
    assert run.status == status
    assert ("with or without /slumbot" in run.err) == bool(status)


def test_a_failure_of_the_service_exits_with_status_1(slumbot, stand_in):
    stand_in.faults = {("new_hand", 3): (False, 500)}
    run = slumbot("--hands", 5, "--retries", 0, "--json")
    assert (run.status, json.loads(run.out)["hands"]) == (1, 2)
    assert "HTTP 500" in run.err

import json
import random
from copy import deepcopy
from itertools import count, pairwise
from pathlib import Path
from types import SimpleNamespace

import httpx
import pytest

from bot.clients.chipzen import sockets
from bot.clients.chipzen.ending import MatchEnd
from bot.clients.chipzen.hands import Hands, State
from bot.clients.chipzen.history import Entry, paid, read_game, replay
from bot.clients.chipzen.lobby import lobby_address
from bot.clients.events import Abandoned, Result
from bot.clients.handlog import HandLog
from bot.poker.game import Game
from offline.evaluation.score.scoring import score_logs
from tests.clients.chipzen_stand_in import PATIENCE_S, TOKEN

pytestmark = pytest.mark.usefixtures("no_pauses")


@pytest.fixture
def chipzen(holdem, site, monkeypatch):
    monkeypatch.setenv("HOLDEM_CHIPZEN_TOKEN", TOKEN)
    return lambda *arguments: holdem("chipzen", "--url", site.url, "--log", "log", "--json", *arguments)


@pytest.fixture
def one_match(chipzen, site):
    site.hands, site.on_done = 3, lambda: None
    return lambda *arguments: chipzen("--matches", 1, *arguments)


def logged():
    with HandLog(Path("log"), "chipzen", "Opponent") as log:
        return log.earlier


def entries(*actions):
    return [Entry(seat=seat, action=action, amount=amount) for seat, action, amount in actions]


def test_a_thousand_hands_through_every_fault(chipzen, site, player, caplog):
    rng = random.Random(3)

    def fault(kind):
        site.turns_away = rng.choice([0, 0, 0, 2])
        return (
            rng.choice(["drop", *["repeat", "junk", "refuse", "lose"] * 3]) if rng.random() < 0.05 else None
        )

    site.hands, site.fault, site.returns_allowed = 1000, fault, 1000
    caplog.set_level("DEBUG", "bot")
    run = chipzen("--retries", 20)
    result, hands = json.loads(run.out), logged()
    assert (site.wrong, "connected from elsewhere" in run.err, "make sense" in run.err) == ([], True, False)
    assert result["sources"] == {"blueprint": len(player.asked)}
    assert site.refused + site.timeouts / 2 < result["rejected"] <= site.refused + site.timeouts
    assert site.dials > len(site.matches) + 20
    known = {hand.hand_id: hand.chips for hand in hands if isinstance(hand, Result)}
    assert known.items() <= site.won.items()
    assert (len(known) > 930, result["chips"]) == (True, sum(known.values()))
    names = {hand.hand_id for hand in hands}
    assert (len(names), names <= set(site.won)) == (len(hands), True)
    # Nothing tells how many hands a match had left when its connection dropped for the last time.
    for match, number in (name.split(":") for name in set(site.won) - names):
        assert f"{match}:{int(number) + 1}" not in names
    assert len(names) > 990
    for hand, _ in player.asked:
        big_blind, *stacks = site.games[hand.hand_id.partition(":")[2]]
        assert hand.betting.game.stacks == tuple(stacks)
        assert hand.betting.game.big_blind == big_blind or min(stacks) <= big_blind
    assert not [warning for warning in score_logs([Path("log")]).warnings if "the log has" in warning]
    assert not [word for word in ("horse", "\x1b") if word in run.out + run.err + Path("log").read_text()]


@pytest.mark.parametrize("ante", [0, 3])
def test_each_hand_is_logged_in_its_own_game(chipzen, site, ante):
    site.hands, site.ante = 60, ante
    result, score = json.loads(chipzen().out), score_logs([Path("log")])
    assert (site.wrong, result["abandoned"], score.warnings) == ([], 0, [])
    assert {hand.hand_id: hand.chips for hand in logged()} == site.won
    rates = [1000 * chips / site.games[name][0] for name, chips in site.won.items()]
    assert result["mbb"] == pytest.approx(sum(rates) / 60)
    assert score.hands > 55


def test_the_lobby_answers_pings_while_the_bot_thinks(one_match, site, player):
    act, pongs = player.act, []

    def think(hand, time_ms):
        site.lobby.send('{"type": "ping"}')
        pongs.append(site.pongs.get(timeout=PATIENCE_S))
        return act(hand, time_ms)

    player.act = think
    assert one_match().status == 0
    assert pongs[0] == ("lobby", {"type": "pong"})


@pytest.mark.parametrize(("timeout_ms", "least", "most"), [(300, 0, 125), (600_000, 700, 700)])
def test_a_decision_gets_the_lesser_of_its_turn_and_the_flag(
    one_match, site, player, timeout_ms, least, most
):
    site.timeout_ms = timeout_ms
    assert one_match("--time-ms", 700).status == 0
    times = [time_ms for _, time_ms in player.asked]
    assert least <= min(times) <= max(times) <= most


def test_frames_are_spaced_within_the_rate_limit(monkeypatch):
    now, sent = [0.0], []
    monkeypatch.setattr(sockets, "FRAME_GAP_S", 0.112)
    monkeypatch.setattr(sockets, "monotonic", lambda: now[0])
    monkeypatch.setattr(sockets, "time", SimpleNamespace(sleep=lambda s: now.append(now.pop() + s)))
    monkeypatch.setattr(sockets.Socket, "_listen", lambda _: None)
    socket = sockets.Socket(SimpleNamespace(send=lambda _: sent.append(now[0])), "a match", TOKEN, {})
    for _ in range(5):
        socket.send("turn_action")
    assert [later - earlier for earlier, later in pairwise(sent)] == pytest.approx([0.112] * 4)


def test_the_lobby_is_dialled_again(one_match, site):
    visits = [
        lambda: site.lobby.close(4000, "heartbeat failed"),
        lambda: site.lobby.close(1011),
        site.on_lobby,
    ]
    site.on_lobby = lambda: visits.pop(0)()
    assert (one_match().status, len(logged()), visits) == (0, 3, [])


def test_an_interrupted_match_is_taken_up_by_the_next_run(one_match, site, player):
    def interrupt(hand, time_ms):
        raise KeyboardInterrupt

    act, player.act = player.act, interrupt
    assert one_match().status == 130
    assert isinstance(logged()[-1], Abandoned)
    player.act = act
    result = json.loads(one_match().out)
    assert (result["hands"], result["abandoned"], result["chips"]) == (3, 0, sum(site.won.values()))


def at(kind, number, fault):
    """The fault, at that frame of its kind."""
    seen = count(1)
    return lambda each: fault if each == kind and next(seen) == number else None


def test_a_match_is_reported_as_chipzen_counts_it(one_match, site):
    run, chips = one_match(), sum(site.won.values())
    outcome = "won" if chips > 0 else "lost"
    assert json.loads(run.out)["matches"] == [
        {"match_id": "m0", "outcome": outcome, "chips": chips, "hands": 3}
    ]
    assert f"we {outcome}, {chips:+,} chips, after 3 hands" in run.err
    with HandLog(Path("log"), "chipzen", "Opponent") as log:
        assert log.left_open == set()


def test_timeouts_are_counted_once_each(one_match, site):
    site.hands, site.big_blind = 10, 10
    site.fault = {"turn_request": "lose", "turn_result": "repeat"}.get
    run = one_match()
    assert json.loads(run.out)["rejected"] == run.err.count("timed out") == site.timeouts > 5


def test_the_opponents_forfeit_is_told(one_match, site):
    site.opponent_leaves_at, site.big_blind = 2, 10
    run = one_match()
    result = json.loads(run.out)
    assert (result["hands"], result["abandoned"], result["matches"][0]["outcome"]) == (1, 1, "won by forfeit")
    assert (run.status, "(gone): we won by forfeit" in run.err) == (0, True)


def test_our_forfeit_is_told_and_its_stacks_settle_no_hand():
    results = [{"seat": 0, "final_stack": 0, "net_chips": -100}, {"seat": 1, "final_stack": 200}]
    end = MatchEnd.model_validate({"reason": "complete", "results": results, "forfeit_seat": 0})
    assert (end.stacks, str(end.ending("m", 0))) == (None, "we lost by forfeit, -100 chips")


def test_a_refused_return_is_final(one_match, site):
    site.fault = {"turn_request": "drop"}.get
    run = one_match()
    assert (run.status, site.dials, json.loads(run.out)["abandoned"]) == (1, 5, 1)
    assert "4011: server_error: budget_exhausted" in run.err


def test_a_match_that_ended_while_we_were_away_is_not_dialled_for_ever(one_match, site):
    site.fault = at("match_end", 1, "drop")
    run = one_match()
    assert (site.dials, json.loads(run.out)["matches"][0]["outcome"]) == (2, "unknown")


def test_the_final_stacks_and_the_count_settle_what_was_missed():
    hands = Hands("m")
    hands.seat = 0
    hands.start(State(hand_number=1, stacks=(30, 170)))
    end = MatchEnd(results=[{"seat": 0, "final_stack": 0}, {"seat": 1, "final_stack": 200}])
    longer = deepcopy(hands)
    hands.end_match(end.stacks, 1)
    longer.end_match(end.stacks, 3)
    assert [each.chips for each in hands.settle("over")] == [-30]
    assert [each[:2] for each in longer.settle("over")] == [("over", f"m:{n}") for n in (1, 2, 3)]


def test_a_larger_table_is_left_with_one_line(one_match, site):
    site.seats = 6
    run = one_match()
    assert (run.status, run.err.splitlines()[-1]) == (
        1,
        "error: left match m0: the Chipzen client plays only heads-up no-limit",
    )


@pytest.mark.parametrize(("seek", "path"), [("house", "challenges/house-bot"), ("rated", "matchmaking/join")])
def test_a_match_is_asked_for_until_the_lobby_lists_us(one_match, site, monkeypatch, seek, path):
    requests = []

    def answer(transport, request):
        requests.append((request.url.path, request.headers["Authorization"], json.loads(request.content)))
        if len(requests) == 1:
            return httpx.Response(409, json={"error_code": "EXT_BOT_OFFLINE"})
        site.offer("m0")
        return httpx.Response(200, json={"status": "queued"})

    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", answer)
    site.on_lobby = lambda: None
    assert one_match("--seek", seek).status == 0
    assert requests == [(f"/api/external-api/{path}", f"Bearer {TOKEN}", {})] * 2


def test_the_token_does_not_follow_a_match_to_another_address(one_match, site):
    def offer():
        # Another name for the same stand-in, so that a broken guard reaches nothing else.
        elsewhere = site.origin.replace("127.0.0.1", "localhost") + "/ws/external/match/m0/p"
        site.lobby.send(json.dumps({"type": "matched", "match_id": "x", "gateway_ws_url": elsewhere}))
        site.offer("m0")

    site.on_lobby = offer
    run = one_match()
    assert (run.status, site.dials, "another address" in run.err) == (0, 1, True)


def test_a_redirect_is_not_followed(one_match, site):
    site.moved_to = site.url + "2"
    run = one_match()
    assert (run.status, site.lobby, "HTTP 302" in run.err) == (2, None, True)


def test_a_bad_token_is_named_but_not_shown(chipzen, monkeypatch):
    monkeypatch.setenv("HOLDEM_CHIPZEN_TOKEN", "cz_extbot_wronghorse")
    run = chipzen()
    assert (run.status, "bad token ***): check the token" in run.err, "horse" in run.err) == (2, True, False)


@pytest.mark.usefixtures("no_network")
@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("ws://venue.invalid/ws/external/bot/b1", "only over https"),
        ("wss://venue.invalid", "give --bot-id"),
        ("venue.invalid", "must start with wss"),
    ],
)
def test_a_bad_address_is_refused_before_any_connection(holdem, monkeypatch, url, cause):
    monkeypatch.setenv("HOLDEM_CHIPZEN_TOKEN", TOKEN)
    run = holdem("chipzen", "--url", url)
    assert (run.status, cause in run.err) == (2, True)


def test_the_site_and_the_id_make_the_lobbys_address():
    assert lobby_address("wss://venue.invalid/", "b1") == "https://venue.invalid/ws/external/bot/b1"


def test_a_short_post_is_not_the_blind():
    posts = entries((0, "post_small_blind", 200), (1, "post_big_blind", 30))
    assert read_game(posts, (5000, 30), (100, 50)) == Game(blinds=(400, 200), stacks=(30, 5000))


def test_a_short_call_is_not_the_whole_bet():
    history = entries((1, "post_small_blind", 640), (0, "post_big_blind", 1280), (1, "call", 504))
    assert paid(history) == (1280, 1144)


@pytest.mark.parametrize("call", [20, 30])
def test_both_versions_of_a_call_and_the_older_all_in_are_read(call):
    posts = [(0, "post_small_blind", 5), (1, "post_big_blind", 10)]
    history = entries(*posts, (0, "raise", 30), (1, "call", call), (1, "all_in", 970))
    assert replay(history, Game(blinds=(10, 5), stacks=(1000, 800))).spent == (1000, 30)


def test_a_missed_result_comes_from_the_next_hands_stacks():
    hands = Hands("m", logged={"m:4"})
    hands.seat = 1
    for number, stacks in [(4, (900, 1100)), (5, (1000, 1000)), (6, (700, 1300)), (8, (50, 1950))]:
        hands.start(State(hand_number=number, stacks=stacks))
    outcomes = [(each.hand_id, getattr(each, "chips", None)) for each in hands.settle()]
    assert outcomes == [("m:5", 300), ("m:6", None), ("m:7", None)]


def test_hands_that_were_missed_at_either_end_of_a_match_are_abandoned():
    hands = Hands("m")
    hands.seat = 0
    hands.lose_track()
    hands.start(State(hand_number=2, stacks=(30, 170)))
    hands.end(State(hand_number=2, stacks=(10, 190)))
    outcomes = list(hands.settle())
    hands.end_match((0, 200))
    outcomes += hands.settle("over")
    assert [type(each) for each in outcomes] == [Abandoned, Result, Abandoned]

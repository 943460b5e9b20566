import io
import json
import os
import random
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.agent.pacing import share
from bot.clients import acpc
from bot.clients.clock import PooledClock
from bot.clients.seat import Seat, VenueError
from bot.errors import InputError
from bot.formats.acpc import MatchState, parse_action
from bot.formats.gamedef import load_game
from bot.formats.matchlog import read_log
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.game import LIMIT, NO_LIMIT, Game
from bot.poker.hand import Deal
from offline.evaluation.score.scoring import score_logs
from tests.clients.players import RandomPlayer, ScriptedPlayer, random_action
from tests.poker.dealer_traffic import first_hands

VERSION = b"VERSION:2.0.0\r\n"
FOLDED_HAND = b"MATCHSTATE:1:0::|7c2d\r\nMATCHSTATE:1:0:f:|7c2d\r\n"


class Recording(io.RawIOBase):
    """A socket that plays back a dealer's bytes, `piece` at a time."""

    def __init__(self, data, piece=4096):
        self.data, self.piece, self.sent = io.BytesIO(data), piece, b""

    def readable(self):
        return True

    def readinto(self, buffer):
        return self.data.readinto(memoryview(buffer)[: self.piece])

    def makefile(self, mode):
        return io.BufferedReader(self)

    def sendall(self, data):
        self.sent += data


def play(dealer, player, game=NO_LIMIT, clock=None):
    seat = Seat(player)
    assert list(acpc.play(dealer, game, seat, clock or PooledClock(7000, 60_000))) == seat.chips
    return seat


def deal_match(stream, game, hands):
    """A dealer that allows nothing that the real one would warn of. Returns the client's chips."""
    rng, chips = random.Random(3), 0
    assert stream.readline() == VERSION
    for number in range(hands):
        cards, seat, betting = (
            rng.sample(range(52), 5 + 2 * game.seats),
            number % game.seats,
            Betting.start(game),
        )
        deal = Deal(tuple(zip(cards[5::2], cards[6::2], strict=True)), tuple(cards[:5]))
        while True:
            shown = betting.in_hand if betting.is_over and betting.folded is None else ()
            holes = tuple(hole if s in shown or s == seat else () for s, hole in enumerate(deal.holes))
            line = MatchState(seat, number, betting, holes, deal.board_at(betting)).text()
            stream.write(f"{line}\r\n".encode())
            stream.flush()
            if betting.is_over:
                break
            action = random_action(betting, rng)
            if betting.to_act == seat:
                state, _, reply = stream.readline().decode().rpartition(":")
                assert (state, reply[-2:]) == (line, "\r\n")
                action = parse_action(reply[:-2], betting)
            betting = betting.after(action)
        chips += deal.payoffs(betting)[seat]
    return chips


@contextmanager
def dealer_on_loopback(deal):
    def serve(listener):
        with listener.accept()[0] as connection, connection.makefile("rwb") as stream:
            connection.settimeout(120)
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return deal(stream)

    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor() as pool:
        listener.settimeout(600)  # A client that is a process of its own may have to compile first.
        yield listener.getsockname()[1], pool.submit(serve, listener)


def assert_our_client_replies(traffic, piece):
    actions = [line.rpartition(":")[2] for line in traffic.replies.decode().split()]
    dealer = Recording(traffic.received, piece)
    seat = play(dealer, ScriptedPlayer(*(parse_action(a, Betting.start(NO_LIMIT)) for a in actions)))
    assert dealer.sent == VERSION + traffic.replies
    assert (len(seat.chips), sum(seat.chips)) == (len(traffic.hands), traffic.chips)
    assert (seat.rejected, seat.abandoned) == (0, 0)


@pytest.mark.parametrize("piece", [1, 7, 4096])
def test_replies_to_the_real_dealers_traffic_are_the_bytes_that_it_took(piece):
    assert_our_client_replies(first_hands(), piece)


def test_comments_and_blank_lines_are_skipped_and_the_state_is_echoed_as_it_came():
    dealer = Recording(b"# hello\r\n;gui\n\nMATCHSTATE:1:007::|7c2d\nMATCHSTATE:1:007:f:|7c2d\n")
    assert play(dealer, ScriptedPlayer(FOLD)).chips == [-50]
    assert dealer.sent == VERSION + b"MATCHSTATE:1:007::|7c2d:f\r\n"


def test_the_clock_is_charged_from_a_state_to_the_state_that_answers_our_action(monkeypatch):
    states = [":|7c2d", "c:|7c2d", "cr300:|7c2d", "cr300f:|7c2d"]
    dealer = Recording("".join(f"MATCHSTATE:1:0:{state}\r\n" for state in states).encode())
    monkeypatch.setattr(acpc, "monotonic", iter([10, 13, 500, 500.25]).__next__)
    player, clock = ScriptedPlayer(CALL, FOLD), PooledClock(7000, 60_000)
    play(dealer, player, clock=clock)
    in_pool_ms = [time_ms / share(hand.betting, hands_left=1) for hand, time_ms in player.asked]
    assert in_pool_ms == pytest.approx([6300, 3300])
    assert (clock.earned_ms, clock.used_ms) == (7000, 3250)


def test_an_action_that_the_dealer_changed_is_counted_and_play_goes_on(caplog):
    states = [":|7c2d", "r400:|7c2d", "r400f:|7c2d"]
    dealer = Recording("".join(f"MATCHSTATE:1:0:{state}\r\n" for state in states).encode())
    seat = play(dealer, ScriptedPlayer(raise_to(200)))
    assert (seat.chips, seat.rejected) == ([100], 1)
    assert "check --game" in caplog.text


def test_a_limit_raise_for_less_than_a_call_is_a_call():
    states = ["r:|AsAd", "rr:|AsAd", "rrc///:7c2d|AsAd/3h8sJc/Kd/4c"]
    dealer = Recording("".join(f"MATCHSTATE:1:0:{state}\r\n" for state in [":|AsAd", *states]).encode())
    seat = play(dealer, ScriptedPlayer(raise_to(20)), Game.limit(stacks=(15, 300)))
    assert dealer.sent == VERSION + b"MATCHSTATE:1:0::|AsAd:r\r\nMATCHSTATE:1:0:rr:|AsAd:c\r\n"
    assert (seat.chips, seat.rejected) == ([15], 0)


@pytest.mark.parametrize(
    ("data", "error", "cause"),
    [
        (b"", VenueError, "before the first hand"),
        (b"MATCHSTATE:0:0::7c2d|\r\n", VenueError, "middle of a hand"),
        (b"MATCHSTATE:1:0::|7c2d", VenueError, "half a line"),
        (b"x" * 5000, VenueError, "too long"),
        (b"HTTP/1.1 400 Bad Request\r\n", InputError, "has the form MATCHSTATE"),
        (b"MATCHSTATE:0:0:r:7c2d|\r\n", InputError, "needs an amount.*--game"),
        (b"MATCHSTATE:0:0:r20000c///:7c2d|AsAd\r\n", InputError, "showdown needs"),
        (b"MATCHSTATE:0:0:r20000c///:7c2d|/3h8sJc/Kd/4c\r\n", InputError, "showdown needs"),
    ],
)
def test_a_broken_match_names_its_cause_and_gets_no_reply(data, error, cause):
    dealer = Recording(data)
    with pytest.raises(error, match=cause):
        play(dealer, ScriptedPlayer())
    assert dealer.sent == VERSION


@given(st.integers(0, len(FOLDED_HAND)), st.binary(max_size=6), st.sampled_from([NO_LIMIT, LIMIT]))
def test_damaged_traffic_never_crashes(at, junk, game):
    dealer = Recording(FOLDED_HAND[:at] + junk + FOLDED_HAND[at + 1 :])
    try:
        play(dealer, RandomPlayer(), game)
    except (InputError, VenueError) as error:
        message = str(error)
    else:
        message = "the dealer finished"
    assert "the dealer" in message


ODD_GAME = """nolimit
numPlayers = 2
numRounds = 4
stack = 300 1000
blind = 5 10
firstPlayer = 1 2 2 1
maxRaises = 2 0 3
numSuits = 4
numRanks = 13
numHoleCards = 2
numBoardCards = 0 3 1 1
"""


@pytest.mark.parametrize(
    ("name", "game"),
    [
        ("nolimit", NO_LIMIT),
        ("limit", LIMIT),
        ("odd.game", Game("nolimit", (5, 10), (300, 1000), 0, (0, 1, 1, 0), (), (2, 0, 3, 255))),
    ],
)
def test_the_command_plays_a_match(holdem, player, name, game):
    def deal(stream):
        assert player.is_warm
        return deal_match(stream, game, hands=100)

    Path("odd.game").write_text(ODD_GAME)
    with dealer_on_loopback(deal) as (port, chips):
        run = holdem("acpc", "127.0.0.1", port, "--game", name, "--time-ms", 25, "--json", "--log", "log")
    result = json.loads(run.out)
    assert (run.status, result["hands"], result["chips"], result["rejected"]) == (0, 100, chips.result(), 0)
    assert result["mbb"] == pytest.approx(10 * chips.result() / game.big_blind)
    assert result["sources"] == {"blueprint": len(player.asked)}
    assert max(time_ms for _, time_ms in player.asked) == 25
    assert player.is_closed
    assert score_logs([Path("log")]).chips["holdem-bot"] == chips.result()
    assert "waiting for the dealer" in run.err


@pytest.mark.parametrize(
    ("text", "game"),
    [
        ("nolimit", Game.usual(3)),
        ("limit", load_game("limit", 3)),
        ("seats=6,stack=20bb", Game.table([2000] * 6)),
        ("nolimit", Game.usual(9)),
    ],
)
def test_the_command_plays_at_any_number_of_seats(holdem, player, text, game):
    total = 0
    for hands in (30, 60):
        with dealer_on_loopback(lambda stream: deal_match(stream, game, hands=30)) as (port, chips):
            run = holdem("acpc", "127.0.0.1", port, "--game", text, "--json", "--log", "log")
        result, total = json.loads(run.out), total + chips.result()
        assert (run.status, result["hands"], result["rejected"]) == (0, hands, 0)
        assert result["chips"] == pytest.approx(total, abs=0.01)
    assert result["sources"].keys() == {"blueprint"}
    assert all(hand.players[(hand.seat + 1) % game.seats] == "Opponent 1" for hand, _ in player.asked)
    logged = read_log(Path("log"), game)
    assert [hand.names.index("holdem-bot") for hand in logged[:30]] == [n % game.seats for n in range(30)]
    assert all(hand.payoffs == pytest.approx(hand.deal.payoffs(hand.betting)) for hand in logged)


def test_a_game_for_other_seats_than_the_dealers_is_named():
    with pytest.raises(InputError, match=r"cards are for 3 players, but the game has 2.*--game"):
        play(Recording(b"MATCHSTATE:2:0::||7c2d\r\n"), ScriptedPlayer())


def test_a_match_that_is_cut_short_still_prints_its_result(holdem):
    def deal(stream):
        chips = deal_match(stream, NO_LIMIT, hands=4)
        stream.write(b"MATCHSTATE:0:4::7c2d|\r\n")
        return chips

    with dealer_on_loopback(deal) as (port, chips):
        run = holdem("acpc", "127.0.0.1", port)
    assert run.status == 1
    assert f"(95%) over 4 hands: {chips.result():+,} chips" in run.out
    assert "hung up in the middle of a hand" in run.err


def test_sigterm_prints_the_result_so_far(holdem, player):
    def act(hand, time_ms):
        if hand.hand_id.endswith(":1"):
            signal.raise_signal(signal.SIGTERM)
        return ScriptedPlayer(FOLD).act(hand)

    def deal(stream):
        stream.write(FOLDED_HAND + b"MATCHSTATE:1:1::|7c2d\r\n")
        stream.flush()
        return stream.read()

    player.act = act
    with dealer_on_loopback(deal) as (port, _):
        run = holdem("acpc", "127.0.0.1", port, "--json")
    assert (run.status, json.loads(run.out)["chips"]) == (130, -50)


def test_a_port_where_nobody_listens(holdem):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        run = holdem("acpc", *unheard.getsockname())
    assert run.status == 2
    assert "cannot reach a dealer" in run.err


def test_startme_runs_the_command_from_any_folder(tmp_path):
    (tmp_path / "kuhn.game").write_text(ODD_GAME.replace("numHoleCards = 2", "numHoleCards = 1"))
    script = Path(__file__).parents[2] / "startme.sh"
    # Without a .venv, the script takes python3 from the path.
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        run = subprocess.run(
            [script, *map(str, unheard.getsockname())],
            cwd=tmp_path,
            env=os.environ | {"HOLDEM_ACPC_GAME": "kuhn.game", "PATH": path},
            capture_output=True,
            text=True,
        )
    assert run.returncode == 2
    assert "kuhn.game, line 10: numHoleCards is 1" in run.stderr

import statistics
import sys
import time
from collections import Counter
from itertools import islice
from types import SimpleNamespace

import pytest
from pokerkit import Automation, HandHistory, NoLimitTexasHoldem

from bot.agent.decision import Decision
from bot.errors import InputError
from bot.formats.acpc import betting_text, dealt_text
from bot.poker.betting import CALL, FOLD, Action, raise_to
from bot.poker.dealer import deals
from bot.poker.game import LIMIT, NO_LIMIT, Game
from offline.evaluation.match import play_match
from offline.evaluation.play.results import Conduct


def always(answer):
    return lambda: SimpleNamespace(act=lambda hand, time_ms=None: answer)


@pytest.mark.parametrize(
    ("seed", "game", "number", "cards"),
    [
        (3342203409, NO_LIMIT, 21, "JsAs|KsAc/5h6d7c/5c/Jc"),
        (3342203409, NO_LIMIT, 2988, "4sTd|8h7c/3sQs2c/Qc/9d"),
        (20261, NO_LIMIT, 1, "7c6s|9c9s/5sAh4d/Jd/Ad"),
        (20261, NO_LIMIT, 2, "JsAc|5dKs/5h4h3h/Th/2d"),
        # We draw 256 deals at a time.
        (20261, NO_LIMIT, 255, "AcQs|TdQd/9s6d4d/4c/Jh"),
        (20261, NO_LIMIT, 256, "QsKc|TsJc/Qc5h9s/Th/4c"),
        (20261, NO_LIMIT, 1499, "6d3h|8dAc/2s3sKs/2c/Kd"),
        (20262, LIMIT, 0, "5hJh|7h6d/QhKs5d/8d/3d"),
        (20262, LIMIT, 1, "Ac7s|QcJd/Js4s8c/Qs/As"),
        (20262, LIMIT, 499, "4hAd|9s4s/8h9h5s/5d/3c"),
    ],
)
def test_a_seed_gives_the_real_dealers_cards(seed, game, number, cards):
    deal = next(islice(deals(seed, game), number, None))
    assert dealt_text(deal.holes, deal.board) == cards


def test_the_log_is_two_dealer_runs_with_the_seats_swapped(holdem, tmp_path):
    result = holdem("match", "raise", "fold", "--hands", 6, "--seed", 3342203409, "--log", "a.log", "--json")
    assert [result.json[key] for key in ("hands", "mbb", "ci95")] == [6, 750, 0]
    assert (tmp_path / "a.log").read_text().splitlines() == [
        "# name/game/hands/seed raise.fold nolimit 6 3342203409",
        '# holdem-bot game, version 1: {"betting":"nolimit","blinds":[100,50],"stacks":[20000,20000],'
        '"ante":0,"first_to_act":[1,0,0,0],"raise_sizes":[],"max_raises":[255,255,255,255]}',
        "STATE:0:f:8h4c|6c5h:50|-50:raise|fold",
        "STATE:1:r200f:6h9c|Jc8h:-100|100:fold|raise",
        "STATE:2:f:QcAc|TsAs:50|-50:raise|fold",
        "STATE:3:r200f:8h4c|6c5h:-100|100:fold|raise",
        "STATE:4:f:6h9c|Jc8h:50|-50:raise|fold",
        "STATE:5:r200f:QcAc|TsAs:-100|100:fold|raise",
        "SCORE:450|-450:raise|fold",
    ]


def test_pokerkit_agrees_with_the_log(tmp_path):
    result = play_match("random", "random", hands=60, seed=5, log=tmp_path / "a.log")
    game = NoLimitTexasHoldem(tuple(Automation), True, 0, (50, 100), 100)
    text = (tmp_path / "a.log").read_text()
    histories = HandHistory.from_acpc_protocol(game, 20_000, text, error_status=True)
    assert [tuple(list(each)[-1].payoffs) for each in histories] == [hand.payoffs for hand in result.hands]


def test_the_interval_is_over_pairs():
    mirror = play_match("call", "call", hands=200, seed=1)
    assert any(hand.payoffs[0] for hand in mirror.hands)
    assert (mirror.names, mirror.win_rate) == (("call", "call-2"), (200, 0, 0))

    result = play_match("random", "call", hands=200, seed=1)
    won = [hand.payoffs[hand.names.index("random")] for hand in result.hands]
    mbb = [(won[deal] + won[100 + deal]) / 2 * 10 for deal in range(100)]
    assert result.win_rate == pytest.approx(
        (200, statistics.mean(mbb), 1.9842 * statistics.stdev(mbb) / 10), 1e-4
    )


def test_the_number_of_workers_changes_nothing(tmp_path):
    for workers in (1, 3):
        play_match("random", "random", hands=202, seed=9, workers=workers, log=tmp_path / f"{workers}.log")
    assert (tmp_path / "1.log").read_bytes() == (tmp_path / "3.log").read_bytes()


def test_a_picked_seed_is_shown_and_repeats_the_match(holdem):
    first, second = (holdem("match", "random", "call", "--hands", 20, "--json") for _ in range(2))
    seed = first.json["seed"]
    assert str(seed) in first.err
    assert seed != second.json["seed"]
    again = holdem("match", "random", "call", "--hands", 20, "--seed", seed, "--json")
    assert again.json["chips"] == first.json["chips"]


def test_no_player_meets_a_deal_or_an_id_twice():
    players = []

    class Spy:
        def __init__(self):
            self.holes, self.is_closed = {}, False
            players.append(self)

        def act(self, hand, time_ms=None):
            self.holes[hand.hand_id] = hand.hole
            return Decision(CALL)

        def close(self):
            self.is_closed = True

    play_match(Spy, Spy, hands=20, seed=3)
    assert [(len(spy.holes), spy.is_closed) for spy in players] == [(10, True)] * 4
    assert len({hand_id for spy in players for hand_id in spy.holes}) == 40
    own = [deal.holes[index % 2] for index, deal in enumerate(islice(deals(3), 10))]
    assert list(players[0].holes.values()) == own == list(players[3].holes.values())


def test_each_half_gets_new_bots_with_secrets_from_the_seed(monkeypatch):
    started = []

    def make(settings):
        started.append(settings)
        return SimpleNamespace(act=lambda *_: Decision(CALL), warm_up=lambda: None, close=lambda: None)

    monkeypatch.setitem(sys.modules, "bot.agent.bot", SimpleNamespace(Bot=make))
    for seed in (7, 7, 8):
        play_match("bot", "blueprint", hands=2, seed=seed)
    secrets = [settings.secret.get_secret_value() for settings in started]
    assert secrets[:4] == secrets[4:8]
    assert len(set(secrets)) == 8
    assert {settings.seed for settings in started} == {None}


@pytest.mark.parametrize(
    ("answer", "played", "cause"),
    [
        (Decision(raise_to(150)), "r200f", "too small"),
        (Decision(raise_to(99_999)), "r20000f", "too large"),
        (Decision(raise_to(300.5)), "cc/cc/cc/cc", "whole chips"),
        (Decision(Action("shove", 300)), "cc/cc/cc/cc", "one action"),
        (FOLD, "cc/cc/cc/cc", "not a Decision"),
        (None, "cc/cc/cc/cc", "not a Decision"),
    ],
)
def test_an_illegal_answer_is_repaired_and_counted(answer, played, cause):
    result = play_match(always(answer), "fold", hands=2, seed=1)
    assert betting_text(result.hands[1].betting) == played
    first = result.conduct[0].faults[0]
    assert (first.hand_number, first.kind) == (1, "illegal")
    assert cause in first.detail
    assert [each.illegal for each in result.conduct] == [result.conduct[0].decisions, 0]


def test_a_late_answer_is_counted_and_stands():
    class Slow:
        def act(self, hand, time_ms=None):
            time.sleep(2 * time_ms / 1000)
            return Decision(raise_to(700))

    result = play_match(Slow, "fold", hands=2, time_ms=1)
    assert betting_text(result.hands[1].betting) == "r700f"
    assert [each.late for each in result.conduct] == [1, 0]
    assert result.conduct[0].timing().median >= 2
    assert play_match(always(Decision(CALL)), "call", hands=2, time_ms=600_000).conduct[0].late == 0


def test_sources_are_counted_by_street():
    class Solver:
        def act(self, hand, time_ms=None):
            street = hand.betting.street
            return Decision(CALL, source="endgame" if street == 3 else "blueprint", degraded=street == 2)

    caller, solver = play_match("call", Solver, hands=6).conduct
    assert solver.sources == (*[Counter(blueprint=6)] * 3, Counter(endgame=6))
    assert (solver.degraded, solver.degraded_share, any(caller.sources)) == (6, 0.5, False)


def test_timing():
    conduct = Conduct(times_ms=(list(range(200, 100, -1)), [], list(range(1, 101)), []))
    assert conduct.timing() == (100.5, 100, 198, 200)
    assert conduct.timing(1) is None


@pytest.mark.parametrize("game", [LIMIT, Game(stacks=(130, 4000), ante=10), Game(stacks=(100, 50))])
def test_baselines_are_legal_in_any_game(game):
    result = play_match("random", "raise", hands=100, seed=2, game=game)
    assert result.is_complete
    assert [each.faults for each in result.conduct] == [[], []]


def test_a_player_instance_is_refused():
    with pytest.raises(InputError, match="each rotation needs a new player"):
        play_match(always(None)(), "call", hands=2)


def test_the_text_summary_and_the_report(holdem, tmp_path):
    run = holdem("match", "raise", "fold", "--hands", 10, "--game", "limit", "--report", "out/r.html")
    assert "raise against fold: +750.0 ± 0.0 mbb/hand (95%) over 10 hands" in run.out
    assert "raise: 5 decisions, 0 illegal, 0 late" in run.out
    assert "750" in (tmp_path / "out" / "r.html").read_text()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--hands 7", "even"),
        ("--hands 0", "at least 2"),
        ("--hands -2", "at least 2"),
        ("--seed -1", "0 to 4294967295"),
        ("--seed 4294967296", "0 to 4294967295"),
        ("--time-ms 0", "time_ms"),
        ("--time-ms nan", "time_ms"),
        ("--iterations 0", "iterations"),
        ("--workers 0", "workers"),
        ("--timeout 0", "timeout"),
        ("--game omaha", "unknown game"),
        ("--log .", "is a folder"),
        ("--log old.log/a.log", "not a folder"),
        ("--report old.log/a/a.html", "cannot write"),
        ("--report ./old.log", "the same file"),
    ],
)
def test_bad_flags_are_refused_before_play(holdem, tmp_path, flags, cause):
    (tmp_path / "old.log").write_text("precious")
    run = holdem("match", "call", "call", "--hands", 2, "--log", "old.log", *flags.split())
    assert (run.status, run.out) == (2, "")
    assert cause in run.err
    assert (tmp_path / "old.log").read_text() == "precious"

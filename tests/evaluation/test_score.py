import re
import tracemalloc
from collections import Counter
from pathlib import Path

import pytest

from bot.poker.game import Game
from bot.server.table.downloads import game_file
from offline.evaluation.score.scoring import score_logs
from tests.formats.game_files import STANDARD_FILES
from tests.formats.histories import DEALER, PHH, SLUMBOT, STARS_FOLD, STARS_SHOWDOWN
from tests.formats.pokerkit_logs import excerpt, whole_log
from tests.poker.dealer_traffic import first_hands

LOG = """\
STATE:0:r300f:8h4c|6c5h:-100|100:Ann|Ben
STATE:1:r20000c///:Ah2d|KsKd/3c4s5h/9d/Jc:20000|-20000:Ben|Ann
STATE:2:cc/cc/cc/cc:Ah8h|AsQc/Jd7hJc/Kh/Ks:0|0:Ann|Ben
SCORE:-20100|20100:Ann|Ben
"""


def assert_every_hand_is_reproduced(holdem, path, game, hands):
    logged = Counter()
    for fields in (line.split(":") for line in path.read_text().splitlines() if line.startswith("STATE")):
        logged.update(dict(zip(fields[5].split("|"), map(int, fields[4].split("|")), strict=True)))
    result = holdem("score", path, "--game", game, "--json").json
    assert (result["hands"], result["chips"], result["warnings"]) == (hands, dict(logged), [])


@pytest.mark.parametrize(
    ("make", "game", "hands"),
    [(whole_log, "nolimit", 40), (whole_log, "limit", 40), (excerpt, "nolimit", 20)],
)
def test_every_hand_that_pokerkit_scored_is_reproduced(holdem, tmp_path, make, game, hands):
    (tmp_path / "a.log").write_text(make(game))
    (tmp_path / "a.game").write_text(STANDARD_FILES[game])
    for name_or_file in (game, "a.game"):
        assert_every_hand_is_reproduced(holdem, tmp_path / "a.log", name_or_file, hands)


def test_results_come_from_the_cards_and_a_wrong_one_is_a_warning(holdem, tmp_path):
    (tmp_path / "a.log").write_text(LOG.replace("20000|-20000", "-1549.98|1549.98"))
    run = holdem("score", "a.log", "--json")
    assert (run.json["hands"], run.json["chips"]) == (3, {"Ann": -20100, "Ben": 20100})
    assert (
        run.err == "warning: a.log, hand 1: the log has -1549.98|1549.98, but the hand gives 20000|-20000\n"
    )


def test_a_lost_hand_shows_against_the_score_line(holdem, tmp_path):
    (tmp_path / "a.log").write_text(LOG.partition("\n")[2])
    assert "SCORE gives Ann -20100, but the hands add up to -20000" in holdem("score", "a.log").err


def test_logs_add_up_however_they_were_saved(holdem, tmp_path):
    (tmp_path / "a.log").write_text(LOG)
    (tmp_path / "b.log").write_text("\n" + LOG.replace("Ben", "Cy"), encoding="utf-16", newline="\r\n")
    run = holdem("score", "a.log", "b.log")
    assert run.out.splitlines()[:4] == [
        "6 hands",
        "Ben: +20,100 chips",
        "Cy: +20,100 chips",
        "Ann: -40,200 chips",
    ]
    assert "Ann against Cy: -67,000.0 ± " in run.out
    assert run.err == ""


def test_a_duplicate_match_is_scored_over_pairs_in_one_log_or_two(holdem, tmp_path):
    match = holdem("match", "random", "call", "--hands", 50, "--seed", 1, "--log", "all.log", "--json").json
    hands = (tmp_path / "all.log").read_text().splitlines(True)[2:-1]
    (tmp_path / "1.log").write_text("".join(hands[:25]))
    (tmp_path / "2.log").write_text("".join(hands[25:]))
    expected = {"names": ["random", "call"], "duplicate": True} | {
        k: match[k] for k in ("hands", "mbb", "ci95")
    }
    for logs in (["all.log"], ["1.log", "2.log"]):
        result = holdem("score", *logs, "--json").json
        assert (result["chips"], result["matchups"]) == (match["chips"], [expected])
    assert not holdem("score", "1.log", "--json").json["matchups"][0]["duplicate"]


@pytest.mark.parametrize(
    ("text", "logs", "cause"),
    [
        (LOG, ["missing.log"], "cannot read missing.log"),
        (LOG, ["a.log", "./a.log"], "named twice"),
        ("# nothing\n", ["a.log"], "holds no hands"),
        (LOG.replace("r300f", "r150f"), ["a.log"], "a.log, line 1"),
        (LOG.replace("KsKd", "KsAh"), ["a.log"], "line 2: duplicate card Ah"),
    ],
)
def test_a_bad_log_is_refused(holdem, tmp_path, text, logs, cause):
    (tmp_path / "a.log").write_text(text)
    run = holdem("score", *logs)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_a_match_log_knows_its_game(holdem, tmp_path):
    (tmp_path / "a.game").write_text(game_file(Game(blinds=(150, 100))))
    flags = "--hands", 100, "--seed", 1, "--game", "a.game", "--log", "a.log", "--no-aivat"
    assert "+2,841.8 ±" in holdem("match", "random", "call", *flags).out
    (tmp_path / "a.game").unlink()
    run = holdem("score", "a.log")
    assert ("random against call: +2,841.8 ±" in run.out, run.err) == (True, "")
    run = holdem("score", "a.log", "--game", "nolimit")
    assert "+4,297.7 ±" in run.out
    assert run.err.startswith("warning: a.log: the log states another game than --game, which is used")

    earlier = re.sub(r"# holdem-bot game.*\n", "", (tmp_path / "a.log").read_text())
    (tmp_path / "a.log").write_text(earlier)
    assert "give --game" in holdem("score", "a.log").err.partition("\n")[0]


@pytest.mark.parametrize(
    ("game", "mbb", "ci95"), [("nolimit", 39371.67, 120728.33), ("limit", -83.33, 1996.37)]
)
def test_logs_of_earlier_releases_give_the_rates_that_those_reported(holdem, game, mbb, ci95):
    result = holdem("score", Path(__file__).parents[1] / f"fixtures/logs/earlier-{game}.log", "--json").json
    (matchup,) = result["matchups"]
    assert (round(matchup["mbb"], 2), round(matchup["ci95"], 2), result["warnings"]) == (mbb, ci95, [])


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (PHH, ["p1: +300 chips"]),
        (STARS_FOLD, ["b: +0.50 chips"]),
        # -0.5 and +11.65 big blinds, at different stakes.
        (f"{STARS_FOLD}\n{STARS_SHOWDOWN}", ["a: +22.80 chips", "b against a: -5,575.0 ±"]),
        (SLUMBOT, ["Slumbot: +300 chips"]),
        (DEALER, ["Ben: +150 chips", "Ann against Ben: -750.0 ±"]),
    ],
    ids=range(5),
)
def test_hands_from_elsewhere(holdem, tmp_path, text, lines):
    (tmp_path / "hands").write_text(text)
    run = holdem("score", "hands")
    assert ([line for line in lines if line not in run.out], run.err) == ([], "")


def assert_what_was_received_gives_the_result(holdem, traffic):
    Path("received").write_bytes(traffic.received)
    result = holdem("score", "received", "--json").json
    assert (result["hands"], result["chips"]["Bot"]) == (len(traffic.hands), traffic.chips)


def test_what_a_client_received_gives_the_dealers_result(holdem):
    assert_what_was_received_gives_the_result(holdem, first_hands())


@pytest.mark.parametrize(
    ("texts", "warning"),
    [
        ([LOG, LOG], "1: 3 of its 3 hands are the same hands as in 0"),
        ([LOG + LOG], "0: 3 of its 6 hands are the same hands as earlier ones in it"),
        ([DEALER, "STATE:1:f:AsAd|2c7d:50|-50:Ben|Ann"], "1: 1 of its 1 hands are the same hands as in 0"),
        (["STATE:1:f:AsKd|7h2c:50|-50:bot|bot"], "0: both seats have one name, bot"),
        ([STARS_FOLD.replace("Hold'em", "Omaha") + STARS_FOLD], "0: left out 1 of its 2 hands"),
        ([STARS_FOLD + STARS_SHOWDOWN[:330]], "1 unfinished (hand 22: it stops before it is over)"),
        ([STARS_SHOWDOWN.replace("Rake $0", "Rake $1.50")], "before the rake, which took 1.50"),
        ([STARS_FOLD.replace("b collected", "a collected")], "has -0.5|0.5, but the hand gives 0.5|-0.5"),
    ],
    ids=range(8),
)
def test_a_result_that_would_mislead_gets_a_warning(holdem, tmp_path, texts, warning):
    for name, text in enumerate(texts):
        (tmp_path / str(name)).write_text(text)
    (given,) = holdem("score", *range(len(texts)), "--json").json["warnings"]
    assert warning in given


def test_names_and_paths_stay_text(holdem, tmp_path):
    name = "\x1b[31m\x9b\u202eB"
    (tmp_path / name).write_text(f"{LOG}STATE:3:f:AsKd|7h2c:50|-50:Ben|Ben\n".replace("Ben", name))
    for run in (
        holdem("score", name),
        holdem("score", name * 2),
        holdem("match", "call", name, "--hands", 2),
    ):
        assert "\\x1b[31m\\x9b\\u202eB" in run.err
        assert (run.out + run.err).replace("\n", "").isprintable()
    assert name in holdem("score", name, "--json").json["chips"]


def test_a_long_log_costs_a_few_numbers_a_hand_and_shows_progress(holdem, tmp_path, monkeypatch):
    def peak_bytes(hands):
        (tmp_path / "a.log").write_text("".join(f"STATE:{n}:f:AsKd|7h2c:0|0:a|b\n" for n in range(hands)))
        tracemalloc.start()
        try:
            result = score_logs([tmp_path / "a.log"])
            assert (result.hands, len(result.warnings)) == (hands, 12)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    monkeypatch.setattr("offline.evaluation.score.scoring._MOST_WARNINGS", 10)
    monkeypatch.setattr("bot.formats.records.lines._BLOCK_BYTES", 8000)
    # The interpreter's free lists fill during the first hands, and the other tests' threads add noise.
    short, long = peak_bytes(2500), peak_bytes(6500)
    assert (long - short) / 4000 < 100
    monkeypatch.setattr("offline.cli._progress._SECONDS_BETWEEN_READING_LINES", -1)
    assert holdem("score", "a.log").err.startswith("8 of 200 kB read\n16 of 200 kB read\n")


def test_running_out_of_memory_is_a_refusal(holdem, tmp_path, monkeypatch):
    (tmp_path / "a.log").write_text(LOG)
    monkeypatch.setattr("offline.evaluation.score.ledger.Ledger.add", lambda *_: bytearray(2**60))
    assert holdem("score", "a.log") == (2, "", "error: out of memory: score fewer hands at once\n")

from collections import Counter

import pytest

LOG = """\
STATE:0:r300f:8h4c|6c5h:-100|100:Ann|Ben
STATE:1:r20000c///:Ah2d|KsKd/3c4s5h/9d/Jc:20000|-20000:Ben|Ann
STATE:2:cc/cc/cc/cc:Ah8h|AsQc/Jd7hJc/Kh/Ks:0|0:Ann|Ben
SCORE:-20100|20100:Ann|Ben
"""


@pytest.mark.parametrize(
    ("name", "game", "hands"),
    [
        ("acpc2016_nolimit_act1_hitcz", "nolimit", 3000),
        ("acpc2017_nolimit_slumbot_big_pots", "nolimit", 29),
        ("nolimit_1500", "holdem.nolimit.2p.reverse_blinds.game", 1500),
        ("wire_nolimit_40", "nolimit", 40),
        ("limit_500", "holdem.limit.2p.reverse_blinds.game", 500),
    ],
)
def test_every_hand_of_the_real_logs_is_reproduced(holdem, shared, name, game, hands):
    path, logged = shared / "hands" / f"{name}.log", Counter()
    for fields in (line.split(":") for line in path.read_text().splitlines() if line.startswith("STATE")):
        logged.update(dict(zip(fields[5].split("|"), map(int, fields[4].split("|")), strict=True)))
    result = holdem(
        "score", path, "--game", game if game == "nolimit" else path.with_name(game), "--json"
    ).json
    assert (result["hands"], result["chips"], result["warnings"]) == (hands, dict(logged), [])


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
    hands = (tmp_path / "all.log").read_text().splitlines(True)[1:-1]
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

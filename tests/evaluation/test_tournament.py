import json
from pathlib import Path

import pytest

from offline.evaluation.play.results import Pairing
from offline.evaluation.rankings import Rankings

FLAGS = ("--hands", 20, "--seed", 1, "--json")


def rankings(**chips):
    pairings = [Pairing(tuple(names), won, (0, 0), (0, 0)) for names, won in chips.items()]
    return Rankings(sorted(set("".join(chips))), pairings, big_blind=100)


def places(standings):
    return [(each.rank, each.name, each.win_rate.mbb) for each in standings]


def test_bankroll_rewards_the_exploiter_and_the_runoff_the_unbeaten():
    ranks = rankings(ab=(-10, -30), ac=(400, 400), bc=(20, 60))
    assert places(ranks.bankroll()) == [(1, "a", 950), (2, "b", 150), (3, "c", -1100)]
    assert places(ranks.runoff()) == [(1, "b", 100), (2, "a", -100), (3, "c", -1100)]
    assert ranks.cross_table()["b", "a"] == pytest.approx((4, 100, 12.7062 * 50))


def test_agents_that_tie_share_a_rank():
    circle = rankings(ab=(10,), bc=(10,), ca=(10,))
    assert places(circle.runoff()) == places(circle.bankroll()) == [(1, "a", 0), (1, "b", 0), (1, "c", 0)]
    assert [each.rank for each in rankings(ab=(10,), ac=(10,), bc=(0,)).runoff()] == [1, 2, 2]


def test_each_cell_is_the_match_that_holdem_match_plays(holdem, tmp_path):
    result = holdem(
        "tournament", "random", "raise", "fold", *FLAGS, "--logs", "logs", "--report", "r.html"
    ).json
    match = holdem("match", "random", "fold", *FLAGS, "--log", "a.log").json
    assert result["cross_table"]["random"]["fold"] == {key: match[key] for key in ("hands", "mbb", "ci95")}
    assert result["cross_table"]["fold"]["raise"]["mbb"] == -750
    assert (tmp_path / "logs" / "random+fold.log").read_text() == (tmp_path / "a.log").read_text()
    chips = holdem("score", *(tmp_path / "logs").iterdir(), "--json").json["chips"]
    assert {each["name"]: round(each["mbb"] * 40 / 10) for each in result["bankroll"]} == chips
    assert "random" in (tmp_path / "r.html").read_text()


def test_the_text_has_the_cross_table_and_both_rankings(holdem):
    lines = [" ".join(line.split()) for line in holdem("tournament", "fold", "raise").out.splitlines()]
    assert lines[1:4] == ["fold raise", "fold - -750 ± 0", "raise +750 ± 0 -"]
    for title in ("Total bankroll", "Instant run-off"):
        assert lines[lines.index(title) + 1] == "1. raise +750.0 ± 0.0 mbb/hand (95%) over 1,000 hands"


def test_it_resumes_after_a_failure_without_playing_a_match_again(holdem, client):
    agents = ("random", "fold", f"call={client.spec('die')}")
    stopped = holdem("tournament", *agents, *FLAGS, "--state", "s.json")
    assert stopped.status == 1
    assert "same command to resume" in stopped.err
    resumed = holdem("tournament", "random", "fold", "call", "--hands", 20, "--json", "--state", "s.json")
    assert "Matches left to play: 2" in resumed.err
    assert "random against fold" not in resumed.err
    assert resumed.json == holdem("tournament", "random", "fold", "call", *FLAGS).json


def test_the_first_version_of_the_state_is_still_read(holdem, tmp_path):
    (tmp_path / "s.json").write_bytes(Path(__file__).with_name("tournament_v1.json").read_bytes())
    run = holdem("tournament", "fold", "bot:iterations=50", "--hands", 4, "--state", "s.json", "--json")
    assert "Matches left to play: 0" in run.err
    assert run.json["cross_table"]["fold"]["bot_iterations=50"]["mbb"] == -625
    assert run.json["late"] == {"bot_iterations=50": 0, "fold": 3}


@pytest.mark.parametrize(
    ("arguments", "edit", "cause"),
    [
        ("call", {}, "at least two agents"),
        ("call fold --hands 4", {}, "--hands 2"),
        ("call fold --seed 2", {}, "--seed 1"),
        ("call fold --game limit", {}, "another --game"),
        ("call fold=raise", {}, "fold played as"),
        ("call fold --report s.json", {}, "the same file"),
        ("call fold", {"version": 2}, "format version 2"),
        ("call fold", {"format": "spot"}, "not a tournament's state"),
        ("call fold", {"hands": 6}, "damaged"),
        ("call fold", {"sead": 6}, "sead: unknown key"),
    ],
)
def test_a_state_that_does_not_fit_is_refused_and_left_alone(holdem, tmp_path, arguments, edit, cause):
    flags, state = ("--hands", 2, "--seed", 1, "--state", "s.json"), tmp_path / "s.json"
    holdem("tournament", "call", "fold", *flags)
    state.write_text(text := json.dumps(json.loads(state.read_text()) | edit))
    run = holdem("tournament", *flags, *arguments.split())
    assert run.status == 2
    assert cause in run.err
    assert state.read_text() == text

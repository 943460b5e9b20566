"""`holdem score` on card rooms' files, and at tables of more than two."""

from pathlib import Path

import pytest

from tests.formats.histories import PHH, SIDE_POTS, STARS_FOLD

HISTORIES = Path(__file__).parents[1] / "fixtures" / "histories"
ONE = {"ada": 1, "ben": -1}


@pytest.mark.parametrize(
    ("name", "hands", "chips", "warning"),
    [
        ("phh-hidden-loser.phhs", 3, {"ada": 31, "ben": -31, "cy": 0}, None),
        ("phh-raked-stacks.phh", 1, {"ada": -30, "ben": 30}, "the rake, which took 1.00"),
        ("phh-big-blind-ante.phh", 1, {"ada": -400, "ben": 400}, None),
        ("phh-text-ids.phhs", 2, {"ada": 3, "ben": -3}, None),
        ("stars-cap.txt", 2, {"ada": -19, "ben": 19}, None),
        (
            "stars-cash-out.txt",
            1,
            {"ada": -50, "ben": 50},
            "cashed out for 81.13, which the totals leave out: ada made +31.13",
        ),
        ("stars-name-like-title.txt", 2, {"ada": 1, "Poker Ace #2": 1, "ben": -2}, None),
        (
            "gg-jackpot-fee.txt",
            1,
            {"b3f0a211": 12, "Hero": -12},
            "3.20: 1.20 of rake and 2.00 for the jackpot",
        ),
        ("stars-name-comma.txt", 1, {"ada 1,000": 1, "ben": -1}, None),
        ("stars-name-folds.txt", 2, {"ada": 2, "ben": -1, "foldsmuch": -1}, None),
        ("stars-cut-hand.txt", 2, {"ada": 2, "ben": -2}, "1 unfinished (hand 111"),
        ("stars-rupees.txt", 1, ONE, None),
        ("stars-converted-title.txt", 1, ONE, None),
        ("stars-windows-1252.txt", 1, ONE, None),
    ],
    ids=lambda value: value if str(value).endswith(("txt", "phh", "phhs")) else "",
)
def test_a_history_gives_its_totals(holdem, name, hands, chips, warning):
    result = holdem("score", HISTORIES / name, "--json").json
    assert (result["hands"], result["chips"]) == (hands, chips)
    assert [warning in each for each in result["warnings"]] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("stars-draw-game.txt", "the game is not limit or no-limit Hold'em"),
        ("site-888.txt", "888poker's format"),
    ],
)
def test_a_file_without_a_usable_hand_is_refused_only_if_it_is_alone(holdem, name, cause):
    run = holdem("score", HISTORIES / name)
    assert (run.status, cause in run.err) == (2, True)
    result = holdem("score", HISTORIES / name, HISTORIES / "stars-rupees.txt", "--json").json
    assert (result["chips"], [cause in each for each in result["warnings"]]) == (ONE, [True])


def test_each_cause_for_leaving_hands_out_is_counted(holdem, tmp_path):
    hands = [PHH.replace("NT", "PO"), PHH.replace("900", "350"), PHH, PHH.replace(", 'p2 f'", ""), PHH[:-9]]
    (tmp_path / "a").write_text("".join(f"[{place}]\n{hand}\n" for place, hand in enumerate(hands)))
    result = holdem("score", "a", "--json").json
    assert (result["chips"], sorted(result["left_out"].values())) == ({"p1": 300, "p2": -300}, [1, 1, 2])
    assert result["warnings"] == [
        "a: left out 4 of its 5 hands: 2 damaged (the first is line 15: 'p1 cbr 350': too small: "
        "the minimum is 500); 1 at line 1: the variant is 'PO', not Texas Hold'em, which is NT or FT; "
        "1 unfinished (hand 4: it stops before it is over)"
    ]


def test_every_player_is_reported_over_tables_of_all_sizes(holdem, tmp_path):
    (tmp_path / "a").write_text(SIDE_POTS + STARS_FOLD)
    result = holdem("score", "a", "--json").json
    rates = {name: (each["hands"], each["mbb"]) for name, each in result["players"].items()}
    assert rates == {"a": (2, -7750), "b": (2, 5312.5), "c": (1, 5000), "d": (1, -125)}
    assert result["warnings"] == ["the totals add up unlike units ($, chips), but the win rates hold"]
    assert "c: +1,000 chips, +5,000.0 mbb/hand over 1 hand" in holdem("score", "a").out


def test_an_all_in_of_three_is_averaged_over_the_rivers(holdem, tmp_path):
    (tmp_path / "a").write_text(
        "STATE:0:ccc/ccc/r20000cc/:AsAd|KsKd|QsQd/2c7d9h/3s/Kh:-20000|40000|-20000:a|b|c"
    )
    result = holdem("score", "a", "--json").json
    # Of 42 rivers, two are kings and two are queens.
    means = {name: 60_000 * rivers / 42 - 20_000 for name, rivers in zip("abc", (38, 2, 2), strict=True)}
    assert result["all_in"]["chips"] == pytest.approx(means)
    assert result["all_in"]["players"]["a"]["mbb"] == pytest.approx(10 * means["a"])


def test_deals_that_were_played_in_rotation_have_their_interval_over_deals(holdem, tmp_path):
    deals = [("ff", "2c2d|AsKd|7h7c", "-50|50|0"), ("r300ff", "3c2d|AsKd|7h7c", "-50|-100|150")]
    lines = [
        f"STATE:{number}:{betting}:{cards}:{chips}:{names}\n"
        for names in ("a|b|c", "c|a|b", "b|c|a")
        for number, (betting, cards, chips) in enumerate(deals)
    ]
    (tmp_path / "a").write_text("".join(lines))
    assert holdem("score", "a", "--json").json["players"]["a"] == {
        "hands": 6,
        "mbb": 0,
        "ci95": 0,
        "duplicate": True,
    }
    (tmp_path / "a").write_text("".join(lines[1:]))
    assert not holdem("score", "a", "--json").json["players"]["a"]["duplicate"]


def test_a_game_that_leaves_its_seats_open_takes_the_logs(holdem, tmp_path):
    (tmp_path / "a").write_text("STATE:0:r1000cf///:2c3d|4c5d|2h3s/AsKsQs/Js/Ts:50|-100|50:a|b|c")
    assert "give the game yourself" in holdem("score", "a").err
    result = holdem("score", "a", "--game", "stack=10bb", "--json").json
    assert (result["chips"], result["warnings"]) == ({"a": 50, "b": -100, "c": 50}, [])

import pytest

from bot.clients.events import Abandoned, Begun, Result, Shown
from bot.clients.handlog import HandLog
from bot.errors import InputError
from bot.poker.betting import FOLD, Betting
from bot.poker.game import NO_LIMIT, Game
from bot.poker.hand import Deal
from offline.evaluation.score.scoring import score_logs

VERSION_1 = """\
# holdem-bot chipzen log, version 1
# - match m has begun, against Anybody
# holdem-bot game, version 1: {"betting":"nolimit","blinds":[20,10],"stacks":[900,1100]}
# open: # {"id":"m:1"}
STATE:0:f:|7c2d:10|-10:Opponent|holdem-bot # {"id":"m:1","scores":{"aivat_score":-2.5}}
# result: hand 1, of which not all is known # {"id":"m:2","chips":300,"big_blind":40}
# abandoned: interrupted # {"id":"m:3","forfeit":40}
# open: # {"id":"m:4"}
"""


def opened(path):
    return HandLog(path, "chipzen", "Opponent")


def folded(game):
    return Result(
        -game.blinds[1], game.big_blind, Shown(1, Betting.start(game).after(FOLD), Deal(((), (0, 1)), ()))
    )


def test_a_log_of_version_1_is_read(tmp_path):
    (tmp_path / "log").write_text(VERSION_1)
    with opened(tmp_path / "log") as log:
        first, second = Result(-10, 20, None, "m:1", {"aivat_score": -2.5}), Result(300, 40, None, "m:2")
        assert (log.earlier, log.left_open) == ([first, second, log.earlier[2]], {"m:4"})
        assert log.earlier[2][1:] == ("m:3", 40)


def test_a_log_that_is_torn_goes_on(tmp_path):
    path = tmp_path / "log"
    for end in range(VERSION_1.index("\n"), len(VERSION_1), 9):
        path.write_text(VERSION_1[:end])
        with opened(path) as log:
            log.finish(9, folded(NO_LIMIT))
            earlier = len(log.earlier)
        with opened(path) as log:
            assert (len(log.earlier), log.earlier[-1]) == (earlier + 1, Result(-50, 100))


def test_a_torn_end_closes_the_open_hand(tmp_path):
    path, end = tmp_path / "log", 'STATE:1:f:|7c2d:10|-10:Opponent|holdem-bot # {"id":"m:4"}'
    for length in range(1, len(end)):
        path.write_text(VERSION_1 + end[:length])
        for _ in ("mended", "read again"):
            with opened(path) as log:
                assert (len(log.earlier), log.earlier[-1].hand_id, log.left_open) == (4, "m:4", set())


def test_a_bookmark_comes_back_as_it_was(tmp_path):
    hand = Begun("m:1", None, {"opponent": "two  spaces # \u2028\x9b\n"})
    with opened(tmp_path / "log") as log:
        log.begin(hand)
    with opened(tmp_path / "log") as log:
        assert log.unfinished == {"m:1": hand}


def test_a_log_in_use_is_refused(tmp_path):
    with opened(tmp_path / "log"), pytest.raises(InputError, match="in use by another run"):
        opened(tmp_path / "log")


def test_mending_a_log_keeps_a_link_to_it(tmp_path):
    (tmp_path / "real").write_text(VERSION_1 + "STA")
    (tmp_path / "link").symlink_to("real")
    with opened(tmp_path / "link") as log:
        log.finish(9, folded(NO_LIMIT))
    assert "STATE:9" in (tmp_path / "real").read_text()


def test_each_change_of_game_is_stated_across_runs(tmp_path):
    for game in (Game(blinds=(20, 10)), NO_LIMIT):
        with opened(tmp_path / "log") as log:
            log.finish(0, folded(game))
    score = score_logs([tmp_path / "log"])
    assert score.chips["holdem-bot"] == -60


@pytest.mark.parametrize("text", ['x # {"forfeit": 5}', "x\nSTATE:0"])
def test_a_venues_words_stay_words(tmp_path, text):
    with opened(tmp_path / "log") as log:
        log.begin(Begun("a # b"))
        log.abandon(text)
    with opened(tmp_path / "log") as log:
        (hand,) = log.earlier
        assert (type(hand), hand.forfeit, log.left_open) == (Abandoned, None, {"a # b"})

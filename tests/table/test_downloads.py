import io
import random

import pytest
from pokerkit import HandHistory

from bot.formats.gamedef import parse_game
from bot.formats.matchlog import read_log
from bot.poker.game import LIMIT, NO_LIMIT, Game
from tests.formats.histories import records


@pytest.mark.parametrize(
    ("asked", "game"),
    [({}, NO_LIMIT), ({"big_blinds": 20}, Game(stacks=(2000, 2000))), ({"betting": "limit"}, LIMIT)],
)
def test_the_files_hold_the_finished_hands_with_the_tables_results(sit, tmp_path, asked, game):
    rng = random.Random(1)

    def choose(options):
        moves = [{"action": "call"}] * 4 + [{"action": "fold"}] * bool(options["to_call"])
        if options["min_to"]:
            moves += [{"action": "raise", "to": options[size]} for size in ("min_to", "max_to")]
        return rng.choice(moves)

    seat = sit(**asked)
    for _ in range(6):
        seat.play_out(choose)
        seat.post("deal")
    won = [past["won"] for past in seat.view["history"]]

    assert parse_game(seat.get("/table.game").text, "table.game") == game
    log = tmp_path / "hands.log"
    log.write_text(seat.get("/hands.log").text)
    assert [hand.deal.payoffs(hand.betting)[hand.names.index("human")] for hand in read_log(log, game)] == won
    assert log.read_text().endswith(f"SCORE:{-sum(won)}|{sum(won)}:bot|human\n")

    for download in ("/hands.log", "/hands.phhs"):
        hands = records(seat.get(download).text)
        assert [hand.payoffs()[hand.names.index("human")] for hand in hands] == won
        assert {hand.betting.game for hand in hands} == {game}

    histories = HandHistory.load_all(io.BytesIO(seat.get("/hands.phhs").content))
    assert [list(each)[-1].payoffs[each.players.index("human")] for each in histories] == won

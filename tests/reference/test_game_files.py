"""The ACPC's own definitions of its two heads-up games."""

import pytest

from bot.formats.gamedef import load_game
from bot.poker.game import LIMIT, NO_LIMIT
from tests.poker.test_dealer_cases import assert_edits_are_read_as_the_dealer_reads_them


@pytest.mark.parametrize(("name", "game"), [("nolimit", NO_LIMIT), ("limit", LIMIT)])
def test_the_named_games_are_the_competitions_files(shared, name, game):
    assert load_game(name) == game == load_game(str(shared / f"hands/holdem.{name}.2p.reverse_blinds.game"))


def test_edits_are_read_as_the_dealer_reads_them(shared):
    text = (shared / "hands/holdem.nolimit.2p.reverse_blinds.game").read_text()
    assert_edits_are_read_as_the_dealer_reads_them(text)

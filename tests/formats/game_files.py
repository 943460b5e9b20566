"""The ACPC's two heads-up games, as `.game` files."""

_HOLDEM = {
    "numSuits": "4",
    "numRanks": "13",
    "numPlayers": "2",
    "numHoleCards": "2",
    "numRounds": "4",
    "numBoardCards": "0 3 1 1",
    "firstPlayer": "2 1 1 1",
}


def _file(betting, settings):
    lines = [f"{key} = {values}" for key, values in (_HOLDEM | settings).items()]
    return "\n".join(["GAMEDEF", betting, *lines, "END GAMEDEF", ""])


STANDARD_FILES = {
    "nolimit": _file("nolimit", {"blind": "100 50", "stack": "20000 20000"}),
    "limit": _file("limit", {"blind": "10 5", "raiseSize": "10 10 20 20", "maxRaises": "3 4 4 4"}),
}

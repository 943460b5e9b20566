"""A table's finished hands as files. The hand in progress is never among them."""

from bot.formats.logheader import game_comment
from bot.formats.phh import phh_text
from bot.poker.game import Game
from bot.server.table.table import Table


def acpc_log(table: Table) -> str:
    game, hands = table.game, table.state.finished
    stacks = "" if game.is_limit else f", stacks {game.effective_stack}"
    won = sum(hand.payoffs[hand.seat] for hand in hands)
    lines = [
        f"# holdem-bot table: {game.betting}, blinds {min(game.blinds)}/{game.big_blind}{stacks}",
        f"# {game_comment(game)}",
        *(hand.logged().text() for hand in hands),
        f"SCORE:{-won}|{won}:bot|human",
    ]
    return "\n".join(lines) + "\n"


def phh_file(table: Table) -> str:
    return phh_text(hand.logged() for hand in table.state.finished)


def game_file(game: Game) -> str:
    """The ACPC's definition of a table's game, for the dealer or any `--game` option."""
    limits = (
        {"raiseSize": game.raise_sizes, "maxRaises": game.max_raises}
        if game.is_limit
        else {"stack": game.stacks}
    )
    settings = {
        "numPlayers": (2,),
        "numRounds": (game.streets,),
        "blind": game.blinds,
        **limits,
        "firstPlayer": tuple(seat + 1 for seat in game.first_to_act),
        "numSuits": (4,),
        "numRanks": (13,),
        "numHoleCards": (2,),
        "numBoardCards": (0, 3, 1, 1),
    }
    lines = [f"{key} = {' '.join(map(str, values))}" for key, values in settings.items()]
    return "\n".join(["GAMEDEF", game.betting, *lines, "END GAMEDEF", ""])

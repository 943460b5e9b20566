"""Our games and OpenSpiel's `universal_poker`, which has the ACPC's rules and our numbers for cards."""

import json
from dataclasses import replace
from typing import Any

import pyspiel

from bot.clients.events import Shown
from bot.errors import InputError
from bot.formats.acpc import parse_betting
from bot.formats.gamedef import parse_game
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.cards import parse_cards
from bot.poker.game import Game, require_heads_up
from bot.poker.hand import Deal, FinishedHand, Hand

_FOLD, _CALL, _LIMIT_RAISE = 0, 1, 2
_DEFAULTS = {"betting": "nolimit", "bettingAbstraction": "fcpa", "numPlayers": 2, "numSuits": 4}
_KEYS = (
    *("numPlayers", "numRounds", "numSuits", "numRanks", "numHoleCards", "numBoardCards"),
    *("blind", "stack", "raiseSize", "firstPlayer", "maxRaises"),
)


def load_game(game: Game) -> Any:
    """Our seats are its players, and every bet size is allowed."""
    require_heads_up(game, "an OpenSpiel agent")
    if game.ante or game.bb_ante:
        raise InputError("OpenSpiel's universal_poker has no antes")
    lists = {
        "blind": game.blinds,
        "firstPlayer": [seat + 1 for seat in game.first_to_act],
        "maxRaises": game.max_raises,
        "numBoardCards": (0, 3, 1, 1),
        **({"raiseSize": game.raise_sizes} if game.is_limit else {"stack": game.stacks}),
    }
    if game.is_limit and game.stacks != Game.limit().stacks:
        raise InputError("OpenSpiel's limit games have no stacks")
    fixed = {"numPlayers": 2, "numRounds": 4, "numSuits": 4, "numRanks": 13, "numHoleCards": 2}
    parameters = {key: " ".join(map(str, values)) for key, values in lists.items()}
    parameters |= {"betting": game.betting, "bettingAbstraction": "fcpa" if game.is_limit else "fullgame"}
    return pyspiel.load_game("universal_poker", {**fixed, **parameters})


def read_game(spiel_game: Any) -> Game:
    """With OpenSpiel's players as seats. For `repeated_poker`, the game of its first hand."""
    if (name := spiel_game.get_type().short_name) not in ("universal_poker", "repeated_poker"):
        raise InputError(f"the bot plays universal_poker and repeated_poker, not {name}")
    if (players := spiel_game.num_players()) != 2:
        raise InputError(f"the bot in OpenSpiel is heads-up only, and this game has {players} seats")
    parameters = _parameters(spiel_game)
    if (parameters["betting"], parameters["bettingAbstraction"]) == ("limit", "fullgame"):
        raise InputError("OpenSpiel offers no raise in limit with bettingAbstraction=fullgame: leave it out")
    if parameters.get("boardCards") or parameters.get("potSize"):
        raise InputError("the bot plays whole hands, so the game cannot set boardCards or potSize")
    lines = [f"{key} = {parameters[key]}" for key in _KEYS if parameters.get(key, "") != ""]
    return parse_game("\n".join([parameters["betting"], *lines]), "the OpenSpiel game")


def without_odds(spiel_game: Any) -> Any:
    """The same game, but its states do not run `calcOddsNumSims` deals whenever they are read."""
    parameters = spiel_game.get_parameters()
    hands = parameters.get("universal_poker_game_string", parameters)
    if not hands.pop("calcOddsNumSims", 0):
        return spiel_game
    return pyspiel.load_game(spiel_game.get_type().short_name, parameters)


def read_hand(state: Any, game: Game, hand_id: str) -> Hand:
    """What the player to act may see. The state holds the other's cards too, and they are not passed on."""
    _, betting, deal = _read_line(_hand_fields(state)["acpc_state"], state, game, state.current_player())
    return deal.view(betting, hand_id)


def read_ending(state: Any, action: int, game: Game, player: int) -> FinishedHand | None:
    """What `player` has seen of the hand, if this action or card ends it."""
    after = state.child(action)
    if hasattr(state, "acpc_hand_histories"):
        lines = after.acpc_hand_histories()[len(state.acpc_hand_histories()) :]
    else:
        lines = [_hand_fields(after)["acpc_state"]] if after.is_terminal() else []
    if not lines:
        return None
    seat, betting, deal = _read_line(lines[0], state, game, player)
    return deal.seen_by(seat, betting)


def _read_line(line: str, state: Any, game: Game, player: int) -> Shown:
    """An ACPC state of the hand that `state` is in, with our seats."""
    fields = _hand_fields(state)
    game = replace(game, blinds=tuple(fields["blinds"]), stacks=tuple(fields["starting_stacks"]))
    if state.get_game().get_type().short_name == "repeated_poker":
        button = state.dealer_seat()
        game = replace(game, first_to_act=(button, *[1 - button] * 3))
    betting, cards = line.split("\n")[0].split(":")[2:4]
    private, _, board = cards.partition("/")
    first, second = map(parse_cards, private.split("|"))
    seat = player
    if game.first_to_act[0] == 0 and game.blinds[0] <= game.blinds[1]:
        # The strategies know the big blind as seat 0.
        first_to_act = tuple(1 - each for each in game.first_to_act)
        game = replace(game, blinds=game.blinds[::-1], stacks=game.stacks[::-1], first_to_act=first_to_act)
        seat, first, second = 1 - player, second, first
    return Shown(
        seat, parse_betting(betting, game), Deal((first, second), parse_cards(board.replace("/", "")))
    )


def action_number(action: Action, game: Game) -> int:
    """In a game with every bet size."""
    if action.kind == "raise":
        return _LIMIT_RAISE if game.is_limit else action.total
    return _FOLD if action == FOLD else _CALL


def read_action(number: int, betting: Betting) -> Action:
    if number in (_FOLD, _CALL):
        return FOLD if number == _FOLD else CALL
    is_fixed = betting.game.is_limit and number == _LIMIT_RAISE
    return raise_to(betting.raise_range[0] if is_fixed and betting.raise_range else number)


def nearest_legal(action: Action, state: Any) -> int:
    """A `bettingAbstraction` offers only a few raises. The nearest by ratio stands in for ours."""
    if action.kind != "raise":
        return _FOLD if action == FOLD else _CALL
    legal: list[int] = state.legal_actions()
    if not (raises := legal[legal.index(_CALL) + 1 :]):
        return _CALL
    if _parameters(state.get_game())["bettingAbstraction"] == "fullgame":
        return min(max(action.total, raises[0]), raises[-1])
    player = state.current_player()
    totals = {each: _hand_fields(state.child(each))["player_contributions"][player] for each in raises}
    return min(raises, key=lambda each: max(totals[each] / action.total, action.total / totals[each]))


def _hand_fields(state: Any) -> Any:
    fields = json.loads(state.to_json())
    return json.loads(inner) if (inner := fields.get("current_universal_poker_json")) else fields


def _parameters(spiel_game: Any) -> Any:
    """`repeated_poker` keeps those of its hands as they were given, without the defaults."""
    parameters = spiel_game.get_parameters()
    return _DEFAULTS | parameters.get("universal_poker_game_string", parameters)

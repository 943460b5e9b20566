"""The ACPC's notation for actions, cards and match states. Raise amounts are totals for the hand."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bot.errors import InputError
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.cards import cards_text, parse_cards, require_distinct
from bot.poker.game import BOARD_SIZES, STREET_NAMES, Game, require_seats
from bot.poker.hand import Hand, require_board

_TOKEN = re.compile(r"[rb][0-9]{0,12}|.", re.DOTALL)
_MATCHSTATE = re.compile(r"MATCHSTATE:([0-9]{1,3}):([0-9]{1,20}):([^:]*):([^:]*)", re.IGNORECASE)

Holes = tuple[tuple[int, ...], ...]


def parse_action(text: str, betting: Betting) -> Action:
    """Read exactly one action. Whether it is legal is for `Betting.after` to say."""
    token = text.lower()
    if token == "f":
        return FOLD
    if token == "c":
        return CALL
    if re.fullmatch(r"r[0-9]{1,12}", token):
        return raise_to(int(token[1:]))
    if token == "r" and betting.game.is_limit:
        bounds = betting.raise_range
        return raise_to(bounds[0] if bounds else 0)
    if token == "r":
        raise InputError("a no-limit raise needs an amount, as in 'r300'")
    raise InputError(f"{text[:30]!r} is not one action: write 'f', 'c', or 'r' and a total for the hand")


def action_text(action: Action, game: Game) -> str:
    sized = action.kind == "raise" and not game.is_limit
    return f"r{action.total}" if sized else action.kind[0]


def parse_betting(text: str, game: Game) -> Betting:
    """Replay betting such as 'r300c/cr700'. Slashes at the very end may be left out."""
    betting = Betting.start(game)
    slashes = 0
    for match in _TOKEN.finditer(text.lower()):
        try:
            if match[0] == "/":
                slashes += 1
                if slashes > betting.street:
                    raise InputError("a slash, but no street has closed")
            elif slashes < betting.street and not betting.is_over:
                raise InputError(f"a slash is missing before the {STREET_NAMES[betting.street]}")
            else:
                betting = betting.after(parse_action(match[0], betting))
        except InputError as error:
            raise InputError(f"betting {text[: match.end()][-60:]!r}: {error}") from None
    return betting


def betting_text(betting: Betting) -> str:
    game = betting.game
    return "/".join("".join(action_text(action, game) for action in street) for street in betting.streets)


def seats_in(line: str) -> int:
    """How many seats a matchstate or a log's line has cards for. Two, if it has no such field."""
    fields = line.split(":")
    place = 4 if fields[0].strip().upper() == "MATCHSTATE" else 3
    return max(fields[place].count("|") + 1, 2) if place < len(fields) else 2


def parse_dealt(text: str, game: Game | None = None) -> tuple[Holes, tuple[int, ...]]:
    """Read 'AsKd|/Qh7c2d/3s' as each seat's hole cards (empty if hidden) and the board."""
    private, *public = text.split("/")
    seats = [parse_cards(hole) for hole in private.split("|")]
    if game and len(seats) != game.seats:
        raise InputError(f"the cards are for {len(seats)} players, but the game has {game.seats}")
    require_seats(len(seats))
    for hole in seats:
        if len(hole) not in (0, 2):
            hint = ": is the slash before the flop missing?" if len(hole) > 2 else ""
            raise InputError(f"a player holds 2 hole cards, not {len(hole)}{hint}")
    if len(public) > 3:
        raise InputError("the board has more than three parts")
    board: tuple[int, ...] = ()
    for street, part in enumerate(public, start=1):
        board += parse_cards(part)
        if len(board) != BOARD_SIZES[street]:
            raise InputError(
                f"the board has {len(board)} cards on the {STREET_NAMES[street]}, not {BOARD_SIZES[street]}: "
                "a slash goes before each street's cards"
            )
    require_distinct(sum(seats, board))
    return tuple(seats), board


def dealt_text(holes: Holes, board: Sequence[int]) -> str:
    streets = [cards_text(part) for part in (board[:3], board[3:4], board[4:]) if part]
    return "/".join(["|".join(map(cards_text, holes)), *streets])


class MatchState(NamedTuple):
    """One line from the dealer. It may be anybody's turn, or the hand may be over.

    >>> line = "MATCHSTATE:1:30:r300c/c:|AsKd/Qh7c2d"
    >>> MatchState.parse(line, Game()).text() == line
    True
    """

    seat: int
    hand_number: int
    betting: Betting
    holes: Holes
    board: tuple[int, ...]

    @classmethod
    def parse(cls, line: str, game: Game | None = None) -> "MatchState":
        """Without a game, it is the ACPC's no-limit game for as many seats as the line has."""
        match = _MATCHSTATE.fullmatch(line.strip())
        if not match:
            raise InputError("a matchstate has the form MATCHSTATE:position:hand number:betting:cards")
        game = game or Game.usual(seats_in(line))
        holes, board = parse_dealt(match[4], game)
        seat = int(match[1])
        if seat >= game.seats:
            raise InputError(f"position {seat} does not exist: the game has {game.seats} players")
        if not holes[seat]:
            raise InputError(f"the hole cards of position {seat} are missing")
        betting = parse_betting(match[3].strip(), game)
        if not betting.is_over or board:
            require_board(betting, board)
        return cls(seat, int(match[2]), betting, holes, board)

    def text(self) -> str:
        cards = dealt_text(self.holes, self.board)
        return f"MATCHSTATE:{self.seat}:{self.hand_number}:{betting_text(self.betting)}:{cards}"

    def hand(self) -> Hand:
        """The decision that this state asks for. InputError if it asks for none."""
        return Hand(self.betting, self.seat, self.holes[self.seat], self.board, str(self.hand_number))

"""ACPC text: a log's STATE lines, and matchstates, bare or as the dealer prints them."""

import re
from collections.abc import Iterator

from bot.errors import InputError
from bot.formats.acpc import MatchState, seats_in
from bot.formats.logheader import parse_header
from bot.formats.matchlog import LoggedHand, line_content, parse_log_line
from bot.formats.records.record import Lines, Reading, Record
from bot.poker.game import MAX_SEATS, NO_LIMIT, Game
from bot.poker.hand import Deal

START = re.compile(r"\W{0,9}STATE\s*:|[^#;]{0,80}MATCHSTATE:", re.IGNORECASE)
VIEWER, OPPONENT = "Bot", "Opponent"

_QUOTES = "\"'`“”"
_SEATS = tuple(f"seat {seat + 1}" for seat in range(MAX_SEATS))
_SCORE = re.compile(r"SCORE\s*:(.*)", re.IGNORECASE)
_MATCHSTATE = re.compile(
    r"(?!STATE)(?:(?P<way>TO|FROM)\s+(?P<seat>[1-9])\b)?.{0,80}?"
    r"(?P<state>MATCHSTATE(?::(?P<position>[^:]*):(?P<number>[^:]*):[^:]*:[^:]*|.*))(?P<reply>:.*)?",
    re.IGNORECASE,
)
_DEALER_TALK = re.compile(
    r"(STARTED|FINISHED) at |WARNING:|ERROR:|VERSION:|FROM [1-9] at |[0-9]++( [0-9]++)++$"
    r"|[0-9.]+ seconds spent"
)


def read(lines: Lines, reading: Reading) -> Iterator[Record]:
    game, views = reading.game or NO_LIMIT, _Views(reading)
    reading.is_game_assumed = reading.game is None
    names: tuple[str, ...] | None = None
    for number, line in lines:
        content = line_content(line)
        if content.startswith(tuple(_QUOTES)):
            content = content.strip(_QUOTES)
        if line.lstrip().startswith(("#", ";")):
            if stated := _stated_game(number, line.strip(), reading):
                yield from views.finish(game)
                game = stated
        elif score := _SCORE.match(content):
            _add_totals(number, score[1], reading, views.has_seats)
        elif state := _MATCHSTATE.fullmatch(content):
            yield from views.add(number, state, game)
        elif content and not _DEALER_TALK.match(content):
            with reading.at_line(number):
                hand = _logged(content, game, names, line.endswith("\n"), reading)
            # Output that holds both says everything twice.
            yield from (seen for seen in views.finish(game) if seen.number != hand.number)
            names = hand.names
            yield Record(hand.number, hand.betting, hand.deal, names, stated=hand.payoffs)
    yield from views.finish(game)


def _game_of(line: str, game: Game, reading: Reading) -> Game:
    """Unless the game is stated whole, it has as many seats as the line."""
    if (seats := seats_in(line)) == game.seats:
        return game
    return Game.usual(seats, game.betting) if reading.is_game_assumed else reading.given_game(seats) or game


def _logged(
    line: str, game: Game, names: tuple[str, ...] | None, is_ended: bool, reading: Reading
) -> LoggedHand:
    game = _game_of(line, game, reading)
    try:
        return parse_log_line(line, game, names, is_ended)
    except InputError as error:
        if reading.is_game_assumed and not game.is_limit and str(error).startswith("betting"):
            raise InputError(
                f"{error}. Nothing states the game, so the ACPC's stacks of {game.stacks[0]:,} were assumed: "
                "give the game yourself, as in stack=100bb"
            ) from None
        raise


def _stated_game(number: int, comment: str, reading: Reading) -> Game | None:
    try:
        header = parse_header(comment, reading.folder)
    except InputError as error:
        if reading.game:
            return None
        raise InputError(f"line {number}: {error}; give the game yourself") from None
    if header is None:
        return None
    if reading.game:
        if header.is_whole and header.game != reading.given_game(header.game.seats):
            reading.warn("the log states another game than --game, which is used")
        return reading.game
    if header.missing_file:
        standard = f"the ACPC's {header.game.betting} game"
        reading.warn(f"{header.missing_file[-80:]!r} is not beside the log, so {standard} is assumed")
    reading.is_game_assumed = not header.is_whole
    return header.game


def _add_totals(number: int, fields: str, reading: Reading, has_seats: bool) -> None:
    try:
        amounts, names = ([part.strip() for part in field.split("|")] for field in fields.split(":", 1))
        totals = list(zip(names, map(float, amounts), strict=True))
    except ValueError:
        reading.warn(f"the SCORE line, line {number}, cannot be read")
        return
    for name, total in totals:
        reading.totals[name] += total
    if has_seats:
        seats = dict(zip(_SEATS, names, strict=False))
        if reading.real_names not in ({}, seats):
            raise InputError(f"line {number}: the seats have changed hands: give each match its own file")
        reading.real_names = seats


class _Views:
    """Each position's latest matchstate in one hand. Between them they show all players' cards."""

    def __init__(self, reading: Reading) -> None:
        self.has_seats = False
        self._reading = reading
        self._lines: list[tuple[int, re.Match[str]]] = []

    def add(self, number: int, line: re.Match[str], game: Game) -> Iterator[Record]:
        if self._lines:
            latest = self._lines[-1][1]
            # A reply only repeats a state, and may be late or wrong.
            if _is_reply(line) and not _is_reply(latest):
                return
            if line["number"] != latest["number"]:
                yield from self.finish(game)
        others = [each for each in self._lines if each[1]["position"] != line["position"]]
        self._lines = [*others[1 - seats_in(line["state"]) :][:MAX_SEATS], (number, line)]

    def finish(self, game: Game) -> Iterator[Record]:
        lines, self._lines = self._lines, []
        if not lines:
            return
        holes: list[tuple[int, ...]] = []
        with self._reading.at_line(lines[0][0]):
            game = _game_of(lines[0][1]["state"], game, self._reading)
        for number, line in lines:
            with self._reading.at_line(number):
                state = MatchState.parse(line["state"].rstrip(_QUOTES), game)
                holes = [new or old for new, old in zip(state.holes, holes or state.holes, strict=True)]
                cards = sum(holes, state.board)
                if len(set(cards)) < len(cards):
                    raise InputError("two players' states of this hand show the same card")
        # From the viewer on, clockwise.
        seats = range(game.seats)
        names = [VIEWER, *(f"{OPPONENT} {seat}" if game.seats > 2 else OPPONENT for seat in seats[1:])]
        if seat := line["seat"]:
            self.has_seats = True
            names = [_SEATS[(int(seat) - 1 + step) % game.seats] for step in seats]
        elif len(lines) > 1:
            names = [f"position {(state.seat + step) % game.seats}" for step in seats]
        by_position = tuple(names[position - state.seat] for position in seats)
        deal = Deal(tuple(holes), state.board)
        yield Record(state.hand_number, state.betting, deal, by_position, state.seat)


def _is_reply(line: re.Match[str]) -> bool:
    return bool(line["reply"]) or (line["way"] or "").upper() == "FROM"

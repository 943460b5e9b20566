"""The lines of one hand in PokerStars' format. A name may hold anything, so only seated ones are sought."""

import re
from collections import defaultdict
from typing import NamedTuple

from bot.errors import InputError
from bot.formats.records.history import History, Move
from bot.formats.records.record import LineError, OtherGameError
from bot.formats.records.replay import require_seats

CHAT = ' said, "'

_LONGEST_LINE, _MOST_SEATS = 300, 12
_SIGN = r"(?:Rs\.? ?|[A-Z]{0,2}[^\w\s().,/-] ?)"
_MONEY = rf"{_SIGN}?(\d[\d.,]*+)(?: ?[€£$₹])?(?!\w)"

_GAME = re.compile(
    r"Hold['\u2019]?em,? (No |Fixed )?Limit|(No |Fixed )?Limit (?:Texas )?Hold['\u2019]?em", re.I
)
_OTHER_GAME = re.compile(r"(6\+|Split|Swap|Short ?Deck) Hold|Pot Limit|Omaha (Hi/Lo )?(No )?Limit", re.I)
_STAKES = re.compile(rf"(?:\(|, ){_MONEY} ?/ ?{_MONEY}")
_CAP = re.compile(rf"- {_MONEY} Cap")
_BUTTON = re.compile(r"Seat #(\d{1,2}) is the button")
_SEAT = re.compile(rf"Seat (\d{{1,2}}): (.+) \((?=({_SIGN})?){_MONEY} in chips(.*)", re.I)
_AWAY = re.compile(r"sitting out|out of hand")
_HEADING = re.compile(r"\*\*\* ?(?:(FIRST|SECOND|THIRD) )?([A-Z][A-Z -]*[A-Z])(?=.*\*\*\*)(.*)")
_CARDS = re.compile(r"\[([^\[\]]*)\]")
_FEE = re.compile(rf"\| (Rake|Jackpot|Bingo|Fortune|Tax|Fee) {_MONEY}")
_ADDED = re.compile(rf"(?:Cash Drop to Pot ?: total|STP added:) {_MONEY}")
_SHOWN_IN_SUMMARY = re.compile(r"(?: \([a-z ]+\))* (?:mucked|showed) \[(.*?)\]")

# What may follow a name.
_POST = re.compile(rf": (?:posts? ?([a-z& ]*?)|(straddle)s?) {_MONEY}")
_BET = re.compile(rf": (?:bets|raises (?:.* )?to) {_MONEY}")
_CALL = re.compile(rf": (?:checks|calls {_MONEY})")
_GIVE_UP = re.compile(r": (folds|mucks)\b")
_SHOW = re.compile(r":? shows \[(.*?)\]")
_COLLECT = re.compile(rf":? collected {_MONEY}")
_SIDE_PAYMENTS = {
    "cashed out for": re.compile(rf"(?: cashed out the hand for |: Receives Cashout \(){_MONEY}"),
    "paid the house": re.compile(rf": (?:Pays Cashout Risk|pay premium of all-in insurance) \({_MONEY}"),
}
_IDLE = re.compile(r": (sits out|is sitting out|doesn.t show|Chooses to|get an all-in|Table deposit)")
_UNSEATED = re.compile(r"(.+): (?:folds$|checks$|(?:calls|bets|raises|posts) .*\d)")


class _Seat(NamedTuple):
    number: int
    stack: float
    is_away: bool


class Parser:
    def __init__(self, text: str, first: int) -> None:
        self.unit = ""
        """The currency's sign, if there is one."""
        self._text, self._first = text, first
        self._button: int | None = None
        self._seats: dict[str, _Seat] = {}
        self._posts: list[tuple[str, str, float]] = []
        self._moves: list[tuple[str, Move]] = []
        self._collected: defaultdict[str, float] = defaultdict(float)
        self._side_payments: list[tuple[str, str | None, float]] = []
        self._fees: dict[str, float] | None = None
        self._section = ""
        self._has_more_boards = False
        self._unread: LineError | None = None

    @property
    def is_paid(self) -> bool:
        return bool(self._collected)

    def likely_cause(self, error: InputError) -> InputError:
        """A player's line that was passed over before the error may well explain it."""
        if not self._unread or isinstance(error, OtherGameError):
            return error
        return error if isinstance(error, LineError) and error.line < self._unread.line else self._unread

    def history(self) -> History:
        title, *lines = (" ".join(line.split()) for line in self._text.split("\n"))
        is_limit = _is_limit(title[:_LONGEST_LINE])
        for number, line in enumerate(lines, start=self._first + 1):
            # Chat can quote any action.
            if line and CHAT not in line and len(line) <= _LONGEST_LINE:
                try:
                    self._read(line, number)
                except OtherGameError:
                    raise
                except InputError as error:
                    raise LineError(number, f"{line[:80]!r}: {error}") from None
        return self._history(title[:_LONGEST_LINE], is_limit)

    def _read(self, line: str, number: int) -> None:
        if self._section == "SUMMARY":
            self._read_summary(line, number)
        elif not self._section and (seat := _SEAT.match(line)):
            if seat[2] in self._seats or len(self._seats) == _MOST_SEATS:
                raise InputError("the player has two seats" if seat[2] in self._seats else "too many seats")
            self._seats[seat[2]] = _Seat(int(seat[1]), _amount(seat[4]), bool(_AWAY.search(seat[5])))
            self.unit = (seat[3] or "").strip()
        elif not self._seats and (button := _BUTTON.search(line)):
            self._button = int(button[1])
        elif heading := _HEADING.match(line):
            self._read_heading(heading, number)
        elif line.startswith("Hand cancelled"):
            raise OtherGameError("the hand was cancelled")
        elif added := _ADDED.match(line):
            self._side_payments.append(("added to the pot", None, _amount(added[1])))
        elif name := self._name_at(line.removeprefix("Dealt to "), " [") if line[:9] == "Dealt to " else None:
            self._moves.append((name, Move(number, line, "hole", cards=_last_cards(line))))
        elif not any(self._read_action(name, line, number) for name in self._names_at(line)):
            self._pass_over(line, number)

    def _names_at(self, text: str) -> list[str]:
        return sorted((name for name in self._seats if text.startswith(name)), key=len, reverse=True)

    def _name_at(self, text: str, following: str) -> str | None:
        return next((name for name in self._names_at(text) if text.startswith(following, len(name))), None)

    def _read_heading(self, heading: re.Match[str], number: int) -> None:
        run, self._section, rest = heading.groups()
        self._has_more_boards |= bool(run)
        if (
            self._section in ("FLOP", "TURN", "RIVER")
            and run in (None, "FIRST")
            and rest.endswith(("]", "*"))
        ):
            cards = _last_cards(rest)
            if self._section != "FLOP":
                cards = cards.rpartition(" ")[2]
            self._moves.append(("", Move(number, heading[0], "board", cards=cards)))

    def _read_action(self, name: str, line: str, number: int) -> bool:
        rest, move = line[len(name) :], None
        if found := _GIVE_UP.match(rest):
            move = Move(number, line, "fold" if found[1] == "folds" else "muck")
        elif found := _CALL.match(rest):
            move = Move(number, line, "call", amount=_amount(found[1] or "0"))
        elif found := _BET.match(rest):
            move = Move(number, line, "raise", amount=_amount(found[1]))
        elif found := _SHOW.match(rest):
            move = Move(number, line, "show", cards=found[1].replace("XX", "??"))
        elif found := _POST.match(rest):
            self._posts.append((name, found[1] or found[2] or "", _amount(found[3])))
        elif found := _COLLECT.match(rest):
            self._collected[name] += _amount(found[1])
        else:
            for event, pattern in _SIDE_PAYMENTS.items():
                if found := pattern.match(rest):
                    self._side_payments.append((event, name, _amount(found[1])))
                    break
        if move:
            self._moves.append((name, move))
        return bool(found or _IDLE.match(rest))

    def _pass_over(self, line: str, number: int) -> None:
        if self._name_at(line, ": "):
            self._unread = self._unread or LineError(number, f"{line[:80]!r} is not an action")
        elif stranger := _UNSEATED.match(line):
            raise InputError(f"no line gives the seat and the chips of {stranger[1][:40]!r}")

    def _read_summary(self, line: str, number: int) -> None:
        if line.startswith("Total pot"):
            self._fees = {name.lower(): _amount(amount) for name, amount in _FEE.findall(line)} or None
        elif line.startswith("Seat "):
            rest = line.partition(": ")[2]
            for name in self._names_at(rest):
                if shown := _SHOWN_IN_SUMMARY.match(rest, len(name)):
                    self._moves.append((name, Move(number, line, "show", cards=shown[1].replace("XX", "??"))))
                    break

    def _history(self, title: str, is_limit: bool) -> History:
        if not self._section:
            raise OtherGameError("the hand is unfinished, and ends before the cards are dealt")
        stakes = _STAKES.search(title)
        if is_limit and not stakes:
            raise InputError("a limit hand needs its stakes in the first line, as in '($1/$2)'")
        small, big = map(_amount, stakes.groups()) if stakes else (0, 0)
        names = self._players()
        seats = {name: seat for seat, name in enumerate(names)}
        cap = _amount(found[1]) if (found := _CAP.search(title)) else float("inf")
        stacks = [min(self._seats[name].stack, cap) for name in names]
        antes, blinds, big_blind = self._forced_bets(seats, stacks, small if is_limit else big)
        moves = [move._replace(seat=seats.get(name, 0)) for name, move in self._moves if name in (*seats, "")]
        dealt = {move.seat for move in moves if move.kind == "hole"}
        digits = re.findall(r"[0-9]{1,20}", title.partition("#")[2].split()[0])
        return History(
            int(digits[-1]) if digits else self._first,
            names,
            stacks,
            antes,
            blinds,
            big_blind,
            moves,
            limit_bets=(small, big) if is_limit else None,
            is_money=bool(self.unit),
            seat=dealt.pop() if len(dealt) == 1 else None,
            collected=[self._collected.get(name, 0) for name in names],
            fees=self._fees,
            has_more_boards=self._has_more_boards,
            side_payments=[(event, seats.get(who or ""), paid) for event, who, paid in self._side_payments],
        )

    def _players(self) -> list[str]:
        """Those who were dealt in, from the button's left."""
        playing = {name for name, _, _ in self._posts}
        playing |= {name for name, move in self._moves if move.kind in ("fold", "call", "raise", "hole")}
        if self._section == "HOLE CARDS" and not self.is_paid:
            # Their turn has yet to come.
            playing |= {name for name, seat in self._seats.items() if not seat.is_away}
        names = sorted(playing, key=lambda name: self._seats[name].number)
        require_seats(len(names))
        blinds = [name for name, kind, _ in self._posts if kind in ("small blind", "big blind")]
        if len(names) > 2 and blinds:
            # Converters misplace the button more often than the blinds.
            start = names.index(blinds[0])
        elif self._button is None and blinds:
            start = names.index(blinds[0]) + 1
        else:
            start = sum(self._seats[name].number <= (self._button or 0) for name in names)
        return names[start:] + names[:start]

    def _forced_bets(
        self, seats: dict[str, int], stacks: list[float], due: float
    ) -> tuple[list[float], list[float], float]:
        """Each seat's dead and live chips, and the big blind. `due` is the big blind of the title."""
        dead, live = [0.0] * len(seats), [0.0] * len(seats)
        big_blind, has_small_blind = 0.0, False
        for name, kind, amount in self._posts:
            seat = seats[name]
            is_first_blind = not (big_blind or has_small_blind)
            if "ante" in kind or kind in ("missed blind", "dead blind", "dead small blind"):
                dead[seat] += amount
            elif kind == "small blind":
                # A second one is owed for a blind that the player missed.
                (live if is_first_blind else dead)[seat] += amount
                has_small_blind = True
            elif kind == "big blind" and not big_blind:
                is_short = dead[seat] + amount > stacks[seat] - 1e-6
                live[seat] = big_blind = max(amount, due) if is_short else amount
            elif kind in ("small & big blinds", "small and big blinds"):
                live[seat] = min(amount, big_blind or due)
                dead[seat] += amount - live[seat]
            else:
                live[seat] = amount
        short = [seat for seat, stack in enumerate(stacks) if dead[seat] > stack - 1e-6]
        if short and not big_blind:
            # The ante took all that the big blind had, so it has no line.
            live[short[0]] = big_blind = due
        return dead, live, big_blind or (due if any(live) else 0)


def _is_limit(title: str) -> bool:
    # A tournament's name may hold another game's, and the real one comes last.
    games = list(_GAME.finditer(title))
    if not games or _OTHER_GAME.search(title, max(games[-1].start() - 11, 0)):
        raise OtherGameError("the game is not limit or no-limit Hold'em, or not in English")
    return not re.search(r"No[ -]$", title[: games[-1].start()], re.I) and "no " not in games[-1][0].lower()


def _last_cards(text: str) -> str:
    return str(["", *_CARDS.findall(text)][-1])


def _amount(text: str) -> float:
    """Thousands and decimals as any country writes them. '1.000' could be either."""
    for pattern, thousands in (
        (r"(\d+|[1-9]\d{0,2}(,\d{2,3})*,\d{3})(\.\d{1,2})?|0\.\d{3,4}", ","),
        (r"(\d+|[1-9]\d{0,2}(\.\d{3})+),\d{1,2}|[1-9]\d{0,2}(\.\d{3}){2,}", "."),
    ):
        if re.fullmatch(pattern, number := text.rstrip(".,")) and len(number) < 20:
            return float(number.replace(thousands, "").replace(",", "."))
    raise InputError(f"{text[:20]!r} is not an amount: write it without a thousands separator")

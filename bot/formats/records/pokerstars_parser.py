"""PokerKit's reader of PokerStars' lines, with antes, limit and mucked cards added."""

import re
from collections import defaultdict
from typing import Any

from pokerkit.notation import PokerStarsParser

from bot.errors import InputError
from bot.formats.records.record import OtherGameError

_STAKES = re.compile(r"\([^\w\s]?([0-9.]+)/[^\w\s]?([0-9.]+)")
_VARIANT = re.compile(r"(?<!6\+ )Hold['\u2019]em (No )?Limit")


class Parser(PokerStarsParser):
    ANTE_POSTING = re.compile(r"^(?P<player>.+): posts the ante \D?(?P<ante>[0-9.]+)")
    HOLE_CARDS_SHOWING = re.compile(r"^(?P<player>.+): shows \[(?P<cards>\w\w \w\w)\]")

    def fields(self, text: str) -> dict[str, Any]:
        """One hand's PHH fields. PokerKit's own replay is left out: it makes up actions to mend a hand."""
        title = text.partition("\n")[0]
        if not (variant := _VARIANT.search(title)):
            raise OtherGameError("the game is not limit or no-limit Hold'em, or not in English")
        try:
            return self._fields(text, title, is_limit=not variant[1])
        except InputError:
            raise
        except (KeyError, ValueError) as error:
            raise InputError(f"cannot read the hand's seats and actions: {str(error)[:100]}") from None

    def _fields(self, text: str, title: str, is_limit: bool) -> dict[str, Any]:
        play, _, summary = text.partition("*** SUMMARY ***")
        stacks, seats = self._parse_starting_stacks(play, _amount), self._parse_seats(play)
        if unseated := sorted(self._parse_players(play) - stacks.keys()):
            raise InputError(f"no line gives the seat and the chips of {unseated[0][:40]!r}")
        players = sorted(self._parse_players(play), key=seats.__getitem__)
        if len(players) != 2:
            raise OtherGameError(f"the hand has {len(players)} players, but the game is heads-up")
        antes, blinds = self._parse_antes(play, _amount), self._parse_blinds_or_straddles(play, _amount)
        numbers = [seats[player] for player in players]
        players = self._get_ordered_players(play, self._parse_final_seat(play), blinds, players, numbers)
        stakes = _STAKES.search(title)
        small, big = map(_amount, stakes.groups()) if stakes else (0, 0)
        # A short stack posts less than is due.
        ante = max(antes.values(), default=0)
        posted: list[float] = [blinds[player] for player in players]
        for seat, due in enumerate((small, small / 2) if is_limit else (big, small)):
            if antes[players[seat]] + posted[seat] > stacks[players[seat]] - 1e-6:
                posted[seat] = max(posted[seat], due)
        if not all(posted):
            raise OtherGameError("the two players do not post a small and a big blind")
        actions = self._parse_actions(play, _amount, players)
        for place, player in enumerate(players, start=1):
            line = rf"^Seat \d+: {re.escape(player)}( \([a-z ]+\))* (mucked|showed) \[(\w\w) (\w\w)\]"
            if shown := re.search(line, summary, re.MULTILINE):
                actions.append(f"p{place} sm {shown[3]}{shown[4]}")
        return {
            "variant": "FT" if is_limit else "NT",
            "antes": [ante if antes[player] else 0 for player in players[::-1]],
            "blinds_or_straddles": posted[::-1],
            "small_bet": small,
            "big_bet": big,
            "starting_stacks": [stacks[player] for player in players],
            "actions": actions,
            "players": players,
            "hand": title.partition("#")[2],
            "currency": "money" if re.search(r"\([^\w\s][0-9.]+ in chips", play) else None,
        }

    def _get_completion_betting_or_raising_to_amount(
        self, bets: defaultdict[str, int], player: str, completion_betting_or_raising_amount: int, line: str
    ) -> Any:
        """The total that a raise states: programs that imitate the format differ on the other number."""
        total = re.search(r": raises \S+ to \D?([0-9.]+)", line)
        return _amount(total[1]) if total else completion_betting_or_raising_amount


def _amount(text: str) -> Any:
    if not re.fullmatch(r"[0-9]{1,12}(\.[0-9]{1,2})?", text):
        raise InputError(f"{text[:20]!r} is not an amount: write it without a thousands separator")
    return float(text)

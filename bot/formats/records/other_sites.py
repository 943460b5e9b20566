"""Hand histories that we can name but not read."""

import re

_MARKS = {
    "888poker's format": r"#Game No ?:|\*{5} (888|Cassava|Pacific)",
    "partypoker's format": r"\*{5} Hand History for Game|Game #\d+ starts",
    "Betfair's format": r"\*{5} Betfair",
    "Winamax's format": r"Winamax Poker -",
    "Full Tilt's old format": r"Full ?Tilt ?Poker Game #",
    "the format of Ignition, Bovada and Bodog": r"(Ignition|Bovada|Bodog)\S{0,9} Hand #",
    "the Winning Poker Network's format": r"Game started at:|(Game )?Hand #\d+ - .{0,30}Holdem ?\(",
    "BetOnline's format": r"(BetOnline|TigerGaming|SportsBetting\S{0,3}) Poker Game #",
    "Ongame's format": r"\*{5} History for hand",
    "Absolute Poker's format": r"Stage #\w+:",
    "Unibet's format": r"Game #\d+: Table|Unibet Hand #",
    "iPoker's format": r"<session sessioncode|GAME #\d+ Version:",
    "Poker Now's log": r"entry,at,order",
    "a tournament summary, which has no hands,": r"(PokerStars )?Tournament #\d+,",
    "PokerStars' format in any language but English": r".{0,30}PokerStars.{0,30}(Nr\.|[nN]\.?[°º]|№|No\.)",
    "a ZIP archive, unless you unpack it,": r"PK\x03\x04",
}


def unread_format(line: str) -> str | None:
    """The refusal for a file that has this line."""
    name = next((name for name, mark in _MARKS.items() if re.match(mark, line.lstrip())), None)
    return name and f"{name} is not read"

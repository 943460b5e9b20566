"""What the real ACPC dealer did in 39 corner cases.

Every outcome is the dealer's own, so none may be changed to suit our code. The odd lines and greetings are
examples of the kind that it was sent. Each case is the first hand of a match, and has the same cards.
"""

from typing import NamedTuple

from bot.poker.game import LIMIT, NO_LIMIT, Game

HOLES, BOARD = ("8dJd", "Td4d"), ("As9d6s", "3d", "6c")
ANSWER_SECONDS = 0.5

UNEQUAL_STACKS = Game(blinds=(20, 10), stacks=(200, 1000))
DEFAULT_STACKS = Game(stacks=(2_147_483_647, 2_147_483_647))
DEFAULT_ORDER = Game(first_to_act=(0, 0, 0, 0))

# What the dealer warned of. A raise that it resized has its new total as well.
CALLED, IGNORED = ("called", None), ("ignored", None)
REPLY = "{state}:{action}\r\n"


def lifted(total):
    return "lifted", total


def lowered(total):
    return "lowered", total


class Case(NamedTuple):
    sent: str
    """Both players' actions, in turn."""
    played: str | None
    """The betting that the dealer last showed. None if it never dealt."""
    chips: int | None
    """What the big blind won. None if the match stopped before the hand was over."""
    warnings: tuple = ()
    game: Game = NO_LIMIT
    greeting: str = "VERSION:2.0.0\r\n"
    reply: str = REPLY
    delay: float = 0
    """Seconds before each reply."""

    def states(self):
        """The last line that each position received."""
        if self.played is None:
            return []
        is_showdown = self.chips is not None and not self.played.endswith("f")
        seen = [HOLES, HOLES] if is_showdown else [(HOLES[0], ""), ("", HOLES[1])]
        return [f"MATCHSTATE:{seat}:0:{self.played}:{self._cards(holes)}" for seat, holes in enumerate(seen)]

    def log_line(self):
        return f"STATE:0:{self.played}:{self._cards(HOLES)}:{self.chips}|{-self.chips}:A|B"

    def _cards(self, holes):
        return "/".join(["|".join(holes), *BOARD[: self.played.count("/")]])


_SMALLEST_RAISES = range(200, 6401, 100)

SIZES = {
    "a small raise is lifted": Case("r150 f", "r200f", -100, (lifted(200),)),
    "a negative raise is lifted": Case("r-5 f", "r200f", -100, (lifted(200),)),
    "a raise beyond the stack is all-in": Case("r99999 f", "r20000f", -100, (lowered(20000),)),
    "a re-raise adds at least the last raise": Case("r300 r301 f", "r300r500f", 300, (lifted(500),)),
    "a size is a total for the hand": Case("r300 c r200 f", "r300c/r400f", 300, (lifted(400),)),
    "each street starts again from one blind": Case(
        "r5000 c r1 r1 f", "r5000c/r5100r5200f", -5100, (lifted(5100), lifted(5200))
    ),
    "an all-in may be less than a raise": Case(
        "r15000 r16000 c", "r15000r20000c///", 20000, (lifted(20000),)
    ),
    "an all-in may be less than a blind": Case("r19950 c r1 c", "r19950c/r20000c//", 20000, (lifted(20000),)),
    "a short opponent does not lower the minimum": Case(
        "r100 r180 r200 c", "r100r180r260c///", 200, (lifted(260),), UNEQUAL_STACKS
    ),
    "a short opponent does not lower the maximum": Case("r1000 f", "r1000f", -20, game=UNEQUAL_STACKS),
}

FORBIDDEN_ACTIONS = {
    "a needless fold is a check": Case("c f r200 f", "cc/r200f", 100, (CALLED,)),
    "raising an all-in is a call": Case("r20000 r20000", "r20000c///", 20000, (CALLED,)),
    "limit has three raises before the flop": Case("r r r r r f", "rrrc/rf", 40, (CALLED,), LIMIT),
    "limit has four raises on the flop": Case("c c r r r r r r f", "cc/rrrrc/rf", 50, (CALLED,), LIMIT),
    # Nobody answered on the flop.
    "the 64th raise of a street is a call": Case(
        "r1 " * 64,
        "".join(f"r{total}" for total in _SMALLEST_RAISES) + "c/",
        None,
        (*map(lifted, _SMALLEST_RAISES), CALLED),
    ),
}

SPELLINGS = {
    "a raise without a size is a call": Case("r r300 f", "cr300f", 100, (CALLED,)),
    "the word allin is a call": Case("allin r300 f", "cr300f", 100, (CALLED,)),
    "decimals are dropped": Case("r250.9 f", "r250f", -100),
    "b is a raise": Case("b300 f", "r300f", -100),
    "capitals are read": Case("R300 F", "r300f", -100),
    "k calls an all-in": Case("r20000 k", "r20000c///", 20000),
    "the word check calls an all-in": Case("r20000 check", "r20000c///", 20000),
    "limit drops the size of a raise": Case("r500 f", "rf", -10, game=LIMIT),
}

LINES = {
    "a line feed alone ends a reply": Case("f", "f", 50, reply="{state}:{action}\n"),
    "a reply without an ending never counts": Case("f", "", None, reply="{state}:{action}"),
    "comments are skipped": Case("f", "f", 50, reply="# one\r\n; two\r\n" + REPLY),
    "a bare action is ignored": Case("f", "f", 50, (IGNORED,), reply="c\r\n" + REPLY),
    "a bare action is no answer": Case("f", "", None, (IGNORED,), reply="{action}\r\n"),
    "a reply to another hand is ignored": Case(
        "f", "f", 50, (IGNORED,), reply="MATCHSTATE:1:7::|Td4d:c\r\n" + REPLY
    ),
}

GREETINGS = {
    "another version may play": Case("f", "f", 50, greeting="VERSION:1.0.0\r\n"),
    "another greeting stops the match": Case("", None, None, greeting="HELLO\r\n"),
    "a comment before the version stops the match": Case(
        "", None, None, greeting="# hi\r\nVERSION:2.0.0\r\n"
    ),
}

CLOCKS = {
    "a late reply stops the match": Case("f", "", None, delay=0.7),
    "an empty pool of time stops the match": Case("f", "", None, delay=0.2),
    "one hand may overdraw its share of the pool": Case("f", "f", 50, delay=0.15),
}

GAME_FILES = {
    "a file without stacks has the largest": Case("r50000000 f", "r50000000f", -100, game=DEFAULT_STACKS),
    "a file without an order starts with the big blind": Case("r300 f", "r300f", 50, game=DEFAULT_ORDER),
    "a file with nolimit indented is refused": Case("", None, None),
    "a file may lack its wrapper and signs, and have an unknown key": Case("f", "f", 50),
}

CASES = SIZES | FORBIDDEN_ACTIONS | SPELLINGS | LINES | GREETINGS | CLOCKS | GAME_FILES

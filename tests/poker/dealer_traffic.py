"""What passed between the real ACPC dealer and Alice, in the first hands of a match against Bob."""

from typing import NamedTuple

from bot.formats.matchlog import LoggedHand
from bot.poker.game import NO_LIMIT

SEED = 20263

# For each hand: both holes, Alice's chips, and each state's betting and cards with her reply, if it drew one.
_HANDS = [
    (
        "KhJd|3d3h",
        -20000,
        [
            ("", "KhJd|", None),
            ("r11349", "KhJd|", "c"),
            ("r11349c/", "KhJd|/8dQd4h", "r16110"),
            ("r11349c/r16110", "KhJd|/8dQd4h", None),
            ("r11349c/r16110c/", "KhJd|/8dQd4h/3s", "r19590"),
            ("r11349c/r16110c/r19590", "KhJd|/8dQd4h/3s", None),
            ("r11349c/r16110c/r19590r20000", "KhJd|/8dQd4h/3s", "c"),
            ("r11349c/r16110c/r19590r20000c/", "KhJd|3d3h/8dQd4h/3s/Kd", None),
        ],
    ),
    (
        "AsJc|Ah4c",
        6082,
        [
            ("", "|Ah4c", "c"),
            ("c", "|Ah4c", None),
            ("cr6082", "|Ah4c", "c"),
            ("cr6082c/", "|Ah4c/7s6s3d", None),
            ("cr6082c/c", "|Ah4c/7s6s3d", "r9088"),
            ("cr6082c/cr9088", "|Ah4c/7s6s3d", None),
            ("cr6082c/cr9088f", "|Ah4c/7s6s3d", None),
        ],
    ),
    (
        "Qd3d|2c7s",
        20000,
        [
            ("", "Qd3d|", None),
            ("c", "Qd3d|", "c"),
            ("cc/", "Qd3d|/As6d7d", "r15724"),
            ("cc/r15724", "Qd3d|/As6d7d", None),
            ("cc/r15724c/", "Qd3d|/As6d7d/2h", "r16247"),
            ("cc/r15724c/r16247", "Qd3d|/As6d7d/2h", None),
            ("cc/r15724c/r16247c/", "Qd3d|/As6d7d/2h/8d", "r19597"),
            ("cc/r15724c/r16247c/r19597", "Qd3d|/As6d7d/2h/8d", None),
            ("cc/r15724c/r16247c/r19597r20000", "Qd3d|/As6d7d/2h/8d", "c"),
            ("cc/r15724c/r16247c/r19597r20000c", "Qd3d|2c7s/As6d7d/2h/8d", None),
        ],
    ),
    ("3dJc|6dJh", -50, [("", "|6dJh", "f"), ("f", "|6dJh", None)]),
    (
        "2hAd|3c4c",
        13252,
        [
            ("", "2hAd|", None),
            ("r13252", "2hAd|", "r20000"),
            ("r13252r20000", "2hAd|", None),
            ("r13252r20000f", "2hAd|", None),
        ],
    ),
    (
        "Kd6d|2sAh",
        20000,
        [
            ("", "|2sAh", "r1667"),
            ("r1667", "|2sAh", None),
            ("r1667r15518", "|2sAh", "r20000"),
            ("r1667r15518r20000", "|2sAh", None),
            ("r1667r15518r20000c///", "Kd6d|2sAh/Qs8cAs/Kc/8s", None),
        ],
    ),
]


class Traffic(NamedTuple):
    received: bytes
    replies: bytes
    hands: list[LoggedHand]
    """As the dealer logged them."""
    chips: int
    """Alice's, over all the hands."""


def first_hands():
    received, replies, hands = "", "", []
    for number, (holes, chips, states) in enumerate(_HANDS):
        position = number % 2
        for betting, cards, reply in states:
            state = f"MATCHSTATE:{position}:{number}:{betting}:{cards}"
            received += f"{state}\r\n"
            replies += f"{state}:{reply}\r\n" if reply else ""
        betting, cards, _ = states[-1]
        dealt = "/".join([holes, *cards.split("/")[1:]])
        result = f"{-chips}|{chips}:Bob|Alice" if position else f"{chips}|{-chips}:Alice|Bob"
        hands.append(LoggedHand.parse(f"STATE:{number}:{betting}:{dealt}:{result}", NO_LIMIT))
    return Traffic(received.encode(), replies.encode(), hands, sum(chips for _, chips, _ in _HANDS))

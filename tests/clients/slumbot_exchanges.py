"""Made-up hands, in the shape of the real Slumbot's answers and with each of its known quirks."""

from typing import NamedTuple

TOO_SMALL = "Bet size too small"


class Hand(NamedTuple):
    position: int
    ours: str
    theirs: str
    board: str
    steps: list[tuple[str | None, str]]
    """What we send, and the whole action that comes back. The first step asks for the hand."""
    winnings: int | None = None
    won_pot: int | None = None
    """All that both put in, an uncalled bet included, with the sign of the winnings."""


HANDS = {
    "a check is not a call, and sizes are for the street": Hand(
        0,
        "Qs 9d",
        "Jh 8h",
        "Js 4c 2h 7d 8s",
        [
            (None, "b250"),
            ("c", "b250c/"),
            ("k", "b250c/kk/"),
            ("b300", "b250c/kk/b300b900"),
            ("c", "b250c/kk/b300b900c/"),
            ("k", "b250c/kk/b300b900c/kk"),
        ],
        -1150,
        -2300,
    ),
    "its cards are shown after our fold": Hand(1, "7d 2s", "Ks Th", "", [(None, ""), ("f", "f")], -50, -150),
    "the hand goes on after a refusal": Hand(
        0, "Ad Jd", "9h 5s", "", [(None, "b300"), ("b5", TOO_SMALL), ("b1200", "b300b1200f")], 300, 1500
    ),
    "the pot counts an uncalled all-in": Hand(
        1, "3s 3h", "Tc 6h", "", [(None, ""), ("b20000", "b20000f")], 100, 20100
    ),
    "a hand may be left unfinished": Hand(0, "Jc 4d", "", "", [(None, "b250")]),
    "a new hand may be over already": Hand(0, "Kh Qd", "7s 3d", "", [(None, "f")], 50, 150),
}


def exchanges():
    """For each hand, its requests and their answers."""
    return {name: list(_exchanges(hand)) for name, hand in HANDS.items()}


def _exchanges(hand):
    old_action = ""
    for count, (sent, action) in enumerate(hand.steps, start=1):
        answer = {"old_action": old_action}
        if action == TOO_SMALL:
            answer["error_msg"] = action
        else:
            board = hand.board.split()[: (0, 3, 4, 5)[action.count("/")]]
            answer |= {"action": action, "client_pos": hand.position}
            answer |= {"hole_cards": hand.ours.split(), "board": board}
            old_action = action
        if count == len(hand.steps) and hand.winnings is not None:
            answer |= {"bot_hole_cards": hand.theirs.split(), "winnings": hand.winnings}
            answer |= {"won_pot": hand.won_pot, "baseline_winnings": 250}
            answer |= {"session_num_hands": 9, "session_total": 700, "session_baseline_total": -350}
        endpoint, request = ("act", {"incr": sent}) if sent else ("new_hand", {})
        yield {"endpoint": endpoint, "request": request, "response": answer}

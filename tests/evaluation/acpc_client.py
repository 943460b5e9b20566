"""An ACPC client that shares no code with the project: acpc_client.py REPLY NOTES HOST PORT.

It always answers REPLY, and keeps all that it receives in NOTES/<its process id>.
'die' calls until hand 3 and then exits, 'stall' calls until hand 3 and then says nothing.
"""

import contextlib
import os
import re
import socket
import sys
from pathlib import Path


def is_my_turn(state):
    """While nobody is all-in before the last action."""
    _, position, _, betting, cards = state.split(":")
    holes = cards.split("/")[0].split("|")
    seats = list(range(len(holes)))
    for street, actions in enumerate(betting.split("/")):
        first = 0 if street else min(len(holes) - 1, 2)
        seats.sort(key=lambda seat: (seat - first) % len(holes))
        for action in re.findall("[crf]", actions):
            seats = seats[1:] + seats[:1] * (action != "f")
    is_shown = any(hole for seat, hole in enumerate(holes) if seat != int(position))
    return len(seats) > 1 and not is_shown and seats[0] == int(position)


def main(reply, notes, host, port):
    print("chatter on standard output", flush=True)
    with socket.create_connection((host, port)) as dealer, Path(notes, str(os.getpid())).open("w", 1) as seen:
        dealer.sendall(b"VERSION:2.0.0\r\n")
        for line in dealer.makefile():
            seen.write(line)
            state = line.strip()
            has_failed = reply in ("die", "stall") and int(state.split(":")[2]) >= 3
            if has_failed and reply == "die":
                return
            if is_my_turn(state) and not has_failed:
                dealer.sendall(f"{state}:{'c' if reply in ('die', 'stall') else reply}\r\n".encode())


if __name__ == "__main__":
    # A match that is stopped may close its port or socket at any moment.
    with contextlib.suppress(ConnectionError):
        main(*sys.argv[1:])

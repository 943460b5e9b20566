"""A local stand-in for GTO Wizard's benchmark, written from its client and from others' notes."""

import json
import random
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.clients.referee import PHASES, Referee

KEY = "correct-horse-battery-staple-0123456789"
LETTERS = {"fold": "f", "check": "k", "call": "c", "raise": "b"}


class StandIn(ThreadingHTTPServer):
    """`fault(path)` gives None, or (whether the request takes effect, the answer).

    The answer is a status, a (status, body) pair, "drop", "slow", or "repeat" for the path's answer before.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.rng, self.lock = random.Random(7), threading.Lock()
        self.fault, self.quota = lambda path: None, None
        self.dealt, self.open, self.won, self.answers = 0, {}, {}, {}
        self.requests, self.illegal, self.blind, self.unread = [], [], [], set()
        self.most_open, self.button = 0, "SB"

    def serve(self, path, body):
        if path == "/hands/in-progress?game_name=HUNL+200BB":
            self.unread.clear()
            return 200, [self.state(number) for number in list(self.open)]
        if path == "/results?game_name=HUNL+200BB":
            return 200, {"total_hands": len(self.won)}
        if (path, body) == ("/hands", {"game_name": "HUNL 200BB"}):
            if self.dealt == self.quota:
                return 429, {"detail": "Daily hand limit reached"}
            return (409, {"detail": "Too many open hands"}) if len(self.open) == 20 else (200, self.deal())
        if not path.endswith("/act"):
            return 404, {"detail": "Not Found"}
        number = int(path.split("/")[2])
        if number not in self.open:
            return 409, {"detail": "The hand is over"}
        action, amount = {v: k for k, v in LETTERS.items()}[body["action"]], body.get("amount")
        if isinstance(amount, float) or not self.open[number].allows(action, amount):
            self.illegal.append(body)
            return 400, {"detail": "Illegal action"}
        self.open[number].apply(action, amount)
        return 200, self.state(number)

    def deal(self):
        self.dealt += 1
        self.open[self.dealt] = Referee(self.rng, button=self.dealt % 2)
        self.most_open = max(self.most_open, len(self.open))
        return self.state(self.dealt)

    def state(self, number):
        """The client has seat 0."""
        hand, tokens, phase = self.open[number], [], "preflop"
        while hand.actor == 1:
            hand.apply(*hand.choose(self.rng))
        for entry in hand.history[2:]:
            tokens += ["_"] * (entry["phase"] != phase)
            tokens.append(LETTERS[entry["action"]] + str(entry["amount"]) * (entry["action"] == "raise"))
            phase = entry["phase"]
        is_over = hand.actor is None
        if is_over:
            self.won[number] = self.open.pop(number).settle()[0]
        players = [
            {
                "name": ("My bot", "GTO Wizard")[seat],
                "stack": float(hand.stacks[seat]),
                "position": self.button if seat == hand.button else "BB",
                "hole_cards": "".join(hand.holes[seat]) if is_over or seat == 0 else None,
            }
            for seat in (hand.button, 1 - hand.button)
        ]
        legal = [] if is_over else [LETTERS[each] for each in hand.legal()]
        state = {
            "street": PHASES[hand.street],
            "board_cards": "".join(hand.board),
            "players": players,
            "action_history": tokens + ["_"] * (PHASES[hand.street] != phase),
            "legal_actions": legal,
            "raise_range": {"min": 1.0 * min(hand.raises), "max": 1.0 * hand.raises[1]}
            if "b" in legal
            else None,
            "is_hand_over": is_over,
            "has_gto_wizard_folded": hand.folded == 1,
            "winnings": float(self.won[number]) if is_over else None,
            "aivat_score": self.won[number] / 8 if is_over else None,
        }
        game = {"starting_stack": 20000.0, "blinds": [100.0, 50.0], "stack_reset_per_hand": True}
        return {"hand_id": number, "game": game, "game_state": state}


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    wbufsize = -1

    def do_POST(self):
        server, path = self.server, self.path
        body = json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))) or "null")
        if (key := self.headers["X-API-Key"]) != KEY:
            return self.reply(401, {"detail": f"Invalid key {key}\x1b[2J"})
        with server.lock:
            server.requests.append((path, body))
            if path in server.unread:
                server.blind.append(path)
            takes_effect, answer = server.fault(path) or (True, None)
            served = server.serve(path, body) if takes_effect else None
            if answer not in (None, "slow") and path.endswith("/act"):
                server.unread.add(path)
            if answer == "repeat":
                answer = server.answers.get(path, 502) if self.command == "POST" else 502
            elif answer is None:
                server.answers[path] = served
        if answer == "slow":
            time.sleep(0.01)
        if answer == "drop":
            self.close_connection = True
            return None
        return self.reply(
            *(served if answer in (None, "slow") else (answer, {}) if type(answer) is int else answer)
        )

    do_GET = do_POST  # noqa: N815

    def reply(self, status, body):
        data = json.dumps(body).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *_):
        pass

"""A local stand-in for Chipzen, written from the operator's documents in chipzen-ai/chipzen-sdk.

Those are the transport protocol at 03bc1b9, the poker protocol at 1512a3c, and the external one at 55d1c40.
"""

import json
import random
import socket
import threading
from contextlib import suppress
from itertools import count
from queue import Empty, SimpleQueue

from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve

from tests.clients.referee import PHASES, Referee

TOKEN = "cz_extbot_correcthorsebatterystaple0123456"
PATIENCE_S = 60
FIELDS = {
    "authenticate": {"token"},
    "hello": {"supported_versions", "client_name", "client_version"},
    "turn_action": {"request_id", "action", "params"},
}


class StandIn:
    """Deals matches one after another until `hands` are played.

    `fault(kind)` is asked before each frame of a match. It gives None, "drop", "repeat" or "junk", and for a
    turn also "refuse", or "lose", after which the turn times out.
    """

    def __init__(self):
        hooks = {"select_subprotocol": self.subprotocol, "process_request": self.redirect}
        self.server, self.moved_to = serve(self.handle, "127.0.0.1", 0, compression=None, **hooks), None
        self.origin = f"ws://127.0.0.1:{self.server.socket.getsockname()[1]}"
        self.url = f"{self.origin}/ws/external/bot/b1"
        self.rng, self.fault = random.Random(7), lambda kind: None
        self.hands, self.timeout_ms, self.ante, self.seats, self.big_blind = 0, 30_000, 0, 2, None
        self.returns_allowed, self.turns_away, self.opponent_stalls = 3, 0, lambda number: False
        self.opponent_leaves_at = None
        self.won, self.games, self.wrong, self.refused, self.timeouts = {}, {}, [], 0, 0
        self.matches, self.dials, self.pongs = {}, 0, SimpleQueue()
        self.lobby, self.on_lobby = None, self.welcome
        self.on_done = lambda: self.lobby.send('{"type": "evict"}')

    def welcome(self):
        if not self.matches:
            return self.offer("m0")
        for name, match in list(self.matches.items()):
            if not match.is_over:
                self.offer(name, resume=True)
        return None

    def redirect(self, connection, request):
        if not self.moved_to or self.moved_to.endswith(request.path):
            return None
        response = connection.respond(302, "")
        response.headers["Location"] = self.moved_to
        return response

    def subprotocol(self, connection, offered):
        if "/match/" in connection.request.path and list(offered) != ["chipzen-bot-token", TOKEN]:
            self.wrong.append(offered)
        return offered[0] if offered else None

    def offer(self, name, **more):
        if name not in self.matches:
            self.matches[name] = Match(self, name)
        matched = {"match_id": name, "participant_id": "p", "gateway_ws_url": f"/ws/external/match/{name}/p"}
        self.lobby.send(json.dumps({"type": "matched", **matched, "rated": False, **more}))

    def handle(self, connection):
        with suppress(ConnectionClosed):
            first = json.loads(connection.recv())
            if "/match/" in connection.request.path:
                self.dials += 1
                return self.matches[connection.request.path.split("/")[4]].attend(connection)
            if first != {"type": "authenticate", "token": TOKEN}:
                return connection.close(4001, f"bad token {first['token']}")
            connection.send(json.dumps({"type": "hello", "endpoint": "lobby"}))
            self.lobby = connection
            self.on_lobby()
            for frame in connection:
                self.pongs.put(("lobby", json.loads(frame)))
        return None


class ForfeitError(Exception):
    pass


class Match:
    """The match goes on while the bot is away, but waits once `turns_away` of its turns have timed out."""

    def __init__(self, site, name):
        self.site, self.name, self.seat = site, name, len(site.matches) % 2
        self.connection, self.arrivals, self.answers = None, SimpleQueue(), SimpleQueue()
        self.seq, self.returns, self.missed, self.is_over = count(1), 0, 0, False
        self.stacks, self.played = [5000, 5000], 0
        self.thread = threading.Thread(target=self.run, daemon=True)
        self.thread.start()

    def attend(self, connection):
        if self.returns > self.site.returns_allowed:
            refusal = {"type": "error", "seq": 1, "code": "budget_exhausted", "message": "No more"}
            connection.send(json.dumps(refusal))
            return connection.close(4011, "server_error")
        if self.is_over:
            return connection.close(4002, "no executor registered")
        hello = {"type": "hello", "seq": 1, "selected_version": "1.0", "capabilities": ["reconnect"]}
        connection.send(json.dumps(hello))
        try:
            for frame in map(json.loads, connection):
                fields = FIELDS.get(frame["type"], set()) | {"type"}
                if frame.pop("match_id") != self.name or not set(frame) <= fields:
                    self.site.wrong.append(frame)
                if frame["type"] == "hello":
                    self.arrivals.put(connection)
                else:  # Whatever comes next is read as the action.
                    self.answers.put((connection, frame))
        finally:
            self.answers.put((connection, None))
        return None

    def send(self, kind, **fields):
        """Frames are lost while the connection is down. Returns the fault."""
        fault = self.connection and self.site.fault(kind)
        envelope = {"match_id": self.name, "seq": next(self.seq), "server_ts": "2026-10-07T12:00:00.000Z"}
        frame = json.dumps({"type": kind, **envelope, **fields})
        if fault == "drop":
            self.hang_up()
        frames = {"repeat": [frame, frame], "junk": ['{"type": "news"}', "junk", frame]}.get(fault, [frame])
        for each in frames if self.connection and (kind, fault) != ("turn_request", "lose") else ():
            with suppress(ConnectionClosed):
                self.connection.send(each)
        return fault

    def hang_up(self):
        connection, self.connection, self.missed = self.connection, None, 0
        self.returns += 1
        with suppress(OSError):
            connection.socket.shutdown(socket.SHUT_RDWR)
        if self.returns > self.site.returns_allowed:
            raise ForfeitError(self.seat)

    def receive(self):
        """None if the bot has gone."""
        while True:
            connection, frame = self.answers.get(timeout=PATIENCE_S)
            if connection is self.connection:
                return frame or self.hang_up()

    def ask(self, hand, number):
        """The action, or None after a timeout. A bot that returns is told nothing but the waiting turn."""
        low, high = hand.raises
        state = {
            **{"hand_number": number, "phase": PHASES[hand.street], "board": hand.board},
            **{"your_hole_cards": hand.holes[self.seat], "pot": sum(hand.before) - sum(hand.stacks)},
            **{"your_stack": hand.stacks[self.seat], "opponent_stacks": [hand.stacks[1 - self.seat]]},
            **{"to_call": hand.to_call, "min_raise": low, "max_raise": high, "action_history": hand.history},
        }
        name = f"req_{number:06x}{len(hand.history):06x}"
        request = {"request_id": name, "seat": self.seat, "valid_actions": hand.legal(), "state": state}
        request |= dict.fromkeys(("timeout_ms", "turn_duration_ms"), self.site.timeout_ms)
        answer = None
        while not answer:
            if not self.connection:
                self.missed += 1
                if self.missed <= self.site.turns_away:
                    return None
                self.connection = self.arrivals.get(timeout=PATIENCE_S)
            fault = self.send("turn_request", **request)
            if fault == "lose":
                return None
            answer = self.connection and self.receive()
            if answer and fault == "refuse":
                self.site.refused += 1
                refusal = {"request_id": name, "reason": "no", "message": "no", "details": {}}
                refusal |= {"submitted_action": answer["action"], "valid_actions": hand.legal()}
                self.connection.send(json.dumps({"type": "action_rejected", "remaining_ms": 9000, **refusal}))
                answer = self.receive()
        action = answer["action"], answer["params"].get("amount", 0)
        if answer["request_id"] != name or not hand.allows(*action):
            self.site.wrong.append((answer, request))
            return None
        return action

    def run(self):
        site, more = self.site, {}
        with suppress(ConnectionClosed, Empty):
            self.connection = self.arrivals.get(timeout=PATIENCE_S)
            try:
                self.send("match_start", **self.table())
                while all(self.stacks) and len(site.won) < site.hands:
                    self.play_hand(self.played + 1)
                more = {"safety_limit_reached": True} if all(self.stacks) else {}
            except ForfeitError as forfeit:
                (seat,) = forfeit.args
                more = {"forfeit_seat": seat, "forfeit_winner_seat": 1 - seat, "forfeit_reason": "gone"}
            self.is_over = True
            if self.connection:
                with suppress(ForfeitError):
                    self.send("match_end", **self.standings(), **more)
            self.close()
            if len(site.won) < site.hands and not more.get("forfeit_reason"):
                following = f"m{len(site.matches)}"
                site.offer(following)
                site.offer(following, resume=True)
            else:
                site.on_done()

    def close(self):
        """The gateway adds an end of its own, which is all that a bot gets if it returns just too late."""
        with suppress(Empty):
            while True:
                connection, self.connection = self.connection or self.arrivals.get(timeout=0.02), None
                with suppress(ConnectionClosed):
                    connection.send(
                        json.dumps({"type": "match_end", "reason": "closed", "source": "gateway"})
                    )
                connection.close()

    def table(self):
        seats = [
            {"seat": n, "is_self": n == self.seat, "display_name": "\x1b[2J # x", "participant_id": f"p{n}"}
            for n in range(self.site.seats)
        ]
        big = self.site.big_blind or 10
        config = {"variant": "nlhe", "starting_stack": 5000, "small_blind": big // 2, "big_blind": big}
        config |= {"ante": self.site.ante, "num_players": self.site.seats}
        timeout_ms = self.site.timeout_ms
        return {"seats": seats, "game_config": config, "turn_timeout_ms": timeout_ms, "your_seat": self.seat}

    def standings(self):
        results = [
            {"seat": seat, "name": "x", "net_chips": stack - 5000, "final_stack": stack, "bot_errors": []}
            for seat, stack in enumerate(self.stacks)
        ]
        order = sorted((0, 1), key=self.stacks.__getitem__, reverse=True)
        return {
            **{"reason": "complete", "terminal_status": "completed", "mode": "elimination"},
            **{"results": results, "total_hands_played": self.played},
            "finishing_order": [{"place": n, "seat": seat, "name": "x"} for n, seat in enumerate(order, 1)],
        }

    def play_hand(self, number):
        site, stacks = self.site, self.stacks
        small = (site.big_blind or 10 * 2 ** (number // 2)) // 2
        hand = Referee(site.rng, number % 2, stacks, small, 2 * small, site.ante)
        site.games[f"{self.name}:{number}"] = (2 * small, stacks[1 - hand.button], stacks[hand.button])
        start = {"hand_number": number, "dealer_seat": number % 2, "your_hole_cards": hand.holes[self.seat]}
        start |= {"stacks": stacks, "post_blind_stacks": hand.stacks, "pot": sum(stacks) - sum(hand.stacks)}
        self.send("round_start", round_number=number, state=start)
        if number == site.opponent_leaves_at:
            raise ForfeitError(1 - self.seat)
        while hand.actor is not None:
            self.play_turn(hand, number)
        street, won = hand.street, hand.settle()
        if hand.street != street:
            self.send("phase_change", state={"phase": "river", "board": hand.board})
        site.won[f"{self.name}:{number}"] = won[self.seat]
        self.stacks = [stack + chips for stack, chips in zip(stacks, won, strict=True)]
        self.played = number
        shown = [{"seat": n, "hole_cards": hand.holes[n]} for n in (0, 1) if hand.folded is None]
        result = {"hand_number": number, "showdown": shown, "action_history": hand.history}
        self.send("round_result", round_number=number, result=result | {"stacks": self.stacks})

    def play_turn(self, hand, number):
        site, seat, street = self.site, hand.actor, hand.street
        if seat == self.seat:
            action = self.ask(hand, number)
            site.timeouts += action is None
        else:
            action = None if site.opponent_stalls(number) else hand.choose(site.rng)
        hand.apply(*action or ("fold" if hand.to_call else "check", 0), is_timeout=action is None)
        details = {key: hand.history[-1][key] for key in ("action", "amount", "is_timeout")}
        details |= {"pot": sum(hand.before) - sum(hand.stacks), "stacks": hand.stacks}
        self.send("turn_result", seat=seat, details=details)
        if hand.street != street:
            self.send("phase_change", state={"phase": PHASES[hand.street], "board": hand.board})

"""A local stand-in for Slumbot's API. PokerKit referees, so it shares no rules with the client."""

import json
import random
import re
from collections import Counter
from http.server import BaseHTTPRequestHandler, HTTPServer

from pokerkit import Automation, Mode, NoLimitTexasHoldem

DECK = [rank + suit for rank in "23456789TJQKA" for suit in "cdhs"]
BY_HAND = {Automation.HOLE_DEALING, Automation.BOARD_DEALING, Automation.CARD_BURNING}
PASSWORD = "correct horse"


class StandInHand:
    def __init__(self, position, ours, theirs, board, choose):
        self.position, self.cards, self.choose = position, (ours, theirs, board), choose
        self.action, self.dealt, self.committed = "", 0, [100, 50]
        self.state = NoLimitTexasHoldem.create_state(
            tuple(set(Automation) - BY_HAND), True, 0, (50, 100), 100, 20000, 2, mode=Mode.TOURNAMENT
        )
        for hole in (theirs, ours) if position else (ours, theirs):
            self.state.deal_hole("".join(hole))

    def fault_in(self, action):
        state = self.state
        if not state.status:
            return "Hand is over"
        if re.fullmatch(r"b[0-9]+", action) and state.can_complete_bet_or_raise_to():
            if int(action[1:]) < state.min_completion_betting_or_raising_to_amount:
                return "Bet size too small"
            return None if state.can_complete_bet_or_raise_to(int(action[1:])) else "Bet size too big"
        return None if action in (("c", "f") if state.checking_or_calling_amount else ("k",)) else "Illegal"

    def apply(self, action):
        state, actor = self.state, self.state.actor_index
        self.action += action
        if action == "f":
            state.fold()
        elif action in "kc":
            self.committed[actor] += state.check_or_call().amount
        else:
            self.committed[actor] += int(action[1:]) - state.bets[actor]
            state.complete_bet_or_raise_to(int(action[1:]))
        while state.can_burn_card("??"):
            state.burn_card("??")
            before, self.dealt = self.dealt, max(3, self.dealt + 1)
            state.deal_board("".join(self.cards[2][before : self.dealt]))
            self.action += "/"

    def answer(self, old_action):
        while self.state.status and self.state.actor_index != self.position:
            self.apply(self.choose(self.state))
        ours, theirs, board = self.cards
        answer = {"old_action": old_action, "action": self.action, "client_pos": self.position}
        answer |= {"hole_cards": ours, "board": board[: self.dealt]}
        if not self.state.status:
            winnings = self.state.payoffs[self.position]
            won_pot = sum(self.committed) * ((winnings > 0) - (winnings < 0))
            answer |= {"bot_hole_cards": theirs, "winnings": winnings, "won_pot": won_pot}
        return answer


class StandIn(HTTPServer):
    """`faults` maps (endpoint, its nth request) to (whether the request takes effect, the answer).

    The answer is a status, a (status, body) pair, or None to hang up.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.rng = random.Random(7)
        self.faults, self.counts, self.requests = {}, Counter(), []
        self.scripted_hands, self.sessions = [], {}
        self.winnings, self.refusals = [], []
        self.tokens_made, self.token_lifetime = 0, None

    def serve(self, endpoint, request):
        if endpoint == "login":
            if request["password"] != PASSWORD:
                return {"error_msg": f"Wrong password {request['password']}"}
            return {"token": self.new_token({"hands": 0})}
        token, extra = request.get("token"), {}
        if token is None and endpoint == "new_hand":
            token = extra["token"] = self.new_token({"hands": 0})
        if token not in self.sessions:
            return {"error_msg": "Invalid token"}
        session = self.sessions[token]
        if self.token_lifetime and len(self.requests) % self.token_lifetime == 0:
            extra["token"] = self.new_token(self.sessions.pop(token))
        if endpoint == "new_hand":
            session["hand"] = self.deal(session["hands"] % 2)
            session["hands"] += 1
        hand = session["hand"]
        old_action = hand.action
        if endpoint == "act":
            if fault := hand.fault_in(request["incr"]):
                self.refusals.append(fault)
                return {"old_action": old_action, "error_msg": fault} | extra
            hand.apply(request["incr"])
        answer = hand.answer(old_action)
        if "winnings" in answer:
            self.winnings.append(answer["winnings"])
        return answer | extra

    def new_token(self, session):
        self.tokens_made += 1
        self.sessions[f"token-{self.tokens_made}"] = session
        return f"token-{self.tokens_made}"

    def deal(self, position):
        if self.scripted_hands:
            return self.scripted_hands.pop(0)
        cards = self.rng.sample(DECK, 9)
        return StandInHand(position, cards[:2], cards[2:4], cards[4:], self.choose)

    def choose(self, state):
        draw = self.rng.random()
        if draw < 0.3 and state.can_complete_bet_or_raise_to():
            low = state.min_completion_betting_or_raising_to_amount
            high = state.max_completion_betting_or_raising_to_amount
            return f"b{self.rng.choice([low, low, high, self.rng.randint(low, high)])}"
        return "k" if not state.checking_or_calling_amount else "f" if draw > 0.85 else "c"


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        server, endpoint = self.server, self.path.removeprefix("/api/")
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if endpoint not in ("login", "new_hand", "act"):
            return self.reply(404, "")
        server.requests.append((endpoint, request))
        server.counts[endpoint] += 1
        if (endpoint, server.counts[endpoint]) not in server.faults:
            return self.reply(200, json.dumps(server.serve(endpoint, request)))
        takes_effect, answer = server.faults[endpoint, server.counts[endpoint]]
        if takes_effect:
            server.serve(endpoint, request)
        return answer and self.reply(*(answer if isinstance(answer, tuple) else (answer, "")))

    def reply(self, status, body):
        self.send_response(status)
        self.send_header("Content-Length", str(len(body.encode())))
        if status == 429:
            self.send_header("Retry-After", "9")
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass

"""One hand for the stand-ins, in street totals as the venues count. It shares no code with the client."""

from pokerkit import StandardHighHand

DECK = [rank + suit for rank in "23456789TJQKA" for suit in "cdhs"]
PHASES = ("preflop", "flop", "turn", "river")


class Referee:
    """As in Chipzen's rules, the bet to match is a whole big blind even if less was posted."""

    def __init__(self, rng, button, stacks=(20000, 20000), small=50, big=100, ante=0):
        cards = rng.sample(DECK, 9)
        self.holes, self.cards = (cards[:2], cards[2:4]), cards[4:]
        self.button, self.before, self.stacks, self.big = button, list(stacks), list(stacks), big
        self.bets, self.street, self.history, self.folded = [0, 0], 0, [], None
        self.highest, self.step = big, big
        for seat, name, blind in ((button, "small", small), (1 - button, "big", big)):
            self.bets[seat] = self.pay(seat, f"post_{name}_blind", blind)
        for seat in (0, 1) if ante else ():
            self.pay(seat, "post_ante", ante)
        self.waiting = [seat for seat in (button, 1 - button) if self.stacks[seat]]

    @property
    def actor(self):
        return self.waiting[0] if self.waiting else None

    @property
    def board(self):
        return self.cards[: (0, 3, 4, 5)[self.street]]

    @property
    def to_call(self):
        return self.highest - self.bets[self.actor]

    @property
    def raises(self):
        return self.highest + self.step, self.bets[self.actor] + self.stacks[self.actor]

    def legal(self):
        may_raise = self.stacks[1 - self.actor] and self.raises[1] > self.highest
        return (["fold", "call"] if self.to_call else ["check"]) + (["raise"] if may_raise else [])

    def allows(self, action, amount):
        return action in self.legal() and (action != "raise" or min(self.raises) <= amount <= self.raises[1])

    def choose(self, rng):
        draw, (low, high) = rng.random(), self.raises
        if draw < 0.25 and "raise" in self.legal():
            return "raise", min(high, rng.choice([low, low, 2 * low, rng.randint(low, max(low, high))]))
        return "check" if not self.to_call else "fold" if draw > 0.6 else "call", 0

    def pay(self, seat, action, chips, shown=None, is_timeout=False):
        chips = min(chips, self.stacks[seat])
        self.stacks[seat] -= chips
        entry = {"seat": seat, "action": action, "amount": shown or chips, "phase": PHASES[self.street]}
        self.history.append(entry | {"is_timeout": is_timeout})
        return chips

    def apply(self, action, amount=0, is_timeout=False):
        seat, owed = self.actor, {"call": self.to_call, "raise": (amount or 0) - self.bets[self.actor]}
        shown = amount if action == "raise" else None
        self.bets[seat] += self.pay(seat, action, owed.get(action, 0), shown, is_timeout)
        self.waiting.pop(0)
        if action == "fold":
            self.folded, self.waiting = seat, []
        elif action == "raise":
            self.step, self.highest = max(self.step, amount - self.highest), amount
            self.waiting = [1 - seat]
        elif not self.waiting and self.street < 3 and all(self.stacks):
            self.street, self.bets, self.highest, self.step = self.street + 1, [0, 0], 0, self.big
            self.waiting = [1 - self.button, self.button]

    def settle(self):
        """Each seat's net chips."""
        stake = min(before - left for before, left in zip(self.before, self.stacks, strict=True))
        if self.folded is None:
            self.street = 3
            first, second = (StandardHighHand.from_game("".join(h), "".join(self.cards)) for h in self.holes)
            won = stake * ((first > second) - (first < second))
        else:
            won = stake if self.folded else -stake
        return won, -won

"""A slow, obvious twin of the multiway kernels: recursion over the betting, with nothing cached."""

import numpy as np


class Twin:
    def __init__(self, tree, leaves, ranges, forced=None):
        self.tree, self.leaves = tree, leaves
        self.ranges = list(ranges / ranges.sum(axis=1, keepdims=True))
        self.regrets, self.forced = np.zeros((2, tree.size, len(leaves.meets)))
        self.forced += 0 if forced is None else forced
        self.table_at = np.broadcast_to(leaves.table_at, (len(tree.pots.node), tree.seats, tree.seats))

    def iterate(self, iterations):
        actors = [seat for seat in dict.fromkeys(self.tree.nodes.actor.tolist()) if seat >= 0]
        for age in range(1, iterations + 1):
            self.stretches = {}
            for seat in actors:
                self.walk(0, seat, self.ranges, self.current, age=age)

    def current(self, rows):
        squares = self.regrets[rows] ** 2 + 1e-24
        return self.forced[rows] + (1 - self.forced[rows].sum(axis=0)) * squares / squares.sum(axis=0)

    def value(self, strategy, seat, is_best):
        self.stretches = {}
        values = self.walk(0, seat, self.ranges, strategy.__getitem__, is_best=is_best)
        return (
            self.ranges[seat]
            @ (values * self.opposition(seat, self.ranges))
            / (self.ranges[seat] @ self.opposition(seat, self.ranges))
        )

    def opposition(self, seat, reach):
        return np.prod(
            [self.leaves.meets @ each for other, each in enumerate(reach) if other != seat], axis=0
        )

    def seen(self, seat, other, reach):
        thirds = [self.leaves.meets @ each for third, each in enumerate(reach) if third not in (seat, other)]
        return reach[other] * (np.prod(thirds, axis=0) if self.leaves.bunching else 1)

    def walk(self, node, seat, reach, play, age=0, is_best=False):
        state, rows = self.tree.states[node], list(self.tree.children(node))
        if seat not in state.in_hand:
            return np.full(len(reach[seat]), -state.spent[seat])
        if not rows:
            return self.winnings(node, seat, reach) - state.spent[seat]
        actor, shares, values = state.actor, play(rows), []
        for child, share in zip(rows, shares, strict=True):
            after = [each * (share + 1e-9) if other == actor else each for other, each in enumerate(reach)]
            values.append(self.walk(child, seat, after, play, age, is_best))
        values, forced = np.array(values), self.forced[rows]
        if actor != seat:
            chances = (shares + 1e-9) * self.seen(seat, actor, reach) @ self.leaves.meets
            return (chances * values).sum(axis=0) / chances.sum(axis=0)
        value, habitual, free = (shares * values).sum(0), (forced * values).sum(0), 1 - forced.sum(0)
        if age:
            chance = np.prod([each.sum() for other, each in enumerate(reach) if other != seat])
            gains = (values - (value - habitual) / free) * self.opposition(seat, reach) / chance**0.5
            self.regrets[rows] = np.maximum(self.regrets[rows] + age**0.3 * gains / state.pot, 0)
        return habitual + free * values.max(axis=0) if is_best else value

    def winnings(self, node, seat, reach):
        won, first = np.zeros(len(reach[seat])), np.searchsorted(self.tree.pots.node, node)
        for pot, (chips, players) in enumerate(self.tree.states[node].pots(), first):
            if seat in players:
                share = self.share(pot, players, seat, reach)
                if len(players) > 2:
                    stretch = self.stretches.setdefault(pot, self.stretch(pot, players, reach))
                    share = np.clip(share + stretch * share * (1 - share), 0, 1)
                won += chips * share
        return won

    def share(self, pot, players, seat, reach):
        meets, tables = self.leaves.meets, self.leaves.tables
        against = [
            (tables[self.table_at[pot, seat, other]] * meets) @ seen / (meets @ seen)
            for other, seen in ((other, self.seen(seat, other, reach)) for other in players if other != seat)
        ]
        share = against[0] if against else 1
        for each in against[1:]:
            share, each = np.clip(share, 0, 1), np.clip(each, 1e-4, 1)
            share = share * each / (1 - self.leaves.correlation * (1 - share) * (1 - each))
        return share

    def stretch(self, pot, players, reach):
        missing, room = 1, 1e-6
        for seat in players:
            share, weights = self.share(pot, players, seat, reach), reach[seat] * self.opposition(seat, reach)
            missing -= np.average(share, weights=weights)
            room += np.average(share * (1 - share), weights=weights)
        return np.clip(missing / room, -1, 100)

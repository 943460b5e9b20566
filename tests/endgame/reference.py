"""The slow, obvious twin of the endgame solver: dense matrices, recursion, and every card dealt.

A strategy is a function from a node and the cards dealt since the root to a row of probabilities for each
of the 1,326 hands. Inside, a seat's vectors cover only the hands of its range.
"""

from collections import defaultdict
from functools import cache

import numpy as np

from bot.poker.cards import HAND_CARDS, HAND_COUNT
from bot.poker.evaluator import evaluate
from bot.poker.game import BOARD_SIZES
from bot.poker.tree import DECISION, FOLDED, SHOWDOWN


class Reference:
    def __init__(self, tree, board, ranges, pot, habits=()):
        self.tree, self.board, self.pot, self.habits = tree, tuple(board), pot, habits
        self.hands = [
            [hand for hand in np.flatnonzero(weights) if not set(HAND_CARDS[hand].tolist()) & set(board)]
            for weights in ranges
        ]
        self.weights = [np.asarray(ranges[seat], float)[self.hands[seat]] for seat in (0, 1)]
        self.holes = [HAND_CARDS[hands].tolist() for hands in self.hands]
        self.apart = np.array([[len({*a, *b}) == 4 for b in self.holes[1]] for a in self.holes[0]], float)
        self.lacks = [
            np.array([[c not in hole for hole in holes] for c in range(52)]) for holes in self.holes
        ]
        self._winners = {}

    def evaluate(self, strategy):
        """The first seat's value when both follow the strategy, and its exploitability in percent of pot."""
        rows = self._rows(strategy)
        value = self._expected(0, rows, _follow(rows))
        gains = sum(self._expected(seat, rows, self._best) for seat in (0, 1))
        return value, 100 * gains / 2 / self.pot

    def ranges(self, strategy, node, cards=()):
        """Each seat's weights at a node."""
        return [self._spread(seat, self._reach(seat, self._rows(strategy), node, cards)) for seat in (0, 1)]

    def action_values(self, strategy, node, cards=()):
        """The actor's net chips after each action. NaN for a hand that cannot meet the opponent here."""
        seat, rows = self.tree.seat[node], self._rows(strategy)
        other = self._reach(1 - seat, rows, node, cards)
        own = np.ones(len(self.hands[seat]))
        children = self.tree.children(node)
        values = np.array([self._walk(c, cards, seat, own, other, rows, _follow(rows)) for c in children])
        met = self._facing(seat, self.apart) @ other * self.lacks[seat][list(cards)].all(axis=0)
        return self._spread(seat, (values / np.where(met > 0, met, np.nan)).T, np.nan)

    def solve(self, iterations):
        """The average strategy of CFR+, with alternating updates and linear weights."""
        regrets, sums = defaultdict(float), defaultdict(float)

        def current(node, cards):
            return self._normalized(node, regrets[node, cards])

        def update(node, cards, values, own):
            rows = current(node, cards)
            value = (rows * values).sum(axis=1)
            regrets[node, cards] = np.maximum(regrets[node, cards] + values - value[:, None], 0)
            sums[node, cards] += weight * own[:, None] * rows
            return value

        for weight in range(1, iterations + 1):  # noqa: B007 (`update` reads it)
            for seat in (0, 1):
                self._expected(seat, current, update)
        return self._average(sums)

    def solve_carefully(self, iterations, tempers):
        """The average strategy of `dcfr`. `tempers` has forgetting, caution and foresight by street."""
        tree, regrets, sums = self.tree, defaultdict(float), defaultdict(float)
        stakes = self.pot / 2 + (tree.spent - tree.spent[0])

        def current(node, cards):
            return self._normalized(node, regrets[node, cards] ** 2)

        def update(node, cards, values, own):
            forgetting, caution, foresight = tempers[tree.street[node]]
            at_stake = stakes[tree.children(node), tree.seat[node]]
            paces, age = (at_stake.min() / at_stake) ** 0.36, max(done, 1) ** 1.5
            rows = current(node, cards)
            value = (rows * values).sum(axis=1, keepdims=True)
            tried = regrets[node, cards] * age / (age + forgetting) + paces * (values - value)
            shares = np.maximum(tried, 0) ** 2
            gain = (shares * (values - value)).sum(axis=1, keepdims=True) / (
                shares.sum(axis=1)[:, None] + 1e-99
            )
            in_play = regrets[node, cards] + shares > 0
            regrets[node, cards] = np.maximum(tried + caution * paces * gain * in_play, 0)
            # The kernel averages a seat's strategy in the other's pass: for the first seat, after its update.
            sums[node, cards] += (done + tree.seat[node]) ** 3 * own[:, None] * rows
            return (value + foresight * gain)[:, 0]

        for turn in range(2 * iterations + 1):
            done, seat = divmod(turn, 2)
            self._expected(seat, current, update)
        return self._average(sums)

    def _average(self, sums):
        return lambda node, cards=(): self._spread(
            self.tree.seat[node], self._normalized(node, sums[node, cards]), 1 / self.tree.child_count[node]
        )

    def _best(self, node, cards, values, own):
        best, hands = values.max(axis=1), self.hands[self.tree.seat[node]]
        for habit in self.habits:
            if habit.node == node and cards[: len(habit.cards or ())] == (habit.cards or ()):
                share = np.broadcast_to(habit.share, HAND_COUNT)[hands]
                policy = np.broadcast_to(habit.policy, (HAND_COUNT, values.shape[1]))[hands]
                best = share * (policy * values).sum(axis=1) + (1 - share) * best
        return best

    def _expected(self, seat, rows, choose):
        values = self._walk(0, (), seat, self.weights[seat], self.weights[1 - seat], rows, choose)
        return self.weights[seat] @ values / (self.weights[0] @ self.apart @ self.weights[1])

    def _walk(self, node, cards, seat, own, other, rows, choose):
        """For each hand of `seat`, its chips summed over the opponent's hands, as weighted by `other`."""
        tree, board = self.tree, self.board + cards
        if len(board) < (5 if tree.kind[node] == SHOWDOWN else BOARD_SIZES[tree.street[node]]):
            total = 0
            for card in set(range(52)) - set(board):
                mine, theirs = self.lacks[seat][card], self.lacks[1 - seat][card]
                total += mine * self._walk(
                    node, (*cards, card), seat, own * mine, other * theirs, rows, choose
                )
            # Any two hands leave the same number of cards in the deck.
            return total / (52 - len(board) - 4)
        if tree.kind[node] != DECISION:
            return self._facing(seat, self._payoffs(node, board)) @ other * (1 if seat == 0 else -1)
        played = zip(tree.children(node), rows(node, cards).T, strict=True)
        if tree.seat[node] != seat:
            return sum(self._walk(child, cards, seat, own, other * p, rows, choose) for child, p in played)
        values = [self._walk(child, cards, seat, own * p, other, rows, choose) for child, p in played]
        return choose(node, cards, np.array(values).T, own)

    def _payoffs(self, node, board):
        """The first seat's net chips, for each of its hands against each of the other's."""
        stakes = self.pot / 2 + (self.tree.spent[node] - self.tree.spent[0])
        if self.tree.kind[node] == FOLDED:
            return self.apart * (-stakes[0] if self.tree.seat[node] == 0 else stakes[1])
        key = frozenset(board)
        if key not in self._winners:
            first, second = (
                [evaluate([*board, *hole]) if key.isdisjoint(hole) else 0 for hole in holes]
                for holes in self.holes
            )
            self._winners[key] = np.sign(np.subtract.outer(first, second)) * self.apart
        return self._winners[key] * stakes[0]

    def _reach(self, seat, rows, node, cards):
        tree = self.tree
        reach = self.weights[seat] * self.lacks[seat][list(cards)].all(axis=0)
        while node:
            node, child = int(tree.parent[node]), node
            if tree.seat[node] == seat:
                seen = cards[: BOARD_SIZES[tree.street[node]] - len(self.board)]
                reach = reach * rows(node, seen)[:, child - tree.first_child[node]]
        return reach

    def _rows(self, strategy):
        hands = [np.array(hands) for hands in self.hands]
        return cache(lambda node, cards: strategy(node, cards)[hands[self.tree.seat[node]]].astype(float))

    def _normalized(self, node, table):
        shape = len(self.hands[self.tree.seat[node]]), self.tree.child_count[node]
        table = np.zeros(shape) + table
        table[table.sum(axis=1) == 0] = 1
        return table / table.sum(axis=1, keepdims=True)

    def _spread(self, seat, table, fill=0.0):
        full = np.full((HAND_COUNT, *table.shape[1:]), fill)
        full[self.hands[seat]] = table
        return full

    @staticmethod
    def _facing(seat, matrix):
        return matrix if seat == 0 else matrix.T


def _follow(rows):
    return lambda node, cards, values, own: (rows(node, cards) * values).sum(axis=1)

"""Spots in few words, and their trees as text."""

import json

from bot.endgame.spot import parse_spot
from bot.endgame.spot.lines import action_name
from bot.poker.tree import DECISION

RIVER = {"board": "Ks9h5d3c2s", "pot": 100, "stack": 1000, "ranges": {"oop": "AA,QQ", "ip": "JJ"}}


def spot_with(**keys):
    return parse_spot(json.dumps(RIVER | keys, indent=1))


def whole_lines(spot):
    """Every line from the root to the end of the hand."""
    tree = spot.tree()

    def below(node, betting, steps):
        if tree.kind[node] != DECISION:
            yield ", ".join(steps)
        for child, action in zip(tree.children(node), tree.actions(node), strict=True):
            yield from below(child, betting.after(action), (*steps, action_name(betting, action)))

    return list(below(0, spot.root, ()))


def offered(spot, line=""):
    walk = spot.start.to_decision(line, any_cards=True)
    tree = spot.tree()
    return ", ".join(action_name(walk.betting, action) for action in tree.actions(walk.node_in(tree)))

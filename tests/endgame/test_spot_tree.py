"""A spot's tree equals the stored reference trees, and a direct reading of the documented rule."""

import json
import math
import random
from pathlib import Path

import pytest

from bot.endgame.spot import load_spot, parse_spot
from bot.errors import InputError
from bot.poker.betting import CALL
from bot.poker.tree import CUT_OFF, DECISION, FOLDED, SHOWDOWN

SPOTS = sorted((Path(__file__).parents[1] / "fixtures" / "spots").glob("*.json"))
STREETS = ("flop", "turn", "river")


def nested(tree, state, node=0):
    """The tree in the notation of the reference files."""
    if tree.kind[node] != DECISION:
        return "fold" if tree.kind[node] == FOLDED else "showdown"
    actions = {}
    for child, action in zip(tree.children(node), tree.actions(node), strict=True):
        name, after = state.verb(action), state.after(action)
        if name == "raise":
            name = "allin" if after.is_all_in(state.actor) else "raise" if state.to_call else "bet"
            name += f" {state.street_total(action)}"
        below = nested(tree, after, child)
        actions[name] = {"deal": below} if not after.is_over and after.street > state.street else below
    return {"player": int(tree.seat[node]), "actions": actions}


def by_the_rule(streets, pot, stack, player=0, mine=0, theirs=0):
    """`pot` and `stack` are those at the start of the street, and `mine` and `theirs` the bets on it."""
    if len(streets) == 1 or theirs == stack:
        closed = "showdown"
    elif theirs or player:
        closed = {"deal": by_the_rule(streets[1:], pot + 2 * theirs, stack - theirs)}
    if theirs:
        actions = {"fold": "fold", "call": closed}
    else:
        actions = {"check": closed if player else by_the_rule(streets, pot, stack, 1)}
    verb = "raise" if theirs else "bet"
    added = [
        max(math.floor(f * (pot + 2 * theirs) + 0.5), theirs - mine, 1) for f in streets[0].get(verb, [])
    ]
    for total in sorted({stack, *(min(theirs + chips, stack) for chips in added)} - {theirs}):
        name = f"{'allin' if total == stack else verb} {total}"
        actions[name] = by_the_rule(streets, pot, stack, 1 - player, theirs, total)
    return {"player": player, "actions": actions}


def spot_of(pot, stack, bet_sizes, board="Ks9h5d3c2s"):
    ranges = {"oop": "AA", "ip": "QQ"}
    return parse_spot(
        json.dumps({"board": board, "pot": pot, "stack": stack, "ranges": ranges, "bet_sizes": bet_sizes})
    )


def assert_reference_tree(path):
    spot, reference = load_spot(path), json.loads(path.read_text())["reference"]
    tree = spot.tree()
    assert nested(tree, spot.root) == reference["tree"]
    assert (tree.kind == DECISION).sum() == reference["decision_nodes"]


@pytest.mark.parametrize("path", SPOTS, ids=lambda path: path.stem)
def test_tree_equals_the_reference(path):
    assert_reference_tree(path)


def test_random_trees_follow_the_rule():
    draw = random.Random(1)
    fractions = [0.1, 0.25, 0.33, 0.5, 0.75, 1, 1.5, 4, 1e6]
    for _ in range(150):
        cards = draw.choice([3, 4, 5])
        pot = draw.choice([1, 2, 3, 5, 7, 101, 150, 999, 300_000_001])
        stack = draw.randint(1, max(3, pot * (cards - 2)))
        sizes = {
            street: {verb: draw.sample(fractions, draw.randint(0, 2)) for verb in ("bet", "raise")}
            for street in STREETS
            if draw.random() < 0.8
        }
        spot = spot_of(pot, stack, sizes, "Ks9h5d3c2s"[: 2 * cards])
        expected = by_the_rule([sizes.get(street, {}) for street in STREETS[cards - 3 :]], pot, stack)
        assert nested(spot.tree(), spot.root) == expected


def test_a_short_all_in_raise_is_offered():
    spot = spot_of(1000, 500, {"river": {"bet": [0.27], "raise": [1]}})
    facing = nested(spot.tree(), spot.root)["actions"]["bet 270"]
    assert list(facing["actions"]) == ["fold", "call", "allin 500"]


def test_the_odd_chip_counts_in_a_bet():
    spot = spot_of(101, 1000, {"river": {"bet": [0.001, 0.5, 1]}})
    actions = nested(spot.tree(), spot.root)["actions"]
    assert list(actions) == ["check", "bet 1", "bet 51", "bet 101", "allin 1000"]


def test_a_multiple_is_of_the_bet_that_it_raises():
    spot = spot_of(1001, 4500, {"river": {"bet": ["33%"], "raise": ["2.5x"]}})
    raised = nested(spot.tree(), spot.root)["actions"]["bet 330"]["actions"]["raise 825"]
    assert list(raised["actions"]) == ["fold", "call", "raise 2063", "allin 4500"]


@pytest.mark.parametrize(("size", "bets"), [("e", [100, 300, 900]), ("2e", [210, 332, 758])])
def test_geometric_bets_grow_evenly_to_all_in(size, bets):
    spot = spot_of(
        100, 1300, {"flop": {"bet": [size]}, "turn": {"bet": "e"}, "river": {"bet": "e"}}, "Ks9h5d"
    )
    betting, made = spot.root, []
    while not betting.is_over:
        bet = spot.menu(betting)[1]
        made.append(betting.street_total(bet))
        betting = betting.after(bet).after(CALL)
    assert made == bets


def test_a_spot_can_end_at_a_street():
    tree = spot_of(100, 400, {}, "Ks9h5d").tree(last_street=1)
    assert tree.street[tree.kind == CUT_OFF].tolist() == [2]


def test_no_chips_behind_leaves_a_showdown():
    assert spot_of(100, 0, {}, "Ks9h5d").tree().kind.tolist() == [SHOWDOWN]


def test_an_endless_raising_war_is_refused_and_not_cut_short():
    with pytest.raises(InputError, match="raises in a row"):
        spot_of(100, 10_000, {"river": {"bet": [0.01], "raise": [0.001]}}).tree()


def test_a_size_in_chips_bets_them_or_adds_them_to_a_call():
    sizes = '"bet_sizes": {"river": {"bet": "40c, 50%, 90c", "raise": "100c"}}'
    ranges = '"ranges": {"oop": "AA", "ip": "KQs"}'
    spot = parse_spot(f'{{"board": "Kd9s5h3c2d", "pot": 301, "stack": 1000, {ranges}, {sizes}}}')
    for line, totals in (("", [40, 90, 151, 1000]), ("bet 40", [140, 1000])):
        betting = spot.start.to_decision(line).betting
        assert [betting.street_total(each) for each in spot.menu(betting) if each.kind == "raise"] == totals

import statistics
from collections import Counter

import pytest


def test_pluribuss_hands_give_their_logged_results(holdem, shared, tmp_path):
    lines = (shared / "hands" / "pluribus_6max.log").read_text().splitlines(True)[:600]
    (tmp_path / "a").write_text("".join(lines))
    logged, own = Counter(), []
    for *_, chips, names in (line.strip().split(":") for line in lines):
        hand = dict(zip(names.split("|"), map(float, chips.split("|")), strict=True))
        logged.update(hand)
        own.append(10 * hand["Pluribus"])
    result = holdem("score", "a", "--game", "stack=100bb", "--json").json
    assert (result["chips"], result["warnings"]) == (dict(logged), [])
    assert result["players"]["Pluribus"]["mbb"] == pytest.approx(statistics.mean(own))

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.errors import InputError
from bot.formats import acpc
from bot.formats.slumbot import betting_text, parse_betting
from bot.poker.betting import Betting
from bot.poker.game import NO_LIMIT
from tests.clients.players import random_action


@pytest.mark.parametrize(
    ("slumbot", "in_acpc"),
    [
        ("", ""),
        ("b300c/b400c/kk/kk", "r300c/r700c/cc/cc"),
        ("b200b1250c/kb750b18650b18750", "r200r1250c/cr2000r19900r20000"),
        ("ck", "cc/"),
        ("ck/", "cc/"),
        ("b20000c", "r20000c///"),
        ("b20000c///", "r20000c///"),
    ],
)
def test_amounts_are_totals_for_the_street(slumbot, in_acpc):
    assert acpc.betting_text(parse_betting(slumbot)) == in_acpc


def test_the_smallest_reraise():
    assert parse_betting("b200b2179").raise_range == (4158, 20000)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("b800c/b20000", "all-in.* is 19200"),
        ("b200b250", "too small"),
        ("cc", "written 'ck/'"),
        ("k", "written 'c'"),
        ("cf", "checking is free"),
        ("ckk", "written 'ck/k'"),
        ("b2/00", "not well formed"),
        ("ck//", "not well formed"),
        ("b", "not well formed"),
        ("fk", "already over"),
    ],
)
def test_bad_betting_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_betting(text)


def test_every_legal_state_is_read_back():
    rng = random.Random(0)
    for _ in range(200):
        betting = Betting.start(NO_LIMIT)
        while not betting.is_over:
            betting = betting.after(random_action(betting, rng))
            assert parse_betting(betting_text(betting)) == betting


@given(st.lists(st.sampled_from([*"kcfb/0", "b200", "b400", "b20000"]) | st.text(max_size=2)).map("".join))
def test_any_text_is_refused_or_read_exactly(text):
    try:
        betting = parse_betting(text)
    except InputError:
        return
    assert betting_text(betting).rstrip("/") == text.rstrip("/")

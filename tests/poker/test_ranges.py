import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pokerkit import parse_range as pokerkit_range

from bot.errors import InputError
from bot.poker.cards import HAND_COUNT, hand_index, hand_text, parse_cards
from bot.poker.ranges import parse_range


def weight(weights, hand):
    return weights[hand_index(parse_cards(hand))]


SHARED_TERMS = "AA 22 AKs AKo AK 72o QQ+ 22+ ATs+ K2o+ Q9+ AKs+ 99-66 66-99 T9s-65s J9-64 AhKh"
SPELLED_OUT = {"A5s-A2s": "A5s A4s A3s A2s", "K7o-K9o": "K7o K8o K9o"}


@pytest.mark.parametrize("text", [*SHARED_TERMS.split(), *SPELLED_OUT])
def test_a_term_names_the_same_hands_as_in_pokerkit(text):
    holes = pokerkit_range(SPELLED_OUT.get(text, text))
    expected = {hand_index(parse_cards([repr(card) for card in hole])) for hole in holes}
    assert set(np.flatnonzero(parse_range(text))) == expected


def test_uniform_is_every_hand():
    assert parse_range(" Uniform ").tolist() == [1] * HAND_COUNT


def test_the_later_entry_counts():
    weights = parse_range("QQ+, KK:0.25, KsKh:0")
    assert [weight(weights, hand) for hand in ("AsAh", "KcKd", "KsKh", "JsJh")] == [1, 0.25, 0, 0]


@pytest.mark.parametrize(
    "written",
    [
        "tt+,ahkd,a5s-a2s:.5",
        " TT+ ; Ah Kd\n A2s - A5s : 50% ,",
        "1010+ K♦A♥ 5As\u20132As:5e-1",
        "TT+,TT+,A♥️ K♦️,A5s-A2s:0.5",
        {"TT+": 1, "ah kd": 1.0, "A5s-A2s": 0.5, "72o": 0},
    ],
)
def test_untidy_forms_equal_the_clean_one(written):
    assert np.array_equal(parse_range(written), parse_range("TT+,AhKd,A5s-A2s:0.5"))


def test_a_map_of_every_hand_is_read_back():
    weights = np.random.default_rng(1).random(HAND_COUNT) * 10
    assert np.array_equal(parse_range({hand_text(hand): w for hand, w in enumerate(weights)}), weights)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("AX", "'AX' is not a hand"),
        ("Ah", "'Ah' is not a hand"),
        ("AA:0,5", "'5' is not a hand"),
        ("AA-", "not a hand"),
        ("AhAh", "duplicate card Ah"),
        ("AAs", "a pair takes no"),
        ("A5s-A2o", "of one kind"),
        ("AA-AK", "of one kind"),
        ("A5s-K2s", "top card"),
        ("T9s+", "ambiguous: write T9s, or AKs-T9s"),
        ("AA:50", "from 0 to 1"),
        ("AA:-0.5", "from 0 to 1"),
        ("AA:nan", "from 0 to 1"),
        ("AA:", "from 0 to 1"),
        ("AA:0.5,AA", "'AA' has weight 0.5"),
        ({"AhKh": 1, "KhAh": 0.5}, "'KhAh' gives it 0.5"),
        ({"AhKh": -1}, "not negative"),
        ({"AhKh": float("nan")}, "finite"),
        ({"AhKh": float("inf")}, "finite"),
        ({"": 1}, "not a hand"),
    ],
)
def test_a_bad_range_names_its_cause(written, cause):
    with pytest.raises(InputError, match=cause):
        parse_range(written)


@given(st.text("AKQT9210shoc♠+-:,.% e", max_size=12) | st.text(max_size=12))
def test_any_text_gives_weights_or_an_input_error(text):
    try:
        weights = parse_range(text)
    except InputError:
        return
    assert weights.shape == (HAND_COUNT,)
    assert ((weights >= 0) & (weights <= 1)).all()

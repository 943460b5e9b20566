import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pokerkit import parse_range as pokerkit_range

from bot.errors import InputError
from bot.formats.ranges import parse_range
from bot.poker.cards import HAND_COUNT, hand_index, hand_text, parse_cards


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
        ("AA,QQ:0,75", "'QQ:0,75' may have a decimal comma"),
        ("TT-22,A5s-A2s:0,25,KK", "decimal comma: write 'A5s-A2s:0.25'"),
        ("88:75", "from 0 to 1"),
        ("[50]QQ", r"must be closed by '\[/50\]'"),
        ("[50]QQ[/25]", "must be closed"),
        ("[50]QQ,[25]JJ[/25][/50]", "must be closed"),
        ("QQ[/50]", "never opened"),
        ("[150]QQ[/150]", "from 0 to 100"),
        ("QQ@", "from 0 to 100"),
        ("15%", "a program's own order"),
        ("AhAs-JhJd", "of one kind"),
        ("Th9h+", "ambiguous: write Th9h, or AhKh-Th9h"),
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


@pytest.mark.parametrize(
    "written",
    [
        "AA,[50]QQ,AQs[/50],[12.5]7h7s[/12.5]",
        "AA, [50.0%]QQ[/50.0%], [50]AQs[/], [12,5]7s7h[/12,5]",
        "AA,QQ@50,AQs @ 50%,7h7s@12,5",
        "100: AA, 50: QQ, AQs, 12.5: 7h7s",
        "Hand Range #2[open]:\n{AA, QQ, AQs, 7h7s; Weights: QQ:50%, AQs:50%, 7h7s:12.5%}",
        "#Range1#AA,QQ:0.5,AQs:0.5,7h7s:0.125",
        "AA;QQ:0,5;AQs:0,50;7h7s:12,5%",
    ],
)
def test_other_programs_weights_equal_ours(written):
    weights = parse_range(written, warn=pytest.fail)
    assert np.array_equal(weights, parse_range("AA,QQ:0.5,AQs:0.5,7h7s:0.125"))


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("{88+, ATs+}", "88+,ATs+"),
        ("random", "uniform"),
        ("Any two", "uniform"),
        ("100%", "uniform"),
        ("AhAs-JhJs", "AhAs,KhKs,QhQs,JhJs"),
        ("QsQd+", "AsAd,KsKd,QsQd"),
        ("AhJc+", "AhJc,AhQc,AhKc"),
        ("Td9d-8d7d", "Td9d,9d8d,8d7d"),
        ("75:AA,22,25:33", "AA:0.75,22:0.75,33:0.25"),
        ("AA:0,5,QQ:0,75", "AA:0.5,QQ:0.75"),
        ("AA:1,75", "AA,75"),
        ("QQ:0, 75", "75"),
        ("88:0,77:1,66:0,65s", "77,65s"),
    ],
)
def test_a_term_equals_its_plain_form(written, plain):
    assert np.array_equal(parse_range(written, warn=pytest.fail), parse_range(plain))


def test_a_weight_for_each_hand_is_in_piosolvers_order():
    # 2d2c, 2h2c, 2h2d, 2s2c, 2s2d, 2s2h, 3c2c, and so on up to AsAh.
    text = " ".join(["1"] * 6 + ["0.5"] + ["0"] * (HAND_COUNT - 8) + ["0.25"])
    assert np.array_equal(parse_range(text), parse_range("22,3c2c:0.5,AsAh:0.25"))


@pytest.mark.parametrize(
    ("written", "meaning", "cause"),
    [
        ("QQ:0.5,JJ+", "JJ+", "no effect"),
        ({"AhKh": 0.5, "AKs": 1}, "AKs", "'AhKh'"),
        ("JJ+,QQ:0,75", "JJ,KK+,75", "decimal comma"),
        ("AA:0.5,88:0,77", "AA:0.5,77", "decimal comma"),
        ("AA,QQ@0.5", "AA,QQ:0.005", "read as 0.5%"),
    ],
)
def test_a_doubtful_range_is_read_with_a_warning(written, meaning, cause):
    warnings = []
    assert np.array_equal(parse_range(written, warnings.append), parse_range(meaning))
    assert [cause in warning for warning in warnings] == [True]


@given(st.text("AKQT9210shoc♠+-:,.% e[/]@{", max_size=12) | st.text(max_size=12))
def test_any_text_gives_weights_or_an_input_error(text):
    try:
        weights = parse_range(text)
    except InputError:
        return
    assert weights.shape == (HAND_COUNT,)
    assert ((weights >= 0) & (weights <= 1)).all()


def test_one_suffix_may_serve_both_ends_of_a_span():
    assert (parse_range("KQ-T9s") == parse_range("KQs, QJs, JTs, T9s")).all()

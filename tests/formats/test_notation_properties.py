"""Whatever is written can be read back, and whatever is given is read or refused with an InputError."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.errors import InputError
from bot.formats.acpc import MatchState, action_text, betting_text, parse_action, parse_betting
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.cards import cards_text, parse_cards
from bot.poker.game import BOARD_SIZES, LIMIT, NO_LIMIT, Game

GAMES = st.sampled_from([NO_LIMIT, LIMIT, Game(stacks=(450, 3000), ante=5), Game.limit(stacks=(45, 300))])
JUNK = st.text(max_size=4) | st.text("rcfb/|:0159AKTsh♠ ", max_size=4)


def distinct_cards(least, most):
    return st.lists(st.integers(0, 51), min_size=least, max_size=most, unique=True).map(tuple)


@st.composite
def matchstates(draw):
    betting = Betting.start(draw(GAMES))
    for _ in range(draw(st.integers(0, 14))):
        if betting.is_over:
            break
        actions = [CALL, CALL, FOLD]
        if bounds := betting.raise_range:
            actions += [raise_to(bounds[0]), raise_to(draw(st.integers(*bounds)))]
        betting = betting.after(draw(st.sampled_from([a for a in actions if betting.is_legal(a)])))
    cards, seat = draw(distinct_cards(9, 9)), draw(st.integers(0, 1))
    holes = (cards[:2], ()) if seat == 0 else ((), cards[2:4])
    board = cards[4 : 4 + BOARD_SIZES[betting.street]]
    return MatchState(seat, draw(st.integers(0, 2**32)), betting, holes, board)


@given(distinct_cards(0, 7), st.sampled_from(["", " ", ",", ", ", "\t", None]), st.data())
def test_cards_in_any_spelling(cards, separator, data):
    words = []
    for card in cards:
        rank, suit = "23456789TJQKA"[card // 4], card % 4
        ranks = [rank, rank.lower(), rank.replace("T", "10")]
        suits = ["cdhs"[suit], "CDHS"[suit], "♣♦♥♠"[suit], "♣♦♥♠"[suit] + "\ufe0f", "♧♢♡♤"[suit]]
        words.append(data.draw(st.sampled_from(ranks)) + data.draw(st.sampled_from(suits)))
    assert parse_cards(words if separator is None else separator.join(words)) == cards


@given(distinct_cards(1, 7), st.data())
def test_a_repeated_card_is_always_refused(cards, data):
    with pytest.raises(InputError, match="duplicate"):
        parse_cards(cards_text([*cards, data.draw(st.sampled_from(cards))]))


@given(st.lists(JUNK | st.sampled_from(["As", "10h", "2c"]), max_size=4).map("".join))
def test_any_text_is_refused_or_loses_no_card(text):
    try:
        cards = parse_cards(text)
    except InputError:
        return
    assert len(cards) == sum(sign in "cdhs♣♦♥♠♧♢♡♤" for sign in text.lower())
    assert parse_cards(cards_text(cards)) == cards


@given(matchstates())
def test_every_state_and_action_is_read_back(state):
    game = state.betting.game
    for text in (state.text(), state.text().lower(), f" {state.text().upper()}\r\n"):
        assert MatchState.parse(text, game) == state
    assert parse_betting(betting_text(state.betting).rstrip("/"), game) == state.betting
    for betting, action in state.betting.replay():
        assert parse_action(action_text(action, game), betting) == action


@given(
    matchstates(), st.lists(st.tuples(st.integers(10, 70), st.integers(0, 3), JUNK), min_size=5, max_size=5)
)
def test_a_damaged_state_is_refused_or_possible(state, damages):
    game, text = state.betting.game, state.text()
    for at, cut, junk in damages:
        try:
            damaged = MatchState.parse(text[:at] + junk + text[at + cut :], game)
        except InputError:
            continue
        assert MatchState.parse(damaged.text(), game) == damaged
        if damaged.betting.to_act == damaged.seat:
            assert damaged.hand().betting.is_legal(CALL)


@given(GAMES, st.lists(JUNK | st.sampled_from([*"rcf/", "r200", "r450", "r" + "9" * 5000])).map("".join))
def test_any_betting_is_refused_or_within_the_stacks(game, text):
    try:
        betting = parse_betting(text, game)
    except InputError:
        return
    assert all(spent <= stack for spent, stack in zip(betting.spent, game.stacks, strict=True))
    assert parse_betting(betting_text(betting), game) == betting

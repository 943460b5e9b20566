"""Card rooms' hands at tables of any size, with what real files have and our own rules do not."""

import random
import warnings
from decimal import Decimal

import pytest
from pokerkit import Automation, FixedLimitTexasHoldem, HandHistory, Mode, NoLimitTexasHoldem

from tests.formats.histories import PHH, SIDE_POTS, STARS_FOLD, STARS_SHOWDOWN, records, winnings


def stars(posts, play, stacks=(100, 100, 100, 100)):
    """A hand at $1/$2, with d on the button. Semicolons part the lines."""
    seats = [
        f"Seat {n}: {name} (${stack} in chips)" for n, name, stack in zip("1357", "abcd", stacks, strict=True)
    ]
    title = "PokerStars Hand #1: Hold'em No Limit ($1/$2 USD)", "Table 'T' 9-max Seat #7 is the button"
    return "\n".join([*title, *seats, *posts.split("; "), "*** HOLE CARDS ***", *play.split("; ")])


def phh(actions, stacks=(200, 200, 200), blinds=(1, 2), **fields):
    fields |= {"starting_stacks": list(stacks), "blinds_or_straddles": list(blinds)}
    lines = [f"{key} = {value}" for key, value in fields.items()]
    return "\n".join(["variant = 'NT'", *lines, f"actions = {actions.split(', ')}", ""])


def random_pokerkit_hand(rng, unit):
    seats = rng.choice([2, 2, 3, 4, 6, 9])
    antes, is_trimmed = rng.choice([(0, True), (unit, True), ((0, 4 * unit), False)])
    blinds = [2 * unit, 4 * unit, *rng.choice([[], [], [8 * unit], [0, -4 * unit]])][: max(seats - 1, 2)]
    kind = rng.choice([NoLimitTexasHoldem, NoLimitTexasHoldem, FixedLimitTexasHoldem])
    bets = [4 * unit, 8 * unit][: 1 + (kind is FixedLimitTexasHoldem)]
    game = kind(tuple(Automation), is_trimmed, antes, blinds, *bets, mode=rng.choice(list(Mode)))
    random.seed(rng.random())  # PokerKit shuffles with this.
    depths = [2, 3, 7, 13, 60, 200] if is_trimmed else [5, 7, 13, 60, 200]
    state = game([unit * rng.choice(depths) for _ in range(seats)], seats)
    while state.status:
        if rng.random() < 0.35 and state.can_complete_bet_or_raise_to():
            bound = rng.choice(["min", "min", "max"])
            state.complete_bet_or_raise_to(getattr(state, f"{bound}_completion_betting_or_raising_to_amount"))
        elif rng.random() < 0.3 and state.checking_or_calling_amount:
            state.fold()
        else:
            state.check_or_call()
    return HandHistory.from_game_state(game, state), state.payoffs


@pytest.mark.parametrize("unit", [2520, Decimal("25.20")])
def test_hands_that_pokerkit_plays_and_writes_give_its_results(unit):
    rng = random.Random(3)
    # Any number of players can split these amounts, so no rule for odd chips comes in.
    hands = [random_pokerkit_hand(rng, unit) for _ in range(80)]
    found = records(HandHistory.dumps_all([history for history, _ in hands]))
    for (history, payoffs), record in zip(hands, found, strict=True):
        assert list(winnings(record).values()) == pytest.approx(list(map(float, payoffs))), history.dumps()


def test_side_pots_antes_and_absent_players():
    (record,) = records(SIDE_POTS)
    assert winnings(record) == {"a": -3000, "b": 2025, "c": 1000, "d": -25}
    assert (record.stated, record.seat, record.settled) == (record.payoffs(), 0, None)


def test_larger_hands_are_left_out_for_a_caller_that_knows_only_two_seats():
    causes = []
    found = records(SIDE_POTS + STARS_FOLD, is_heads_up_only=True, leave_out=causes.append)
    assert (found, causes) == (records(STARS_FOLD), ["hand 7 has 4 players, and this is heads-up only"])


BLINDS = "a: posts small blind $1; b: posts big blind $2"
FLOP = "*** FLOP *** [2c 7d 9h]"
BOARD = f"{FLOP}; *** TURN *** [2c 7d 9h] [3s]; *** RIVER *** [2c 7d 9h 3s] [Jc]"
RAISE = "d: raises $8 to $10; a: folds; b: folds"


@pytest.mark.parametrize(
    ("text", "won"),
    [
        (
            stars(f"{BLINDS}; c: posts big blind $2", f"c: checks; {RAISE}; c: folds; d collected $7"),
            (-1, -2, -2, 5),
        ),
        (
            stars(
                f"{BLINDS}; c: posts small & big blinds $3", f"c: checks; {RAISE}; c: folds; d collected $8"
            ),
            (-1, -2, -3, 6),
        ),
        (
            stars(f"{BLINDS}; c: posts small blind $1", f"c: calls $2; {RAISE}; c: folds; d collected $8"),
            (-1, -2, -3, 6),
        ),
        (stars(f"{BLINDS}; c: straddle $4", f"{RAISE}; c: folds; d collected $11"), (-1, -2, -4, 7)),
        (stars(f"b: posts the ante $2; {BLINDS}", f"c: folds; {RAISE}; d collected $7"), (-1, -4, 0, 5)),
        (
            stars("b: posts big blind $2", "c: folds; d: bets $6; a: folds; b: folds; d collected $4"),
            (-2, 0, 2, 0),
        ),
        (
            stars(
                BLINDS,
                f"c: calls $2; d: folds; a: calls $1; b: checks; {FLOP}; a: folds; b: folds; c collected $6",
            ),
            (-2, -2, 4, 0),
        ),
        (
            stars(
                "a: posts small blind $1; b: posts big blind $1.50 and is all-in",
                f"c: calls $2; d: folds; a: calls $1; b: folds; {FLOP}; "
                "a: bets $2; c: folds; a collected $5.50",
                (100, 1.5, 100, 100),
            ),
            (3.5, -1.5, -2, 0),
        ),
        (
            stars(
                "; ".join(f"{name}: posts the ante $0.25" for name in "abcd") + "; a: posts small blind $1",
                f"c: calls $2; d: folds; a: folds; {BOARD}; b: shows [As Ad]; c: shows [Ks Kd]; "
                "c collected $2 from side pot; b collected $1 from main pot",
                (100, 0.25, 100, 100),
            ),
            (-1.25, 0.75, 0.75, -0.25),
        ),
        (
            stars(
                BLINDS,
                "c: raises $98 to $100; d: calls $100; a: folds; b: folds; *** FIRST FLOP *** [2c 7d 9h]; "
                "*** SECOND FLOP *** [Kc Kh 9s]; c collected $100 from pot; d collected $100 from pot; "
                "*** SUMMARY ***; Total pot $203 | Rake $3",
            ),
            (-1, -2, 1.5, 1.5),
        ),
    ],
    ids=[
        "new player's blind",
        "both blinds missed",
        "dead small blind",
        "straddle",
        "big-blind ante",
        "no small blind",
        "folds that were free",
        "short big blind folded",
        "big blind all-in on the ante",
        "run twice",
    ],
)
def test_what_a_card_room_posts_and_allows(text, won):
    (record,) = records(text)
    assert tuple(winnings(record).values()) == won
    assert record.stated == record.payoffs()
    assert (record.big_blind or record.betting.game.big_blind) == 200


@pytest.mark.parametrize(
    "name",
    ["a: folds", "Seat 1", "x (y)", "Poker Hand #2", "b collected", "*** FLOP", "Dealt to", "[As]", "é$1,5"],
)
def test_a_name_may_look_like_anything(name):
    text = STARS_SHOWDOWN.replace("\na:", f"\n{name}:").replace(" a (", f" {name} (")
    (record,) = records(text.replace("to a [", f"to {name} [").replace("\na coll", f"\n{name} coll"))
    assert (winnings(record), record.stated, record.seat) == ({name: 23.3, "b": -23.3}, record.payoffs(), 0)


def test_a_history_cut_anywhere_costs_only_that_hand():
    for end in range(len(STARS_SHOWDOWN)):
        found = records(STARS_SHOWDOWN[:end] + STARS_FOLD, leave_out=lambda _: None)
        assert [winnings(each) for each in found if each.payoffs()] in (
            [{"a": -0.5, "b": 0.5}],
            [{"a": 23.3, "b": -23.3}, {"a": -0.5, "b": 0.5}],
        ), end


@pytest.mark.parametrize("text", [STARS_FOLD, STARS_SHOWDOWN], ids=["fold", "showdown"])
def test_pokerstars_hands_give_the_results_of_pokerkits_own_replay(text):
    with warnings.catch_warnings(action="ignore"):
        (history,) = HandHistory.from_pokerstars(text, error_status=True)
        *_, end = history
    (record,) = records(text)
    assert winnings(record) == dict(zip(history.players, map(float, end.payoffs), strict=True))
    assert (record.number, record.names[record.seat], record.stated) == (history.hand, "a", record.payoffs())


ALL_IN = "p3 cbr 200, p1 f, p2 cc, p3 sm ????, p2 sm ????, d db 2c7d9h, d db 3s, d db Jc"


@pytest.mark.parametrize(
    ("text", "won"),
    [
        (phh(f"{ALL_IN}, p3 sm 4c5d, p2 sm ????"), (-1, -200, 201)),
        (phh(f"{ALL_IN}, p3 sm 4c5d, p2 sm"), (-1, -200, 201)),
        (phh(f"{ALL_IN}, p3 sm 4c5d", winnings=[0, 398, 0]), (-1, 201, -200)),
        (phh(ALL_IN, finishing_stacks=[199, 398, 0]), (-1, 201, -200)),
        (phh(ALL_IN, winnings=[0, 0, 0]), None),
        (phh(f"d dh p2 AsAd, {ALL_IN}"), None),
        (phh(f"{ALL_IN}, p3 sm 4c5d, p2 sm AsAd".replace("3s", "??")), None),
        (phh(f"{ALL_IN}, p3 sm 4c5d, p2 sm AsAd".replace("3s", "??"), winnings=[0, 401, 0]), (-1, 201, -200)),
        (phh(f"{ALL_IN}, p3 sm AcAh, p2 sm AsAd", finishing_stacks=[199, 200.5, 200.5]), (-1, 0.5, 0.5)),
        (phh("p3 cc, p1 f, p2 cc, d db ??????, p2 cbr 2, p3 f"), (-1, 3, -2)),
        (phh("p3 cc, p1 f, p2 cc, d db 2c7d9h, p2 cbr 1, p3 f", min_bet=1), (-1, 3, -2)),
        (phh("p2 cc, p1 cbr 3, p2 f", (200, 200), min_bet=1), (2, -2)),
        (phh("p3 cc, p1 cbr 9, p2 f, p3 f", blinds=(1, 2, -1)), (5, -2, -3)),
        (phh("p3 f, p1 cbr 9, p2 f", antes=[0, 0, 5]), (7, -2, -5)),
        (phh("p1 f, p2 f", blinds=(1, 2, 4)), (-1, -2, 3)),
        (phh("p2 f", (200, 200), (2, 2)), (2, -2)),
        (phh("p3 cbr 9, p1 f, p2 cbr 11, p3 f", [float("inf")] * 3), (-1, 10, -9)),
    ],
    ids=range(17),
)
def test_phh_as_other_programs_write_it(text, won):
    (record,) = records(text)
    assert record.payoffs() == won


@pytest.mark.parametrize(
    "head", ['["hand {} / a"]', "['{}.x']", "[hands.{}] # one", "[[hands]]", "[_{}]", ""]
)
def test_phh_tables_may_have_any_name(head):
    text = "".join(f"{head.format(place)}\n{PHH}[_notes]\nmood = 'good'\n" for place in range(2))
    assert [(each.number, each.payoffs()) for each in records(text)] == [(1, (300, -300)), (2, (300, -300))]


def test_ids_that_end_alike_get_distinct_numbers():
    text = "".join(f"[{id}]\n{PHH}hand = '{id}'\n" for id in ("R5-900-31", "R5-900-32", "R5-901-31"))
    assert [each.number for each in records(text)] == [31, 32, 590131]

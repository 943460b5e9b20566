"""Learning an opponent, and playing against what has been learned."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.helpers.leaky_players import LEAKY
from bot.agent.learning import profiles
from bot.agent.learning.biases import SHAPE, Biases, Seen
from bot.agent.learning.profile import ALLOWANCE, Profile
from bot.agent.learning.profiles import Profiles
from bot.agent.tracking.leaks import LEVELS, Leaks
from bot.agent.tracking.spots import blends
from bot.errors import InputError
from bot.formats.acpc import parse_betting
from bot.formats.arrays import pack, unpack
from bot.poker.cards import parse_cards
from bot.poker.dealer import deals
from bot.poker.game import NO_LIMIT
from bot.poker.hand import Deal, FinishedHand
from offline.evaluation.match import play_match
from offline.evaluation.play.referee import Seat, play_hand
from offline.evaluation.players.baselines import AlwaysCall, AlwaysRaise

BOARD, RIVER = "Qh7c2d3s9h", "r300c/cc/cc/c"


def watch(learner, player, opponent, count, name=None, seed=1):
    for number, deal in zip(range(count), deals(seed, NO_LIMIT), strict=False):
        seat, key = number % 2, f"{seed}:{number}"
        seats = [Seat("a", player, key), Seat("b", opponent, f"b{key}")][:: 1 - 2 * seat]
        learner.observe(
            deal.seen_by(seat, play_hand(number, NO_LIMIT, deal, seats).logged.betting, key, name)
        )


@pytest.fixture(scope="module")
def learner(new_bot, blueprint):
    bot = new_bot(style="adaptive")
    for name, opponent, count in (("station", AlwaysCall(), 100), ("maniac", AlwaysRaise(), 30)):
        watch(bot, blueprint, opponent, count, name)
    return bot


def finished(betting="r300f", shown=None, hand_id="1", opponent=None, seat=1):
    state = parse_betting(betting, NO_LIMIT)
    board = parse_cards(BOARD)[: (0, 3, 4, 5)[state.street]]
    return FinishedHand(
        state, seat, parse_cards("AsKd"), board, shown and parse_cards(shown), hand_id, opponent
    )


def test_the_tilts_of_a_simulated_opponent_are_found_from_hands_that_are_mostly_unseen():
    rng, strength, biases = np.random.default_rng(1), np.linspace(0, 1, 60), Biases()
    seen = Seen(3, 2, blends(strength), np.tile([0.4, 0.45, 0.15], (60, 1)), (True, True), 0)
    true = Biases(np.zeros(SHAPE))
    true.mean[3, 2] = [2, 1.5, 0, -1, -1], [-1, -1, 0, 1, 1]
    policy = np.column_stack([true.likelihoods(seen._replace(kind=kind)) for kind in range(3)])
    for hand in rng.integers(60, size=900):
        taken = seen._replace(kind=rng.choice(3, p=policy[hand]))
        holdings = np.eye(60)[hand] if taken.kind else biases.likelihoods(taken)
        biases.learn([taken], holdings / holdings.sum())
    found = np.column_stack([biases.likelihoods(seen._replace(kind=kind)) for kind in range(3)])
    assert np.abs(found - policy).mean() < 0.05 < np.abs(seen.expected - policy).mean() / 2.5


def test_no_tilt_is_no_habit_and_a_tilt_forces_just_the_difference():
    facing, biases = parse_betting(f"{RIVER}r900", NO_LIMIT), np.zeros(SHAPE)
    assert not Leaks(biases, np.ones((2, 2))).at(facing).any()
    biases[3, 2, 0] = np.log(3)
    indifferent = Leaks(biases, np.ones((2, 2))).at(facing)[LEVELS.tolist().index(0.5)]
    # Even odds become 3 to 1: half of the hands fold by habit, and half of the others by choice.
    assert indifferent == pytest.approx([0.5, 0, 0], abs=0.05)


def test_against_one_who_always_calls_it_bets_more_with_a_fair_hand_and_never_bluffs(
    learner, bot, hand, share
):
    fair, nothing = (replace(hand(RIVER, hole, BOARD), opponent="station") for hole in ("9s8s", "5c4d"))
    keen, usual = (
        sum(p * max(action.total - 300, 0) for action, p in each.act(fair).policy) for each in (learner, bot)
    )
    assert keen > 1.5 * usual
    assert share(learner.act(nothing), "raise") == 0


def test_the_range_that_it_reads_is_shaped_by_the_opponent(learner, bot, hand, share):
    asked = replace(hand("r200r500r800", "Ks9d"), opponent="maniac")
    worst = np.argsort(bot.review(asked).opponent_range)[:600]
    assert (
        learner.review(asked).opponent_range[worst].sum()
        > 0.3
        > bot.review(asked).opponent_range[worst].sum()
    )
    assert share(learner.act(asked), "fold") == 0


def test_the_faintest_leak_is_a_habit_that_the_solver_takes(new_bot, hand):
    bot, biases = new_bot(style="adaptive", iterations=2, tremble=0), np.zeros(SHAPE)
    biases[:, :, :, 0] = 1e-13
    biases[:, :, 1, 4] = 0.3
    bot.profiles.leaks = lambda *_: Leaks(biases, np.ones((2, 2)))
    assert bot.act(hand("r300c/c", "AsKd", BOARD[:6])).source == "endgame"


def test_two_opponents_with_the_same_hand_id_and_cards_are_told_apart(learner, hand):
    first, second = (
        replace(hand(RIVER, "9s8s", BOARD, hand_id="same"), opponent=name) for name in ("station", "new")
    )
    assert learner.act(first).policy != learner.act(second).policy


def test_with_a_stranger_it_plays_as_balanced_does(learner, bot, hand):
    asked = replace(hand(RIVER, "9s8s", BOARD, hand_id="new"), opponent="stranger")
    assert learner.act(asked) == bot.act(asked)


def test_a_balanced_bot_learns_but_only_its_adapting_twin_acts(new_bot, learner, bot, hand, tmp_path):
    balanced = new_bot()
    learner.profiles.save(tmp_path / "profiles")
    balanced.profiles.load(tmp_path / "profiles")
    first, second = (replace(hand(RIVER, "9s8s", BOARD, hand_id=key), opponent="station") for key in "ab")
    assert balanced.act(first) == bot.act(first)
    assert balanced.adapting().act(second) == learner.act(second) != bot.act(second)
    assert balanced.profiles.learned("station") == learner.profiles.learned("station")


def test_what_has_been_learned_is_told_in_plain_words(new_bot, learner, blueprint):
    assert set(learner.profiles.learned("station").notes) == {"calls too often", "seldom bets or raises"}
    assert learner.profiles.learned("maniac").notes[0] == "bets and raises too often"
    bot = new_bot()
    watch(bot, blueprint, LEAKY["too tight"], 100, "rock")
    watch(bot, blueprint, blueprint, 100, "sound")
    assert bot.profiles.learned("rock").notes[0] == "folds too often"
    sound = bot.profiles.learned("sound")
    assert sound.notes == ()
    assert abs(sound.given_bb) < learner.profiles.learned("station").given_bb / 2


@pytest.mark.parametrize(
    ("given", "won", "squares", "budget"),
    [
        (0, 0, 0, 0),
        (0, 500, 10_000, 0),
        (80, 500, 10_000, 80),
        (80, -50, 10_000, 50),
        (80, -900, 10_000, -ALLOWANCE),
    ],
)
def test_it_risks_only_what_mistakes_gave_and_it_still_has(given, won, squares, budget):
    assert Profile(given=given, won=won, won_squares=squares).budget == ALLOWANCE + budget


def test_the_budget_sets_the_share_of_hands_that_are_played_against_the_leaks(learner, tmp_path):
    store = Profiles()
    learner.profiles.save(tmp_path / "profiles")
    store.load(tmp_path / "profiles")
    for given, share in ((-ALLOWANCE, 0), (5, 0.5), (500, 1)):
        store._profiles["station"].given, store._profiles["station"].won = given, 500
        draws = np.arange(0.005, 1, 0.01)
        assert np.mean([store.leaks("station", NO_LIMIT, draw) is not None for draw in draws]) == share


def test_a_hand_counts_once_however_often_and_however_many_threads_send_it(new_bot):
    bot, counted = new_bot(), []
    threads = [threading.Thread(target=lambda: counted.append(bot.observe(finished()))) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(counted) == [False, False, False, True]
    assert [bot.observe(finished(hand_id=key)) for key in ("2", "1", None, None)] == [
        True,
        False,
        True,
        False,
    ]
    assert bot.profiles.learned().hands == 3


def test_cards_that_were_not_shown_are_not_passed_on():
    deal = Deal((parse_cards("7s7d"), parse_cards("AsKd")), parse_cards(BOARD))
    folded, called = (
        deal.seen_by(1, parse_betting(line, NO_LIMIT)) for line in ("r300c/cr600f", f"{RIVER}c")
    )
    assert (folded.shown, len(folded.board), folded.chips) == (None, 3, 300)
    assert (called.shown, called.chips) == (deal.holes[0], -300)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"betting": "r300"}, "not over"),
        ({"betting": f"{RIVER}c", "shown": "AsQd"}, "duplicate card As"),
        ({"betting": f"{RIVER}c", "shown": "Qd"}, "2 hole cards"),
        ({"opponent": "x" * 201}, "1 to 200"),
        ({"seat": 2}, "0 or 1"),
    ],
)
def test_an_impossible_hand_is_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        finished(**fields)


def test_profiles_are_bounded_in_number_and_size(new_bot, monkeypatch):
    monkeypatch.setattr(profiles, "MOST_PROFILES", 3)
    monkeypatch.setattr(profiles, "_COUNTED_HANDS", 4)
    bot = new_bot()
    for number, name in enumerate("abacadaaaa"):
        bot.observe(finished(hand_id=str(number), opponent=name))
    assert bot.profiles.names() == ["c", "d", "a"]
    assert len(bot.profiles._profiles["a"].counted) == 4


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format_version": np.array(2)}, "version 2"),
        ({"mean_1": np.zeros(3)}, "mean is malformed"),
        ({"totals_1": np.full(4, np.nan)}, "totals is malformed"),
        ({"names": np.array("[1]")}, "names"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_whole(learner, tmp_path, change, cause):
    store, path = Profiles(), tmp_path / "profiles"
    learner.profiles.save(path)
    path.write_bytes(pack(unpack(path.read_bytes()) | change))
    with pytest.raises(InputError, match=cause):
        store.load(path)
    assert store.names() == []


def test_each_half_of_a_match_feeds_a_new_player():
    players = []

    class Listener(AlwaysCall):
        def __init__(self):
            self.hands = []
            players.append(self)

        def observe(self, hand):
            self.hands.append(hand)

    result = play_match(Listener, "fold", hands=8, seed=1)
    assert [len(player.hands) for player in players] == [4, 4]
    assert sum(hand.chips for player in players for hand in player.hands) == result.chips
    assert all((hand.shown is None) == (hand.betting.folded is not None) for hand in players[0].hands)


def test_a_river_bet_that_is_called_and_mucked_counts_as_a_losing_hand(new_bot):
    def bluffs(shown):
        bot, state = new_bot(), parse_betting("r300c/cc/cc/r900c", NO_LIMIT)
        bot.observe(
            FinishedHand(state, 1, parse_cards("JsTd"), parse_cards(BOARD), shown and parse_cards(shown))
        )
        return bot.profiles._profiles[None].bluffs

    (chances, weak, expected), when_shown = bluffs(None), bluffs("6s4d")
    assert (chances, expected) == (1, when_shown[2])
    assert weak == pytest.approx(when_shown[1], abs=0.05), "jack high beats only bluffs"

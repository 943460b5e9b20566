"""Results worked out from the cards and betting of ACPC logs."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from bot.errors import InputError
from bot.files import read_text
from bot.poker.game import Game
from bot.poker.matchlog import LoggedHand, read_log
from bot.poker.winrate import WinRate, win_rate
from offline.evaluation.variance.all_in import all_in_value

Run = Sequence[LoggedHand]


class Matchup(NamedTuple):
    names: tuple[str, str]
    win_rate: WinRate
    """The first name's."""
    duplicate: bool
    """Every deal was played from both seats, and the interval is over those pairs."""


@dataclass(frozen=True, slots=True)
class Score:
    hands: int
    chips: dict[str, int]
    matchups: list[Matchup]
    warnings: list[str]
    all_in_chips: dict[str, float] = field(default_factory=dict)
    """Like `chips`, but averaged over the cards that fell after each called all-in."""
    all_in_matchups: list[Matchup] = field(default_factory=list)


def score_logs(paths: Sequence[Path], game: Game) -> Score:
    chips: Counter[str] = Counter()
    all_in_chips: defaultdict[str, float] = defaultdict(float)
    runs: defaultdict[frozenset[str], list[Run]] = defaultdict(list)
    all_in_runs: defaultdict[frozenset[str], list[Run]] = defaultdict(list)
    warnings: list[str] = []
    for index, path in enumerate(paths):
        logged = read_log(path, game)
        if not logged:
            raise InputError(f"{path} holds no hands")
        if any(path.samefile(earlier) for earlier in paths[:index]):
            raise InputError(f"{path} is named twice")
        totals: Counter[str] = Counter()
        by_players = defaultdict(list)
        for hand in logged:
            payoffs = hand.deal.payoffs(hand.betting)
            if payoffs != hand.payoffs:
                said, true = (f"{pair[0]}|{pair[1]}" for pair in (hand.payoffs, payoffs))
                warnings.append(f"{path}, hand {hand.number}: the log has {said}, but the hand gives {true}")
            for name, won in zip(hand.names, payoffs, strict=True):
                totals[name] += won
            by_players[frozenset(hand.names)].append(hand._replace(payoffs=payoffs))
        warnings += _check_score_lines(path, totals)
        chips.update(totals)
        for players, run in by_players.items():
            runs[players].append(run)
            all_in_runs[players].append(averaged := list(map(_averaged, run)))
            for hand in averaged:
                for name, mean in zip(hand.names, hand.payoffs, strict=True):
                    all_in_chips[name] += mean
    hands = sum(len(run) for each in runs.values() for run in each)
    matchups, all_in_matchups = (
        [_matchup(each, game) for players, each in kind.items() if len(players) == 2]
        for kind in (runs, all_in_runs)
    )
    return Score(hands, dict(chips), matchups, warnings, dict(all_in_chips), all_in_matchups)


def _averaged(hand: LoggedHand) -> LoggedHand:
    won = all_in_value(hand.betting, hand.deal)
    return hand._replace(payoffs=(won, -won))


def _check_score_lines(path: Path, totals: Counter[str]) -> Iterator[str]:
    """A total that differs shows that hands were lost or added."""
    stated: defaultdict[str, float] = defaultdict(float)
    for number, line in enumerate(read_text(path).split("\n"), start=1):
        if line.strip().upper().startswith("SCORE:"):
            try:
                _, amounts, names = line.split(" #")[0].split(":", 2)
                for name, amount in zip(names.split("|"), amounts.split("|"), strict=True):
                    stated[name.strip()] += float(amount)
            except ValueError:
                yield f"{path}, line {number}: cannot read the SCORE line"
                return
    for name, total in stated.items():
        if not math.isclose(total, totals[name], abs_tol=1e-3):
            yield f"{path}: SCORE gives {name} {total:.15g}, but the hands add up to {totals[name]}"
            return


def _matchup(runs: Sequence[Run], game: Game) -> Matchup:
    """A duplicate match is one log whose halves mirror each other, or two logs that do."""
    names = runs[0][0].names

    def won(hand: LoggedHand) -> float:
        return hand.payoffs[hand.names.index(names[0])]

    pairs: list[tuple[LoggedHand, LoggedHand]] = []
    unpaired: list[Run] = []
    for run in runs:
        first, second = run[: len(run) // 2], run[len(run) // 2 :]
        if _mirrors(first, second):
            pairs += zip(first, second, strict=True)
        elif twin := next((other for other in unpaired if _mirrors(other, run)), None):
            unpaired.remove(twin)
            pairs += zip(twin, run, strict=True)
        else:
            unpaired.append(run)
    if unpaired:
        return Matchup(names, win_rate((won(hand) for run in runs for hand in run), game.big_blind), False)
    return Matchup(names, win_rate((won(a) + won(b) for a, b in pairs), game.big_blind, 2), True)


def _mirrors(first: Run, second: Run) -> bool:
    return len(first) == len(second) and all(
        a.deal.holes == b.deal.holes and a.names != b.names for a, b in zip(first, second, strict=True)
    )

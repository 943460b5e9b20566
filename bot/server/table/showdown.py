"""Hands at a showdown, named as a dealer would: with enough detail to tell who wins."""

from collections import Counter
from collections.abc import Sequence

from bot.poker.evaluator import category, evaluate

_RANKS = "two three four five six seven eight nine ten jack queen king ace".split()  # noqa: SIM905
_ACE = len(_RANKS) - 1

# Each kind's phrase, and how many ranks break a tie. The phrase names the first of them, or the first two.
_KINDS = {
    "high card": ("{0} high", 5),
    "pair": ("a pair of {0}s", 4),
    "two pair": ("two pair, {0}s and {1}s", 3),
    "three of a kind": ("three {0}s", 3),
    "straight": ("a straight to the {0}", 1),
    "flush": ("a flush, {0} high", 5),
    "full house": ("a full house, {0}s full of {1}s", 2),
    "four of a kind": ("four {0}s", 2),
    "straight flush": ("a straight flush to the {0}", 1),
}


def hand_name(cards: Sequence[int], rival: Sequence[int] | None = None) -> str:
    """The best five of seven cards. A side card is named only if it decides against the `rival`."""
    kind, ranks = _best_five(cards)
    phrase = _KINDS[kind][0]
    name = phrase.format(*(_RANKS[rank] for rank in ranks)).replace("sixs", "sixes")
    if rival is None:
        return name
    other_kind, others = _best_five(rival)
    named = phrase.count("{")
    if kind != other_kind or ranks[:named] != others[:named] or ranks == others:
        return name
    decider = next(_RANKS[own] for own, other in zip(ranks, others, strict=True) if own != other)
    article = "an" if decider in ("eight", "ace") else "a"
    return f"{name} with {article} {decider}{'' if kind == 'flush' else ' kicker'}"


def _best_five(cards: Sequence[int]) -> tuple[str, list[int]]:
    """The kind of hand, and its ranks in the order in which they break ties."""
    kind = category(evaluate(cards))
    if "flush" in kind:
        [(suit, _)] = Counter(card % 4 for card in cards).most_common(1)
        cards = [card for card in cards if card % 4 == suit]
    counts = Counter(card // 4 for card in cards)
    ranks = sorted(counts, reverse=True)
    if "straight" in kind:
        held = {*ranks, -1} if _ACE in ranks else set(ranks)
        return kind, [next(top for top in ranks if held >= set(range(top - 4, top)))]
    phrase, length = _KINDS[kind]
    made = sorted(ranks, key=lambda rank: -counts[rank])[: phrase.count("{")]
    return kind, [*made, *(rank for rank in ranks if rank not in made)][:length]

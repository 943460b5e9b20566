"""The ACPC's two ways to rank a round robin."""

from collections.abc import Sequence

from bot.poker.winrate import WinRate, win_rate
from offline.evaluation.play.results import Pairing, Standing


class Rankings:
    """Every match is played on the same deals, so one deal against all opponents is one sample."""

    def __init__(self, names: Sequence[str], pairings: Sequence[Pairing], big_blind: int) -> None:
        self._names = list(names)
        self._big_blind = big_blind
        self._won: dict[tuple[str, str], Sequence[float]] = {}
        for pairing in pairings:
            first, second = pairing.names
            self._won[first, second] = pairing.pair_chips
            self._won[second, first] = [0 - chips for chips in pairing.pair_chips]

    def cross_table(self) -> dict[tuple[str, str], WinRate]:
        return {(name, other): self._rate(name, [other]) for name, other in self._won}

    def bankroll(self) -> tuple[Standing, ...]:
        """By winnings against everybody."""
        return tuple(self._standings(self._names))

    def runoff(self) -> tuple[Standing, ...]:
        """Drop the worst, rescore the others among themselves, and repeat. Agents that tie go together."""
        field, ranked = self._names, list[Standing]()
        while field:
            standings = self._standings(field)
            field = [each.name for each in standings if each.rank < standings[-1].rank]
            if len(field) == 1:
                field = []
            ranked = standings[len(field) :] + ranked
        return tuple(ranked)

    def _standings(self, field: Sequence[str]) -> list[Standing]:
        opponents = {name: [other for other in field if other != name] for name in field}
        # Whole chips, because rounding in a mean could split a tie.
        chips = {name: sum(sum(self._won[name, other]) for other in opponents[name]) for name in field}
        return [
            Standing(
                1 + sum(c > chips[name] for c in chips.values()), name, self._rate(name, opponents[name])
            )
            for name in sorted(field, key=lambda name: -chips[name])
        ]

    def _rate(self, name: str, opponents: Sequence[str]) -> WinRate:
        by_deal = zip(*(self._won[name, other] for other in opponents), strict=True)
        return win_rate(map(sum, by_deal), self._big_blind, hands_per_sample=2 * len(opponents))

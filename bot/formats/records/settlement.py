"""Who wins a card room's hand, in which cards may stay hidden and the house takes a share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from bot.formats.records.history import History
from bot.formats.records.record import Reading, Record
from bot.poker.betting import Betting
from bot.poker.evaluator import evaluate
from bot.poker.pots import Pot, share_out

# If more of the pot is missing, the text has a wrong result. A jackpot's flat fee is much of a small pot.
_MOST_MISSING_FROM_STACKS, _MOST_MISSING_FROM_WINNINGS = 0.2, 0.5
_UNSEEN = -1


@dataclass(slots=True)
class Ending:
    """What `Betting` has no place for."""

    dead: tuple[int, ...]
    """Each seat's dead blinds, which go to the main pot."""
    conceded: list[int] = field(default_factory=list)
    """The seats that mucked, or that folded when checking was free, in that order."""
    hidden: set[int] = field(default_factory=set)
    """The seats whose turn to show came, and whose cards the text does not give."""

    def claiming(self, betting: Betting) -> list[int]:
        return [seat for seat in betting.in_hand if seat not in self.conceded]

    def is_over(self, betting: Betting) -> bool:
        return betting.is_over or len(self.claiming(betting)) == 1


def settled(record: Record, ending: Ending, history: History, reading: Reading) -> Record:
    """The record with its result before the rake. The cards decide it, or failing them, who was paid."""
    betting = record.betting
    if not ending.is_over(betting):
        return record
    pots, stakes = _called(betting, ending.dead)
    collected = _collected(record, history, stakes)
    if ranks := _ranks(record, ending, history, pots, collected):
        won: Sequence[float] = [int(chips) for chips in share_out(pots, ranks, is_exact=False)]
    elif collected and _is_paid_out(collected, ending.claiming(betting), sum(betting.spent + ending.dead)):
        won = _in_proportion(sum(stakes), collected)
    else:
        return record
    stated = None
    if collected and not history.side_payments:
        taken = sum(won) - sum(collected)
        if not _is_rake(won, collected, history, record.scale):
            stated = _nets(collected, stakes)
        else:
            # Rooms differ on who gets an odd chip.
            won = collected if abs(taken) < 1e-6 else won
            stated = _nets(won, stakes)
            if history.fees is None and taken >= 1:
                reading.rake += taken / record.scale
    _report(record, history, reading, stakes, won)
    record = record._replace(stated=stated)
    if record.payoffs() == (nets := _nets(won, stakes)):
        return record
    if betting.game.seats == 2 and betting.folded is None and 0 in won:
        record = record._replace(conceded=won.index(0))
    return record if record.payoffs() == nets else record._replace(settled=nets)


def _called(betting: Betting, dead: tuple[int, ...]) -> tuple[list[Pot], list[int]]:
    """The pots, and each seat's chips in them, once a bet that nobody called has gone back."""
    *_, second, top = sorted(betting.staked)
    pots, stakes = betting.pots(), [spent + more for spent, more in zip(betting.spent, dead, strict=True)]
    stakes[betting.staked.index(top)] -= top - second
    pots[-1] = pots[-1]._replace(chips=pots[-1].chips - (top - second))
    pots[0] = pots[0]._replace(chips=pots[0].chips + sum(dead))
    return pots, stakes


def _collected(record: Record, history: History, stakes: list[int]) -> list[float] | None:
    """Each seat's chips from the pots, as the text has it."""
    scale, staked = record.scale, record.betting.staked
    if history.finishing_stacks:
        by_seat = zip(history.stacks, history.finishing_stacks, stakes, strict=True)
        collected = [round(scale * (end - start) + stake, 3) for start, end, stake in by_seat]
        if all(map(math.isfinite, collected)):
            return collected
    if not (history.collected and any(history.collected)):
        return None
    collected = [round(scale * amount, 3) for amount in history.collected]
    # Some sites count the bet that came back.
    top, uncalled = staked.index(max(staked)), max(staked) - sorted(staked)[-2]
    if sum(collected) > sum(stakes) and collected[top] >= uncalled:
        collected[top] -= uncalled
    return collected


def _ranks(
    record: Record, ending: Ending, history: History, pots: list[Pot], collected: list[float] | None
) -> list[int] | None:
    """None unless the cards that were shown decide every pot."""
    holes, board, claiming = record.deal.holes, record.deal.board, ending.claiming(record.betting)
    ranks = [_UNSEEN] * len(holes)
    # Of two that muck, the later has won any side pot between them.
    for place, seat in enumerate(reversed(ending.conceded), start=1):
        ranks[seat] = _UNSEEN - place
    if len(claiming) == 1:
        return ranks
    if len(board) < 5 or history.has_more_boards:
        return None
    unseen = {seat for seat in claiming if not holes[seat]}
    if collected:
        if any(collected[seat] > 0 for seat in unseen):
            return None
    elif unseen and not (unseen <= ending.hidden and set(claiming) - ending.hidden):
        return None
    if any(len(rivals := set(pot.seats) & set(claiming)) > 1 and rivals <= unseen for pot in pots):
        return None
    for seat in set(claiming) - unseen:
        ranks[seat] = evaluate(holes[seat] + board)
    return ranks


def _is_paid_out(collected: list[float], claiming: list[int], pot: int) -> bool:
    is_to_claimants = all(
        not chips or (chips > 0 and seat in claiming) for seat, chips in enumerate(collected)
    )
    return is_to_claimants and 0 < sum(collected) <= pot


def _in_proportion(pot: int, collected: list[float]) -> list[int]:
    """Whole chips that add up to the pot."""
    ends = [round(pot * sum(collected[:seat]) / sum(collected)) for seat in range(len(collected) + 1)]
    return [ends[seat + 1] - ends[seat] for seat in range(len(collected))]


def _is_rake(won: Sequence[float], collected: list[float], history: History, scale: int) -> bool:
    """Whether the winners' shares of the rake, and odd chips, explain all that the text has otherwise."""
    odd = sum(chips > 0 for chips in won) - 1
    share = _MOST_MISSING_FROM_STACKS if history.finishing_stacks else _MOST_MISSING_FROM_WINNINGS
    most = share * sum(won) if history.fees is None else scale * sum(history.fees.values())
    shares = zip(won, collected, strict=True)
    is_to_winners = all(0 < paid <= due + 2 * odd if due else not paid for due, paid in shares)
    return is_to_winners and -0.01 < sum(won) - sum(collected) < most + 0.01


def _nets(won: Sequence[float], stakes: list[int]) -> tuple[float, ...]:
    nets = (round(chips - stake, 3) for chips, stake in zip(won, stakes, strict=True))
    return tuple(int(net) if net == int(net) else net for net in nets)


def _report(
    record: Record, history: History, reading: Reading, stakes: list[int], won: Sequence[float]
) -> None:
    for name, amount in (history.fees or {}).items():
        if name == "rake":
            reading.rake += amount
        elif amount:
            reading.fees[name] += amount
    if history.has_more_boards:
        reading.warn("a board that was run more than once is settled by what each player collected")
    for event, seat, amount in history.side_payments:
        who = "the house" if seat is None else history.names[seat]
        warning = f"in hand {record.number}, {who} {event} {amount:,.2f}, which the totals leave out"
        if seat is not None and event == "cashed out for":
            made, counted = (
                chips - stakes[seat] / record.scale for chips in (amount, won[seat] / record.scale)
            )
            warning += f": {who} made {made:+,.2f}, and the cards give {counted:+,.2f}"
        reading.warn(warning)

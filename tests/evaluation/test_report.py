from html.parser import HTMLParser

import pytest

from bot.formats.matchlog import LoggedHand
from bot.poker.game import NO_LIMIT
from offline.evaluation.play.results import Fault, MatchResult, Pairing, TournamentResult
from offline.evaluation.rankings import Rankings
from offline.evaluation.report import write_match_report, write_tournament_report
from offline.evaluation.report.breakdown import by_ending, by_seat
from offline.evaluation.report.charts import running_total

MARKUP = '<script>alert("x")</script><img src=x>&amp;'

LOG = """\
STATE:0:f:AsKd|7c2d:50|-50:A|B
STATE:1:r300c/r700f:QsQd|9c8c/2h5dJs:300|-300:B|A
STATE:2:r20000c///:AhAd|KhKd/2c7s9d/3c/4s:20000|-20000:A|B
STATE:3:r300c/cc/cc/cc:AsKd|7c2d/3h8sJd/Qc/5h:300|-300:B|A
STATE:4:r19000f:QsQd|9c8c:-100|100:A|B
STATE:5:r5000c/cc/cc/cc:AhAd|KhKd/2c7s9d/3c/4s:5000|-5000:B|A"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.texts = set(), set(), []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join(" ".join(self.texts).split()).replace("\N{MINUS SIGN}", "-")

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses |= {value for name, value in attributes if name in ("src", "href")}

    def handle_data(self, data):
        self.texts.append(data)

    def is_self_contained(self):
        loads = {"script", "img"} & self.tags or "url(" in self.text or "@import" in self.text
        return not loads and self.addresses == {"data:,"}


def match_of(count=6, name="A"):
    hands = [LoggedHand.parse(line, NO_LIMIT) for line in LOG.splitlines()[:count]]
    hands = [
        hand._replace(names=tuple(name if each == "A" else each for each in hand.names)) for hand in hands
    ]
    return MatchResult((name, "B"), NO_LIMIT, 5, 6, hands)


def test_results_by_seat_and_by_ending_sum_to_the_whole():
    result = match_of()
    assert [part[:3] for part in by_seat(result)] == [("Button", 3, -5600), ("Big blind", 3, 19_950)]
    endings = by_ending(result)
    assert [part[1:3] for part in endings] == [(2, -50), (1, -300), (0, 0), (0, 0), (1, 20_000), (2, -5300)]
    assert sum(part.rate.mbb for part in endings) == pytest.approx(result.win_rate.mbb)


def test_the_band_grows_as_a_square_root_and_ends_at_the_interval():
    points = running_total([300, -100] * 5000, big_blind=100)
    assert len(points) <= 501
    assert points[0] == (0, 0, 0)
    # 10,000 deals, each with a mean of 1 big blind and a deviation of 2.
    assert points[-1] == pytest.approx((20_000, 10_000, 1.96 * 2 * 100), rel=1e-3)
    assert points[125] == pytest.approx((5000, 2500, 1.96 * 2 * 50), rel=1e-3)


def test_a_match_report_states_the_result_the_times_and_the_biggest_pots(tmp_path):
    result = match_of()
    result.conduct[0].times_ms[2].extend([0.0, 100.0, 500.0, 1e6])
    result.conduct[0].sources[2].update(endgame=3, blueprint=1)
    write_match_report(result, tmp_path / "match.html")
    text = Page(tmp_path / "match.html").text
    assert f"Win rate of A +23,917 ± {result.win_rate.ci95:,.0f} mbb, too close to call Hands 6" in text
    assert "Turn 4 250,150 100 1,000,000 1,000,000" in text
    assert "Decided by: endgame 3, blueprint 1." in text
    # The uncalled raise to 19,000 makes no big pot.
    places = [text.index(f"STATE:{number}:") for number in (2, 5, 1, 3, 4, 0)]
    assert places == sorted(places)


@pytest.mark.parametrize(("count", "hands"), [(0, 0), (1, 0), (4, 2)])
def test_a_match_that_was_cut_short_counts_whole_deals(tmp_path, count, hands):
    write_match_report(match_of(count), tmp_path / "match.html")
    text = Page(tmp_path / "match.html").text
    assert f"cut short after {count} of 6 hands" in text
    assert f"(no interval) mbb, too close to call Hands {hands} " in text


def test_names_and_faults_stay_text(tmp_path):
    result = match_of(name=MARKUP)
    result.conduct[1].faults.append(Fault(3, "illegal", MARKUP + "\udcff"))
    write_match_report(result, tmp_path / "match.html")
    page = Page(tmp_path / "match.html")
    assert page.is_self_contained()
    assert f"{MARKUP} against B" in page.text
    assert f"Hand 3, illegal: {MARKUP}?" in page.text


def test_a_tournament_report_ranks_and_crosses_every_agent(tmp_path):
    names = ("weak", "fair", MARKUP)
    pairings = tuple(
        Pairing(pair, (chips,) * 4, (0, illegal), (0, 0))
        for pair, chips, illegal in [(names[:2], -20, 2), (names[::2], -60, 0), (names[1:], -40, 0)]
    )
    ranks = Rankings(names, pairings, 100)
    result = TournamentResult(
        names, NO_LIMIT, 5, 8, pairings, ranks.cross_table(), ranks.bankroll(), ranks.runoff()
    )
    write_tournament_report(result, tmp_path / "tournament.html", [match_of()])
    page = Page(tmp_path / "tournament.html")
    assert page.is_self_contained()
    assert f"1. {MARKUP} 16 +250 ± 0 2. fair 16 -50 ± 0 3. weak 16 -200 ± 0" in page.text
    assert "fair -200 ± 0 · +100 ± 0 weak -300 ± 0 -100 ± 0 ·" in page.text
    assert "fair: 2 illegal and 0 late answers" in page.text
    assert "A against B, in detail By seat" in page.text

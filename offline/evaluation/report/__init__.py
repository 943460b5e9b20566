"""Matches and tournaments as self-contained HTML pages."""

from offline.evaluation.report.match import write_match_report
from offline.evaluation.report.tournament import write_tournament_report

__all__ = ["write_match_report", "write_tournament_report"]

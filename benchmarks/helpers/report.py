"""How a benchmark gives its figures."""

import json
import sys


def percentile(values: list[float], percent: float) -> float:
    return round(sorted(values)[min(int(len(values) * percent / 100), len(values) - 1)], 2)


def report(figures: dict[str, object], **targets: bool) -> None:
    """Print the figures, and end with status 1 if a target was missed."""
    missed = [name for name, is_met in targets.items() if not is_met]
    print(json.dumps({**figures, "missed_targets": missed}, indent=2))
    sys.exit(1 if missed else 0)

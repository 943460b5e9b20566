"""What each post-processing rule wins from the blueprint as trained, and loses to a best response.

python -m benchmarks.strength.postprocessing strategies/nolimit-100bb
"""

from pathlib import Path

import typer

from benchmarks.helpers.duel import Duellist, duel
from bot.agent.settings import BotSettings
from bot.blueprint.bundle import load_bundle
from bot.system.cores import available_cores
from offline.evaluation.best_response.agent import blueprint_response
from offline.parallel.workers import Workers
from offline.training.core.dealer import HoldemDealer

RULES = {
    "none": BotSettings(postprocess="none"),
    "threshold 0.03": BotSettings(postprocess="threshold", threshold=0.03),
    "threshold 0.1": BotSettings(postprocess="threshold", threshold=0.1),
    "purify": BotSettings(postprocess="purify"),
    "brown": BotSettings(postprocess="brown"),
}


def main(bundle: Path, flops: int = 16, hands: int = 2_000_000) -> None:
    blueprint, workers = load_bundle(bundle), Workers(available_cores())
    dealer = HoldemDealer.of(blueprint.cards, workers)
    plain, responses = Duellist.of(blueprint, RULES["none"], dealer), {}
    print("| Rule | Against none | Best response | Less none's |")
    for name, settings in RULES.items():
        rate = duel(Duellist.of(blueprint, settings, dealer), plain, hands, blueprint.game.big_blind)
        response = responses[name] = blueprint_response(blueprint, settings, flops, 0, workers)
        gap, spread = response.minus(responses["none"])
        print(
            f"| {name} | {rate.mbb:+,.1f} ± {rate.ci95:,.1f} | {response.mbb:,.0f} ± {response.ci95:,.0f} "
            f"| {gap:+,.0f} ± {spread:,.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    typer.run(main)

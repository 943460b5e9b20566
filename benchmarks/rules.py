"""Each post-processing rule and each translation: head to head, and exploitability.

python benchmarks/rules.py postprocessing BUNDLE [--flops N]
python benchmarks/rules.py translation BUNDLE OPPONENT [--hands N]

Best responses are kept in BUNDLE, so give a copy. OPPONENT is a bundle with other bet sizes, such as the one
that other_sizes.toml trains.
"""

from pathlib import Path
from typing import get_args

import numpy as np
import typer
from duel import Duellist, duel
from experiments import AS_TRAINED, response_to

from bot.agent.settings import BotSettings, Mapping
from bot.blueprint.bundle import load_bundle
from bot.cores import available_cores
from bot.poker.winrate import win_rate
from offline.abstraction.workers import Workers
from offline.evaluation.lbr.findings import Findings
from offline.evaluation.lbr.tactics import parse_tactics
from offline.evaluation.lbr.trial import Trial
from offline.evaluation.match import play_match
from offline.evaluation.specs import Defaults, parse_agents
from offline.training.dealer import HoldemDealer

app = typer.Typer(add_completion=False)

OFF_TREE = parse_tactics("0.15,0.25,0.45,0.55,0.9,1.05,1.8,2.3,5,all-in", "flop")
RULES = {
    "none": AS_TRAINED,
    "threshold 0.03": BotSettings(postprocess="threshold", threshold=0.03),
    "threshold 0.1": BotSettings(postprocess="threshold", threshold=0.1),
    "purify": BotSettings(postprocess="purify"),
    "brown": BotSettings(postprocess="brown"),
}


@app.command()
def postprocessing(bundle: Path, flops: int = 16, hands: int = 2_000_000) -> None:
    blueprint = load_bundle(bundle)
    dealer = HoldemDealer.of(blueprint.cards, Workers(available_cores()))
    plain, base = Duellist.of(blueprint, AS_TRAINED, dealer), response_to(bundle, flops)
    print("| Rule | Against none | Best response | Less none's |")
    for name, settings in RULES.items():
        rate = duel(Duellist.of(blueprint, settings, dealer), plain, hands, blueprint.game.big_blind)
        response = response_to(bundle, flops, settings)
        gap, spread = response.minus(base)
        print(
            f"| {name} | {rate.mbb:+,.1f} ± {rate.ci95:,.1f} | {response.mbb:,.0f} ± {response.ci95:,.0f} "
            f"| {gap:+,.0f} ± {spread:,.0f} |",
            flush=True,
        )


@app.command()
def translation(bundle: Path, opponent: Path, hands: int = 6000, lbr_hands: int = 600) -> None:
    """All mappings meet the same cards and draws, so their differences are far tighter than their results."""
    game, cores, usual = load_bundle(bundle).game, available_cores(), None
    print("| Mapping | Against the opponent, by AIVAT | Less the first's | LBR |")
    for mapping in get_args(Mapping):
        agent, other = (
            f"blueprint:translation={mapping},strategies={bundle}",
            f"blueprint:strategies={opponent}",
        )
        result = play_match(f"a={agent}", f"b={other}", hands=hands, seed=1, game=game, workers=cores)
        pairs = np.array(result.pair_estimates["aivat"])
        usual = pairs if usual is None else usual
        findings = Findings(Trial(parse_agents([agent], Defaults())[0], game, lbr_hands, 1, OFF_TREE))
        findings.gather(cores, None, lambda: None)
        rates = (
            win_rate(pairs, game.big_blind, 2),
            win_rate(pairs - usual, game.big_blind, 2),
            findings.win_rate,
        )
        print(f"| {mapping} |", *(f"{rate.mbb:+,.0f} ± {rate.ci95:,.0f} |" for rate in rates), flush=True)


if __name__ == "__main__":
    app()

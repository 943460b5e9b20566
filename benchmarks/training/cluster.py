"""Training on two Ray nodes: a killed worker, throughput, and the costs behind the projection.

python -m benchmarks.training.cluster [--folder DIR] | --converge

It prints three tables, and ends with status 1 if a target is missed. Ray runs in a network
namespace that has no route out. Linux only.
"""

import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import typer

from benchmarks.helpers import ray_sandbox
from benchmarks.helpers.cluster_model import Costs, projection
from benchmarks.helpers.local_server import HOST, LocalServer
from bot.blueprint.bundle import load_cards
from bot.blueprint.manifest import Effort
from offline.evaluation.match import play_match
from offline.parallel.cluster import connect
from offline.parallel.crew import InProcessCrew
from offline.parallel.placement import place
from offline.parallel.workers import Workers
from offline.training.checkpoint import CHECKPOINT, read_header, read_pieces, resume, save_shards
from offline.training.core.dealer import HoldemDealer
from offline.training.core.export import strategy_arrays
from offline.training.core.recipe import Recipe, TrainingRecipe, read_recipe
from offline.training.core.trainer import Trainer
from offline.training.distributed.dealers import HoldemSplitDealer
from offline.training.distributed.passes import LINE
from offline.training.distributed.sampling import SAMPLINGS
from offline.training.distributed.shards import Sharding
from offline.training.distributed.trainer import DistributedTrainer
from offline.training.small_cluster_game import CLUSTERS, SplitLeduc, UnweightedLeduc

RECIPE = """
cards = { public_clusters = 8, flop = 16, turn = 16, river = 16 }

[betting]
preflop = [[0.5, 1.0, 2.0], [0.6, 1.2], [0.7], []]
flop = [[0.33, 0.7, 1.3], [0.7], []]
turn = [[0.5, 1.1], [0.8], []]
river = [[0.5, 1.1], [0.8], []]
commitment = 0.45
"""
TARGET, TURNS, HANDS = 0.75, 5, 200
STEPS = 255, 255


def main(folder: Path | None = None, converge: bool = False) -> None:
    """A folder keeps the cards file for the next run. --converge prints only the table on Leduc poker."""
    if converge:
        show(convergence())
        return
    with tempfile.TemporaryDirectory() as temporary, ray_sandbox.two_nodes() as address:
        path = (folder or Path(temporary)) / "split.toml"
        out = path.with_name("bundle")
        out.mkdir(parents=True, exist_ok=True)
        path.write_text(RECIPE)
        (out / CHECKPOINT).unlink(missing_ok=True)
        losses = ray_sandbox.train_and_kill(path, out, address, seconds=3).count("A worker was lost")
        rows, costs, ratio = throughput(path, out, address)
        rows += range_throughput(read_recipe(path), out, address)
        answers, faults = serve(out)
    sources = ", ".join(f"{count} {source}" for source, count in answers.items())
    rows.append(("Workers killed in the run that made the bundle", str(losses)))
    rows.append((f"That bundle's answers in {HANDS} hands over HTTP", f"{sources}, {faults} illegal"))
    rows.append(("Attempts to reach another host", str(leaks := ray_sandbox.attempts_to_leave())))
    for table in (rows, costs.rows(), projection(costs)):
        show(table)
    is_played = answers["blueprint"] and not (answers["fallback"] or faults)
    sys.exit(0 if ratio >= TARGET and losses == 1 and is_played and not leaks else 1)


def show(table: list[tuple[str, ...]]) -> None:
    head, *body = (f"| {' | '.join(row)} |" for row in table)
    print(head, "|---" + "|---:" * (len(table[0]) - 1) + "|", *body, "", sep="\n")


def serve(out: Path) -> tuple[Counter, int]:
    with LocalServer("--strategies", str(out), "--time-ms", "20") as server:
        conduct = play_match(f"http://{HOST}:{server.port}", "call", hands=HANDS, seed=1).conduct[0]
    return sum(conduct.sources, Counter()), sum(fault.kind == "illegal" for fault in conduct.faults)


def throughput(path: Path, out: Path, address: str) -> tuple[list[tuple[str, ...]], Costs, float]:
    """Both trainers go on from the same checkpoint, and take turns, so that they meet the same machine."""
    recipe, saved = read_recipe(path), out / CHECKPOINT
    sharding = Sharding.of(recipe.tree(), recipe.cards.counts, recipe.cards.public_clusters)
    local, threads = Trainer(sharding.tree, sharding.counts, recipe.training), Workers(2)
    header = resume(saved, local, recipe)
    whole = HoldemDealer.of(load_cards(out, header.cards), threads)
    dealer = HoldemSplitDealer(whole, sharding.clusters, sharding.shard_counts(0))
    local.compile(whole)
    with connect(address) as cluster, cluster.hire(place(cluster.nodes(), 2)) as crew:
        spread = DistributedTrainer(sharding, recipe.training, crew)
        spread.put(read_pieces(saved, sharding))
        spread.effort = read_header(saved, recipe).effort
        spread.compile(dealer)
        head_cpu = thread_cpu = 0.0
        for _ in range(TURNS):
            process, thread = time.process_time(), time.thread_time()
            spread.run(16)
            head_cpu += time.process_time() - process
            thread_cpu += time.thread_time() - thread
            local.run(whole, spread.effort.iterations - local.effort.iterations, threads)
        held = [reply.result() for reply in crew.call_all(cells_held)]
        began = time.perf_counter()
        spread.settle()
        save_shards(saved, sharding.shards, spread.take, header.model_copy(update={"effort": spread.effort}))
        saving = time.perf_counter() - began
    count, cells = spread.effort.iterations - header.effort.iterations, local.layout.cell_count
    deals = count / spread.duties.boards
    walls = [each.effort.wall_seconds - header.effort.wall_seconds for each in (local, spread)]
    cores = [each.effort.core_seconds - header.effort.core_seconds for each in (local, spread)]
    deal, lines = time_the_head(spread, dealer)
    costs = Costs(
        board=(cores[1] - thread_cpu) / count,
        deal=deal,
        message=(head_cpu - deal * deals) / (2 * 16 * TURNS),
        bytes_out=4 + LINE.itemsize * lines,
        bytes_back=4 * lines,
        checkpoint_rate=sum(file.stat().st_size for file in out.rglob("*.cells")) / saving,
    )
    # The head walks the preflop once for several boards, and the local trainer once for each.
    spared = deal * (count - deals)
    strict = (walls[0] - spared / 2) / walls[1]
    rows = [
        ("Measure", "Result"),
        ("Betting tree and tables", f"{sharding.tree.size:,} nodes, {cells:,} cells"),
        ("Iterations a second, one process with two threads", f"{count / walls[0]:,.0f}"),
        ("Iterations a second, two workers with a thread each", f"{count / walls[1]:,.0f}"),
        ("The workers' share of that throughput", f"{walls[0] / walls[1]:.0%}"),
        ("The same, without the preflop work that the head saves", f"{strict:.0%}"),
        ("The same, by CPU time", f"{(cores[0] - spared) / (cores[1] - thread_cpu + head_cpu):.0%}"),
        ("Share of the cells at each worker", " and ".join(f"{each / cells:.1%}" for each in held)),
    ]
    return rows, costs, strict


def range_throughput(recipe: Recipe, out: Path, address: str) -> list[tuple[str, ...]]:
    """From empty tables, with batches as long as they are after a million iterations."""
    settings, sampling, threads = TrainingRecipe(sampling="ranges"), SAMPLINGS["ranges"], Workers(2)
    sharding = Sharding.of(recipe.tree(), recipe.cards.counts, recipe.cards.public_clusters)
    whole = HoldemDealer.of(load_cards(out, read_header(out / CHECKPOINT, recipe).cards), threads)
    local, dealer = sampling.trainer(sharding.tree, sharding.counts, settings), sampling.dealer(whole)
    local.compile(dealer)
    with connect(address) as cluster, cluster.hire(place(cluster.nodes(), 2)) as crew:
        spread = DistributedTrainer(sharding, settings, crew)
        spread.compile(sampling.split_dealer(whole, sharding.clusters, sharding.shard_counts(0)))
        spread.effort = local.effort = Effort(iterations=10**6)
        for _ in range(3):
            spread.run(16)
            local.run(dealer, spread.effort.iterations - local.effort.iterations, threads)
    alone, shared = ((each.effort.iterations - 10**6) / each.effort.wall_seconds for each in (local, spread))
    return [
        (
            "With range sampling: two threads, two workers",
            f"{alone:,.0f}, {shared:,.0f} ({shared / alone:.0%})",
        )
    ]


def cells_held(worker) -> int:
    return sum(len(tables.cells) for tables in worker.tables.values())


def time_the_head(trainer: DistributedTrainer, dealer: HoldemSplitDealer) -> tuple[float, float]:
    """CPU seconds and lines for one deal."""
    head, deals, lines = trainer.head, 0, 0
    cells, began = head.tables.cells.copy(), time.thread_time()
    for done in range(10):
        batch, tape = head.begin(dealer, trainer.effort.iterations + done, trainer.duties.most_deals)
        head.finish(tape, np.zeros(len(batch.lines), np.float32))
        # Those values were not real, so the strategy is put back.
        head.tables.cells.view(np.uint64)[:] = cells.view(np.uint64)
        deals, lines = deals + len(batch.holes), lines + len(batch.lines)
    return (time.thread_time() - began) / deals, lines / deals


def convergence(marks: tuple[int, ...] = (10**5, 10**6), seeds: int = 3) -> list[tuple[str, ...]]:
    """Exact exploitability in thousandths of an ante a hand."""
    leduc, found = SplitLeduc(), np.zeros((3, seeds, len(marks)))
    game, exploitability = leduc.game, leduc.exploitability
    sharding = Sharding.of(game.tree, game.bucket_counts, CLUSTERS)
    for seed in range(seeds):
        local = Trainer(game.tree, game.bucket_counts, settings := TrainingRecipe(seed=seed))
        for column, mark in enumerate(marks):
            local.run(game.deal, mark - local.effort.iterations, Workers())
            found[0, seed, column] = exploitability(strategy_arrays(local, STEPS))
        for row, dealer in enumerate((leduc, UnweightedLeduc()), 1):
            spread = DistributedTrainer(sharding, settings, InProcessCrew([1, 1]))
            spread.compile(dealer)
            for column, mark in enumerate(marks):
                while spread.effort.iterations < mark:
                    spread.run(16)
                found[row, seed, column] = exploitability(spread.export(STEPS))
    names = "One process", "A head and two workers", "The same, with the clusters weighted alike"
    rows = [(name, *(f"{1000 * x:.0f}" for x in row)) for name, row in zip(names, found.mean(1), strict=True)]
    return [("Iterations", *(f"{mark:,}" for mark in marks)), *rows]


if __name__ == "__main__":
    if not ray_sandbox.is_inside():
        sys.exit(subprocess.call(ray_sandbox.sandboxed(sys.executable, "-m", __spec__.name, *sys.argv[1:])))
    typer.run(main)

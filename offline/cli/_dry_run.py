"""`holdem train --dry-run`."""

from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from bot.cli.common import print_json, stdout

if TYPE_CHECKING:
    from offline.training.cluster_pipeline import Staffing
    from offline.training.core.recipe import Recipe
    from offline.training.footprint import Footprint


def report_footprint(
    name: str, recipe: "Recipe", out: Path | None, ray: str | None, staffing: "Staffing", as_json: bool
) -> None:
    """Print the sizes. Then InputError if the recipe does not fit."""
    from offline.parallel.cluster import LOCAL, connect
    from offline.parallel.placement import Node, this_machine
    from offline.training.footprint import Footprint

    footprint, here = Footprint.of(recipe), this_machine()
    if ray == LOCAL:
        nodes = [here]
    elif ray is not None:
        with connect(ray) as cluster:
            nodes = cluster.nodes()
    else:
        count = min(staffing.workers or 0, recipe.cards.public_clusters)
        nodes = [Node(f"{number + 1} like this", here.cores, here.memory) for number in range(count)]
    if nodes:
        footprint = replace(footprint, seats=staffing.seats(recipe, nodes))
    if as_json:
        print_json({"name": name, **_sizes(footprint)})
    else:
        stdout.print("\n".join(_lines(name, footprint)))
    footprint.require_room(here, out)


def _sizes(footprint: "Footprint") -> dict[str, object]:
    return {
        "nodes": footprint.sharding.tree.size,
        "public_clusters": footprint.sharding.clusters,
        "information_sets": footprint.information_sets,
        "cells": footprint.cells,
        "head_bytes": footprint.head_memory,
        "worker_bytes": footprint.worker_memory,
        "checkpoint_bytes": footprint.checkpoint,
        "bundle_bytes": footprint.bundle,
    }


def _lines(name: str, footprint: "Footprint") -> list[str]:
    from offline.training.footprint import in_units

    sharding, workers = footprint.sharding, groupby(footprint.worker_memory)
    rows = [
        ("Betting tree", f"{sharding.tree.size:,} nodes"),
        ("Public clusters", f"{sharding.clusters}"),
        ("Buckets", ", ".join(map(str, sharding.counts))),
        ("Information sets", f"{footprint.information_sets:,}, with {footprint.cells:,} actions"),
        ("Memory, head" if footprint.seats else "Memory", in_units(footprint.head_memory)),
        *(("Memory, workers", f"{len(list(alike))} of {in_units(size)}") for size, alike in workers),
        ("Checkpoint", in_units(footprint.checkpoint)),
        ("Bundle", f"{in_units(footprint.bundle)} in memory, and less once compressed"),
    ]
    return [name, *(f"  {label:<18}{value}" for label, value in rows)]

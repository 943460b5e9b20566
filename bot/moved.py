"""The import paths of earlier releases. Each still gives the module that has moved."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# From one package to another: the modules that went there, as `old:new` if their names changed too.
_MOVES = {
    ("bot", "bot.agent"): "learning",
    ("bot", "bot.formats"): "arrays",
    ("bot", "bot.jit"): "fingerprint kernel_cache:cache kernel_parts:parts",
    ("bot", "bot.system"): "cgroups cores extras files interrupts loopback memory terminal",
    ("bot.agent", "bot.agent"): "hand_cache:session opponents:learning question:request supposition:what_if",
    ("bot.agent", "bot.agent.search"): (
        "classes clock:cost_model core_pool:scheduler habits:restricted_response live_solver "
        "menus:bet_abstraction ponder preflop_solver quick_solver safety:subgame"
    ),
    ("bot.agent", "bot.agent.tracking"): (
        "choice:range_policy course:blueprint_place position:belief postprocess sense:blunder_guard "
        "solutions translation"
    ),
    ("bot.agent", "bot.poker"): "equity",
    ("bot.agent.opponents", "bot.agent.learning"): "learned profile profiles study tilts:biases",
    ("bot.agent.opponents", "bot.agent.tracking"): "leaks spots",
    ("bot.cli.solving", "bot.solving"): "horizon line precision room view",
    ("bot.clients.slumbot", "bot.formats"): "notation:slumbot",
    ("bot.endgame", "bot.endgame.coarse"): "coarse_passes:passes",
    ("bot.endgame", "bot.endgame.kernels"): (
        "all_ins boards bucketed cut_off descend following habit_tables layout leaves passes regrets "
        "rows team terminals views walk walker"
    ),
    ("bot.endgame", "bot.endgame.spot"): (
        "spot_file:file spot_lines:lines spot_locks:locks spot_menu:menu spot_shape:shape "
        "spot_warnings:warnings"
    ),
    ("bot.endgame", "bot.formats"): "loose_json",
    ("bot.endgame", "bot.jit"): "addresses atomics deadline vector",
    ("bot.learning", "bot.agent.learning"): "observer profile_file",
    ("bot.poker", "bot.formats"): (
        "acpc gamedef logheader matchlog phh rake range_text ranges records size_warnings sizes slumbot"
    ),
    ("bot.poker.records", "bot.formats.records"): (
        "acpc formats lines phh pokerstars pokerstars_parser record slumbot"
    ),
    ("bot.server", "bot.server"): "queueing:clock",
    ("offline.abstraction", "offline.parallel"): "workers",
    ("offline.evaluation", "offline"): "failures",
    ("offline.evaluation", "offline.evaluation.best_response"): "preflop_response",
    ("offline.evaluation", "offline.evaluation.play"): (
        "cluster_tables outputs referee results schedule workers"
    ),
    ("offline.evaluation", "offline.evaluation.players"): "agents baselines policies program remote specs",
    ("offline.evaluation", "offline.evaluation.report"): "summary",
    ("offline.evaluation", "offline.evaluation.score"): "ledger scoring",
    ("offline.evaluation.variance", "offline.evaluation.play"): "table:aivat_table",
    ("offline.lab", "offline.lab.core"): (
        "abstract_game chance classes die_roll games kronecker nodes program real_cards river "
        "sequence_form sequences treeplex"
    ),
    ("offline.lab", "offline.lab.methods"): (
        "bet_caps commitment discretization imperfect_recall matrix_games perturbation repeated_games stages"
    ),
    ("offline.lab", "offline.lab.solvers"): "solving",
    ("offline.training", "offline.training.distributed"): "sampling",
    ("offline.training", "offline.training.core"): "dealer export layout mccfr recipe scratch trainer",
    ("offline.training.distributed", "offline.parallel"): (
        "cluster crew messages placement ray_cluster ray_session spread"
    ),
    ("offline.training.distributed", "offline.training"): (
        "pipeline:cluster_pipeline small_game:small_cluster_game"
    ),
}

# What these modules called things that now have the field's names, as `old:new`.
_RENAMED = {
    "bot.agent.choice": "Choice:RangePolicy blueprint_choice:blueprint_policy solved_choice:solved_policy",
    "bot.agent.clock": "Clock:CostModel",
    "bot.agent.course": "Course:BlueprintPlace",
    "bot.agent.habits": "habits:restrictions class_habits:class_restrictions",
    "bot.agent.opponents.tilts": "Tilts:Biases tilted:biased",
    "bot.agent.position": "Position:PublicBelief",
    "bot.agent.question": "Question:Request",
    "bot.agent.safety": "pose:build_subgame",
    "bot.agent.supposition": "Supposition:WhatIf",
}

MOVED = {
    f"{old}.{name.partition(':')[0]}": f"{new}.{name.rpartition(':')[2]}"
    for (old, new), names in _MOVES.items()
    for name in names.split()
}


class MovedModules:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # The very same object, so that classes compare equal and a patch of either name takes effect.
        sys.modules[module.__name__] = moved = import_module(MOVED[module.__name__])
        for name in _RENAMED.get(module.__name__, "").split():
            old, new = name.split(":")
            setattr(moved, old, getattr(moved, new))

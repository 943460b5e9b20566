"""The commands of `benchmarks.service.stress` that break something on purpose."""

import json
import random
import secrets
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.helpers.local_server import HOST, LocalServer
from benchmarks.helpers.report import report
from benchmarks.helpers.states import random_deal
from bot.formats.acpc import MatchState, parse_betting
from bot.formats.matchlog import read_log
from bot.poker.betting import FOLD
from bot.poker.game import NO_LIMIT
from bot.server.settings import MAX_BODY_BYTES, MAX_HISTORY

_HOLDEM = str(Path(sys.executable).with_name("holdem"))


def restart(times: int = 5, time_ms: float = 1000) -> None:
    """Kill the server during a turn decision, start it again on its port, and play the hands on."""

    def hand(number: int, betting: str, cards: str):
        return MatchState.parse(f"MATCHSTATE:1:{number}:{betting}:|{cards}", NO_LIMIT).hand()

    secret = secrets.token_hex()
    ready_s, after, is_same, is_sensible = [], [], [], []
    for number in range(times):
        # The raise is off the tree, so its translation has to be drawn again, and alike.
        preflop = hand(number, "r300r1137", "AhKh")
        turn = hand(number, "r300c/r537c/r1400", "AhKh/Qh7h2d/3h")
        nuts = hand(number, "r300c/r537c/r1400c/r20000", "AhKh/Qh7h2d/3h/9s")
        nothing = hand(number, "r300c/r537c/r1400c/r20000", "5c4c/Qh7h2d/3h/9s")
        with LocalServer(HOLDEM_SECRET=secret) as first, ThreadPoolExecutor() as pool:
            before = first.client().act(preflop, time_ms)
            pool.submit(first.client().act, turn, time_ms)
            time.sleep(0.03)
            first.kill()
        with LocalServer(port=first.port, HOLDEM_SECRET=secret) as second:
            outcomes = [second.client().act(state, time_ms) for state in (turn, nuts, nothing, preflop)]
        ready_s.append(round(second.ready_s, 1))
        after += outcomes
        folds = [outcome.decision and outcome.decision.action == FOLD for outcome in outcomes]
        is_sensible.append(folds[:3] == [False, False, True])
        is_same.append(outcomes[3].decision == before.decision)
    sources = [outcome.decision and outcome.decision.source for outcome in after]
    slowest_ms = max(outcome.ms for outcome in after)
    report(
        {"restarts": times, "ready_s": ready_s, "sources": sources, "slowest_ms": round(slowest_ms)},
        legal_and_no_fallback=set(sources) <= {"blueprint", "endgame"},
        on_time=slowest_ms <= time_ms,
        keeps_the_nuts_and_folds_nothing=all(is_sensible),
        repeats_its_preflop_decision=all(is_same),
    )


def solver(requests: int = 20, time_ms: float = 1000, seed: int = 1) -> None:
    """Make the solver raise, then make it give NaN, and compare the answers with the blueprint's."""
    # The blueprint has this size. Another gets a quick solve, whose ranges depend on the solved preflop.
    rng, river = random.Random(seed), parse_betting("r300c/cc/cc/r750", NO_LIMIT)
    hands = [random_deal(rng).view(river, str(number)) for number in range(requests)]
    with LocalServer("--seed", str(seed), "--no-endgame") as server:
        blueprint = [server.client().act(hand, time_ms).decision.action for hand in hands]
    figures = {}
    for fault in ("exception", "nan"):
        with LocalServer(
            "--seed", str(seed), program=("-m", "benchmarks.helpers.broken_solver", fault)
        ) as server:
            decisions = [server.client().act(hand, time_ms).decision for hand in hands]
            figures[fault] = {
                "fallbacks": sum(decision.source == "fallback" for decision in decisions),
                "as_blueprint": sum(
                    d.action == action for d, action in zip(decisions, blueprint, strict=True)
                ),
                "metric": int(server.metric("holdem_fallbacks_total")),
                "log_entries": server.log().count('"exception": '),
            }
    targets = {fault: min(counts.values()) >= requests for fault, counts in figures.items()}
    report({"requests": requests, **figures}, **targets)


def interrupt(hands: int = 200, time_ms: float = 100) -> None:
    """Interrupt one match over HTTP and kill another, then read their logs."""
    figures, targets = {}, {}
    with LocalServer() as server, tempfile.TemporaryDirectory() as folder:
        for stop in (signal.SIGINT, signal.SIGKILL):
            path = Path(folder, f"{stop.name}.log")
            options = ["--hands", str(100 * hands), "--time-ms", str(time_ms), "--log", str(path)]
            command = [_HOLDEM, "match", f"http://{HOST}:{server.port}", "call", *options]
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as match:
                seen = 0
                while seen < hands and match.poll() is None:
                    time.sleep(0.1)
                    seen = path.read_text().count("STATE:") if path.exists() else 0
                match.send_signal(stop)
            kept = len(read_log(path, NO_LIMIT))
            figures[stop.name] = {"hands_before": seen, "hands_kept": kept}
            targets[stop.name] = kept >= seen >= hands
    report(figures, **targets)


def limits(waiting: int = 8) -> None:
    """Go over each stated limit, and time the refusal. The limit on waiting requests is set low."""
    small = {"seat": "sb", "hole": "AsKd"}
    turn = {"matchstate": "MATCHSTATE:1:1:r200c/cc/c:|AsKd/Qh7c2d/3s"}
    too_much = {
        "body": (413, small | {"board": " " * MAX_BODY_BYTES}),
        "history": (422, small | {"history": [{"action": "call"}] * (MAX_HISTORY + 1)}),
        "time_ms": (422, small | {"time_ms": 10**6}),
    }
    # So many iterations keep every place taken until the server is killed.
    flags = ("--max-waiting", str(waiting), "--iterations", "2000")
    with ThreadPoolExecutor(waiting) as pool, LocalServer(*flags) as server:
        replies = {name: server.client().send("/v1/act", body) for name, (_, body) in too_much.items()}
        for _ in range(waiting):
            pool.submit(server.client().send, "/v1/act", turn)
        give_up = time.monotonic() + 60
        while server.metric("holdem_waiting_requests") < waiting and time.monotonic() < give_up:
            time.sleep(0.1)
        replies["waiting"] = server.client().send("/v1/act", small)
    statuses = {name: status for name, (status, _) in too_much.items()} | {"waiting": 503}
    figures = {
        name: {"status": r.status, "ms": round(r.ms, 1), **json.loads(r.body)} for name, r in replies.items()
    }
    report(figures, **{name: r.status == statuses[name] and r.ms < 100 for name, r in replies.items()})


def fuzz(examples: int = 500, seed: int = 1) -> None:
    """Run schemathesis against every route in the server's OpenAPI schema."""
    checks = "not_a_server_error,content_type_conformance,response_schema_conformance"
    with LocalServer("--iterations", "5") as server, tempfile.TemporaryDirectory() as folder:
        command = [
            Path(sys.executable).with_name("schemathesis"),
            "run",
            f"http://{HOST}:{server.port}/openapi.json",
        ]
        command += ["--checks", checks, "--max-examples", str(examples), "--seed", str(seed)]
        status = subprocess.run(command, cwd=folder, stdout=sys.stderr).returncode
        fallbacks = int(server.metric("holdem_fallbacks_total"))
    report({"examples": examples, "fallbacks": fallbacks}, no_failure=status == 0, no_fallback=not fallbacks)

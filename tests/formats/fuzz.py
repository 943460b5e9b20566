"""Feeds every parser damaged and inflated text, under caps on memory and processor time.

    python -m tests.formats.fuzz SEED CASES

It prints each text that a parser neither takes nor refuses with InputError, and then exits with status 1.
"""

import json
import random
import re
import resource
import signal
import sys
import tempfile
from pathlib import Path

from bot.endgame.spot import parse_spot
from bot.errors import InputError
from bot.formats.acpc import MatchState
from bot.formats.gamedef import load_game, parse_game
from bot.formats.logheader import game_comment
from bot.formats.ranges import parse_range
from bot.poker.game import Game
from bot.server.body import parse_request
from offline.evaluation.score.scoring import score_logs
from offline.training.core.recipe import RECIPES, read_recipe
from tests.formats.game_files import STANDARD_FILES
from tests.formats.histories import DEALER, PHH, SIDE_POTS, SLUMBOT, STARS_SHOWDOWN

SECONDS, MORE_BYTES, LENGTH = 3, 300_000_000, 120_000

SPOT = """{ // a river
"board": "Kd9s5h3c2d", "pot": "300", "stack": [1000, 900], /* both */
"ranges": {"oop": "AA,QJs:0.5", "ip": {"KQs": 1}},
"bet_sizes": {"river": {"bet": "40c, 50%", "raise": ["2.5x", 1], "all_in": "150%"}},
"add_lines": ["check, bet 60", "0 70"], "locks": {"bet 40": {"KQs": "call"}},
}"""
HAND = {"seat": "sb", "hole": "AsKd", "board": [], "history": [], "game": {"blinds": {"sb": 1, "bb": 2}}}
LOG = f"# {game_comment(Game.usual(3))}\nSTATE:0:r300ff:2c2d|AsKd|7h7c:-50|-100|150:a|b|c\nSCORE:1|2:a|b\n"
SNIPPETS = [
    *" \n\t.,:;|/\\-+[]{}()\"'#*@%?$01a=\0é",
    *("/* ", "a.", '"a".', "1,", "1.", "@1", "[1", "{a=", '{"a":', "[[", '"""'),
    *("1e9", "AA,", "-1", "inf", "9" * 20),
]


def from_file(parse):
    def parse_text(text):
        with tempfile.NamedTemporaryFile("w", suffix=".toml", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            parse(Path(file.name))

    return parse_text


score = from_file(lambda path: score_logs([path]))
recipe = from_file(read_recipe)
PARSERS = [
    *(
        (score, text)
        for text in (PHH + "winnings = [600, 0]\n", STARS_SHOWDOWN, SIDE_POTS, SLUMBOT, DEALER, LOG)
    ),
    (parse_spot, SPOT),
    (parse_range, "#Range0#QQ+, [50]AKs[/50], A5s-A2s:0,5, JJ@25, 75:AQs, Ah Kh, 10-20%"),
    (parse_range, "AA, KQ-T9s Weights: AA:50%"),
    (recipe, (RECIPES / "tiny.toml").read_text()),
    (lambda text: parse_game(text, "a.game"), STANDARD_FILES["limit"]),
    (load_game, "seats=6,blinds=5/10,stack=40bb,ante=2"),
    (MatchState.parse, "MATCHSTATE:1:30:r300c/c:|AsKd/Qh7c2d"),
    (lambda text: parse_request(text.encode()).hand(), json.dumps(HAND)),
]
KNOWN = [
    (score, 'variant = "NT"\n' + "a." * 32_000 + "a = 1"),
    (score, 'variant = "NT"\n[' + '"a" . ' * 10_000 + "a]"),
    (recipe, "a." * 32_000 + "a = 1"),
    (parse_spot, "/* " * 40_000),
    (parse_spot, SPOT.replace('"300"', f'"1.{"1" * LENGTH}x"')),
    (parse_range, f"AA@{'1' * LENGTH}%"),
    (parse_range, "#" + "Range" * 24_000),
    (parse_spot, SPOT.replace('"40c, 50%"', str([size / 1000 for size in range(1, 100_000)]))),
]
"""Each once took gigabytes or many seconds."""


def mutated(text, rng):
    for _ in range(rng.choice([1, 1, 2])):
        start = rng.randrange(len(text))
        if rng.random() < 0.5:
            start, end = rng.choice(list(re.finditer(r"\w+\W?|.+\n", text))).span()
        else:
            end = start + rng.choice([1, 2, 3, 10, 40])
        piece = rng.choice([text[start:end], rng.choice(SNIPPETS)])
        times = rng.choice([0, 1, 2, LENGTH // len(piece) if len(text) < LENGTH else 1])
        text = text[:start] + piece * times + text[rng.choice([start, end]) :] or "0"
    return text


def out_of_time(*_):
    raise TimeoutError(f"over {SECONDS} s")


def fault(parse, text):
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        parse(text)
    except InputError as error:
        return error if "out of memory" in str(error) else None
    except Exception as error:
        return error
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def main(seed, count):
    # Kernels are loaded or compiled before the caps.
    for parse, text in [*PARSERS, (score, "STATE:1:r20000c///:Ah2d|KsKd/3c4s5h/9d/Jc:0|0:a|b")]:
        parse(text.replace(", 10-20%", ""))
    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (mapped + MORE_BYTES,) * 2)
    signal.signal(signal.SIGPROF, out_of_time)
    rng, faults = random.Random(seed), 0
    cases = ((parse, mutated(text, rng)) for _ in range(count) for parse, text in [rng.choice(PARSERS)])
    for parse, text in (case for kind in (KNOWN, cases) for case in kind):
        if error := fault(parse, text):
            faults += 1
            short = re.sub(r"(?s)(.{1,60}?)\1{20,}", r"<\1 ...>", text)
            print(f"{type(error).__name__}: {str(error)[:100]}\n  {short[:1500]!r}", flush=True)
    return min(faults, 1)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

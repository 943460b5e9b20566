"""An entry for the ACPC: one folder that needs only Python, because a competition's machines are offline."""

import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import bot
from bot.blueprint.library import SHIPPED, bundle_folders, load_library
from bot.endgame.values.model import load_models, model_folders
from bot.errors import InputError
from bot.formats.gamedef import load_game
from bot.multiway.preflop.stored import preflop_folders
from bot.poker.game import LIMIT, NO_LIMIT
from bot.system.files import draft_of

_FOLDERS = {NO_LIMIT: "submission_2pn", LIMIT: "submission_2pl"}
_PYTHON = f"python{sys.version_info.major}.{sys.version_info.minor}"

_SCRIPT = """\
#!/bin/sh
# startme.sh HOST PORT [options of `holdem acpc`]
set -eu
export HOLDEM_ACPC_GAME={game}
export HOLDEM_ACPC_HAND_MS="${{HOLDEM_ACPC_HAND_MS:-{hand_ms}}}"

here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
python={interpreter}
[ -x "$python" ] || python=$(command -v {python}) || {{ echo "this entry needs {python}" >&2; exit 2; }}
export PYTHONPATH="$here:$here/lib"
exec "$python" -S -P -m bot acpc "$@"
"""

_README = """\
holdem-bot {version}, an entry for heads-up {game} Texas Hold'em

Team name:
Agent name:
Members (name, e-mail, affiliation, location, and who leads):

Running
  ./startme.sh HOST PORT
  It needs {python} on {system}, and no network but the dealer. lib/ holds its libraries, with their licences.
  It plans for {hand_ms:,} ms a hand on average, and uses every core.
  On another kind of CPU, the first start compiles for a minute or two before it connects.

Technique
  Before the flop it plays a blueprint: an approximate equilibrium of an abstract game, from counterfactual
  regret minimisation. Later streets are solved at the table, range against range, with CFR+. The flop
  is solved where strategies/ has a value model for the game. More CPU time gives closer solves.
  It does not model its opponent, and keeps nothing from one hand to the next.
"""


def build_entry(
    parent: Path, game_name: str, hand_ms: int, strategies: Path | None = None, compile_kernels: bool = True
) -> Path:
    """Returns the new folder in `parent`, which appears only once it is whole."""
    game, strategies = load_game(game_name), strategies or SHIPPED
    if game not in _FOLDERS:
        raise InputError("the ACPC has entries only for its own two games: give nolimit or limit")
    if load_library(strategies).pick(game) is None:
        raise InputError(f"{strategies} has no bundle for {game.betting}")
    load_models(strategies)
    folder = parent / _FOLDERS[game]
    if os.path.lexists(folder):
        raise InputError(f"{folder} exists already: move it away, or give another --out")
    facts = {"game": game.betting, "hand_ms": hand_ms, "python": _PYTHON}
    interpreter = Path(sys.executable).resolve()
    try:
        with draft_of(folder, is_folder=True) as scratch:
            draft = scratch.absolute() / folder.name
            _copy_program(draft, strategies)
            script = draft / "startme.sh"
            script.write_text(_SCRIPT.format(interpreter=shlex.quote(str(interpreter)), **facts))
            script.chmod(0o755)
            version, system = metadata.version("holdem-bot"), f"{platform.system()} {platform.machine()}"
            (draft / "README").write_text(_README.format(version=version, system=system, **facts))
            if compile_kernels:
                _warm_up(draft, interpreter)
            draft.rename(folder)
    except OSError as error:
        raise InputError(f"cannot build {folder}: {error.strerror or str(error)[:200]}") from None
    return folder


def _copy_program(draft: Path, strategies: Path) -> None:
    # The compiled kernels come too. A wheel's strategies, inside the package, would hide the chosen ones.
    unwanted = shutil.ignore_patterns("strategies", "*.tmp", "checkpoint*")
    shutil.copytree(Path(bot.__file__).parent, draft / "bot", ignore=unwanted)
    for source in {*bundle_folders(strategies), *model_folders(strategies), *preflop_folders(strategies)}:
        target = draft / "strategies" / source.relative_to(strategies)
        target.mkdir(parents=True, exist_ok=True)
        files = [file.name for file in source.iterdir() if file.is_file()]
        for name in set(files) - set(unwanted(source, files)):
            shutil.copyfile(source / name, target / name)
    for library in _libraries():
        for file in library.files or ():
            if ".." not in file.parts and Path(file.locate()).is_file():
                (draft / "lib" / file).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(file.locate(), draft / "lib" / file)


def _libraries() -> list[metadata.Distribution]:
    """All that the bot requires, however indirectly, as it is installed here."""
    found: dict[str, metadata.Distribution] = {}
    waiting = ["holdem-bot"]
    while waiting:
        try:
            library = metadata.distribution(waiting.pop())
        except metadata.PackageNotFoundError:
            if not found:
                raise InputError("holdem-bot is not installed: run `make install` first") from None
            continue  # It is for another system, or another Python.
        if library.name not in found:
            found[library.name] = library
            required = (each for each in library.requires or () if not re.search(r"\bextra\s*==", each))
            waiting += [re.split(r"[^\w.-]", each)[0] for each in required]
    return list(found.values())[1:]


def _warm_up(draft: Path, interpreter: Path) -> None:
    """This also proves that the folder lacks nothing, since no installed package can be seen."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("HOLDEM_", "NUMBA_"))}
    run = subprocess.run(
        [interpreter, "-S", "-P", "-m", "bot", "warmup", "--play-only"],
        env=kept | {"PYTHONPATH": f"{draft}:{draft / 'lib'}"},
        capture_output=True,
        text=True,
    )
    if run.returncode:
        raise InputError(f"the entry does not start: {run.stderr.strip()[-300:]}")

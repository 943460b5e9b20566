"""What all commands share: output streams, common options, and how bad input ends a run."""

import atexit
import gc
import json
import os
import pkgutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Annotated, Any

import typer
from rich.console import Console
from typer.core import TyperCommand, TyperGroup

from bot.errors import InputError
from bot.system.terminal import printable

# Markup is off because messages quote names and paths that users wrote.
stdout = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
stderr = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)

JsonFlag = Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")]
OverwriteFlag = Annotated[
    bool, typer.Option("--overwrite", help="Replace an old output. Default: keep it under another name.")
]


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False))


@contextmanager
def bulk_imports() -> Iterator[None]:
    """Imports make many objects and no garbage, so the collector need not search them, now or at the exit."""
    gc.disable()
    try:
        yield
    finally:
        # This moves them to the oldest generation without a search.
        gc.freeze()
        gc.unfreeze()
        gc.enable()
        atexit.register(gc.freeze)


def _commands(packages: tuple[str, ...], wanted: list[str]) -> dict[str, Any]:
    """The wanted command alone, which spares importing the others. If there is none such, all of them."""
    modules = {
        name: f"{package}.{name}"
        for package in packages
        for _, name, is_package in pkgutil.iter_modules(import_module(package).__path__)
        if not (is_package or name.startswith("_"))
    }
    for names in (modules.keys() & wanted, modules):
        found = {name: getattr(import_module(modules[name]), name, None) for name in names}
        if any(found.values()):
            break
    return {name: command for name, command in found.items() if command}


class _BareSwitches:
    """typer's help shows a switch as `--json <bool>`, as if it took a value."""

    def get_params(self, ctx: Any) -> Any:
        parameters = super().get_params(ctx)  # type: ignore[misc]
        for parameter in parameters:
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""
        return parameters


class _Command(_BareSwitches, TyperCommand):
    pass


class _Group(_BareSwitches, TyperGroup):
    pass


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib import metadata

        try:
            print("holdem-bot", metadata.version("holdem-bot"))
        except metadata.PackageNotFoundError:
            print("holdem-bot, a copy that is not installed and has no version")
        raise typer.Exit


def _root(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    pass


def run(*packages: str) -> None:
    """Run the command line. In each package, module `name` holds the command or group `name`."""
    if sys.platform == "win32":
        stderr.print("error: holdem-bot does not run on Windows itself: use WSL, or its Docker image")
        sys.exit(2)
    # numpy's own threads know nothing of a CPU quota, and would spin on the kernels' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    app = typer.Typer(
        help="A Texas Hold'em bot.",
        cls=_Group,
        context_settings={"help_option_names": ["-h", "--help"]},
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    for name, command in _commands(packages, sys.argv[1:2]).items():
        if isinstance(command, typer.Typer):
            for each in command.registered_commands:
                each.cls = _Command
            app.add_typer(command, name=name, cls=_Group)
        else:
            app.command(cls=_Command)(command)
    app.callback()(_root)
    try:
        app()
    except InputError as error:
        stderr.print(f"error: {printable(str(error))}")
        sys.exit(2)
    except MemoryError:
        stderr.print("error: out of memory: use a smaller input, or allow this process more")
        sys.exit(2)

"""Settings from flags and HOLDEM_* variables. A flag wins over its variable."""

import difflib
import inspect
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import typer
from pydantic import BaseModel, SecretStr, ValidationError, create_model
from pydantic.fields import FieldInfo

from bot.agent.settings import BotSettings
from bot.errors import InputError
from bot.server.settings import ServerSettings
from bot.system.files import read_text

Settings = TypeVar("Settings", bound=BaseModel)
Command = TypeVar("Command", bound=Callable[..., None])

_PREFIX = "HOLDEM_"


def bot_settings(**flags: Any) -> BotSettings:
    """How the bot plays. A flag of None is unset."""
    return _read(BotSettings, flags)


def service_settings(**flags: Any) -> tuple[BotSettings, ServerSettings]:
    server = {name: flags.pop(name, None) for name in _flag_names(ServerSettings)}
    return bot_settings(**flags), _read(ServerSettings, server)


def with_flags(*models: type[BaseModel]) -> Callable[[Command], Command]:
    """Give a command a flag for each setting that it does not declare itself. They arrive in `**flags`."""

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command)
        parameters = {name: p for name, p in signature.parameters.items() if p.kind != p.VAR_KEYWORD}
        for model in models:
            for name, field in model.model_fields.items():
                flag = _flag(name, field)
                parameters.setdefault(flag.name, flag)
        command.__signature__ = signature.replace(parameters=list(parameters.values()))  # type: ignore[attr-defined]
        command.__annotations__ = {name: parameter.annotation for name, parameter in parameters.items()}
        return command

    return decorate


def _flag(name: str, field: FieldInfo) -> inspect.Parameter:
    kind: Any = field.annotation
    text = field.description
    if _is_secret(field):
        # A secret on the command line would show in the list of processes.
        name, kind, text = f"{name}_file", Path, f"{text} Read from this file, or from {_variable(name)}."
    elif get_origin(kind) is Literal:
        kind, text = str, f"{text} One of: {', '.join(get_args(kind))}."
    default = False if field.default is None else str(field.default).lower()
    option = typer.Option(help=text, show_default=default)
    annotation = Annotated[kind | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _read(model: type[Settings], flags: dict[str, Any]) -> Settings:
    from pydantic_settings import BaseSettings

    _refuse_misspelt_variables()
    given = {name: value for name, value in flags.items() if value is not None}
    for name, field in model.model_fields.items():
        if _is_secret(field) and (secret := _secret_from_file(name, given.pop(f"{name}_file", None))):
            given.setdefault(name, secret)
    reader: Any = create_model("Reader", __base__=(model, BaseSettings))
    try:
        found = reader(_env_prefix=_PREFIX, _env_ignore_empty=True, **given)
    except ValidationError as error:
        causes = []
        for problem in error.errors():
            name = str(problem["loc"][0])
            origin = f"--{name.replace('_', '-')}" if flags.get(name) is not None else _variable(name)
            causes.append(f"{origin}: {problem['msg'].removeprefix('Value error, ')}")
        raise InputError("; ".join(causes)) from None
    return model(**found.model_dump(exclude_unset=True))


def _secret_from_file(name: str, flag: Path | None) -> str | None:
    variable = _variable(name)
    path = flag or os.environ.get(f"{variable}_FILE")
    if not path:
        return None
    if not flag and os.environ.get(variable):
        raise InputError(f"set {variable} or {variable}_FILE, not both")
    if secret := read_text(Path(path)).strip():
        return secret
    raise InputError(f"{path} is empty, but should hold the {name.replace('_', ' ')}")


def _refuse_misspelt_variables() -> None:
    """Only near misses count: Kubernetes, for one, sets variables of its own under a service's name."""
    known = {
        name for model in (BotSettings, ServerSettings) for name in (*model.model_fields, *_flag_names(model))
    }
    for variable in os.environ:
        name = variable.removeprefix(_PREFIX).lower()
        is_unknown = variable.startswith(_PREFIX) and name not in known
        if is_unknown and (meant := difflib.get_close_matches(name, known, n=1, cutoff=0.7)):
            raise InputError(f"{variable} is not a setting: did you mean {_variable(meant[0])}?")


def _flag_names(model: type[BaseModel]) -> Iterator[str]:
    return (f"{name}_file" if _is_secret(field) else name for name, field in model.model_fields.items())


def _is_secret(field: FieldInfo) -> bool:
    return SecretStr in get_args(field.annotation)


def _variable(name: str) -> str:
    return _PREFIX + name.upper()

"""What the recipes of bundles and of value models share: strict tables in a TOML file."""

from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from bot.errors import InputError
from bot.formats.bounded_toml import TomlError, parse_toml
from bot.system.files import read_text


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


def read_tables(path: Path) -> dict[str, Any]:
    try:
        return parse_toml(read_text(path))
    except TomlError as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None

"""The rules here have no rake, and a file that asks for one is told so."""

from collections.abc import Sequence

from pydantic import ValidationError

NO_RAKE = "rake is out of scope, since every pot goes whole to its winner: remove this key"


def rake_key(error: ValidationError) -> Sequence[str | int] | None:
    """The path of an unknown key such as `rake` or `rake_cap`, if the error has one."""
    unknown = (problem["loc"] for problem in error.errors() if problem["type"] == "extra_forbidden")
    return next((path for path in unknown if "rake" in str(path[-1]).lower()), None)

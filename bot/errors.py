"""The one error that bad input raises."""

from pydantic import ValidationError

_LONGEST_KEY = 100


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and is fit to show to the user."""


def describe_invalid(error: ValidationError) -> str:
    """One line that names every key that a pydantic model refused, and why."""
    causes = []
    for problem in error.errors():
        key = ".".join(str(part)[:_LONGEST_KEY] for part in problem["loc"])
        cause = "unknown key" if problem["type"] == "extra_forbidden" else problem["msg"]
        cause = cause.removeprefix("Value error, ")
        causes.append(f"{key}: {cause}" if key else cause)
    return "; ".join(causes)

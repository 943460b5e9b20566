"""Reads a request's body, whatever its encoding and its Content-Type."""

import json
from collections import Counter
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from bot.errors import InputError, describe_invalid
from bot.server.schema import ActRequest
from bot.system.files import decode_text

Model = TypeVar("Model", bound=BaseModel)


def parse_request(body: bytes) -> ActRequest:
    return parse_body(body, ActRequest)


def parse_body(body: bytes, model: type[Model]) -> Model:
    text = decode_text(body, "the body")
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"the body is not JSON: {where}: {error.msg}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the body is nested too deeply, or holds a number that is too long") from None
    if not isinstance(data, dict):
        raise InputError("the body must be a JSON object")
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {key[:40]!r} is given twice")
    return data

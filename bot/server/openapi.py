"""The parts of the OpenAPI document that FastAPI cannot work out from the routes."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel, Field

from bot.server.opponent_schema import ObserveRequest
from bot.server.schema import ActRequest

_SCHEMAS = "#/components/schemas/"

_EXAMPLES = {
    "The plain form": {
        "seat": "sb",
        "hole": ["As", "Kd"],
        "board": ["Qh", "7c", "2d"],
        "history": [{"action": "raise", "to": 300}, {"action": "call"}, {"action": "check"}],
    },
    "An ACPC state": {"matchstate": "MATCHSTATE:1:30:r300c/c:|AsKd/Qh7c2d"},
    "Facing a bet on the river, in 200 ms": {
        "matchstate": "MATCHSTATE:0:31:r300c/cr700c/cc/cr1700:QsJs|/Qh7c2d/9s/3h",
        "time_ms": 200,
    },
    "Out of a time bank": {
        "matchstate": "MATCHSTATE:0:33:r300c/cr700c/:QsJs|/Qh7c2d/9s",
        "bank_ms": 58_000,
        "hands_left": 967,
    },
    "Short, unequal stacks and an ante": {
        "seat": "bb",
        "hole": "Ah9h",
        "history": [{"action": "all_in"}],
        "game": {"blinds": {"sb": 10, "bb": 20}, "stacks": {"sb": 240, "bb": 1760}, "ante": 2},
        "hand_id": "table-4/hand-87",
    },
    "Six seats, one of them empty": {
        "seat": 1,
        "hole": "AsQs",
        "history": [{"action": "fold"}, {"action": "raise", "to": 250}],
        "game": {"stacks": [8200, 10000, 4150, 12900, 0, 9700], "button": 1, "rules": "cardroom"},
        "players": ["Alice", "us", "Bob", "Carol", None, "Dan"],
    },
    "An ACPC state with three seats": {"matchstate": "MATCHSTATE:1:32:r250c:|9h8h|"},
    "Limit": {"seat": "bb", "hole": "8c8d", "history": [{"action": "raise"}], "game": {"betting": "limit"}},
}
_FINISHED_EXAMPLES = {
    "The plain form": {
        "seat": "sb",
        "hole": "AsKd",
        "shown": "9h9c",
        "board": "Qh7c2d3sKh",
        "history": [{"action": "all_in"}, {"action": "call"}],
        "opponent": "Alice",
        "hand_id": 29,
    },
    "An ACPC state": {"matchstate": "MATCHSTATE:1:30:r300c/cr700f:|AsKd/Qh7c2d", "opponent": "Alice"},
}


def _body(model: type[BaseModel], examples: dict[str, Any]) -> dict[str, Any]:
    content = {
        "schema": {"$ref": _SCHEMAS + model.__name__},
        "examples": {name: {"summary": name, "value": value} for name, value in examples.items()},
    }
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


ACT_BODY, OBSERVE_BODY = _body(ActRequest, _EXAMPLES), _body(ObserveRequest, _FINISHED_EXAMPLES)


class Refusal(BaseModel):
    detail: str = Field(description="The cause.")


REFUSALS: dict[int | str, dict[str, Any]] = {
    status: {"model": Refusal, "description": text}
    for status, text in {
        401: "The server has an API key, and it was not sent.",
        403: "The server is on loopback without a key, and the Origin is another site.",
        408: "The body came too slowly.",
        413: "The body is too large.",
        422: "The request is malformed, or the hand is impossible, over, or at another player's turn.",
        503: "Not ready yet, or too busy. Retry-After says when to try again.",
    }.items()
}


def complete_openapi(app: FastAPI, has_key: bool) -> None:
    """Call this after the last route is added."""
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        document = generate()
        components = document["components"]
        for model in (ActRequest, ObserveRequest):
            request = model.model_json_schema(ref_template=_SCHEMAS + "{model}")
            components["schemas"] |= {**request.pop("$defs"), model.__name__: request}
        # Every route refuses with a plain string, not with FastAPI's list of problems.
        components["schemas"]["HTTPValidationError"] = components["schemas"]["Refusal"]
        components["schemas"].pop("ValidationError", None)
        if has_key:
            components["securitySchemes"] = {"key": {"type": "apiKey", "in": "header", "name": "X-API-Key"}}
            document["security"] = [{"key": []}]
        return document

    app.openapi = openapi  # type: ignore[method-assign]

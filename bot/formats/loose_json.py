"""JSON as people type it: with comments, code fences and trailing commas. Errors name the line."""

import json
import re
from collections.abc import Sequence
from typing import Any

from bot.errors import InputError

KeyPath = tuple[str | int, ...]

_DEEPEST = 50
_STRING = r'"(?:[^"\\\n]|\\.)*+"?'
_COMMENT = re.compile(rf"({_STRING})|(?://|#|```).*|/\*(?s:.*?)(?:\*/|(?P<unclosed>\Z))|\xa0")
_TRAILING_COMMA = re.compile(rf"({_STRING})|,(?=\s*[\]}}])")
_TOKEN = re.compile(rf"({_STRING})(?=\s*:)|{_STRING}|[{{}}\[\]\n]")


class LooseJson:
    """A parsed file that knows the line of each key. `source` names it in errors.

    Unless it `has_lines`, the text is one that no user has seen, and errors name no line of it.
    """

    def __init__(self, text: str, source: str, has_lines: bool = True) -> None:
        self._source = source
        self._lines: dict[KeyPath, int] = {}
        if not text.strip():
            raise InputError(f"{source}: the file is empty")
        for noise in (_COMMENT, _TRAILING_COMMA):
            text = noise.sub(self._blank, text)
        try:
            self.value: Any = json.loads(text)
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            raise InputError(f"{source}, {place}: not valid JSON: {error.msg}") from None
        except (RecursionError, ValueError):
            raise InputError(f"{source}: the JSON is nested too deeply or has an endless number") from None
        if has_lines:
            self._find_keys(text)

    def error(self, path: Sequence[str | int], cause: str) -> InputError:
        """An error at the line of the innermost key of this path that the file has."""
        return InputError(self.locate(path, cause))

    def about(self, path: Sequence[str], cause: str) -> str:
        """The cause, after its place and its keys."""
        return self.locate(path, f"{'.'.join(path)}: {cause}")

    def locate(self, path: Sequence[str | int], cause: str) -> str:
        """The cause, after the file's name and that line."""
        for depth in range(len(path), 0, -1):
            if line := self._lines.get(tuple(path[:depth])):
                return f"{self._source}, line {line}: {cause}"
        return f"{self._source}: {cause}"

    def _blank(self, match: re.Match[str]) -> str:
        """Strings stay, and noise becomes spaces, so that all else keeps its line and column."""
        if match.lastgroup == "unclosed":
            line = match.string.count("\n", 0, match.start()) + 1
            raise InputError(f"{self._source}, line {line}: this comment is never closed with */")
        return match[1] or re.sub(".", " ", match[0])

    def _find_keys(self, text: str) -> None:
        line = 1
        path: list[str | int] = []
        for token in _TOKEN.finditer(text):
            if token[0] == "\n":
                line += 1
            elif token[0] in "{[":
                # Until a key replaces it, the offset keeps the objects of one list apart.
                path.append(token.start())
                if len(path) > _DEEPEST:
                    raise InputError(f"{self._source}, line {line}: the JSON is nested too deeply")
            elif token[0] in "}]":
                path.pop()
                if path and isinstance(path[-1], int):
                    path[-1] = token.start()
            elif token[1]:
                path[-1] = key = json.loads(token[1])
                if first := self._lines.get(tuple(path)):
                    cause = f"duplicate key {key[:40]!r}, first given on line {first}"
                    raise InputError(f"{self._source}, line {line}: {cause}")
                self._lines[tuple(path)] = line

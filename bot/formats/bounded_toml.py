"""TOML from users, read in time and memory that grow no faster than the text."""

import re
import tomllib
from typing import Any

from bot.errors import InputError

MAX_KEY_PARTS = 16
"""tomllib keeps every prefix of a dotted key, so one of 32 KB takes over a gigabyte."""

STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\(?s:.)|"(?!""))*+(?:"{3,5})?'
    r"|'''(?:[^']++|'(?!''))*+(?:'{3,5})?"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#.*"
)
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{MAX_KEY_PARTS}}}")
_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)$")


class TomlError(InputError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")
        self.line, self.cause = line, cause


def parse_toml(text: str) -> dict[str, Any]:
    # A quoted part of a key counts like a bare one.
    bare = STRING_OR_COMMENT.sub(lambda found: "_" + "\n" * found[0].count("\n"), text)
    if key := _LONG_KEY.search(bare):
        raise TomlError(bare.count("\n", 0, key.start()) + 1, f"a key has over {MAX_KEY_PARTS} dotted parts")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = _PLACE.search(str(error))
        line = int(place[1]) if place and place[1] else text.rstrip().count("\n") + 1
        raise TomlError(line, _PLACE.sub("", str(error))[:100]) from None
    except (RecursionError, ValueError):
        raise TomlError(1, "it is nested too deeply, or holds a number that is too long") from None

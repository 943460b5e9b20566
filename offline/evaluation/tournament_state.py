"""The file from which a tournament resumes."""

import json
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from bot.errors import InputError, describe_invalid
from bot.poker.game import Game
from bot.system.files import follow_link, read_text, write_text
from offline.evaluation.play.results import Pairing

FORMAT = "holdem-tournament"
VERSION = 1


class TournamentState(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    format: Literal["holdem-tournament"] = "holdem-tournament"
    version: int = VERSION
    game: Game
    seed: int
    hands: int
    """In each match."""
    agents: dict[str, str] = {}
    """A description of each agent that has finished a match, by name."""
    pairings: list[Pairing] = []

    @model_validator(mode="after")
    def _require_whole_matches(self) -> Self:
        for pairing in self.pairings:
            counts = {2 * len(won) for won in (pairing.pair_chips, *pairing.pair_estimates.values())}
            if counts != {self.hands} or not set(pairing.names) <= set(self.agents):
                raise ValueError(f"the match of {' and '.join(pairing.names)} is damaged")
        return self

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            fields = json.loads(read_text(path))
        except json.JSONDecodeError as error:
            raise InputError(f"{path}, line {error.lineno}: not a tournament's state: {error.msg}") from None
        if not isinstance(fields, dict) or fields.get("format") != FORMAT:
            raise InputError(f"{path} is not a tournament's state: name another file")
        if (version := fields.get("version")) != VERSION:
            raise InputError(f"{path} has format version {version!r}, and this release reads {VERSION}")
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            raise InputError(f"{path}: {describe_invalid(error)[:300]}") from None

    def save(self, path: Path) -> None:
        write_text(follow_link(path), self.model_dump_json() + "\n")

    def pairing(self, names: tuple[str, str]) -> Pairing | None:
        """The finished match of these two, whichever was named first."""
        return next((each for each in self.pairings if set(each.names) == set(names)), None)

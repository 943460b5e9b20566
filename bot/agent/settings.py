"""Everything that can be set about how the bot plays."""

from pathlib import Path
from typing import Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, SecretStr, model_validator

Mapping = Literal["pseudo-harmonic", "nearest", "linear", "relative"]
Rule = Literal["none", "threshold", "purify", "brown"]
Resolve = Literal["auto", "safe", "unsafe"]
Style = Literal["balanced", "ruthless", "adaptive"]

MAX_TIME_MS = 600_000
"""The ACPC's limit for one action."""


class Preset(NamedTuple):
    postprocess: Rule
    translation: Mapping
    resolve: Resolve
    endgame_postprocess: Rule


STYLES: dict[Style, Preset] = {
    "balanced": Preset("threshold", "pseudo-harmonic", "auto", "none"),
    "ruthless": Preset("purify", "nearest", "unsafe", "none"),
    "adaptive": Preset("threshold", "pseudo-harmonic", "auto", "none"),
}
_USUAL = STYLES["balanced"]


class BotSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    strategies: Path | None = Field(
        default=None, description="A bundle, or a folder of bundles and value models. Default: ours."
    )
    time_ms: float = Field(default=1000, gt=0, le=MAX_TIME_MS, description="Time for one decision.")
    iterations: int | None = Field(
        default=None,
        ge=1,
        le=2000,
        description="Ignore the clock, and from the flop on solve this many iterations.",
    )
    threads: int | None = Field(
        default=None, ge=1, le=256, description="Solver threads. Default: every core."
    )
    seed: int | None = Field(default=None, description="Makes every draw repeatable, and so predictable.")
    secret: SecretStr | None = Field(
        default=None, description="Keys the draws. Give every replica the same one."
    )
    endgame: bool = Field(default=True, description="Solve at the table. Off: play the blueprint throughout.")
    style: Style = Field(
        default="balanced",
        description="Hard to exploit, keen on fixed opponents, or learning. Presets the next four settings.",
    )
    resolve: Resolve = Field(
        default=_USUAL.resolve, description="How a solve guards against a misjudged range."
    )
    translation: Mapping = Field(default=_USUAL.translation, description="How an off-tree bet is read.")
    postprocess: Rule = Field(default=_USUAL.postprocess, description="Applied to the blueprint's policy.")
    endgame_postprocess: Rule = Field(
        default=_USUAL.endgame_postprocess, description="Applied to a solved policy."
    )
    threshold: float = Field(
        default=0.03, ge=0, le=1, description="The 'threshold' rule drops rarer actions."
    )
    fold_threshold: float = Field(default=0.2, ge=0, le=1, description="The 'brown' rule folds above this.")
    tremble: float = Field(
        default=0.002,
        ge=0,
        le=0.1,
        description="A solve has the opponent take each action at least this often.",
    )
    cache_mb: int = Field(
        default=256, ge=0, description="Room for hands in progress. Unless set, less where memory is short."
    )
    ponder: bool = Field(default=True, description="Go on solving while the opponent thinks.")

    def most_time_ms(self, bank_ms: float | None) -> float:
        """For a decision that names no time. A bank replaces the default, but not a `time_ms` that is set."""
        if bank_ms is None:
            return self.time_ms
        return min(bank_ms, self.time_ms if "time_ms" in self.model_fields_set else MAX_TIME_MS)

    @model_validator(mode="after")
    def _follow_the_style(self) -> Self:
        # A preset value still counts as unset, so that a variable or an option can override it later.
        preset = STYLES[self.style]._asdict()
        vars(self).update({name: preset[name] for name in preset.keys() - self.model_fields_set})
        return self

"""Everything that can be set about the service, and its fixed limits."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, SecretStr, field_validator

from bot.server.origins import parse_origins

MAX_BODY_BYTES = 65_536
MAX_BODY_SECONDS = 10
MAX_HISTORY = 256
"""The ACPC dealer allows 64 actions on each of four streets."""
MAX_MATCHSTATE = 4096
"""The ACPC dealer's line buffer."""
MAX_HAND_ID = 200
PROFILES_HELP = "A file that keeps what is learned of opponents from run to run."


class ServerSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    host: str = Field(default="127.0.0.1", min_length=1, description="The address to listen on.")
    port: int = Field(default=8000, ge=0, le=65_535, description="The port to listen on. 0: any free one.")
    api_key: SecretStr | None = Field(default=None, description="The key that clients must send.")
    allowed_origins: str | None = Field(
        default=None,
        description="Other sites whose pages may use a loopback server without a key, separated by commas.",
    )
    table: bool = Field(default=True, description="Serve the table page and its routes.")
    max_waiting: int = Field(
        default=256, ge=1, le=4096, description="Refuse requests beyond this many at once."
    )
    log_level: Literal["debug", "info", "warning", "error"] = Field(
        default="info", description="At 'info', every decision is logged."
    )
    profiles: Path | None = Field(default=None, description=PROFILES_HELP)

    @field_validator("allowed_origins")
    @classmethod
    def _are_origins(cls, text: str | None) -> str | None:
        parse_origins(text or "")
        return text

    @field_validator("api_key")
    @classmethod
    def _fits_in_a_header(cls, key: SecretStr | None) -> SecretStr | None:
        if key is None:
            return None
        text = key.get_secret_value().strip()
        if not (text and text.isascii() and text.isprintable()):
            raise ValueError("an API key is one line of ASCII characters")
        return SecretStr(text)

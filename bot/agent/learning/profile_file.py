"""The file that carries what a bot has learned from one run to the next."""

import logging
import os
import weakref
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from bot.errors import InputError
from bot.system.files import sole_writer
from bot.system.terminal import printable

if TYPE_CHECKING:
    from bot.agent.learning.profiles import Profiles


class ProfileFile:
    def __init__(self, path: Path, logger: logging.Logger) -> None:
        """A file that cannot be read or replaced, or is in use, is refused now, and left as it is."""
        from bot.agent.learning.profiles import Profiles

        # Saving replaces the file, and must not replace a link to it.
        self._path = Path(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111 (never raises)
        self._profiles, self._logger = Profiles(), logger
        if os.path.lexists(self._path) and not self._path.is_file():
            raise InputError(f"cannot keep profiles in {self._path}: it is not a file")
        with ExitStack() as claim:
            claim.enter_context(sole_writer(self._path))
            if self._path.exists():
                self._profiles.load(self._path)
                if not os.access(self._path, os.W_OK):
                    raise InputError(f"cannot write {self._path}: it is read-only")
            self._profiles.save(self._path)
            self._release = weakref.finalize(self, claim.pop_all().close)

    def attach(self, profiles: "Profiles") -> None:
        """Fill a bot's profiles from the file, and save those from now on."""
        profiles.load(self._path)
        self._profiles = profiles

    def save(self) -> bool:
        """False after a failure, which is logged: play matters more."""
        try:
            self._profiles.save(self._path)
        except InputError as error:
            self._logger.warning("the profiles were not saved: %s", printable(str(error)))
            return False
        return True

    def close(self, is_unsaved: bool) -> None:
        """Leave the file to other runs. InputError if this last save fails, since none will follow."""
        try:
            if is_unsaved:
                self._profiles.save(self._path)
        except InputError as error:
            raise InputError(f"the profiles were not saved: {error}") from None
        finally:
            self._release()

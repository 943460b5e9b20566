"""Everything that runs before or after a match."""

import bot  # noqa: F401 (it finds the modules that have moved)

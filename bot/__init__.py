"""Everything that runs at the table."""

import sys
import time

from bot.moved import MovedModules

IMPORTED_AT = time.time()
"""A source file that has changed since then may differ from the code that is running."""

# First in line, or a module of a package that has moved would be loaded twice.
sys.meta_path.insert(0, MovedModules())

"""What `holdem solve` prints. The modules that solve are in `bot.solving`, and keep their names here too."""

import sys
from importlib import import_module

for _name in ("horizon", "line", "precision", "room", "view"):
    globals()[_name] = sys.modules[f"{__name__}.{_name}"] = import_module(f"bot.solving.{_name}")

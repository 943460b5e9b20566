"""Saving plots. matplotlib is an extra, so it is imported only when one is saved."""

from pathlib import Path
from typing import TYPE_CHECKING

from bot.errors import InputError
from bot.system.files import atomic_writer

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURE_KINDS = ("svg", "png", "pdf")


def picture_kind(path: Path) -> str:
    if (kind := path.suffix.lower().lstrip(".")) not in PICTURE_KINDS:
        raise InputError(f"{path}: a plot's name must end in one of {', '.join(PICTURE_KINDS)}")
    return kind


def save_figure(figure: "Figure", path: Path) -> None:
    """An SVG has no date or random ids, so the same figure gives the same file."""
    from matplotlib import rc_context

    kind = picture_kind(path)
    unsigned = {"Date": None, "Creator": None} if kind == "svg" else None
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "holdem"}), atomic_writer(path) as file:
        figure.savefig(file, format=kind, metadata=unsigned)

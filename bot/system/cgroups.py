"""The control groups whose limits bind this process."""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath

MOUNT = Path("/sys/fs/cgroup")
MEMBERSHIP = Path("/proc/self/cgroup")


def enclosing_groups(controller: str, mount: Path, membership: Path) -> Iterator[Path]:
    """The folders of the process's own group and of all above it, in version 2's layout and in version 1's.

    Some will not exist: a container sees its own group at the top, whatever path its membership names.
    """
    own: dict[str, str] = {}
    for line in read_or_empty(membership).splitlines():
        _, controllers, path = line.split(":", 2)
        own |= dict.fromkeys(controllers.split(","), path)
    for hierarchy in ("", controller):
        group = PurePosixPath(own.get(hierarchy, "").lstrip("/"))
        yield from (mount / hierarchy / each for each in (group, *group.parents) if ".." not in each.parts)


def read_or_empty(path: Path) -> str:
    try:
        return path.read_text(errors="surrogateescape")
    except OSError:
        return ""

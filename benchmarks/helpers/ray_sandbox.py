"""A place to start Ray from which nothing can leave: new network and process namespaces, with only loopback.

python -m benchmarks.helpers.ray_sandbox COMMAND...

Every process in the sandbox ends with the command.
"""

import fcntl
import ipaddress
import os
import signal
import socket
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest.mock import patch

_UNSHARE = ["unshare", "--map-root-user", "--net", "--pid", "--mount-proc", "--kill-child"]
_MARK = "HOLDEM_RAY_SANDBOX"
_SET_FLAGS, _UP = 0x8914, 1


def sandboxed(*command: object) -> list[str]:
    return [*_UNSHARE, sys.executable, __file__, *map(str, command)]


def obstacle() -> str:
    """Why this machine cannot make the sandbox, or nothing."""
    try:
        trial = subprocess.run(sandboxed("true"), capture_output=True, text=True)
    except OSError as error:
        return str(error)
    return (trial.stderr or "unshare failed") if trial.returncode else ""


def is_inside() -> bool:
    return _MARK in os.environ and not any(_outward_routes())


def attempts_to_leave() -> int:
    """How often any process here has tried an address that is not loopback."""
    names, values = (line.split() for line in Path("/proc/net/snmp").read_text().splitlines()[:2])
    return int(values[names.index("OutNoRoutes")])


def listening_addresses() -> set[str]:
    found = set()
    for table in filter(Path.exists, (Path("/proc/net/tcp"), Path("/proc/net/tcp6"))):
        for _, local, _, state, *_ in map(str.split, table.read_text().splitlines()[1:]):
            if state == "0A":
                words = bytes.fromhex(local.partition(":")[0])
                packed = b"".join(words[at : at + 4][::-1] for at in range(0, len(words), 4))
                address = ipaddress.ip_address(packed)
                found.add(str(getattr(address, "ipv4_mapped", None) or address))
    return found


def worker_pids() -> list[int]:
    """The sandbox shows no process but its own."""
    assert is_inside()
    pids = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            if path.read_bytes().startswith(b"ray::HoldemWorker"):
                pids.append(int(path.parent.name))
    return sorted(pids)


@contextmanager
def two_nodes() -> Iterator[str]:
    """The address of a Ray cluster of two nodes with a core each."""
    from ray.cluster_utils import Cluster

    from offline.parallel.ray_session import private_nodes

    assert is_inside()
    node = {"num_cpus": 1, "object_store_memory": 10**9}
    with private_nodes():
        cluster = Cluster(initialize_head=True, head_node_args={**node, "no_monitor": True})
        cluster.add_node(**node)
        yield cluster.address


def train_and_kill(recipe: Path, out: Path, address: str, seconds: float) -> str:
    """Run `holdem train`, kill a worker by its process id after the first checkpoint, and return the log."""
    import typer
    from typer.testing import CliRunner

    from offline.cli.train import train
    from offline.training import cluster_pipeline as on_cluster
    from offline.training import pipeline

    save, killed = on_cluster.save_shards, []

    def save_then_kill(path, shards, take, header):
        save(path, shards, take, header)
        if header.effort.iterations and not killed:
            killed.append(worker_pids()[-1])
            os.kill(killed[0], signal.SIGKILL)

    app = typer.Typer()
    app.command()(train)
    arguments = [str(recipe), "--out", str(out), "--ray", address, "--seconds", str(seconds)]
    with (
        patch.object(on_cluster, "save_shards", save_then_kill),
        patch.object(pipeline, "CHECKPOINT_SECONDS", 0),
    ):
        return CliRunner().invoke(app, arguments, catch_exceptions=False).output


def _outward_routes() -> list[str]:
    return Path("/proc/net/route").read_text().splitlines()[1:]


def _run_as_first_process(command: list[str]) -> int:
    with socket.socket() as handle:
        fcntl.ioctl(handle, _SET_FLAGS, struct.pack("16sH22x", b"lo", _UP))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        return subprocess.call(command, env={**os.environ, _MARK: "1", "RAY_TMPDIR": folder})


if __name__ == "__main__":
    arguments = sys.argv[1:]
    sys.exit(_run_as_first_process(arguments) if os.getpid() == 1 else subprocess.call(sandboxed(*arguments)))

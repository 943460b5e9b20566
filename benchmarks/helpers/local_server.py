"""A server of our own on loopback, and a client that keeps count of its answers. Linux only."""

import http.client
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple, Self

from bot.agent.decision import Decision
from bot.errors import InputError
from bot.poker.hand import Hand
from bot.server.schema import ActAnswer, ActRequest

HOST = "127.0.0.1"


class Reply(NamedTuple):
    status: int
    body: bytes
    ms: float
    """From the request's first byte to the answer's last, at the client."""


class Outcome(NamedTuple):
    street: int
    status: int
    ms: float
    decision: Decision | None
    """None if the request was refused or the action is illegal."""


class Client:
    """One connection. It is http.client because the client shares its cores with the server."""

    def __init__(self, port: int) -> None:
        self._connection = http.client.HTTPConnection(HOST, port, timeout=700)

    def send(self, path: str, body: object = None) -> Reply:
        data = None if body is None else json.dumps(body).encode()
        started = time.perf_counter()
        self._connection.request("GET" if data is None else "POST", path, data)
        response = self._connection.getresponse()
        return Reply(response.status, response.read(), 1000 * (time.perf_counter() - started))

    def act(self, hand: Hand, time_ms: float) -> Outcome:
        request = ActRequest.from_hand(hand, time_ms).model_dump(mode="json", exclude_none=True)
        reply = self.send("/v1/act", request)
        decision = _legal_decision(reply.body, hand) if reply.status == 200 else None
        if decision is None or decision.source == "fallback":
            print(f"{json.dumps(request)} got {reply.status} {reply.body.decode()}", file=sys.stderr)
        return Outcome(hand.betting.street, reply.status, reply.ms, decision)


def _legal_decision(body: bytes, hand: Hand) -> Decision | None:
    try:
        decision = ActAnswer.model_validate_json(body).decision(hand.betting)
    except InputError:
        return None
    return decision if hand.betting.is_legal(decision.action) else None


class LocalServer:
    """Starts `python -m bot serve` and waits until it is ready."""

    def __init__(
        self, *flags: str, port: int = 0, program: tuple[str, ...] = ("-m", "bot"), **variables: str
    ) -> None:
        command = [sys.executable, *program, "serve", "--host", HOST, "--port", str(port), *flags]
        self._log = tempfile.TemporaryFile("a+")  # noqa: SIM115 (closed by __exit__)
        started = time.monotonic()
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=self._log, text=True, env=os.environ | variables
        )
        try:
            self.port = int(self.process.stdout.readline().rpartition(":")[2])
            client = self.client()
            client.send("/healthz")
            self.alive_s = time.monotonic() - started
            while client.send("/readyz").status != 200:
                if time.monotonic() - started > 900:
                    raise TimeoutError("not ready in 15 minutes")
                time.sleep(0.05)
            self.ready_s = time.monotonic() - started
        except BaseException:
            self.kill()
            print(f"The server did not start:\n{self.log()}", file=sys.stderr)
            raise

    def client(self) -> Client:
        return Client(self.port)

    def memory_mb(self, kind: str = "VmRSS") -> float:
        """Resident now, or at its peak with 'VmHWM'."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return round(int(re.search(rf"{kind}:\s*(\d+)", status)[1]) * 1024 / 1e6, 1)

    def metric(self, name: str) -> float:
        return float(re.search(rf"(?m)^{name} (.*)$", self.client().send("/metrics").body.decode())[1])

    def log(self) -> str:
        self._log.seek(0)
        return self._log.read()

    def kill(self) -> None:
        self.process.kill()
        self.process.communicate()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.process.returncode is None:
            self.kill()
        self._log.close()

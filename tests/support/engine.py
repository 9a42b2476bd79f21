"""A real engine process on a folder.

with running_engine(tmp_path) as engine:
    engine.call({"op": "roll", "date": "2026-01-05"})
"""

import hashlib
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from tradeguard.client import EngineClient, GatewayClient

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = [sys.executable, str(ROOT / "manage.py"), "engine"]
PATIENCE = 60.0

T = TypeVar("T")


def wait_for(condition: Callable[[], T], timeout: float = PATIENCE, what: str = "the condition") -> T:
    """The first true value of `condition()`."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"Waited {timeout:.0f} s for {what}")
        time.sleep(0.01)
    return value


class EngineProcess:
    """`flags` go to `tradeguard engine`. It uses SQLite unless it is given a `database_url`."""

    def __init__(self, data: Path, *flags: str, database_url: str = "", program: list[str] | None = None) -> None:
        self.data = data
        self.flags = flags
        self.database_url = database_url
        self.program = program or PROGRAM
        self.client = EngineClient(data)
        self.log = data / f"engine-{id(self):x}.log"
        self.process: subprocess.Popen[bytes] | None = None

    def start(self, role: str | None = "primary") -> "EngineProcess":
        """Start it, or start it again, and wait until it has that role."""
        self.data.mkdir(parents=True, exist_ok=True)
        environment = os.environ | {"TRADEGUARD_DATA": str(self.data), "DATABASE_URL": self.database_url}
        with self.log.open("ab") as log:
            command = [*self.program, "--gateway-port", "0", *self.flags]
            self.process = subprocess.Popen(command, env=environment, stdout=log, stderr=log, cwd=ROOT)
        if role:
            self.wait_until(role)
        return self

    def wait_until(self, role: str) -> dict[str, Any]:
        def has_role() -> dict[str, Any]:
            assert self.process and self.process.poll() is None, f"The engine ended:\n{self.log.read_text()}"
            health = self._health_if_quick()
            return health if health.get("role") == role and health["seq"] is not None else {}

        return wait_for(has_role, what=f"the engine to be {role}")

    def health(self) -> dict[str, Any]:
        """This process's own."""
        return wait_for(self._health_if_quick, what="the engine's health")

    def _health_if_quick(self) -> dict[str, Any]:
        """Another engine on the folder may be frozen, so one try is short."""
        pid = self.process.pid if self.process else None
        return next((health for health in self.client.engines(timeout=0.5) if health.get("pid") == pid), {})

    @property
    def gateway_port(self) -> int:
        return self.query({"op": "health"})["gateway_port"]

    def call(self, command: dict[str, Any], **options: Any) -> dict[str, Any]:
        return self.client.call(command, **{"actor": "test", "timeout": PATIENCE, **options})

    def query(self, command: dict[str, Any]) -> dict[str, Any]:
        return self.client.query(command, timeout=PATIENCE)

    def set_secret(self, user: str, secret: str) -> None:
        reply = self.call({"op": "secret", "user": user, "hash": hashlib.sha256(secret.encode()).hexdigest()})
        assert reply["ok"], reply

    def trader(self, user: str, secret: str, **options: Any) -> GatewayClient:
        return GatewayClient("127.0.0.1", self.gateway_port, user, secret, **{"timeout": PATIENCE, **options})

    def send_signal(self, number: int) -> None:
        assert self.process
        self.process.send_signal(number)

    def stop(self, how: int = signal.SIGTERM) -> int | None:
        """SIGTERM leaves a snapshot. Returns the exit status."""
        if self.process is None:
            return None
        self.process.send_signal(how)
        status = self.process.wait(PATIENCE)
        self.process = None
        self.client.close()
        return status

    def kill(self) -> None:
        self.stop(signal.SIGKILL)


@contextmanager
def running_engine(data: Path, *flags: str, role: str | None = "primary", **options: Any) -> Iterator[EngineProcess]:
    engine = EngineProcess(data, *flags, **options)
    try:
        yield engine.start(role)
    finally:
        engine.kill()

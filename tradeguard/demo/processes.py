"""The demo's child processes: started, started again if they die, and stopped in reverse order."""

import ctypes
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import tradeguard
from tradeguard.environment import write_private

PR_SET_PDEATHSIG = 1
RESTART_SECONDS = 1.0
STOP_SECONDS = 20.0


class StartError(Exception):
    """The demo can't start. The message says why."""


@dataclass
class Child:
    name: str
    arguments: Sequence[str]
    sockets: Sequence[int]
    process: subprocess.Popen[bytes]
    once: bool
    outside: bool
    died: float | None = None


class Processes:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.children: list[Child] = []

    def start(
        self, name: str, *arguments: str, sockets: Sequence[int] = (), once: bool = False, outside: bool = False
    ) -> None:
        """Run `python -m` with the arguments; with `once`, not again after it ends. `outside` plays another firm."""
        process = self._spawn(name, arguments, sockets, outside)
        self.children.append(Child(name, arguments, sockets, process, once, outside))
        self._list()

    def require_alive(self) -> None:
        for child in self.children:
            if child.process.poll() is not None:
                log = self._log(child.name)
                last_lines = "\n".join(log.read_text(errors="replace").splitlines()[-5:])
                raise StartError(f"{child.name} stopped while starting. The end of {log}:\n{last_lines}")

    def revive(self) -> None:
        for child in self.children:
            if child.process.poll() is None or child.once:
                continue
            if child.died is None:
                child.died = time.monotonic()
                print(f"{child.name} stopped, and is being started again: see {self._log(child.name)}", flush=True)
            elif time.monotonic() - child.died > RESTART_SECONDS:
                child.process, child.died = self._spawn(child.name, child.arguments, child.sockets, child.outside), None
                self._list()

    def engines(self) -> list[Child]:
        return [child for child in self.children if child.name.startswith("engine")]

    def stop(self) -> None:
        """Stop the engines after their users, and other firms after the engines, so that none sees another go."""
        engines, others = self.engines(), [child for child in self.children if child.outside]
        for wave in ([child for child in self.children if child not in engines + others], engines[::-1], others):
            for child in wave:
                child.process.terminate()
            deadline = time.monotonic() + STOP_SECONDS
            for child in wave:
                try:
                    child.process.wait(max(deadline - time.monotonic(), 0))
                except subprocess.TimeoutExpired:
                    os.killpg(child.process.pid, signal.SIGKILL)
                    child.process.wait()
                if child not in engines:  # a job's child, such as the history's, would go on writing in the folder
                    with suppress(OSError):
                        os.killpg(child.process.pid, signal.SIGKILL)
        (self.folder / "pids.json").unlink(missing_ok=True)

    def _spawn(
        self, name: str, arguments: Sequence[str], sockets: Sequence[int], outside: bool
    ) -> subprocess.Popen[bytes]:
        variables = {key: value for key, value in os.environ.items() if not (outside and key == "DATABASE_URL")}
        with self._log(name).open("ab") as log:
            return subprocess.Popen(
                [sys.executable, "-m", *arguments],
                cwd=Path(tradeguard.__file__).parent.parent,
                env=variables,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=sockets,
                process_group=0,  # so that Ctrl-C reaches the supervisor alone, which stops them in order
                preexec_fn=_die_with_parent if _prctl else None,
            )

    def _log(self, name: str) -> Path:
        return self.folder / "logs" / f"{name}.log"

    def _list(self) -> None:
        pids = {"supervisor": os.getpid(), **{child.name: child.process.pid for child in self.children}}
        write_private(self.folder / "pids.json", json.dumps(pids, indent=2) + "\n")


_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None


def _die_with_parent() -> None:
    """A supervisor that is killed outright leaves no orphan holding the ports."""
    if _prctl:
        _prctl(PR_SET_PDEATHSIG, signal.SIGKILL)

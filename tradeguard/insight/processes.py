"""Starts and asks the child processes. A replay in a thread would hold the interpreter's lock against the buttons."""

import socket
import subprocess
import sys
import threading
from collections.abc import Generator, Mapping
from contextlib import suppress
from pathlib import Path

import msgspec
from django.conf import settings

from tradeguard.engine.analysis.archive import folder_in
from tradeguard.engine.analysis.story import Today
from tradeguard.engine.protocol.control import Message, socket_path

ANSWER_SECONDS = 5

_followers: dict[Path, subprocess.Popen[bytes]] = {}
_spares: dict[tuple[Path, str], subprocess.Popen[bytes]] = {}
_starting = threading.Lock()


def _start(task: str, stdout: int) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-m", "tradeguard.engine.analysis.child", str(settings.DATA_DIR), task]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=stdout, cwd=settings.PACKAGE_DIR.parent)


def replay(task: str, arguments: Message) -> Generator[Message, None, None]:
    """What the child says. Closing this ends it."""
    spare = _spares.pop((settings.DATA_DIR, task), None)
    with spare if spare and spare.poll() is None else _start(task, subprocess.PIPE) as child:
        assert child.stdin and child.stdout
        try:
            with suppress(BrokenPipeError), child.stdin:
                child.stdin.write(msgspec.json.encode(arguments))
            yield from (msgspec.json.decode(line) for line in child.stdout if line.endswith(b"\n"))
        finally:
            child.kill()


def start_ahead(task: str) -> None:
    """A child for the next `replay` of that task, which is then spared the imports. It ends with this process."""
    with _starting, suppress(OSError):
        if (settings.DATA_DIR, task) not in _spares:
            _spares[settings.DATA_DIR, task] = _start(task, subprocess.PIPE)


def ask_follower(question: Mapping[str, object] | None, seconds: float = ANSWER_SECONDS) -> Today:
    """Its answer, or no progress if it has yet to start. With no question, this only makes sure that it runs."""
    try:
        with socket.socket(socket.AF_UNIX) as link, socket_path(folder_in(settings.DATA_DIR) / "socket") as path:
            link.settimeout(seconds)
            link.connect(path)
            if question:
                link.sendall(msgspec.json.encode(question) + b"\n")
                with link.makefile("rb") as lines:
                    answer: Today = msgspec.json.decode(lines.readline())
                return answer
    except (FileNotFoundError, ConnectionRefusedError):
        _start_follower()
    except (TimeoutError, BlockingIOError, ConnectionError, msgspec.DecodeError):
        pass  # it is busy, or has just ended
    return {"progress": 0}


def _start_follower() -> None:
    with _starting:
        running = _followers.get(settings.DATA_DIR)
        if running is None or running.poll() is not None:
            _stop_followers()
            _followers[settings.DATA_DIR] = _start("follow", subprocess.DEVNULL)


def _stop_followers() -> None:
    while _followers:
        with _followers.popitem()[1] as follower:
            follower.kill()

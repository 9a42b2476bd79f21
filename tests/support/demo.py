"""The real product in its own processes, as `scripts/run` starts it."""

import json
import os
import signal
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import suppress
from pathlib import Path

from tradeguard.client import EngineClient, GatewayClient

ROOT = Path(__file__).resolve().parents[2]
OURS = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL", "TRADEGUARD_DATA")


def eventually(condition, seconds=60):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        time.sleep(0.05)
    return value


def manage(*arguments, env=None, **options):
    """Run a command as a user would, free of the tests' own settings."""
    command = [sys.executable, ROOT / "manage.py", *map(str, arguments)]
    return subprocess.run(command, env=plain_environment(env), capture_output=True, text=True, **options)


def plain_environment(extra=None):
    return {name: value for name, value in os.environ.items() if name not in OURS} | (extra or {})


def _has_ended(pid):
    """A process keeps its files until its last thread ends, and nothing may be there to reap an orphan."""
    try:
        threads = Path(f"/proc/{pid}/task").glob("*/stat")
        return all(stat.read_text().rpartition(")")[2].split()[0] in "ZX" for stat in threads)
    except (FileNotFoundError, ProcessLookupError):
        return not Path(f"/proc/{pid}").exists()


class Demo:
    command = "demo"
    program = ROOT / "manage.py"

    def __init__(self, folder, *flags, env=None):
        self.folder, self.flags, self.env = Path(folder), flags, env
        self.ports = ["--port", "0", "--gateway-port", "0", "--fix-port", "0"]

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        """Start it, on the same ports as before if it has run."""
        self.folder.mkdir(parents=True, exist_ok=True)
        output = self.folder / "output.txt"
        command = [sys.executable, self.program, self.command, "--data", self.folder, *self.ports, *self.flags]
        with output.open("w") as file:
            self.process = subprocess.Popen(command, env=plain_environment(self.env), stdout=file, stderr=file)
        try:
            eventually(lambda: "Ctrl-C" in output.read_text() or self.process.poll() is not None, 200)
            assert self.process.poll() is None, output.read_text()
        except BaseException:
            self.stop()
            raise
        self.output = output.read_text()
        self.info = json.loads((self.folder / "demo.json").read_text())
        self.url = self.info["url"]
        self.engine = EngineClient(self.folder)
        ports = [self.url.rpartition(":")[2], str(self.info["gateway_port"]), str(self.info["fix_port"])]
        self.ports[1::2] = ports[: len(self.ports) // 2]

    def stop(self):
        self.process.terminate()
        self.process.wait(90)

    def kill(self):
        """SIGKILL every process of the product, and wait until they have let go of their ports and locks."""
        pids = self.pids().values()
        for pid in pids:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self.process.wait()
        eventually(lambda: all(map(_has_ended, pids)))

    def pids(self):
        return json.loads((self.folder / "pids.json").read_text())

    def gateway(self, user):
        return GatewayClient("127.0.0.1", self.info["gateway_port"], user, self.info["traders"][user], timeout=30)

    def api(self, role, method, path, body=None):
        """(status, decoded JSON or bytes) of a request under /api/v1/. A body that isn't bytes is sent as JSON."""
        raw = isinstance(body, bytes)
        headers = {
            "Authorization": f"Token {self.info['logins'][role]['token']}",
            "Content-Type": "text/csv" if raw else "application/json",
        }
        data = body if raw or body is None else json.dumps(body).encode()
        request = urllib.request.Request(f"{self.url}/api/v1/{path}", data, headers, method=method)
        try:
            response = urllib.request.urlopen(request, timeout=60)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            content = response.read()
        is_json = content and response.headers.get_content_type() == "application/json"
        return response.status, json.loads(content) if is_json else content

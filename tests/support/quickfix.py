"""Real QuickFIX, as a counterparty that validates every message with its dictionaries.

The library is Debian's. That package has no dictionaries, so they come from the same release's source on PyPI. Both are
made ready at first use, in `build/quickfix`.
"""

import fcntl
import hashlib
import queue
import shutil
import subprocess
import sys
import tarfile
import threading
from functools import cache
from pathlib import Path

from tests.engine.gateways.fix.messages import Received, stamp
from tests.support.engine import PATIENCE
from tradeguard.demo.services import ServiceMissing

RELEASE = "1.15.1"
SOURCE_HASH = "e3564ad2dd155892dc74496d6f4db1794bd8f9f74450ccbb45571ffaa2815da2"
FOLDER = Path(__file__).parents[2] / "build" / "quickfix"
PROGRAM = Path(__file__).with_name("quickfix_peer.cpp")
DICTIONARIES = ("FIX42.xml", "FIX44.xml", "FIX50SP2.xml", "FIXT11.xml")
VERSIONS = {
    "4.2": {"BeginString": "FIX.4.2", "DataDictionary": FOLDER / "FIX42.xml"},
    "4.4": {"BeginString": "FIX.4.4", "DataDictionary": FOLDER / "FIX44.xml"},
    "5.0SP2": {
        "BeginString": "FIXT.1.1",
        "DefaultApplVerID": "FIX.5.0SP2",
        "TransportDataDictionary": FOLDER / "FIXT11.xml",
        "AppDataDictionary": FOLDER / "FIX50SP2.xml",
    },
}


@cache
def prepare() -> Path:
    """The program, with the dictionaries beside it."""
    if not shutil.which("g++") or not Path("/usr/include/quickfix/Session.h").exists():
        raise ServiceMissing("QuickFIX needs the packages g++ and libquickfix-dev")
    FOLDER.mkdir(parents=True, exist_ok=True)
    program = FOLDER / f"peer-{hashlib.sha256(PROGRAM.read_bytes()).hexdigest()[:12]}"
    with (FOLDER / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not all((FOLDER / name).exists() for name in DICTIONARIES):
            _fetch_dictionaries()
        if not program.exists():  # its headers have exception specifications, which C++17 took away
            subprocess.run(["g++", "-std=c++14", "-w", PROGRAM, "-o", program, "-lquickfix", "-pthread"], check=True)
    return program


def _fetch_dictionaries():
    wanted = FOLDER / "requirements.txt"
    wanted.write_text(f"quickfix=={RELEASE} --hash=sha256:{SOURCE_HASH}\n")
    pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--no-binary=quickfix", "-r", wanted, "-d", FOLDER]
    done = subprocess.run(pip, capture_output=True, text=True, check=False)
    if done.returncode:
        raise ServiceMissing(f"QuickFIX's source package can't be fetched: {done.stderr[-500:]}")
    with tarfile.open(FOLDER / f"quickfix-{RELEASE}.tar.gz") as source:
        for name in DICTIONARIES:
            (FOLDER / name).write_bytes(source.extractfile(f"quickfix-{RELEASE}/spec/{name}").read())


class QuickFix:
    """One session. It listens on `port`, or with `logon` it calls that port and adds those fields to its Logon.

    Any message that QuickFIX finds invalid, in either direction, fails the test. Its store is kept in `folder`.
    """

    def __init__(self, folder: Path, version: str, us: str, them: str, port: int, logon: str | None = None):
        program = prepare()
        settings = VERSIONS[version] | {
            "ConnectionType": "acceptor" if logon is None else "initiator",
            "SenderCompID": us,
            "TargetCompID": them,
            "SocketAcceptPort": port,
            "SocketConnectHost": "127.0.0.1",
            "SocketConnectPort": port,
            "SocketNodelay": "Y",
            "ReconnectInterval": 1,
            "HeartBtInt": 30,
            "StartTime": "00:00:00",
            "EndTime": "00:00:00",
            "FileStorePath": folder,
        }
        file = folder / f"{us}-{them}.cfg"
        file.write_text("[DEFAULT]\n" + "".join(f"{key}={value}\n" for key, value in settings.items()) + "[SESSION]\n")
        self._process = subprocess.Popen([program, file, logon or ""], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._lines = queue.SimpleQueue()
        self._waiting = {word: [] for word in ("ready", "logon", "logout", "in", "admin")}
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def kill(self):
        with self._process:
            self._process.kill()
            self._reader.join()
        while not self._lines.empty():
            self._take_line()

    def send(self, kind, body=""):
        line = f"35={kind}|{body}|".replace("=NOW", f"={stamp()}").replace("|", "\x01")
        self._process.stdin.write(line.encode() + b"\n")
        self._process.stdin.flush()
        return self

    def expect(self, fields: str) -> Received:
        """The next application message."""
        return Received(self.wait_for("in")).has(fields)

    def wait_for(self, word: str) -> bytes:
        """`word` is `ready`, `logon`, `logout`, `admin` for a session-level message, or `in` for any other."""
        while not self._waiting[word]:
            self._take_line()
        return self._waiting[word].pop(0)

    def _take_line(self):
        word, _, text = self._lines.get(timeout=PATIENCE).rstrip(b"\n").partition(b" ")
        assert word != b"fault" and b"\x0135=3\x01" not in text, text.replace(b"\x01", b"|")
        self._waiting[word.decode()].append(text)

    def _read(self):
        for line in self._process.stdout:
            self._lines.put(line)

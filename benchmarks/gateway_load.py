"""What the benchmarks of the running engine share: a market, order flow, and clients that cost next to nothing."""

import hashlib
import json
import random
import socket
import sqlite3
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psycopg

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.support import services
from tests.support.engine import running_engine
from tradeguard import compiled

COMPILED = compiled.activate()  # before a benchmark imports any of the engine
SECRET = "benchmark"
FIRMS = ["AAA", "BBB", "CCC", "DDD"]
DAY = "2031-03-03"
UNTHROTTLED = ("--gateway-rate", "1000000000")
LIMITS = {"GROSS_FUTURES": 10**14, "NET_FUTURES": 10**14, "THROTTLE_FUTURES": 10**14, "ORDER_RATE": 10**12}


def group(firm):
    return f"HKC{firm}_HK{firm}_BASE"


def instrument(series, rate="100000"):
    kind = {"kind": "future", "type": "HSIF", "class": "HSIFUT"}
    return {"op": "instrument", "series": series, **kind, "long_umr": rate, "short_umr": rate}


def set_up():
    """Each firm has one trading ID of its own name, one series of its own name, and every kind of limit set."""
    commands = [instrument(firm) for firm in FIRMS]
    for firm in FIRMS:
        ptlg = group(firm)
        commands += [
            {"op": "group", "ptlg": ptlg, "clearer": f"HKC{firm}", "participant": f"HK{firm}", "base": True},
            {"op": "user", "user": firm, "participant": f"HK{firm}"},
            {"op": "secret", "user": firm, "hash": hashlib.sha256(SECRET.encode()).hexdigest()},
            *({"op": "limit", "ptlg": ptlg, "name": name, "value": value} for name, value in LIMITS.items()),
            {"op": "limit", "ptlg": ptlg, "name": "MAX_SIZE", "value": 1_000, "tradable": "HSIF"},
            {"op": "limit", "ptlg": ptlg, "name": "TOTAL_BUY", "value": 10**12, "tradable": "HSIF"},
        ]
    return {"op": "batch", "commands": [*commands, {"op": "roll", "date": DAY}]}


def order_line(firm, id, side="buy", price=26_000, qty=1, tif="day"):
    fields = f'"user":"{firm}","id":"{id}","series":"{firm}","side":"{side}","price":"{price}","qty":{qty}'
    return f'{{"op":"order",{fields},"tif":"{tif}"}}\n'.encode()


def flow(firm, seed=1):
    """Endless lines in a futures book's proportions: 50% resting orders, 45% cancellations, 5% orders that trade."""
    choose, resting, id = random.Random(seed), [], 0
    while True:
        id += 1
        draw, side = choose.random(), choose.choice(["buy", "sell"])
        away = -1 if side == "buy" else 1
        if draw < 0.45 and len(resting) > 200:
            index = choose.randrange(len(resting))
            resting[index], resting[-1] = resting[-1], resting[index]
            yield f'{{"op":"cancel","user":"{firm}","id":"{resting.pop()}"}}\n'.encode()
        elif draw > 0.95:
            yield order_line(firm, id, side, 26_000 - away * 20, choose.randint(1, 3), "fak")
        else:
            resting.append(id)
            yield order_line(firm, id, side, 26_000 + away * choose.randint(1, 20), choose.randint(1, 10))


def log_in(port, firm):
    sock = socket.create_connection(("127.0.0.1", port))
    sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    exchange(sock, json.dumps({"op": "login", "user": firm, "secret": SECRET}).encode() + b"\n", 1)
    return sock


def exchange(sock, data, replies):
    """Send lines and wait for their replies. Returns how many were acceptances."""
    sock.sendall(data)
    received = b""
    while received.count(b'{"ok":') < replies or not received.endswith(b"\n"):
        if not (more := sock.recv(1 << 20)):
            raise ConnectionError("The server closed the connection")
        received += more
    return received.count(b'{"ok":true')


@contextmanager
def database(kind):
    """A folder, and the URL of a PostgreSQL with fsync on (or "" for SQLite)."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tradeguard-benchmark-")))
        yield folder, stack.enter_context(services.postgres(durable=True)).url if kind == "postgresql" else ""


@contextmanager
def market(folder, url, *flags):
    with running_engine(folder, *UNTHROTTLED, *flags, database_url=url) as engine:
        assert engine.call(set_up())["ok"]
        yield engine


def percentile(values, fraction):
    return sorted(values)[min(int(len(values) * fraction), len(values) - 1)]


def verdict(met):
    return "met" if met else "MISSED"


def build():
    return "compiled" if COMPILED else "NOT compiled"


def bare_journal(folder, url):
    """For a baseline: a table that is as durable as the engine's journal, and the statement that adds a row."""
    if url:
        db = psycopg.connect(url, autocommit=True, prepare_threshold=0).cursor()
        db.execute("CREATE TABLE baseline (seq BIGINT PRIMARY KEY, body BYTEA)")
        db.execute("ALTER TABLE baseline ALTER body SET COMPRESSION lz4")
        return db, "INSERT INTO baseline VALUES (%s, %b)"
    db = sqlite3.connect(folder / "baseline.sqlite3", isolation_level=None)
    db.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON")
    db.execute("CREATE TABLE baseline (seq INTEGER PRIMARY KEY, body BLOB)")
    return db, "INSERT INTO baseline VALUES (?, ?)"

"""`--broker`: two more engines play the venues, and one of them a drop copy. This writes the venues file for them."""

import socket
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from tradeguard.client import EngineClient
from tradeguard.demo.processes import Processes, StartError
from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.credentials import new_secret, secret_hash
from tradeguard.engine.reference.products import listed_series
from tradeguard.environment import write_private

VENUES = ("broker-a", "broker-b")
FIRM = "FIRM"  # our trading ID at each venue
DIRECT = "DIRECT"  # the clearer at the second venue whose drop copy we read
DIRECT_USER = "ZZA1234"  # who trades there, around us
STALE_AFTER_SECONDS = 60

FILE = """\
# The demo writes this file at each start.
[[venue]]
name = "BROKER-A"
address = "127.0.0.1:{a}"
sender = "FIRM"
target = "TRADEGUARD"
password_file = "broker.password"
tradables = ["HSIF", "HSIC", "HSIP"]

[[venue]]
name = "BROKER-B"
address = "127.0.0.1:{b}"
sender = "FIRM"
target = "TRADEGUARD"
password_file = "broker.password"

[[drop_copy]]
name = "DIRECT"
address = "127.0.0.1:{b}"
sender = "DIRECT"
target = "TRADEGUARD"
password_file = "broker.password"
user = "ZZA1234"

[[prices]]
name = "FEED"
address = "127.0.0.1:{feed}"
sender = "FIRM"
target = "FEED"
reset = "logon"
tradables = ["HSIF", "MHIF", "HHIF", "HTIF", "HSIC", "HSIP"]
"""


def start(processes: Processes, stack: ExitStack, wait: Callable[[str, Callable[[], bool]], None]) -> Path:
    """The venues file. Django must be set up."""
    folder, secret = processes.folder, new_secret()
    a, b, feed = (stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3))
    for name, fix in zip(VENUES, (a, b), strict=True):
        flags = ["--data", str(folder / name), "--gateway-port", "0", "--fix-fd", str(fix.fileno())]
        processes.start(name, "tradeguard", "engine", *flags, sockets=[fix.fileno()], outside=True)
    for name in VENUES:
        with EngineClient(folder / name) as venue:
            wait(name, lambda: any(health.get("role") == "primary" for health in venue.engines()))
            for command in _set_up(secret):
                if not (reply := venue.call(command, actor="demo", timeout=60))["ok"]:
                    raise StartError(f"{name} refused its set-up: {reply['text']}")
    processes.start("prices", "tradeguard.demo.prices", str(feed.fileno()), sockets=[feed.fileno()], outside=True)
    write_private(folder / "broker.password", secret)
    file = folder / "venues.toml"
    file.write_text(FILE.format(a=a.getsockname()[1], b=b.getsockname()[1], feed=feed.getsockname()[1]))
    return file


def _set_up(secret: str) -> list[Message]:
    from tradeguard.demo.seed import business_date

    today = business_date()
    commands: list[Message] = [*listed_series(today)]
    for firm, user in ((FIRM, FIRM), (DIRECT, DIRECT_USER)):
        commands += [
            {"op": "group", "ptlg": firm, "clearer": firm, "participant": firm, "base": True},
            {"op": "user", "user": user, "participant": firm, "ptlg": firm},
        ]
    commands += ({"op": "secret", "hash": secret_hash(secret), **who} for who in ({"user": FIRM}, {"clearer": DIRECT}))
    return [{"op": "roll", "date": today.isoformat()}, {"op": "batch", "commands": commands}]

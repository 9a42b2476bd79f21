"""What the benchmarks of the way to a venue share: both ends of a FIX session, and an engine between them."""

import socket
import statistics
import time
from contextlib import contextmanager

import gateway_load as load
from engine_support import HIGH, hkats_limits

from tests.engine.gateways.fix.messages import build
from tests.support.engine import PATIENCE, running_engine, wait_for

PAUSE = 0.002  # between orders, so that each finds the gateway idle


def field(message, tag):
    return message.partition(b"\x01%d=" % tag)[2].partition(b"\x01")[0].decode()


class End:
    """One end of a session. It checks nothing, so that it costs next to nothing."""

    def __init__(self, sock, us, them):
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.sock, self.us, self.them = sock, us, them
        self.number = self.arrived = 0
        self._unread = b""

    def framed(self, kind, body):
        self.number += 1
        return build(kind, self.number, self.us, self.them, body)

    def send(self, kind, body):
        self.sock.sendall(self.framed(kind, body))

    def read(self, kind):
        """The next message of that type. `arrived` is when its last byte was read."""
        while True:
            while (end := self._unread.find(b"\x0110=")) < 0 or len(self._unread) < end + 8:
                data = self.sock.recv(1 << 16)
                self.arrived = time.perf_counter()
                if not data:
                    raise ConnectionError(f"The session of {self.us} was closed")
                self._unread += data
            message, self._unread = self._unread[: end + 8], self._unread[end + 8 :]
            if field(message, 35) == kind:
                return message

    def report(self, request, status):
        self.send("8", self.reported(request, status))

    def reported(self, request, status):
        """A venue's answer: 0 accepts an order, and 4 confirms a cancel."""
        name = field(request, 41) or field(request, 11)
        order = f"37={name}|11={field(request, 11)}|55={field(request, 55)}|54={field(request, 54)}|38=1"
        return f"{order}|17={self.number}|150={status}|39={status}|151={int(status == 0)}|14=0|6=0"


def listener():
    sock = socket.create_server(("127.0.0.1", 0))
    sock.settimeout(PATIENCE)
    return sock


def port_of(sock):
    return sock.getsockname()[1]


def call(port, firm):
    """A client that has sent its Logon, once the port is open."""

    def connected():
        try:
            return socket.create_connection(("127.0.0.1", port))
        except ConnectionRefusedError:
            return None

    client = End(wait_for(connected, what="the gateway to listen"), firm, "TRADEGUARD")
    client.send("A", f"98=0|108=3600|554={load.SECRET}")
    return client


def answer(listening):
    """A venue that has answered a Logon."""
    venue = End(listening.accept()[0], "", "")
    logon = venue.read("A")
    venue.us, venue.them = field(logon, 56), field(logon, 49)
    venue.send("A", "98=0|108=3600")
    return venue


def order(client, series):
    number = client.number
    terms = f"54={1 + number % 2}|60=NOW|38=1|40=2|44={26_000 + number % 20}|59=0"
    return client.framed("D", f"11={number}|1={client.us}|21=1|55={series}|{terms}")


def time_an_order(client, venue):
    """Seconds until the venue has read it, and until the client has read an acknowledgement."""
    data = order(client, client.us)
    time.sleep(PAUSE)
    began = time.perf_counter()
    client.sock.sendall(data)
    venue.report(venue.read("D"), 0)
    assert field(client.read("8"), 150) == "0"
    return venue.arrived - began, client.arrived - began


def set_up():
    """Every HKATS limit on each firm, and an account with a position in every series, under a parent."""
    commands = load.set_up()["commands"][:-1]
    commands += [*hkats_limits(commands), {"op": "commodity", "commodity": "HSI", "spread_charge": 20_000}]
    for month, series in enumerate(load.FIRMS):
        risk = {"losses": [10_000 * (scenario - 8) for scenario in range(16)], "delta": 1}
        commands.append({"op": "risk_array", "series": series, "commodity": "HSI", "month": str(month), **risk})
    for firm in load.FIRMS:
        parent, clearer = f"{firm}-ALL", f"HKC{firm}"
        commands += [
            {"op": "account", "account": parent, "clearer": clearer},
            {"op": "account", "account": firm, "clearer": clearer, "parent": parent, "participant": f"HK{firm}"},
            {"op": "user", "user": firm, "participant": f"HK{firm}", "account": firm},
            *({"op": "holding", "account": firm, "series": series, "qty": 5} for series in load.FIRMS),
        ]
        for account in (firm, parent):
            limits = ("MAX_LOSS", "MAX_MARGIN", "CREDIT_LINE")
            commands += [{"op": "limit", "account": account, "name": name, "value": HIGH} for name in limits]
    return {"op": "batch", "commands": [*commands, {"op": "roll", "date": load.DAY}]}


@contextmanager
def gateway(folder, url, venues, *flags):
    """An engine. `venues` has each one's port, and any more lines for its entry, by the series that it takes."""
    folder.mkdir()
    entries = [
        f'[[venue]]\nname = "{series}"\naddress = "127.0.0.1:{port}"\nsender = "FIRM"\ntarget = "{series}"\n'
        f'tradables = ["{series}"]\nheartbeat = 3600\n{more}\n'
        for series, (port, more) in venues.items()
    ]
    (folder / "venues.toml").write_text("".join(entries))
    flags = (*load.UNTHROTTLED, "--fix-port", "0", "--venues", str(folder / "venues.toml"), *flags)
    with running_engine(folder, *flags, database_url=url) as engine:
        reply = engine.call(set_up())
        assert reply["ok"], reply
        yield engine


def log_on(engine, listening, firm):
    """The firm's client, and the venue of its series."""
    venue = answer(listening)
    wait_for(lambda: any(each["connected"] and each["name"] == firm for each in engine.health()["venues"]))
    client = call(engine.health()["fix_port"], firm)
    client.read("A")
    return client, venue


def microseconds(times):
    """The median and the p99."""
    return statistics.median(times) * 1e6, load.percentile(times, 0.99) * 1e6

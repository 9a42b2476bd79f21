import json
import socket
import ssl
import threading
import time

import pytest

from tests.engine.server.market import BUYER, GROUP, SECRET, SELLER, SERIES, limit, order, set_up
from tests.support.engine import PATIENCE, ROOT, running_engine, wait_for
from tradeguard.client import GatewayClient, LoginRefused
from tradeguard.engine.gateways import jsonl
from tradeguard.engine.journal.history import History

LOGIN = {"op": "login", "user": BUYER, "secret": SECRET}


class Raw:
    """A client written from the docs alone."""

    def __init__(self, engine, login=LOGIN):
        self.sock = socket.create_connection(("127.0.0.1", engine.gateway_port), PATIENCE)
        self.file = self.sock.makefile("rb")
        if login:
            assert self.ask(login)["ok"]

    def send(self, line):
        self.sock.sendall(line if isinstance(line, bytes) else json.dumps(line).encode() + b"\n")

    def ask(self, line):
        self.send(line)
        return self.reply()

    def reply(self):
        return next(message for message in map(json.loads, self.file) if "ok" in message)

    def rest(self):
        return [json.loads(line) for line in self.file]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.file.close()
        self.sock.close()


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with running_engine(tmp_path_factory.mktemp("gateway")) as engine:
        assert engine.call(set_up())["ok"]
        yield engine


def open_quantity(engine, id, user=BUYER):
    return engine.query({"op": "status", "user": user, "id": id})["open"]


def test_a_resting_order_hears_of_its_fill_and_of_a_button(start, log_in):
    engine = start()
    buyer, seller = log_in(engine, BUYER), log_in(engine, SELLER)
    assert buyer.request(order("b", qty=5)) == {"ok": True, "filled": 0, "open": 5, "trades": []}
    assert seller.request(order("s", "sell", qty=2))["filled"] == 2
    assert buyer.event().items() >= {"event": "fill", "id": "b", "qty": 2, "open": 3}.items()
    engine.call({"op": "kill", "ptlg": GROUP})
    assert buyer.event().items() >= {"event": "cancelled", "id": "b", "qty": 3}.items()
    assert buyer.request(order("c"))["code"] == -850002
    assert [event["id"] for event in seller.events()] == ["s"]


@pytest.mark.parametrize(
    ("first_line", "reason"),
    [
        (LOGIN | {"secret": "wrong"}, "forbidden"),
        (LOGIN | {"user": "NOBODY"}, "forbidden"),
        (LOGIN | {"heartbeat": -1}, "invalid"),
        ({"op": "login", "user": BUYER}, "invalid"),
        (order(1, user=BUYER), "forbidden"),
        (b"GET / HTTP/1.1\r\n", "invalid"),
        (b"\xff\xfe\n", "invalid"),
        (b"[" * 4_000 + b"\n", "invalid"),
        (b"x" * 5_000, "invalid"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_bad_login_is_refused_and_ends_the_connection(shared, first_line, reason):
    with Raw(shared, login=None) as client:
        client.send(first_line)
        assert [line["reason"] for line in client.rest()] == [reason]


@pytest.mark.parametrize(
    "command",
    [
        {"op": "unstop", "ptlg": GROUP},
        {"op": "kill", "user": BUYER},
        limit("ORDER_RATE", 5),
        {"op": "limit"},
        {"op": "batch", "commands": []},
        {"op": "roll", "date": "2040-01-01"},
        {"op": "fill", "id": "1", "qty": 1, "price": 1, "trade_id": "t"},
        {"op": "counters", "ptlg": GROUP},
        {"op": "orders", "user": BUYER},
        {"op": "disconnect"},
        {"op": "tick"},
        order("x", user=SELLER),
        order("x", at="2040-01-01T00:00:00"),
        {"op": "status", "user": SELLER, "id": "1"},
        json.dumps(order("x", user=BUYER))[:-1].encode() + b',"user":"%b"}\n' % SELLER.encode(),
        LOGIN,
    ],
    ids=lambda value: str(value)[:50],
)
def test_a_trading_id_may_only_trade_for_itself(shared, command):
    with Raw(shared) as client:
        assert client.ask(command)["reason"] == "forbidden"


def test_a_bad_line_is_named_and_the_next_is_served(shared):
    with Raw(shared) as client:
        client.send(b"\xef\xbb\xbf" + json.dumps(order("bom")).encode() + b"\r\n\r\n\n  \n")
        assert client.reply()["ok"]
        assert "qty" in client.ask(order("q", qty=0))["text"]
        assert "colour" in client.ask(order("q", colour="red"))["text"]
        assert "user" in client.ask(order("q", user=7))["text"]
        for line in (b"{", b"{}", b"[]", b"null", b'{"op":"nothing"}', b'{"op":7}', b"\xff}", b'{"note":' * 50_000):
            assert client.ask(line + b"\n")["reason"] == "invalid", line[:20]
        assert "longer than" in client.ask(b"x" * (3 * jsonl.LONGEST_LINE) + b"\n")["text"]
        assert client.ask({"op": "book", "series": SERIES})["bids"]
        assert client.ask({"op": "book", "series": SERIES, "user": BUYER})["bids"]
        assert client.ask(order("told", info="user"))["ok"]
        assert client.ask({"op": "status", "id": "bom"})["open"] == 1


def test_pipelined_replies_keep_their_order_and_outlast_the_end_of_input(shared):
    lines = [order(f"p{n}", qty=n + 1) if n % 3 else {"op": "status", "id": "none"} for n in range(1_500)]
    with Raw(shared) as client:
        client.send("\n".join(map(json.dumps, lines)).encode())
        client.sock.shutdown(socket.SHUT_WR)
        assert [line.get("open") for line in client.rest()] == [line.get("qty") for line in lines]


def test_a_reconnecting_client_gets_what_it_missed_even_across_a_restart(start, log_in):
    engine = start()
    buyer = log_in(engine, BUYER)
    buyer.request(order("b", qty=3))
    engine.call(order("s1", "sell", user=SELLER))
    seen = buyer.event()["seq"]
    buyer.close()
    engine.call(order("s2", "sell", user=SELLER))
    engine.stop()
    engine.start().call(order("s3", "sell", user=SELLER))
    again = log_in(engine, BUYER, after=seen)
    assert again.login_reply.items() >= {"missed": 2, "complete": True}.items()
    assert [again.event()["open"], again.event()["open"]] == [1, 0]
    assert not log_in(engine, BUYER, after=seen + 100).login_reply["complete"]
    for date in ("2031-03-04", "2031-03-05"):
        engine.call({"op": "roll", "date": date})
    assert log_in(engine, BUYER, after=seen).login_reply.items() >= {"missed": 0, "complete": False}.items()


def test_orders_are_cancelled_when_the_last_connection_ends(start, log_in):
    engine = start()
    engine.call(limit("CANCEL_ON_DISCONNECT", 1))
    first, second = log_in(engine, BUYER), log_in(engine, BUYER)
    first.request(order("day"))
    first.request(order("gtc", tif="gtc"))
    first.close()
    wait_for(lambda: engine.health().get("gateway_connections") == 1)
    assert open_quantity(engine, "day") == 1
    second.close()
    wait_for(lambda: open_quantity(engine, "day") == 0)
    assert open_quantity(engine, "gtc") == 1

    log_in(engine, BUYER).request(order("crash"))
    engine.kill()
    assert open_quantity(engine.start(), "crash") == 0


def test_missed_heartbeats_end_the_connection(start):
    engine = start()
    engine.call(limit("CANCEL_ON_DISCONNECT", 1))
    engine.call(order("day", user=BUYER))
    with Raw(engine, LOGIN | {"heartbeat": 0.1}) as client:
        assert [line["event"] for line in client.rest()] == ["heartbeat"] * 3 + ["logout"]
    wait_for(lambda: open_quantity(engine, "day") == 0)


def test_the_client_keeps_its_own_heartbeats_apart_from_replies(shared, log_in):
    client = log_in(shared, SELLER, heartbeat=1)
    client._last_sent -= 10
    assert list(client.events()) == []
    assert client.request({"op": "status", "id": "none"})["reason"] == "unknown_order"


@pytest.mark.parametrize(
    "command",
    [
        {"op": "secret", "user": BUYER, "hash": None},
        {"op": "batch", "commands": [{"op": "suspend", "user": BUYER, "suspended": True}]},
        {"op": "disconnect_clearer", "clearer": "HKCZZA"},
    ],
    ids=lambda command: command["op"],
)
def test_revoking_or_suspending_an_id_ends_its_connections(start, log_in, command):
    engine = start()
    other = log_in(engine, SELLER)
    with Raw(engine) as client:
        assert engine.call(command)["ok"]
        assert client.rest()[-1]["event"] == "logout"
    with pytest.raises(LoginRefused):
        log_in(engine, BUYER)
    assert other.request(order(1))["ok"]


def test_an_id_has_a_limited_number_of_connections(start, log_in):
    engine = start()
    clients = [log_in(engine, BUYER) for _ in range(jsonl.MAX_CONNECTIONS_AN_ID)]
    with pytest.raises(LoginRefused, match="32 connections"):
        log_in(engine, BUYER)
    assert clients[0].request(order(1))["ok"]


def test_a_connection_is_served_no_faster_than_the_rate(start, log_in):
    client = log_in(start("--gateway-rate", "100"), BUYER)
    began = time.monotonic()
    client.send(*(order(n) for n in range(45)))
    assert all(client.reply()["ok"] for _ in range(45))
    assert time.monotonic() - began >= 0.3


def test_a_client_that_never_reads_is_paused_and_holds_nobody_up(start, log_in):
    engine = start()
    for n in range(100):
        engine.call(order(n, price=n + 1, user=BUYER))
    with Raw(engine) as deaf:
        deaf.sock.settimeout(0.5)
        with pytest.raises(TimeoutError):
            for _ in range(10_000):
                deaf.send(b'{"op":"book","series":"%b"}\n' % SERIES.encode() * 1_000)
        assert log_in(engine, SELLER).request(order("s", "sell"))["filled"] == 1
        assert engine.call({"op": "kill", "ptlg": GROUP})["cancelled"] == 99


def test_tls(start, log_in, certificate):
    engine = start("--tls-cert", certificate[0], "--tls-key", certificate[1])
    client = log_in(engine, BUYER, tls=ssl.create_default_context(cafile=certificate[0]))
    sender = threading.Thread(target=client.send, args=[order(n) for n in range(1_000)])
    sender.start()
    sender.join()
    assert all(client.reply()["ok"] for _ in range(1_000))
    with pytest.raises(ssl.SSLCertVerificationError):
        log_in(engine, BUYER, tls=ssl.create_default_context())
    with pytest.raises(ConnectionError):
        GatewayClient("127.0.0.1", engine.gateway_port, BUYER, SECRET, timeout=0.1)


def test_no_secret_reaches_the_journal_or_the_log(shared, log_in):
    log_in(shared, BUYER).request(LOGIN)
    with History(shared.data, "") as history:
        records = [record for batch in history.batches(0, 10_000) for record in batch.records]
    assert records
    assert not any(SECRET.encode() in record.command_json for record in records)
    logged = [json.loads(line) for line in shared.log.read_text().splitlines()]
    assert any(line.get("user") == BUYER for line in logged)
    assert SECRET not in str(logged)


def test_the_example_in_the_docs(start):
    example = (ROOT / "docs" / "gateway.md").read_text().split("```python\n")[1].split("```")[0]
    engine = start()
    exec(example, {"port": engine.gateway_port, "secret": SECRET, "series": SERIES})
    assert open_quantity(engine, "a1") == 0

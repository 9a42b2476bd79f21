"""Queries wait behind orders and buttons. The engine is stepped by hand, so that nothing races."""

import json
import socket
from contextlib import ExitStack, suppress

import pytest

from tests.engine.server import market
from tests.engine.server.market import BUYER, GROUP, OTHER_GROUP, SECRET, SELLER, SERIES, order
from tests.support.engine import wait_for
from tradeguard.engine.gateways import deep_book, jsonl
from tradeguard.engine.journal.sqlite import SqliteJournal
from tradeguard.engine.protocol import control
from tradeguard.engine.server import loop, primary
from tradeguard.engine.server.node import Node
from tradeguard.engine.server.service import Options

TRADES = {"command": {"op": "trades", "ptlg": GROUP}}
BOOK = {"op": "book", "series": SERIES}


class Peer:
    def __init__(self, node, sock):
        self.node, self.sock, self.data = node, sock, b""
        sock.setblocking(False)

    def send(self, *messages):
        self.sock.sendall(b"".join(json.dumps(message).encode() + b"\n" for message in messages))

    def heard(self):
        with suppress(BlockingIOError):
            self.data += self.sock.recv(1 << 20)
        return [message for message in map(json.loads, self.data.splitlines()) if "event" not in message]

    def take(self, count=1):
        replies = wait_for(lambda: self.node.step(0) or (len(self.heard()) >= count and self.heard()))
        self.data = b""
        return replies

    def ask(self, *messages):
        self.send(*messages)
        return self.take(len(messages))


class Engine:
    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        options = Options(folder, manual_clock=True)
        self.node = Node(options, lambda: SqliteJournal(folder), lambda host: [jsonl.Gateway(host, 0)])
        stack.callback(self.node.close)
        wait_for(lambda: self.node.step(0) or self.node.host)
        assert self.console().ask({"actor": "test", "command": market.set_up()})[0]["ok"]

    def console(self):
        sock = self.stack.enter_context(socket.socket(socket.AF_UNIX))
        with control.socket_path(next(control.control_folder(self.folder).glob("*.sock"))) as path:
            sock.connect(path)
        peer = Peer(self.node, sock)
        peer.send({"proof": control.proof(control.read_key(self.folder), peer.take()[0]["nonce"])})
        peer.ask({"command": {"op": "health"}})
        return peer

    def trader(self, user):
        ours, theirs = socket.socketpair()
        self.node.host.services[-1].accept(theirs)
        peer = Peer(self.node, self.stack.enter_context(ours))
        assert peer.ask({"op": "login", "user": user, "secret": SECRET})[0]["ok"]
        return peer


@pytest.fixture
def engine(tmp_path, monkeypatch):
    monkeypatch.setattr(loop, "TURN_SECONDS", 3600)  # so that a slow machine serves as many in a step
    with ExitStack() as stack:
        yield Engine(tmp_path, stack)


def answered(peers):
    return sum(len(peer.heard()) for peer in peers)


def test_a_button_and_an_order_go_ahead_of_every_console_that_asks(engine):
    callers, manager, trader = [engine.console() for _ in range(16)], engine.console(), engine.trader(BUYER)
    for caller in callers:
        caller.send(TRADES, TRADES)
    manager.send({"actor": "manager", "command": {"op": "kill", "ptlg": OTHER_GROUP}})
    trader.send(order(1))
    engine.node.step(0)
    assert (answered([manager, trader]), answered(callers)) == (2, 1)
    for _ in range(15):
        engine.node.step(0)
    assert [len(caller.heard()) for caller in callers] == [1] * 16


def test_a_consoles_replies_keep_their_order_and_outlast_the_end_of_its_input(engine):
    console, status = engine.console(), {"command": {"op": "status", "user": BUYER, "id": "1"}}
    console.send(status, {"actor": "test", "command": order(1, qty=7, user=BUYER)}, {}, status)
    console.sock.shutdown(socket.SHUT_WR)
    assert [reply.get("reason") or reply["open"] for reply in console.take(4)] == ["unknown_order", 7, "invalid", 7]


def test_traders_whose_queries_are_long_take_turns_behind_orders(engine, monkeypatch):
    monkeypatch.setattr(jsonl, "QUERY_TURN_SECONDS", 0)
    callers, trader = [engine.trader(SELLER) for _ in range(16)], engine.trader(BUYER)
    for caller in callers:
        caller.ask(BOOK)
    for caller in callers:
        caller.send(BOOK, BOOK)
    trader.send(order(1))
    engine.node.step(0)
    assert (answered([trader]), answered(callers)) == (1, 1)
    assert all(len(caller.take(2)) == 2 for caller in callers)


def test_a_deep_book_is_written_between_orders_and_is_the_book_of_one_moment(engine, monkeypatch):
    monkeypatch.setattr(deep_book, "LEVELS_A_SLICE", 2)
    seller, buyer = engine.trader(SELLER), engine.trader(BUYER)
    seller.ask(*(order(n, "sell", 100 + n, 1 + n) for n in range(21)))
    whole = engine.console().ask({"command": BOOK})[0]
    seller.send(BOOK, {"op": "cancel", "id": "20"})
    engine.node.step(0)
    assert buyer.ask(order(1, "buy", 105, 9))[0]["filled"] == 9
    assert not seller.heard()
    book, cancelled = seller.take(2)
    assert book == whole and len(book["asks"]) == 21 and cancelled["ok"]


@pytest.fixture
def deep(engine, monkeypatch):
    """A seller with 21 levels, and the side that they are in."""
    monkeypatch.setattr(deep_book, "LEVELS_A_SLICE", 2)
    seller = engine.trader(SELLER)
    seller.ask(*(order(n, "sell", 100 + n) for n in range(21)))
    return seller, engine.node.host.machine.state.series[SERIES].book.asks


def step_until(engine, condition):
    wait_for(lambda: engine.node.step(0) or condition())


def test_callers_share_a_deep_book_but_none_gets_one_from_before_it_asked(engine, deep):
    (seller, asks), readings = deep, []
    first, *others = [engine.trader(BUYER) for _ in range(8)]
    first.send(BOOK)
    step_until(engine, lambda: asks.reading)
    assert seller.ask({"op": "cancel", "id": "20"})[0]["ok"]
    for caller in others:
        caller.send(BOOK)
    step_until(engine, lambda: readings.append(asks.reading) or answered([first, *others]) == 8)
    assert [len(caller.take()[0]["asks"]) for caller in (first, *others)] == [21] + [20] * 7
    assert len(set(readings) - {None}) <= 3 and asks.reading is None


@pytest.mark.parametrize("others", [0, 1])
def test_a_caller_that_goes_leaves_no_reading_behind_and_holds_up_nobody(engine, deep, others):
    _, asks = deep
    leaver, *callers = [engine.trader(BUYER) for _ in range(1 + others)]
    leaver.send(BOOK)
    step_until(engine, lambda: asks.reading)
    for caller in callers:
        caller.send(BOOK)
    engine.node.host.services[-1].sessions[BUYER][0].abort("it has gone")
    engine.node.step(0)
    assert all(len(caller.take()[0]["asks"]) == 21 for caller in callers)
    assert asks.reading is None


def test_a_deep_book_before_the_open_is_shown_at_the_opening_price(engine, deep):
    console, buyer = engine.console(), engine.trader(BUYER)
    for phase in ("closed", "pre_open"):
        assert console.ask({"actor": "test", "command": {"op": "session", "phase": phase}})[0]["ok"]
    book = buyer.ask(order(1, "buy", 103, 4), BOOK)[1]
    assert book == console.ask({"command": BOOK})[0]
    assert (book["bids"], book["asks"][:2]) == ([["103", 4]], [["103", 4], ["104", 1]])


def test_a_rolls_parts_are_freed_after_it_a_little_at_a_time(engine, monkeypatch):
    monkeypatch.setattr(primary, "FREED_A_DUTY", 1)
    console, host, series = engine.console(), engine.node.host, market.set_up()["commands"][1]
    for part in (
        {"commands": [series] * 3, "more": True},
        {"commands": [{"op": "roll", "date": "2031-03-04"}], "part": 1},
    ):
        assert console.ask({"actor": "test", "command": {"op": "batch", "load": "L", **part}})[0]["ok"]
    left = set()
    step_until(engine, lambda: left.add(sum(len(load.drafts) for load in host.litter)) or not host.litter)
    assert left >= {2, 1, 0}

"""What a firm can make the engine store, and how much work brings a snapshot."""

import json
import zlib
from collections import Counter
from contextlib import closing

import pytest

from tests.engine.core.test_properties import commands
from tests.engine.credit.test_properties import Run
from tests.engine.gateways.conftest import log_on  # noqa: F401
from tests.engine.market.test_properties import Day
from tests.engine.server import market
from tests.engine.server.market import BUYER, GROUP, SELLER, SERIES, order
from tests.engine.server.test_recovery import HASH, records, sql
from tests.support.engine import wait_for
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.gateways.rights import ALLOWED, KEPT_AS_SENT, Reader
from tradeguard.engine.journal.database import open_journal
from tradeguard.engine.journal.records import read_body
from tradeguard.engine.journal.recovery import recover
from tradeguard.engine.journal.state import State, fingerprint
from tradeguard.engine.protocol.codec import decode, encode
from tradeguard.engine.protocol.credentials import secret_hash
from tradeguard.engine.protocol.numbers import parse_time
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.loop import Loop
from tradeguard.engine.server.refusals import HOUR_US, Allowance
from tradeguard.engine.server.service import Options
from tradeguard.engine.server.writer import Writer


def mass_quote(name, count, qty=1, **more):
    sides = {"bid": {"price": 99, "qty": qty}, "ask": {"price": 101, "qty": qty}} if qty else {}
    quotes = [{"id": f"{name}.{number}", "series": SERIES, **sides} for number in range(count)]
    return {"op": "mass_quote", "quotes": quotes, **more}


def refusals_in(stored):
    events = [event for record in stored for event in record.events if event["event"] == "refused"]
    return sum((Counter({(each["user"], each["reason"]): each.get("count", 1)}) for each in events), Counter())


def size_of(engine):
    return sql(engine, "SELECT sum(length(body)) FROM engine_journal")[0][0]


@pytest.fixture
def host(tmp_path):
    """A primary without sockets or snapshots, on which one refusal spends a firm's allowance."""
    with closing(open_journal(tmp_path, "")) as journal, closing(Loop()) as loop:
        journal.create()
        journal.execute("PRAGMA synchronous = OFF")
        state = State()
        options = Options(tmp_path, manual_clock=True, refusal_bytes=1)
        host = Host(options, loop, state, Writer(journal, None, state), None, False)
        host.attach([])
        host.snapshots.start = lambda opens_day: host.writer.seal()
        yield host


def send(host, fields):
    """The time comes with the command, as the wall clock's does."""
    if "at" in fields:
        host.state.now_us = parse_time(fields["at"])
    line = encode({name: value for name, value in fields.items() if name != "at"})
    origin = object() if type(decode(line)) in ALLOWED else None
    return host.submit(line, fields["user"] if origin else "test", origin)


def risk_day(seed, matching):
    return StateMachine(), list(commands(seed, matching, 250))


def credit_day(seed, matching):
    run, sent = Run(seed, matching), []
    for command in run.traffic.commands(110):
        run.send(command)
        sent.append(command)
    return StateMachine(), sent


def market_day(seed):
    day, sent = Day(seed), []
    opening, to_twin = StateMachine.restore(day.twin.snapshot()), day.send

    def note(op, **fields):
        reply = to_twin(op, **fields)
        sent.append({"op": op, **fields, "at": day.now.isoformat()})
        return reply

    day.send = note
    for _ in range(250):
        day.step()
    return opening, sent


DAYS = [
    *((risk_day, seed, matching) for seed in range(2) for matching in ("internal", "external")),
    *((credit_day, 0, matching) for matching in ("internal", "external")),
    *((market_day, seed) for seed in range(2)),
]


@pytest.mark.parametrize("day", DAYS, ids=lambda day: "-".join(map(str, [day[0].__name__, *day[1:]])))
def test_a_journal_without_its_refusals_gives_the_same_state_and_their_count(host, day):
    twin, sent = day[0](*day[1:])
    journal, state, told = host.writer.journal, host.state, Counter()
    state.machine = StateMachine.restore(twin.snapshot())
    state.date = state.machine.date
    journal.write_snapshot(0, state.snapshot())
    for number, fields in enumerate(sent):
        done = send(host, fields)
        assert done.reply_json == encode(twin.apply(done.command, done.at_us))
        told.update((each["user"], each["reason"]) for each in twin.take_events() if each["event"] == "refused")
        if number % 7 == 0:
            host.commit()

    stored, recovered = journaled(host), recover(journal)
    assert recovered.machine.state_hash() == state.machine.state_hash() == twin.state_hash()
    assert (recovered.since_snapshot, recovered.backlogs) == (state.since_snapshot, state.backlogs)
    assert refusals_in(stored) == told
    assert sum(not record.reply["ok"] and record.actor != "test" for record in stored) < 20


def test_past_the_allowance_what_took_effect_or_fell_due_is_still_journaled(host):
    send(host, market.set_up() | {"at": "2031-03-03T10:00"})
    send(host, market.limit("ORDER_RATE", 100))
    send(host, market.limit("MAX_SIZE", 5) | {"tradable": "HSIF"})
    assert not send(host, order("kept", qty=9, user=BUYER)).reply.ok
    mixed = mass_quote("large", 3, qty=9, user=BUYER)
    mixed["quotes"][1:1] = mass_quote("small", 1)["quotes"]
    assert [each.ok for each in send(host, mixed).reply["results"]] == [False, True, False, False]
    assert send(host, order("counted in the rate", price=50, user=BUYER)).reply.ok
    assert host.machine.next_due_us() < parse_time("2031-03-03T10:30")
    assert not send(host, order("late", qty=9, user=BUYER, at="2031-03-03T10:30")).reply.ok

    stored = journaled(host)
    [quoted] = [record.command["quotes"] for record in stored if record.command["op"] == "mass_quote"]
    assert [item["id"] for item in quoted] == ["small.0"]
    due, stand_in, counts = stored[-3:]
    assert due == stand_in and due.command == {"op": "tick"} and counts.counts_refusals
    assert refusals_in(stored) == {(BUYER, "max_size"): 5}
    assert recover(host.writer.journal).machine.state_hash() == host.machine.state_hash()


def journaled(host):
    host.refusals.report()
    host.commit()
    return [record for row in host.writer.journal.scan(0) for record in read_body(row).records]


def test_a_count_names_the_limit_that_refused_its_orders(host):
    send(host, market.set_up())
    for limit in (5, 7):
        send(host, market.limit("MAX_SIZE", limit) | {"tradable": "HSIF"})
        for number in range(3):
            send(host, order(number, qty=9, user=BUYER))
    assert [(each["limit"], each["count"]) for each in journaled(host)[-1].events] == [(5, 2), (7, 3)]


def test_inactivating_an_inactive_order_draws_on_the_allowance(host):
    send(host, market.set_up())
    send(host, order("resting", user=BUYER))
    for _ in range(10):
        assert send(host, {"op": "inactivate", "user": BUYER, "id": "resting"}).reply.ok
    assert [record.command["op"] for record in journaled(host)[2:]] == ["inactivate", "inactivate", "tick"]


def test_a_clock_that_steps_back_spends_no_allowance(host):
    host.refusals._allowance = Allowance(1_000_000)
    send(host, market.set_up() | {"at": "2031-03-03T15:00"})
    send(host, {"op": "cancel", "user": BUYER, "id": "before"})
    assert send(host, {"op": "set_clock", "to": "2031-03-03T10:00"}).reply.ok
    for id in ("first", "second"):
        send(host, {"op": "cancel", "user": BUYER, "id": id, "at": "2031-03-03T10:00"})
    assert [record.command.get("id") for record in journaled(host)[-2:]] == ["first", "second"]


def test_work_is_counted_in_ordinary_orders(host):
    def work(*sent):
        before = host.state.since_snapshot
        for fields in sent:
            assert send(host, fields).reply.ok
        host.commit()
        assert recover(host.writer.journal).since_snapshot == host.state.since_snapshot
        return host.state.since_snapshot - before

    set_up = market.set_up()
    assert work(set_up) >= len(set_up["commands"])
    assert work(order("b", user=BUYER), order("s", "sell", user=SELLER)) == 2
    assert work(mass_quote("q", 100, user=BUYER)) == 200
    assert work(*(order(number, price=50, user=SELLER) for number in range(40))) == 40
    assert work({"op": "kill", "ptlg": market.OTHER_GROUP}) == 41
    assert work({"op": "session", "phase": "pre_open"}) == 1
    work(*(order(f"a{n}", side, user=BUYER) for n, side in enumerate(["buy", "sell"] * 20)))
    assert work({"op": "session", "phase": "allocation"}) >= 40
    work(market.hedged_accounts(30))
    assert work(*market.in_parts(market.rehedging(30))[-2:]) > 1000


def test_one_mass_quote_can_bring_a_snapshot(start, log_in):
    engine = start("--snapshot-every", "200")
    trader = log_in(engine, BUYER)
    wait_for(lambda: engine.health()["snapshot_seq"])  # the roll's
    assert trader.request(mass_quote("q", 100))["ok"]
    wait_for(lambda: (health := engine.health())["snapshot_seq"] == health["seq"])


def test_an_allowance_is_spent_by_its_last_byte_and_comes_back_evenly():
    allowance, now = Allowance(3600), 5 * HOUR_US
    assert allowance.grants("A", 3600, now) and allowance.grants("A", 1, now) and not allowance.grants("A", 1, now)
    assert allowance.grants("B", 1, now)
    assert allowance.is_spent("A", now + 999_999) and not allowance.is_spent("A", now + 1_000_000)
    allowance.spend("A", 10**9, now)
    assert not allowance.is_spent("A", now + HOUR_US)


def test_a_stopped_firms_flood_is_bounded_answered_and_counted_through_a_crash(start, log_in, database_url):
    engine = start("--manual-clock", "--refusal-bytes", "100000", database_url=database_url)
    standby = start("--manual-clock", database_url=database_url, role="standby")
    trader, other = log_in(engine, BUYER), log_in(engine, SELLER)
    assert trader.request(order("cancelled"))["ok"] and trader.request(order("killed"))["ok"]
    assert trader.request(mass_quote("live", 1))["ok"]
    assert engine.call({"op": "stop", "ptlg": GROUP})["ok"]
    for number in range(20):
        assert {each["reason"] for each in trader.request(mass_quote(number, 100))["results"]} == {"stopped"}
    spent = size_of(engine)
    assert 100_000 < spent < 160_000

    for number in range(10):
        assert trader.request({"op": "cancel", "id": "x" * 128})["reason"] == "unknown_order"
        assert trader.request(order(number, price="9" * 100_000))["reason"] == "invalid"
        assert all(each["ok"] for each in trader.request(mass_quote("withdrawn", 1000, qty=0))["results"])
    assert trader.request({"op": "cancel", "id": "cancelled"})["ok"]
    assert engine.call({"op": "kill", "ptlg": GROUP})["ok"]
    assert sorted(trader.event()["id"] for _ in range(4)) == ["cancelled", "killed", "live.0.ask", "live.0.bid"]
    assert other.request({"op": "cancel", "id": "another firm's"})["reason"] == "unknown_order"
    assert size_of(engine) - spent < 8_000
    assert any(b"another firm's" in record.command_json for record in records(engine))

    before = engine.query(HASH)["hash"]
    engine.kill()
    standby.wait_until("primary")
    assert standby.query(HASH)["hash"] == before
    assert refusals_in(records(standby)) == {(BUYER, "stopped"): 2000}


def test_a_long_line_is_kept_without_its_note_or_padding():
    def kept(line):
        command, stored = Reader(BUYER).read(line)
        assert command == decode(stored)
        return stored

    def noted(size):
        line = encode(order(1, user=BUYER, note=""))
        return encode(order(1, user=BUYER, note="x" * (size - len(line))))

    plain = kept(noted(KEPT_AS_SENT + 1))
    assert json.loads(plain) == order(1, user=BUYER)
    assert kept(noted(KEPT_AS_SENT)) == noted(KEPT_AS_SENT)
    for padded in (
        encode(order(1, expect=["x"] * 10_000)),
        b"\xef\xbb\xbf" + noted(1_000_000),
        b"{" + b" " * 100_000 + encode(order(1))[1:],
        b"{" + b'"qty":7,' * 10_000 + encode(order(1))[1:],
    ):
        assert kept(padded) == plain
    quotes = json.dumps(mass_quote("q", 50, user=BUYER)).encode()
    assert kept(quotes) == quotes


def test_fix_answers_past_the_allowance_are_sent_but_not_kept(start, log_on):  # noqa: F811
    engine = start("--fix-port", "0", "--refusal-bytes", "50000")
    client = log_on(engine, BUYER)
    for number in range(20):
        client.order(f"{number}{'x' * 30_000}").expect("35=8|150=8")
    client.order("good").expect("35=8|150=0")
    client.cancel("c", "good").expect("35=8|150=4")
    assert size_of(engine) < 70_000
    client.send("S", f"117=q|55={SERIES}|132=99|134=1").expect("35=AI|297=0")
    client.send("Z", "117=z|298=4").expect("35=b|297=4")

    resent = client.send("2", "7=2|16=0").drain()
    assert [each.get(150, each[35]) for each in resent] == ["8", "8", "4", "0", "4", "AI", "b"]


def test_one_participants_flood_costs_a_drop_copy_nothing_of_anothers(start, log_on):  # noqa: F811
    engine = start("--fix-port", "0", "--refusal-bytes", "1")
    for command in (
        {"op": "group", "ptlg": "HKCZZA_HKZZB_BASE", "clearer": "HKCZZA", "participant": "HKZZB", "base": True},
        {"op": "user", "user": "ZZB1", "participant": "HKZZB"},
        {"op": "secret", "clearer": "HKCZZA", "hash": secret_hash(market.SECRET)},
    ):
        assert engine.call(command)["ok"]
    copy = log_on(engine, "HKCZZA")
    for number, user in enumerate([BUYER, BUYER, BUYER, "ZZB1"]):
        assert engine.call(order(number, price=-1, user=user))["reason"] == "invalid"
        copy.expect("35=8|150=8")
    assert [each.get(11, "gap") for each in copy.send("2", "7=2|16=0").drain()] == ["0", "gap", "3"]


def test_only_a_buttons_reason_is_left_out_of_its_fingerprint():
    bare = b'{"op":"kill","ptlg":"G"}'
    assert fingerprint(bare) == zlib.crc32(bare)
    assert fingerprint(b'{"op":"kill","note":{"reason":"a"},"ptlg":"G"}') == zlib.crc32(bare)
    assert fingerprint(b'{"op": "kill", "note": {"reason": "b"}, "ptlg": "G"}') == zlib.crc32(bare)
    for line in (b'{"op":"kill","note":"a","ptlg":"G"}', b'{"op":"cancel","note":{"reason":"a"},"user":"U","id":"1"}'):
        assert fingerprint(line) == zlib.crc32(line)


def test_postgresql_compresses_a_large_batch(start, log_in, postgres_server):
    engine = start(database_url=postgres_server.create_database())
    assert log_in(engine, BUYER).request(mass_quote("q", 200))["ok"]
    largest = "SELECT length(body), pg_column_size(body) FROM engine_journal ORDER BY 1 DESC LIMIT 1"
    [(whole, stored)] = sql(engine, largest)
    assert stored < whole / 2

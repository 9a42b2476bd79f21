"""A load leaves every session's input unread, and neither side may take the other for dead."""

from contextlib import closing

from tests.engine.gateways.fix.peer import Client, Venue
from tests.engine.gateways.test_jsonl import LOGIN, Raw
from tests.engine.server import touchy
from tests.engine.server.market import BUYER, SELLER, in_parts, order
from tests.support import services

*PARTS, LAST = in_parts([{"op": "commodity", "commodity": "HSI"}] * 11_999, 1_000)  # three seconds of slices


def test_a_load_ends_no_session_and_each_gets_its_heartbeats(start, request):
    port, venue = services.free_port(), Venue()
    request.addfinalizer(venue.shut)
    flags = "--fix-port", str(port), *venue.flags[:-1], "1"
    engine = start(*flags, matching="external", program=touchy.program("SLOW_LOADS=1"))
    assert all(engine.call(part)["ok"] for part in PARTS)
    venue.accept()
    venue.drain()
    with closing(Client(BUYER).knock(port, heartbeat=1)) as over_fix:
        over_fix.expect("35=A")
        with Raw(engine, LOGIN | {"user": SELLER, "heartbeat": 0.5}) as over_json:
            assert engine.call(LAST)["ok"]
            venue.send("0")
            over_fix.order("waits")
            assert over_json.ask(order("waits", "sell"))["ok"]
        for peer, kind in ((venue, "35=D"), (over_fix, "35=8")):
            last = peer.last_in
            assert int(peer.expect(kind)[34]) > last + 2  # the numbers between were heartbeats

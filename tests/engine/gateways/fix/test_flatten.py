"""Flatten, in front of a venue that the test plays by hand."""

from tests.engine.gateways.fix.test_initiator import connect, front, venue  # noqa: F401
from tests.engine.server.market import BUYER, SERIES

CLOSING = {"account": "A", "user": BUYER, "series": SERIES, "side": "sell", "qty": 10, "price": 99}


def test_closing_orders_reach_the_venue_past_a_stop_and_once_only(front, venue):  # noqa: F811
    def flatten(**options):
        return front.engine.call({"op": "flatten", "account": "A", "orders": [CLOSING]}, **options)["results"][0]

    for command in (
        {"op": "account", "account": "A", "clearer": "HKCZZA", "participant": "HKZZA"},
        {"op": "price", "prices": {SERIES: 100}},
        {"op": "holding", "account": "A", "series": SERIES, "qty": 10, "price": 100},
        {"op": "kill", "account": "A"},
        {"op": "kill", "clearer": "HKCZZA"},
    ):
        assert front.engine.call(command)["ok"]
    assert flatten(request_id="once") == flatten(request_id="once")
    sent = venue.expect(f"35=D|55={SERIES}|54=2|38=10|44=99|59=3|77=C|448={BUYER}")
    assert (flatten()["qty"], venue.drain()) == (0, [])
    venue.report(sent, "17=f1|150=F|39=1|32=6|31=100|14=6|151=4").report(sent, "150=4|39=4|14=6|151=0").drain()
    assert flatten()["qty"] == 4
    venue.expect("35=D|54=2|38=4")

"""Market, stop and iceberg orders, from a FIX client to a FIX venue."""

from tests.engine.gateways.fix.test_initiator import connect, front, venue  # noqa: F401
from tests.engine.server.market import BUYER, SERIES

TERMS = f"55={SERIES}|54=1|60=NOW|38=10"


def test_each_reaches_the_venue_as_it_was_sent(front, venue, log_on):  # noqa: F811
    buyer = log_on(front.engine, BUYER)
    for id, (given, sent) in enumerate(
        [
            ("40=1|59=3|44=0", "40=1|59=3|44=|99="),
            ("40=3|99=110", "40=3|99=110|44="),
            ("40=4|99=110|44=111", "40=4|99=110|44=111"),
            ("40=2|44=100|111=2", "40=2|44=100|111=2"),
            ("40=2|44=100|1138=3", "111=3|1138="),
            ("40=2|44=100|1138=10", "111="),
        ]
    ):
        buyer.send("D", f"11={id}|{TERMS}|{given}").expect(f"150=0|{sent}")
        venue.expect(f"35=D|{sent}")
    for given, words in [
        ("40=3", "StopPx (99)"),
        ("40=2|44=100|99=110", "StopPx (99)"),
        ("40=1|44=100", "no `price`"),
        ("40=4|99=110", "`price` is missing"),
        ("40=2|44=100|111=0", "MaxFloor (111)"),
        ("40=2|44=100|111=2|1138=3", "DisplayQty (1138)"),
        ("40=P", "OrdType (40)"),
    ]:
        assert words in buyer.send("D", f"11=x|{TERMS}|{given}").expect("150=8")[58]
    assert venue.drain() == []


def test_a_stop_order_is_amended_set_off_and_filled_through_a_restart(front, venue, log_on):  # noqa: F811
    engine, buyer = front.engine, log_on(front.engine, BUYER)
    buyer.send("D", f"11=a|{TERMS}|40=3|99=110").expect("150=0")
    venue.report(venue.expect("35=D"), "150=0|39=0|14=0|151=10")
    assert "can't be changed" in buyer.send("G", "11=b|41=a|40=2|44=100").expect("35=9")[58]
    buyer.send("G", "11=b|41=a|40=3|99=112").expect("150=E|99=110")
    amendment = venue.expect("35=G|40=3|99=112|44=")
    venue.report(amendment, "150=5|39=0|38=10|44=115|14=0|151=10")  # with its own protection price
    buyer.expect("150=5|40=3|99=112|44=")
    assert engine.call({"op": "price", "prices": {SERIES: 113}})["ok"]
    venue.report(amendment, "150=D|39=0|38=10|44=116|14=0|151=10").report(amendment, "150=F|39=1|32=4|14=4|151=6")
    buyer.expect("150=F|31=113|44=")
    assert (venue.drain(), front.counted()) == ([], (6, 4))

    engine.stop()
    engine.start()
    venue.expect("35=5")
    venue.accept()
    venue.report(venue.expect("35=H"), "150=I|39=1|38=10|14=4|151=6").drain()
    front.ask("amend", "a", qty=8)
    venue.expect("35=G|38=8|40=3|99=112|44=")

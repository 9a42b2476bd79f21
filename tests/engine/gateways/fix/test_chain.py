"""One TradeGuard in front of another, over TLS."""

from tests.engine.server import market
from tests.engine.server.market import BUYER, GROUP, SECRET, SELLER, SERIES, order
from tests.support.engine import wait_for
from tests.support.services import free_port


def test_a_firms_tradeguard_in_front_of_the_exchanges(start, log_on, tmp_path, certificate):
    port, password = free_port(), tmp_path / "password"
    password.write_text(f"\ufeff{SECRET}\r\n")
    tls = ("--tls-cert", certificate[0], "--tls-key", certificate[1])
    exchange = start("--fix-port", str(port), *tls, data=tmp_path / "exchange")
    flags = ["--venue", f"127.0.0.1:{port}", "--venue-sender", BUYER, "--venue-target", "TRADEGUARD"]
    flags += ["--venue-ca", certificate[0], "--venue-password-file", str(password)]
    firm = start("--fix-port", "0", *flags, data=tmp_path / "firm")
    assert firm.call(market.set_up("external"))["ok"]

    def connected():
        return firm.query({"op": "health"})["venue"]["connected"]

    def counters(engine):
        return engine.query({"op": "counters", "ptlg": GROUP, "tradable": "HSIF"})["counters"]

    wait_for(connected)
    buyer = log_on(firm, BUYER)
    buyer.order("a", qty=10).expect("150=0")
    buyer.replace("b", "a", price=101, qty=8).expect("150=E")
    buyer.expect("150=5|38=8")
    trade = exchange.call(order("s1", "sell", qty=3, user=SELLER))["trades"][0]["trade"]
    fill = buyer.expect("150=F|11=b|32=3|31=101|151=5")
    assert counters(firm) == counters(exchange)

    exchange.call({"op": "limit", "ptlg": GROUP, "name": "MAX_SIZE", "value": 20, "tradable": "HSIF"})
    buyer.order("big", qty=21).expect("150=0")
    assert "-850008" in buyer.expect("150=4|11=big")[58]

    exchange.call(order("s0", "sell", 105, user=SELLER) | {"smp": "X"})
    buyer.order("own", price=105, more="|2362=X").expect("150=0")
    assert "self_match" in buyer.expect("150=4|11=own|14=0")[58]
    firm.call({"op": "limit", "ptlg": GROUP, "name": "NO_SELF_MATCH", "value": 1})
    assert "own order to buy at 101" in buyer.order("cross", 2, 101).expect("150=8")[58]

    firm.kill()
    exchange.call(order("s2", "sell", qty=2, user=SELLER))
    firm.start()
    wait_for(lambda: counters(firm)["TRADED_BOUGHT"] == 5)
    buyer = log_on(firm, BUYER, reset=True)
    buyer.expect("150=F|32=2|14=5")
    assert exchange.call({"op": "cancel_trade", "trade": trade, "notation": 200, "why": "An error"})["ok"]
    buyer.expect(f"150=H|19={fill[17]}|14=2")
    buyer.expect("150=D|38=5|14=2|151=3")  # the exchange's answer when asked: its bust opened nothing again

    exchange.kill()
    wait_for(lambda: not connected())
    assert firm.call({"op": "kill", "ptlg": GROUP})["remaining"] == 1
    exchange.start()
    buyer.expect("150=4|11=b|58=kill: user")
    assert exchange.query({"op": "book", "series": SERIES})["bids"] == []
    assert counters(firm) == counters(exchange)
    assert counters(firm)["TRADED_BOUGHT"] == 2

"""Real QuickFIX on each side, in each version. It fails the test on any message that its dictionaries refuse."""

import hashlib
import signal

import pytest

from tests.engine.gateways.fix.messages import Received
from tests.engine.gateways.fix.test_initiator import KILL, Front
from tests.engine.gateways.fix.test_trading import CLEARER, max_size, option
from tests.engine.server.market import BUYER, SECRET, SELLER, SERIES, order
from tests.support import services
from tests.support.engine import wait_for
from tests.support.quickfix import VERSIONS, QuickFix

WHAT = f"55={SERIES}|54=1|60=NOW"


def terms(id, qty=5, price=100, what=WHAT):
    return f"11={id}|21=1|{what}|38={qty}|40=2|44={price}"


def client(folder, version, user, port):
    secret = f"95={len(SECRET)}|96={SECRET}" if version == "4.2" else f"554={SECRET}"
    return QuickFix(folder, version, user, "TRADEGUARD", port, secret)


def either(version, old, new):
    return old if version == "4.2" else new


@pytest.mark.parametrize("version", VERSIONS)
def test_as_a_trading_client_and_a_drop_copy(start, tmp_path, version):
    port = services.free_port()
    engine = start("--fix-port", str(port))
    drop_copy = {"op": "secret", "clearer": CLEARER, "hash": hashlib.sha256(SECRET.encode()).hexdigest()}
    for command in (option(100), option(200), drop_copy, max_size(50)):
        assert engine.call(command)["ok"]
    with client(tmp_path, version, BUYER, port) as buyer, client(tmp_path, version, CLEARER, port) as copy:
        buyer.wait_for("logon")
        copy.wait_for("logon")
        trade(engine, buyer, version)
        copy.expect("150=0|11=a|" + either(version, f"76=HKZZA|109={BUYER}", "797=Y|453=2|448=HKZZA"))
        quote(buyer, version)
        if version != "4.2":
            use_what_came_after_42(buyer)
        copy.send("D", terms("no"))

        buyer.send("D", terms("rests")).expect("150=0")
        engine.stop(signal.SIGKILL)
        buyer.wait_for("logout")
        buyer.kill()
        engine.start()
        assert engine.call(order("s2", "sell", qty=5, user=SELLER))["filled"] == 5
        while (copied := copy.expect("49=TRADEGUARD"))[35] != "j":
            assert copied[11] != "no"
        copied.has(either(version, "380=0", "380=6"))
        with client(tmp_path, version, BUYER, port) as buyer:
            buyer.expect("43=Y|11=rests|39=2|32=5|" + either(version, "20=0|150=2", "20=|150=F"))


def trade(engine, buyer, version):
    buyer.send("D", terms("a")).expect("150=0|39=0|" + either(version, "20=0|32=0|31=0", "20=|32="))
    buyer.send("G", "41=a|" + terms("b", 6)).expect("150=5|11=b|41=a|38=6|" + either(version, "39=5", "39=0"))
    assert engine.call(order("s", "sell", qty=2, user=SELLER))["filled"] == 2
    fill = buyer.expect("39=1|32=2|31=100|151=4|" + either(version, "20=0|150=1", "150=F"))
    buyer.send("H", f"11=b|55={SERIES}|54=1").expect("17=0|39=1|" + either(version, "20=3|150=1", "150=I"))
    buyer.send("H", f"11=x|55={SERIES}|54=1").expect("39=8|103=5|" + either(version, "20=3|150=8", "150=I"))
    assert engine.call({"op": "cancel_trade", "trade": 1, "notation": 200, "why": "An error"})["ok"]
    buyer.expect(f"19={fill[17]}|14=0|" + either(version, "20=1|150=1", "150=H"))
    buyer.send("G", "41=b|" + terms("a")).expect("35=9|434=2|" + either(version, "102=2", "102=6"))
    buyer.send("F", f"11=c|41=b|{WHAT}").expect("150=4|39=4")
    buyer.send("F", f"11=d|41=x|{WHAT}").expect("35=9|102=1")
    buyer.send("D", terms("big", 51)).expect("150=8|103=3")
    buyer.send("D", terms("odd", price="100.5")).expect("150=8|" + either(version, "103=0", "103=99"))
    buyer.send("D", terms("least") + "|110=2").expect("150=8|" + either(version, "103=0", "103=11"))
    call = "55=HSI|167=OPT|200=203912|201=1|202=200|54=1|60=NOW"
    buyer.send("D", terms("call", what=call)).expect("150=0|55=C200")
    buyer.send("F", f"11=e|41=call|{call}").expect("150=4")
    buyer.send("V", f"262=1|263=0|264=1|267=1|269=0|146=1|55={SERIES}").expect("35=j|380=3")


def quote(buyer, version):
    sides, answer = "132=90|133=110|134=1|135=1", either(version, "35=b", "35=AI")
    buyer.send("S", f"117=q|55={SERIES}|{sides}").expect(f"{answer}|117=q|297=0")
    buyer.send("S", f"117=r|55=NONE|{sides}").expect(f"{answer}|297=5")
    entries = f"295=3|299=1|55=C100|{sides}|299=2|55=NONE|{sides}|299=3|55=C200|132=0.5|134=1"
    refused = buyer.send("i", f"117=m|296=1|302=1|311=HSI|304=3|{entries}").expect("35=b|297=0|300=1")
    assert (refused.all(299), refused.all(368)) == (["2", "3"], either(version, ["1"], ["1", "99"]))
    buyer.send("Z", f"117=z|298=4|295=1|55={SERIES}")
    while (answer := buyer.expect("49=TRADEGUARD"))[35] != "b":
        answer.has("150=4")
    answer.has("297=4")


def use_what_came_after_42(buyer):
    legs = "555=2|600=C100|623=1|624=1|600=C200|623=1|624=2"
    buyer.send("AB", f"11=m|54=1|55=[N/A]|{legs}|60=NOW|38=2|40=2|44=5").expect("150=0|442=3|555=2")
    buyer.send("AC", f"41=m|11=n|54=1|55=[N/A]|{legs}|60=NOW|38=2|40=2|44=6").expect("150=5|44=6")
    buyer.send("AF", "584=all|585=7").expect("150=I|11=n|912=Y")
    buyer.send("q", "11=all|530=7|60=NOW").expect("150=4")
    buyer.expect("35=r|531=7|533=1")
    buyer.send("q", "11=none|530=1|55=NONE|60=NOW").expect("35=r|531=0|532=1")


@pytest.mark.parametrize(("version", "clients"), [("4.2", "5.0SP2"), ("4.4", "4.2"), ("5.0SP2", "4.4")])
def test_as_the_venue_of_a_client_in_another_version(start, tmp_path, version, clients):
    port, fix_port = services.free_port(), services.free_port()
    (tmp_path / "password").write_text("sésame")
    keys = f'name = "V"\naddress = "127.0.0.1:{port}"\nsender = "FIRM"\ntarget = "VENUE"\npassword_file = "password"'
    (tmp_path / "venues.toml").write_text(f'[[venue]]\n{keys}\nversion = "{version}"\n')

    def report(request, old, new, fields):
        names = f"37=O1|11={request[11]}|17=E{next(numbers)}|55={SERIES}|54=1|6=100"
        venue.send("8", f"{names}|{either(version, old, new)}|{fields}")

    def after_questions():
        while (request := venue.expect("54=1"))[35] == "H":
            pass
        return request

    numbers = iter(range(1, 100))
    with QuickFix(tmp_path, version, "VENUE", "FIRM", port) as venue:
        venue.wait_for("ready")
        engine = start("--fix-port", str(fix_port), "--venues", str(tmp_path / "venues.toml"), matching="external")
        Received(venue.wait_for("admin")).has(either(version, "95=7|96=sésame", "553=FIRM|554=sésame"))
        wait_for(lambda: engine.query({"op": "health"})["venue"]["connected"])
        with client(tmp_path, clients, BUYER, fix_port) as buyer:
            buyer.wait_for("logon")
            buyer.send("D", terms("a", 10) + "|1=ANY|58=note|77=C|59=6|432=20310310").expect("150=0")
            sent = venue.expect("35=D|21=1|38=10|432=20310310|" + either(version, f"109={BUYER}", f"448={BUYER}"))
            report(sent, "20=0|150=0", "150=0", "39=0|14=0|151=10")
            buyer.send("G", "41=a|" + terms("b", 8)).expect("150=E")
            sent = venue.expect(f"35=G|41={sent[11]}|38=8")
            report(sent, "20=0|150=5|39=5", "150=5|39=0", "38=8|14=0|151=8")
            buyer.expect("150=5|11=b|38=8")
            report(sent, "20=0|150=1", "150=F", "39=1|32=3|31=100|14=3|151=5")
            fill = buyer.expect("14=3|" + either(clients, "20=0|150=1", "150=F"))
            report(sent, "20=2|150=1", "150=G", "19=E3|39=1|32=2|31=101|14=2|151=6")
            fix = buyer.expect(f"19={fill[17]}|32=2|31=101|" + either(clients, "20=2|150=1", "150=G"))
            report(sent, "20=1|150=1", "150=H", "19=E4|39=0|32=2|31=101|14=0|151=8")
            buyer.expect(f"19={fix[17]}|14=0|151=8|" + either(clients, "20=1", "150=H"))

            engine.stop(signal.SIGKILL)
            venue.wait_for("logout")
            report(sent, "20=0|150=1", "150=F", "39=1|32=1|31=100|14=1|151=7")
            engine.start()
            asked = venue.expect(f"35=H|11={sent[11]}")
            report(sent, "20=3|150=1", f"150=I|790={asked.get(790)}", "39=1|38=8|14=1|151=7")
            buyer.expect("32=1|14=1|151=7")

            assert engine.call(KILL)["remaining"] == 1
            cancel = after_questions().has("35=F")
            report(cancel, "20=0|150=4", "150=4", f"41={sent[11]}|39=4|14=1|151=0")
            buyer.expect("150=4|14=1|151=0")
            assert Front(engine, venue).remaining() == 0

            assert engine.call(KILL | {"op": "unstop"})["ok"]
            buyer.send("D", f"11=stop|21=1|{WHAT}|38=9|40=3|99=105|111=2").expect("150=0|40=3|99=105")
            after_questions().has("35=D|40=3|99=105|44=|" + ("1138=2|111=" if version == "5.0SP2" else "111=2"))

"""What QuickFIX would not send or can't show of FIX 4.2 and 5.0 SP2, and the ways to name a series."""

import hashlib
import signal

import pytest

from tests.engine.gateways.fix.messages import build
from tests.engine.gateways.fix.peer import Client, order_body
from tests.engine.gateways.fix.test_initiator import Front, venue  # noqa: F401
from tests.engine.gateways.fix.test_trading import option
from tests.engine.gateways.fix.test_venues import firm  # noqa: F401
from tests.engine.server.market import BUYER, SECRET, SELLER, order, set_up
from tests.support import services
from tests.support.engine import running_engine, wait_for
from tradeguard.engine.gateways.fix import venues_file
from tradeguard.engine.gateways.fix.message import Parser
from tradeguard.engine.gateways.fix.outbound import KEYS
from tradeguard.engine.gateways.fix.venues_file import BadFile
from tradeguard.engine.gateways.fix.versions import VERSIONS


def future(name, product, expiry):
    fields = {"kind": "future", "type": f"{product}F", "class": f"{product}FUT", "long_umr": 1, "short_umr": 1}
    return {"op": "instrument", "series": name, "underlying": "HSI", "expiry": expiry} | fields


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    with running_engine(tmp_path_factory.mktemp("versions"), "--fix-port", "0") as engine:
        batch = set_up()
        batch["commands"][-1:-1] = [
            *(option(100), option(200), option(100) | {"series": "P100", "kind": "put"}),
            option(200) | {"series": "W200", "expiry": "2039-12-09"},
            *(future("HSIH9", "HSI", "2039-03-30"), future("HSIM9", "HSI", "2039-06-29")),
            future("MHIM9", "MHI", "2039-06-29"),
        ]
        assert engine.call(batch)["ok"]
        yield engine


@pytest.fixture
def speaking(engine, log_on):
    wait_for(lambda: engine.query({"op": "health"})["fix_connections"] == 0)
    return lambda version: log_on(engine, BUYER, reset=True, version=version)


def enter(client, instrument):
    id = hashlib.sha256(instrument.encode()).hexdigest()
    return client.send("D", f"11={id}|{instrument}|54=1|60=NOW|38=1|40=2|44=10")


@pytest.mark.parametrize(
    ("instrument", "series"),
    [
        ("48=HSIH9|22=8", "HSIH9"),
        ("55=[N/A]|48=C100", "C100"),
        ("55=HSIH9|48=HSIM9|167=FUT|200=203906", "HSIH9"),
        ("55=HSI|167=FUT|200=203903", "HSIH9"),
        ("55=MHIF|167=FUT|200=203906", "MHIM9"),
        ("55=HSIFUT|48=its own|167=FUT|200=203906", "HSIM9"),
        ("55=HSI|167=OPT|200=203912|201=0|202=100.00", "P100"),
        ("55=HSI|167=OPT|200=203912|201=1|202=100", "C100"),
        ("55=HSI|167=OPT|200=20391209|201=1|202=200", "W200"),
        ("55=HSI|167=OPT|200=203912|205=9|201=1|202=200", "W200"),
        ("55=HSI|167=OPT|541=20391229|201=1|202=200", "C200"),
    ],
)
def test_a_series_is_found(speaking, instrument, series):
    enter(speaking("4.4"), instrument).expect(f"150=0|55={series}")


@pytest.mark.parametrize(
    ("instrument", "why"),
    [
        ("48=NONE", "There is no series NONE"),
        ("55=HSI|167=FUT|200=203906", "HSI 203906 future may be HSIM9 or MHIM9"),
        ("55=HSI|167=OPT|200=203912|201=1|202=200", "may be C200 or W200"),
        ("55=HSI|167=OPT|200=203912|201=1|202=300", "There is no series HSI 203912 call at 300"),
        ("55=HSIH9|167=OPT|200=203912|201=1|202=100", "There is no series HSIH9 203912 call"),
        ("55=HSI|167=OPT|200=203912|202=100", "PutOrCall (201)"),
        ("55=HSI|167=OPT|200=203912|201=1|202=high", "StrikePrice (202)"),
        ("55=HSI|167=FUT|200=203903w2", "YYYYMM or YYYYMMDD"),
        ("55=HSI|167=FUT|200=203906|541=20390330", "YYYYMM or YYYYMMDD"),
    ],
)
def test_no_series_is_guessed(speaking, instrument, why):
    assert why in enter(speaking("4.2"), instrument).expect("150=8")[58]


def test_a_description_follows_the_listings(engine, speaking):
    client, described = speaking("4.4"), "55=HSI|167=FUT|200=204001"
    enter(client, described).expect("150=8|103=1")
    assert engine.call(future("NEW", "HSI", "2040-01-30"))["ok"]
    enter(client, described).expect("150=0|55=NEW")
    assert engine.call(future("NEW", "HSI", "2040-02-28"))["ok"]
    enter(client, described + "|22=8").expect("150=8|103=1")


def test_every_request_that_names_a_series_may_describe_it(engine, speaking):
    client, put = speaking("5.0SP2"), "55=HSI|167=OPT|200=204106|201=0|202=5"
    assert engine.call(option(5) | {"series": "P5", "kind": "put", "expiry": "2041-06-27"})["ok"]
    first = enter(client, put).expect("150=0")[11]
    client.send("G", f"11=second|41={first}|{put}|38=2").expect("150=5|55=P5")
    assert "can't be changed" in client.send("G", "11=third|41=second|55=HSI|167=FUT|200=203903").expect("35=9")[58]
    client.send("AF", f"584=x|585=1|{put}").expect("11=second|911=1")
    client.send("q", "11=x|530=1|48=P5").expect("150=4|11=second")
    client.expect("35=r|533=1")
    client.send("S", f"117=q|{put}|132=1|134=1").expect("35=AI|55=P5|297=0")
    entries = "295=2|299=1|48=P5|132=2|134=1|299=2|55=HSIH9|167=OPT|200=204106|201=0|202=5|132=2|134=1"
    assert client.send("i", f"117=m|296=1|302=s|{entries}").expect("35=b|297=0").all(299) == ["2"]
    client.send("Z", f"117=z|298=1|295=1|{put}")
    assert [(each[35], each.get(11)) for each in client.drain()][-1] == ("b", None)
    assert engine.query({"op": "status", "user": BUYER, "id": "m.s.1.bid"})["open"] == 0


@pytest.mark.parametrize(
    ("fields", "answer", "why"),
    [
        ("1100=4|1102=99", "150=8", "TriggerType (1100)"),
        ("957=2|958=A|960=1|958=B|960=2", "150=8", "NoStrategyParameters (957)"),
        ("1084=3", "150=8", "DisplayMethod (1084)"),
        ("59=8", "150=8", "TimeInForce (59)"),
        ("768=2|769=NOW|770=1|769=NOW|770=2", "150=0", ""),
        ("453=1|448=X|447=D|452=3|2964=9", "150=8", "SelfMatchPreventionInstruction (2964)"),
    ],
)
def test_what_came_with_fix_50_is_obeyed_or_refused_by_name(speaking, fields, answer, why):
    assert why in speaking("5.0SP2").order(fields[:20].replace("|", ""), more=f"|{fields}").expect(answer).get(58, "")


def test_each_version_has_its_own_header_and_values(speaking):
    client = speaking("5.0SP2")
    client.send("D", "1128=9|97=N|" + order_body("named")).expect("150=0")
    client.send("D", "1128=6|" + order_body("other")).expect("35=3|371=1128|373=5")
    client.send("CA", "11=x").expect("35=j|380=3")
    client.log_out()
    client = speaking("4.4")
    client.order("trigger", more="|1100=4").expect("150=0")
    client.order("crossing", more="|59=8").expect("35=3|371=59|373=5")
    client.log_out()
    client = speaking("4.2")
    client.order("twice", more="|40=2").expect("35=3|371=40|373=")
    client.send("AF", "584=borrowed|585=1|55=C200|54=2").expect("20=3|584=borrowed|912=Y")


def test_a_logon_is_refused_in_its_own_version(engine):
    client, port = Client(BUYER), engine.query({"op": "health"})["fix_port"]
    assert "Password is wrong" in client.knock(port, reset=True, secret="x", version="4.2").expect("35=5")[58]
    refused = client.knock(port, reset=True, secret=f"{SECRET}|1137=8|9999=x", version="5.0SP2").expect("35=5")
    assert refused[58] == "DefaultApplVerID must be 9, for FIX 5.0SP2"
    client.close()


def test_after_a_failover_a_resend_is_in_the_version_of_the_logon(start, log_on, postgres_server):
    url, port = postgres_server.create_database(), services.free_port()
    primary = start("--fix-port", str(port), database_url=url)
    standby = start("--fix-port", str(port), database_url=url, role="standby")
    buyer = log_on(primary, BUYER, version="4.2")
    buyer.order("a").expect("20=0|150=0")
    primary.stop(signal.SIGKILL)
    standby.wait_until("primary")
    assert standby.call(order("s", "sell", user=SELLER))["filled"] == 1
    for version, kinds in (("4.2", ["0", "2"]), ("5.0SP2", ["0", "F"]), ("4.4", ["0", "F"])):
        buyer.log_on(port, version=version).send("2", "7=1|16=0")
        assert [each[150] for each in buyer.drain() if each[35] == "8"] == kinds
        buyer.log_out()


def test_a_venue_changes_its_version_with_its_orders_open(firm, venue):  # noqa: F811
    front = Front(firm.start(venue.entry("V"), calls=[venue]), venue)
    sent = front.place("a")
    venue.report(sent, "150=0|39=0|14=0|151=10").drain()
    firm.read_again(venue.entry("V", 'version = "4.2"', 'username = "ME"'))
    venue.expect("35=5")
    venue.version = "4.2"
    venue.accept().has("553=ME")
    venue.report(venue.expect(f"35=H|11={sent[11]}|790="), "20=3|150=1|39=1|14=4|151=6")
    assert front.counted() == (6, 4)
    assert firm.order("b", give_up="HKABC")["ok"]
    other = venue.expect(f"35=D|109={BUYER}|439=HKABC|453=")
    lost = {11: other[11][:-2] + ("00" if other[11][-2:] != "00" else "01")}
    venue.report(lost, f"20=0|150=0|39=0|38=5|44=100|14=0|151=5|109={BUYER}").expect(f"35=F|41={lost[11]}")
    assert front.counted() == (12, 4)


def test_the_after_hours_session_and_an_iceberg_have_their_names_in_fix_50():
    version = VERSIONS["5.0SP2"]
    assert version.write("D", "111=5\x01386=1\x01336=T+1\x01") == ("D", "1138=5\x01386=1\x01336=6\x01")
    for name, read in (("5.0SP2", "T+1"), ("4.4", "6")):
        message = Parser(VERSIONS[name]).parse(build("D", 2, "A", "B", order_body("a") + "|386=1|336=6")[:-7])
        assert message.group(386)[0].get(336) == read


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        (["version = 4.2"], 'line 7: `version` must be "4.2", "4.4" or "5.0SP2"'),
        (['version = "4.2"', "pass_tags = [453]"], "line 8: `pass_tags` has 453, but FIX 4.2 has no Parties"),
        (['version = "4.2"', "pass_tags = [109]"], "line 8: `pass_tags` has 109"),
        (["pass_tags = [1112]"], "line 7: `pass_tags` has 1112, which would change an order"),
    ],
)
def test_a_file_that_its_version_cannot_obey_is_refused(firm, venue, keys, why):  # noqa: F811
    firm.write(venue.entry("V", *keys))
    with pytest.raises(BadFile) as refusal:
        venues_file.read(firm.file, KEYS)
    assert why in str(refusal.value)

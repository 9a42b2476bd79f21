"""A feed of prices, which the tests play by hand, and then real QuickFIX does."""

import signal
import time

import pytest

from tests.engine.gateways.fix.messages import build
from tests.engine.gateways.fix.test_drop_copies import ROLL, Watch
from tests.engine.gateways.fix.test_initiator import KILL
from tests.engine.gateways.fix.test_venues import LISTING, OTHER, a_venue
from tests.engine.server.market import SERIES
from tests.support import services
from tests.support.engine import wait_for
from tests.support.quickfix import VERSIONS, QuickFix
from tradeguard.engine.gateways.fix import venues_file
from tradeguard.engine.gateways.fix.market_data import ENTRY_TYPES, Top, entries_of
from tradeguard.engine.gateways.fix.message import Parser
from tradeguard.engine.gateways.fix.outbound import KEYS
from tradeguard.engine.protocol.numbers import format_price

feed = pytest.fixture(a_venue, name="feed")
SYMBOLS = f'symbols = {{ {OTHER} = {{ 55 = "HHI", 167 = "FUT", 200 = "203112" }} }}'


class Priced(Watch):
    def entry(self, feed, *keys):
        return feed.entry("FEED", *keys).replace("[[venue]]", "[[prices]]")

    def listen(self, feed, *keys):
        """The MDReqIDs of its two series."""
        self.start(self.entry(feed, *keys), calls=[])
        feed.accept()
        return feed.expect(f"35=V|263=1|55={SERIES}")[262], feed.expect("35=V|263=1")[262]

    def marks(self):
        return {row["series"]: row["mark"] for row in self.engine.query({"op": "marks"})["marks"]}

    def reaches(self, **marks):
        wait_for(lambda: self.marks() == marks)


@pytest.fixture
def firm(start, tmp_path):
    return Priced(start, tmp_path / "venues.toml")


BOOK = "268=2|269=0|270=99|278=b|269=1|270=102|278=o"
TRADED = BOOK + "|269=2|270=100"


def tell(top, body):
    """An incremental refresh if it begins with an MDUpdateAction, and else a full one."""
    kinds, is_update = frozenset(ENTRY_TYPES.values()), body.startswith("279=")
    message = build("X", 1, "A", "B", f"268=1|{body}") if is_update else build("W", 1, "A", "B", body)
    entries = entries_of(Parser().parse(message[:-7]))[1]
    if is_update:
        for entry in entries:
            top.update(entry, kinds)
    else:
        top.refresh(entries, kinds)


def shown(mark):
    return mark and format_price(mark)


@pytest.mark.parametrize(
    ("refresh", "updates", "mark"),
    [
        (BOOK, "", "100.5"),
        (TRADED, "", "100"),
        ("268=9|269=0|270=98|269=0|270=99|269=1|270=102|269=1|270=105|269=7|270=500", "", "100.5"),
        ("269=2|9999=x|58=|270=1.005E2", "", "100.5"),
        ("268=2|270=99|269=0|270=102|269=1", "", "100.5"),
        ("268=1|269=2|270=100.099999999999994", "", "100.1"),
        *((f"268=1|269=2|270={price}", "", None) for price in ("0", "-5", "NaN", "1e99", "", "1,5", "１")),
        ("268=1|269=0|270=99", "", None),
        ("268=2|269=0|270=103|269=1|270=102", "", None),
        (TRADED, "279=0|269=0|270=101", "101"),
        (TRADED, "279=0|269=0|270=103", "100"),
        (TRADED, "279=0|269=0|270=101|279=2|269=0|270=99", "101"),
        (TRADED, "279=0|269=0|270=101|278=c|279=2|269=0|278=b", "101"),
        (TRADED, "279=0|269=0|270=101|1023=2", "100"),
        (BOOK, "279=1|278=o|270=101", "100"),
        (BOOK, "279=1|269=1|271=5", "100.5"),
        (BOOK, "279=2|278=o", None),
        (BOOK, "279=1|269=1|270=0", None),
        (BOOK, "279=0|269=J", None),
        (BOOK, "279=3|269=0|270=98|1023=2", None),
        (BOOK, "279=4|269=0|270=99|1023=1", None),
        ("268=2|269=0|270=99|269=1|270=102", "279=2|269=0|278=b", None),
        ("268=2|269=2|270=101|273=09:31:00|269=2|270=100|273=09:30:00", "", "101"),
        ("268=2|269=0|270=1|269=1|270=102", "", None),
    ],
)
def test_the_mark_that_a_refresh_and_its_updates_give(refresh, updates, mark):
    top = Top()
    for body in filter(None, (refresh, updates)):
        tell(top, body)
    assert shown(top.take_mark(None)) == mark


@pytest.mark.parametrize(
    ("then", "mark"),
    [
        ("279=2|269=0", None),
        ("279=0|269=J", None),
        ("279=0|269=0|270=112", None),
        ("268=1|269=2|270=100", None),
        ("268=1|269=6|270=90", None),
        ("279=0|269=0|270=1", "110"),
        ("268=2|269=0|270=1|269=1|270=108", "108"),
        ("268=1|269=0|270=120", "120"),
        ("268=1|269=2|270=105", "105"),
        ("279=2|269=0|279=0|269=2|270=100", "100"),
    ],
)
def test_a_trade_that_the_market_has_left_behind_does_not_come_back(then, mark):
    top = Top()
    tell(top, "268=3|269=2|270=100|269=0|270=110|269=1|270=111")
    assert shown(before := top.take_mark(None)) == "110"
    tell(top, then)
    assert shown(top.take_mark(before)) == mark


def test_neither_a_logon_nor_a_roll_brings_back_an_old_trade(firm, feed):
    firm.listen(feed)
    feed.send("W", f"55={SERIES}|{BOOK}|269=2|270=90")
    firm.reaches(HSIZ1="99")
    feed.close()
    feed.accept()
    feed.expect(f"35=V|55={SERIES}")
    feed.send("W", f"55={SERIES}|268=1|269=2|270=90").send("W", f"55={OTHER}|268=1|269=2|270=7")
    firm.reaches(HSIZ1="99", HHIZ1="7")
    assert firm.engine.call(ROLL)["ok"]
    feed.send("W", f"55={SERIES}|{BOOK}")
    firm.reaches(HSIZ1="100.5", HHIZ1="7")


@pytest.mark.parametrize("line", ['entries = ["bid"]', 'entries = ["last"]', "tradables = []", "rate = 5"])
def test_a_bad_key_is_refused_by_line(tmp_path, line):
    file = tmp_path / "venues.toml"
    file.write_text(f'[[prices]]\nname = "F"\naddress = "127.0.0.1:1"\nsender = "A"\ntarget = "B"\n{line}\n')
    with pytest.raises(venues_file.BadFile, match=f"line 6: `{line.split()[0]}`"):
        venues_file.read(file, KEYS)


def test_each_way_of_naming_a_series(firm, feed):
    first, second = firm.listen(feed, SYMBOLS)
    feed.send("W", f"262={first}|268=1|269=2|270=100").send("W", f"55=HHI|200=203112|{BOOK}")
    firm.reaches(HSIZ1="100", HHIZ1="100.5")
    feed.send("X", f"268=3|279=0|269=2|55={SERIES}|270=7|279=0|269=2|270=101|279=1|278=o|270=103")
    firm.reaches(HSIZ1="101", HHIZ1="101")

    feed.send("W", f"262={second}|55=HHI|200=203203|268=1|269=2|270=5")
    feed.send("X", f"268=3|279=0|269=2|55={SERIES}|270=102|279=0|269=2|55=NONE|270=5|279=0|269=2|270=6")
    firm.reaches(HSIZ1="102", HHIZ1="101")
    assert "prices for 55=HHI 200=203203, which is not how we named it" in firm.alerts()


@pytest.mark.parametrize("resent", ["43=Y|122=NOW", "97=Y"])
def test_subscriptions_follow_listings_the_file_gaps_and_restarts(firm, feed, resent):
    first, second = firm.listen(feed)
    feed.send("Y", f"262={second}|281=0|58=No such symbol")
    wait_for(lambda: f"FEED gives no prices for {OTHER}: No such symbol" in firm.alerts())
    assert (firm.venues()["FEED"]["subscribed"], firm.venues()["FEED"]["refused"]) == (2, 1)
    assert firm.engine.call(LISTING | {"series": "NEW", "type": "NEWF"})["ok"]
    third = feed.expect("35=V|263=1|55=NEW")[262]

    firm.read_again(firm.entry(feed, SYMBOLS, 'tradables = ["HSIF", "HHIF"]'))
    second = feed.expect("35=V|263=1|55=HHI|167=FUT")[262]
    feed.expect(f"35=V|263=2|262={third}")

    feed.send("W", f"{resent}|262={first}|268=1|269=2|270=5")
    for request in (first, second):
        feed.expect(f"35=V|263=2|262={request}")
        feed.expect("35=V|263=1")
    assert firm.marks() == {}

    feed.close()
    wait_for(lambda: "FEED is down" in firm.alerts())
    feed.accept()
    feed.expect(f"35=V|263=1|55={SERIES}")


def test_a_flood_is_conflated_and_an_unchanged_price_keeps_its_mark_fresh(firm, feed):
    firm.listen(feed)
    began, batches = time.monotonic(), firm.engine.query({"op": "health"})["seq"]
    feed.sock.sendall(b"".join(feed.frame("X", f"268=1|279=0|269=2|55={SERIES}|270={n}") for n in range(1, 5001)))
    assert firm.engine.call(KILL)["ok"]
    firm.reaches(HSIZ1="5000")
    assert firm.engine.query({"op": "health"})["seq"] - batches <= 5 + 4 * (time.monotonic() - began)

    assert firm.engine.call({"op": "stale_after", "seconds": 1})["ok"]
    wait_for(lambda: firm.events("stale_marks"))
    firm.engine.stop(signal.SIGKILL)
    firm.engine.start()
    (before,) = firm.engine.query({"op": "marks"})["marks"]
    assert before["stale"]
    feed.next_out = 1  # as a feed does that starts again
    feed.accept()
    feed.expect(f"35=V|55={SERIES}")
    feed.send("W", f"55={SERIES}|268=1|269=2|270=5000")
    wait_for(lambda: firm.engine.query({"op": "marks"})["marks"][0]["marked_at"] != before["marked_at"])
    assert len(firm.events("stale_marks")) == 1


@pytest.mark.parametrize("version", VERSIONS)
def test_real_quickfix_as_the_feed(firm, tmp_path, version):
    port = services.free_port()
    entry = f'[[prices]]\nname = "F"\naddress = "127.0.0.1:{port}"\nsender = "FIRM"\ntarget = "FEED"\n'
    entry += f'version = "{version}"\n{SYMBOLS}\n'
    with QuickFix(tmp_path, version, "FEED", "FIRM", port) as feed:
        feed.wait_for("ready")
        firm.start(entry, calls=[])
        first = feed.expect(f"35=V|263=1|264=1|265=1|267=3|146=1|55={SERIES}")
        second = feed.expect("35=V|55=HHI|167=FUT|200=203112")[262]
        assert first.all(269) == ["0", "1", "2"]
        feed.send("W", f"262={first[262]}|55={SERIES}|268=2|269=0|270=99|269=1|270=102")
        firm.reaches(HSIZ1="100.5")
        feed.send("X", f"268=2|279=0|269=2|55={SERIES}|270=101|279=0|269=2|55=HHI|167=FUT|200=203112|270=7")
        firm.reaches(HSIZ1="101", HHIZ1="7")
        feed.send("Y", f"262={second}|281=3")
        wait_for(lambda: f"no prices for {OTHER}: reason 3" in firm.alerts())
        firm.read_again(entry + 'tradables = ["HHIF"]\n')
        feed.expect(f"35=V|263=2|262={first[262]}")

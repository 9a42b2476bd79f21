"""What a preview finds, and that its commands then do just that."""

import csv
import json
import zlib
from decimal import Decimal

import pytest

from tests.credit.files import ARRAYS, CLIENT, FIRM, SECOND, THEIRS, accounts
from tests.sheets.span_files import LOSSES, Combined, Item, xml
from tests.support import world
from tradeguard.engine.analysis.credit_files import findings, positions, risk_arrays
from tradeguard.engine.analysis.credit_files.proposal import Faulty
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol.codec import encode
from tradeguard.sheets.bounds import Unreadable

HEADER = "Account,Series,Quantity,Price,Equity,Currency\n"


class Books:
    def __init__(self):
        self.machine = StateMachine()
        self.do(*world.commands(), *accounts())

    def do(self, *commands):
        for command in commands:
            reply = json.loads(self.machine.apply_line(encode(command)))
            assert reply["ok"], reply
        return reply

    def hold(self, account, series, qty, **more):
        self.do({"op": "holding", "account": account, "series": series, "qty": qty, **more})

    def of(self, account):
        reply = self.do({"op": "counters", "account": account})
        return reply["counters"] | {"positions": reply["positions"]}

    def copy(self):
        return StateMachine.restore(self.machine.snapshot())

    def morning(self, data, after_hours="included", accounts="all"):
        data = (HEADER + data).encode() if isinstance(data, str) else data
        return positions.prepare(self.copy(), data, {"USD": Decimal("7.8")}, "HKCZZA", after_hours, accounts)

    def load(self, prepared):
        self.do(
            *({"op": "batch", "commands": json.loads(part)} for part in zlib.decompress(prepared["parts"]).split(b"\n"))
        )


@pytest.fixture
def books():
    return Books()


def lines(prepared, *fields):
    return [
        tuple(line[each] for each in fields or ("what", "line", "account", "name", "old", "new"))
        for line in prepared["findings"]["lines"]
    ]


def test_every_difference_is_listed_and_no_other_firms_account_is_touched(books):
    for account in (CLIENT, SECOND, THEIRS):
        books.hold(account, "HSIZ6", 5)
    books.hold(CLIENT, "HHIZ6", 1)
    books.hold(CLIENT, "MHIZ6", 2, price="25000")
    rows = "client,hsiz6,4,,100,USD\nCLIENT,HSIZ6,3,,20,\nCLIENT,HHIZ6,1,9100\nCLIENT,MHIZ6,2\nCLIENT,GONE,0\n"
    assert lines(prepared := books.morning(rows)) == [
        ("position", 2, CLIENT, "HSIZ6", "5", "7"),
        ("position", None, SECOND, "HSIZ6", "5", "0"),
        ("equity", 2, CLIENT, "", "0", "800"),
        ("price", 4, CLIENT, "HHIZ6", "9200", "9100"),
    ]
    assert SECOND not in str(lines(books.morning(rows, accounts="named")))
    assert lines(books.morning(b"Account,Equity\n007,-1")) == [("equity", 2, SECOND, "", "0", "-1")]
    books.load(prepared)
    assert books.of(FIRM)["positions"] == {"HSIZ6": 7, "HHIZ6": 1, "MHIZ6": 2}
    assert books.of(CLIENT)["EQUITY"] == str(800 + 100 * 50 + 2 * 1000 * 10)
    assert books.of(THEIRS)["positions"] == {"HSIZ6": 5}
    assert books.morning(rows)["findings"]["changes"] == 0


def test_all_faults_come_at_once_and_another_firms_account_looks_like_none(books):
    rows = f"{THEIRS},HSIZ6,1\nFILES,HSIZ6,1\nCLIENT,NONE,1\nCLIENT,HSIZ6,1,1\n{CLIENT},HSIZ6,1,2\n007,,,,1,EUR\n"
    with pytest.raises(Faulty) as raised:
        books.morning(rows + "007,,,,1\nSECOND,,,,1")
    assert raised.value.faults == [
        (2, f"“{THEIRS}” is not one of your accounts."),
        (3, f"{FIRM} only sums the accounts below it, and holds nothing itself."),
        (4, "“NONE” is not a listed series."),
        (6, f"{CLIENT} has HSIZ6 on line 5 too, at another price."),
        (7, "Currency: there is no rate for EUR."),
        (9, f"The equity of {SECOND} is on line 8 too, under another of its names."),
    ]


def test_a_statement_without_the_after_hours_session_gets_its_trades_and_their_profit(books):
    books.hold(CLIENT, "HSIZ6", 5)
    fill = {"op": "outside_fill", "user": "ZZA1234", "series": "HSIZ6", "side": "buy", "qty": 2, "price": 26010}
    books.do(*({"op": "session", "phase": phase} for phase in ("closed", "after_hours")))
    books.do(*(fill | {"account": name, "trade_id": name} for name in (CLIENT, SECOND)))
    books.do({"op": "price", "prices": {"HSIZ6": 26100}}, {"op": "roll", "date": "2026-11-17"})
    statement = "CLIENT,HSIZ6,5,26000,1000000\n"
    assert [line[2:] for line in lines(books.morning(statement)) if line[0] == "position"] == [
        (CLIENT, "HSIZ6", "7", "5"),
        (SECOND, "HSIZ6", "2", "0"),
    ]
    prepared = books.morning(statement, "excluded")
    assert "position" not in prepared["findings"]["counts"]
    books.load(prepared)
    assert books.of(FIRM)["positions"] == {"HSIZ6": 9}
    assert books.of(CLIENT)["EQUITY"] == str(1_000_000 + 5 * 100 * 50 + 2 * 90 * 50)
    for data, after_hours in (
        (statement, "excluded"),
        (positions.export(books.machine.state, "HKCZZA", "csv"), "included"),
    ):
        assert books.morning(data, after_hours)["findings"]["changes"] == 0


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_reads_back_as_no_difference(books, form):
    books.hold(CLIENT, "HSIZ6", -5, price="0.00000001")
    books.hold(CLIENT, "HKB110.00L6", 3)  # it has no mark yet
    books.hold(SECOND, "HHIZ6", 1, price="999999999.12345678")
    books.hold(THEIRS, "HSIZ6", 5)
    books.do({"op": "equity", "account": CLIENT, "amount": "-922337203685476.01"})
    exported = positions.export(books.machine.state, "HKCZZA", form)
    assert books.morning(exported)["findings"]["changes"] == 0
    assert len(lines(Books().morning(exported))) == 4


def test_the_report_has_what_the_page_has_no_room_for(books):
    count = findings.SHOWN + 1
    names = [f"HKCZZA_{number}" for number in range(count)]
    books.do(*({"op": "account", "account": name, "clearer": "HKCZZA", "participant": "HKZZA"} for name in names))
    prepared = books.morning("".join(f"{name},HSIZ6,1\n" for name in names))
    assert (len(lines(prepared)), prepared["findings"]["counts"]) == (findings.SHOWN, {"position": count})
    assert [
        row["Account"] for row in csv.DictReader(zlib.decompress(prepared["report"]).decode().splitlines())
    ] == names


def test_the_report_has_a_short_position_and_a_debit_as_numbers(books):
    books.hold(CLIENT, "HSIZ6", -2)
    report = zlib.decompress(books.morning(f"{CLIENT},HSIZ6,-3,,-50.25\n")["report"]).decode()
    figures = {row["What"]: (row["Before"], row["After"]) for row in csv.DictReader(report.splitlines())}
    assert (figures["position"], figures["equity"][1]) == (("-2", "-3"), "-50.25")


def test_a_preview_names_who_would_be_short_of_funds_with_the_figures_that_the_load_gives(books):
    books.hold(CLIENT, "HSI26000L6", -2)
    books.hold(SECOND, "HHIZ6", 1)
    books.do({"op": "equity", "account": CLIENT, "amount": 50_000})
    books.do(*({"op": "limit", "account": name, "name": "CREDIT_LINE", "value": 0} for name in (CLIENT, SECOND)))
    prepared = risk_arrays.prepare(books.copy(), xml([Combined("HSI", [Item("HSI", "202612", "C", "26000")])]), {})
    assert [tuple(each.values()) for each in prepared["findings"]["short"]] == [
        (CLIENT, ["CREDIT_LINE"], False, "20000", "172000", "30000", "-122000"),
        (SECOND, ["CREDIT_LINE"], True, "40000", "40000", "-40000", "-40000"),
    ]
    books.load(prepared)
    assert books.of(CLIENT)["AVAILABLE"] == "-122000"


def test_a_file_replaces_the_arrays_of_its_own_commodities_only(books):
    for series, commodity in (("HSIH7", "HSI"), ("HHIZ6", "HHI")):
        array = {"series": series, "commodity": commodity, "month": "2026-12", "losses": LOSSES, "delta": 1}
        books.do({"op": "commodity", "commodity": commodity}, {"op": "risk_array", **array})
    books.hold(CLIENT, "HSIH7", 1)
    books.hold(SECOND, "HHIZ6", 1)
    prepared = risk_arrays.prepare(books.copy(), ARRAYS, {})
    found = lines(prepared, "what", "name")
    assert {("no_array", "HSIH7"), ("old_array", "HHIZ6"), ("unmatched", "HSI 2027-01 future")} < set(found)
    assert prepared["findings"]["summary"] == "1 array in 1 commodity, for 2026-11-16. 5 series are left with none."
    books.load(prepared)
    assert [books.of(name)["MARGIN"] for name in (CLIENT, SECOND)] == ["100000", "86000"]


def test_a_file_of_another_market_is_refused(books):
    with pytest.raises(Unreadable, match="None of its contracts is a listed series"):
        risk_arrays.prepare(books.copy(), xml([Combined("ES", [Item("ES", "202612")])]), {})

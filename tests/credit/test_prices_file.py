import io
from decimal import Decimal

import pytest
from openpyxl import Workbook

from tests.support.world import FUTURE
from tradeguard.engine.protocol.commands import MAX_PRICES
from tradeguard.sheets import prices_file
from tradeguard.sheets.bounds import Unreadable
from tradeguard.web.models import AuditNote


def workbook(*rows):
    book, file = Workbook(), io.BytesIO()
    book.active.append(["Read me"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        b"Series,Price\nA,25980\nB,1.125\n",
        b"A,25980\r\nB,1.125\r\n",
        b'Closing prices\n\nVolume,Symbol,Last,Mark\n5,A,1,"25,980.00"\n7,B,1,1.125\n9,C,1,\n0,D,1,0.00\n5,A,1,25980\n',
        "sep=;\nseries;settlement price\nA;25.980,00\nB;1,125\n".encode("utf-8-sig"),
        "合約\t價格\nA\t25,980.0\nB\t1.125\n".encode("utf-16"),
        workbook(["Series", "Price"], ["A", 25980], ["B", 1.1250000000000002]),
    ],
    ids=range(6),
)
def test_a_file_as_people_save_it(content):
    file = prices_file.read(content)
    assert file.faults == []
    assert {name: price for name, (_, price) in file.prices.items()} == {"A": 25980, "B": Decimal("1.125")}


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (b"Series,Price\nA,25,980", "more cells than the header"),
        (b"A,5\nB,25,980", "names the columns"),
        (b"Series;Price\nA;1,125", "could mean 1.125 or 1125"),
        (b"Series;Price\nA;1.125", "could mean 1.125 or 1125"),
        (b"Series,Price\nA,n/a", "is not a number"),
        (b"Series,Price\nA,1\nA,2", "another price on line 2"),
        (b"Series,Price\n,1", "has no series"),
        (b"Series,Price\nA,99999999999999999999", "is more than"),
        (b"Series,Last,Settlement\nA,1,2", "could each be the one meant"),
        (b"Series,Price\n", "no prices"),
        (workbook(["Series", "Price"], ["A", "=1+1"]), "no saved value"),
    ],
    ids=range(11),
)
def test_what_is_doubtful_is_refused(content, fault):
    try:
        said = str(prices_file.read(content).faults)
    except Unreadable as error:
        said = str(error)
    assert fault in said


def test_the_most_prices():
    rows = "".join(f"S{number},1\n" for number in range(MAX_PRICES))
    assert len(prices_file.read(rows.encode()).prices) == MAX_PRICES
    with pytest.raises(Unreadable, match="more than 10,000"):
        prices_file.read(f"{rows}X,1".encode())


def test_over_http_it_sets_all_or_none(market, engine, api):
    def post(query=""):
        content = f"Series,Price\n{FUTURE},26000\nNONE,5\n".encode()
        return api("operations").post(f"/api/v1/prices/file/?{query}", content, content_type="text/csv").json()

    def mark():
        return api("manager").get(f"/api/v1/prices/?search={FUTURE.lower()}").json()["marks"][0]["mark"]

    assert api("operations").post("/api/v1/prices/", {"prices": {FUTURE: "25000"}}).status_code == 200
    assert post()["faults"] == [{"line": 3, "text": "There is no series “NONE”."}]
    move = {"line": 2, "series": FUTURE, "mark": "25000", "price": "26000", "percent": "4.00"}
    assert post("skip_unknown=1&dry_run=1")["moves"] == [move]
    assert mark() == "25000"
    assert post("skip_unknown=1&why=Closing") == {"ok": True, "prices": 1, "blank": 0, "unknown": 1}
    assert mark() == "26000"
    assert AuditNote.objects.latest("id").fields["item"] == f"Mark {FUTURE}"

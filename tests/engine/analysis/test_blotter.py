"""A firm's own file, in the shapes that systems and spreadsheets give it."""

from decimal import Decimal

import pytest

from tradeguard.engine.analysis.blotter.entries import Hints
from tradeguard.engine.analysis.blotter.flow import read_blotter
from tradeguard.sheets.table import Unreadable
from tradeguard.sheets.writing import xlsx_bytes

TRADING = ("order", "amend", "amended", "fill", "done")


def read(text, limited=(), **hints):
    notes = []
    blotter = read_blotter(text if isinstance(text, bytes) else text.encode(), Hints(**hints), set(limited), notes)
    return list(blotter.commands), blotter.series, notes


def steps(text, **hints):
    return [(each["op"], each["id"], each.get("qty")) for each in read(text, **hints)[0] if each["op"] in TRADING]


def first_order(text, **hints):
    return next(each for each in read(text, **hints)[0] if each["op"] == "order")


LIFE = [("order", "A", 10), ("fill", "A", 3), ("fill", "A", 4), ("done", "A", None)]


@pytest.mark.parametrize(
    "text",
    [
        "Time,Order ID,Event,Symbol,Side,Qty\n9:15,A,New,X,B,10\n9:16,A,Fill,,,3\n9:17,A,Fill,,,4\n9:18,A,Cancel",
        "Time,Order ID,Event,Symbol,Side,Qty\n9:18,A,Cancel\n9:17,A,Fill,,,4\n9:16,A,Fill,,,3\n9:15,A,New,X,B,10",
        "TransactTime,ClOrdID,OrigClOrdID,ExecType,Symbol,Side,OrderQty,LastQty,CumQty\n9:14,A,,A,X,1,10,0,0\n"
        "9:15,A,,0,X,1,10,0,0\n9:16,A,,F,X,1,10,3,3\n9:17,A,,F,X,1,10,4,7\n9:18,B,A,4,X,1,10,0,7",
        "Time,Order,Status,Contract,B/S,Lots,Filled\n9:15,A,Working,X,B,10,0\n9:16,A,Partially filled,X,B,10,3\n"
        "9:17,A,Partially filled,X,B,10,7\n9:18,A,Cancelled,X,B,10,7",
        "Time,Order,Status,Contract,B/S,Lots,Filled\n9:15,A,Working,X,B,10,\n9:16,A,Partially filled,X,B,10,3\n"
        "9:17,A,Partially filled,X,B,10,4\n9:18,A,Cancelled,X,B,10,",
        "Time,ID,Type,Action,Ticker,Size\n9:15,A,order,BUY,X,10\n9:16,A,trade,BUY,X,3\n9:17,A,trade,BUY,X,4\n"
        "9:18,A,delete,BUY,X,3",
    ],
    ids=["events", "newest first", "FIX", "running total", "each fill", "vague names"],
)
def test_one_orders_life_reads_the_same_in_every_layout(text):
    assert steps(text) == LIFE


def test_a_row_for_each_order_with_what_became_of_it():
    text = (
        "Time,Order No,Symbol,Side,Qty,Filled Qty,Status\n9:15,A,X,Buy,10,10,Filled\n9:16,B,X,Buy,5,2,Cancelled\n"
        "9:17,C,X,Buy,7,0,Rejected\n9:18,D,X,Buy,6,1,Partial"
    )
    assert steps(text) == [
        *[("order", "A", 10), ("fill", "A", 10)],
        *[("order", "B", 5), ("fill", "B", 2), ("done", "B", None)],
        *[("order", "D", 6), ("fill", "D", 1)],
    ]
    assert "open to the day's end: 1 order" in " ".join(read(text)[2])


def test_fills_alone_are_trades_and_those_of_one_order_make_up_its_size():
    text = "Time,Order ID,Symbol,Qty\n9:15,A,X,-3\n9:16,A,X,(4)\n9:17,B,X,2"
    assert steps(text) == [("order", "A", 7), ("fill", "A", 3), ("fill", "A", 4), ("order", "B", 2), ("fill", "B", 2)]
    assert first_order(text)["side"] == "sell"
    assert any("every row is taken as a trade" in note for note in read(text)[2])


def test_what_a_fill_leaves_stays_open():
    text = "Time,Order ID,Event,Symbol,Side,Qty\n9:15,A,New,X,B,10\n9:16,A,Fill,X,B,3"
    assert steps(text) == LIFE[:2]


def test_an_amendment_is_asked_and_answered_and_a_fak_never_stays():
    text = (
        "Time,Order ID,Event,Symbol,Side,Qty,TIF\n9:15,A,New,X,B,5,Day\n9:16,A,Modify,X,B,8,Day\n"
        "9:17,B,New,X,B,5,IOC\n9:17,B,Fill,X,B,2,IOC"
    )
    assert steps(text) == [
        *[("order", "A", 5), ("amend", "A", 8), ("amended", "A", 8)],
        *[("order", "B", 5), ("fill", "B", 2), ("done", "B", None)],
    ]


@pytest.mark.parametrize(
    ("cell", "at"),
    [
        ("2026-12-01T09:15:00.123456789", "2026-12-01T09:15:00.123456+08:00"),
        ("20261201-01:15:00.5Z", "2026-12-01T01:15:00.500000+00:00"),
        ("2026/12/1 9:15 PM", "2026-12-01T21:15:00+08:00"),
        ("2026-12-01 09:15:00-0400", "2026-12-01T09:15:00-04:00"),
        ("01-Dec-26 09:15:00 HKT", "2026-12-01T09:15:00+08:00"),
        ('"Tuesday, December 1st, 2026 12:05 am"', "2026-12-01T00:05:00+08:00"),
        ("2026年12月1日 09:15", "2026-12-01T09:15:00+08:00"),
        ("13/12/2026 09:15", "2026-12-13T09:15:00+08:00"),
        ("12/13/2026 09:15", "2026-12-13T09:15:00+08:00"),
        ("1796087700250", "2026-12-01T09:15:00.250000+08:00"),
        ("46357.385416667", "2026-12-01T09:15:00+08:00"),
    ],
)
def test_times(cell, at):
    assert first_order(f"Time,Symbol,Side,Qty\n{cell},X,Buy,1")["at"] == at


def test_a_date_that_could_be_either_is_named_until_a_hint_or_another_row_settles_it():
    text = "Date,Time (UTC),Symbol,Side,Qty\n01/02/2026,09:15,X,Buy,1\n"
    with pytest.raises(Unreadable, match="Line 2, column “Date”: “01/02/2026” could be 01 February 2026 or 02 January"):
        read(text)
    assert first_order(text, dates="mdy")["at"] == "2026-01-02T09:15:00+00:00"
    assert first_order(text + "13/02/2026,09:15,X,Buy,1")["at"] == "2026-02-01T09:15:00+00:00"


def test_a_column_that_could_be_either_is_named_until_it_is_chosen():
    text = "Time,Symbol,Side,Qty,Size\n9:15,X,Buy,1,50"
    with pytest.raises(Unreadable, match=r"“Qty” \(column 4\) and “Size” \(column 5\) could each be the qty"):
        read(text)
    assert [first_order(text, columns={"qty": title})["qty"] for title in ("size", "4")] == [50, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2", "No row names the columns"),
        ("Time,Symbol,Side,Qty", "no orders"),
        ("Time,Thing,Side,Qty\n9:15,X,Buy,1", "--column series=TITLE. Line 1 has “Time”, “Thing”"),
        ("Time,Symbol,Qty\n9:15,X,1", "No column looks like the side"),
        ("Time,Symbol,Side,Qty\n9:15,X,Hold,1", "Line 2, column “Side”: “Hold” is none of buy, sell"),
        ("Time,Symbol,Side,Qty\n9:15,X,Buy,1.5", "Line 2, column “Qty”: “1.5” is not a whole number"),
        ("Time,Symbol,Side,Qty\n9:15,X,Buy,-1", "Line 2 is a buy, but its quantity is negative"),
        ("Time,Symbol,Side,Qty\n9:15,X,Buy,1,000", "Line 2 has more cells than the header"),
        ("Time,Symbol,Side,Qty\n9:15,X,Buy,1\n9:16,X,Buy,", "Line 3 has no quantity"),
        ("Time,Symbol,Side,Qty\n15:00.1,X,Buy,1", "“15:00.1” is not a date or time"),
        ("Time,Symbol,Side,Qty,Status\n9:15,X,Buy,5,Partial", "no column says how much of the order filled"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(Unreadable, match=message):
        read(text)


def test_a_workbook_a_european_csv_and_utf16_read_as_the_plain_file():
    plain = read("Time,Symbol,Side,Qty,Price\n2026-12-01 09:15,X,Buy,1200,26000.5")[0]
    rows = [
        ["Blotter"],
        [],
        ["Time", "Symbol", "Side", "Qty", "Price (HKD)"],
        ["2026-12-01 09:15", "x", "B", 1200, "26,000.5"],
    ]
    european = "Time;Symbol;Side;Qty;Price\r\n2026-12-01 09:15;Ｘ;Ｂｕｙ;1.200;26.000,5\r\nTotal;;;1.200\r\n"
    for data in (xlsx_bytes(rows), european.encode("utf-16")):
        assert [each | {"id": 0, "trade_id": 0} for each in read(data)[0]] == [
            each | {"id": 0, "trade_id": 0} for each in plain
        ]


def test_series_get_tradables_and_margin_rates_and_each_guess_is_said():
    text = (
        "Time,Symbol,Side,Qty,Price,Margin\n9:15,HSIZ6,B,1,26000,\n9:15,HSI26000X6,B,1,500,\n9:15,MHIZ6,B,1,26000,\n"
        "9:15,AMZN,B,1,220,55"
    )
    _, series, notes = read(text, margins={"MHI": Decimal(22_000)})
    assert [(each.series, each.kind, each.type, each.rate, each.assumed) for each in series] == [
        ("AMZN", "future", "AMZN", 55, False),
        ("HSI26000X6", "put", "HSIP", 130_000, True),
        ("HSIZ6", "future", "HSIF", 130_000, True),
        ("MHIZ6", "future", "MHIF", 22_000, False),
    ]
    assert any("margin rates of HSI26000X6 and HSIZ6 are guesses" in note for note in notes)
    with pytest.raises(Unreadable, match="--margin names HSX"):
        read(text, margins={"HSX": Decimal(1)})


@pytest.mark.parametrize(("limited", "groups"), [([], ["FIRM"]), (["MINE"], ["MINE"]), (["ANN"], ["ANN", "BOB"])])
def test_without_a_column_the_limits_file_decides_the_groups(limited, groups):
    commands = read("Time,Trader,Symbol,Side,Qty\n9:15,ann,X,B,1\n9:16,bob,X,B,1", limited)[0]
    assert [each["ptlg"] for each in commands if each["op"] == "group"] == groups

"""Files that look like plain lists of trades, and would be miscounted as such."""

import pytest

from tests.engine.analysis.test_blotter_forms import fix, read

IB = "Trades,Header,Asset Category,Symbol,Date/Time,Exchange,Quantity,T. Price,Proceeds,Code\n"
PLAIN = "Time,Symbol,Side,Qty,Price\n"
FUTU = "Side,Symbol,Order Qty,Status,Filled@Avg Price,Order Time,Fill Qty,Fill Time\n"
FUTU_EARLY = FUTU + "Buy,X,4,Partially Filled,2@5,2026-12-01 09:20,2,2026-12-01 09:21\n"
FUTU_LATE = FUTU + "Buy,X,4,Filled,4@5,2026-12-01 09:20,2,2026-12-01 09:21\n,,,,,,2,2026-12-01 09:25\n"
# The file, its orders, and what was bought and sold.
COUNTS = {
    "a statement's levels, unmarked": (
        IB + 'Trades,Data,Futures,X,"2026-12-01, 09:20:00",-,-5,9,1,C\n'
        'Trades,Data,Futures,X,"2026-12-01, 09:20:00",HKFE,-2,9,1,C;P\n'
        'Trades,Data,Futures,X,"2026-12-01, 09:20:04",HKFE,-3,9,1,C;P\nTrades,Data,Futures,X,2026-11-27,,5,8,,ST',
        (1, 0, 5),
    ),
    "a statement's codes, with no levels": (
        IB
        + "".join(
            f'Trades,Data,Futures,X,"2026-12-01, 09:20:00",-,{qty},9,1,{code}\n'
            for qty, code in ((5, "O"), (-5, "Ca"), (3, "O"), (-3, "C;Ep"))
        ),
        (1, 3, 0),
    ),
    "Flex's levels, unmarked": (
        "Symbol,DateTime,Quantity,IBOrderID,IBExecID\nX,20261201;092000,-5,1,\nX,20261201;092000,-2,1,a\n"
        "X,20261201;092004,-3,1,b",
        (1, 0, 5),
    ),
    "a status by another name": (
        "Time,Symbol,Side,Qty,Order State\n9:20,X,B,4,Filled\n9:21,X,B,40,Cancelled",
        (2, 4, 0),
    ),
    "another thing's status": ("Time,Symbol,Side,Qty,Clearing Status\n9:20,X,B,4,Accepted", (1, 4, 0)),
    "what was dealt": ("Time,Symbol,Side,Qty,Dealt Qty,Status\n9:21,X,B,40,2,Cancelled", (1, 2, 0)),
    "Qty beside Order Qty": ("Time,Order ID,Symbol,Side,Order Qty,Qty\n9:20,1,X,B,10,2\n9:21,1,X,B,10,2", (1, 4, 0)),
    "a trade number twice": ("Time,Trade No,Symbol,Side,Qty\n" + "9:20,7,X,B,4\n" * 2, (1, 4, 0)),
    "an execution number twice": ("Time,Execution #,Symbol,Side,Qty\n" + "9:20,7,X,B,4\n" * 2, (1, 4, 0)),
    "dated totals": ("Date,Symbol,Qty\n2026-12-01,X,4\n2026-12-01,X,-1\n2026-12-01,X Total,3", (2, 4, 1)),
    "cancelled orders under the same header": (
        f"Filled Orders\n{PLAIN}9:20,X,B,2,9\n\nCancelled Orders\n{PLAIN}9:25,X,B,50,8",
        (1, 2, 0),
    ),
    "positions under the same header": (f"Trades\n{PLAIN}9:20,X,B,2,9\n\nPositions\n{PLAIN}9:00,X,B,50,8", (1, 2, 0)),
    "trades with a status, beside their orders": (
        "Orders\nTime,Symbol,Side,Qty,Status\n9:20,X,B,4,Filled\n\n"
        "Trades\nTime,Symbol,Side,Qty,Price,Status\n9:21,X,B,4,9,Filled",
        (1, 4, 0),
    ),
    "a trade past the limit of a working order": (
        f"Orders\nTime Placed,Symbol,Side,Qty,Price,Status\n9:00,X,B,5,8,Working\n\nTrades\n{PLAIN}9:21,X,B,2,9",
        (2, 2, 0),
    ),
    "an order that filled between two exports": (FUTU_EARLY + FUTU_LATE, (1, 4, 0)),
    "the same, newest first": (FUTU_LATE + FUTU_EARLY + FUTU_LATE, (1, 4, 0)),
    "a round trip that closes": (
        "Symbol,Direction,Opening Time,Closing Time,Closing Price,Quantity\nX,Sell,9:20,9:40,9,1",
        (2, 1, 1),
    ),
    "round trips with one time": (
        "Time,Symbol,Side,Qty,Entry Price,Exit Price\n9:20,X,Long,2,9,10\n9:30,X,Long,1,9,",
        (3, 3, 2),
    ),
    "a round trip twice": ("Id,ContractName,EnteredAt,ExitedAt,Size,Type\n" + "1,X,9:20,9:25,2,Long\n" * 2, (2, 2, 2)),
    "sizes with a unit": ("时间,代码,方向,数量\n9:20,X,卖出,2张", (1, 0, 2)),
}


@pytest.mark.parametrize("case", COUNTS)
def test_counts(case):
    text, expected = COUNTS[case]
    reading = read(text)[1]
    assert list(reading.series) == ["X"]
    assert (reading.orders, reading.series["X"]["bought"], reading.series["X"]["sold"]) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Time,Symbol,Description,Side,Qty\n9:20,HSI,HSI 30DEC26 25000 Put,B,1",
        "Time,Symbol,Strike,P/C,Side,Qty\n9:20,HSI,25000,P,B,1",
        fix("D 11=a 55=ES 107=ESZ6P5900 54=2 38=2"),
    ],
)
def test_a_put_under_its_underlyings_symbol(text):
    assert [each["kind"] for each in read(text)[1].series.values()] == ["put"]


@pytest.mark.parametrize(
    ("series", "cell", "price"),
    [
        ("ZNZ6", "110'165", "110.515625"),
        ("ZFZ6", "108-16+", "108.515625"),
        ("ZTZ6", "104'082", "104.2578125"),
        ("ZBZ6", "118'16", "118.5"),
        ("ZCZ6", "450'2", "450.25"),
        ("SMIZ6", "12'165", "12165"),
        ("X", "@1.85", "1.85"),
    ],
)
def test_prices(series, cell, price):
    assert [each["price"] for each in read(f"{PLAIN}9:20,{series},B,1,{cell}")[0] if each["op"] == "order"] == [price]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Symbol,Side,Qty,Entry Time,Exit Time\n2026-12-01,X,Long,2,23:50,00:10",
        "Time,Time Zone,Symbol,Side,Qty\n2026-12-01 15:50,UTC,X,B,1\n2026-12-02 01:10,JST,X,B,1",
    ],
    ids=["a round trip past midnight", "a column of zones"],
)
def test_first_and_last(text):
    got = read(text)[1].as_json()
    assert (got["first"], got["last"]) == ("2026-12-01T23:50:00+08:00", "2026-12-02T00:10:00+08:00")

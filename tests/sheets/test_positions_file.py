from decimal import Decimal

import pytest

from tradeguard.sheets import positions_file
from tradeguard.sheets.table import Unreadable
from tradeguard.sheets.writing import xlsx_bytes

RATES = {"USD": Decimal("7.8")}
CLEAN = ([("A1", "HSIZ6", 1200, "26000.5"), ("A1", "HHIZ6", -3, None)], [("A1", Decimal("-1234567.5"))])


def read(text):
    return positions_file.read(text.encode() if isinstance(text, str) else text, RATES)


@pytest.mark.parametrize(
    "text",
    [
        "Account,Series,Quantity,Price,Equity\nA1,,,,-1234567.5\nA1,HSIZ6,1200,26000.5,\nA1,HHIZ6,-3,,",
        "Statement\n\nA/C No.;Contract;Long;Short;Sett. Price;Net Liq\n"
        "A1;HSIZ6;1.200;-;26.000,50;1.234.567,50-\nA1;HHIZ6;1;4;;1.234.567,50-\nTotal;;1.201;4;;",
        'Client Code,Symbol,B/S,Lots,Close,NLV\nA1,HSIZ6,B,"1,200",26000.5,"(1,234,567.50)"\n'
        "Client Code,Symbol,B/S,Lots,Close,NLV\n'A1,HHIZ6,Sell,3,,",
        "戶口\t合約\t持倉\t結算價\t權益\t貨幣\n"
        "Ａ１\tHSIZ6\t+1200\t26000.5\t1,234,567.50 DR\t港元\nA1\tHHIZ6\t(3)\t\t\tUSD",
        xlsx_bytes(
            [positions_file.HEADER, ("A1", "HSIZ6", 1200, "26000.5", "-1234567.5"), ("A1", "HHIZ6", -3)],
        ),
    ],
    ids=["plain", "long and short", "sides", "chinese", "xlsx"],
)
def test_a_statement_reads_as_the_clean_file(text):
    file = read(text)
    assert file.faults == []
    assert ([each[1:] for each in file.positions], [each[1:3] for each in file.equities]) == CLEAN


def test_equity_in_several_currencies_is_converted_and_a_file_of_it_says_nothing_of_positions():
    file = read("Account,Equity,Ccy,Cash\nA1,100000000000000,HKD,5\nA1,10.01,usd,5")
    assert ([each.amount for each in file.equities], file.has_positions) == ([10**14, Decimal("78.08")], False)
    assert file.ignored == ["Cash"]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (",HSIZ6,1,,,", "account is empty"),
        ("A2,HSIZ6,,,,", "quantity is empty"),
        ("A2,,1,,,", "series is empty"),
        ("A2,,,,,", "neither a series nor equity"),
        ("A2,HSIZ6,1.5,,,", "“1.5” is not whole"),
        ("A2,HSIZ6,2000000000,,,", "more than 1,000,000,000"),
        ("A2,HSIZ6,1,abc,,", "Price: “abc” is not a number"),
        ("A2,HSIZ6,1,200,26000,,", "comma in a number"),
        ("A2,,,,5,EUR", "no rate for EUR"),
        ("A2,,,,1.2E+09,", "rounded by a spreadsheet"),
        ("A1,,,,6,", "differs from that on line 2"),
        ("A1,HSIZ6,1,,5,USD", "would count twice"),
    ],
)
def test_a_fault_is_told_by_line(row, words):
    ((line, text),) = read(f"Account,Series,Quantity,Price,Equity,Currency\nA1,,,,5,\n{row}\nA3,HSIZ6,1,,,").faults
    assert (line, words in text) == (3, True), text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Account,Series,Long,Short,Net\nA1,HSIZ6,5,2,4", "Long less short is 3"),
        ("Account,Series,Side,Qty\nA1,HSIZ6,Long,-4", "the quantity is negative"),
        ("Account,Series,Side,Qty\nA1,HSIZ6,,4", "must be Long, Short"),
    ],
)
def test_columns_that_disagree_are_a_fault(text, words):
    assert words in read(text).faults[0][1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A1,HSIZ6,1", "No row names the columns"),
        ("Account,Series,Long\nA1,HSIZ6,1", "no column Quantity, or Long and Short"),
        ("Account,Quantity,Equity\nA1,1,5", "no column Series"),
        ("Account,Client,Equity\nA1,B,5", "two columns for the account"),
        ("Account,Series,Quantity\n", "no positions and no equity"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(text, words):
    with pytest.raises(Unreadable, match=words):
        read(text)

from decimal import Decimal

import pytest

from tests.engine.analysis.test_blotter import read
from tradeguard.sheets.table import Unreadable

USD = {"USD": Decimal("7.8")}
DOLLARS = "Time,Symbol,Side,Qty,Price,Multiplier,Currency\n9:30,ESZ6,Buy,2,6000,50,USD\n"
AT_MOST = "PTLG,Parameter,Value\n*,MAX_ORDER_VALUE,{}\n"


def blotter(titles, cells):
    return f"Time,Symbol,Side,Qty,{titles}\n9:30,ESZ6,Buy,2,{cells}\n"


@pytest.mark.parametrize(
    ("titles", "cells", "margin"),
    [
        ("Price,Margin,Currency", "6000,15000,USD", 117_000),
        ("Price,Margin,CCY,CCY", "6000,15000,us$,", 117_000),
        ("Price,Margin (USD)", "6000,15000", 117_000),
    ],
)
def test_dollars_are_converted_or_refused_by_name(titles, cells, margin):
    with pytest.raises(Unreadable, match="ESZ6 is in USD.*--rate USD=RATE, such as --rate USD=7.8"):
        read(blotter(titles, cells))
    _, (series,), notes = read(blotter(titles, cells), rates=USD)
    assert series.rate == margin and "USD is converted to HKD at 7.8." in notes


@pytest.mark.parametrize(
    ("titles", "cells"), [("Price,Multiplier,CurrencyPrimary", "6000,50,USD"), ("Price [usd],Multiplier", "6000,50")]
)
def test_a_guessed_margin_in_dollars_needs_no_rate(titles, cells):
    _, (series,), notes = read(blotter(titles, cells))
    assert series.rate == 234_000 and "USD is converted to HKD at 7.8. --rate changes that." in " ".join(notes)
    assert read(blotter(titles, cells), rates={"USD": Decimal(7)})[1][0].rate == 210_000


def test_every_currency_without_a_rate_is_named_at_once():
    with pytest.raises(Unreadable, match="--rate EUR=RATE. The file also has JPY"):
        read(DOLLARS + "9:31,FDXZ6,Buy,2,6000,25,EUR\n9:31,NKZ6,Buy,2,6000,500,JPY")


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Price,Margin,Currency", "6000,15000,HKD"),
        ("Price (AVG),Margin", "6000,15000"),
        ("Margin (HKD),Currency", "15000,USD"),
    ],
)
def test_a_margin_in_hkd_needs_no_rate(titles, cells):
    assert read(blotter(titles, cells))[1][0].rate == 15_000


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (DOLLARS + "9:31,ESZ6,Buy,2,6000,50,EUR", "ESZ6 is in USD on line 2, and in EUR on line 3"),
        (blotter("Margin,Currency", "HK$15000,USD"), "is in HKD, and its row is in USD"),
        (blotter("Currency,Currency", "USD,EUR"), "could each be the currency"),
        (blotter("Currency", "$"), "three letters"),
    ],
)
def test_a_doubt_about_the_currency_is_refused(text, fault):
    with pytest.raises(Unreadable, match=fault):
        read(text, rates=USD)


def test_an_orders_value_counts_its_multiplier_and_its_currency(what_if):
    assert what_if(DOLLARS, None, "--margin", "ES=100000")[0] == 0
    status, printed, _ = what_if(DOLLARS, AT_MOST.format(1), "--margin", "ES=100000")
    assert status == 1 and "--rate USD=RATE" in printed
    assert "none of 1 order refused" in what_if(DOLLARS, AT_MOST.format(4_680_000), "--rate", "usd=7.8")[1]
    assert "1 of 1 order would have been" in what_if(DOLLARS, AT_MOST.format(4_679_999), "--rate", "usd=7.8")[1]

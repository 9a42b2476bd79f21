import pytest

from tests.support import world

pytestmark = pytest.mark.usefixtures("on_the_worlds_day")

GOLD = "series,kind,type,class,multiplier,long_umr,short_umr,Currency\nGDUZ6,future,GDUF,GDUFUT,1000,8000,8000.01,USD\n"
SILVER = {"series": "SIUZ6", "kind": "future", "type": "SIUF", "class": "SIUFUT", "long_umr": "1", "short_umr": "1"}


def set_rate(operations, rate, status=200, currency="USD", **more):
    return operations.post("currencies/", status, currency=currency, rate=rate, **more)


def table(operations):
    return [
        (row["currency"], row["rate"], row["series"], row["waiting"])
        for row in operations.get("currencies/")["results"]
    ]


def test_each_change_of_a_rate_is_audited_and_one_from_a_stale_page_is_refused(operations, notes):
    set_rate(operations, "7.80", currency="usd", shown="")
    set_rate(operations, "7.8")
    set_rate(operations, "7.75", shown="7.8")
    assert "is now: 7.75" in set_rate(operations, "7.9", 409, shown="7.8")["text"]
    assert table(operations) == [("USD", "7.75", 0, 0)]
    operations.post("currencies/USD/delete/")
    operations.post("currencies/USD/delete/", 404)
    assert [(note["action"], note["old"], note["new"], note["reason"]) for note in notes("rate of USD")] == [
        ("Insert", None, "7.8", "Because"),
        ("Update", "7.8", "7.75", "Because"),
        ("Remove", "7.75", None, "Because"),
    ]


def test_only_a_plain_rate_within_its_bounds_is_taken(operations):
    for rate in ("0", "-1", "7,812", "NaN", "1e3", "1000000.1", "0.000000001", "7.8.1"):
        assert "such as 7.8" in set_rate(operations, rate, 400)["text"]
    assert "HKD needs no rate" in set_rate(operations, "2", 400, currency="HK$")["text"]
    assert "three letters" in set_rate(operations, "2", 400, currency="Dollar")["text"]
    set_rate(operations, "1000000", currency="XAU")
    set_rate(operations, "0.00000001", currency="IRR")
    assert table(operations) == [("IRR", "0.00000001", 0, 0), ("XAU", "1000000", 0, 0)]


def test_a_margin_file_in_dollars_is_converted_or_refused_by_name(market, operations, order):
    file = "Series,Long,Short,Margin,Settlement,CCY\nHSIZ6,10000,10000.01,500,26000,usd\nHHIZ6,41000,41000,,,\n"
    assert operations.upload("rates", file, 400)["faults"] == [
        {"line": 2, "text": "currency: there is no rate for USD."}
    ]
    set_rate(operations, "7.8")
    for amount, fault in (("HK$10000", "is in HKD, and its row is in USD"), ("9999999999999", "is more than HKD")):
        assert fault in operations.upload("rates", file.replace("Z6,10000", f"Z6,{amount}"), 400)["faults"][0]["text"]

    assert operations.upload("rates", file)["conversions"] == ["USD is converted to HKD at 7.8."]
    operations.roll()

    terms = operations.terms("HSIZ6")
    assert [terms[name] for name in ("long_umr", "short_umr", "margin", "settlement")] == [
        "78000",
        "78000.08",
        "3900",
        "26000",
    ]
    assert "price_currency" not in terms and operations.terms("HHIZ6")["long_umr"] == "41000"
    assert order()["ok"]
    assert market.query({"op": "counters", "ptlg": world.BASE})["counters"]["GROSS_FUTURES_LONG"] == "78000"


def test_a_series_follows_the_table_at_each_roll_and_not_before(market, operations, order):
    set_rate(operations, "7.7")
    operations.upload("instruments", GOLD)
    assert "GDUZ6 is priced in USD" in operations.post("currencies/USD/delete/", 409)["text"]
    set_rate(operations, "7.8")
    operations.roll()
    market.call({"op": "limit", "ptlg": world.BASE, "name": "MAX_ORDER_VALUE", "value": 1}, actor="test")
    assert order("GDUZ6")["value"] == "780000"

    set_rate(operations, "8")
    assert operations.upload("instruments", operations.get("instruments.csv"))["changed"] == 0
    operations.post("series/correct/", series="GDUZ6", central_max_size="50")
    assert order("GDUZ6")["value"] == "780000" and table(operations) == [("USD", "8", 1, 1)]

    operations.roll()
    assert order("GDUZ6")["value"] == "800000" and table(operations) == [("USD", "8", 1, 0)]
    assert operations.terms("GDUZ6")["long_umr"] == "61600"


def test_a_series_has_the_tables_rate_or_its_own_and_never_both(market, operations):
    assert "no rate for USD" in operations.post("series/", 400, price_currency="USD", **SILVER)["text"]
    set_rate(operations, "7.8")
    assert (
        "table's rate, 7.8"
        in operations.post("series/", 400, price_currency="USD", currency_rate="7", **SILVER)["text"]
    )
    operations.post("series/", price_currency="USD", currency_rate="", **SILVER)
    assert operations.terms("SIUZ6")["currency_rate"] == "7.8"

    operations.upload("instruments", "series,price_currency,currency_rate\nSIUZ6,,7\nhsiz6,USD,")
    set_rate(operations, "8")
    operations.roll()
    assert [operations.terms(name)["currency_rate"] for name in ("SIUZ6", "HSIZ6")] == ["7", "8"]

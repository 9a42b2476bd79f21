"""The settlement price that operations see and set is the one that the engine has."""

import pytest

pytestmark = pytest.mark.usefixtures("on_the_worlds_day")

HEADER = "series,long_umr,short_umr,settlement\n"


@pytest.fixture
def settle(market, operations):
    def finalize(price):
        assert operations.client.post("/api/v1/clearing/finalize/", {"prices": {"HSIZ6": price}}).status_code == 200

    return finalize


@pytest.fixture
def price(market, operations):
    def agreed():
        enforced = market.query({"op": "depth", "series": "HSIZ6"})["series"]["settlement"]
        assert operations.terms("HSIZ6")["settlement"] == enforced
        (line,) = [line for line in operations.get("rates.csv").decode().splitlines() if line.startswith("HSIZ6,")]
        assert line.endswith(f",{enforced}")
        return enforced

    return agreed


def test_series_shows_the_settled_price_and_a_correction_can_bring_the_old_one_back(operations, settle, price):
    settle("26300")
    operations.post("series/correct/", series="HSIZ6", long_umr="110000")
    assert price() == "26300"
    assert operations.post("series/correct/", series="HSIZ6", settlement="26300")["differences"] == []
    reply = operations.post("series/correct/", series="HSIZ6", settlement="26000")
    assert reply["differences"] == [{"field": "settlement", "old": "26300", "new": "26000"}]
    assert price() == "26000"


def test_an_upload_sets_a_price_that_it_changes_and_not_one_that_it_repeats(operations, settle, price):
    settle("26300")
    changes = operations.upload("rates", HEADER + "HSIZ6,100000,100000,26000")["changes"]
    assert changes[0]["differences"] == [{"field": "settlement", "old": "26300", "new": "26000"}]
    operations.roll()
    assert price() == "26000"

    settle("26400")
    operations.upload("rates", HEADER + "HSIZ6,120000,100000,26400")
    settle("26500")
    operations.roll()
    assert (price(), operations.terms("HSIZ6")["long_umr"]) == ("26500", "120000")

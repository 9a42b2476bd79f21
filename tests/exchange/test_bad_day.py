import signal

import pytest

from tests.reports.desk import report
from tests.support import world
from tests.support.engine import running_engine, wait_for
from tradeguard.client import EngineClient
from tradeguard.exchange.provision import provision


def limit(name, value):
    provision([{"op": "limit", "ptlg": world.BASE, "name": name, "value": value}], actor="test")


def test_a_correction_shows_who_would_breach_and_then_blocks_them(market, operations, order, notes):
    limit("GROSS_FUTURES", 500_000)
    order(qty=4)
    operations.upload("rates", "HSIZ6,110000,110000")
    correction = {"series": "hsiz6", "long_umr": "150k", "reason": "Wrong file"}

    preview = operations.post("series/correct/", dry_run=True, **correction)

    breach = {"ptlg": world.BASE, "counter": "GROSS_FUTURES_LONG", "tradable": None, "value": "600000", "limit": 500000}
    assert (preview["breaches"], preview["in_force"]) == ([breach], False)
    assert "sets long_umr to 110000 at the roll" in preview["staged"][0]
    assert operations.terms("HSIZ6")["long_umr"] == "100000"
    assert market.query({"op": "counters", "ptlg": world.BASE})["blocks"] == []

    assert operations.post("series/correct/", **correction)["in_force"]

    assert order()["reason"] == "exposure"
    assert operations.terms("HSIZ6").items() >= {"long_umr": "150000", "short_umr": "100000"}.items()
    (note,) = notes("long_umr of HSIZ6")
    assert (note["old"], note["new"], note["reason"]) == ("100000", "150000", "Wrong file")


def test_a_series_is_added_at_once_and_the_morning_page_misses_its_rate(market, operations, api, order):
    new = {"series": "HSIM7", "kind": "future", "type": "hsif", "class": "HSIFUT"}
    assert "tick" in operations.post("series/", 400, tick="one", **new)["fields"]
    assert "positive" in operations.post("series/", 400, tick="0", **new)["text"]
    operations.post("series/correct/", 404, series="HSIM7", long_umr="1")
    operations.post("series/", **new)
    operations.post("series/", 409, **new)
    assert order("HSIM7")["reason"] == "no_margin_rate"
    assert b"HSIM7" in api("manager").get("/api/v1/morning/").content

    body = b'{"series": "HSIM7", "long_umr": 1234567890123.45, "short_umr": 1, "reason": "x"}'
    operations.client.post("/api/v1/exchange/series/correct/", body, content_type="application/json")

    assert order("HSIM7")["ok"]
    assert operations.terms("HSIM7").items() >= {"long_umr": "1234567890123.45", "type": "HSIF"}.items()
    assert b"HSIM7" not in api("manager").get("/api/v1/morning/").content


def test_a_suspended_series_stays_so_through_a_correction(market, operations, order):
    operations.post("series/", series="HSIZ6/H7", kind="combo", type="S", legs="HSIZ6:-1 HSIH7:1", **{"class": "SC"})
    operations.post("series/suspend/", series="HSIZ6/H7")
    operations.post("series/correct/", series="HSIZ6/H7", central_max_size="10")
    assert order("HSIZ6/H7")["reason"] == "suspended"
    assert [row["series"] for row in operations.get("series/", state="suspended")["results"]] == ["HSIZ6/H7"]
    operations.post("series/resume/", series="HSIZ6/H7")
    assert order("HSIZ6/H7")["ok"]
    assert operations.post("series/suspend/", 404, series="NONE")["reason"] == "unknown_series"


def test_the_risk_functions_go_off_and_on_with_a_reason(market, operations, order):
    limit("ORDER_RATE", 0)
    operations.post("risk-functions/", enabled=False, reason="Checks misfire")
    assert operations.get("status/")["risk_enabled"] is False
    assert order()["ok"]
    operations.post("risk-functions/", enabled=True)
    assert order()["reason"] == "order_rate"
    assert switches(operations) == [("Off", "Checks misfire"), ("On", "Because")]


def switches(operations):
    rows = report(operations.client, "exchange-audit.lis")
    return [(row["New Value"], row["Reason"]) for row in rows if row["Item"].lower() == "risk functions"]


@pytest.fixture
def process(tmp_path, settings):
    settings.DATA_DIR = tmp_path / "data"
    with running_engine(settings.DATA_DIR) as running:
        yield running


def test_a_switch_that_a_slow_engine_takes_late_is_audited_with_its_reason(process, operations, monkeypatch):
    provision(world.commands(), actor="set-up")
    monkeypatch.setitem(EngineClient.call.__kwdefaults__, "timeout", 0.2)
    process.send_signal(signal.SIGSTOP)
    try:
        reply = operations.post("risk-functions/", 503, enabled=False, reason="Checks misfire")
    finally:
        process.send_signal(signal.SIGCONT)
    assert "may have taken effect, or may yet" in reply["text"]
    wait_for(lambda: not process.query({"op": "overview"})["risk_enabled"])
    assert switches(operations) == [("Off", "Checks misfire")]


def test_the_exchange_audits_download_follows_the_pages_filters(market, operations):
    operations.post("risk-functions/", enabled=False, reason="Checks misfire")
    operations.post("series/suspend/", series="HSIZ6", reason="Wrong terms")

    def items(**query):
        return [row["Item"] for row in report(operations.client, "exchange-audit.lis", **query)][:-1]  # less its hash

    assert items(q="misfire") == ["Risk Functions"]
    assert items(category="Supervisory Action", q="hsiz6") == ["Suspend series HSIZ6"]
    assert items(category="Access", q="hsiz6") == []


def test_the_matching_changes_only_before_the_first_order(market, operations, order, notes):
    operations.post("matching/", matching="external")
    order()
    assert "before any order" in operations.post("matching/", 400, matching="internal")["text"]
    assert operations.get("status/")["matching"] == "external"
    assert len(notes("Matching")) == 1


def test_a_misspelt_dry_run_changes_nothing(market, operations):
    before = operations.terms("HSIZ6")
    assert "dry_run" in operations.post("series/correct/", 400, series="HSIZ6", long_umr="1", dryrun=True)["text"]
    assert "dry_run" in operations.upload("rates", "HSIZ6,1,2", 400, "&dryrun=1")["text"]
    assert (operations.terms("HSIZ6"), operations.get("uploads/")["total"]) == (before, 0)


def test_an_id_can_be_suspended_while_the_risk_functions_are_off(market, operations, order):
    operations.post("risk-functions/", enabled=False)
    operations.post("trading-ids/ZZA1234/suspend/")
    assert order()["reason"] == "suspended"


def test_a_correction_does_only_what_its_review_showed(market, operations, order):
    limit("GROSS_FUTURES", 500_000)
    correction = {"route": "series/correct/", "series": "HSIZ6", "long_umr": "150k"}
    digest = operations.post(dry_run=True, **correction)["digest"]
    order(qty=4)
    assert f"would block {world.BASE}" in operations.post(status=409, digest=digest, **correction)["text"]

    digest = operations.post(dry_run=True, **correction)["digest"]
    operations.post(**correction | {"long_umr": "110k"})
    assert "changed since your review" in operations.post(status=409, digest=digest, **correction)["text"]
    assert market.query({"op": "counters", "ptlg": world.BASE})["blocks"] == []

    digest = operations.post(dry_run=True, **correction)["digest"]
    for _ in "first", "repeat":
        assert operations.post(digest=digest, **correction)["in_force"]
    assert order()["reason"] == "exposure"


def test_a_correction_warns_of_a_rate_that_stops_counting(market, operations):
    def caution(rate):
        return operations.post("series/correct/", dry_run=True, series="HSIZ6", long_umr=rate)["caution"]

    assert caution("") == "It has no rate, so it can't be traded, and its long side stops counting toward exposure"
    assert caution("0") == "With a rate of 0, its long side stops counting toward exposure"
    assert (caution("200000"), caution("110000")) == ("A rate at least halves or doubles", "")


def test_with_the_risk_functions_off_a_correction_names_who_switching_on_would_block(market, operations, order):
    limit("GROSS_FUTURES", 500_000)
    order(qty=4)
    operations.post("risk-functions/", enabled=False)
    reply = operations.post("series/correct/", series="HSIZ6", long_umr="150k")
    assert (reply["risk_enabled"], [breach["ptlg"] for breach in reply["breaches"]]) == (False, [world.BASE])
    operations.post("risk-functions/", enabled=True)
    assert order()["reason"] == "exposure"


@pytest.mark.parametrize(
    ("name", "value", "tradable"), [("GROSS_FUTURES", 500_000, None), ("ORDER_RATE", 1, None), ("OPEN_BUY", 5, "HSIF")]
)
def test_switching_on_first_names_whom_it_would_block(market, operations, order, name, value, tradable):
    on_a_tradable = {"tradable": tradable} if tradable else {}
    provision([{"op": "limit", "ptlg": world.BASE, "name": name, "value": value, **on_a_tradable}], actor="test")
    operations.post("risk-functions/", enabled=False)
    order(qty=3)
    assert operations.get("risk-functions/") == {"breaching": [], "blocked": []}
    order(qty=3)
    assert operations.get("risk-functions/") == {"breaching": [world.BASE], "blocked": []}
    operations.post("risk-functions/", enabled=True)
    operations.post("risk-functions/", enabled=False)
    assert operations.get("risk-functions/") == {"breaching": [], "blocked": [world.BASE]}


def test_operations_resume_a_venue_whose_recovery_cannot_end_by_itself(market, operations, order, notes):
    assert market.call({"op": "recovering", "venue": "BROKER", "routing": {"*": "BROKER"}}, actor="test")["ok"]
    assert order()["reason"] == "recovering"
    assert operations.post("venues/resume/", venue="BROKER", reason="Its desk holds nothing")["in_force"]
    assert order()["ok"]
    assert [note["reason"] for note in notes("Resume venue BROKER")] == ["Its desk holds nothing"]
    operations.post("venues/resume/", 409, venue="BROKER", reason="Again")

import io
import re

import openpyxl
import pytest

from tests.reports.desk import cancel, download, limit, order, press, report, roll
from tests.support.world import ALGO, BASE, DATE, OTHER, commands
from tradeguard.exchange.provision import provision
from tradeguard.reports.models import WOULD_REFUSE, AuditRecord
from tradeguard.reports.peaks import permille
from tradeguard.reports.tasks import near_misses

TIMESTAMP = r"\d{8}-\d\d:\d\d:\d\d\.\d{3}"


def peaks(client, **query):
    rows = report(client, "utilization.lis", **query)
    return {
        (row["PTLG"], row["Tradable/RiskGroup"], row["Risk Type"]): (row["Max Utilization"], row["Max Utilization %"])
        for row in rows
    }


@pytest.fixture
def traded(market):
    limit(market, "GROSS_FUTURES", 370_000)
    limit(market, "MAX_SIZE", 5, tradable="HSIF")
    cancel(market, order(market, 4))
    limit(market, "GROSS_FUTURES", 9_000_000)
    order(market, 1, user="ABC1001")
    return market


def test_a_peak_is_of_the_limit_in_force_then_and_outlives_the_roll(traded, api):
    today = peaks(api("manager"))
    header, first, *_ = download(api("manager"), "utilization.lis").decode().splitlines()
    roll("2026-11-17")

    assert header == (
        "Timestamp,Exchange Participant,Trading Member,PTLG,Tradable/RiskGroup,Risk Type,"
        "Max Utilization,Max Utilization %,Max Utilization Time"
    )
    assert re.fullmatch(rf"{TIMESTAMP},HKCZZA,HKZZA,{BASE},GROUP,GROSS_FUTURES_LONG,400000,108.10%,{TIMESTAMP}", first)
    assert today[BASE, "HSIF", "MAX_SIZE"] == ("4", "80.00%")
    assert peaks(api("manager"), date=DATE) == peaks(api("unit"), date=DATE) == today
    assert (BASE, "GROUP", "GROSS_FUTURES_LONG") not in peaks(api("manager"))
    assert {ptlg for ptlg, _, _ in peaks(api("other"), date=DATE)} == {OTHER}


def test_the_page_and_the_workbook_agree_and_keep_firms_apart(traded, api):
    page = api("unit").get("/api/v1/utilization/?limit=2").json()
    sheet = openpyxl.load_workbook(io.BytesIO(download(api("unit"), "utilization.xlsx"))).active

    assert [(peak["risk_check"], peak["percent"]) for peak in page["peaks"]] == [
        ("Gross Futures Long", "108.1"),
        ("Max Order Size", "80.0"),
    ]
    assert page["total"] == sheet.max_row - 1
    assert {cell.value for cell in sheet["D"][1:]} == {BASE}
    assert (sheet["G2"].value, sheet["H2"].value, sheet["H2"].number_format) == (400_000, 1.081, "0.00%")
    assert api("unit").get("/api/v1/utilization/?q=order+size+hsif").json()["peaks"][0]["value"] == "4"


def test_the_morning_page_gets_yesterday_s_near_misses(traded, logins):
    assert near_misses(logins["manager"]).findings == []
    roll("2026-11-17")

    findings = near_misses(logins["manager"]).findings

    assert [finding.text for finding in findings] == [
        "Gross Futures Long reached 400,000 of 370,000 (108.1%)",
        "Max Order Size in HSIF reached 4 of 5 (80.0%)",
    ]
    assert findings[0].url.startswith(f"/why/?ptlg={BASE}&counter=GROSS_FUTURES_LONG&tradable=&date={DATE}&at=")
    assert near_misses(logins["other"]).findings == []
    roll("2026-11-18")
    assert near_misses(logins["manager"]).findings == []


def test_a_breach_is_remembered_beside_a_higher_peak_under_a_raised_limit(market, api, logins):
    limit(market, "GROSS_FUTURES", 2_000_000)
    order(market, 22)
    limit(market, "GROSS_FUTURES", 20_000_000)
    press(market, "unblock", check="EXPOSURE")
    assert order(market, 28)["ok"]
    roll("2026-11-17")

    gross, *_ = api("manager").get("/api/v1/utilization/", {"date": DATE}).json()["peaks"]

    assert (gross["value"], gross["percent"]) == ("5000000", "25.0")
    assert [gross["fullest"][name] for name in ("value", "limit", "percent")] == ["2200000", 2_000_000, "110.0"]
    assert peaks(api("manager"), date=DATE)[BASE, "GROUP", "GROSS_FUTURES_LONG"] == ("5000000", "25.00%")
    [finding] = near_misses(logins["manager"]).findings
    assert finding.text == "Gross Futures Long reached 2,200,000 of 2,000,000 (110.0%)"


def test_the_morning_page_knows_of_a_warning_and_a_block_that_cuts_brought(market, logins):
    limit(market, "ORDER_RATE", 0, ALGO)
    order(market, 8)
    limit(market, "GROSS_FUTURES", 1_000_000)
    roll("2026-11-17")

    assert [(each.subject, each.text) for each in near_misses(logins["manager"]).findings] == [
        (ALGO, "Order Rate reached 0 of 0"),
        (BASE, "Gross Futures Long reached 800,000 of 1,000,000 (80.0%)"),
    ]


def test_the_morning_page_leaves_out_what_a_drop_copy_would_have_had_refused(engine, logins):
    provision([{"op": "mode", "matching": "external"}, *commands()], actor="set-up")
    press(engine, "stop")
    assert order(engine, op="outside_order", source="BROKER")["ok"]
    roll("2026-11-17")
    assert near_misses(logins["manager"]).findings == []
    assert AuditRecord.objects.filter(item__startswith=WOULD_REFUSE, date=DATE).exists()


def test_a_download_has_the_filters_of_its_page(traded, api):
    order(traded, 1, user="ZZA2001")
    assert set(peaks(api("manager"), ptlg=BASE, q="whole group gross 400,000")) == {
        (BASE, "GROUP", "GROSS_FUTURES_LONG")
    }
    rows = report(api("manager"), ptlg=BASE, category="Breach", q="400,000")
    assert [row["Item"] for row in rows] == ["GROUP", "Audit Hash"]
    assert report(api("manager"), ptlg=ALGO, category="Breach") == rows[1:]
    for name, query in (("audit.lis", {}), ("audit.lis", {"q": "x"}), ("utilization.xlsx", {"ptlg": BASE})):
        response = api("manager").get(f"/api/v1/reports/{name}", query)
        assert ("_FILTERED." in response["Content-Disposition"]) == bool(query)


@pytest.mark.parametrize(
    ("value", "of", "expected"),
    [
        ("216500", 200_000, 1083),
        ("216499.99", 200_000, 1082),
        ("-5", 10, 0),
        ("1", 0, None),
        ("1" + "0" * 30, 1, 10**33),
    ],
)
def test_a_share_is_exact_and_rounds_half_up(value, of, expected):
    assert permille(value, of) == expected

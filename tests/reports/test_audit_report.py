import io
import re
from datetime import UTC, datetime

import openpyxl
import pytest

from tests.reports.desk import download, limit, order, press, report, roll
from tests.support import world
from tests.support.world import ALGO, BASE, DATE, FUTURE, OTHER
from tradeguard.reports.models import AuditRecord
from tradeguard.web import audit
from tradeguard.web.models import AuditNote

FIRM = {"clearer": "HKCZZA", "participant": "HKZZA", "ptlg": BASE}
HEADER = (
    "Timestamp,Exchange Participant,Trading Member,PTLG,Category,User,Action,Effective,Item,Old Value,New Value,"
    "Event Level,Event Risk Type,Event Order ID,Event Side,Event OrderBookID,Reject Code"
)


def change(item, **fields):
    audit.record(audit.Entry(**{"user": "manager", "item": item, "action": "Update", "effective": "IntraDay"} | fields))


def test_a_change_reads_as_in_hkats(market, api):
    change("Email", user="P_CZZA2", action="Remove", effective="Next Day", old="abc@example.com", **FIRM)
    AuditNote.objects.update(at=datetime(2115, 6, 19, 16, 52, 36, 101999, UTC))

    response = api("manager").get("/api/v1/reports/audit.lis", HTTP_ACCEPT="text/csv")

    assert response["Content-Disposition"] == 'attachment; filename="RX_AUDIT00_00_HKCZZA_20261116.LIS"'
    header, row, last = b"".join(response.streaming_content).decode().splitlines()
    assert header == HEADER
    assert row == (
        f"21150620-00:52:36.101,HKCZZA,HKZZA,{BASE},Ref Data,P_CZZA2,Remove,Next Day,Email,abc@example.com,null,,,,,,"
    )
    day_hash = AuditRecord.objects.latest("seq").hash
    assert (
        last == f"21150620-00:52:36.101,HKCZZA,,,Ref Data,TradeGuard,Insert,IntraDay,Audit Hash,null,{day_hash},,,,,,"
    )


def test_a_report_asked_for_at_once_has_the_levels_refusals_and_buttons(market, api):
    limit(market, "GROSS_FUTURES", 200_000)
    limit(market, "MAX_SIZE", 5, tradable="HSIF")
    notice, large, breach, late = order(market, 1), order(market, 6, side="sell"), order(market, 2), order(market, 1)
    press(market, "kill")
    press(market, "unblock", actor="manager", check="EXPOSURE")
    press(market, "unstop", actor="manager")

    rows = [",".join(list(row.values())[4:]) for row in report(api("manager")) if row["PTLG"] == BASE]

    assert rows == [
        f"Notice,ZZA1234,,,GROUP,200000,100000,NOTICE,GROSS_FUTURES_LONG,{notice['id']},Buy,{FUTURE},",
        f"Breach,ZZA1234,,,Refused: max_size,5,6,BREACH,MAX_SIZE,{large['id']},Sell,{FUTURE},-850008",
        f"Breach,ZZA1234,,,GROUP,200000,300000,BREACH,GROSS_FUTURES_LONG,{breach['id']},Buy,{FUTURE},",
        f"Breach,ZZA1234,,,Refused: exposure,200000,300000,BREACH,GROSS_FUTURES_LONG,{late['id']},Buy,{FUTURE},-850006",
        "Supervisory Action,unit,,,KILL SWITCH,,2 cancelled, 0 remaining,,,,,,",
        "Supervisory Action,manager,,,UNBLOCK EXPOSURE,,,,,,,,",
        "Supervisory Action,manager,,,UNSTOP BUTTON,,,,,,,,",
    ]


def test_a_refused_button_is_audited_with_its_cause(market, api):
    limit(market, "ORDER_RATE", 0)
    assert api("manager").post(f"/api/v1/ptlgs/{BASE}/unblock/", {"check": "ORDER_RATE"}).status_code == 409
    market.call({"op": "risk_functions", "enabled": False}, actor="operations")
    for target in ("participants/HKZZA", f"trading-ids/{world.UNASSIGNED}"):
        assert api("unit").post(f"/api/v1/{target}/kill/", {}).status_code == 409

    refused = [row for row in report(api("manager")) if row["Item"].endswith("(refused)")]

    assert [(row["PTLG"], row["User"], row["Item"]) for row in refused] == [
        (BASE, "manager", "UNBLOCK ORDER_RATE (refused)"),
        (world.ALGO, "unit", "KILL SWITCH (refused)"),
        (BASE, "unit", "KILL SWITCH (refused)"),
        (BASE, "unit", f"KILL SWITCH {world.UNASSIGNED} (refused)"),
    ]
    assert "is 0" in refused[0]["New Value"] and "off" in refused[1]["New Value"]


def test_each_role_gets_its_own_firm(market, api):
    for ptlg in (BASE, "HKCZZA_HKZZAMM_BASE", OTHER):
        press(market, "stop", ptlg=ptlg)

    def groups(role, **query):
        return {row["PTLG"] for row in report(api(role), **query)} - {""}

    assert groups("manager") == {BASE, "HKCZZA_HKZZAMM_BASE"}
    assert groups("unit") == groups("unit", clearer="HKCZZA") == {BASE}
    assert groups("other") == groups("operations", clearer="HKCABC") == {OTHER}
    assert groups("operations") == {BASE, "HKCZZA_HKZZAMM_BASE", OTHER}
    assert api("other").get("/api/v1/reports/audit.lis?clearer=HKCZZA").status_code == 404
    refusal = api("manager").get("/api/v1/reports/audit.lis?date=yesterday")
    assert (refusal.status_code, refusal.json()["text"]) == (400, "Date must be a date such as 2026-11-16.")


def test_what_came_before_the_roll_stays_in_its_day_and_that_day_never_changes(market, api):
    change("before", **FIRM)
    press(market, "stop", ptlg=ALGO)
    roll("2026-11-17")
    change("after", **FIRM)

    yesterday = download(api("manager"), "audit.lis", date=DATE)
    press(market, "unstop", ptlg=ALGO)

    assert [row["Item"] for row in report(api("manager"), date=DATE)] == ["before", "STOP BUTTON", "Audit Hash"]
    assert [row["Item"] for row in report(api("manager"))] == ["after", "UNSTOP BUTTON", "Audit Hash"]
    assert download(api("manager"), "audit.lis", date=DATE) == yesterday
    assert download(api("manager"), "audit.lis", date="2020-01-02").decode() == HEADER + "\n"


def test_users_text_stays_text_in_both_files(market, api):
    texts = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1+1", 'a,"b"', "<&>", "訂單", "007"]
    press(market, "stop")
    for text in texts:
        assert order(market, id=text)["reason"] == "stopped"
    change("Note", old="two\r\nlines\x07", new="=cmd", **FIRM)

    rows = report(api("manager"))
    sheet = openpyxl.load_workbook(io.BytesIO(download(api("manager"), "audit.xlsx"))).active

    ids = [row["Event Order ID"] for row in rows if row["Reject Code"] == "-850002"]
    assert ids == [f"'{text}" for text in texts[:5]] + texts[5:]
    assert (rows[-2]["Old Value"], rows[-2]["New Value"]) == (r"two\r\nlines\x07", "'=cmd")
    assert ",".join(cell.value for cell in sheet[1]) == HEADER
    assert [cell.value for cell in sheet["N"][1:] if cell.value] == texts
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}
    assert sheet.max_row == len(rows) + 1


@pytest.mark.parametrize("suffix", ["lis", "xlsx"])
def test_the_exchange_audit_has_reasons_and_no_firm_s_records(market, api, suffix):
    press(market, "stop")
    audit.record(audit.Entry(user="operations", item="Login", category="Access", reason="night shift"))

    content = download(api("operations"), f"exchange-audit.{suffix}")

    if suffix == "xlsx":
        rows = openpyxl.load_workbook(io.BytesIO(content)).active.values
        content = "\n".join(",".join(cell or "" for cell in row) for row in rows).encode()
    assert re.search(rb",Access,operations,,,Login,+night shift", content)
    assert b"Day Roll" in content and BASE.encode() not in content
    assert [row["Category"] for row in report(api("operations")) if row["Item"] == "Login"] == ["Supervisory Action"]

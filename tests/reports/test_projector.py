import json
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from time import monotonic
from types import SimpleNamespace

import pytest
from django.db import connections

from tests.reports.desk import limit, order, press, report, roll
from tests.support.world import BASE, DATE, FUTURE, PRICE, secret
from tradeguard.alerts.models import Alert, Mail
from tradeguard.client import GatewayClient
from tradeguard.engine.journal.history import Batch, Record
from tradeguard.limits.models import Recipient
from tradeguard.ptlg.models import Group
from tradeguard.reports import projector
from tradeguard.reports.lines import Folder, Line, unfold
from tradeguard.reports.models import AuditRecord, Cursor
from tradeguard.reports.projection import Projection
from tradeguard.reports.projector import catch_up
from tradeguard.reports.verify import verify
from tradeguard.web import audit, outbox
from tradeguard.web.models import AuditNote, OutboxRow


def project(*events):
    """For events that only a fault brings about."""
    projection = Projection(Cursor.load())
    record = Record(1_800_000_000_000_000, "engine", b'{"op":"tick"}', b'{"ok":true}', json.dumps(events).encode())
    projection.take_batch(Batch(projection.cursor.batch + 1, DATE, [record]), {})
    projection.save()


def test_a_flood_of_refusals_takes_few_records_and_loses_no_line(market, api):
    limit(market, "MAX_SIZE", 1, tradable="HSIF")
    ids = [f"flood-{number}" for number in range(3000)]
    port = market.query({"op": "health"})["gateway_port"]
    with GatewayClient("127.0.0.1", port, "ZZA1234", secret("ZZA1234"), timeout=60) as gateway:
        for start in range(0, len(ids), 500):
            for id in ids[start : start + 500]:
                gateway.send({"op": "order", "id": id, "series": FUTURE, "side": "buy", "price": PRICE, "qty": 2})
            assert {gateway.reply()["reason"] for _ in range(500)} == {"max_size"}
            if start == 1000:
                press(market, "mass_cancel")

    rows = [row for row in report(api("manager")) if row["PTLG"]]

    assert [row["Event Order ID"] or row["Item"] for row in rows] == [*ids[:1500], "MASS CANCEL", *ids[1500:]]
    assert AuditRecord.objects.count() < 100
    assert Alert.objects.filter(kind="refused").count() == 1
    (found,) = api("manager").get("/api/v1/audit/?q=flood-2345").json()["records"]
    events = api("manager").get(f"/api/v1/audit/{found['seq']}/").json()["events"]
    assert len(events) == found["count"] > 1 and "flood-2345" in [event["order_id"] for event in events]
    assert verify().records == AuditRecord.objects.count()


def test_floods_that_cross_come_out_in_order_of_time():
    folder = Folder()
    lines = [Line(at_us, user=f"user-{at_us % 3}", order_id=str(at_us)) for at_us in range(2000)]
    for line in lines:
        folder.fold(date(2026, 11, 16), line)

    records = [(*line, repeats) for _, line, repeats in folder.records()]

    assert len(records) < 70 and list(unfold(records)) == lines


def test_a_pass_that_fails_leaves_nothing_and_the_next_writes_it_once(market, monkeypatch):
    Recipient.objects.create(group=Group.objects.get(name=BASE), email="risk@example.com")
    press(market, "kill")
    audit.record(audit.Entry(user="manager", item="A change"))

    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(Cursor, "save", lambda cursor: 1 / 0)
        catch_up(60)
    assert (AuditRecord.objects.count(), Alert.objects.count(), Mail.objects.count()) == (0, 0, 0)

    assert catch_up(60) and catch_up(60)
    assert [record.item for record in AuditRecord.objects.exclude(user="set-up").order_by("seq")] == [
        "KILL SWITCH",
        "A change",
    ]
    assert (Alert.objects.count(), Mail.objects.count(), AuditNote.objects.count()) == (1, 1, 0)


def test_projectors_side_by_side_write_one_chain(transactional_db, market):
    def press_and_read(number):
        try:
            press(market, "mass_cancel", actor=f"login-{number}")
            assert catch_up(60)
            return AuditRecord.objects.filter(user=f"login-{number}").count()
        finally:
            connections.close_all()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(press_and_read, range(20))) == [1] * 20
    assert verify().records == AuditRecord.objects.count()


def test_more_notes_than_a_pass_takes_still_land_before_the_roll(market, monkeypatch):
    monkeypatch.setattr(projector, "NOTES_A_PASS", 3)
    audit.record(*(audit.Entry(user="manager", item="Imported") for _ in range(10)))
    roll("2026-11-17")

    assert catch_up(60)

    assert [str(record.date) for record in AuditRecord.objects.filter(item="Imported")] == [DATE] * 10


def test_the_contingency_switch_is_in_every_firm_s_report_and_feed(market, api):
    assert market.call({"op": "risk_functions", "enabled": False}, actor="operations")["ok"]

    for role in ("unit", "other"):
        rows = [row for row in report(api(role)) if row["Item"] == "Risk Functions"]
        assert [(row["User"], row["New Value"]) for row in rows] == [("operations", "Off")]
        assert [alert["title"] for alert in api(role).get("/api/v1/alerts/").json()["alerts"]] == [
            "Risk functions are off"
        ]


def test_unknown_venue_reports_alert_operations_a_few_times_and_are_all_audited(market, api):
    assert market.call({"op": "mode", "matching": "external"}, actor="operations")["ok"]
    assert order(market)["ok"]
    for number in range(15):
        fill = {"op": "fill", "user": "ZZA1234", "id": f"ghost-{number}", "qty": 1, "price": PRICE, "trade_id": "t"}
        market.call(fill, actor="venue")

    rows = [row for row in report(api("operations")) if row["Item"] == "Unknown Venue Report"]
    alerts = api("operations").get("/api/v1/alerts/").json()["alerts"]

    assert [row["Event Order ID"] for row in rows] == [f"ghost-{number}" for number in range(15)]
    assert len(alerts) == 10 and "audit trail only" in alerts[0]["text"]


def test_an_event_of_a_new_kind_or_a_bad_shape_is_kept_and_holds_up_nothing(db):
    project(
        {"event": "margin_call", "clearer": "HKCZZA", "call": "2500000", "collected": True, "alert": "warning"},
        {"event": "level", "ptlg": "half\0an event"},
        {"event": "fill", "user": "ZZA1234", "seq": 1},
        {"event": "set_aside", "alert": "breach", "text": "It made the engine raise."},
    )

    assert list(AuditRecord.objects.order_by("seq").values_list("clearer", "item", "new")) == [
        ("HKCZZA", "Margin Call", "call 2500000, collected true"),
        ("", "Unreadable Event", r"{'event': 'level', 'ptlg': 'half\x00an event'}"),
        ("", "Command Set Aside", "It made the engine raise."),
    ]
    assert list(Alert.objects.order_by("id").values_list("clearer", "level")) == [
        ("HKCZZA", "warning"),
        ("", "warning"),
        ("", "breach"),
    ]


def test_a_journal_shorter_than_the_trail_is_reported_not_skipped(market, api):
    assert catch_up(60)
    Cursor.objects.update(batch=1000)

    response = api("manager").get("/api/v1/reports/audit.lis")

    assert (response.status_code, response.json()["reason"]) == (503, "journal_damaged")
    assert Alert.objects.get().title == "The audit trail has stopped"


def test_a_cut_is_listed_before_its_breach_though_the_projector_is_quicker_than_its_note(market, api, monkeypatch):
    order(market, 5)
    assert catch_up(60)
    finish, passes = outbox._finish, []

    def late(row, reply):
        """The row is finished only once the projector, which has read its batch, waits for it."""
        monkeypatch.setattr(projector, "time", SimpleNamespace(monotonic=monotonic, sleep=lambda _: finish(row, reply)))
        passes.append(catch_up(60))

    monkeypatch.setattr(outbox, "_finish", late)
    cut = {"kind": "limit", "ptlg": BASE, "name": "GROSS_FUTURES", "value": 100_000}
    assert api("manager").post("/api/v1/changes/", {"changes": [cut]}).status_code == 200

    *_, change, breach, _ = report(api("manager"))
    assert (passes, change["Item"], breach["Category"]) == ([True], "GROSS_FUTURES", "Breach")
    assert change["Timestamp"] == breach["Timestamp"]


def test_a_change_that_is_never_recorded_holds_back_alerts_once_and_for_a_second(market, api, monkeypatch):
    order(market, 5)
    assert catch_up(60)
    slept = []
    monkeypatch.setattr(projector, "time", SimpleNamespace(monotonic=lambda: sum(slept), sleep=slept.append))
    cut = {"op": "limit", "ptlg": BASE, "name": "GROSS_FUTURES", "value": 100_000}
    row = OutboxRow.objects.create(command=outbox.batch_of([cut]), actor="manager")
    alerts = Alert.objects.filter(ptlg=BASE).order_by("id").values_list("title", flat=True)

    assert market.call(row.command, actor=row.actor, outbox=row.id)["ok"]  # and its process dies
    assert catch_up(60) and list(alerts.all()) == ["Gross Futures Long"]
    assert market.call(row.command, actor=row.actor, outbox=row.id)["ok"]  # and so does the next
    press(market, "kill")
    assert catch_up(60) and "Kill Switch" in alerts.last()
    assert sum(slept) < 1.1


def test_more_changes_than_a_pass_takes_all_come_before_their_breach(market, api, monkeypatch):
    monkeypatch.setattr(projector, "NOTES_A_PASS", 2)
    order(market, 5)
    names = ["GROSS_FUTURES", "NET_OPTIONS", "GROSS_OPTIONS", "THROTTLE_OPTIONS", "MESSAGE_RATE"]
    cuts = [{"kind": "limit", "ptlg": BASE, "name": name, "value": 100_000} for name in names]
    assert api("manager").post("/api/v1/changes/", {"changes": cuts}).status_code == 200

    assert [row["Item"] for row in report(api("manager"))][-7:] == [*names, "GROUP", "Audit Hash"]


def test_a_roll_is_listed_once(market, api):
    assert api("operations").post("/api/v1/day-roll/").status_code == 200

    rows = report(api("operations"), "exchange-audit.lis")

    assert [row["Item"] for row in rows if row["Old Value"] == DATE] == ["Day Roll"]

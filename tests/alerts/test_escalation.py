"""Acknowledging, escalating, and handing over."""

import threading
from datetime import timedelta

import pytest
from django.db import connections
from django.db.models import F
from django.utils import timezone

from tests.reports.desk import limit, order, report
from tests.support.world import BASE
from tradeguard.alerts.announcer import Announcer
from tradeguard.alerts.escalation import escalate_due
from tradeguard.alerts.models import Alert, Destination, Escalation, Mail
from tradeguard.alerts.services import announce
from tradeguard.reports.projector import catch_up
from tradeguard.web.models import Login


@pytest.fixture
def on_call(api):
    for address, wait in (("first@zza.example", 5), ("head@zza.example", 15)):
        added = api("manager").post("/api/v1/destinations/", {"kind": "mail", "address": address, "wait": wait})
        assert added.status_code == 201


def breach(title="Net Futures"):
    announce(kind="news", title=title, level="breach", clearer="HKCZZA", participant="HKZZA", ptlg=BASE)
    return Alert.objects.latest("id").id


def minutes_pass(minutes):
    Escalation.objects.update(due=F("due") - timedelta(minutes=minutes))
    escalate_due()
    return list(Mail.objects.order_by("id").values_list("address", flat=True))


def acknowledge(client, *alerts, **body):
    return client.post("/api/v1/alerts/acknowledge/", {"alerts": alerts, **body})


def feed(client, **query):
    return client.get("/api/v1/alerts/", query).json()["alerts"]


def test_a_breach_escalates_to_each_destination_in_its_time_and_once(market, api, on_call, settings):
    settings.PUBLIC_URL = "https://risk.example"
    limit(market, "GROSS_FUTURES", 150_000)
    order(market, qty=2)
    assert catch_up(60)

    assert minutes_pass(4) == []
    assert minutes_pass(1) == minutes_pass(1) == ["first@zza.example"]
    assert minutes_pass(9) == minutes_pass(60) == ["first@zza.example", "head@zza.example"]

    mail, alert = Mail.objects.earliest("id"), Alert.objects.get(kind="level")
    assert mail.subject == "TradeGuard: A breach not acknowledged for 5 min"
    assert mail.body == (
        f"{BASE}: Gross Futures Long, 200,000 against a limit of 150,000, set by the clearer.\n\n"
        f"https://risk.example/alerts/?id={alert.id}\n"
    )
    assert sum("not acknowledged for 5" in row["Item"] for row in report(api("manager"))) == 1


def test_only_the_clearer_s_own_staff_end_its_escalation_and_all_see_who_answered(market, api, on_call):
    alert = breach()
    assert acknowledge(api("other"), alert).status_code == 404
    acknowledge(api("unit"), alert, comment="Ours, fixing")
    acknowledge(api("operations"), alert)
    assert [each["id"] for each in feed(api("manager"), unacknowledged=True)] == [alert]
    assert minutes_pass(5) == ["first@zza.example"]

    assert acknowledge(api("manager"), alert, comment="Called\nthem").json() == {"acknowledged": 1}
    assert acknowledge(api("approver"), alert).json() == {"acknowledged": 0}

    assert minutes_pass(60) == ["first@zza.example"]
    (seen,) = feed(api("approver"), id=alert)
    assert seen["acknowledged"] and [each["by"] for each in seen["remarks"]] == ["unit", "operations", "manager"]
    assert feed(api("approver"), unacknowledged=True) == []  # nor does its escalation ask for more
    rows = [row for row in report(api("manager")) if row["Item"].startswith("Acknowledged: Net Futures")]
    assert (rows[-1]["User"], rows[-1]["PTLG"], rows[-1]["New Value"]) == ("manager", BASE, "Called\\nthem")


def test_many_breaches_escalate_as_one_and_acknowledging_that_answers_them_all(api, on_call):
    for number in range(7):
        breach(f"Loss {number}")
    assert minutes_pass(5) == ["first@zza.example"]
    escalation = feed(api("manager"))[0]
    assert escalation["title"] == "7 breaches not acknowledged for 5 min"
    assert acknowledge(api("unit"), escalation["id"]).status_code == 404

    acknowledge(api("manager"), Alert.objects.earliest("id").id)
    assert acknowledge(api("manager"), escalation["id"]).json() == {"acknowledged": 7}

    assert minutes_pass(60) == ["first@zza.example"]


def test_no_firm_reads_or_silences_another_on_an_alert_for_everyone(market, api, on_call):
    assert market.call({"op": "risk_functions", "enabled": False}, actor="operations")["ok"]
    assert catch_up(60)
    alert = Alert.objects.get(everyone=True).id

    acknowledge(api("other"), alert, comment="Private")

    (seen,) = feed(api("manager"), id=alert)
    assert (seen["acknowledged"], seen["remarks"]) == (False, [])
    assert "Private" not in str(report(api("manager"))) and "Private" in str(report(api("other")))
    assert minutes_pass(5) == ["first@zza.example"]


def test_chatter_of_the_same_kind_does_not_crowd_out_a_breach(api, on_call):
    announcer, now = Announcer(), timezone.now()
    for level in ["warning"] * 20 + ["breach"]:
        announcer.news({"event": "venue", "clearer": "HKCZZA"}, now, level=level, title="Venue", text="", user="")
    announcer.save()

    assert minutes_pass(5) == ["first@zza.example"]


def test_a_manager_of_some_participants_does_not_answer_for_its_clearer(market, api, logins, on_call):
    logins["desk"] = Login.objects.create(username="desk", role="desk", firm="HKCZZA", participants=["HKZZA"])
    Destination.objects.create(kind="mail", address="desk@zza.example", clearer="HKCZZA", participant="HKZZA", wait=5)
    assert market.call({"op": "risk_functions", "enabled": False}, actor="operations")["ok"]
    assert catch_up(60)
    alert = Alert.objects.get(everyone=True).id

    acknowledge(api("desk"), alert, comment="Seen")

    assert [feed(api(who), id=alert)[0]["acknowledged"] for who in ("desk", "manager")] == [True, False]
    assert minutes_pass(5) == ["first@zza.example"]
    acknowledge(api("manager"), alert, comment="About another participant")
    assert [each["text"] for each in feed(api("desk"), id=alert)[0]["remarks"]] == ["Seen"]


def test_processes_that_look_at_the_same_moment_escalate_once(transactional_db):
    Destination.objects.create(kind="mail", address="first@zza.example", clearer="HKCZZA", wait=5)
    breach()
    Escalation.objects.update(due=F("created"))
    start = threading.Barrier(4)

    def look():
        try:
            start.wait()
            escalate_due()
        finally:
            connections.close_all()

    threads = [threading.Thread(target=look) for _ in range(start.parties)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()

    assert Mail.objects.count() == Alert.objects.filter(kind="escalation").count() == 1


def test_a_handover_note_is_for_colleagues_alone(api):
    for text in ("Quiet", "ALGO is stopped.\nCall 大華 at 08:00."):
        assert api("manager").post("/api/v1/handover/", {"text": text}).status_code == 201
    assert api("manager").post("/api/v1/handover/", {"text": "x" * 4001}).status_code == 400

    notes = {name: api(name).get("/api/v1/handover/").json()["notes"] for name in ("approver", "unit", "other")}

    assert [(note["by"], note["text"]) for note in notes.pop("approver")] == [("manager", text), ("manager", "Quiet")]
    assert notes == {"unit": [], "other": []}

"""Why a button was pressed, and what alerts say of whose doing a stop or a limit was."""

import json

from tests.matrix.credit import CLOSING
from tests.reports.desk import limit, order, report
from tests.support.world import ACCOUNT, ALGO, BASE, FIRM, HOUSE, SIBLING
from tradeguard.engine.server import kill
from tradeguard.limits.models import OwnLimit
from tradeguard.ptlg.models import Group
from tradeguard.reports.projector import catch_up


def reasons(client):
    return [(row["Item"], row["New Value"]) for row in report(client) if row["Item"].startswith("Reason")]


def feed(client):
    assert catch_up(60)
    return client.get("/api/v1/alerts/").json()["alerts"]


def test_every_button_takes_a_reason_into_the_audit_report(tree, api, settings):
    manager = api("manager")
    limit(tree, "GROSS_FUTURES", 150_000)
    order(tree, qty=2)
    for target in (f"ptlgs/{BASE}", f"accounts/{ACCOUNT}"):
        for button in ("stop", "mass-cancel", "kill", "unstop"):
            assert manager.post(f"/api/v1/{target}/{button}/", {"reason": f"For {button}"}).status_code == 200
    manager.post(f"/api/v1/ptlgs/{BASE}/unblock/", {"check": "EXPOSURE", "reason": "Flat"})
    assert kill.main([ALGO, "--data", str(settings.DATA_DIR), "--reason", "Shell \udcff"]) == 0

    words = {"STOP BUTTON": "stop", "MASS CANCEL": "mass-cancel", "KILL SWITCH": "kill", "UNSTOP BUTTON": "unstop"}
    assert reasons(manager) == [
        *[(f"Reason for {item}", f"For {button}") for item, button in words.items()] * 2,
        ("Reason for UNBLOCK EXPOSURE", "Flat"),
        ("Reason for KILL SWITCH", "Shell ?"),
    ]
    assert [(each["by"], each["text"]) for each in feed(manager)[1]["remarks"]] == [("manager", "Flat")]


def test_no_reason_refuses_a_kill_switch(market, api, settings):
    settings.JSON_MAX_BYTES = 10_000
    bodies = [
        *((json.dumps({"reason": sent}).encode(), kept) for sent, kept in [(7, "7"), (["a"], "['a']"), (None, None)]),
        (json.dumps({"reason": "x" * 501}).encode(), "x" * 500),
        (json.dumps({"reason": "y" * 20_000}).encode(), "y" * 500),
        (b'{"reason": "a\\u0000\\ud800"}', "a\\u0000\\ud800"),
        (b'{"reason": "He said "stop"\nat once", "request_id": "r1"}', 'He said "stop" at once'),
        (b'{"reason": "He said "stop"\nat once", "request_id": "r1"}', None),  # a repeat acts no second time
        (b'{"reason": "Second try", "request_id": "r1"}', None),
        (b'{"request_id": "r1"}', None),
        (b'{"reason": "Saw "request_id=r1" fail", "request_id": "r2"}', 'Saw "request_id=r1" fail'),
        (b'{"reason": "caf\xe9"}', "caf\ufffd"),
        (b"reason=a%00b", "a b"),
        (b"reason=a{b", "a{b"),
    ]
    for body, _ in bodies:
        reply = api("unit").post(f"/api/v1/ptlgs/{BASE}/kill/", body, content_type="application/json")
        assert reply.status_code == 200, body

    assert [text for _, text in reasons(api("manager"))] == [kept for _, kept in bodies if kept]


def test_a_retry_is_the_same_press_whatever_its_reason_but_not_for_another_target(market, api):
    def press(ptlg, **body):
        return api("manager").post(f"/api/v1/ptlgs/{ptlg}/kill/", {"request_id": "night", **body})

    first = press(BASE).json()

    assert press(BASE, reason="Thought of later").json() == first
    assert press(ALGO, reason="Another").json()["reason"] == "request_id_reused"
    assert len(feed(api("manager"))) == 1


def test_flatten_takes_a_reason(tree, api):
    body = {"orders": [CLOSING], "reason": "Margin\nunpaid"}
    assert api("manager").post(f"/api/v1/accounts/{ACCOUNT}/flatten/", body).status_code == 200
    assert reasons(api("manager")) == [("Reason for Flatten", "Margin unpaid")]


def test_a_reason_can_follow_one_s_own_press_at_once(market, api):
    api("manager").post("/api/v1/participants/HKZZA/kill/", {"request_id": "night"})
    body = {"request_id": "night", "reason": "Runaway algo"}

    assert api("manager").post("/api/v1/button-reasons/", body).status_code == 204

    assert api("approver").post("/api/v1/button-reasons/", body).status_code == 404
    rows = [row for row in report(api("unit")) if row["Item"].startswith("Reason for Kill Switch")]
    assert {(row["PTLG"], row["New Value"]) for row in rows} == {(BASE, "Runaway algo"), (ALGO, "Runaway algo")}
    assert [feed(api(name))[0]["request_id"] for name in ("manager", "approver")] == ["night", ""]


def test_a_trading_unit_hears_of_a_parent_s_button_but_not_its_name_or_reason(tree, api):
    api("manager").post(f"/api/v1/accounts/{FIRM}/kill/", {"reason": "Private"})

    (alert,) = feed(api("unit"))

    assert (alert["title"], alert["text"]) == ("Kill Switch on a parent account", f"It covers {ACCOUNT}, {SIBLING}.")
    assert not [each for each in (FIRM, HOUSE, "Private") if each in str(alert)]
    assert [each["account"] for each in feed(api("manager"))] == [FIRM]


def test_a_breach_says_when_the_limit_was_the_trading_unit_s_own(market, api):
    OwnLimit.objects.create(group=Group.objects.get(name=BASE), name="GROSS_FUTURES", value=150_000)
    limit(market, "GROSS_FUTURES", 150_000)
    order(market, qty=2)
    assert feed(api("manager"))[0]["text"] == "200,000 against a limit of 150,000, set by the Trading Unit"

"""The rules for logins, logging out everywhere, and two people to switch the risk functions off."""

from datetime import timedelta

import pyotp
import pytest
from django.db import OperationalError
from django.test import Client
from django.utils import timezone
from rest_framework.test import APIClient

from tests.support import world
from tradeguard.alerts.models import Alert
from tradeguard.web import guards, roster
from tradeguard.web.models import AuditNote, Login

WHY = {"reason": "A test"}
STOP = f"/api/v1/ptlgs/{world.BASE}/stop/"


def browser(username="unit"):
    client = Client()
    client.page = client.post("/login/", {"username": username, "password": world.PASSWORD})
    return client


def is_in(client):
    """As a route, a button and an open live feed each judge it. They must agree."""
    key = client.cookies["sessionid"].value if "sessionid" in client.cookies else "none"
    feed, button = key in roster.live_sessions([key]), client.post(STOP).status_code == 200
    assert feed == button == (client.get("/api/v1/me/").status_code == 200)
    return feed


def rules(client, **values):
    return client.post("/api/v1/exchange/policy/", values | WHY)


@pytest.fixture
def later(monkeypatch):
    now = timezone.now
    return lambda **time: monkeypatch.setattr(timezone, "now", lambda: now() + timedelta(**time))


def audited(item):
    return [
        (each["user"], each["old"], each["new"])
        for each in AuditNote.objects.order_by("id").values_list("fields", flat=True)
        if item in each["item"]
    ]


def test_a_required_authenticator_is_set_up_before_there_is_a_session(market, api):
    earlier = browser()
    assert rules(api("operations"), totp_required=True).data["reason"] == "totp_off"
    Login.objects.filter(username="operations").update(totp_enabled=True)
    assert rules(api("operations"), totp_required=True).status_code == 200
    assert audited("Authenticator required") == [("operations", "Off", "On")]
    assert not is_in(earlier)

    client, second = browser(), browser()
    ticket, codes = client.page.context["ticket"], pyotp.TOTP(client.page.context["secret"])
    assert b"The code is wrong" in client.post("/login/authenticator/", {"ticket": ticket, "code": "no"}).content
    assert not is_in(client)
    assert client.post("/login/authenticator/", {"ticket": ticket, "code": codes.now()})["Location"] == "/"
    assert is_in(client)
    other = {"ticket": second.page.context["ticket"], "code": pyotp.TOTP(second.page.context["secret"]).now()}
    assert second.post("/login/authenticator/", other).status_code == 400
    assert not is_in(browser())

    off = api("unit").post("/api/v1/me/totp/end/", {"password": world.PASSWORD, "code": "1"})
    assert off.data["reason"] == "totp_required"
    api("operations").post("/api/v1/exchange/logins/unit/reset-totp/", WHY)
    assert not is_in(client)


def test_sessions_end_and_a_new_password_does_not_lengthen_one(market, api, later):
    earlier = browser()
    rules(api("operations"), session_hours=8)
    newer, change = browser("manager"), {"password": world.PASSWORD, "new_password": "a long new password"}
    assert earlier.post("/api/v1/me/password/", change, "application/json").status_code == 200
    later(hours=7)
    assert is_in(earlier) and is_in(newer)
    later(hours=8)
    assert not is_in(earlier) and not is_in(newer)


def test_ends_hold_in_the_rosters_copy(market, api, later, monkeypatch):
    script = api("unit")
    rules(api("operations"), session_hours=8, token_days=1)
    client = browser()
    key = client.session.session_key
    for table in roster.roster.tables:
        monkeypatch.setattr(table, "copy", dict(table.read(None)))

    def down(*_):
        raise OperationalError

    monkeypatch.setattr(roster.roster, "ask", down)
    monkeypatch.setattr(roster, "live_sessions", down)
    monkeypatch.setattr(guards.connection, "close", lambda: None)
    assert (script.post(STOP).status_code, client.post(STOP).status_code, guards._stale({key})) == (200, 200, set())
    later(days=1)
    assert (script.post(STOP).status_code, client.post(STOP).status_code, guards._stale({key})) == (401, 401, {key})


def test_a_token_lasts_as_long_as_asked_and_allowed(market, api, later):
    def token(**body):
        client, made = APIClient(), api("unit").post("/api/v1/me/tokens/", {"name": "script", **body}).data
        client.credentials(HTTP_AUTHORIZATION=f"Token {made.get('token')}")
        return client if "token" in made else made["text"]

    short, endless = token(days=2), token()
    rules(api("operations"), token_days=30)
    assert token(days=31) == "A token may last at most 30 days."
    clients = (short, endless, token(), token(days=30))
    later(days=29)
    assert [each.get("/api/v1/me/").status_code for each in clients] == [401, 200, 200, 200]
    later(days=30)
    assert {each.post(STOP).data["text"] for each in clients} == {"This token has expired."}


def test_logging_out_everywhere(market, api):
    here, there, colleague, script = browser(), browser(), browser("manager"), api("unit")
    assert here.post("/api/v1/me/log-out/", {}, "application/json").status_code == 204
    assert [is_in(each) for each in (here, there, colleague)] == [False, False, True]
    again = browser()
    assert is_in(again) and script.post(STOP).status_code == 200
    api("operations").post("/api/v1/exchange/logins/unit/log-out/", {"tokens": True, **WHY})
    assert not is_in(again) and script.post(STOP).status_code == 401
    assert [user for user, *_ in audited("Sessions")] == ["unit", "operations"]


def test_two_people_switch_the_risk_functions_off_and_one_switches_them_on(market, api, logins, later):
    def switch(client, enabled):
        status = client.post("/api/v1/exchange/risk-functions/", {"enabled": enabled, **WHY}).status_code
        return status, market.query({"op": "overview"})["risk_enabled"]

    first = api("operations")
    assert rules(first, two_to_switch_off=True).data["reason"] == "too_few_operators"
    logins["second"] = Login.objects.create(username="second", role="operations")
    second = api("second")
    assert rules(first, two_to_switch_off=True).status_code == 200

    assert [switch(first, False), switch(first, False)] == [(202, True), (409, True)]
    assert Alert.objects.filter(title="operations asks to switch the risk functions off").exists()
    assert [switch(second, True), switch(second, False)] == [(200, True), (202, True)]  # the first dropped it
    later(minutes=15)
    assert [switch(first, False), switch(second, False)] == [(202, True), (200, False)]
    assert [switch(first, True), switch(second, False)] == [(200, True), (202, True)]  # an agreement is used once

    assert [rules(first, two_to_switch_off=False).status_code for _ in range(2)] == [202, 409]
    assert first.get("/api/v1/exchange/policy/").data["two_to_switch_off"]
    assert rules(second, two_to_switch_off=False).status_code == 200
    assert switch(second, False) == (200, False)
    assert audited("Two people") == [("operations", "Off", "On"), ("second", "On", "Off")]

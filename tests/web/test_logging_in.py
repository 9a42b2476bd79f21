from datetime import timedelta
from ipaddress import ip_network

import pyotp
import pytest
from axes.models import AccessAttempt
from django.test import Client
from django.utils import timezone

from tests.support import world
from tradeguard.web.models import AuditNote


def attempt(password=world.PASSWORD, username="unit", client=None, forwarded="", peer="127.0.0.1", **more):
    form = {"username": username, "password": password, **more}
    return (client or Client()).post("/login/", form, headers={"X-Forwarded-For": forwarded}, REMOTE_ADDR=peer)


def audited():
    return [(note.fields["item"], note.fields["new"]) for note in AuditNote.objects.order_by("id")]


def test_logging_in_goes_on_to_the_page_asked_for_but_never_to_another_site(logins):
    assert attempt(next="/account/")["Location"] == "/account/"
    assert attempt(next="https://elsewhere.example/")["Location"] == "/"
    assert audited() == [("Logged in", "127.0.0.1")] * 2


def test_guessing_is_locked_out_until_the_time_has_passed(logins):
    assert [attempt("wrong").status_code for _ in range(6)] == [200, 200, 200, 200, 429, 429]
    assert b"Wait 15 minutes" in attempt().content
    assert audited() == [("Locked out", "127.0.0.1")]
    assert "wrong" not in AccessAttempt.objects.get().post_data
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert attempt().status_code == 302


def test_behind_a_proxy_the_lockout_follows_the_address_that_the_proxy_saw(logins):
    for n in range(5):
        attempt("wrong", forwarded=f"192.0.2.{n}, 203.0.113.9")
    assert attempt(forwarded="203.0.113.9").status_code == 429
    assert attempt(forwarded="198.51.100.7", peer="203.0.113.9").status_code == 429
    assert attempt(forwarded="198.51.100.7").status_code == 302


def test_behind_named_proxies_on_other_hosts_each_caller_has_its_own_address(logins, settings):
    settings.PROXIES = [*settings.PROXIES, ip_network("10.0.0.0/24")]
    for n in range(5):
        attempt("wrong", forwarded=f"192.0.2.{n}, 203.0.113.9, 10.0.0.2", peer="10.0.0.1")
    assert attempt(forwarded="203.0.113.9", peer="::ffff:10.0.0.1").status_code == 429
    assert attempt(forwarded="203.0.113.9", peer="10.0.1.1").status_code == 302
    assert attempt(forwarded="198.51.100.7", peer="10.0.0.1").status_code == 302


def test_neither_a_lockout_nor_a_rate_limit_keeps_a_user_from_the_kill_switch(market, logins, settings):
    desk = Client()
    attempt(client=desk)
    for _ in range(5):
        attempt("wrong", client=desk)
    assert attempt().status_code == 429
    assert desk.get("/").status_code == 200
    settings.REQUESTS_A_MINUTE = 0
    assert desk.get("/api/v1/ptlgs/").status_code == 429

    for target in (f"ptlgs/{world.BASE}", "participants/HKZZA", "trading-ids/ZZA1234"):
        for button in ("stop", "mass-cancel", "kill"):
            assert desk.post(f"/api/v1/{target}/{button}/", {}, "application/json").status_code == 200
    assert market.query({"op": "counters", "ptlg": world.BASE})["blocks"] == ["STOP"]


def test_trying_many_names_from_one_address_is_slowed(logins, settings):
    settings.LOGINS_A_MINUTE = 3
    assert [attempt("wrong", f"name{n}").status_code for n in range(4)] == [200, 200, 200, 429]


@pytest.fixture
def code(api, monkeypatch):
    """The unit has just switched codes on. code(steps) is what its app shows that many steps from now."""
    now = timezone.now()
    monkeypatch.setattr("django.utils.timezone.now", lambda: now)
    enrolment = api("unit").post("/api/v1/me/totp/begin/", {"password": world.PASSWORD}).json()
    app = pyotp.parse_uri(enrolment["uri"])
    assert attempt().status_code == 302, "an unconfirmed secret must not lock its owner out"
    assert api("unit").post("/api/v1/me/totp/confirm/", {"code": app.at(now, counter_offset=-1)}).json()["totp"]
    return lambda steps: app.at(now, counter_offset=steps)


def test_a_code_is_needed_and_works_once(code):
    assert attempt().status_code == 200
    assert attempt(code=code(-1)).status_code == 200
    assert attempt(code=code(2)).status_code == 200
    assert attempt("wrong", code=code(0)).status_code == 200
    assert attempt(code=f"{code(0)[:3]} {code(0)[3:]}").status_code == 302
    assert attempt(code=code(0)).status_code == 200
    assert attempt(code=code(1)).status_code == 302


def test_wrong_codes_count_toward_the_lockout(code):
    for _ in range(5):
        attempt(code="１２３")
    assert attempt(code=code(0)).status_code == 429


def test_codes_are_switched_off_only_with_the_password_and_a_code(code, api):
    def end(password, typed):
        return api("unit").post("/api/v1/me/totp/end/", {"password": password, "code": typed}).json()

    assert api("unit").post("/api/v1/me/totp/begin/", {"password": world.PASSWORD}).json()["reason"] == "totp_on"
    assert end("wrong", code(0))["reason"] == "wrong_password"
    assert end(world.PASSWORD, code(-1))["reason"] == "wrong_code"
    assert end(world.PASSWORD, code(0))["totp"] is False
    assert attempt().status_code == 302


def test_a_late_answer_to_an_ended_session_does_not_take_the_browsers_new_one_away(logins):
    """A page's requests may still be on their way when a new password gives its browser a new session."""
    client = Client()
    for path in ("/api/v1/me/", "/account/"):
        client.cookies["sessionid"] = "e" * 32
        late = client.get(path)
        assert late.status_code in (302, 401, 403)
        assert "sessionid" not in late.cookies

"""Slack, Teams and pagers, against a stand-in on loopback."""

import json
from dataclasses import replace
from datetime import timedelta
from urllib.parse import parse_qs

import pytest
from django.utils import timezone

from tests.alerts.servers import receiver
from tests.support.world import BASE
from tradeguard.alerts import chat, delivery
from tradeguard.alerts.models import Alert, Delivery, Destination, Mail, WebhookHost
from tradeguard.alerts.services import announce
from tradeguard.web.models import AuditNote

CONSOLE = "https://risk.example"
FLOW = "/powerautomate/automations/direct/cu/12/workflows/f10w/triggers/manual/paths/invoke"
SERVICES = {
    "slack": ("/services/T1/B1/s3cret", ""),
    "teams": (f"{FLOW}?api-version=1&sp=%2Ftriggers%2Fmanual%2Frun&sv=1.0&sig=s3cret", ""),
    "pagerduty": ("/v2/enqueue", "s3cret"),
    "pushover": ("/1/messages.json", "user@s3cret"),
}
PUSHY = "<!channel> <at>Bo</at> @here #all [pay](https://x.example) www.x.example *b* _i_ `c` :fire: {{DATE(1)}}"


@pytest.fixture
def server(api, settings):
    settings.PUBLIC_URL = CONSOLE
    with receiver() as running:
        running.status, running.body = 200, b"ok"
        api("operations").post("/api/v1/webhook-hosts/", {"origin": running.origin})
        yield running


def add(api, server, kind="slack", **terms):
    path, key = SERVICES[kind]
    return api("manager").post(
        "/api/v1/destinations/", {"kind": kind, "address": server.origin + path, "key": key, **terms}
    )


def breach(**fields):
    announce(**{"kind": "news", "title": "Net Futures", "level": "breach", "clearer": "HKCZZA", "ptlg": BASE} | fields)
    delivery.send_due()


def said(kind, body):
    """The words of a post, and its link."""
    if kind == "pushover":
        form = parse_qs(body.decode())
        assert "html" not in form and (form["user"], form["token"], form["priority"]) == (["user"], ["s3cret"], ["1"])
        return f"{form['title'][0]} {form['message'][0]}", form["url"][0]
    post = json.loads(body)
    if kind == "pagerduty":
        assert (post["routing_key"], post["payload"]["severity"]) == ("s3cret", "critical")
        return post["payload"]["summary"], post["links"][0]["href"]
    (attachment,) = post["attachments"]
    if kind == "slack":
        return f"{attachment['title']} {attachment['text']}".rsplit("\n", 1)
    assert "entities" not in attachment["content"]["msteams"]
    return " ".join(block["text"] for block in attachment["content"]["body"])[:-1].split("[Open in TradeGuard](")


@pytest.mark.parametrize("kind", SERVICES)
def test_a_service_gets_plain_words_and_an_absolute_link_and_its_secret_is_never_shown(api, server, kind, caplog):
    caplog.set_level("DEBUG")
    assert add(api, server, kind).status_code == 201

    breach(text=PUSHY)

    ((path, _, body),) = server.posts
    words, link = said(kind, body)
    assert path == SERVICES[kind][0]
    assert words.startswith("BREACH: Net Futures") and BASE in words and "channel" in words
    assert not [each for each in ("<", "@", "#", "[", "://", "x.example", "*", " _", "`", ":f", "{") if each in words]
    assert link == f"{CONSOLE}/alerts/?id={Alert.objects.get().id}"
    listed = api("manager").get("/api/v1/destinations/").json()
    assert (listed["destinations"][0]["delivered"], listed["destinations"][0]["address"]) == (1, server.origin)
    assert "s3cret" not in str([listed, *Destination.objects.values(), *AuditNote.objects.values(), caplog.text])


def test_all_are_reached_side_by_side_with_no_address_for_links_and_one_that_breaks_holds_up_none(
    api, server, settings, monkeypatch
):
    settings.PUBLIC_URL = ""
    for kind in SERVICES:
        add(api, server, kind)
    monkeypatch.setitem(chat._SERVICES, "slack", replace(chat._SERVICES["slack"], module="gone"))

    breach()

    assert sorted(path for path, _, _ in server.posts) == sorted(SERVICES[kind][0] for kind in list(SERVICES)[1:])
    assert not [body for _, _, body in server.posts if b"alerts" in body]
    errors = dict(Delivery.objects.filter(attempts=1).values_list("destination__kind", "error"))
    assert errors == dict.fromkeys(SERVICES, "") | {"slack": "The message could not be sent (ModuleNotFoundError)."}


def test_one_that_can_not_be_reached_says_so_before_any_breach(api, server, settings):
    settings.EMAIL_HOST = ""
    add(api, server)
    api("manager").post("/api/v1/destinations/", {"kind": "mail", "address": "night@zza.example"})
    WebhookHost.objects.all().delete()

    slack, mail = api("manager").get("/api/v1/destinations/").json()["destinations"]

    assert "no longer allow" in slack["error"] and "no mail server" in mail["error"]


def test_names_and_numbers_are_left_as_they_are():
    text = f"{BASE}, 大華證券, 15:10:22 HKT: 1,200.5 in HKB110.00L6 (blocked). It may close."
    assert chat.inert(text) == text


def test_nothing_is_allowed_by_default_and_no_other_form_of_address_is_taken(api, server, tmp_path):
    slack = server.origin + SERVICES["slack"][0]
    for address in ("slack://T1/B1/s3cret", f"{slack}?template={tmp_path}", server.origin, f"file://{tmp_path}"):
        assert add(api, server, address=address).json()["reason"] == "invalid", address
    assert "integration key" in add(api, server, "pagerduty", key="").json()["text"]
    WebhookHost.objects.all().delete()
    assert {add(api, server, kind).json()["reason"] for kind in SERVICES} == {"host_not_allowed"}
    assert not Destination.objects.exists()


@pytest.mark.parametrize("kind", SERVICES)
def test_a_service_keeps_to_its_host_and_its_time(api, server, kind, monkeypatch):
    test = f"/api/v1/destinations/{add(api, server, kind).json()['id']}/test/"
    with receiver() as elsewhere:
        for name in ("http_proxy", "https_proxy"):
            monkeypatch.setenv(name, elsewhere.origin)
        assert api("manager").post(test).json() == {"delivered": True, "error": ""}
        server.status, server.location = 307, elsewhere.origin
        assert "Redirects are not followed" in api("manager").post(test).json()["error"]
        assert elsewhere.posts == []
    monkeypatch.setattr(delivery, "TIMEOUT", 0.2)
    server.drips = True
    assert "did not answer" in api("manager").post(test).json()["error"]
    WebhookHost.objects.all().delete()
    assert "no longer allow" in api("manager").post(test).json()["error"]


def test_a_page_is_tried_again_under_one_key_and_a_new_installation_key_is_explained(api, server, settings):
    number = add(api, server, "pagerduty").json()["id"]
    server.status = 500
    breach()
    assert api("manager").get("/api/v1/destinations/").json()["destinations"][0]["error"].endswith("answered 500.")
    server.status = 202
    Delivery.objects.update(due=timezone.now())
    delivery.send_due()

    first, second = (json.loads(body)["dedup_key"] for _, _, body in server.posts)
    assert first == second and Delivery.objects.get().state == "sent"
    settings.SECRET_KEY = "another"
    assert "Add this destination again" in delivery.send_test(Destination.objects.get(id=number))


def test_a_destination_gets_only_its_participant_s_alerts_from_its_level_up(market, api, server):
    add(api, server, participant="HKZZA", level="warning")
    mail = {"kind": "mail", "address": "all@zza.example", "level": "breach"}
    api("manager").post("/api/v1/destinations/", mail)
    assert add(api, server, participant="HKABC").status_code == 404
    assert api("manager").post("/api/v1/destinations/", mail).json()["reason"] == "duplicate"
    assert api("manager").post("/api/v1/destinations/", mail | {"exchange": True}).status_code == 403

    breach(title="Small", level="notice", participant="HKZZA")
    breach(title="Warned", level="warning", participant="HKZZA")
    breach(title="Sister", participant="HKZZAMM", ptlg="")
    breach(title="Stranger", clearer="HKCABC", participant="HKABC")

    assert [json.loads(body)["attachments"][0]["title"] for _, _, body in server.posts] == ["WARNING: Warned"]
    assert list(Mail.objects.values_list("address", "subject")) == [("all@zza.example", "TradeGuard: Sister")]


def test_a_gap_is_one_message_and_what_follows_within_the_minute_waits(api, server):
    add(api, server)
    for number in range(30):
        announce(kind="level", title="Loss", level="breach", clearer="HKCZZA", account=f"HKCZZA_A{number}")
    delivery.send_due()
    breach(kind="level", ptlg="", account="HKCZZA_LATE")

    ((_, _, body),) = server.posts
    assert b"30 alerts of accounts" in body and b"And 25 more." in body
    Delivery.objects.filter(state="sent").update(due=timezone.now() - timedelta(minutes=2))
    delivery.send_due()
    assert b"HKCZZA_LATE" in server.posts[1][2]

import re
import socket
import threading
import time
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import pytest
from aiosmtpd.smtp import AuthResult
from django.utils import timezone

from tests.alerts.servers import MailServer, self_signed
from tests.reports.desk import cancel, limit, order, press, roll
from tests.support.world import ALGO, BASE
from tradeguard.alerts import mail, wording
from tradeguard.alerts.models import Alert, Mail, Mark
from tradeguard.alerts.services import announce
from tradeguard.limits.models import MutedLevel, Recipient
from tradeguard.ptlg.models import Group
from tradeguard.reports.projector import catch_up
from tradeguard.web import health
from tradeguard.web.models import Login

TIME = r"\w{3} \d\d \w{3} \d\d:\d\d:\d\d HKT \d{4}"


@pytest.fixture
def smtp(settings, db):
    server = MailServer()
    server.start()
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    yield server
    server.stop()


@pytest.fixture
def group(market):
    group = Group.objects.get(name=BASE)
    Recipient.objects.create(group=group, email="risk@example.com")
    return group


@pytest.fixture
def mailed(group):
    """The first word of each mail written since the last call."""

    def take():
        assert catch_up(60)
        subjects = [each.subject.split()[0] for each in Mail.objects.order_by("id")]
        Mail.objects.all().delete()
        return subjects

    return take


def write_to(*addresses, title="News"):
    for address in addresses:
        Login.objects.get_or_create(username=address, email=address, role="manager", firm="HKCZZA")
        announce(kind="news", title=title, text="Text.", clearer="HKCZZA", author=address)


def retry_now():
    Mail.objects.update(due=timezone.now())
    mail.send_due()


def test_the_layouts_are_hkats_s():
    event = {"ptlg": BASE, "counter": "GROSS_FUTURES_LONG", "value": "70000.00", "limit": 80000}
    level = wording.level_letter(event, "warning", "ZZA1234", datetime(2015, 11, 16, 7, 10, 22, tzinfo=UTC))
    button = wording.button_letter(
        {"ptlg": BASE, "action": "kill"}, "P_CZZA12345", datetime(2015, 11, 16, 9, 28, 41, tzinfo=UTC)
    )

    assert level.subject == f"WARN Breach Event - {BASE} - ZZA1234"
    assert level.body == (
        f"Breach Event\nGroup: {BASE}\nUser: ZZA1234\nRisk Check: Gross Futures Long\n"
        "Time: Mon 16 Nov 15:10:22 HKT 2015\nEvent Level: WARN\nConsumed: 70000\nLimit: 80000\n"
    )
    assert button.subject == f"KILL SWITCH requested from RX GUI - {BASE}"
    assert button.body == f"Group: {BASE}\nRequested By: P_CZZA12345\nTimestamp: Mon Nov 16 17:28:41 HKT 2015\n"


def test_a_size_refusal_and_each_button_arrive_over_smtp(smtp, group, market):
    limit(market, "MAX_SIZE", 5, tradable="HSIF")
    order(market, 6)
    for button in ("stop", "unstop", "mass_cancel", "kill"):
        press(market, button)

    assert catch_up(60)
    mail.send_due()
    mail.send_due()

    assert [message["Subject"] for message in smtp.messages] == [
        f"BREACH Breach Event - {BASE} - ZZA1234",
        *(f"{word} requested from RX GUI - {BASE}" for word in ("STOP BUTTON", "UNSTOP BUTTON", "MASS CANCEL")),
        f"KILL SWITCH requested from RX GUI - {BASE}",
    ]
    assert re.fullmatch(
        rf"Breach Event\r\nGroup: {BASE}\r\nInstrument: HSIF\r\nUser: ZZA1234\r\nRisk Check: Max Order Size\r\n"
        rf"Time: {TIME}\r\nEvent Level: BREACH\r\nConsumed: 6\r\nLimit: 5\r\n",
        smtp.messages[0].get_content(),
    )
    assert {message["To"] for message in smtp.messages} == {"risk@example.com"}


def test_a_hovering_counter_mails_once_a_level_until_its_limit_changes_it_is_unblocked_or_the_day_rolls(market, mailed):
    def hover(qty):
        for _ in range(3):
            cancel(market, order(market, qty))
        return mailed()

    limit(market, "GROSS_FUTURES", 1_000_000)
    assert hover(8) == ["WARN"]
    assert hover(5) == ["NOTICE"]
    assert hover(5) + hover(8) == []

    limit(market, "GROSS_FUTURES", 1_000_000)
    limit(market, "NET_OPTIONS", 5)
    assert hover(8) == []

    limit(market, "GROSS_FUTURES", 2_000_000)
    limit(market, "GROSS_FUTURES", 1_000_000)
    assert hover(8) == ["WARN"]

    cancel(market, order(market, 11))
    press(market, "unblock", check="EXPOSURE")
    assert hover(8) == ["BREACH", "WARN"]

    roll("2026-11-17")
    assert hover(8) == ["WARN"]


def test_a_size_refusal_mails_once_a_day_for_its_tradable_and_again_after_its_limit_changes(market, mailed):
    for tradable in ("HSIF", "HHIF"):
        limit(market, "MAX_SIZE", 5, tradable=tradable)
    order(market, 6), order(market, 7), order(market, 6, series="HHIZ6")
    assert mailed() == ["BREACH", "BREACH"]

    Mark.objects.update(at=timezone.now() - timedelta(minutes=2))
    order(market, 6)
    assert mailed() == []
    assert Alert.objects.count() == 3  # the desk hears it again

    limit(market, "MAX_SIZE", 4, tradable="HSIF")
    order(market, 6), order(market, 6, series="HHIZ6")
    assert mailed() == ["BREACH"]


def test_a_level_switched_off_is_in_the_feed_but_not_mailed_and_buttons_always_are(market, group, mailed):
    MutedLevel.objects.bulk_create(MutedLevel(group=group, level=level) for level in ("notice", "breach"))
    limit(market, "GROSS_FUTURES", 1_000_000)
    order(market, 5), order(market, 3), order(market, 3)
    press(market, "stop")

    assert mailed() == ["WARN", "STOP"]
    assert [alert.level for alert in Alert.objects.order_by("id")] == ["notice", "warning", "breach", "info"]


def test_mail_waits_out_a_dead_server_and_keeps_its_message_id(smtp):
    write_to("risk@example.com")
    smtp.stop()
    for _ in range(mail.ATTEMPTS_BEFORE_ALERT + 1):
        retry_now()
    assert Mail.objects.get().state == "waiting"
    assert Mail.objects.get().due > timezone.now() + timedelta(seconds=10)
    assert [alert.title for alert in Alert.objects.filter(clearer="")] == ["Mail is not going out"]

    smtp.start()
    smtp.answers = ["451 Try again"]
    retry_now()
    retry_now()
    retry_now()

    first, second = smtp.raw
    assert first == second and smtp.messages[0]["Message-ID"] == f"<{Mail.objects.get().uid.hex}@tradeguard>"
    assert Mail.objects.get().state == "sent"


@pytest.mark.parametrize("starttls", [True, False])
def test_mail_goes_only_to_a_trusted_server_and_outlives_a_wrong_password(
    smtp, settings, monkeypatch, tmp_path, starttls
):
    certificate, context = self_signed(tmp_path)
    tls = {"tls_context": context} if starttls else {"ssl_context": context, "auth_require_tls": False}
    smtp.stop()
    smtp.start(**tls, authenticator=lambda *given: AuthResult(success=given[-1].password == b"right", handled=False))
    settings.EMAIL_USE_TLS, settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = starttls, "tradeguard", "wrong"
    if not starttls:
        monkeypatch.setattr(mail, "TLS_PORT", smtp.port)
    write_to("risk@example.com")

    retry_now()
    assert "certificate verify failed" in Mail.objects.get().error
    monkeypatch.setenv("SSL_CERT_FILE", certificate)
    retry_now()
    assert Mail.objects.get().error.startswith("The mail server answered 535")
    settings.EMAIL_HOST_PASSWORD = "right"
    smtp.refuse = {"risk@example.com": "530 Authentication required"}
    retry_now()
    smtp.refuse = {}
    retry_now()
    assert (Mail.objects.get().state, len(smtp.messages)) == ("sent", 1)


def test_mail_that_a_wrong_clock_stamped_does_not_wait_for_that_time(smtp):
    write_to("stamped@example.com", "retried@example.com")
    for each, wait in zip(Mail.objects.order_by("id"), (timedelta(days=365), timedelta(minutes=5)), strict=True):
        Mail.objects.filter(pk=each.pk).update(due=timezone.now() + wait)
    mail.send_due()
    assert [each.state for each in Mail.objects.order_by("id")] == ["sent", "waiting"]


def test_a_refused_address_holds_up_no_other_and_its_firm_is_told(smtp):
    smtp.refuse = {"gone@example.com": "550 No such user", "full@example.com": "452 Mailbox full"}
    write_to("gone@example.com", "full@example.com", "risk@example.com")

    mail.send_due()

    assert [each.state for each in Mail.objects.order_by("id")] == ["failed", "waiting", "sent"]
    told = Alert.objects.get(kind="mail")
    assert (told.clearer, told.title) == ("HKCZZA", "Mail to gone@example.com was not delivered")
    assert "550 No such user" in told.text


def test_a_subject_stays_one_header_line_whatever_it_holds(smtp):
    write_to("risk@example.com", title="long " * 30 + "\r\nBcc: thief@example.com")

    mail.send_due()

    assert b"Subject: TradeGuard: " + b"long " * 30 + rb"\r\nBcc: thief@example.com" + b"\r\n" in smtp.raw[0]
    assert smtp.messages[0]["Bcc"] is None


def test_without_a_mail_server_it_is_shown_to_its_firm_only(api):
    write_to("risk@example.com")
    mail.send_due()

    page = api("manager").get("/api/v1/mail/").json()

    assert page["smtp"] is False
    assert [(each["subject"], each["state"]) for each in page["mail"]] == [("TradeGuard: News", "kept")]
    assert api("other").get("/api/v1/mail/").json()["mail"] == []


@pytest.mark.parametrize(
    "answer",
    [
        "554 5.7.1 <risk@example.com>: Relay access denied",
        "554 Relay access denied",
        "550 relay not permitted",
        "553 5.1.8 Sender address rejected: Domain not found",
        "554 Client host [5.1.1.7] blocked",
    ],
)
def test_mail_outlives_a_refusal_of_our_set_up_and_operations_are_told(smtp, answer):
    smtp.refuse = {"risk@example.com": answer}
    write_to("risk@example.com")
    for _ in range(mail.ATTEMPTS_BEFORE_ALERT):
        retry_now()
    (check,) = health.checks("mail")
    assert not check.ok and answer in check.text
    assert [alert.title for alert in Alert.objects.filter(clearer="")] == ["Mail is not going out"]

    smtp.refuse = {}
    retry_now()
    assert len(smtp.messages) == 1 and health.checks("mail")[0].ok


@pytest.mark.parametrize("answer", ["550 5.1.1 Recipient address rejected", "552 5.2.2 Mailbox full"])
def test_a_refusal_of_the_recipient_is_final(smtp, answer):
    smtp.refuse = {"risk@example.com": answer}
    write_to("risk@example.com")
    mail.send_due()
    assert Mail.objects.get().state == "failed"


@pytest.mark.parametrize(
    ("subject", "body"),
    [
        ("風險限額" * 40, "Plain."),
        ("Plain", "限額已更改。" * 99),
        ("Café " * 40 + "!", "é" + "x" * 200),
        ("Plain", "x" * 999),
    ],
)
def test_encoded_lines_have_at_most_76_characters(smtp, subject, body):
    write_to("risk@example.com")
    Mail.objects.update(subject=subject, body=body)
    mail.send_due()
    assert smtp.raw[0].isascii() and max(map(len, smtp.raw[0].splitlines())) <= 76
    assert (smtp.messages[0]["Subject"], smtp.messages[0].get_content().strip()) == (subject, body)


def test_a_firms_unstop_is_told_only_to_its_groups_that_were_stopped(market, mailed):
    press(market, "stop", ptlg=ALGO)
    press(market, "unstop", ptlg=None, clearer="HKCZZA")
    assert mailed() == []
    assert list(Alert.objects.values_list("ptlg", flat=True)) == [ALGO, ALGO]


def test_a_server_that_answers_a_byte_at_a_time_is_given_up_on(market, group, settings):
    def drip(listener):
        with listener.accept()[0] as line, suppress(OSError):
            while line.send(b"220-\r\n"):
                time.sleep(0.02)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=drip, args=[listener], daemon=True).start()
        (settings.EMAIL_HOST, settings.EMAIL_PORT), settings.EMAIL_TIMEOUT = listener.getsockname(), 0.5
        press(market, "stop")
        assert catch_up(60)
        mail.send_due()
    assert list(Mail.objects.values_list("state", "attempts")) == [("waiting", 1)]

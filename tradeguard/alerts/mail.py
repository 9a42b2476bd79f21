"""Sends the waiting mail over SMTP, at least once. A mail sent twice has the same Message-ID both times."""

import email.policy
import smtplib
from contextlib import suppress
from email.message import EmailMessage
from email.utils import format_datetime

from django.conf import settings
from django.core.mail.backends.smtp import EmailBackend
from django.core.mail.message import sanitize_address
from django.utils import timezone

from tradeguard.alerts.models import Level, Mail
from tradeguard.alerts.services import announce
from tradeguard.web.locks import exclusive

TLS_PORT = 465  # it speaks TLS from the first byte (RFC 8314)
LOG_IN_FIRST = 530  # our own settings are wrong, and the mail must outlive their repair
PER_CONNECTION = 100
ATTEMPTS_BEFORE_ALERT = 5
# Django's messages fold a subject at 78 characters, and some filters match it line by line.
POLICY = email.policy.SMTP.clone(max_line_length=998, cte_type="7bit")


def send_due() -> None:
    due = Mail.objects.filter(state=Mail.State.WAITING, due__lte=timezone.now()).select_related("alert").order_by("id")
    if not settings.EMAIL_HOST or not due.exists():
        return
    with exclusive("mail", wait=False) as held:
        while held and (batch := list(due.all()[:PER_CONNECTION])):
            if not _send(batch):
                return


def _send(batch: list[Mail]) -> bool:
    """Whether the server could be talked to."""
    server = EmailBackend(use_ssl=True, use_tls=False) if settings.EMAIL_PORT == TLS_PORT else EmailBackend()
    try:
        server.open()
        assert server.connection
        while batch:
            _send_one(server.connection, batch[0])
            batch = batch[1:]
    except OSError as error:  # smtplib's errors are among them
        for mail in batch:
            _failed(mail, _cause(error))
        if batch[0].attempts >= ATTEMPTS_BEFORE_ALERT:
            key = f"smtp-down:{timezone.localdate()}"
            announce(kind="mail", title="Mail is not going out", text=batch[0].error, level=Level.WARNING, key=key)
        return False
    finally:
        with suppress(OSError):
            server.close()
    return True


def _cause(error: OSError) -> str:
    if isinstance(error, smtplib.SMTPResponseException):  # to the login or the sender, so no one mail is at fault
        return _answer(error.smtp_code, error.smtp_error)
    return f"The connection to the mail server failed: {error}"


def _answer(code: int, text: bytes | str) -> str:
    return f"The mail server answered {code} {text if isinstance(text, str) else text.decode(errors='replace')}"


def _message(mail: Mail) -> EmailMessage:
    message = EmailMessage(POLICY)
    message["Subject"] = mail.subject
    message["From"] = settings.DEFAULT_FROM_EMAIL
    message["To"] = sanitize_address(mail.address, "utf-8")
    message["Date"] = format_datetime(timezone.localtime(mail.created))
    message["Message-ID"] = f"<{mail.uid.hex}@tradeguard>"
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(mail.body)
    return message


def _send_one(server: smtplib.SMTP, mail: Mail) -> None:
    try:
        server.send_message(_message(mail))
    except smtplib.SMTPRecipientsRefused as error:
        _refused(mail, *next(iter(error.recipients.values())))
    except smtplib.SMTPDataError as error:
        _refused(mail, error.smtp_code, error.smtp_error)
    except (ValueError, smtplib.SMTPNotSupportedError) as error:
        _failed(mail, f"It can't be addressed: {error}", final=True)
    else:
        mail.record_attempt()


def _refused(mail: Mail, code: int, answer: bytes | str) -> None:
    _failed(mail, _answer(code, answer), final=code >= 500 and code != LOG_IN_FIRST)


def _failed(mail: Mail, error: str, *, final: bool = False) -> None:
    mail.record_attempt(error, final=final)
    if mail.state == Mail.State.FAILED:
        alert = mail.alert
        announce(
            kind="mail",
            title=f"Mail to {mail.address} was not delivered",
            text=mail.error,
            level=Level.WARNING,
            clearer=alert.clearer,
            participant=alert.participant,
            ptlg=alert.ptlg,
            key=f"mail-failed:{timezone.localdate()}:{alert.clearer}:{mail.address}",
        )

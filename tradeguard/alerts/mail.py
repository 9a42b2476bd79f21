"""Sends the waiting mail over SMTP, at least once. A mail sent twice has the same Message-ID both times."""

import email.policy
import re
import smtplib
from contextlib import suppress
from email.message import EmailMessage
from email.utils import format_datetime

from django.conf import settings
from django.core.mail.backends.smtp import EmailBackend
from django.core.mail.message import sanitize_address
from django.utils import timezone

from tradeguard.alerts.deadline import hang_up_after
from tradeguard.alerts.models import Alert, Level, Mail
from tradeguard.alerts.services import announce
from tradeguard.alerts.wording import news_letter
from tradeguard.web.locks import exclusive

TLS_PORT = 465  # it speaks TLS from the first byte (RFC 8314)
PER_CONNECTION = 100
ATTEMPTS_BEFORE_ALERT = 5
# Django's messages fold a subject at 78 characters, and some filters match it line by line.
POLICY = email.policy.SMTP.clone(max_line_length=998, cte_type="7bit")
# Encoded text has a lower bound of its own: 76 characters a line (RFC 2045 and 2047).
ENCODED = POLICY.clone(max_line_length=76)

# An enhanced status (RFC 3463) that blames the recipient's address, its mailbox, or this mail's size or content.
_STATUS = re.compile(r"\b5\.\d{1,3}\.\d{1,3}(?![.\d])")
_ITS_OWN_FAULT = re.compile(r"5\.(1\.([1-46]|10)|2\.\d+|3\.4|6\.\d+)")
_NO_SUCH_MAILBOX = re.compile(
    r"(no such|unknown|invalid) (user|mailbox|recipient)|(user|mailbox) (unknown|not found)", re.IGNORECASE
)


class _Smtp(smtplib.SMTP):
    def getreply(self) -> tuple[int, bytes]:
        with hang_up_after(settings.EMAIL_TIMEOUT, self.sock):
            return super().getreply()


class _SmtpOverTls(_Smtp, smtplib.SMTP_SSL):
    pass


class _Server(EmailBackend):
    @property
    def connection_class(self) -> type[_Smtp]:
        return _SmtpOverTls if self.use_ssl else _Smtp


def send_due() -> None:
    due = Mail.objects.filter(Mail.is_due()).select_related("alert").order_by("id")
    if not settings.EMAIL_HOST or not due.exists():
        return
    with exclusive("mail", wait=False) as held:
        while held and (batch := list(due.all()[:PER_CONNECTION])):
            reached = _send(batch)
            _tell_of_delay(batch)
            if not reached:
                return


def send_test(address: str, alert: Alert) -> str:
    """Mail an alert now, and store nothing. Gives what went wrong, if anything."""
    letter = news_letter(alert)
    mail = Mail(alert=alert, address=address, subject=letter.subject, body=letter.body)
    _send([mail])
    return mail.error


def _tell_of_delay(batch: list[Mail]) -> None:
    late = [mail for mail in batch if mail.state == Mail.State.WAITING and mail.attempts >= ATTEMPTS_BEFORE_ALERT]
    if late:
        key = f"smtp-down:{timezone.localdate()}"
        announce(kind="mail", title="Mail is not going out", text=late[0].error, level=Level.WARNING, key=key)


def _send(batch: list[Mail]) -> bool:
    """Whether the server could be talked to."""
    server = _Server(use_ssl=True, use_tls=False) if settings.EMAIL_PORT == TLS_PORT else _Server()
    try:
        server.open()
        assert server.connection
        while batch:
            _send_one(server.connection, batch[0])
            batch = batch[1:]
    except OSError as error:  # smtplib's errors are among them
        for mail in batch:
            _failed(mail, _cause(error))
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
    plain = (mail.subject + settings.DEFAULT_FROM_EMAIL).isascii()
    message = EmailMessage(POLICY if plain else ENCODED)
    message["Subject"] = mail.subject
    message["From"] = settings.DEFAULT_FROM_EMAIL
    message["To"] = sanitize_address(mail.address, "utf-8")
    message["Date"] = format_datetime(timezone.localtime(mail.created))
    message["Message-ID"] = f"<{mail.uid.hex}@tradeguard>"
    message["Auto-Submitted"] = "auto-generated"
    fits = mail.body.isascii() and all(len(line) <= 998 for line in mail.body.splitlines())
    policy, message.policy = message.policy, POLICY if fits else ENCODED  # which is where the body's width is read
    message.set_content(mail.body, cte="7bit" if fits else "base64")
    message.policy = policy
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
    """Most refusals, such as "Relay access denied", are of our own set-up, and the mail must outlive its repair."""
    text = _answer(code, answer)
    status = _STATUS.search(text)
    its_own_fault = _ITS_OWN_FAULT.fullmatch(status[0]) if status else _NO_SUCH_MAILBOX.search(text)
    _failed(mail, text, final=code >= 500 and bool(its_own_fault))


def _failed(mail: Mail, error: str, *, final: bool = False) -> None:
    mail.record_attempt(error, final=final)
    if mail.state == Mail.State.FAILED and mail.pk:
        alert = mail.alert
        announce(
            kind="mail",
            title=f"Mail to {mail.address} was not delivered",
            text=mail.error,
            level=Level.WARNING,
            clearer=alert.clearer,
            participant=alert.participant,
            ptlg=alert.ptlg,
            account=alert.account,
            key=f"mail-failed:{timezone.localdate()}:{alert.clearer}:{mail.address}",
        )

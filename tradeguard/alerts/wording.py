"""The words of alerts. Firms' mail filters depend on the layout of the mail."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from urllib.parse import urlencode

from django.conf import settings

from tradeguard.alerts.models import Alert
from tradeguard.engine.protocol.events import ButtonEvent, LevelEvent, RefusedEvent, WouldRefuseEvent
from tradeguard.engine.protocol.numbers import HONG_KONG
from tradeguard.engine.protocol.subjects import Subject, subject_of

LEVEL_WORDS = {"notice": "NOTICE", "warning": "WARN", "breach": "BREACH"}
BUTTON_WORDS = {"stop": "STOP BUTTON", "unstop": "UNSTOP BUTTON", "mass_cancel": "MASS CANCEL", "kill": "KILL SWITCH"}
BUTTON_TITLES = {"stop": "Stop", "unstop": "Unstop", "mass_cancel": "Mass Order Cancellation", "kill": "Kill Switch"}
SIZE_CHECKS = {"MAX_SIZE": "Max Order Size", "MAX_BLOCK_SIZE": "Max Block Trade Size"}
MOST_SUMMED_UP = 200
MOST_LISTED = 5

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Letter:
    subject: str
    body: str


def printable(value: object) -> str:
    """One line that a database, a mail header and XML all take: other characters are spelled out, as `\\n`."""
    text = "" if value is None else str(value)
    return text if text.isprintable() else _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def plain_number(value: object) -> str:
    """An exact number without an exponent or trailing zeros."""
    if value is None:
        return ""
    if isinstance(value, int):
        return str(value)
    text = f"{Decimal(str(value)):f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def grouped(value: object) -> str:
    return f"{Decimal(plain_number(value)):,f}"


def check_label(counter: str) -> str:
    return SIZE_CHECKS.get(counter) or counter.replace("_", " ").title()


def level_words(counter: str, tradable: str, level: str, value: object, limit: int) -> tuple[str, str]:
    """An alert's title and text."""
    if counter == "AVAILABLE":
        return "Short of funds", f"{grouped(value)} available, with a credit line of {grouped(limit)}"
    title = check_label(counter) + (f" in {tradable}" if tradable else "")
    blocked = ". It is blocked, and may only close positions" if (counter, level) == ("LOSS", "breach") else ""
    return title, f"{grouped(value)} against a limit of {grouped(limit)}{blocked}"


def would_refuse_words(event: WouldRefuseEvent) -> tuple[str, str]:
    """A title and a text."""
    value, limit = event["value"], event["limit"]
    order = f"{event['side']} {event['qty']:,} {event['series']}"
    figures = "" if value is None or limit is None else f", with {grouped(value)} against a limit of {grouped(limit)}"
    text = f"An order to {order}{figures}. It was not really refused: we only saw it on a drop copy."
    return f"Would have refused: {event['reason'].replace('_', ' ')}", text


def why_url(subject: Subject, counter: str, tradable: str, day: date, at: datetime) -> str:
    moment = at.astimezone(HONG_KONG).isoformat()
    return "/why/?" + urlencode(
        {**subject.named(), "counter": counter, "tradable": tradable, "date": day, "at": moment}
    )


def level_letter(event: LevelEvent | RefusedEvent, level: str, user: str, at: datetime) -> Letter:
    word, subject = LEVEL_WORDS[level], subject_of(event)
    lines = [
        "Breach Event",
        f"{subject.noun.title()}: {subject.name}",
        *([f"Instrument: {event['tradable']}"] if event.get("tradable") else []),
        f"User: {user}",
        f"Risk Check: {check_label(event['counter'] or '')}",
        f"Time: {at.astimezone(HONG_KONG):%a %d %b %H:%M:%S %Z %Y}",
        f"Event Level: {word}",
        f"Consumed: {plain_number(event['value'])}",
        f"Limit: {event['limit']}",
    ]
    return _letter(f"{word} Breach Event - {subject.name} - {user}", lines)


def button_letter(event: ButtonEvent, actor: str, at: datetime) -> Letter:
    subject = subject_of(event)
    lines = [
        f"{subject.noun.title()}: {subject.name}",
        f"Requested By: {actor}",
        f"Timestamp: {at.astimezone(HONG_KONG):%a %b %d %H:%M:%S %Z %Y}",
        *([f"User: {event['user']}"] if event.get("user") else []),
    ]
    return _letter(f"{BUTTON_WORDS[event['action']]} requested from RX GUI - {subject.name}", lines)


def summary(level: str, alerts: list[tuple[str, str, str]]) -> tuple[str, Letter]:
    """The title and the mail for many alerts of one level: each an account, a title and a text."""
    count = len({account for account, _, _ in alerts})
    accounts = f"{count:,} account{'' if count == 1 else 's'}"
    lines = [f"{account}: {title}, {text}" for account, title, text in alerts[:MOST_SUMMED_UP]]
    if len(alerts) > MOST_SUMMED_UP:
        lines.append(f"And {len(alerts) - MOST_SUMMED_UP:,} more.")
    lines += ["", "The Alerts page has every one. For the next minute, more at this level are not mailed."]
    return f"{accounts} at {level}", _letter(f"{LEVEL_WORDS[level]} Breach Event - {accounts}", lines)


def absolute(path: str) -> str:
    """Empty where the installation's address is not known, since a relative link leads nowhere from outside."""
    return f"{settings.PUBLIC_URL}{path}" if settings.PUBLIC_URL and path else ""


def link_to(alert: Alert) -> str:
    return absolute(alert.url or (f"/alerts/?id={alert.id}" if alert.id else "/alerts/"))


def concerns(alert: Alert) -> str:
    return alert.account or alert.ptlg or alert.participant or alert.clearer or "The exchange"


def listing(alerts: list[Alert]) -> list[str]:
    """A sentence for each of the first few."""
    lines = [f"{concerns(each)}: {', '.join(filter(None, [each.title, each.text]))}" for each in alerts[:MOST_LISTED]]
    more = [f"And {len(alerts) - MOST_LISTED:,} more."] if len(alerts) > MOST_LISTED else []
    return [f"{line.rstrip('.')}." for line in lines] + more


def news_letter(alert: Alert) -> Letter:
    """For an alert that HKATS has no layout for."""
    whose = f" - {name}" if (name := alert.account or alert.ptlg) else ""
    link = link_to(alert)
    return Letter(f"TradeGuard: {alert.title}{whose}", f"{alert.text}\n" + (f"\n{link}\n" if link else ""))


def receipt(event: ButtonEvent) -> str:
    if event["action"] not in ("mass_cancel", "kill"):
        return ""
    return f"{event['cancelled']} cancelled, {event['remaining']} remaining"


def _letter(subject: str, lines: list[str]) -> Letter:
    return Letter(printable(subject), "".join(f"{printable(line)}\n" for line in lines))

"""Where the apps above this one plug into the day roll, the morning page and Requests, in `AppConfig.ready`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from tradeguard.engine.protocol.control import Message
from tradeguard.engine.reference.calendar import Calendar
from tradeguard.web.models import Login


@dataclass(frozen=True, kw_only=True)
class Part:
    """Commands that another app adds to a roll, to stand or fall together. `context` must be JSON."""

    label: str
    commands: list[Message]
    context: Message = field(default_factory=dict)
    last: bool = False  # after the change sets, as removals must be


@dataclass(frozen=True)
class Contributor:
    parts: Callable[[date], list[Part]]  # only reads: the day roll page calls it too
    applied: Callable[[Part], None]
    refused: Callable[[Part, str], None]


@dataclass(frozen=True)
class Finding:
    subject: str
    text: str
    url: str = ""


@dataclass(frozen=True, kw_only=True)
class Section:
    title: str
    all_clear: str
    findings: list[Finding]
    total: int | None = None  # when `findings` holds only the first of them
    severity: Literal["notice", "warning", "breach"] = "notice"


MorningCheck = Callable[[Login], Section | None]

_contributors: dict[str, Contributor] = {}
_checks: dict[str, MorningCheck] = {}
_waiting: dict[str, Callable[[Login], list[Finding]]] = {}
_calendar: Callable[[], Calendar] = Calendar


def contribute_to_roll(name: str, contributor: Contributor) -> None:
    _contributors[name] = contributor


def use_calendar(source: Callable[[], Calendar]) -> None:
    global _calendar
    _calendar = source


def add_to_morning(name: str, check: MorningCheck) -> None:
    _checks[name] = check


def add_to_requests(name: str, waiting: Callable[[Login], list[Finding]]) -> None:
    _waiting[name] = waiting


def other_requests(login: Login) -> list[Finding]:
    """What waits for a second manager and is no change set. Each has its author, and the page that decides it."""
    return [each for waiting in _waiting.values() for each in waiting(login)]


def contributors() -> dict[str, Contributor]:
    return _contributors


def morning_checks() -> dict[str, MorningCheck]:
    return _checks


def calendar() -> Calendar:
    return _calendar()

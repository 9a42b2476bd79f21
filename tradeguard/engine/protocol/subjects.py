"""Who is limited: a group or an account. Alerts, reports and Why? serve both through this one name."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from tradeguard.engine.protocol.limits import LIMIT_OF_ACCOUNT_COUNTER, LIMIT_OF_COUNTER, LIMITS, LimitSpec

_ACCOUNT = "account:"


class Subject(NamedTuple):
    field: Literal["ptlg", "account"]  # that names it in commands, events, rows and addresses
    name: str

    @property
    def is_account(self) -> bool:
        return self.field == "account"

    @property
    def noun(self) -> str:
        return "account" if self.is_account else "group"

    def named(self) -> dict[str, str]:
        return {self.field: self.name}


def subject_of(fields: Mapping[str, object]) -> Subject:
    """Of a command, an event or a row. Where both are named, the limit is the account's. Of neither, it has no name."""
    if account := fields.get("account"):
        return Subject("account", str(account))
    return Subject("ptlg", str(fields.get("ptlg") or ""))


def holder_of(ptlg: str | None = None, account: str | None = None) -> str:
    """A subject as one word that can be a key: a group's name, or `account:` and an account's."""
    return _ACCOUNT + account if account else ptlg or ""


def subject(holder: str) -> Subject:
    return Subject("account", holder[len(_ACCOUNT) :]) if holder.startswith(_ACCOUNT) else Subject("ptlg", holder)


def spec_of(counter: str) -> LimitSpec | None:
    """The limit of a counter. A check that only refuses, such as MAX_SIZE, is named as its limit."""
    return LIMIT_OF_COUNTER.get(counter) or LIMIT_OF_ACCOUNT_COUNTER.get(counter) or LIMITS.get(counter)


def check_of(counter: str) -> str:
    """What `unblock` calls the block that a counter's breach brings. Empty if it brings none."""
    if spec := LIMIT_OF_COUNTER.get(counter):
        return spec.family.upper()
    return counter if counter == "LOSS" else ""

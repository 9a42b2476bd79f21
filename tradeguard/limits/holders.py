"""A limit's holder, as one word that can be a key: a group's name, or `account:` and an account's."""

from collections.abc import Iterable

from django.db.models import Q

from tradeguard.engine.protocol.subjects import Subject

_ACCOUNT = "account:"


def holder_of(ptlg: str | None = None, account: str | None = None) -> str:
    return _ACCOUNT + account if account else ptlg or ""


def subject(holder: str) -> Subject:
    return Subject("account", holder[len(_ACCOUNT) :]) if holder.startswith(_ACCOUNT) else Subject("ptlg", holder)


def split(holders: Iterable[str]) -> tuple[list[str], list[str]]:
    """The names of the groups among them, and of the accounts."""
    named = [subject(holder) for holder in holders]
    return [each.name for each in named if not each.is_account], [each.name for each in named if each.is_account]


def among(holders: Iterable[str], ptlg: str = "ptlg", account: str = "account") -> Q:
    """For rows that name their holder in one of these two fields."""
    groups, accounts = split(holders)
    return Q(**{f"{ptlg}__in": groups}) | Q(**{f"{account}__in": accounts})

"""Finding the rows of some holders. `holder_of` in the protocol's subjects.py says what one is."""

from collections.abc import Iterable

from django.db.models import Q

from tradeguard.engine.protocol.subjects import subject


def split(holders: Iterable[str]) -> tuple[list[str], list[str]]:
    """The names of the groups among them, and of the accounts."""
    named = [subject(holder) for holder in holders]
    return [each.name for each in named if not each.is_account], [each.name for each in named if each.is_account]


def among(holders: Iterable[str], ptlg: str = "ptlg", account: str = "account") -> Q:
    """For rows that name their holder in one of these two fields."""
    groups, accounts = split(holders)
    return Q(**{f"{ptlg}__in": groups}) | Q(**{f"{account}__in": accounts})

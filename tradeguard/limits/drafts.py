"""What a user asks for, and the words for it."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT
from tradeguard.engine.protocol.subjects import holder_of
from tradeguard.limits.models import Change, Kind, Source

MAX_EDITS = 20_000  # of a draft that a page or a program sends
LIMIT_KINDS = (Kind.LIMIT, Kind.OWN_LIMIT)
TEXT_KINDS = (Kind.PARENT, Kind.TITLE)
TREE_KINDS = (Kind.ACCOUNT, Kind.DEFAULT, *TEXT_KINDS)  # they are made at once, and never staged

Slot = tuple[str, str, str]  # kind, tradable, name


class InvalidChange(Exception):
    """A change that can't be made to these settings. The message says why."""


class Edit(NamedTuple):
    kind: str
    ptlg: str
    value: int
    name: str = ""
    tradable: str = ""
    effective: str = ""  # empty for as soon as it is allowed
    account: str = ""  # in place of `ptlg`
    text: str = ""  # of the TEXT_KINDS, whose value is 1
    participant: str = ""  # of a new account that trades

    @property
    def holder(self) -> str:
        return holder_of(self.ptlg, self.account)


def edit_of(change: Change, effective: str = "") -> Edit:
    """The edit that asks for a change again."""
    participant = change.participant if change.kind == Kind.ACCOUNT and change.new else ""
    setting = (change.name, change.tradable, effective, change.account, change.text, participant)
    return Edit(change.kind, change.ptlg, change.new, *setting)


@dataclass(frozen=True, kw_only=True)
class Draft:
    edits: list[Edit]
    versions: dict[str, int] = field(default_factory=dict)  # by holder
    digest: str = ""  # of the review that the user saw
    source: str = Source.CONSOLE
    note: str = ""
    expires_at: datetime | None = None
    expires_at_roll: bool = False
    permanent: bool = False  # a timed raise that is given its own value again stops expiring
    early: bool = False  # what would wait for the roll, and only tightens, is made at once


def proposal(edits: list[Edit], versions: dict[str, int]) -> dict[str, object]:
    """As `POST changes/` takes it."""
    fields = ("kind", "ptlg", "account", "tradable", "name", "effective", "value")
    return {"changes": [{name: getattr(edit, name) for name in fields} for edit in edits], "versions": versions}


def key(item: Edit | Change) -> tuple[str, str, str, str]:
    """Which setting it is about."""
    return item.kind, item.holder, item.tradable, item.name


def whose(item: Edit | Change) -> str:
    return item.account or item.ptlg


def label(item: Edit | Change) -> str:
    if item.kind in LIMIT_KINDS:
        words = LIMITS[item.name].label + (f", {item.tradable}" if item.tradable else "")
        return words if item.kind == Kind.LIMIT else f"{words} (own limit)"
    if item.kind == Kind.EMAIL:
        return f"Email at {item.name}"
    if item.kind == Kind.DEFAULT:
        return f"Default account of {item.name}"
    if item.kind == Kind.TITLE:
        return "Display name"
    if item.kind == Kind.ACCOUNT and item.participant:
        return f"Account of {item.participant}"
    return f"{item.kind.capitalize()} {item.tradable or item.name}".strip()


def describe(change: Change) -> str:
    if change.kind == Kind.EMAIL or (change.kind in LIMIT_KINDS and LIMITS[change.name].unit == "switch"):
        step = "on" if change.new else "off"
    elif change.kind in LIMIT_KINDS:
        step = f"{amount(change.old)} to {amount(change.new)}"
    elif change.kind in TEXT_KINDS:
        step = f"{change.old_text or 'none'} to {change.text or 'none'}"
    else:
        step = "added" if change.new else "removed"
    return f"{whose(change)}: {label(change)}, {step}"


def describe_all(changes: list[Change], most: int = 3) -> str:
    more = [f"and {len(changes) - most:,} more"] if len(changes) > most else []
    return "; ".join([*map(describe, changes[:most]), *more]) + "."


def amount(value: int) -> str:
    return "No limit" if value == NO_LIMIT else f"{value:,}"


def counted(number: int, thing: str = "change") -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"

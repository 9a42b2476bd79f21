"""What a user asks for, and the words for it."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT
from tradeguard.limits.models import Change, Kind, Source

LIMIT_KINDS = (Kind.LIMIT, Kind.OWN_LIMIT)


class Edit(NamedTuple):
    kind: str
    ptlg: str
    value: int
    name: str = ""
    tradable: str = ""
    effective: str = ""  # empty for as soon as it is allowed


@dataclass(frozen=True, kw_only=True)
class Draft:
    edits: list[Edit]
    versions: dict[str, int] = field(default_factory=dict)
    digest: str = ""  # of the review that the user saw
    source: str = Source.CONSOLE
    note: str = ""
    expires_at: datetime | None = None
    expires_at_roll: bool = False
    permanent: bool = False  # a timed raise that is given its own value again stops expiring


def key(item: Edit | Change) -> tuple[str, str, str, str]:
    """Which setting it is about."""
    return item.kind, item.ptlg, item.tradable, item.name


def label(item: Edit | Change) -> str:
    if item.kind in LIMIT_KINDS:
        words = LIMITS[item.name].label + (f", {item.tradable}" if item.tradable else "")
        return words if item.kind == Kind.LIMIT else f"{words} (own limit)"
    if item.kind == Kind.EMAIL:
        return f"Email at {item.name}"
    return f"{item.kind.capitalize()} {item.tradable or item.name}".strip()


def describe(change: Change) -> str:
    if change.kind == Kind.EMAIL or (change.kind in LIMIT_KINDS and LIMITS[change.name].unit == "switch"):
        step = "on" if change.new else "off"
    elif change.kind in LIMIT_KINDS:
        step = f"{amount(change.old)} to {amount(change.new)}"
    else:
        step = "added" if change.new else "removed"
    return f"{change.ptlg}: {label(change)}, {step}"


def describe_all(changes: list[Change], most: int = 3) -> str:
    more = [f"and {len(changes) - most:,} more"] if len(changes) > most else []
    return "; ".join([*map(describe, changes[:most]), *more]) + "."


def amount(value: int) -> str:
    return "No limit" if value == NO_LIMIT else f"{value:,}"


def counted(number: int, thing: str = "change") -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"

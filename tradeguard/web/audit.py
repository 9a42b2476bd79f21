"""How the apps write to the audit trail: in the transaction of the change itself."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from tradeguard.web.models import AuditNote

_row: ContextVar[int | None] = ContextVar("outbox_row", default=None)


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One audit row. With no clearer it belongs to the exchange-wide audit."""

    user: str
    item: str
    category: str = "Ref Data"
    action: str = ""
    effective: str = ""
    clearer: str = ""
    participant: str = ""
    ptlg: str = ""
    account: str = ""  # a parent has no participant, so no Trading Unit sees its rows
    old: str | None = None
    new: str | None = None
    reason: str = ""


def record(*entries: Entry) -> None:
    notes = (AuditNote(fields=vars(entry), row=_row.get()) for entry in entries)
    AuditNote.objects.bulk_create(notes, batch_size=2000)


@contextmanager
def in_force_by(row: int) -> Iterator[None]:
    """Entries recorded within are written after the engine has acted, but are listed before what it then did."""
    token = _row.set(row)
    try:
        yield
    finally:
        _row.reset(token)

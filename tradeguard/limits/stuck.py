"""Changes that the engine has answered, but that the console failed to record. They hold up the day roll."""

import logging

from django.db import transaction

from tradeguard.limits import delivery, store, trail
from tradeguard.limits.drafts import key
from tradeguard.limits.models import Change, ChangeQuerySet, State
from tradeguard.web import audit, outbox
from tradeguard.web.engine import as_dict
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import OutboxRow

log = logging.getLogger(__name__)

UNRECORDED = "The engine may have it in force, but the console could not record it. Check it, and save it again."


def _changes() -> ChangeQuerySet:
    waiting = OutboxRow.objects.filter(state=OutboxRow.State.PENDING)
    return Change.objects.filter(state=State.SENDING).exclude(row__in=waiting.values("id"))


def _rows() -> list[int]:
    faulty = OutboxRow.objects.exclude(fault="").values_list("id", flat=True)
    return sorted({*faulty, *filter(None, _changes().values_list("row", flat=True).distinct())})


def count() -> int:
    """Of saves, each of which may hold many changes."""
    return len(_rows())


def clear(actor: str, reason: str) -> None:
    """Record what the engine answered. What still can't be recorded is dropped, and its author is told."""
    with settings_transaction():
        for number in _rows():
            row = OutboxRow.objects.filter(pk=number).first()
            recorded = (row is not None and outbox.follow_up_again(row)) or _finish(number, row)
            outcome = "Recorded" if recorded else "Not recorded"
            entry = audit.Entry(user=actor, item=f"Stuck change {number}", action="Remove", new=outcome, reason=reason)
            audit.record(entry)
        OutboxRow.objects.exclude(fault="").update(fault="")


def _finish(number: int, row: OutboxRow | None) -> bool:
    """Whether it got the row's changes into the models. Those that later ones have replaced must not be written."""
    changes = list(_changes().filter(row=number).in_order())
    if changes and row and row.state == OutboxRow.State.IN_FORCE:
        replaced = {key(change) for change in Change.objects.filter(state=State.IN_FORCE, row__gt=number)}
        try:
            with transaction.atomic():
                delivery.mark(changes, state=State.IN_FORCE)
                latest = [change for change in changes if key(change) not in replaced]
                commands = (each for one in latest for each in delivery.commands([one], one.change_set.clearer))
                store.write(map(as_dict, commands), latest)
                trail.record(changes)
            return True
        except Exception:
            log.exception("The models could not follow outbox row %s", number)
    delivery.drop(changes, delivery.refusal(row) if row and row.state == OutboxRow.State.REFUSED else UNRECORDED)
    return False

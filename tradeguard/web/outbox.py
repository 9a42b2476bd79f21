"""Carries saved settings to the engine: in order, exactly once.

A row is finished before the next is sent. So after a crash only the last row can be sent twice, and the engine
answers a repeat of its last row from memory.
"""

import logging
import time
from collections.abc import Callable, Sequence
from datetime import timedelta

from django.db import InterfaceError, OperationalError, connection, transaction
from django.utils import timezone

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.commands import SetUp
from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.parts import in_parts
from tradeguard.web import audit
from tradeguard.web.engine import as_dict, engine
from tradeguard.web.locks import Busy, exclusive, settings_transaction, spare_connection
from tradeguard.web.models import OutboxRow

log = logging.getLogger(__name__)

KEPT = timedelta(days=7)

ReplyHandler = Callable[[OutboxRow], None]
_reply_handlers: dict[str, ReplyHandler] = {}


def batch_of(commands: Sequence[SetUp | Message]) -> Message:
    """As a row stores it. A command that has come from a file or from a table is JSON already."""
    return as_dict({"op": "batch", "commands": commands})


def enqueue(command: Message, *, actor: str, kind: str = "", context: Message | None = None) -> OutboxRow:
    """Write a row. Call it inside the `settings_transaction` that saves the settings."""
    assert connection.in_atomic_block
    return OutboxRow.objects.create(command=command, actor=actor, kind=kind, context=context or {})


def on_reply(kind: str, handler: ReplyHandler) -> None:
    """Say what follows the engine's answer to a kind of row. It runs in the transaction that marks the row."""
    _reply_handlers[kind] = handler


def deliver() -> None:
    """Send the pending rows, unless another process is at it. They stay pending while the engine is away."""
    pending = OutboxRow.objects.filter(state=OutboxRow.State.PENDING).order_by("id")
    if not pending.exists():
        return
    with exclusive("outbox", wait=False) as held:
        while held and (row := pending.first()):
            try:
                _finish(row, _send(row))
            except (EngineUnavailable, Busy) as error:
                log.warning("The outbox waits: %s", error)
                return


def _send(row: OutboxRow) -> Message:
    """A row with a `load` in its context may go in parts. Only the last can tell that it is not in force already."""
    load, refusal = row.context.get("load"), None
    *parts, last = in_parts(row.command, load) if load else [row.command]
    for part in parts:
        reply = engine().call(part, actor=row.actor, request_id=f"{load}:{part['part']}")
        if not reply["ok"]:
            refusal = reply
            break
    reply = engine().call(last, actor=row.actor, outbox=row.id)
    return refusal if refusal and not reply["ok"] else reply


def wait_for(row: OutboxRow, seconds: float = 5) -> OutboxRow:
    """Deliver now, and give the row back once it is finished, or still pending after `seconds`."""
    deadline, pause = time.monotonic() + seconds, 0.02
    while True:
        deliver()
        row.refresh_from_db(fields=["state", "reply"])
        if row.state != OutboxRow.State.PENDING or time.monotonic() > deadline:
            return row
        spare_connection()
        time.sleep(pause)
        pause = min(2 * pause, 0.3)  # or many who wait would starve the one who delivers


def _finish(row: OutboxRow, reply: Message) -> None:
    with settings_transaction():
        row.state = OutboxRow.State.IN_FORCE if reply["ok"] else OutboxRow.State.REFUSED
        row.reply = reply
        row.save(update_fields=["state", "reply"])
        if row.kind:
            _follow_up(row)
    if not reply["ok"]:
        log.warning("The engine refused outbox row %s: %s", row.id, reply["text"])


def follow_up_again(row: OutboxRow) -> bool:
    """Whether a handler that had failed has worked. It is not run once a later row is in force, which it could undo."""
    later = OutboxRow.objects.filter(id__gt=row.id, state=OutboxRow.State.IN_FORCE)
    return bool(row.fault) and not later.exists() and _follow_up(row)


def _follow_up(row: OutboxRow) -> bool:
    """A handler that fails would fail again, and the next row may be a cut that can't wait. Health shows the fault."""
    try:
        with transaction.atomic(), audit.in_force_by(row.id):
            _reply_handlers[row.kind](row)
    except (OperationalError, InterfaceError):
        raise
    except Exception as error:
        log.exception("The models could not follow outbox row %s", row.id)
        OutboxRow.objects.filter(pk=row.pk).update(fault=repr(error))
        return False
    return True


def prune() -> None:
    """Finished rows are history, which the journal and the audit trail keep. The newest stays, for its number."""
    newest = OutboxRow.objects.order_by("id").values_list("id", flat=True).last() or 0
    old = OutboxRow.objects.filter(created__lt=timezone.now() - KEPT, id__lt=newest, fault="")
    old.exclude(state=OutboxRow.State.PENDING).delete()

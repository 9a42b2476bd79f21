"""How a change by operations comes into force: the engine takes it first, then the models and the audit follow."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any

from tradeguard.engine.protocol.commands import Done, Recovering, SetUp
from tradeguard.engine.protocol.control import Message
from tradeguard.exchange import mirror
from tradeguard.limits import preset
from tradeguard.ptlg.models import Participant
from tradeguard.web import audit, outbox
from tradeguard.web.engine import accepted, as_dict, engine_health
from tradeguard.web.errors import Refused
from tradeguard.web.locks import exclusive, settings_transaction
from tradeguard.web.models import OutboxRow

KIND = "exchange"
ROLL_KIND = "roll"

# What else follows the engine's answer, by its key in a change's context. Each gets that value, and the actor.
followers: dict[str, Callable[[Any, str], None]] = {}


@dataclass(frozen=True)
class Act:
    """Who makes a change, and why."""

    actor: str
    reason: str = ""

    def entry(self, action: str, item: str, **fields: Any) -> audit.Entry:
        fields.setdefault("effective", "IntraDay")
        return audit.Entry(user=self.actor, reason=self.reason, action=action, item=item, **fields)


@contextmanager
def turn() -> Iterator[None]:
    """One change at a time, and none while another is on its way, so each is judged on the models as they are."""
    with exclusive(KIND):
        earlier = OutboxRow.objects.filter(state=OutboxRow.State.PENDING, kind__in=(KIND, ROLL_KIND))
        row = earlier.defer("command", "context").order_by("id").last()
        if row and outbox.wait_for(row).state == OutboxRow.State.PENDING:
            raise Refused("busy", "An earlier change has not reached the engine yet. Nothing was saved.", status=503)
        yield


def latest() -> int:
    """Marks the models as they are, for a change that takes too long to judge within its turn."""
    rows = OutboxRow.objects.filter(kind__in=(KIND, ROLL_KIND)).exclude(state=OutboxRow.State.PENDING)
    return rows.order_by("id").values_list("id", flat=True).last() or 0


@contextmanager
def turn_after(mark: int) -> Iterator[None]:
    """A turn, unless another change has been made since `latest` gave the mark."""
    with turn():
        if latest() != mark:
            raise Refused("conflict", "Another change came first. Nothing was saved. Look at it again.", status=409)
        yield


def refuse_during_a_roll() -> None:
    """Call it in the transaction that takes back something which a roll may already be carrying."""
    if OutboxRow.objects.filter(state=OutboxRow.State.PENDING, kind=ROLL_KIND).exists():
        raise Refused("busy", "The day is being rolled. Nothing was saved.", status=503)


def put_in_force(
    commands: Sequence[SetUp | Message] | Done | Recovering,
    act: Act,
    notes: Iterable[audit.Entry],
    *,
    seconds: float = 10,
    **context: Any,
) -> bool:
    """False if the engine went away just then. The change is saved, and comes into force when it is back."""
    engine_health()  # while it is away, save nothing that would take effect unwatched later
    with settings_transaction():
        command = as_dict(commands) if isinstance(commands, Done | Recovering) else outbox.batch_of(commands)
        closing = preset.closing(command.get("commands", []), act.actor)
        if closing:
            command["commands"] = [*command["commands"], *(limit for limit, _ in closing)]
        context["notes"] = [asdict(note) for note in (*notes, *(note for _, note in closing))]
        row = outbox.enqueue(command, actor=act.actor, kind=KIND, context=context)
    reply = outbox.wait_for(row, seconds).reply
    return reply is not None and accepted(reply)["ok"]


def follow_reply(row: OutboxRow) -> None:
    if row.state == OutboxRow.State.IN_FORCE and (row.reply or {}).get("rolled") is not False:
        mirror.save(row.command.get("commands", ()))
        for name, quota in row.context.get("quotas", {}).items():
            Participant.objects.filter(name=name).update(group_quota=quota)
        audit.record(*(audit.Entry(**note) for note in row.context["notes"]))
        for name in followers.keys() & row.context.keys():
            followers[name](row.context[name], row.actor)

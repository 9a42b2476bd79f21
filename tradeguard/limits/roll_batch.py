"""The one batch that rolls the day: what goes into it, and what follows the engine's answer."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TypedDict, Unpack

from tradeguard.engine.protocol.commands import Require, Roll, SetUp
from tradeguard.engine.protocol.control import Message
from tradeguard.limits import approvals, delivery, expiry, holds, hooks, store, trail
from tradeguard.limits.drafts import InvalidChange, counted, key
from tradeguard.limits.firm_settings import FirmSettings, bundles, by_set
from tradeguard.limits.loading import load_seen_by
from tradeguard.limits.models import BusinessDay, Change, ChangeSet, Source, State, TemporaryRaise
from tradeguard.web import outbox
from tradeguard.web.models import OutboxRow

KIND = "roll"


class Owner(TypedDict, total=False):
    """A change set, or the fields of another app's `hooks.Part`."""

    change_set: int
    app: str
    label: str
    context: Message
    last: bool


class Span(Owner):
    start: int
    end: int


@dataclass
class Batch:
    """Each span says whose its commands are, so that a refusal can be laid at the right door."""

    commands: list[SetUp | Message] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)

    def add(self, commands: Sequence[SetUp | Message], **owner: Unpack[Owner]) -> None:
        self.spans.append({"start": len(self.commands), "end": len(self.commands) + len(commands), **owner})
        self.commands += commands


@dataclass
class Selection:
    """The staged changes, sorted by what a roll would do with them now."""

    going: list[Change] = field(default_factory=list)
    held: list[Change] = field(default_factory=list)
    invalid_sets: dict[int, str] = field(default_factory=dict)
    holds: dict[int, str] = field(default_factory=dict)  # the other held changes only wait with these


def select(today: FirmSettings, staged: list[Change], views: holds.Views | None) -> Selection:
    promised, invalid_sets = today.after_roll(staged)
    unconfirmed = holds.unconfirmed(staged, today, views)
    held = set(unconfirmed)
    while True:
        selection = _sort(today, staged, held, Selection(invalid_sets=invalid_sets, holds=unconfirmed))
        if not selection.held or not (stranding := today.stranding(selection.going, promised)):
            return selection
        held |= stranding  # the other half of a move is held


def forecast(today: FirmSettings, staged: list[Change]) -> Selection:
    """What a roll would do now, with each limit restated from the value that it would replace."""
    selection = select(today, staged, None)
    today.restated(staged, {change.id for change in selection.held})
    return selection


def _sort(today: FirmSettings, staged: list[Change], held: set[int], selection: Selection) -> Selection:
    firms = today.after_expiries()
    for number, changes in by_set(staged).items():
        through: set[int] = set()
        for bundle in [] if number in selection.invalid_sets else bundles(changes):
            try:
                if any(change.id in held for change in bundle):
                    raise InvalidChange
                if len(bundle) == 1:
                    firms.apply(bundle[0])
                else:
                    firms = firms.with_all(bundle)
            except InvalidChange:  # it fits once the holds are confirmed, so it waits with them
                selection.held += bundle
                continue
            through.update(change.id for change in bundle)
        selection.going += [change for change in changes if change.id in through]
    return selection


def enqueue(day: date, actor: str, views: holds.Views, left_out: list[list[str]], dropped: int) -> OutboxRow:
    """Write the roll's outbox row. Call it in a settings transaction."""
    today = load_seen_by(None)
    staged = today.staged()
    selection = select(today, staged, views)
    for number, why in selection.invalid_sets.items():
        delivery.drop(unfit := by_set(staged)[number], f"It no longer fitted at the day roll. {why}")
        dropped += len(unfit)
    at_roll = TemporaryRaise.objects.filter(expires_at=None)
    going = [change for changes in expiry.reversals(at_roll, today) for change in changes] + selection.going
    parts = [
        (app, part)
        for app, contributor in hooks.contributors().items()
        for part in contributor.parts(day)
        if [app, part.label] not in left_out
    ]
    batch = Batch()
    _add_parts(batch, parts, last=False)  # first, so that their series can go ahead of the rest
    batch.add([*_guards(selection.going, today, views), Roll(date=day)])
    _add_changes(batch, going, today)
    _add_parts(batch, parts, last=True)
    held = [change.id for change in selection.held]
    context = {
        "date": day.isoformat(),
        "spans": batch.spans,
        "held": held,
        "dropped": dropped,
        "load": uuid.uuid4().hex,
    }
    row = outbox.enqueue(outbox.batch_of(batch.commands), actor=actor, kind=KIND, context=context)
    delivery.mark(going, state=State.SENDING, row=row.id)
    delivery.raise_versions(Change.objects.filter(state=State.SENDING, row=row.id))
    return row


def _guards(changes: list[Change], today: FirmSettings, views: holds.Views) -> list[Require]:
    """The engine refuses the roll if a stop or block has come since we looked."""
    names = sorted({holds.left_group(change, today) for change in changes} & views.keys())
    return [Require(ptlg=name, blocks=views[name]["blocks"], stop_id=views[name]["stop_id"]) for name in names]


def _add_parts(batch: Batch, parts: list[tuple[str, hooks.Part]], *, last: bool) -> None:
    for app, part in parts:
        if part.last == last:
            batch.add(part.commands, app=app, label=part.label, context=part.context, last=last)


def _add_changes(batch: Batch, going: list[Change], today: FirmSettings) -> None:
    firms, restated = today.copy(), []
    for number, changes in by_set(going).items():
        needed = []
        for change in changes:
            if firms.get(change) != change.new:  # two sets may both remove one thing
                needed.append(change)
            if firms.restate(change):
                restated.append(change)
            firms.apply(change)
        batch.add(delivery.commands(needed, changes[0].change_set.clearer, today), change_set=number)
    delivery.update_each(restated, "old", "loosens")


def follow_reply(row: OutboxRow) -> None:
    sent = Change.objects.filter(state=State.SENDING, row=row.id)
    if row.state == OutboxRow.State.IN_FORCE and (row.reply or {}).get("rolled", True):
        return _open_day(row, list(sent.in_order()))
    culprit = blamed(row)
    if "change_set" in culprit:
        delivery.drop(list(sent.filter(change_set=culprit["change_set"]).in_order()), delivery.refusal(row))
    elif "app" in culprit:
        hooks.contributors()[culprit["app"]].refused(_part(row, culprit), (row.reply or {})["text"])
    ChangeSet.objects.filter(source=Source.EXPIRY, id__in=sent.values("change_set")).delete()
    sent.update(state=State.STAGED, row=None)
    if row.state == OutboxRow.State.IN_FORCE:  # the engine had this date already, and applied nothing
        BusinessDay.objects.get_or_create(date=row.context["date"], defaults={"rolled_by": row.actor})


def blamed(row: OutboxRow) -> Span:
    index = (row.reply or {}).get("index", -1)
    spans: list[Span] = row.context["spans"]
    return next((span for span in spans if span["start"] <= index < span["end"]), Span(start=0, end=0))


def _part(row: OutboxRow, span: Span) -> hooks.Part:
    commands = row.command["commands"][span["start"] : span["end"]]
    return hooks.Part(label=span["label"], commands=commands, context=span["context"], last=span["last"])


def _open_day(row: OutboxRow, changes: list[Change]) -> None:
    day = row.context["date"]
    held = set(row.context["held"])
    report = {"applied": len(changes), "held": len(held), "dropped": row.context["dropped"]}
    BusinessDay.objects.update_or_create(date=day, defaults={"rolled_by": row.actor, "report": report})
    _apply_parts(row, last=False)
    ours = (span for span in row.context["spans"] if "change_set" in span)
    store.write([each for span in ours for each in row.command["commands"][span["start"] : span["end"]]], changes)
    _apply_parts(row, last=True)
    Change.objects.filter(state=State.SENDING, row=row.id).update(state=State.IN_FORCE)
    for each in by_set(changes).values():
        expired = each[0].change_set.source == Source.EXPIRY
        trail.record(each, "" if expired else "applied at the roll")
        if expired:
            expiry.tell(each)
    approvals.lapse(Change.objects.filter(state=State.WAITING, change_set__expires_at_roll=True))
    _report_held(
        [change for change in Change.objects.filter(state=State.STAGED).in_order() if change.id in held], changes
    )


def _apply_parts(row: OutboxRow, *, last: bool) -> None:
    for span in row.context["spans"]:
        if "app" in span and span["last"] == last:
            hooks.contributors()[span["app"]].applied(_part(row, span))


def _report_held(held: list[Change], applied: list[Change]) -> None:
    turns = {key(change): change.turn for change in applied}
    overtaken = {change.id for change in held if turns.get(key(change), 0) > change.turn}
    delivery.drop([change for change in held if change.id in overtaken], "A later change of this setting took effect.")
    for changes in by_set(change for change in held if change.id not in overtaken).values():
        subject = f"The day roll held back {counted(len(changes))} by {changes[0].change_set.author}"
        delivery.tell(
            changes, "held", subject, "It would undo a protection. Confirm it for the next roll, or withdraw it."
        )

"""One pass of the projector: what some journal batches and notes come to, gathered in memory and then saved."""

import logging
import re
from collections.abc import Iterable
from datetime import date
from operator import itemgetter

import msgspec
from django.utils import timezone

from tradeguard.alerts.announcer import Announcer
from tradeguard.alerts.models import Level
from tradeguard.alerts.wording import BUTTON_WORDS, SIZE_CHECKS, printable, would_refuse_words
from tradeguard.engine.journal.history import Batch, Record
from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.events import (
    UNAUDITED,
    AuditedEvent,
    ButtonEvent,
    CancelledOnBreachEvent,
    LevelEvent,
    Notice,
    RefusedEvent,
    RiskFunctionsEvent,
    RolledEvent,
    UnblockedEvent,
    UnknownReportEvent,
    WouldRefuseEvent,
    is_audited,
)
from tradeguard.engine.protocol.subjects import subject_of
from tradeguard.ptlg.buttons import reason_in
from tradeguard.ptlg.models import Account, Group, Participant
from tradeguard.reports import chain, events
from tradeguard.reports.lines import Folder, Line, moment
from tradeguard.reports.models import Cursor, Peak
from tradeguard.reports.peaks import peaks_of
from tradeguard.web.models import AuditNote

log = logging.getLogger(__name__)

_BUTTON = re.compile(rb'"op": ?"(stop|unstop|mass_cancel|kill|unblock)"')
_GROUPS_BY = {
    "ptlg": "name",
    "participant": "participant__name",
    "clearer": "participant__clearer__name",
    "user": "trading_ids__name",
}
_kind_of_refusal = itemgetter("event", "ptlg", "user", "reason", "counter", "tradable")


class _Kind(msgspec.Struct, gc=False):
    event: str


_kinds = msgspec.json.Decoder(list[_Kind]).decode


class Projection:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self._lines = Folder()
        self._alerts = Announcer()
        self._peaks: list[Peak] = []
        self._notes: list[int] = []

    def take_note(self, note: AuditNote) -> None:
        self._add(events.note_line(note))
        self._notes.append(note.id)

    def take_batch(self, batch: Batch, of_rows: dict[int | None, list[AuditNote]]) -> None:
        """It takes from `of_rows` the notes of the outbox rows that it holds."""
        day = date.fromisoformat(batch.date) if batch.date else None
        if day != self.cursor.date:
            self._alerts.marks.day_rolled()
        self.cursor.batch, self.cursor.date = batch.seq, day
        for record in batch.records:
            if record.outbox:
                for note in of_rows.pop(record.outbox, []):
                    note.at = moment(record.at_us)
                    self.take_note(note)
            if b'"limit"' in record.command_json and not record.set_aside and record.reply["ok"]:
                self._limits_set(record.command)
            if record.events_json:
                for event in _audited(record):
                    self._take_event(event, record)
            elif record.reply_json.startswith(b'{"ok":false') and _BUTTON.search(record.command_json):
                self._refused_button(record)

    def save(self) -> None:
        """Call it inside a transaction."""
        chain.append(self.cursor, self._lines.records())
        self._alerts.save()
        Peak.objects.bulk_create(self._peaks, batch_size=500)
        for start in range(0, len(self._notes), 5000):
            AuditNote.objects.filter(id__in=self._notes[start : start + 5000]).delete()
        self.cursor.save()

    def _take_event(self, event: AuditedEvent, record: Record) -> None:
        try:
            self._project(event, record)
        except (LookupError, TypeError, ValueError, ArithmeticError):
            # It would fail again on every pass, and hold up all that follows. Keep it whole, and tell operations.
            log.exception("An event of batch %s could not be read", self.cursor.batch)
            unread: Notice = {"event": "unreadable_event", "alert": "warning", "text": ascii(event)}
            self._other(unread, record.actor, record.at_us)

    def _project(self, event: AuditedEvent, record: Record) -> None:
        actor, at_us = record.actor, record.at_us
        if event["event"] == "refused" and "count" in event:
            self._add(events.counted_line(event, actor, at_us))
            if event["counter"] in SIZE_CHECKS:
                self._alerts.level(event, actor, moment(at_us), self._day(at_us))
        elif event["event"] == "refused" or event["event"] == "would_refuse":
            self._refused(event, actor, at_us)
        elif event["event"] == "level":
            self._level(event, actor, at_us)
        elif event["event"] == "button":
            self._button(event, record)
        elif event["event"] == "unblocked":
            self._unblocked(event, record)
        elif event["event"] == "rolled":
            self._rolled(event, actor, at_us)
        elif event["event"] == "risk_functions":
            self._contingency(event, actor, at_us)
        elif event["event"] == "outside_fill":  # the User is whoever vouched for it
            self._other({**event, "user": actor, "text": f"{event['text']}, for {event['user']}"}, actor, at_us)
        elif event["event"] == "unknown_report":
            self._unknown_report(event, actor, at_us)
        elif event["event"] == "flatten":
            self._other(event, actor, at_us)
            self._add_reason(events.other_line(event, actor, at_us), record)
        else:
            self._other(event, actor, at_us)

    def _refused_button(self, record: Record) -> None:
        """A refusal has no event, so those that it was meant for come from the models."""
        command = record.command
        for whose in _targets(command) if command["op"] in (*BUTTON_WORDS, "unblock") else ():
            line = events.refused_button_line(whose, command, record.reply["text"], record.actor, record.at_us)
            self._add_press(line, record)

    def _limits_set(self, command: Message) -> None:
        for each in command["commands"] if command["op"] == "batch" else [command]:
            if each["op"] == "limit":
                self._alerts.marks.limit_set(subject_of(each), each["name"], each.get("tradable") or "", each["value"])
                self._lines.close()  # so that the next refusal takes the long way, and can alert again

    def _day(self, at_us: int) -> date:
        """Until the first roll there is no business date, and the calendar's serves."""
        return self.cursor.date or timezone.localdate(moment(at_us))

    def _add(self, line: Line) -> None:
        self._lines.add(self._day(line.at_us), line)

    def _level(self, event: LevelEvent, actor: str, at_us: int) -> None:
        is_news = self._alerts.level(event, actor, moment(at_us), self._day(at_us))
        # Prices can take an account across a level several times a second, with nobody doing anything.
        if is_news or "account" not in event or event["id"]:
            self._lines.fold(self._day(at_us), events.level_line(event, actor, at_us))

    def _refused(self, event: RefusedEvent | WouldRefuseEvent, actor: str, at_us: int) -> None:
        key = (_kind_of_refusal(event), event.get("account"), event.get("order_account"))
        if self._lines.join(key, (at_us, *events.risk_values(event))):
            return  # the short way, by which the projector outruns a flood
        self._lines.fold(self._day(at_us), events.refusal_line(event, actor, at_us), key)
        if event["event"] == "would_refuse":
            title, text = would_refuse_words(event)
            self._alerts.news(event, moment(at_us), level=Level.WARNING, title=title, text=text, user=event["user"])
        elif event.get("counter") in SIZE_CHECKS:
            self._alerts.level(event, actor, moment(at_us), self._day(at_us))

    def _add_press(self, line: Line, record: Record) -> str:
        self._add(line)
        return self._add_reason(line, record)

    def _add_reason(self, line: Line, record: Record) -> str:
        """Gives the reason too. It has a line of its own, since HKATS's layout has no column for one."""
        if reason := printable(reason_in(record.command)):
            self._add(line._replace(item=f"Reason for {line.item}", new=reason))
        return reason

    def _button(self, event: ButtonEvent, record: Record) -> None:
        if event.get("unchanged"):
            return
        actor, at_us = record.actor, record.at_us
        reason = self._add_press(events.button_line(event, actor, at_us), record)
        self._alerts.button(event, actor, moment(at_us))
        self._alerts.pressed(record.request_id, reason)
        if event.get("account") == record.command.get("account"):  # an Unstop has an event for each stop below too
            self._alerts.tell_those_below(event, moment(at_us))

    def _unblocked(self, event: UnblockedEvent, record: Record) -> None:
        actor, at_us = record.actor, record.at_us
        reason = self._add_press(events.unblock_line(event, actor, at_us), record)
        check, tradable = event["check"], event.get("tradable") or ""
        self._alerts.marks.unblocked(subject_of(event), check, tradable)
        title = f"Unblocked: {check.replace('_', ' ').lower()}" + (f" in {tradable}" if tradable else "")
        self._alerts.add(event, moment(at_us), level=Level.INFO, title=title, user=actor)
        self._alerts.pressed(record.request_id, reason)

    def _rolled(self, event: RolledEvent, actor: str, at_us: int) -> None:
        self._add(events.roll_line(event, actor, at_us))
        day = date.fromisoformat(event["previous"]) if event["previous"] else timezone.localdate(moment(at_us))
        self._peaks += peaks_of(event, day)

    def _contingency(self, event: RiskFunctionsEvent, actor: str, at_us: int) -> None:
        line = events.contingency_line(event, actor, at_us)
        self._add(line)
        # Each firm's own report must show the time in which its limits refused nothing.
        for clearer, participant in Participant.objects.order_by("name").values_list("clearer__name", "name"):
            self._add(line._replace(clearer=clearer, participant=participant, reason=""))
        level, text = (Level.INFO, "Every limit applies again.")
        if not event["enabled"]:
            level, text = (Level.BREACH, "No limit or block refuses an order, and the emergency buttons do not work.")
        title = f"Risk functions are {line.new.lower()}"
        self._alerts.add(event, moment(at_us), level=level, everyone=True, title=title, text=text, user=actor)

    def _unknown_report(self, event: UnknownReportEvent, actor: str, at_us: int) -> None:
        """It may be a real trade that no counter holds, so operations get all that the venue said."""
        said = events.summary({**event, "text": None})
        line = events.other_line({**event, "alert": "warning", "text": f"{event['text']} ({said})"}, actor, at_us)
        self._news(event, line, Level.WARNING)

    def _other(self, event: Notice | CancelledOnBreachEvent, actor: str, at_us: int) -> None:
        self._news(
            event,
            events.other_line(event, actor, at_us),
            None if event["event"] == "cancelled_on_breach" else event.get("alert"),
        )

    def _news(self, event: AuditedEvent, line: Line, level: str | None) -> None:
        self._lines.fold(self._day(line.at_us), line)
        if level:
            self._alerts.news(event, moment(line.at_us), level=level, title=line.item, text=line.new, user=line.user)


def _targets(button: Message) -> list[dict[str, object]]:
    """Each group or account that a button names, with its firm."""
    subject = subject_of(button)
    named = {path: button[field] for field, path in _GROUPS_BY.items() if button.get(field)}
    if "\0" in "".join([subject.name, *named.values()]) or not (named or subject.name):
        return []
    firms: Iterable[tuple[str | None, ...]]
    if subject.is_account:
        firms = Account.objects.filter(name=subject.name).values_list("clearer__name", "participant__name", "name")
    else:
        groups = Group.objects.filter(**named)
        if user := button.get("user"):  # one that is in no group counts toward its participant's BASE
            groups = groups or Group.objects.filter(participant__trading_ids__name=user, base=True)
        firms = groups.order_by("name").values_list("participant__clearer__name", "participant__name", "name")
    return [dict(zip(("clearer", "participant", subject.field), firm, strict=True)) for firm in firms]


def _audited(record: Record) -> list[AuditedEvent]:
    """Most records have none, and reading only the kinds spares decoding their events."""
    for each in _kinds(record.events_json):
        if each.event not in UNAUDITED:
            return [event for event in record.events if is_audited(event)]
    return []

"""Decides which of the engine's events are worth an alert, and who is mailed."""

from datetime import date, datetime, timedelta

from tradeguard.alerts import wording
from tradeguard.alerts.addressing import address
from tradeguard.alerts.marks import Key, Marks
from tradeguard.alerts.models import Alert, Level
from tradeguard.alerts.services import Draft, publish
from tradeguard.alerts.wording import printable
from tradeguard.engine.protocol.events import AuditedEvent, ButtonEvent, LevelEvent, RefusedEvent
from tradeguard.engine.protocol.subjects import subject_of

# A size refusal is mailed once a day, but a desk should hear of the next one too.
SIZE_REFUSAL_PAUSE = timedelta(minutes=1)
# Of an account's breaches only a loss blocks. The others come and go with prices and funds, and a later one is news.
ACCOUNT_BREACH_PAUSE = timedelta(minutes=15)
NEWS_A_MINUTE = 10


class Announcer:
    """Gathers the alerts of one pass of the projector; `save` writes them in the projector's transaction."""

    def __init__(self) -> None:
        self.marks = Marks()
        self._drafts: list[Draft] = []
        self._recent: dict[tuple[str, str], int] = {}

    def level(self, event: LevelEvent | RefusedEvent, actor: str, at: datetime, day: date) -> bool:
        """A counter rose to a level, or an order was refused for its size. False if that has been told already."""
        refused = event["event"] == "refused"
        level = event["level"] if event["event"] == "level" else Level.BREACH.value
        subject, counter, limit = subject_of(event), event["counter"] or "", event["limit"] or 0
        tradable = event.get("tradable") or ""
        key = Key(tradable, counter, level)
        last = self.marks.last(subject, key, limit)
        pause = SIZE_REFUSAL_PAUSE if refused else ACCOUNT_BREACH_PAUSE
        if last and not (level == Level.BREACH and (refused or subject.is_account) and at - last >= pause):
            return False
        self.marks.put(subject, key, limit, at)
        user = event.get("user") or actor
        check, text = wording.level_words(counter, tradable, level, event["value"], limit)
        alert = self.add(event, at, level=level, title=check, text=f"Refused: {text}" if refused else text, user=user)
        alert.why = wording.why_url(subject, counter, tradable, day, at)
        value = wording.plain_number(event["value"])
        alert.details = {"counter": counter, "tradable": printable(tradable), "value": value, "limit": limit}
        if not (last and refused):
            self._drafts[-1].letter = wording.level_letter(event, level, user, at)
        return True

    def button(self, event: ButtonEvent, actor: str, at: datetime) -> None:
        title = wording.BUTTON_TITLES[event["action"]] + (f" for {event['user']}" if event.get("user") else "")
        alert = self.add(event, at, level=Level.INFO, title=title, text=wording.receipt(event), user=actor)
        alert.details = {name: event.get(name) for name in ("action", "cancelled", "remaining")}
        self._drafts[-1].letter = wording.button_letter(event, actor, at)

    def news(self, event: AuditedEvent, at: datetime, *, level: str, title: str, text: str, user: str) -> None:
        """Any other event that asks for an alert. A venue can send these without end, so the feed takes only some."""
        key = (event["event"], printable(event.get("clearer")))
        if key not in self._recent:
            minute = (at - timedelta(minutes=1), at)
            self._recent[key] = Alert.objects.filter(kind=key[0], clearer=key[1], at__range=minute).count()
        self._recent[key] += 1
        if self._recent[key] == NEWS_A_MINUTE:
            text += " (Any more of these within a minute are in the audit trail only.)"
        if self._recent[key] <= NEWS_A_MINUTE:
            self.add(event, at, level=level, title=title, text=text, user=user)

    def add(self, event: AuditedEvent, at: datetime, *, level: str, everyone: bool = False, **texts: str) -> Alert:
        """An alert for the event's firm. `texts` are its title, text and user."""
        firm = {name: event.get(name) for name in ("clearer", "participant", "ptlg", "account")}
        fields = {name: printable(value) for name, value in {**texts, **firm}.items()}
        alert = Alert(at=at, kind=event["event"], level=Level(level).value, everyone=everyone, **fields)
        self._drafts.append(Draft(alert))
        return alert

    def save(self) -> None:
        self.marks.save()
        summaries = address([draft for draft in self._drafts if draft.letter])
        publish(self._drafts + summaries)

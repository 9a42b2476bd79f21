"""Decides which of the engine's events are worth an alert, and who is mailed."""

from datetime import date, datetime, timedelta
from functools import cached_property

from tradeguard.alerts import wording
from tradeguard.alerts.addressing import Draft
from tradeguard.alerts.marks import Key, Marks
from tradeguard.alerts.models import FROM_ABOVE, Alert, Level
from tradeguard.alerts.services import publish
from tradeguard.alerts.wording import printable
from tradeguard.engine.protocol.events import AuditedEvent, ButtonEvent, LevelEvent, RefusedEvent
from tradeguard.engine.protocol.subjects import spec_of, subject_of
from tradeguard.limits.models import Limit, OwnLimit
from tradeguard.ptlg.models import Account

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
        self._recent: dict[tuple[str, str, str], int] = {}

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
        if level == Level.BREACH and not subject.is_account:
            text += f", set by {self._setter(subject.name, counter, tradable, limit)}"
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

    def pressed(self, press: str | None, reason: str) -> None:
        """The latest alert is of this request for a button."""
        self._drafts[-1].alert.press, self._drafts[-1].reason = press, reason

    def tell_those_below(self, event: ButtonEvent, at: datetime) -> None:
        """A Trading Unit may not know the accounts above its own, so this names only its own."""
        if "account" not in event or event["participant"]:
            return
        below: dict[str, list[str]] = {}
        names = [event["account"]]
        while rows := list(Account.objects.filter(parent__name__in=names).values_list("name", "participant__name")):
            names = [name for name, participant in rows if not participant]
            for name, participant in sorted(row for row in rows if row[1]):
                below.setdefault(participant, []).append(name)
        title = f"{wording.BUTTON_TITLES[event['action']]} on a parent account"
        for participant, accounts in sorted(below.items()):
            more = f" and {len(accounts) - wording.MOST_LISTED:,} more" if len(accounts) > wording.MOST_LISTED else ""
            text = f"It covers {', '.join(accounts[: wording.MOST_LISTED])}{more}."
            firm = {"clearer": event["clearer"], "participant": participant}
            alert = Alert(at=at, kind=FROM_ABOVE, level=Level.INFO, title=title, text=text, url="/credit/", **firm)
            self._drafts.append(Draft(alert, wording.news_letter(alert)))

    def news(self, event: AuditedEvent, at: datetime, *, level: str, title: str, text: str, user: str) -> None:
        """Any other event that asks for an alert. A venue can send these without end, so the feed takes only some.

        Each level is counted apart, so that chatter can't crowd out a breach.
        """
        key = (event["event"], printable(event.get("clearer")), level)
        if key not in self._recent:
            minute = (at - timedelta(minutes=1), at)
            self._recent[key] = Alert.objects.filter(kind=key[0], clearer=key[1], level=level, at__range=minute).count()
        self._recent[key] += 1
        if self._recent[key] == NEWS_A_MINUTE:
            text += " (Any more of these within a minute are in the audit trail only.)"
        if self._recent[key] <= NEWS_A_MINUTE:
            self.add(event, at, level=level, title=title, text=text, user=user)

    def add(self, event: AuditedEvent, at: datetime, *, level: str, everyone: bool = False, **texts: str) -> Alert:
        """An alert for the event's firm. `texts` are its title, text and user."""
        firm = {name: event.get(name) for name in Alert.WHOSE}
        fields = {name: printable(value) for name, value in {**texts, **firm}.items()}
        alert = Alert(at=at, kind=event["event"], level=Level(level).value, everyone=everyone, **fields)
        self._drafts.append(Draft(alert))
        return alert

    def save(self) -> None:
        self.marks.save()
        publish(self._drafts)

    def _setter(self, ptlg: str, counter: str, tradable: str, limit: int) -> str:
        spec = spec_of(counter)
        slot = {"group__name": ptlg, "tradable": tradable, "name": spec.name if spec else "", "value": limit}
        own = tuple(slot.values()) in self._own_limits and not Limit.objects.filter(**slot).exists()
        return "the Trading Unit" if own else "the clearer"

    @cached_property
    def _own_limits(self) -> set[tuple[str, str, str, int]]:
        return set(OwnLimit.objects.values_list("group__name", "tradable", "name", "value"))

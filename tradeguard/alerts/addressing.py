"""Who is mailed an alert, and how the mail of a gap that trips thousands of accounts is kept short."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import timedelta

from django.db.models import Count, Q

from tradeguard.alerts import wording
from tradeguard.alerts.models import OF_ACCOUNT_LEVEL, SUMMARY, Alert, Destination, Level, Mail
from tradeguard.limits.models import MutedLevel, Recipient
from tradeguard.ptlg.models import Group
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission, roles_with

MAILS_A_MINUTE = 10  # about accounts, for each address and level

Reader = tuple[str, str, str]  # a clearer, a level and an address


@dataclass
class Draft:
    """An alert to publish. One with a `letter` is mailed to its group's or account's recipients too."""

    alert: Alert
    letter: wording.Letter | None = None
    addresses: list[str] = field(default_factory=list)
    destinations: list[Destination] = field(default_factory=list)  # beside those that take it anyway
    stands_for: list[Alert] = field(default_factory=list)
    reason: str = ""  # for a button


def address(drafts: list[Draft], destinations: list[Destination]) -> list[Draft]:
    """Give each draft its addresses. Returns the summaries of what was too much to mail."""
    lists = _Lists([draft.alert for draft in drafts if draft.letter])
    by_mail = [each for each in destinations if each.kind == Destination.Kind.MAIL]
    floodable: dict[Reader, list[Draft]] = defaultdict(list)
    for draft in drafts:
        alert = draft.alert
        found = [*draft.addresses, *(lists.of(alert) if draft.letter else [])]
        found += [each.address for each in by_mail if each in draft.destinations or each.takes_at_once(alert)]
        # Operations may not be at a screen. Mail about mail would only fail in its turn.
        if not alert.clearer and alert.level in (Level.WARNING, Level.BREACH) and alert.kind != "mail":
            found += sorted(addresses_of(role__in=roles_with(Permission.RUN_EXCHANGE)))
        draft.addresses = list(dict.fromkeys(found))
        if alert.account and alert.kind == "level":
            for each in draft.addresses:
                floodable[alert.clearer, alert.level, each].append(draft)
    return list(_summaries(floodable)) if floodable else []


def addresses_of(**logins: str | list[str]) -> list[str]:
    return list(Login.objects.filter(is_active=True, **logins).exclude(email="").values_list("email", flat=True))


class _Lists:
    """A group's alert goes to its recipients. An account's goes to those of its participant's BASE group, if it has
    a participant, and unless it is a notice to its clearer's managers."""

    def __init__(self, alerts: list[Alert]) -> None:
        of_accounts = [alert for alert in alerts if not alert.ptlg]
        bases = Group.objects.filter(base=True, participant__name__in={alert.participant for alert in of_accounts})
        self._bases = dict(bases.values_list("participant__name", "name"))
        groups = {*self._bases.values(), *(alert.ptlg for alert in alerts)}
        self._recipients = _by_name(
            Recipient.objects.filter(group__name__in=groups).values_list("group__name", "email")
        )
        self._muted = set(MutedLevel.objects.filter(group__name__in=groups).values_list("group__name", "level"))
        managers = Login.objects.filter(is_active=True, role__in=roles_with(Permission.SET_LIMITS)).exclude(email="")
        self._managers = list(managers.filter(firm__in={alert.clearer for alert in of_accounts}))

    def of(self, alert: Alert) -> list[str]:
        ptlg = alert.ptlg or self._bases.get(alert.participant, "")
        recipients = [] if (ptlg, alert.level) in self._muted else self._recipients[ptlg]
        managers = self._managers if alert.account and alert.level != Level.NOTICE else []
        theirs = [each for each in managers if each.firm == alert.clearer]
        return recipients + [each.email for each in theirs if each.sees(alert.clearer, alert.participant)]


def _by_name(rows: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    addresses = defaultdict(list)
    for name, email in rows:
        addresses[name].append(email)
    return addresses


def _summaries(floodable: dict[Reader, list[Draft]]) -> Iterator[Draft]:
    since = min(drafts[0].alert.at for drafts in floodable.values()) - timedelta(minutes=1)
    recent = Mail.objects.filter(Q(alert__kind=SUMMARY) | OF_ACCOUNT_LEVEL, alert__at__gt=since)
    rows = recent.values_list("alert__clearer", "alert__level", "address", "alert__kind").annotate(Count("id"))
    mailed = {row[:-1]: row[-1] for row in rows}
    summaries: dict[tuple[int, ...], Draft] = {}  # addresses that miss the same alerts share one
    for reader, drafts in floodable.items():
        clearer, level, email = reader
        summed_up = (*reader, SUMMARY) in mailed
        if not summed_up and mailed.get((*reader, "level"), 0) + len(drafts) <= MAILS_A_MINUTE:
            continue
        for draft in drafts:
            draft.addresses = [each for each in draft.addresses if each != email]
        if not summed_up:
            key = tuple(map(id, drafts))
            summary = summaries[key] = summaries.get(key) or _summary(clearer, level, [each.alert for each in drafts])
            summary.addresses = [*summary.addresses, email]
    yield from summaries.values()


def _summary(clearer: str, level: str, alerts: list[Alert]) -> Draft:
    """It is the clearer's alone, since its accounts may be of several participants."""
    title, letter = wording.summary(level, [(each.account, each.title, each.text) for each in alerts])
    text = "They were mailed as one list."
    url = f"/alerts/?level={level}"
    alert = Alert(at=alerts[-1].at, kind=SUMMARY, level=level, clearer=clearer, title=title, text=text, url=url)
    return Draft(alert, letter, stands_for=alerts)

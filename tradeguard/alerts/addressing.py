"""Who is mailed an alert, and how the mail of a gap that trips thousands of accounts is kept short."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import timedelta

from django.db.models import Count, Q

from tradeguard.alerts import wording
from tradeguard.alerts.models import OF_ACCOUNT_LEVEL, Alert, Level, Mail
from tradeguard.alerts.services import Draft
from tradeguard.limits.models import MutedLevel, Recipient
from tradeguard.ptlg.models import Group
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission, roles_with

MAILS_A_MINUTE = 10  # about accounts, for each address and level
SUMMARY = "accounts"  # the kind of the alert that stands for the rest

Reader = tuple[str, str, str]  # a clearer, a level and an address


def address(drafts: list[Draft]) -> list[Draft]:
    """Give each draft its addresses. Returns the summaries of what was too much to mail."""
    if not drafts:
        return []
    lists = _Lists([draft.alert for draft in drafts])
    floodable: dict[Reader, list[Draft]] = defaultdict(list)
    for draft in drafts:
        alert = draft.alert
        draft.addresses = lists.of(alert)
        if alert.account and alert.kind == "level":
            for each in draft.addresses:
                floodable[alert.clearer, alert.level, each].append(draft)
    return list(_summaries(floodable)) if floodable else []


class _Lists:
    """A group's alert goes to its recipients. An account's goes to those of its participant's BASE group, if it has
    a participant, and unless it is a notice to its clearer's managers."""

    def __init__(self, alerts: list[Alert]) -> None:
        of_accounts = [alert for alert in alerts if alert.account]
        bases = Group.objects.filter(base=True, participant__name__in={alert.participant for alert in of_accounts})
        self._bases = dict(bases.values_list("participant__name", "name"))
        groups = {*self._bases.values(), *(alert.ptlg for alert in alerts)}
        self._recipients = _by_name(
            Recipient.objects.filter(group__name__in=groups).values_list("group__name", "email")
        )
        self._muted = set(MutedLevel.objects.filter(group__name__in=groups).values_list("group__name", "level"))
        managers = Login.objects.filter(is_active=True, role__in=roles_with(Permission.SET_LIMITS)).exclude(email="")
        theirs = managers.filter(firm__in={alert.clearer for alert in of_accounts})
        self._managers = _by_name(theirs.values_list("firm", "email"))

    def of(self, alert: Alert) -> list[str]:
        ptlg = self._bases.get(alert.participant, "") if alert.account else alert.ptlg
        recipients = [] if (ptlg, alert.level) in self._muted else self._recipients[ptlg]
        managers = self._managers[alert.clearer] if alert.account and alert.level != Level.NOTICE else []
        return list(dict.fromkeys(recipients + managers))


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
    return Draft(alert, letter)

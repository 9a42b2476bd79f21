"""Tells the destinations that wait of each breach that nobody has acknowledged in their time."""

from collections import defaultdict
from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from tradeguard.alerts import wording
from tradeguard.alerts.addressing import Draft
from tradeguard.alerts.models import ESCALATION, Alert, Destination, Escalation, Level
from tradeguard.alerts.services import SYSTEM, locked_destinations, publish
from tradeguard.web import audit

MOST_AT_ONCE = 5000
# A gap trips its accounts over some seconds, and must page once for them all.
GATHERED = timedelta(seconds=10)


def escalate_due() -> None:
    """The rows are deleted in the transaction that queues their message, so each escalates once, whoever runs this."""
    now = timezone.now()
    clock_was_put_back = Q(created__gt=now + timedelta(minutes=10))
    if not Escalation.objects.filter(Q(due__lte=now) | clock_was_put_back).exists():
        return
    with transaction.atomic():
        locked_destinations()  # first, as when one is removed; and so only one process escalates at a time
        waiting = Escalation.objects.select_for_update(of=["self"]).order_by("id")
        overdue = Escalation.objects.filter(Q(due__lte=now) | clock_was_put_back).values("destination")
        due = waiting.filter(Q(due__lte=now + GATHERED) | clock_was_put_back, destination__in=overdue)
        rows = list(due.select_related("alert", "destination")[:MOST_AT_ONCE])
        Escalation.objects.filter(id__in=[row.id for row in rows]).delete()
        missed: dict[Destination, list[Alert]] = defaultdict(list)
        for row in rows:
            missed[row.destination].append(row.alert)
        drafts: dict[tuple[object, ...], Draft] = {}  # destinations that are owed the same news share one alert
        for destination, alerts in missed.items():
            key = (destination.clearer, destination.wait, *alerts)
            drafts[key] = drafts.get(key) or _draft(destination, alerts)
            drafts[key].destinations.append(destination)
        publish(list(drafts.values()))


def _draft(destination: Destination, alerts: list[Alert]) -> Draft:
    """It is the clearer's alone: whether its desk answers is none of a client's business."""
    what = "A breach" if len(alerts) == 1 else f"{len(alerts):,} breaches"
    title = f"{what} not acknowledged for {destination.wait:,} min"
    text = " ".join(wording.listing(alerts))
    url = f"/alerts/?id={alerts[0].id}" if len(alerts) == 1 else "/alerts/?level=breach&unacknowledged=1"
    clearer = destination.clearer
    audit.record(audit.Entry(user=SYSTEM, category="Breach", item=title, new=text, clearer=clearer))
    alert = Alert(kind=ESCALATION, level=Level.BREACH, clearer=clearer, title=title, text=text, url=url)
    return Draft(alert, stands_for=alerts)

"""Raises that expire. They are rows of the database, so a restart only delays their end."""

from collections import defaultdict

from django.db.models import Q, QuerySet

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.engine.protocol.subjects import subject
from tradeguard.limits import approvals, delivery
from tradeguard.limits.drafts import counted
from tradeguard.limits.firm_settings import FirmSettings
from tradeguard.limits.loading import load
from tradeguard.limits.models import Change, ChangeSet, Effective, Kind, Source, State, TemporaryRaise
from tradeguard.ptlg.models import Account, Participant
from tradeguard.web import clock, outbox
from tradeguard.web.locks import settings_transaction


def expire_due() -> None:
    timed = Change.objects.filter(state=State.WAITING, change_set__expires_at__isnull=False)
    if not timed.exists() and not TemporaryRaise.objects.exclude(expires_at=None).exists():
        return
    try:
        now = clock.read().now
    except EngineUnavailable:
        return
    # A group or an account with a change on its way waits for it: that may be this very expiry, or a longer raise.
    busy = Change.objects.filter(state=State.SENDING)
    due = TemporaryRaise.objects.filter(expires_at__lte=now).exclude(group__name__in=busy.values("ptlg"))
    due = due.exclude(account__name__in=busy.values("account"))
    unanswered = timed.filter(change_set__expires_at__lte=now)
    if not due.exists() and not unanswered.exists():
        return
    with settings_transaction():
        approvals.lapse(unanswered)
        theirs = Q(id__in=due.values("group__participant")) | Q(clearer__in=due.values("account__clearer"))
        firms = load(Participant.objects.filter(theirs), Account.objects.filter(id__in=due.values("account")))
        for changes in reversals(due, firms):
            delivery.release(changes[0].change_set, changes)
            tell(changes)
        due.delete()  # those that had nothing left to undo
    outbox.deliver()


def reversals(raises: QuerySet[TemporaryRaise], today: FirmSettings) -> list[list[Change]]:
    """Store the sets that put these limits back: one for each author, who is told of it."""
    parts: dict[tuple[str, str], list[Change]] = defaultdict(list)
    for each in raises.select_related("group", "account").order_by("id"):
        change = Change(kind=Kind.LIMIT, **subject(each.holder).named(), tradable=each.tradable, name=each.name)
        change.old, change.new = today.get(change), each.back_to
        if (settings := today.of(each.holder)) and LIMITS[each.name].loosens(change.new, change.old):
            change.participant = settings.participant
            parts[today.clearer_of(each.holder), each.author].append(change)
    for (clearer, author), changes in parts.items():
        change_set = ChangeSet(clearer=clearer, author=author, effective=Effective.INTRADAY, source=Source.EXPIRY)
        delivery.create(change_set, changes)
    return list(parts.values())


def tell(changes: list[Change]) -> None:
    news = f"{counted(len(changes), 'raise')} by {changes[0].change_set.author} expired"
    effects = {
        "An account that is over its old limit can't add to it, and one that has lost more is now blocked."
        if change.account
        else "A group that is over its old limit is now blocked."
        for change in changes
    }
    delivery.tell(changes, "expired", news, " ".join(sorted(effects)))

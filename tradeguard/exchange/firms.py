"""Participants, their trading IDs, and the secrets that those log in with.

A function that returns a bool says whether its change is in force yet.
"""

from typing import Any

from django.db.models import Q, QuerySet

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.commands import Group, Secret, SetUp, Suspend, User
from tradeguard.engine.protocol.credentials import new_secret, secret_hash
from tradeguard.engine.protocol.market_commands import Accounts
from tradeguard.exchange import changes, logins
from tradeguard.exchange.changes import Act
from tradeguard.exchange.models import Departure, DropCopySecret
from tradeguard.limits.models import PENDING, Change, Kind
from tradeguard.ptlg.models import Account, Clearer, Participant, TradingId
from tradeguard.web import audit
from tradeguard.web.engine import ask
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import Login
from tradeguard.web.roles import Scope, roles_over

NAMED = 3


def add_participant(clearer: str, participant: str, group_quota: int, act: Act) -> bool:
    """With its BASE group, and its clearer if that is new."""
    with changes.turn():
        if Participant.objects.filter(name__iexact=participant).exists():
            raise Refused("exists", f"There is a participant {participant} already.", status=409)
        known = Clearer.objects.filter(name__iexact=clearer).first()
        clearer = known.name if known else clearer
        if left := _unsettled(participant):
            raise Refused("exists", f"An earlier {participant} left {left}. Choose another name.", status=409)
        logins.shut_out_former([clearer, participant], act)
        ptlg = f"{clearer}_{participant}_BASE"
        base = Group(ptlg=ptlg, clearer=clearer, participant=participant, base=True)
        notes = [] if known else [act.entry("Insert", "Clearer", new=clearer)]
        notes.append(act.entry("Insert", f"Participant of {clearer}", new=participant))
        return changes.put_in_force([base], act, notes, quotas={participant: group_quota})


def set_quota(participant: Participant, quota: int, act: Act) -> None:
    with settings_transaction():
        staged = Change.objects.filter(participant=participant.name, kind=Kind.GROUP, state__in=PENDING, new=1)
        groups = participant.groups.count() + staged.count()
        if quota < groups:
            text = f"{participant.name} has {groups} groups, staged ones included. Its manager must delete some first."
            raise Refused("over_quota", text, status=409)
        old = participant.group_quota
        Participant.objects.filter(pk=participant.pk).update(group_quota=quota)
        audit.record(act.entry("Update", f"Group quota of {participant.name}", old=str(old), new=str(quota)))


def delete_participant(participant: Participant, act: Act) -> None:
    """At the next roll, with its BASE group; and its clearer too, if that has no other."""
    if why := why_it_stays(participant):  # the roll asks again
        raise Refused("in_use", f"{participant.name} can't be deleted: {why}.", status=409)
    with settings_transaction():
        Departure.objects.get_or_create(participant=participant)
        audit.record(act.entry("Remove", "Participant", old=participant.name, effective="Next Day"))


def keep_participant(participant: Participant, act: Act) -> None:
    with settings_transaction():
        changes.refuse_during_a_roll()
        if Departure.objects.filter(participant=participant).delete()[0]:
            audit.record(act.entry("Remove", f"Deletion of participant {participant.name}", effective="Next Day"))


def why_it_stays(participant: Participant) -> str:
    clearer = participant.clearer
    is_last = not clearer.participants.exclude(pk=participant.pk).filter(departure=None).exists()
    its_logins = Q(role__in=roles_over(Scope.PARTICIPANT), firm=participant.name)
    if is_last:
        its_logins |= Q(role__in=roles_over(Scope.CLEARER), firm=clearer.name)
    obstacles: dict[str, QuerySet[Any]] = {
        "it has trading IDs": participant.trading_ids.all(),
        "it has groups besides BASE": participant.groups.filter(base=False),
        "it has accounts": participant.accounts.all(),
        "its clearer still has accounts": Account.objects.filter(
            clearer=clearer.pk if is_last else 0, participant=None
        ),
        "changes of its limits are pending": Change.objects.filter(participant=participant.name, state__in=PENDING),
        "its logins are not all revoked": Login.objects.filter(its_logins, is_active=True),
        "its clearer still has a drop-copy secret": DropCopySecret.objects.filter(clearer=clearer.pk if is_last else 0),
    }
    found = [why for why, rows in obstacles.items() if rows.exists()]
    try:
        if left := _unsettled(participant.name):
            found.append(f"it has {left}")
    except EngineUnavailable:
        found.append("the engine is not answering, so its positions are not known")
    return ", and ".join(found)


def _unsettled(participant: str) -> str:
    """What the clearing house still holds under that name, in words."""
    held = ask(Accounts(participant=participant, unsettled=True, limit=NAMED))
    if not held["total"]:
        return ""
    more = f" and {held['total'] - NAMED:,} more series" if held["total"] > NAMED else ""
    names = ", ".join(row["series"] for row in held["positions"])
    return f"open positions, or money that a day-end call has yet to settle, in {names}{more}"


def add_trading_id(name: str, participant: str, act: Act) -> tuple[bool, str]:
    """It starts unassigned, and so counts toward BASE. Also gives its secret."""
    with changes.turn():
        if TradingId.objects.filter(name__iexact=name).exists() or Clearer.objects.filter(name__iexact=name).exists():
            raise Refused("exists", f"The name {name} is taken.", status=409)
        if not Participant.objects.filter(name=participant, departure=None).exists():
            raise Refused("unknown_participant", f"There is no participant {participant}, or it is being deleted.")
        secret = new_secret()
        commands: list[SetUp] = [User(user=name, participant=participant), _secret(secret, user=name)]
        notes = [act.entry("Insert", f"Trading ID of {participant}", new=name)]
        return changes.put_in_force(commands, act, notes), secret


def renew_secret(owner: TradingId | Clearer, act: Act) -> tuple[bool, str]:
    secret = new_secret()
    return _set_secret(owner, secret, act), secret


def revoke_secret(owner: TradingId | Clearer, act: Act) -> bool:
    return _set_secret(owner, None, act)


def _set_secret(owner: TradingId | Clearer, secret: str | None, act: Act) -> bool:
    field, item = ("user", "Secret") if isinstance(owner, TradingId) else ("clearer", "Drop-copy secret")
    note = act.entry("Update" if secret else "Remove", f"{item} of {owner.name}")
    with changes.turn():
        return changes.put_in_force([_secret(secret, **{field: owner.name})], act, [note])


def _secret(secret: str | None, **owner: str) -> Secret:
    return Secret(hash=secret_hash(secret) if secret else None, **owner)


def suspend_trading_id(user: TradingId, suspended: bool, act: Act) -> bool:
    """Resuming an ID that waits to be deleted keeps it."""
    with changes.turn():
        if not suspended:
            with settings_transaction():
                changes.refuse_during_a_roll()
                if Departure.objects.filter(trading_id=user).delete()[0]:
                    audit.record(act.entry("Remove", f"Deletion of trading ID {user.name}", effective="Next Day"))
        return _suspend(user, suspended, act)


def _suspend(user: TradingId, suspended: bool, act: Act) -> bool:
    item = f"{'Suspend' if suspended else 'Resume'} trading ID {user.name}"
    note = act.entry("", item, category="Supervisory Action", effective="")
    return changes.put_in_force([Suspend(user=user.name, suspended=suspended)], act, [note])


def delete_trading_id(user: TradingId, act: Act) -> bool:
    """Suspend it now, and delete it at the roll."""
    with changes.turn():
        if TradingId.objects.filter(in_a_group(), pk=user.pk).exists():
            text = f"{user.name} is in a group, or staged to join one. Its Risk Limit Manager must take it out first."
            raise Refused("in_group", text, status=409)
        in_force = _suspend(user, True, act)
        with settings_transaction():
            Departure.objects.get_or_create(trading_id=user)
            audit.record(act.entry("Remove", "Trading ID", old=user.name, effective="Next Day"))
        return in_force


def in_a_group() -> Q:
    joining = Change.objects.filter(kind=Kind.USER, state__in=PENDING, new=1).values("name")
    return Q(group__isnull=False) | Q(name__in=joining)

"""Participants, their trading IDs, and the secrets that those log in with.

A function that returns a bool says whether its change is in force yet.
"""

from typing import Any

from django.db.models import Q, QuerySet

from tradeguard.alerts import destinations
from tradeguard.alerts.models import Destination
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
USUAL_QUOTA = 10


class Additions:
    """New participants and trading IDs, each checked against what there is. To save them, make it in a `turn`."""

    def __init__(self, act: Act) -> None:
        self.act = act
        self.commands: list[SetUp] = []
        self.notes: list[audit.Entry] = []
        self.bases: list[Group] = []
        self.quotas: dict[str, int] = {}
        self.secrets: dict[str, str] = {}
        self._clearers = {name.upper(): name for name in Clearer.objects.values_list("name", flat=True)}
        self._participants = set(map(str.upper, Participant.objects.values_list("name", flat=True)))
        self._staying = set(Participant.objects.filter(departure=None).values_list("name", flat=True))
        self._users = set(map(str.upper, TradingId.objects.values_list("name", flat=True)))

    def participant(self, clearer: str, participant: str, group_quota: int) -> None:
        """With its BASE group, and its clearer if that is new."""
        if participant.upper() in self._participants:
            raise Refused("exists", f"There is a participant {participant} already.", status=409)
        if left := _unsettled(participant):
            raise Refused("exists", f"An earlier {participant} left {left}. Choose another name.", status=409)
        if clearer.upper() not in self._clearers:
            self.notes.append(self.act.entry("Insert", "Clearer", new=clearer))
        clearer = self._clearers.setdefault(clearer.upper(), clearer)
        self._participants.add(participant.upper())
        self._staying.add(participant)
        base = Group(ptlg=f"{clearer}_{participant}_BASE", clearer=clearer, participant=participant, base=True)
        self.bases.append(base)
        self.commands.append(base)
        self.quotas[participant] = group_quota
        self.notes.append(self.act.entry("Insert", f"Participant of {clearer}", new=participant))

    def trading_id(self, name: str, participant: str) -> None:
        """It starts unassigned, and so counts toward BASE."""
        if name.upper() in self._users or name.upper() in self._clearers:
            raise Refused("exists", f"The name {name} is taken.", status=409)
        if participant not in self._staying:
            raise Refused("unknown_participant", f"There is no participant {participant}, or it is being deleted.")
        self._users.add(name.upper())
        self.secrets[name] = new_secret()
        self.commands += [User(user=name, participant=participant), _secret(self.secrets[name], user=name)]
        self.notes.append(self.act.entry("Insert", f"Trading ID of {participant}", new=name))

    def shut_out_former(self) -> None:
        if self.bases:
            logins.shut_out_former([name for base in self.bases for name in (base.clearer, base.participant)], self.act)
            remove_stray_destinations(self.act.actor)

    def put_in_force(self) -> bool:
        self.shut_out_former()
        return changes.put_in_force(self.commands, self.act, self.notes, quotas=self.quotas)


def add_participant(clearer: str, participant: str, group_quota: int, act: Act) -> bool:
    with changes.turn():
        new = Additions(act)
        new.participant(clearer, participant, group_quota)
        return new.put_in_force()


def quota_fault(participant: Participant, quota: int) -> str:
    staged = Change.objects.filter(participant=participant.name, kind=Kind.GROUP, state__in=PENDING, new=1)
    groups = participant.groups.count() + staged.count()
    text = f"{participant.name} has {groups} groups, staged ones included. Its manager must delete some first."
    return text if quota < groups else ""


def set_quota(participant: Participant, quota: int, act: Act) -> None:
    with settings_transaction():
        if text := quota_fault(participant, quota):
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


@settings_transaction()
def remove_stray_destinations(actor: str) -> None:
    """They name their firm, so a deleted firm's would get the alerts of a later one of that name."""
    firms = set(Participant.objects.values_list("clearer__name", "name"))
    firms |= {(name, "") for name in Clearer.objects.values_list("name", flat=True)}
    for destination in Destination.objects.exclude(clearer=""):
        if (destination.clearer, destination.participant) not in firms:
            destinations.remove(Login(username=actor), destination)


def why_it_stays(participant: Participant) -> str:
    clearer = participant.clearer
    is_last = not clearer.participants.exclude(pk=participant.pk).filter(departure=None).exists()
    its_logins = Q(role__in=roles_over(Scope.PARTICIPANT), firm=participant.name)
    if is_last:
        its_logins |= Q(role__in=roles_over(*logins.OF_A_CLEARER), firm=clearer.name)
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
    """Also gives its secret."""
    with changes.turn():
        new = Additions(act)
        new.trading_id(name, participant)
        return new.put_in_force(), new.secrets[name]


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

"""The one writer of the settings in force: groups, trading IDs and limits follow what the engine has taken.

It takes a few queries however many commands there are.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby

from django.db.models import F, Max, Q

from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.limits import bulk
from tradeguard.limits.bulk import BATCH, chunks
from tradeguard.limits.firm_settings import value_after_expiry
from tradeguard.limits.models import (
    Change,
    GroupTradable,
    Kind,
    Limit,
    MutedLevel,
    OwnLimit,
    Recipient,
    TemporaryRaise,
    Tradable,
)
from tradeguard.ptlg.models import Clearer, Group, Participant, TradingId

LIMIT_KEY = ("group_id", "tradable", "name")


def write(commands: Iterable[Message], changes: Sequence[Change] = ()) -> None:
    """Follow set-up commands. The `changes` that they came from add what is no business of the engine's."""
    steps = {"group": _groups, "user": _users, "tradable": _tradables, "limit": _limits, "remove": _removals}
    # Between two removals, the order of `steps` gives what the order of the commands does.
    for _, run in groupby(commands, lambda command: command["op"] == "remove"):
        by_op: dict[str, list[Message]] = defaultdict(list)
        for command in run:
            by_op[command["op"]].append(command)
        for op, step in steps.items():
            if by_op[op]:
                step(by_op[op])
    groups = _ids(Group) if changes else {}
    standing = [change for change in changes if change.ptlg in groups]
    _expiries([change for change in standing if change.kind == Kind.LIMIT], groups)
    for change in standing:
        if change.kind == Kind.RECIPIENT:
            _keep(Recipient, bool(change.new), group_id=groups[change.ptlg], email=change.name)
        elif change.kind == Kind.EMAIL:
            _keep(MutedLevel, not change.new, group_id=groups[change.ptlg], level=change.name)


def raise_versions(groups: Iterable[str]) -> None:
    for chunk in chunks(groups):
        Group.objects.filter(name__in=chunk).update(version=F("version") + 1)


def _ids(model: type[Clearer | Participant | Group | Tradable]) -> dict[str, int]:
    return dict(model.objects.values_list("name", "id"))


def _groups(commands: list[Message]) -> None:
    Clearer.objects.bulk_create((Clearer(name=each["clearer"]) for each in commands), BATCH, ignore_conflicts=True)
    clearers = _ids(Clearer)
    firms = (Participant(name=each["participant"], clearer_id=clearers[each["clearer"]]) for each in commands)
    Participant.objects.bulk_create(firms, BATCH, ignore_conflicts=True)
    participants = _ids(Participant)
    for chunk in chunks(commands):
        staged = Change.objects.filter(ptlg__in=[each["ptlg"] for each in chunk])
        versions = dict(staged.values_list("ptlg").annotate(Max("version")))
        groups = (
            Group(
                name=each["ptlg"],
                participant_id=participants[each["participant"]],
                base=each.get("base", False),
                version=versions.get(each["ptlg"], 0) + 1,
            )
            for each in chunk
        )
        Group.objects.bulk_create(groups, ignore_conflicts=True)


def _users(commands: list[Message]) -> None:
    participants, groups = _ids(Participant), _ids(Group)
    users = (
        TradingId(
            name=name, participant_id=participants[each["participant"]], group_id=groups.get(each.get("ptlg", ""))
        )
        for name, each in {command["user"]: command for command in commands}.items()
    )
    TradingId.objects.bulk_create(
        users, BATCH, update_conflicts=True, unique_fields=["name"], update_fields=["participant", "group"]
    )


def _tradables(commands: list[Message]) -> None:
    if not (pairs := {(each["ptlg"], each["tradable"]) for each in commands if each.get("tradable")}):
        return
    # The engine takes a limit for a tradable that has no series yet. Its first series gives it its kind and market.
    unseen = (Tradable(name=name, kind=Tradable.Kind.TYPE) for name in {tradable for _, tradable in pairs})
    Tradable.objects.bulk_create(unseen, BATCH, ignore_conflicts=True)
    groups, tradables = _ids(Group), _ids(Tradable)
    rows = (GroupTradable(group_id=groups[ptlg], tradable_id=tradables[name]) for ptlg, name in sorted(pairs))
    GroupTradable.objects.bulk_create(rows, BATCH, ignore_conflicts=True)


def _limits(commands: list[Message]) -> None:
    _tradables(commands)  # the engine lists a tradable that is given a limit
    groups = _ids(Group)
    for model, own in ((Limit, False), (OwnLimit, True)):
        values = {
            (groups[each["ptlg"]], each.get("tradable") or "", each["name"]): int(Decimal(str(each["value"])))
            for each in commands
            if each.get("own", False) == own
        }
        rows = [(*limit, value) for limit, value in values.items()]
        bulk.insert(model, (*LIMIT_KEY, "value"), rows, replacing_by=LIMIT_KEY)


def _removals(commands: list[Message]) -> None:
    for each in commands:
        if each["what"] == "user":
            TradingId.objects.filter(name=each["name"]).delete()
        elif each["what"] == "group":
            Group.objects.filter(name=each["name"]).delete()
            Change.objects.filter(ptlg=each["name"]).update(version=0)  # a later group of this name starts again
        elif each["what"] == "tradable":
            groups = Q(group__name=each["ptlg"]) if each.get("ptlg") else Q()
            GroupTradable.objects.filter(groups, tradable__name=each["name"]).delete()
            for model in (Limit, OwnLimit, TemporaryRaise):
                model.objects.filter(groups, tradable=each["name"]).delete()


def _expiries(changes: list[Change], groups: dict[str, int]) -> None:
    standing = TemporaryRaise.objects.filter(group_id__in={groups[change.ptlg] for change in changes})
    raises = {(each.group_id, each.tradable, each.name): each for each in standing}
    ended = []
    for change in changes:
        limit, change_set = (groups[change.ptlg], change.tradable, change.name), change.change_set
        earlier = raises.get(limit)
        back_to = value_after_expiry(earlier.back_to if earlier else None, change)
        if back_to is not None and not LIMITS[change.name].loosens(change.old, change.new):
            continue
        if earlier:
            ended.append(raises.pop(limit).id)
        if back_to is not None:
            where = dict(zip(LIMIT_KEY, limit, strict=True))
            terms = {"back_to": back_to, "expires_at": change_set.expires_at, "author": change_set.author}
            raises[limit] = TemporaryRaise(**where, **terms)
    for chunk in chunks(ended):
        TemporaryRaise.objects.filter(id__in=chunk).delete()
    TemporaryRaise.objects.bulk_create([each for each in raises.values() if each.id is None], BATCH)


def _keep(model: type[Recipient | MutedLevel], wanted: bool, **fields: object) -> None:
    if wanted:
        model.objects.get_or_create(defaults={}, **fields)
    else:
        model.objects.filter(**fields).delete()

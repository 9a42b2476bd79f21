"""Writes changes into the settings that are in force, once the engine has taken them."""

from collections.abc import Callable
from itertools import groupby
from typing import Any

from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.limits import bulk, models
from tradeguard.limits.firm_settings import value_after_expiry
from tradeguard.limits.models import Change, Kind, TemporaryRaise
from tradeguard.ptlg.models import Group, Participant, TradingId

GroupIds = dict[str, int]
LIMIT_KEY = ("group_id", "tradable", "name")


def write(changes: list[Change]) -> None:
    groups = dict(Group.objects.values_list("name", "id"))
    for kind, run in groupby(changes, lambda change: change.kind):
        _WRITERS[kind]([change for change in run if kind == Kind.GROUP or change.ptlg in groups], groups)


def _values(model: Any, changes: list[Change], groups: GroupIds) -> None:
    latest = {(groups[change.ptlg], change.tradable, change.name): change.new for change in changes}
    rows = [(*limit, value) for limit, value in latest.items()]
    bulk.insert(model, (*LIMIT_KEY, "value"), rows, replacing_by=LIMIT_KEY)
    # The engine lists a tradable that is given a limit, even if a roll just ahead of it removed the tradable.
    _list_tradables({(group, tradable) for group, tradable, _ in latest if tradable})


def _list_tradables(pairs: set[tuple[int, str]]) -> None:
    ids = dict(models.Tradable.objects.values_list("name", "id")) if pairs else {}
    rows = [models.GroupTradable(group_id=group, tradable_id=ids[name]) for group, name in pairs if name in ids]
    models.GroupTradable.objects.bulk_create(rows, 2000, ignore_conflicts=True)


def _limits(changes: list[Change], groups: GroupIds) -> None:
    _values(models.Limit, changes, groups)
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
    for start in range(0, len(ended), 5000):
        TemporaryRaise.objects.filter(id__in=ended[start : start + 5000]).delete()
    TemporaryRaise.objects.bulk_create([each for each in raises.values() if each.id is None], 2000)


def _own_limits(changes: list[Change], groups: GroupIds) -> None:
    _values(models.OwnLimit, changes, groups)


def _tradables(changes: list[Change], groups: GroupIds) -> None:
    for added, run in groupby(changes, lambda change: change.new):
        pairs = {(groups[change.ptlg], change.tradable) for change in run}
        if added:
            _list_tradables(pairs)
            continue
        for group, tradable in pairs:
            models.GroupTradable.objects.filter(group_id=group, tradable__name=tradable).delete()
            for model in (models.Limit, models.OwnLimit, TemporaryRaise):
                model.objects.filter(group_id=group, tradable=tradable).delete()


def _users(changes: list[Change], groups: GroupIds) -> None:
    for change in changes:
        trading_id = TradingId.objects.filter(name=change.name)
        if change.new:
            trading_id.update(group_id=groups[change.ptlg])
        else:
            trading_id.filter(group_id=groups[change.ptlg]).update(group=None)


def _groups(changes: list[Change], groups: GroupIds) -> None:
    for change in changes:
        if change.new:
            participant = Participant.objects.get(name=change.participant)
            groups[change.ptlg] = Group.objects.get_or_create(
                name=change.ptlg,
                participant=participant,
                defaults={"version": Change.objects.latest_version(change.ptlg) + 1},
            )[0].id
        elif change.ptlg in groups:
            Group.objects.filter(id=groups.pop(change.ptlg)).delete()
            Change.objects.filter(ptlg=change.ptlg).update(version=0)  # a later group of this name starts again at 1


def _recipients(changes: list[Change], groups: GroupIds) -> None:
    for change in changes:
        _keep(models.Recipient, bool(change.new), group_id=groups[change.ptlg], email=change.name)


def _email_switches(changes: list[Change], groups: GroupIds) -> None:
    for change in changes:
        _keep(models.MutedLevel, not change.new, group_id=groups[change.ptlg], level=change.name)


def _keep(model: Any, wanted: bool, **fields: Any) -> None:
    if wanted:
        model.objects.get_or_create(**fields)
    else:
        model.objects.filter(**fields).delete()


_WRITERS: dict[str, Callable[[list[Change], GroupIds], None]] = {
    Kind.LIMIT: _limits,
    Kind.OWN_LIMIT: _own_limits,
    Kind.TRADABLE: _tradables,
    Kind.USER: _users,
    Kind.GROUP: _groups,
    Kind.RECIPIENT: _recipients,
    Kind.EMAIL: _email_switches,
}

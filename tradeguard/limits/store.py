"""The one writer of the settings in force: groups, accounts, trading IDs and limits follow what the engine has taken.

It takes a few queries however many commands there are.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from django.db.models import F, Max, Q

from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.engine.protocol.subjects import holder_of, subject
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
    State,
    TemporaryRaise,
    Tradable,
    split,
)
from tradeguard.ptlg.models import Account, Clearer, Group, Participant, TradingId
from tradeguard.web.accounts import give_first_clearer

_COLUMN = {"ptlg": "group_id", "account": "account_id"}


def write(commands: Iterable[Message], changes: Sequence[Change] = ()) -> None:
    """Follow set-up commands. The `changes` that they came from add what is no business of the engine's."""
    steps = {
        "group": _groups,
        "account": _accounts,
        "user": _users,
        "tradable": _tradables,
        "limit": _limits,
        "remove": _removals,
    }
    # Between two removals, the order of `steps` gives what the order of the commands does.
    for _, run in groupby(commands, lambda command: command["op"] == "remove"):
        by_op: dict[str, list[Message]] = defaultdict(list)
        for command in run:
            by_op[command["op"]].append(command)
        for op, step in steps.items():
            if by_op[op]:
                step(by_op[op])
    ids = _holder_ids() if changes else {}
    standing = [change for change in changes if change.holder in ids]
    _expiries([change for change in standing if change.kind == Kind.LIMIT], ids)
    titled = (Account(id=ids[each.holder], title=each.text) for each in standing if each.kind == Kind.TITLE)
    Account.objects.bulk_update(titled, ["title"], BATCH // 3)
    for change in standing:
        if change.kind == Kind.RECIPIENT:
            _keep(Recipient, bool(change.new), group_id=ids[change.ptlg], email=change.name)
        elif change.kind == Kind.EMAIL:
            _keep(MutedLevel, not change.new, group_id=ids[change.ptlg], level=change.name)


def raise_versions(holders: Iterable[str]) -> None:
    groups, accounts = split(holders)
    for rows, names in ((Group.objects.all(), groups), (Account.objects.all(), accounts)):
        for chunk in chunks(names):
            rows.filter(name__in=chunk).update(version=F("version") + 1)


def versions(holders: Iterable[str]) -> dict[str, int]:
    """Of those that exist."""
    groups, accounts = split(holders)
    of_accounts = Account.objects.filter(name__in=accounts).values_list("name", "version")
    found = dict(Group.objects.filter(name__in=groups).values_list("name", "version"))
    return found | {holder_of(account=name): version for name, version in of_accounts}


def _holder_ids() -> dict[str, int]:
    return _ids(Group) | {holder_of(account=name): number for name, number in _ids(Account).items()}


def _ids(model: type[Clearer | Participant | Group | Account | Tradable]) -> dict[str, int]:
    return dict(model.objects.values_list("name", "id"))


def _firms(commands: list[Message]) -> tuple[dict[str, int], dict[str, int]]:
    """The ids of the clearers and of the participants, with any that these commands are the first to name."""
    if commands and not Clearer.objects.exists():
        give_first_clearer(commands[0]["clearer"])
    Clearer.objects.bulk_create(
        (Clearer(name=name) for name in dict.fromkeys(each["clearer"] for each in commands)),
        BATCH,
        ignore_conflicts=True,
    )
    clearers = _ids(Clearer)
    named = {each["participant"]: clearers[each["clearer"]] for each in commands if each.get("participant")}
    firms = (Participant(name=name, clearer_id=clearer) for name, clearer in named.items())
    Participant.objects.bulk_create(firms, BATCH, ignore_conflicts=True)
    return clearers, _ids(Participant)


def _groups(commands: list[Message]) -> None:
    participants = _firms(commands)[1]
    for chunk in chunks(commands):
        staged = Change.objects.filter(ptlg__in=[each["ptlg"] for each in chunk])
        versions = dict(staged.values_list("ptlg").annotate(Max("version")))
        titles = dict(staged.filter(kind=Kind.GROUP, new=1, state=State.SENDING).values_list("ptlg", "text"))
        groups = (
            Group(
                name=each["ptlg"],
                title=titles.get(each["ptlg"], ""),
                participant_id=participants[each["participant"]],
                base=each.get("base", False),
                version=versions.get(each["ptlg"], 0) + 1,
            )
            for each in chunk
        )
        Group.objects.bulk_create(groups, ignore_conflicts=True)


def _accounts(commands: list[Message]) -> None:
    clearers, participants = _firms(commands)
    latest = {command["account"]: command for command in commands}

    def rows(parents: dict[str, int]) -> Iterator[Account]:
        for name, each in latest.items():
            firm = {
                "clearer_id": clearers[each["clearer"]],
                "participant_id": participants.get(each.get("participant", "")),
            }
            yield Account(
                name=name, code=each.get("code") or name, parent_id=parents.get(each.get("parent", "")), **firm
            )

    Account.objects.bulk_create(rows({}), BATCH, ignore_conflicts=True)  # first, since a parent may be new too
    fields = ["clearer", "participant", "code", "parent"]
    Account.objects.bulk_create(
        rows(_ids(Account)), BATCH, update_conflicts=True, unique_fields=["name"], update_fields=fields
    )


def _users(commands: list[Message]) -> None:
    participants, groups, accounts = _ids(Participant), _ids(Group), _ids(Account)
    users = (
        TradingId(
            name=name,
            participant_id=participants[each["participant"]],
            group_id=groups.get(each.get("ptlg", "")),
            account_id=accounts.get(each.get("account", "")),
        )
        for name, each in {command["user"]: command for command in commands}.items()
    )
    TradingId.objects.bulk_create(
        users, BATCH, update_conflicts=True, unique_fields=["name"], update_fields=["participant", "group", "account"]
    )


def _tradables(commands: list[Message]) -> None:
    if not (
        pairs := {(each["ptlg"], each["tradable"]) for each in commands if each.get("tradable") and each.get("ptlg")}
    ):
        return
    # The engine takes a limit for a tradable that has no series yet. Its first series gives it its kind and market.
    unseen = (Tradable(name=name, kind=Tradable.Kind.TYPE) for name in {tradable for _, tradable in pairs})
    Tradable.objects.bulk_create(unseen, BATCH, ignore_conflicts=True)
    groups, tradables = _ids(Group), _ids(Tradable)
    rows = (GroupTradable(group_id=groups[ptlg], tradable_id=tradables[name]) for ptlg, name in sorted(pairs))
    GroupTradable.objects.bulk_create(rows, BATCH, ignore_conflicts=True)


def _limits(commands: list[Message]) -> None:
    _tradables(commands)  # the engine lists a tradable that is given a limit
    for model, field, own in ((Limit, "ptlg", False), (OwnLimit, "ptlg", True), (Limit, "account", False)):
        if not (given := [each for each in commands if each.get(field) and each.get("own", False) == own]):
            continue
        ids, limit_key = _ids(Group if field == "ptlg" else Account), (_COLUMN[field], "tradable", "name")
        values = {
            (ids[each[field]], each.get("tradable") or "", each["name"]): int(Decimal(str(each["value"])))
            for each in given
        }
        rows = [(*limit, value) for limit, value in values.items()]
        bulk.insert(model, (*limit_key, "value"), rows, replacing_by=limit_key)


def _removals(commands: list[Message]) -> None:
    for each in commands:
        if each["what"] == "user":
            TradingId.objects.filter(name=each["name"]).delete()
        elif each["what"] == "group":
            Group.objects.filter(name=each["name"]).delete()
            Change.objects.filter(ptlg=each["name"]).update(version=0)  # a later group of this name starts again
        elif each["what"] == "account":
            Account.objects.filter(name=each["name"]).delete()
            Change.objects.filter(account=each["name"]).update(version=0)
        elif each["what"] == "tradable":
            groups = Q(group__name=each["ptlg"]) if each.get("ptlg") else Q(group__isnull=False)
            GroupTradable.objects.filter(groups, tradable__name=each["name"]).delete()
            for model in (Limit, OwnLimit, TemporaryRaise):
                model.objects.filter(groups, tradable=each["name"]).delete()


def _expiries(changes: list[Change], ids: dict[str, int]) -> None:
    standing = TemporaryRaise.objects.about({each.holder for each in changes})
    raises = {(each.holder, each.tradable, each.name): each for each in standing.select_related("group", "account")}
    ended = []
    for change in changes:
        limit, change_set = (change.holder, change.tradable, change.name), change.change_set
        earlier = raises.get(limit)
        back_to = value_after_expiry(earlier.back_to if earlier else None, change)
        if back_to is not None and not LIMITS[change.name].loosens(change.old, change.new):
            continue
        if earlier:
            ended.append(raises.pop(limit).id)
        if back_to is not None:
            where = {_COLUMN[subject(change.holder).field]: ids[change.holder]}
            terms = {"back_to": back_to, "expires_at": change_set.expires_at, "author": change_set.author}
            raises[limit] = TemporaryRaise(**where, tradable=change.tradable, name=change.name, **terms)
    for chunk in chunks(ended):
        TemporaryRaise.objects.filter(id__in=chunk).delete()
    TemporaryRaise.objects.bulk_create([each for each in raises.values() if each.id is None], BATCH)


def _keep(model: type[Recipient | MutedLevel], wanted: bool, **fields: object) -> None:
    if wanted:
        model.objects.get_or_create(defaults={}, **fields)
    else:
        model.objects.filter(**fields).delete()

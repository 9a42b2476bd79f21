"""Makes the models follow set-up commands that the engine has taken, in a few queries however many there are."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import TypeVar

from django.db.models import F, Q

from tradeguard.engine.protocol.control import Message
from tradeguard.exchange import terms
from tradeguard.exchange.models import DropCopySecret, Series
from tradeguard.limits.models import BusinessDay, GroupTradable, Limit, OwnLimit, Tradable
from tradeguard.ptlg.models import Clearer, Group, Participant, TradingId

Item = TypeVar("Item")

BATCH = 900  # within SQLite's bound on a statement's variables
TAILOR_MADE = "TMC"
TAILOR_MADE_INDICES = ("HSI", "MHI", "HHI")


def save(commands: Iterable[Message]) -> None:
    by_op: dict[str, list[Message]] = defaultdict(list)
    for command in commands:
        by_op[command["op"]].append(command)
    steps = (
        ("instrument", _instruments),
        ("group", _groups),
        ("user", _users),
        ("secret", _secrets),
        ("suspend", _suspensions),
        ("tradable", _list_tradables),
        ("limit", _limits),
        ("remove", _removals),
        ("roll", _rolls),
    )
    for op, step in steps:
        if by_op[op]:
            step(by_op[op])


def chunks(items: Iterable[Item]) -> Iterator[Sequence[Item]]:
    everything = list(items)
    return (everything[start : start + BATCH] for start in range(0, len(everything), BATCH))


def may_expire(day: date) -> dict[str, terms.Terms]:
    return terms.listed(Series.objects.filter(Q(expiry__lt=day) | Q(kind="combo")))


def delete_series(names: Iterable[str]) -> None:
    for chunk in chunks(names):
        Series.objects.filter(name__in=chunk).delete()


def _rolls(commands: list[Message]) -> None:
    day = max(date.fromisoformat(command["date"]) for command in commands)
    BusinessDay.objects.get_or_create(date=day)
    delete_series(terms.expired(may_expire(day), day))


def _instruments(commands: list[Message]) -> None:
    latest = {command["series"]: command for command in commands}.values()
    columns = ["kind", "instrument_type", "instrument_class", "underlying", "expiry", "long_umr", "short_umr", "terms"]
    Series.objects.bulk_create(
        map(terms.as_model, latest), BATCH, update_conflicts=True, unique_fields=["name"], update_fields=columns
    )
    tradables = {row[0]: row for command in latest for row in _tradables_of(command)}.values()
    Tradable.objects.bulk_create(
        (Tradable(name=name, kind=kind, market=market, combo=combo) for name, kind, market, combo in tradables),
        BATCH,
        update_conflicts=True,
        unique_fields=["name"],
        update_fields=["kind", "market", "combo"],
    )


def _tradables_of(command: Message) -> Iterator[tuple[str, str, str, bool]]:
    underlying, combo = command.get("underlying") or "", command["kind"] == "combo"
    on_a_stock = command.get("clearing_house") == "SEOCH"
    market = "Stock options" if on_a_stock else underlying
    yield command["class"], Tradable.Kind.CLASS, market, combo
    yield command["type"], Tradable.Kind.TYPE, market, combo
    # A tailor-made series exists only once it is traded, and its limits must be there first.
    if underlying and (on_a_stock or underlying in TAILOR_MADE_INDICES):
        yield TAILOR_MADE, Tradable.Kind.TYPE, "Tailor-made combinations", True
        yield f"{TAILOR_MADE}_{underlying}", Tradable.Kind.CLASS, "Tailor-made combinations", True


def _ids(model: type[Clearer | Participant | Group | Tradable]) -> dict[str, int]:
    return dict(model.objects.values_list("name", "id"))


def _groups(commands: list[Message]) -> None:
    Clearer.objects.bulk_create((Clearer(name=each["clearer"]) for each in commands), BATCH, ignore_conflicts=True)
    clearers = _ids(Clearer)
    firms = (Participant(name=each["participant"], clearer_id=clearers[each["clearer"]]) for each in commands)
    Participant.objects.bulk_create(firms, BATCH, ignore_conflicts=True)
    participants = _ids(Participant)
    groups = (
        Group(name=each["ptlg"], participant_id=participants[each["participant"]], base=each.get("base", False))
        for each in commands
    )
    Group.objects.bulk_create(groups, BATCH, ignore_conflicts=True)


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


def _secrets(commands: list[Message]) -> None:
    digests = {each["user"]: each["hash"] or "" for each in commands if each.get("user")}
    for chunk in chunks(digests):
        known = TradingId.objects.filter(name__in=chunk).values_list("name", "participant")
        users = (TradingId(name=name, participant_id=firm, secret_hash=digests[name]) for name, firm in known)
        TradingId.objects.bulk_create(
            users, update_conflicts=True, unique_fields=["name"], update_fields=["secret_hash"]
        )
    for each in commands:
        if each.get("clearer"):
            clearer, _ = Clearer.objects.get_or_create(name=each["clearer"])
            DropCopySecret.objects.filter(clearer=clearer).delete()
            if each["hash"]:
                DropCopySecret.objects.create(clearer=clearer, digest=each["hash"])


def _suspensions(commands: list[Message]) -> None:
    for each in commands:
        rows = TradingId.objects if each.get("user") else Series.objects
        rows.filter(name=each.get("user") or each["series"]).update(suspended=each["suspended"])


def _list_tradables(commands: list[Message]) -> None:
    pairs = {(each["ptlg"], each["tradable"]) for each in commands if each.get("tradable")}
    # The engine takes a limit for a tradable that has no series yet. Its first series gives it its kind and market.
    unseen = (Tradable(name=name, kind=Tradable.Kind.TYPE) for name in {tradable for _, tradable in pairs})
    Tradable.objects.bulk_create(unseen, BATCH, ignore_conflicts=True)
    groups, tradables = _ids(Group), _ids(Tradable)
    rows = (GroupTradable(group_id=groups[ptlg], tradable_id=tradables[name]) for ptlg, name in sorted(pairs))
    GroupTradable.objects.bulk_create(rows, BATCH, ignore_conflicts=True)


def _limits(commands: list[Message]) -> None:
    _list_tradables(commands)
    groups = _ids(Group)
    for model, own in ((Limit, False), (OwnLimit, True)):
        values = {
            (groups[each["ptlg"]], each.get("tradable") or "", each["name"]): int(Decimal(str(each["value"])))
            for each in commands
            if each.get("own", False) == own
        }
        rows = (model(group_id=key[0], tradable=key[1], name=key[2], value=value) for key, value in values.items())
        model.objects.bulk_create(
            rows,  # type: ignore[arg-type]
            BATCH,
            update_conflicts=True,
            unique_fields=["group", "tradable", "name"],
            update_fields=["value"],
        )
    for chunk in chunks({each["ptlg"] for each in commands}):
        Group.objects.filter(name__in=chunk).update(version=F("version") + 1)


def _removals(commands: list[Message]) -> None:
    delete_series(each["name"] for each in commands if each["what"] == "series")
    for each in commands:
        if each["what"] == "user":
            TradingId.objects.filter(name=each["name"]).delete()
        elif each["what"] == "group":
            Group.objects.filter(name=each["name"]).delete()
        elif each["what"] == "tradable":
            groups = Q(group__name=each["ptlg"]) if each.get("ptlg") else Q()
            GroupTradable.objects.filter(groups, tradable__name=each["name"]).delete()
            for model in (Limit, OwnLimit):
                model.objects.filter(groups, tradable=each["name"]).delete()

"""Moves saved changes on: to the engine, into the queue for the roll, into force, or out."""

from collections.abc import Iterator
from contextlib import suppress
from operator import attrgetter
from typing import Any

from django.db.models import Max, OuterRef, Subquery
from django.utils import timezone

from tradeguard.engine.protocol.commands import Account as PlacedAccount
from tradeguard.engine.protocol.commands import Group as NewGroup
from tradeguard.engine.protocol.commands import Limit, Remove, Require, SetUp, Tradable, User
from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.limits import bulk, store, trail
from tradeguard.limits.drafts import TREE_KINDS, InvalidChange, amount, counted, describe_all, key, label
from tradeguard.limits.firm_settings import FirmSettings, by_set
from tradeguard.limits.loading import load
from tradeguard.limits.models import (
    PENDING,
    Change,
    ChangeQuerySet,
    ChangeSet,
    Effective,
    Kind,
    Source,
    State,
    TemporaryRaise,
)
from tradeguard.limits.signals import News, announce
from tradeguard.ptlg.models import Account, Group, Participant
from tradeguard.web import outbox
from tradeguard.web.errors import Refused
from tradeguard.web.models import OutboxRow


def commands(changes: list[Change], clearer: str, firms: FirmSettings | None = None) -> list[SetUp]:
    """What the engine needs to know. Email settings are no business of its.

    A command for an account or a trading ID says all of it, so what the change leaves alone comes from `firms`.
    """
    if any(change.kind in (Kind.USER, *TREE_KINDS) for change in changes):
        mine = {"clearer__name": clearer}
        firms = firms.copy() if firms else load(Participant.objects.filter(**mine), Account.objects.filter(**mine))
    found: list[SetUp] = []
    placed = {change.account for change in changes if change.kind in (Kind.ACCOUNT, Kind.PARENT)}
    for change in changes:
        if change.kind == Kind.TITLE and change.account in placed:
            continue  # any other sends its account as it is, so that it keeps its turn in the outbox
        if firms and change.kind in TREE_KINDS:
            found += _of_tree(change, firms)
        elif command := _command(change, clearer, firms.tree.defaults if firms else {}):
            found.append(command)
    return found


def _of_tree(change: Change, firms: FirmSettings) -> Iterator[SetUp]:
    tree, name = firms.tree, change.account
    if change.kind != Kind.ACCOUNT:  # no move is a way out of a stop
        yield from (Require(account=left, blocks=["LOSS"]) for left in sorted(tree.crossed(change)[0]))
    with suppress(InvalidChange):  # it is made already, if it is being recorded again
        firms.apply(change)
    if change.kind == Kind.DEFAULT:
        home, default = firms.homes.get(change.name), tree.defaults.get(change.name)
        yield User(user=change.name, participant=change.participant, ptlg=home, account=default)
    elif not change.new:
        yield Remove(what="account", name=name)
    elif account := tree.accounts.get(name):
        parent, participant = account.parent or None, account.participant or None
        yield PlacedAccount(name, account.clearer, parent, participant, account.code)


def _command(change: Change, clearer: str, defaults: dict[str, str]) -> SetUp | None:
    match change.kind, bool(change.new):
        case Kind.LIMIT | Kind.OWN_LIMIT, _:
            tradable, own = change.tradable or None, change.kind == Kind.OWN_LIMIT
            ptlg, account = change.ptlg or None, change.account or None
            return Limit(ptlg=ptlg, account=account, name=change.name, value=change.new, tradable=tradable, own=own)
        case Kind.TRADABLE, True:
            return Tradable(ptlg=change.ptlg, tradable=change.tradable)
        case Kind.TRADABLE, False:
            return Remove(what="tradable", name=change.tradable, ptlg=change.ptlg)
        case Kind.USER, joins:
            ptlg = change.ptlg if joins else None
            return User(user=change.name, participant=change.participant, ptlg=ptlg, account=defaults.get(change.name))
        case Kind.GROUP, True:
            return NewGroup(ptlg=change.ptlg, clearer=clearer, participant=change.participant)
        case Kind.GROUP, False:
            return Remove(what="group", name=change.ptlg)
    return None


def create(change_set: ChangeSet, changes: list[Change]) -> None:
    """Store a set. It waits until `release`."""
    change_set.save()
    for change in changes:
        change.change_set, change.state = change_set, State.WAITING
    columns = [field.attname for field in Change._meta.concrete_fields if not field.primary_key]
    bulk.insert(Change, columns, map(attrgetter(*columns), changes))
    for change, number in zip(changes, change_set.changes.order_by("id").values_list("id", flat=True), strict=True):
        change.id = number


def release(change_set: ChangeSet, changes: list[Change]) -> OutboxRow | None:
    """Stage a set's waiting changes, or send them."""
    rows = Change.objects.filter(change_set=change_set, state=State.WAITING)
    turn = (Change.objects.filter(state__in=PENDING).aggregate(last=Max("turn"))["last"] or 0) + 1
    raise_versions(rows)
    if change_set.effective == Effective.NEXT_DAY:
        rows.update(state=State.STAGED, turn=turn)
        trail.record(changes)
        return None
    if change_set.source != Source.EXPIRY:
        _note_cuts(change_set, changes)
    if not (batch := commands(changes, change_set.clearer)):
        rows.update(state=State.IN_FORCE)
        store.write([], changes)
        trail.record(changes)
        return None
    row = outbox.enqueue(outbox.batch_of(batch), actor=change_set.actor, kind="changes")
    rows.update(state=State.SENDING, turn=turn, row=row.id)
    return row


def raise_versions(changes: ChangeQuerySet) -> None:
    existing = Group.objects.values("name")
    store.raise_versions(changes.holders())
    for field, model in (("ptlg", Group), ("account", Account)):
        version = Subquery(model.objects.filter(name=OuterRef(field)).values("version"))
        changes.filter(**{f"{field}__in": model.objects.values("name")}).update(version=version)
    for ptlg in set(changes.filter(account="").exclude(ptlg__in=existing).values_list("ptlg", flat=True)):
        changes.filter(ptlg=ptlg).update(version=Change.objects.latest_version(ptlg) + 1)


def _note_cuts(change_set: ChangeSet, changes: list[Change]) -> None:
    """Mark the next-day changes that would undo one of these cuts, so that they wait for a confirmation."""
    limits = (change for change in changes if change.kind == Kind.LIMIT)
    cuts = {key(change): change for change in limits if LIMITS[change.name].loosens(change.new, change.old)}
    of_tradable = {(cut.ptlg, cut.tradable): cut for cut in cuts.values()}
    closed = {cut.ptlg: cut for cut in cuts.values() if cut.name == "LISTED_ONLY"}
    later = Change.objects.filter(
        state__in=PENDING, change_set__effective=Effective.NEXT_DAY, change_set__clearer=change_set.clearer
    )
    marked = []
    for change in later if cuts else ():
        lists = change.kind == Kind.TRADABLE
        if lists:
            cut = closed.get(change.ptlg) if change.new else of_tradable.get((change.ptlg, change.tradable))
        else:
            cut = cuts.get(key(change))
        if cut and (lists or LIMITS[cut.name].loosens(cut.new, change.new)):
            how = "switched on" if lists and change.new else f"cut to {amount(cut.new)}"
            change.cut = f"{label(cut)} was {how} by {change_set.author} after this was staged."
            change.confirmed = ""
            marked.append(change)
    update_each(marked, "cut", "confirmed")


def update_each(changes: list[Change], *fields: str) -> None:
    # An upsert, because bulk_update's CASE for each row takes seconds at the size of an import.
    Change.objects.bulk_create(changes, 2000, update_conflicts=True, update_fields=fields, unique_fields=["id"])


def mark(changes: list[Change], **fields: Any) -> None:
    for ids in bulk.chunks(change.id for change in changes):
        Change.objects.filter(id__in=ids).update(**fields)


def drop(changes: list[Change], why: str) -> None:
    """Give up on changes, and tell their authors."""
    mark(changes, state=State.DROPPED, outcome=why, dropped_at=timezone.now())
    trail.record(changes, "dropped", reason=why)
    for change in changes:
        if change.change_set.source == Source.EXPIRY:  # or it would be tried again for ever
            TemporaryRaise.objects.about([change.holder]).filter(tradable=change.tradable, name=change.name).delete()
    for each in by_set(changes).values():
        tell(each, "dropped", f"{counted(len(each))} by {each[0].change_set.author} did not take effect", why)


def tell(changes: list[Change], kind: Any, subject: str, text: str, page: str = "changes") -> None:
    change_set = changes[0].change_set
    participants = {change.participant for change in changes}
    news = News(
        kind=kind,
        subject=subject,
        text=" ".join(f"{describe_all(changes)} {text}".split()),  # an alert is one line
        clearer=change_set.clearer,
        participant=changes[0].participant if len(participants) == 1 else "",
        author=change_set.author,
        url=f"/{page}/?change_set={change_set.id}",
    )
    announce(news)


def await_engine(row: OutboxRow | None) -> str:
    """The state of a released intraday set, once the engine has answered or is taking too long to."""
    state = outbox.wait_for(row).state if row else OutboxRow.State.IN_FORCE
    if row and state == OutboxRow.State.REFUSED:
        raise Refused("engine_refused", f"Nothing was changed. {refusal(row)}", status=409)
    return State.IN_FORCE if state == OutboxRow.State.IN_FORCE else State.SENDING


def follow_reply(row: OutboxRow) -> None:
    rows = Change.objects.filter(state=State.SENDING, row=row.id)
    changes = list(rows.in_order())
    if row.state == OutboxRow.State.IN_FORCE:
        rows.update(state=State.IN_FORCE)
        store.write(row.command["commands"], changes)
        trail.record(changes)
        if row.context.get("early"):
            _unstage(changes)
        return
    saved_with_it = row.context.get("siblings", [])
    siblings = Change.objects.filter(change_set__in=saved_with_it, state__in=(State.WAITING, State.STAGED))
    drop([*changes, *siblings.in_order()], refusal(row))


def _unstage(made: list[Change]) -> None:
    """What was staged and has been made early leaves the queue, or the roll would undo a later change of it."""
    values, holders = {key(change): change.new for change in made}, {change.holder for change in made}
    expiring = TemporaryRaise.objects.about(holders)
    for each in expiring.select_related("group", "account"):  # today's value won't last, so the staged one still counts
        values.pop((Kind.LIMIT, each.holder, each.tradable, each.name), None)
    staged = list(Change.objects.about(holders).filter(state=State.STAGED).in_order())
    disputed = {key(change) for change in staged if values.get(key(change)) != change.new}
    removed = {(change.ptlg, change.tradable) for change in staged if change.kind == Kind.TRADABLE and not change.new}
    done = [each for each in staged if key(each) not in disputed and (each.ptlg, each.tradable) not in removed]
    actor = made[0].change_set.actor
    mark(done, state=State.WITHDRAWN, outcome=f"Applied early by {actor}, in set {made[0].change_set_id}.")
    trail.record(done, "applied early", user=actor)


def refusal(row: OutboxRow) -> str:
    reply = row.reply or {}
    way_out = (
        ". Nothing is moved out of a stopped account, so unstop it first." if reply["reason"] == "protected" else ""
    )
    return f"The engine refused it: {reply['text']}{way_out}"

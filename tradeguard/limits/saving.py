"""Reviewing a draft, and saving it."""

from collections import Counter, defaultdict
from datetime import timedelta
from typing import NotRequired, TypedDict

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.commands import Account, Limit, Preview, Tradable
from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.limits import collars, delivery, digests, store, trail
from tradeguard.limits.digests import AnyBreach
from tradeguard.limits.drafts import LIMIT_KINDS, Draft, counted, key, label
from tradeguard.limits.firm_settings import bundles
from tradeguard.limits.models import Change, ChangeSet, Effective, Source, State
from tradeguard.limits.obstacles import refuse_obstacles
from tradeguard.limits.planning import Plan, plan
from tradeguard.web.engine import ask
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import Login, OutboxRow
from tradeguard.web.roles import Permission

SAME_EXPIRY = timedelta(minutes=5)  # "in 1 hour", asked twice, is two times a little apart


class Outline(TypedDict):
    kind: str
    ptlg: str
    account: str
    participant: str
    tradable: str
    name: str
    label: str
    family: str
    unit: str
    old: int
    new: int
    old_text: str
    text: str
    loosens: bool
    state: str
    effective: NotRequired[str]


class Outcome(TypedDict):
    """What saving a draft did, or would do."""

    ok: bool
    text: str
    changes: list[Outline]
    unchanged: int
    could_be_early: int
    warnings: list[str]
    breaches: list[AnyBreach]
    breaches_known: bool
    digest: str
    change_sets: list[int]
    versions: dict[str, int]


_FATES = {
    State.IN_FORCE: ("would take effect at once", "in force"),
    State.SENDING: ("", "saved but not in force yet, because the engine has not answered"),
    State.STAGED: ("would be staged for the day roll", "staged for the day roll"),
    State.WAITING: ("would wait for approval", "waiting for approval"),
}


def review(login: Login, draft: Draft) -> Outcome:
    """What saving would do, and whom it would block at once."""
    return reviewed(plan(login, draft))


def reviewed(planned: Plan) -> Outcome:
    refuse_obstacles(planned)
    breaches = would_breach(planned)
    digest = digests.of(_steps(planned), breaches or [])
    reply = _reply(planned, digest, planned.firms.versions({each.holder for each in planned.all()}), saved=False)
    return reply | {"breaches": breaches or [], "breaches_known": breaches is not None}


def _steps(planned: Plan) -> list[tuple[object, ...]]:
    return [(*map(str, _step(change)), str(change.state)) for change in planned.all()]


def _step(change: Change) -> tuple[object, ...]:
    return *key(change), change.participant, change.old, change.new, change.old_text, change.text


def check_blocks(planned: Plan, digest: str) -> None:
    """Refuse to block a group that the review did not name. It asks the engine, so call it outside the lock."""
    digests.check(digest, _steps(planned), would_breach(planned) or [])


def check_unchanged(planned: Plan, digest: str) -> None:
    if digest:
        digests.check(digest, _steps(planned))


def would_breach(planned: Plan) -> list[AnyBreach] | None:
    """The breaches that a plan would cause at once, or None if the engine does not say."""
    sent = delivery.commands(planned.at_once(), "", planned.firms)
    if not (commands := [each for each in sent if isinstance(each, Limit | Tradable | Account)]):
        return []
    try:
        preview = ask(Preview(commands=[*commands]))
    except (EngineUnavailable, Refused):
        return None
    return [*preview["breaches"], *preview.get("accounts", ())]


def save(login: Login, draft: Draft) -> Outcome:
    """Save all of a draft or none. It becomes up to four sets: intraday or next-day, and ready or waiting."""
    if draft.digest:
        check_blocks(plan(login, draft), draft.digest)
    with settings_transaction():
        planned = plan(login, draft)
        check_unchanged(planned, draft.digest)
        asked_in = _find_asked_already(planned, draft)
        sets = _change_sets(login, draft, planned)
        row = _store(sets, early=draft.early)
    state = delivery.await_engine(row)
    for change in planned.at_once():
        change.state = state
    versions = store.versions({change.holder for change in planned.all()})
    coming = {change.ptlg for change in planned.all() if change.ptlg} - versions.keys()
    versions |= {ptlg: Change.objects.latest_version(ptlg) for ptlg in coming}
    reply = _reply(planned, draft.digest or digests.of(_steps(planned)), versions, saved=True)
    if asked_in:
        reply["text"] += f" What was asked already, in request {', '.join(map(str, asked_in))}, is not asked again."
    return reply | {"change_sets": [*(change_set.id for change_set, _ in sets), *asked_in]}


def _find_asked_already(planned: Plan, draft: Draft) -> list[int]:
    """Give each part of the plan that is waiting already, on the same terms, its place in that set. Names the sets."""
    asking = {change.holder for change in planned.all() if change.state == State.WAITING}
    earlier: dict[tuple[object, ...], set[int]] = defaultdict(set)
    for change in Change.objects.about(asking).filter(state=State.WAITING).in_order():
        change_set = change.change_set
        if change_set.effective == Effective.NEXT_DAY or not change.loosens or _lasts_alike(change_set, draft):
            earlier[change_set.effective, *_step(change)].add(change_set.id)
    found = set()
    for effective, changes in planned.changes.items():
        for bundle in bundles([change for change in changes if change.state == State.WAITING]):
            if sets := set.intersection(*(earlier[effective, *_step(each)] for each in bundle)):
                found.add(min(sets))
                for change in bundle:
                    change.change_set_id = min(sets)
    return sorted(found)


def _lasts_alike(change_set: ChangeSet, draft: Draft) -> bool:
    if change_set.expires_at and draft.expires_at:
        return abs(change_set.expires_at - draft.expires_at) <= SAME_EXPIRY
    return (change_set.expires_at, change_set.expires_at_roll) == (draft.expires_at, draft.expires_at_roll)


def _change_sets(login: Login, draft: Draft, planned: Plan) -> list[tuple[ChangeSet, list[Change]]]:
    sets = []
    for effective, changes in planned.changes.items():
        fresh = [change for change in changes if change.change_set_id is None]
        for waits in (False, True):
            if part := [change for change in fresh if (change.state == State.WAITING) == waits]:
                change_set = ChangeSet(
                    clearer=planned.firms.tree.clearer_of.get(part[0].participant, login.firm),
                    author=login.username,
                    effective=effective,
                    source=Source.REQUEST if waits and not login.may(Permission.SET_LIMITS) else draft.source,
                    note=draft.note or ("The raise was made permanent." if draft.permanent else ""),
                )
                if effective == Effective.INTRADAY and any(change.loosens for change in part):
                    change_set.expires_at, change_set.expires_at_roll = draft.expires_at, draft.expires_at_roll
                sets.append((change_set, part))
    return sets


def _store(sets: list[tuple[ChangeSet, list[Change]]], *, early: bool) -> OutboxRow | None:
    row = None
    for change_set, changes in sets:  # intraday first, so that its cuts don't hold up this draft's next-day values
        state = changes[0].state
        delivery.create(change_set, changes)
        if state == State.WAITING:
            trail.record(changes, "requested")
            subject = f"{change_set.author} asks for approval of {counted(len(changes))}"
            delivery.tell(changes, "request", subject, change_set.note, "requests")
        else:
            row = delivery.release(change_set, changes) or row
        for change in changes:
            change.state = state
    if row and (early or len(sets) > 1):
        row.context |= {"siblings": [change_set.id for change_set, _ in sets], "early": early}
        row.save(update_fields=["context"])
    return row


def outline(change: Change) -> Outline:
    spec = LIMITS[change.name] if change.kind in LIMIT_KINDS else None
    return {
        "kind": change.kind,
        "ptlg": change.ptlg,
        "account": change.account,
        "participant": change.participant,
        "tradable": change.tradable,
        "name": change.name,
        "label": label(change),
        "family": spec.family if spec else "",
        "unit": spec.unit if spec else "",
        "old": change.old,
        "new": change.new,
        "old_text": change.old_text,
        "text": change.text,
        "loosens": change.loosens,
        "state": change.state,
    }


def _reply(planned: Plan, digest: str, versions: dict[str, int], *, saved: bool) -> Outcome:
    changes = [outline(change) | {"effective": when} for when, part in planned.changes.items() for change in part]
    states = Counter(change["state"] for change in changes)
    text = "; ".join(f"{counted(states[state])} {words[saved]}" for state, words in _FATES.items() if states[state])
    return {
        "ok": True,
        "text": f"{text}." if text else "Nothing changes.",
        "changes": changes,
        "unchanged": planned.unchanged,
        "could_be_early": planned.could_be_early,
        "warnings": collars.warnings(planned.firms, planned.all()),
        "breaches": [],
        "breaches_known": False,
        "digest": digest,
        "change_sets": [],
        "versions": {change.holder: versions.get(change.holder, 0) for change in planned.all()},
    }

"""Requests and four eyes: changes that wait until managers other than their author approve them."""

from django.db.models import QuerySet

from tradeguard.limits import delivery, saving, trail
from tradeguard.limits.drafts import TREE_KINDS, Draft, amount, edit_of, key, label, whose
from tradeguard.limits.firm_settings import by_set
from tradeguard.limits.models import Change, ChangeSet, Effective, FourEyes, Kind, Source, State
from tradeguard.limits.obstacles import refuse_obstacles
from tradeguard.limits.planning import Plan, four_eyes, plan
from tradeguard.limits.signals import News, announce
from tradeguard.ptlg.models import Clearer
from tradeguard.web import audit
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission, roles_with


def approvals_left(change_set: ChangeSet, loosens: bool, second_manager: bool) -> int:
    needed = 2 if change_set.source == Source.REQUEST and loosens and second_manager else 1
    return max(needed - len(change_set.approvers), 1)


def review(login: Login, number: int) -> saving.Outcome:
    return saving.reviewed(_replan(login, _waiting(login, number)))


def approve(login: Login, number: int, digest: str = "") -> str:
    """Add the manager's approval, and with the last one needed, make the changes. Gives their new state."""
    changes = _waiting(login, number)
    if digest or any(change.kind in TREE_KINDS for change in changes):
        refuse_obstacles(planned := _replan(login, changes))
        if digest:
            saving.check_blocks(planned, digest)
    with settings_transaction():
        changes = _waiting(login, number)
        change_set = changes[0].change_set
        if login.username == change_set.author:
            raise Refused("own_request", "Nobody approves their own request.", status=403)
        planned = _replan(login, changes)
        saving.check_unchanged(planned, digest)
        loosens = any(change.loosens for change in (*planned.all(), *changes))
        last = approvals_left(change_set, loosens, four_eyes(change_set.clearer)) == 1
        if login.username in change_set.approvers and four_eyes(change_set.clearer):
            raise Refused("own_request", "You have approved this already. It needs a second manager.", status=403)
        change_set.approvers = list(dict.fromkeys([*change_set.approvers, login.username]))
        change_set.save(update_fields=["approvers"])
        trail.record(changes, "approved", user=login.username)
        if not last:
            subject = f"A request by {change_set.author} needs a second manager"
            delivery.tell(changes, "request", subject, f"{login.username} has approved it.", "requests")
            return State.WAITING
        row = delivery.release(change_set, _still_needed(changes, planned))
        subject = f"{login.username} approved a request by {change_set.author}"
        delivery.tell(changes, "decided", subject, change_set.note)
    return delivery.await_engine(row) if change_set.effective == Effective.INTRADAY else State.STAGED


def _replan(login: Login, changes: list[Change]) -> Plan:
    """What granting a request would do now. Refuses one that no longer says what that is."""
    change_set = changes[0].change_set
    edits = [edit_of(each, change_set.effective) for each in changes]
    permanent = not (change_set.expires_at or change_set.expires_at_roll)
    try:
        planned = plan(login, Draft(edits=edits, expires_at=change_set.expires_at, permanent=permanent))
    except Refused as refusal:
        raise Refused("stale", f"This request no longer fits. {refusal}", status=409) from None
    asked = {key(change): (change.old, change.old_text) for change in changes}
    for change in planned.all():
        change.state = State.IN_FORCE if change_set.effective == Effective.INTRADAY else State.STAGED
        if asked.get(key(change)) != (change.old, change.old_text):
            text = f"{label(change)} of {whose(change)} has changed since this was asked"
            now = f", and is now {amount(change.old)}" if change.kind == Kind.LIMIT else ""
            raise Refused("stale", f"{text}{now}. Reject it, so that it can be asked afresh.", status=409)
    if not planned.all():
        raise Refused("stale", "Everything that this asks for is so already. Reject it.", status=409)
    return planned


def _still_needed(changes: list[Change], planned: Plan) -> list[Change]:
    """Leave out a limit that has its value already, or the request's expiry would undo someone else's raise."""
    needed = {key(change) for change in planned.all()}
    done = {
        change.id for change in changes if (change.kind == Kind.LIMIT or change.account) and key(change) not in needed
    }
    delivery.mark([each for each in changes if each.id in done], state=State.WITHDRAWN, outcome="It was so already.")
    return [change for change in changes if change.id not in done]


def reject(login: Login, number: int, reason: str) -> None:
    with settings_transaction():
        changes = _waiting(login, number)
        delivery.mark(changes, state=State.REJECTED, outcome=f"Rejected by {login.username}. {reason}".strip())
        trail.record(changes, "rejected", user=login.username, reason=reason)
        subject = f"{login.username} rejected a request by {changes[0].change_set.author}"
        delivery.tell(changes, "decided", subject, reason)


def lapse(waiting: QuerySet[Change]) -> None:
    for changes in by_set(waiting.select_related("change_set").order_by("id")).values():
        delivery.drop(changes, "Nobody approved it before the raise would have expired.")


def _waiting(login: Login, number: int) -> list[Change]:
    changes = list(Change.objects.restrict(login).filter(change_set__in=ChangeSet.objects.filter(id=number)).in_order())
    if not changes:
        raise Refused("not_found", "There is no such request.", status=404)
    if waiting := [change for change in changes if change.state == State.WAITING]:
        if number in beyond(login):
            raise Refused(
                "forbidden", "Part of this request is beyond your participants, so you can't decide it.", status=403
            )
        return waiting
    raise Refused("not_pending", f"This request is no longer waiting. {changes[0].outcome}".strip(), status=409)


def beyond(login: Login) -> set[int]:
    """The waiting sets of its clearer that a login doesn't see whole."""
    waiting = Change.objects.filter(state=State.WAITING, change_set__clearer=login.firm)
    return set(waiting.exclude(pk__in=waiting.restrict(login).values("pk")).values_list("change_set", flat=True))


def managers(clearer: str) -> int:
    return Login.objects.filter(role__in=roles_with(Permission.SET_CLEARER), firm=clearer, is_active=True).count()


def switch_four_eyes(login: Login, enabled: bool) -> None:
    """On takes one manager. Off loosens, so it takes two: the first asks, and the second's call does it."""
    with settings_transaction():
        rule = FourEyes.objects.filter(clearer__name=login.firm).first()
        if rule is None:
            if enabled:
                if not login.firm or managers(login.firm) < 2:
                    raise Refused("too_few_managers", "Four eyes needs at least two Risk Limit Managers.", status=409)
                FourEyes.objects.create(clearer=Clearer.objects.get(name=login.firm))
                _note(login, "Four eyes", "Off", "On")
        elif enabled:
            if rule.off_asked_by:
                FourEyes.objects.filter(id=rule.id).update(off_asked_by="")
                _note(login, "Four eyes (rejected)", "On", "Off")
        elif rule.off_asked_by == login.username:
            raise Refused("own_request", "Another manager must agree to switch four eyes off.", status=403)
        elif rule.off_asked_by:
            rule.delete()
            _note(login, "Four eyes", "On", "Off")
        else:
            FourEyes.objects.filter(id=rule.id).update(off_asked_by=login.username)
            _note(login, "Four eyes (requested)", "On", "Off")
            subject = f"{login.username} asks to switch four eyes off"
            text = "It stays on until a second manager agrees."
            announce(News(kind="request", subject=subject, text=text, clearer=login.firm, url="/requests/"))


def _note(login: Login, item: str, old: str, new: str) -> None:
    step = {"action": "Update", "effective": Effective.INTRADAY.label, "old": old, "new": new}
    audit.record(audit.Entry(user=login.username, item=item, clearer=login.firm, **step))

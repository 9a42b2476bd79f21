"""No change at the roll may undo a protection unseen: which staged changes would, and their confirmation."""

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.account_answers import AccountView
from tradeguard.engine.protocol.answers import GroupView
from tradeguard.engine.protocol.commands import Overview
from tradeguard.limits import delivery, trail
from tradeguard.limits.firm_settings import FirmSettings
from tradeguard.limits.loading import load_around
from tradeguard.limits.models import Change, Kind, State
from tradeguard.limits.planning import four_eyes
from tradeguard.web.engine import ask
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import Login

Views = dict[str, GroupView]
PAGE_PATIENCE = 2.0  # seconds; the settings must still show while the engine is away


def group_views(timeout: float = 5.0) -> Views:
    return {view["ptlg"]: view for view in ask(Overview(), timeout=timeout)["groups"]}


def left_group(change: Change, today: FirmSettings) -> str:
    """The group whose stop and blocks the change would lift or escape, if there is one."""
    if change.kind in (Kind.GROUP, Kind.TRADABLE):
        return "" if change.new else change.ptlg
    if change.kind != Kind.USER:
        return ""
    base = today.base_of(change.participant)  # an unassigned ID counts toward it
    if change.ptlg == base:
        return ""
    if change.new:
        return base if today.homes.get(change.name, base) == base else ""
    return change.ptlg


def hold(change: Change, today: FirmSettings, views: Views) -> str:
    """The protection that a staged change would undo, in words. A confirmation is of these very words."""
    if change.kind == Kind.LIMIT or (change.kind == Kind.TRADABLE and change.new):
        return today.undone_cut(change)
    view = views.get(left_group(change, today))
    if view is None:
        return change.cut
    blocks = view["blocks"]
    if change.kind == Kind.TRADABLE:
        blocks = [block for block in blocks if block == f"POSITION:{change.tradable}"]
    return " ".join(filter(None, [f"{view['ptlg']} is {protection(blocks, view)}." if blocks else "", change.cut]))


def protection(blocks: list[str], view: GroupView | AccountView) -> str:
    checks = [block.replace("_", " ").capitalize() for block in blocks if block != "STOP" and ":" not in block]
    checks += [f"Position in {block.partition(':')[2]}" for block in blocks if ":" in block]
    stop = [f"stopped (stop no. {view['stop_id']})"] if "STOP" in blocks else []
    return " and ".join([*stop, *([f"blocked for {', '.join(checks)}"] if checks else [])])


def unconfirmed(changes: list[Change], today: FirmSettings | None = None, views: Views | None = None) -> dict[int, str]:
    """The holds that nobody has confirmed, by change. While the engine is away, only those for cuts are known."""
    staged = [change for change in changes if change.state == State.STAGED]
    suspects = [change for change in staged if change.cut or change.kind in (Kind.GROUP, Kind.USER, Kind.TRADABLE)]
    if not suspects:
        return {}
    firms = today or load_around(suspects)
    if views is None:
        try:
            views = group_views(PAGE_PATIENCE) if any(left_group(change, firms) for change in suspects) else {}
        except EngineUnavailable:
            views = {}
    found = ((change, hold(change, firms, views)) for change in suspects)
    return {change.id: text for change, text in found if text and text != change.confirmed}


def confirm(login: Login, seen: dict[int, str]) -> int:
    """Let changes through the next roll, if what holds each is still what the manager saw."""
    views = group_views()
    with settings_transaction():
        changes = list(Change.objects.restrict(login).filter(id__in=seen).in_order())
        if len(changes) < len(seen):
            raise Refused("not_found", "There is no such change.", status=404)
        if any(change.state != State.STAGED for change in changes):
            raise Refused("not_pending", "That change is no longer staged.", status=409)
        today = load_around(changes)
        changes = [change for change in today.restated(today.staged(near=changes)) if change.id in seen]
        holds = unconfirmed(changes, today, views)
        held = [change for change in changes if change.id in holds]
        if stale := next((holds[change.id] for change in held if holds[change.id] != seen[change.id]), None):
            raise Refused("conflict", f"Things have changed since you looked: {stale}", status=409)
        if four_eyes(login.firm) and any(change.change_set.author == login.username for change in held):
            raise Refused("own_request", "Under four eyes, another manager must confirm your change.", status=403)
        for change in held:
            change.confirmed = holds[change.id]
        delivery.update_each(held, "confirmed")
        trail.record(held, "confirmed", user=login.username)
    return len(held)

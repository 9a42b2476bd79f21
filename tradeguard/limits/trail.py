"""Changes as entries of the audit trail."""

from collections.abc import Iterable

from tradeguard.limits.drafts import LIMIT_KINDS, TEXT_KINDS, label, whose
from tradeguard.limits.models import Change, Effective, Kind, Source
from tradeguard.web import audit

_ITEMS = {
    Kind.TRADABLE: "Tradable",
    Kind.USER: "User",
    Kind.GROUP: "PTLG",
    Kind.RECIPIENT: "Email",
    Kind.ACCOUNT: "Account",
}


def record(changes: Iterable[Change], step: str = "", *, user: str = "", reason: str = "") -> None:
    """An entry for each change. `step` tells what befell it, where that is not simply being made."""
    audit.record(*(_entry(change, step, user, reason) for change in changes))


def _entry(change: Change, step: str, user: str, reason: str) -> audit.Entry:
    change_set = change.change_set
    old: str | None
    new: str | None
    if change.kind in LIMIT_KINDS:
        own = "OWN" if change.kind == Kind.OWN_LIMIT else ""
        item = " ".join(filter(None, [own, change.name, change.tradable]))
        action, old, new = "Update", str(change.old), str(change.new)
    elif change.kind == Kind.EMAIL:
        item = f"Email {change.name.capitalize()}"
        action, old, new = "Update", *(("Off", "On") if change.new else ("On", "Off"))
    elif change.kind in (Kind.DEFAULT, *TEXT_KINDS):
        text = change.account if change.kind == Kind.DEFAULT and change.new else change.text
        item, action, old, new = label(change), "Update", change.old_text or None, text or None
    else:
        item, name = _ITEMS[Kind(change.kind)], change.tradable or change.name or whose(change)
        action, old, new = ("Insert", None, name) if change.new else ("Remove", name, None)
    if change_set.source == Source.EXPIRY:
        step, reason = step or "raise expired", reason or f"The raise by {change_set.author} has run out."
    return audit.Entry(
        user=user or change_set.actor,
        item=f"{item} ({step})" if step else item,
        action=action,
        effective=Effective(change_set.effective).label,
        clearer=change_set.clearer,
        participant=change.participant,
        ptlg=change.ptlg,
        account=change.account,
        old=old,
        new=new,
        reason=reason or change_set.note,
    )

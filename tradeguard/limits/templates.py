"""Templates of limits, and the draft that gives a template's limits, or a group's, to others."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils import timezone

from tradeguard.engine.protocol.limits import LIMITS, limit_fault
from tradeguard.engine.protocol.subjects import holder_of
from tradeguard.limits.drafts import MAX_EDITS, Edit, proposal
from tradeguard.limits.firm_settings import FirmSettings
from tradeguard.limits.loading import load_seen_by
from tradeguard.limits.models import Effective, Kind, Template, Tradable
from tradeguard.limits.preset import whole_clearer
from tradeguard.limits.selectors import limits_of
from tradeguard.web import audit
from tradeguard.web.api import found
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import Login

MAX_TEMPLATES = 200


def of(login: Login) -> QuerySet[Template]:
    return Template.objects.filter(clearer__name=login.firm).order_by("name")


def named(login: Login, name: str) -> Template:
    for template in of(login):  # SQLite ignores the case of ASCII letters only
        if template.name.casefold() == name.casefold():
            return template
    raise Refused("not_found", f"There is no template {name}.", status=404)


def keep(
    login: Login,
    *,
    name: str,
    of_accounts: bool,
    limits: dict[str, int],
    tradables: dict[str, dict[str, int]],
    like: str = "",
    number: int | None = None,
    version: int = 0,
) -> Template:
    """Make a template, or replace the one with this number. It limits nobody until it is applied, so nothing waits."""
    with settings_transaction():
        clearer = whole_clearer(login)
        old = Template(version=0) if number is None else found(of(login), id=number)
        if old.version != version:
            raise Refused("conflict", f"{old.author} has changed {old.name} since you began.", status=409)
        others = [each.casefold() for each in of(login).exclude(id=old.id or 0).values_list("name", flat=True)]
        if name.casefold() in others:
            raise Refused("exists", f"There is already a template {name}.", status=409)
        if len(others) >= MAX_TEMPLATES:
            raise Refused("too_many", f"A clearer has at most {MAX_TEMPLATES} templates.", status=409)
        if like and (limits or tradables):
            raise Refused("invalid", "Give either limits or a group or account to take them from.")
        new = Template(limits=limits, tradables=tradables, of_accounts=of_accounts)
        if like:
            new = _like(load_seen_by(login, accounts=of_accounts), like, of_accounts, open_too=False)
        new.id, new.clearer, new.name, new.version = old.id, clearer, name, old.version + 1
        new.author, new.saved = login.username, timezone.now()
        _check(new)
        new.save()
        audit.record(*_entries(login, old, new))
    return new


def delete(login: Login, number: int) -> None:
    with settings_transaction():
        whole_clearer(login)
        old = found(of(login), id=number)
        audit.record(*_entries(login, old, Template()))
        old.delete()


def _check(template: Template) -> None:
    values = template.values()
    if not template.name.isprintable():
        raise Refused("invalid", "A template's name is one line of text.")
    if len(values) > MAX_EDITS:
        raise Refused("invalid", f"A template has at most {MAX_EDITS:,} limits.")
    if unknown := template.tradables.keys() - set(Tradable.objects.values_list("name", flat=True)):
        raise Refused("invalid", f"There is no tradable {min(unknown)[:64]}.")
    for (tradable, name), value in values.items():
        if fault := limit_fault(name[:64], bool(tradable), False, value, template.of_accounts):
            raise Refused("invalid", f"{fault[1]}.")


def _entries(login: Login, old: Template, new: Template) -> Iterator[audit.Entry]:
    def entry(item: str, before: object, after: object) -> audit.Entry:
        was, now = (None if each is None else str(each) for each in (before, after))
        action = "Insert" if was is None else "Remove" if now is None else "Update"
        return audit.Entry(user=login.username, clearer=login.firm, item=item, action=action, old=was, new=now)

    if old.name != new.name:
        yield entry("Template", old.name or None, new.name or None)
    title = f"Template {new.name or old.name}:"
    for tradable in sorted(old.tradables.keys() ^ new.tradables.keys()):
        yield entry(f"{title} Tradable", *(tradable if tradable in each.tradables else None for each in (old, new)))
    before, after = old.values(), new.values()
    for limit in sorted(before.keys() | after.keys()):
        if before.get(limit) != after.get(limit):
            yield entry(f"{title} {limit[1]} {limit[0]}".strip(), before.get(limit), after.get(limit))


def _like(today: FirmSettings, name: str, of_accounts: bool, *, open_too: bool, next_day: bool = False) -> Template:
    """A copy would not expire, so it takes a raise's old value."""
    holder = holder_of(account=name) if of_accounts else name
    firms = today.after_expiries()
    if not firms.of(holder) or next_day:
        rolled = firms.after_roll()[0]
        firms = rolled if rolled.of(holder) else firms
    if name not in (firms.tree.accounts if of_accounts else firms.groups):
        raise Refused("not_found", f"{name} is not one of your {'accounts' if of_accounts else 'groups'}.", status=404)

    def wanted(values: dict[str, int]) -> dict[str, int]:
        return {each: value for each, value in values.items() if open_too or value != LIMITS[each].default}

    its = limits_of(firms, holder)
    tradables = {tradable: wanted(values) for tradable, values in its["tradables"].items()}
    return Template(of_accounts=of_accounts, limits=wanted(its["limits"]), tradables=tradables)


def propose(login: Login, template: str, like: str, to: list[str], effective: str) -> dict[str, object]:
    """Those in `to` need not exist yet. What can't be made at once is for the next day."""
    source = named(login, template) if template else None
    today = load_seen_by(login, accounts=bool(source and source.of_accounts))
    source = source or _like(today, like, False, open_too=True, next_day=effective == Effective.NEXT_DAY)
    tomorrow, removed = today.after_roll()[0], today.removed_tradables()
    edits: list[Edit] = []
    for name in dict.fromkeys(to):
        edits += _edits(source, name, effective, today, tomorrow, removed)
        if len(edits) > MAX_EDITS:
            raise Refused("too_many", f"That makes more than {MAX_EDITS:,} changes. Choose fewer at a time.")
    return proposal(edits, today.versions({edit.holder for edit in edits}))


def _edits(
    source: Template,
    name: str,
    effective: str,
    today: FirmSettings,
    tomorrow: FirmSettings,
    removed: set[tuple[str, str]],
) -> Iterator[Edit]:
    ptlg, account = ("", name) if source.of_accounts else (name, "")
    for tradable in source.tradables if ptlg else ():
        if not tomorrow.has_tradable(ptlg, tradable):
            yield Edit(Kind.TRADABLE.value, ptlg, 1, tradable=tradable, effective=Effective.NEXT_DAY.value)
    for (tradable, limit), value in source.values().items():
        exists = today.has_tradable(ptlg, tradable) if tradable else ptlg in today.groups
        waits = effective == Effective.NEXT_DAY or (ptlg and (LIMITS[limit].next_day or not exists))
        edit = Edit(Kind.LIMIT.value, ptlg, value, limit, tradable, Effective.INTRADAY.value, account)
        if not waits and today.get(edit) != value:
            yield edit
        if (waits or (ptlg, tradable) in removed) and tomorrow.get(edit) != value:
            yield edit._replace(effective=Effective.NEXT_DAY.value)

"""What operations do on a bad day. All of it takes effect at once."""

from typing import TypedDict, cast

from django.db.models import Q, QuerySet

from tradeguard.engine.protocol.answers import Breach, OrderRow
from tradeguard.engine.protocol.codec import convert
from tradeguard.engine.protocol.commands import (
    Done,
    Instrument,
    Limit,
    Matching,
    Mode,
    Orders,
    Overview,
    Preview,
    Recovering,
    RiskFunctions,
    Status,
    Suspend,
)
from tradeguard.exchange import changes, currencies, listing, policy, series_file, settlement, terms, uploads
from tradeguard.exchange.changes import Act
from tradeguard.exchange.models import Series
from tradeguard.exchange.series_file import Line
from tradeguard.limits import digests
from tradeguard.limits.models import BusinessDay
from tradeguard.web import audit, wording
from tradeguard.web.engine import ask, send
from tradeguard.web.errors import Refused

SUPERVISORY = {"category": "Supervisory Action", "effective": ""}
GROUPS_PER_PREVIEW = 20  # orders wait while the engine copies them


class Correction(TypedDict):
    ok: bool
    in_force: bool
    series: str
    differences: list[dict[str, str]]
    breaches: list[Breach]
    staged: list[str]
    caution: str
    risk_enabled: bool
    digest: str


def set_series(cells: dict[str, str], act: Act, *, new: bool, dry_run: bool, digest: str = "") -> Correction:
    """Add a series, or correct one. The cells are those of an instruments file; a term left out stays as it is."""
    fields = _read(cells)
    asked = fields.pop("series")
    with changes.turn():
        before = terms.listed(_related(asked, fields))
        resettles = {settlement.RESETTLE: True} if settlement.PRICE in fields else {}
        if resettles:
            before = settlement.in_force(before)
        lines = [Line(1, asked, fields)]
        faults = currencies.fill_in_rates(lines, before, currencies.rates())
        plan = listing.plan(lines, before, today=BusinessDay.objects.current())
        (name,) = plan.rows
        if new == (name in before):
            text = f"There is a series {name} already." if new else f"There is no series {name}."
            raise Refused("exists" if new else "unknown_series", text, status=409 if new else 404)
        if faults := faults + plan.faults:
            raise Refused("invalid", " ".join(text for _, text in faults))
        commands = [command | resettles for command in listing.commands(plan.changes)]
        differences = terms.differences(before.get(name, {}), plan.changes[name] or {}) if commands else []
        preview = Preview(commands=[cast(Instrument, convert(command)) for command in commands], switched_on=True)
        breaches, risk_enabled = ask(preview)["breaches"], ask(Overview(ptlgs=[]))["risk_enabled"]
        in_force = False
        if not dry_run:
            digests.check(digest, differences, breaches)
            in_force = not commands or changes.put_in_force(commands, act, _notes(name, differences, act, new))
    return {
        "ok": True,
        "in_force": in_force,
        "series": name,
        "differences": differences,
        "breaches": breaches,
        "staged": _overriding(name, differences),
        "caution": listing.caution(before.get(name), plan.changes[name]) if commands else "",
        "risk_enabled": risk_enabled,
        "digest": digests.of(differences, breaches),
    }


def _read(cells: dict[str, str]) -> terms.Terms:
    readers, fields, faults = series_file.cell_readers("."), {}, {}
    for name, cell in cells.items():
        try:
            fields[name] = readers[name](cell) if cell else None
        except ValueError as error:
            faults[name] = [f"{error}."]
    if faults:
        worded = wording.reworded(faults)
        raise Refused("invalid", wording.text_of(worded), fields=worded)
    return fields


def _related(name: str, fields: terms.Terms) -> QuerySet[Series]:
    """What the engine's rules hold a series against: itself, its legs, and one of its type and of its class."""
    legs = terms.legs_of({"legs": fields.get("legs") or ()})
    for own in Series.objects.filter(name__iexact=name).values_list("terms", flat=True):
        legs += terms.legs_of(own)
    wanted = Q(name__iexact=name)
    for leg in legs[:16]:
        wanted |= Q(name__iexact=leg)
    for key, column in (("type", "instrument_type"), ("class", "instrument_class"), ("underlying", "underlying")):
        if fields.get(key):
            wanted |= Q(pk__in=Series.objects.filter(**{f"{column}__iexact": fields[key]}).values("pk")[:1])
    return Series.objects.filter(wanted).order_by("id")


def _notes(name: str, differences: list[dict[str, str]], act: Act, new: bool) -> list[audit.Entry]:
    if new:
        return [act.entry("Insert", f"Series {name}", new=", ".join(f"{d['field']} {d['new']}" for d in differences))]
    return [act.entry("Update", f"{d['field']} of {name}", old=d["old"], new=d["new"]) for d in differences]


def _overriding(name: str, differences: list[dict[str, str]]) -> list[str]:
    """Staged uploads that would undo the correction at the roll."""
    found = []
    for upload in uploads.staged():
        fields = dict(uploads.rows_to_apply(upload)).get(name) or {}
        staged = {field: terms.as_text(field, value) for field, value in fields.items()}
        again = {d["field"]: staged[d["field"]] for d in differences if staged.get(d["field"], d["new"]) != d["new"]}
        if again:
            values = " and ".join(f"{field} to {text or 'nothing'}" for field, text in again.items())
            found.append(f"{uploads.title(upload)} sets {values} at the roll.")
    return found


def suspend_series(name: str, suspended: bool, act: Act) -> bool:
    note = act.entry("", f"{'Suspend' if suspended else 'Resume'} series {name}", **SUPERVISORY)
    with changes.turn():
        return changes.put_in_force([Suspend(series=name, suspended=suspended)], act, [note])


def blocked_when_on() -> dict[str, list[str]]:
    """The groups that would breach on switching on, and those with an older block or stop."""
    groups = ask(Overview())["groups"]
    breaching: set[str] = set()
    for start in range(0, len(groups), GROUPS_PER_PREVIEW):
        # A preview tests every counter of the groups that it names, so each is given a limit that it has already.
        part = groups[start : start + GROUPS_PER_PREVIEW]
        same = [Limit(ptlg=each["ptlg"], name="ORDER_RATE", value=each["limits"]["ORDER_RATE"]) for each in part]
        breaching.update(each["ptlg"] for each in ask(Preview(commands=[*same], switched_on=True))["breaches"])
    return {"breaching": sorted(breaching), "blocked": sorted(each["ptlg"] for each in groups if each["blocks"])}


def switch_risk_functions(enabled: bool, act: Act) -> bool:
    """Past the outbox, like a button. The reason goes with it, so it is audited even if no answer comes.

    False while it waits for a second person.
    """
    why = act.reason if enabled else policy.agreed(policy.RISK_OFF, act)
    if why is None:
        return False
    send(RiskFunctions(enabled=enabled, why=why), actor=act.actor)
    policy.drop(policy.RISK_OFF, act, withdrawn=enabled)
    return True


def set_matching(matching: Matching, act: Act) -> bool:
    with changes.turn():
        note = act.entry("Update", "Matching", new=matching)
        return changes.put_in_force([Mode(matching=matching)], act, [note])


def venue_orders(participant: str, limit: int, offset: int) -> tuple[int, list[OrderRow]]:
    """How many there are, and a page of them. The built-in market's orders are not for operations to see."""
    if ask(Overview(ptlgs=[]))["matching"] != "external":
        return 0, []
    page = ask(Orders(participant=participant, limit=limit, offset=offset))
    return page["total"], [order for order in page["orders"] if order["kind"] != "block"]


def resume_venue(venue: str, act: Act) -> bool:
    """In place of the venue's word that it holds no order that a crash kept out of the journal."""
    if venue not in ask(Overview(ptlgs=[]))["recovering"]:
        raise Refused("not_recovering", f"{venue} is not being recovered.", status=409)
    return changes.put_in_force(Recovering(venue=venue), act, [act.entry("", f"Resume venue {venue}", **SUPERVISORY)])


def release_order(user: str, id: str, act: Act) -> bool:
    """In place of the venue's word. If the venue reports the order open after all, it is counted and cancelled."""
    if ask(Status(user=user, id=id))["state"] == "done":
        raise Refused("unknown_order", f"The order {id} has ended already.", status=404)
    note = act.entry("", f"Release order {id} of {user}", **SUPERVISORY)
    return changes.put_in_force(Done(user=user, id=id, text="Released by exchange operations"), act, [note])

"""The morning page: what to look at before the market opens."""

from dataclasses import asdict
from urllib.parse import urlencode

from django.db.models import Q
from django.utils import timezone

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.commands import AccountViews
from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT
from tradeguard.engine.protocol.subjects import subject
from tradeguard.limits import collars, holds, hooks, preset, roll, selectors
from tradeguard.limits.bulk import chunks
from tradeguard.limits.drafts import amount, counted, describe, label, whose
from tradeguard.limits.firm_settings import FirmSettings, by_set
from tradeguard.limits.hooks import Finding, Section
from tradeguard.limits.loading import load_seen_by
from tradeguard.limits.models import BusinessDay, Change, Kind, State, TemporaryRaise
from tradeguard.ptlg.selectors import live_groups
from tradeguard.web.engine import ask
from tradeguard.web.models import Login

SHOWN = 50
# The limits without which a group can lose any amount at any speed.
ESSENTIAL = ("ORDER_RATE", "GROSS_FUTURES", "NET_FUTURES", "GROSS_OPTIONS", "NET_OPTIONS")


def report(login: Login) -> dict[str, object]:
    today, preset_collars = load_seen_by(login), preset.collars()
    own = {
        "blocked": _blocked(login, today),
        "held": _held(login, today),
        "dropped": _dropped(login),
        "requests": _requests(login),
        "open-limits": _open_limits(today),
        "unassigned": _unassigned(today),
        "expiring": _expiring(today),
    }
    if today.tree.accounts:
        own["no-collar"] = _no_collar(today)
    if any(clearer in preset_collars for clearer in today.tree.clearer_of.values()):
        own["safe-preset"] = _outside_preset(today, preset_collars)
    sections = own | {name: section for name, check in hooks.morning_checks().items() if (section := check(login))}
    listed = [
        {
            "name": name,
            "title": section.title,
            "all_clear": section.all_clear,
            "severity": section.severity,
            "total": len(section.findings) if section.total is None else section.total,
            "findings": [asdict(finding) for finding in section.findings[:SHOWN]],
        }
        for name, section in sections.items()
    ]
    return {**roll.status(), "sections": listed}


def _group_url(ptlg: str, tab: str) -> str:
    return f"/?{urlencode({'ptlg': ptlg, 'tab': tab})}"


def _account_url(account: str, tab: str = "limits") -> str:
    return f"/credit/?{urlencode({'account': account, 'tab': tab})}"


def _limit_url(holder: str, name: str) -> str:
    """The tab that shows a limit. Those of the whole group have a tab for each family."""
    spec, whom = LIMITS[name], subject(holder)
    if whom.is_account:
        return _account_url(whom.name)
    return _group_url(holder, "limits" if spec.per_tradable else "controls" if spec.family == "alerts" else spec.family)


def _blocked(login: Login, today: FirmSettings) -> Section:
    findings = []
    try:
        for view in live_groups(login):
            words = [f"Still {holds.protection(view['blocks'], view)}."] if view["blocks"] else []
            words += [f"Stopped IDs: {', '.join(view['stopped_users'])}."] if view["stopped_users"] else []
            findings += [Finding(view["ptlg"], " ".join(words), _group_url(view["ptlg"], "exposure"))] if words else []
        for names in chunks(sorted(today.tree.accounts)):
            for each in ask(AccountViews(accounts=[*names]))["accounts"]:
                if each["blocks"]:
                    text = f"Still {holds.protection(each['blocks'], each)}."
                    findings.append(Finding(each["account"], text, _account_url(each["account"], "overview")))
    except EngineUnavailable:
        findings = [Finding("Not known", "The engine is not answering.")]
    all_clear = f"No group {'or account ' if today.tree.accounts else ''}is stopped or blocked."
    return Section(title="Stopped or blocked", all_clear=all_clear, findings=findings, severity="breach")


def _held(login: Login, today: FirmSettings) -> Section:
    staged = list(Change.objects.restrict(login).may_be_held().in_order())
    held = holds.unconfirmed(staged, today)
    findings = [
        Finding(
            whose(change),
            change.cut if change.kind == Kind.LIMIT else f"{label(change)}: {held[change.id]}",
            "/changes/?view=held",
        )
        for change in staged
        if change.id in held
    ]
    all_clear = "No staged change would undo a protection."
    return Section(title="Changes to confirm", all_clear=all_clear, findings=findings, severity="warning")


def _dropped(login: Login) -> Section:
    days = list(BusinessDay.objects.order_by("-date").values_list("rolled_at", flat=True)[:2])
    dropped = Change.objects.restrict(login).filter(state=State.DROPPED)
    recent = dropped.filter(dropped_at__gte=days[1]) if len(days) > 1 else dropped
    findings = [
        Finding(
            f"{counted(len(changes))} by {changes[0].change_set.author}",
            changes[0].outcome,
            f"/changes/?change_set={number}",
        )
        for number, changes in by_set(recent.in_order()).items()
    ]
    all_clear = "No change has been dropped since yesterday."
    return Section(title="Changes that were dropped", all_clear=all_clear, findings=findings, severity="warning")


def _requests(login: Login) -> Section:
    findings = hooks.other_requests(login)
    for changes in by_set(Change.objects.restrict(login).filter(state=State.WAITING).in_order()).values():
        more = f", and {len(changes) - 1:,} more" if len(changes) > 1 else ""
        findings.append(Finding(changes[0].change_set.author, f"{describe(changes[0])}{more}.", "/requests/"))
    for rule in selectors.four_eyes_rules(login)["clearers"]:
        if rule["off_asked_by"]:
            findings.append(Finding(rule["off_asked_by"], "Asks to switch four eyes off.", "/requests/"))
    return Section(title="Requests waiting", all_clear="No request is waiting.", findings=findings, severity="warning")


def _open_limits(today: FirmSettings) -> Section:
    findings = []
    for ptlg, group in sorted(today.groups.items()):
        unset = [name for name in ESSENTIAL if today.value(ptlg, Kind.LIMIT, "", name) == NO_LIMIT]
        names = [LIMITS[name].label.lower() for name in unset]
        tradables = group.listed(Kind.TRADABLE)
        unsized = [each for each in tradables if today.value(ptlg, Kind.LIMIT, each, "MAX_SIZE") == NO_LIMIT]
        if unsized or not tradables:
            more = f" and {len(unsized) - 5:,} more" if len(unsized) > 5 else ""
            names.append(f"order size in {', '.join(unsized[:5]) or 'any tradable'}{more}")
        if names:
            url = _limit_url(ptlg, unset[0] if unset else "MAX_SIZE")
            findings.append(Finding(ptlg, f"No limit on {', '.join(names)}.", url))
    all_clear = "Every group has its rate, exposure and size limits."
    return Section(title="Limits left open", all_clear=all_clear, findings=findings)


def _no_collar(today: FirmSettings) -> Section:
    findings = [
        Finding(ptlg, collars.warning(accounts, [ptlg]), _limit_url(ptlg, "PRICE_COLLAR"))
        for ptlg, accounts in sorted(collars.by_group(today).items())
    ]
    all_clear = "Every group that trades on a credit line has a price collar."
    return Section(title="Credit with no price collar", all_clear=all_clear, findings=findings, severity="warning")


def _outside_preset(today: FirmSettings, preset_collars: dict[str, int]) -> Section:
    findings = []
    for ptlg in sorted(today.groups):
        if missing := preset.missing_in(today, ptlg, preset_collars):
            names = dict.fromkeys(LIMITS[name].label.lower() for _, name in missing)
            findings.append(Finding(ptlg, f"Not set: {', '.join(names)}.", _limit_url(ptlg, next(iter(missing))[1])))
    all_clear = "Every group has what the safe preset asks for."
    return Section(title="Outside the safe preset", all_clear=all_clear, findings=findings, severity="warning")


def _unassigned(today: FirmSettings) -> Section:
    bases = {group.participant: name for name, group in today.groups.items() if group.base}
    findings = [
        Finding(user, f"Counts toward {base}.", _group_url(base, "users"))
        for user, participant in sorted(today.firm_of.items())
        if user not in today.homes and (base := bases.get(participant))
    ]
    return Section(title="Trading IDs in no group", all_clear="Every trading ID is in a group.", findings=findings)


def _expiring(today: FirmSettings) -> Section:
    raises = TemporaryRaise.objects.filter(
        Q(group__participant__name__in=today.participants) | Q(account__name__in=today.tree.accounts)
    )
    findings = []
    for each in raises.select_related("group", "account").order_by("expires_at", "id")[:SHOWN]:
        what = label(Change(kind=Kind.LIMIT, name=each.name, tradable=each.tradable))
        when = f"at {timezone.localtime(each.expires_at):%H:%M on %-d %b}" if each.expires_at else "at the roll"
        text = f"{what} goes back to {amount(each.back_to)} {when}."
        findings.append(Finding(subject(each.holder).name, text, _limit_url(each.holder, each.name)))
    return Section(
        title="Raises that expire", all_clear="No raise is temporary.", findings=findings, total=raises.count()
    )

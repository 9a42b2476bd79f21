"""Reading groups, within a login's firm."""

from collections.abc import Callable, Mapping
from typing import Any, TypedDict

from tradeguard.engine.protocol import answers
from tradeguard.engine.protocol.commands import GroupDetail, Overview
from tradeguard.ptlg.models import Account, Clearer, Group, Participant, TradingId
from tradeguard.web.engine import ask
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login

SettingsSource = Callable[[Login, str], Mapping[str, object]]

# By the field that names it in a command: its model, what users call it, and the refusal when it is unknown.
TARGETS: dict[str, tuple[Any, str, str]] = {
    "ptlg": (Group, "group", "unknown_group"),
    "participant": (Participant, "participant", "unknown_participant"),
    "clearer": (Clearer, "clearer", "unknown_clearer"),
    "account": (Account, "account", "unknown_account"),
    "user": (TradingId, "trading ID", "unknown_user"),
}

_settings_sources: list[SettingsSource] = []


class GroupPage(answers.GroupDetail, total=False):
    settings: Mapping[str, object]
    version: object


class ParticipantGroups(TypedDict):
    participant: str
    clearer: str
    groups: dict[str, list[str]]


def provide_settings(source: SettingsSource) -> None:
    """The limits app, which sits above this one, says here how to read a group's settings."""
    _settings_sources[:] = [source]


def require(login: Login, field: str, name: str) -> None:
    """Another firm's is refused exactly as one that doesn't exist."""
    if "\0" in name or not TARGETS[field][0].objects.restrict(login).filter(name=name).exists():
        raise unknown(field)


def unknown(field: str) -> Refused:
    _, noun, reason = TARGETS[field]
    return Refused(reason, f"There is no such {noun}.", status=404)


def live_groups(login: Login) -> list[answers.GroupView]:
    names = list(Group.objects.restrict(login).values_list("name", flat=True))
    views = ask(Overview(ptlgs=names))["groups"] if names else []
    return sorted((view for view in views if login.sees(view["clearer"], view["participant"])), key=lambda v: v["ptlg"])


def live_group(login: Login, name: str) -> GroupPage:
    require(login, "ptlg", name)
    detail: GroupPage = {**ask(GroupDetail(ptlg=name))}
    for source in _settings_sources:
        settings = source(login, name)
        detail |= {"settings": settings, "version": settings["version"]}
    return detail


def business_date() -> str | None:
    return ask(Overview(ptlgs=[]))["date"]


def participants(login: Login) -> list[ParticipantGroups]:
    """Each participant with its groups, and the trading IDs that count toward each today."""
    firms: dict[str, ParticipantGroups] = {}
    bases = {}
    groups = Group.objects.restrict(login).order_by("participant__name", "name")
    for name, base, firm, clearer in groups.values_list(
        "name", "base", "participant__name", "participant__clearer__name"
    ):
        firms.setdefault(firm, {"participant": firm, "clearer": clearer, "groups": {}})["groups"][name] = []
        if base:
            bases[firm] = name
    ids = TradingId.objects.restrict(login).order_by("name")
    for name, firm, group in ids.values_list("name", "participant__name", "group__name"):
        if firm in firms and (counted_in := group or bases.get(firm)) in firms[firm]["groups"]:
            firms[firm]["groups"][counted_in].append(name)
    return list(firms.values())

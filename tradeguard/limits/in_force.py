"""The one answer to which limit is in force: whose it is, until when, and what it will be after the roll."""

from datetime import datetime
from typing import Literal, TypedDict

from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.engine.protocol.subjects import holder_of
from tradeguard.limits.drafts import LIMIT_KINDS
from tradeguard.limits.firm_settings import FirmSettings
from tradeguard.limits.models import Change, Kind, Source, State

Ending = Literal["expired", "replaced"]


class LimitInForce(TypedDict):
    name: str
    tradable: str
    value: int  # the tighter of the next two
    clearer: int
    own: int | None
    whose: Literal["clearer", "unit"]
    back_to: int | None  # what the clearer's goes back to, if it is a raise that expires
    expires_at: datetime | None  # when; None for the roll
    next_day: int


def of_holder(holder: str, now: FirmSettings, tomorrow: FirmSettings) -> list[LimitInForce]:
    """Its limits, but for those that are at their default on both days. `now` has only what the engine has taken."""
    slots = {slot for firms in (now, tomorrow) if (settings := firms.of(holder)) for slot in settings.values}
    limits = sorted({(tradable, name) for kind, tradable, name in slots if kind in LIMIT_KINDS})
    found = (of_limit(holder, tradable, name, now, tomorrow) for tradable, name in limits)
    return [
        each
        for each in found
        if {each["clearer"], each["value"], each["next_day"]} != {LIMITS[each["name"]].default}
        or each["back_to"] is not None
    ]


def of_limit(holder: str, tradable: str, name: str, now: FirmSettings, tomorrow: FirmSettings) -> LimitInForce:
    spec = LIMITS[name]

    def values(firms: FirmSettings) -> tuple[int, int, int | None]:
        clearer, own = (firms.value(holder, kind, tradable, name) for kind in LIMIT_KINDS)
        return (clearer, clearer, None) if own == spec.default else (spec.tighter(clearer, own), clearer, own)

    value, clearer, own = values(now)
    return {
        "name": name,
        "tradable": tradable,
        "value": value,
        "clearer": clearer,
        "own": own,
        "whose": "clearer" if value == clearer else "unit",
        "back_to": now.back_to.get((holder, tradable, name)),
        "expires_at": now.ends.get((holder, tradable, name)),
        "next_day": values(tomorrow)[0],
    }


def endings(changes: list[Change]) -> dict[int, Ending]:
    """Which of these changes of limits came into force and are so no longer, by id."""
    made = [each for each in changes if each.state == State.IN_FORCE and each.kind in LIMIT_KINDS and each.row]
    if not made:
        return {}
    since = Change.objects.about({each.holder for each in made}).filter(
        state=State.IN_FORCE,
        row__gte=min(each.row or 0 for each in made),
        tradable__in={"", *(each.tradable for each in made)},
        name__in={"", *(each.name for each in made)},
    )
    columns = ("id", "kind", "ptlg", "account", "tradable", "name", "new", "change_set__source")
    latest: dict[tuple[str, str, str, str], int] = {}
    ended: dict[int, Ending] = {}
    rows = since.order_by("row", "turn", "id").values_list(*columns)
    for number, kind, ptlg, account, tradable, name, new, source in rows:
        holder = holder_of(ptlg, account)
        if kind in LIMIT_KINDS:
            if (earlier := latest.get((kind, holder, tradable, name))) is not None:
                ended[earlier] = "expired" if source == Source.EXPIRY else "replaced"
            latest[kind, holder, tradable, name] = number
        elif kind in (Kind.GROUP, Kind.ACCOUNT, Kind.TRADABLE) and not new:  # its limits went with it
            for limit in [each for each in latest if each[1] == holder and tradable in ("", each[2])]:
                ended[latest.pop(limit)] = "replaced"
    return ended

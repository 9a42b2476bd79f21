"""How the installation stands, for operations' first page."""

import datetime
from typing import TypedDict, cast

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.commands import Overview
from tradeguard.engine.protocol.monitoring import Health, VenueHealth
from tradeguard.exchange import selectors, uploads
from tradeguard.exchange.models import Series
from tradeguard.limits import stuck
from tradeguard.limits.models import BusinessDay, Limit
from tradeguard.ptlg.models import Participant, TradingId
from tradeguard.web import health
from tradeguard.web.engine import ask, engine
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission, roles_with


class Standing(TypedDict):
    date: datetime.date | None
    risk_enabled: bool | None
    matching: str | None
    checks: list[health.Check]
    engines: list[Health]
    venues: list[VenueHealth]
    counts: dict[str, int]
    stuck: int


def standing() -> Standing:
    try:
        engines = sorted(cast(list[Health], engine().engines()), key=lambda each: each["role"] != "primary")
        overview = ask(Overview(ptlgs=[]), timeout=1) if engines else None
    except (EngineUnavailable, Refused):
        engines, overview = [], None
    return {
        "date": BusinessDay.objects.current(),
        "risk_enabled": overview["risk_enabled"] if overview else None,
        "matching": overview["matching"] if overview else None,
        "checks": health.checks(),
        "engines": engines,
        "venues": engines[0].get("venues", []) if engines else [],
        "stuck": stuck.count(),
        "counts": {
            "participants": Participant.objects.count(),
            "trading_ids": TradingId.objects.count(),
            "managers": Login.objects.filter(role__in=roles_with(Permission.SET_LIMITS), is_active=True).count(),
            "limits": Limit.objects.count(),
            "series": Series.objects.count(),
            "unrated_series": selectors.series(state="unrated").count(),
            "staged_uploads": uploads.staged().count(),
        },
    }

"""How the installation stands, for operations' first page."""

from typing import Any

from tradeguard.client import EngineUnavailable
from tradeguard.exchange import selectors, uploads
from tradeguard.exchange.models import Series
from tradeguard.limits.models import BusinessDay
from tradeguard.ptlg.models import Participant, TradingId
from tradeguard.web import health
from tradeguard.web.engine import engine
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission, roles_with


def standing() -> dict[str, Any]:
    try:
        engines = sorted(engine().engines(), key=lambda each: each["role"] != "primary")
        overview = engine().query({"op": "overview", "ptlgs": []}, timeout=1) if engines else {}
    except EngineUnavailable:
        engines, overview = [], {}
    return {
        "date": BusinessDay.objects.current(),
        "risk_enabled": overview.get("risk_enabled"),
        "matching": overview.get("matching"),
        "checks": health.checks(),
        "engines": engines,
        "counts": {
            "participants": Participant.objects.count(),
            "trading_ids": TradingId.objects.count(),
            "managers": Login.objects.filter(role__in=roles_with(Permission.SET_LIMITS), is_active=True).count(),
            "series": Series.objects.count(),
            "unrated_series": selectors.series(state="unrated").count(),
            "staged_uploads": uploads.staged().count(),
        },
    }

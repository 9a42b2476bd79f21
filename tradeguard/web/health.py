"""Whether each part of the installation works: for load balancers, Prometheus and operations' page."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

import redis
from django.conf import settings
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from tradeguard.client import EngineUnavailable
from tradeguard.web.engine import engine_health
from tradeguard.web.models import OutboxRow

HEARTBEAT_KEY = "tradeguard:heartbeat"
HEARTBEAT_SECONDS = 10
ENGINE_PATIENCE = 2.0  # seconds; longer than a failover
OUTBOX_PATIENCE = timedelta(seconds=30)

Probe = Callable[[], tuple[bool, str]]


@dataclass(frozen=True)
class Check:
    name: str
    title: str
    ok: bool
    text: str


_probes: dict[str, tuple[str, Probe]] = {}


def register(name: str, title: str, probe: Probe) -> None:
    """Add a check. Its probe gives whether its part works, and a sentence on how it stands."""
    _probes[name] = (title, probe)


def checks(*names: str) -> list[Check]:
    return [_run(name) for name in names or _probes]


def _run(name: str) -> Check:
    title, function = _probes[name]
    try:
        return Check(name, title, *function())
    except (Error, EngineUnavailable) as error:
        return Check(name, title, False, str(error))


def probe_engine() -> tuple[bool, str]:
    health = engine_health(timeout=ENGINE_PATIENCE)
    if health.get("fault"):
        return False, f"It acknowledges no orders: {health['fault']}"
    return True, f"Checking orders. The journal is at batch {health['seq']:,}."


def probe_venue() -> tuple[bool, str]:
    venue = engine_health(timeout=ENGINE_PATIENCE).get("venue")
    if venue is None:
        return True, "No FIX session with another venue is set up."
    if venue["connected"]:
        return True, f"Connected to {venue['address']}."
    why = venue["problem"] or "it has not answered yet"
    return False, f"Not connected to {venue['address']}: {why}. Cancellations waiting: {venue['cancels_waiting']:,}."


def probe_books() -> tuple[bool, str]:
    health = engine_health(timeout=ENGINE_PATIENCE)
    if problem := health.get("books_problem"):
        return False, f"{problem}."
    if (seq := health.get("books_seq")) is None:
        return True, "They will be recounted at the engine's next snapshot."
    return True, f"They agreed with the orders and trades at batch {seq:,}."


def probe_database() -> tuple[bool, str]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")
    return True, f"{connection.display_name} is answering."


def probe_outbox() -> tuple[bool, str]:
    if failed := OutboxRow.objects.exclude(fault="").values_list("id", "fault").last():
        return False, "The engine answered change {}, but the console could not record it: {}".format(*failed)
    pending = OutboxRow.objects.filter(state=OutboxRow.State.PENDING)
    oldest = pending.order_by("id").values_list("created", flat=True).first()
    if oldest is None:
        return True, "Every saved change is in force."
    waited = timezone.now() - oldest
    text = f"Changes waiting for the engine: {pending.count():,}, for {waited.total_seconds():,.0f} s."
    return waited < OUTBOX_PATIENCE, text


def probe_jobs() -> tuple[bool, str]:
    if not settings.REDIS_URL:
        return True, "They run in the web process."
    try:
        with _redis() as broker:
            if broker.exists(HEARTBEAT_KEY):
                return True, "Redis, Celery beat and a worker are running."
    except redis.RedisError as error:
        return False, f"Redis is not answering ({error}). Checks and buttons still work."
    return False, "Redis answers, but Celery beat or its worker has stopped. Checks and buttons still work."


def beat() -> None:
    """Proof that beat sent a job and a worker ran it."""
    if settings.REDIS_URL:
        with _redis() as broker:
            broker.set(HEARTBEAT_KEY, 1, ex=6 * HEARTBEAT_SECONDS)


def _redis() -> redis.Redis:
    return redis.Redis.from_url(settings.REDIS_URL, socket_connect_timeout=1, socket_timeout=1)


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """This process serves."""
    return JsonResponse({"ok": True})


@require_safe
@never_cache
def readyz(request: HttpRequest) -> JsonResponse:
    """A button pressed here would work. Anyone may ask, so the causes are left out."""
    parts = {check.name: check.ok for check in checks("database", "engine")}
    ready = all(parts.values())
    return JsonResponse({"ok": ready, **parts}, status=200 if ready else 503)

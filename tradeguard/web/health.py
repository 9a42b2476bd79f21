"""Whether each part of the installation works: for load balancers, Prometheus and operations' page."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta

import kombu
import redis
from django.conf import settings
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.monitoring import VenueHealth
from tradeguard.web.engine import engine_health
from tradeguard.web.errors import Refused
from tradeguard.web.models import OutboxRow
from tradeguard.web.roster import roster, select_one

HEARTBEAT_KEY = "tradeguard:heartbeat"
HEARTBEAT_SECONDS = 10
ENGINE_PATIENCE = 2.0  # seconds; longer than a failover
DATABASE_PATIENCE = 4.0  # longer than it takes to replace a silent connection
OUTBOX_PATIENCE = timedelta(seconds=30)

Probe = Callable[[], tuple[bool, str]]


@dataclass(frozen=True)
class Check:
    name: str
    title: str
    ok: bool
    text: str


_probes: dict[str, tuple[str, Probe]] = {}
WITHOUT_DATABASE = ("engine", "venue", "books", "jobs")
WITH_ENGINE = ("settings",)


def register(name: str, title: str, probe: Probe) -> None:
    """Add a check. Its probe gives whether its part works, and a sentence on how it stands."""
    _probes[name] = (title, probe)


def checks(*names: str) -> list[Check]:
    """Without the database, the parts that need it fail unasked: each would wait, and a scrape has only seconds."""
    found: dict[str, Check] = {}
    for name in names or _probes:
        if "database" in found and not found["database"].ok and name not in WITHOUT_DATABASE:
            found[name] = Check(name, _probes[name][0], False, "It needs the database.")
        elif "engine" in found and not found["engine"].ok and name in WITH_ENGINE:
            found[name] = Check(name, _probes[name][0], False, "It needs the engine.")
        else:
            found[name] = _run(name)
    return list(found.values())


def _run(name: str) -> Check:
    title, function = _probes[name]
    try:
        return Check(name, title, *function())
    except (Error, EngineUnavailable, Refused) as error:  # during an upgrade, the engine may not know a question
        return Check(name, title, False, str(error))


def probe_engine() -> tuple[bool, str]:
    health = engine_health(timeout=ENGINE_PATIENCE)
    if health.get("fault"):
        return False, f"It acknowledges no orders: {health['fault']}"
    return True, f"Checking orders. The journal is at batch {health['seq']:,}."


def probe_venue() -> tuple[bool, str]:
    health = engine_health(timeout=ENGINE_PATIENCE)
    venues, fault = health.get("venues", []), health.get("venues_fault")
    lines = [_venue_line(venue, named=len(venues) > 1) for venue in venues]
    lines += [f"The venues file is refused: {fault}."] if fault else []
    working = not fault and all(venue["connected"] and not venue.get("recovering") for venue in venues)
    return working, " ".join(lines) or "No FIX session with another venue is set up."


def _venue_line(venue: VenueHealth, named: bool) -> str:
    where = venue["name"] if named or not venue["address"] else venue["address"]
    if venue["connected"] and venue.get("recovering"):
        return f"Connected to {where}, which is being recovered and takes no new order."
    if venue["connected"]:
        return f"Connected to {where}."
    why = venue["problem"] or "it has not answered yet"
    waiting = f" Cancellations waiting: {venue['cancels_waiting']:,}." if venue["kind"] == "venue" else ""
    return f"Not connected to {where}: {why}.{waiting}"


def probe_books() -> tuple[bool, str]:
    health = engine_health(timeout=ENGINE_PATIENCE)
    if problem := health.get("books_problem"):
        return False, f"{problem}."
    if (seq := health.get("books_seq")) is None:
        return True, "They will be recounted at the engine's next snapshot."
    return True, f"They agreed with the orders and trades at batch {seq:,}."


def probe_database() -> tuple[bool, str]:
    roster.ask(select_one, DATABASE_PATIENCE)  # the quick way to learn that it is down
    select_one()  # and the shared pool must have a connection to give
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
    except (redis.RedisError, OSError) as error:
        return False, f"Redis is not answering ({error}). Checks and buttons still work."
    return False, "Redis answers, but Celery beat or its worker has stopped. Checks and buttons still work."


def beat() -> None:
    """Proof that beat sent a job and a worker ran it."""
    if settings.REDIS_URL:
        with _redis() as broker:
            broker.set(HEARTBEAT_KEY, 1, ex=6 * HEARTBEAT_SECONDS)


@contextmanager
def _redis() -> Iterator[redis.Redis]:
    """Through Celery's own transport, which alone knows every form of its URL."""
    options = settings.CELERY_BROKER_TRANSPORT_OPTIONS | {"socket_connect_timeout": 1, "socket_timeout": 1}
    with kombu.Connection(settings.REDIS_URL, transport_options=options) as broker:
        yield broker.transport.create_channel(broker.transport).client  # type: ignore[attr-defined]


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """This process serves."""
    return JsonResponse({"ok": True})


@require_safe
@never_cache
def readyz(request: HttpRequest) -> JsonResponse:
    """The database and the engine work. Anyone may ask, so the causes are left out."""
    parts = {check.name: check.ok for check in checks("database", "engine")}
    ready = all(parts.values())
    return JsonResponse({"ok": ready, **parts}, status=200 if ready else 503)

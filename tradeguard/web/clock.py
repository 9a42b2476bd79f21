"""The time to go by for what can't be undone. It is the engine's, which a step of a machine's clock does not move."""

from datetime import datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from tradeguard.client import EngineUnavailable
from tradeguard.web.engine import engine_health

PATIENCE = 1.0


class Reading(NamedTuple):
    now: datetime
    surely: datetime  # it is at least this late, even if the steps that the engine has taken today were wrong


def read() -> Reading:
    """Raises EngineUnavailable."""
    health = engine_health(timeout=PATIENCE)
    if "clock" not in health:  # a rehearsal's engine has no clock of its own
        return Reading(timezone.now(), timezone.now())
    now = datetime.fromisoformat(health["at"])
    return Reading(now, now - timedelta(seconds=max(health["clock"]["gained"], 0)))


def best_guess() -> datetime:
    """For showing and alerting, which must go on without the engine."""
    try:
        return read().now
    except EngineUnavailable:
        return timezone.now()

"""Background work. With Redis, Celery runs a job; without it, a thread of the web process calls the same function."""

import logging
import threading
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import connections

log = logging.getLogger(__name__)

TASK = "tradeguard.run_job"


@dataclass(frozen=True)
class Job:
    name: str
    function: Callable[..., Any]
    seconds: float
    in_web: bool


_jobs: dict[str, Job] = {}


def register(name: str, function: Callable[..., object], *, every: float = 0, in_web: bool = False) -> None:
    """Add a job, to run every so many seconds or through `defer`.

    Two runs may overlap, so a job takes its own lock. `in_web` keeps it in the web processes even where there is
    Celery: for work that must go on without Redis.
    """
    _jobs[name] = Job(name, function, every, in_web)


def registered() -> dict[str, Job]:
    return _jobs


def run(name: str, *arguments: Any) -> None:
    registered()[name].function(*arguments)


def defer(name: str, *arguments: Any) -> None:
    """Run a job soon, off the request. The arguments must be JSON values."""
    if settings.REDIS_URL:
        from celery import Celery
        from kombu.exceptions import OperationalError

        try:
            with Celery(set_as_current=False) as sender:
                sender.config_from_object("django.conf:settings", namespace="CELERY")
                sender.send_task(TASK, [name, *arguments], retry=False, ignore_result=True)
            return
        except OperationalError as error:
            log.warning("Redis is not answering, so %s runs in the web process: %s", name, error)
    threading.Thread(target=_run_logged, args=(name, *arguments), name=name, daemon=True).start()


def _run_logged(name: str, *arguments: Any) -> None:
    try:
        run(name, *arguments)
    except Exception:
        log.exception("The job %s failed", name)
    finally:
        connections.close_all()


def _repeat(periodic: Job, stop: threading.Event) -> None:
    while not stop.wait(periodic.seconds):
        _run_logged(periodic.name)


async def lifespan(
    scope: dict[str, Any], receive: Callable[[], Awaitable[Any]], send: Callable[[Any], Awaitable[None]]
) -> None:
    """The ASGI lifespan: this process's periodic jobs run for as long as it serves."""
    stop = threading.Event()
    await receive()
    for each in registered().values():
        if each.seconds and (each.in_web or not settings.REDIS_URL):
            threading.Thread(target=_repeat, args=(each, stop), name=each.name, daemon=True).start()
    await send({"type": "lifespan.startup.complete"})
    await receive()
    stop.set()
    await send({"type": "lifespan.shutdown.complete"})

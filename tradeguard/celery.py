"""The Celery application. Beat polls for what is due; no task waits on an ETA."""

import os
from datetime import UTC, datetime
from typing import Any

import django
from celery import Celery
from celery.schedules import schedule

from tradeguard import compiled
from tradeguard.engine.protocol.elapsed import steady_time

compiled.activate()
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tradeguard.settings")
django.setup()

from tradeguard.web import jobs  # noqa: E402 - needs Django's apps loaded

app = Celery("tradeguard")
app.config_from_object("django.conf:settings", namespace="CELERY")


@app.task(name=jobs.TASK)
def run_job(name: str, *arguments: Any) -> None:
    jobs.run(name, *arguments)


def _steady_now() -> datetime:
    """By the machine's clock, beat would sleep for as long as that had stepped back."""
    return datetime.fromtimestamp(steady_time(), UTC)


# A poll that waited out its interval is dropped: the next one does the same work.
app.conf.beat_schedule = {
    job.name: {
        "task": jobs.TASK,
        "args": [job.name],
        "schedule": schedule(job.seconds, nowfun=_steady_now),
        "options": {"expires": job.seconds + 30},
    }
    for job in jobs.registered().values()
    if job.seconds and not job.in_web
}

"""The Celery application. Beat polls for what is due; no task waits on an ETA."""

import os
from typing import Any

import django
from celery import Celery

from tradeguard import compiled

compiled.activate()
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tradeguard.settings")
django.setup()

from tradeguard.web import jobs  # noqa: E402 - needs Django's apps loaded

app = Celery("tradeguard")
app.config_from_object("django.conf:settings", namespace="CELERY")


@app.task(name=jobs.TASK)
def run_job(name: str, *arguments: Any) -> None:
    jobs.run(name, *arguments)


# A poll that waited out its interval is dropped: the next one does the same work.
app.conf.beat_schedule = {
    job.name: {"task": jobs.TASK, "args": [job.name], "schedule": job.seconds, "options": {"expires": job.seconds + 30}}
    for job in jobs.registered().values()
    if job.seconds and not job.in_web
}

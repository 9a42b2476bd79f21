from django.apps import AppConfig


class WebConfig(AppConfig):
    name = "tradeguard.web"

    def ready(self) -> None:
        from tradeguard.web import health, jobs, outbox, roster, tasks

        jobs.register("deliver-outbox", outbox.deliver, every=1, in_web=True)
        jobs.register("copy-roster", roster.roster.take_copy, every=roster.COPY_SECONDS, in_web=True)
        jobs.register("heartbeat", health.beat, every=health.HEARTBEAT_SECONDS)
        jobs.register("tidy", tasks.tidy, every=3600)
        health.register("engine", "Engine", health.probe_engine)
        health.register("venue", "Venue", health.probe_venue)
        health.register("books", "Counters", health.probe_books)
        health.register("database", "Database", health.probe_database)
        health.register("outbox", "Saved changes", health.probe_outbox)
        health.register("jobs", "Background jobs", health.probe_jobs)

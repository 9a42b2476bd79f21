from django.apps import AppConfig


class InsightConfig(AppConfig):
    name = "tradeguard.insight"

    def ready(self) -> None:
        from tradeguard.insight import orders, processes, replays, reviews
        from tradeguard.limits import hooks
        from tradeguard.web import health, jobs

        jobs.register(replays.JOB, replays.play_waiting, every=5)
        jobs.register("prune-replays", replays.prune, every=3600)
        jobs.register("archive-days", orders.archive_days, every=30)
        jobs.register("follow-journal", lambda: processes.ask_follower(None), every=5, in_web=True)
        health.register("history", "History", orders.health)
        hooks.add_to_morning("review", reviews.morning)

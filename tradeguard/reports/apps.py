from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "tradeguard.reports"

    def ready(self) -> None:
        from tradeguard.limits import hooks
        from tradeguard.reports import tasks
        from tradeguard.web import health, jobs

        jobs.register("project-journal", tasks.project_journal, every=0.5, in_web=True)
        health.register("audit", "Audit trail", tasks.keeps_up)
        hooks.add_to_morning("near-misses", tasks.near_misses)

from django.apps import AppConfig


class PtlgConfig(AppConfig):
    name = "tradeguard.ptlg"

    def ready(self) -> None:
        from tradeguard.ptlg import owners, samples  # noqa: F401 - owners adds its tables to the roster
        from tradeguard.web import jobs

        jobs.register("save-samples", samples.save, every=samples.INTERVAL / 2, in_web=True)
        jobs.register("prune-samples", samples.prune, every=30)

from django.apps import AppConfig


class CreditConfig(AppConfig):
    name = "tradeguard.credit"

    def ready(self) -> None:
        from tradeguard.credit import loading
        from tradeguard.web import jobs, outbox

        outbox.on_reply(loading.KIND, loading.follow_reply)
        jobs.register("tidy-credit-files", loading.tidy, every=60)

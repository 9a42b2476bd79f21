from django.apps import AppConfig


class CreditConfig(AppConfig):
    name = "tradeguard.credit"

    def ready(self) -> None:
        from tradeguard.credit import loading
        from tradeguard.limits import hooks
        from tradeguard.web import jobs, outbox

        outbox.on_reply(loading.KIND, loading.follow_reply)
        hooks.add_to_requests(loading.KIND, loading.waiting)
        jobs.register("tidy-credit-files", loading.tidy, every=60)

from django.apps import AppConfig


class TradingConfig(AppConfig):
    name = "tradeguard.trading"

    def ready(self) -> None:
        from tradeguard.trading import tasks
        from tradeguard.web import jobs

        # In the web processes, so that the market opens and closes without Redis.
        jobs.register("market-schedule", tasks.follow_the_schedule, every=1, in_web=True)

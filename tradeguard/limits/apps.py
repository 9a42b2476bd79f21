from django.apps import AppConfig


class LimitsConfig(AppConfig):
    name = "tradeguard.limits"

    def ready(self) -> None:
        from tradeguard.limits import delivery, expiry, hooks, nudges, preset, roll, roll_batch, selectors
        from tradeguard.ptlg.selectors import provide_settings
        from tradeguard.web import health, jobs, outbox

        jobs.register("day-roll", roll.roll_if_due, every=5)
        # These two run in the web processes, since they matter most when Celery is down.
        jobs.register("overdue-roll", roll.alert_if_overdue, every=60, in_web=True)
        jobs.register("expire-raises", expiry.expire_due, every=1, in_web=True)
        jobs.register("expire-raises-without-web", expiry.expire_due, every=15)
        jobs.register("nudge-settings", nudges.nudge_consoles, every=1, in_web=True)
        health.register("day-roll", "Day roll", roll.health)
        outbox.on_reply("changes", delivery.follow_reply)
        outbox.on_reply(roll_batch.KIND, roll_batch.follow_reply)
        hooks.add_to_requests("safe-preset", preset.waiting)
        provide_settings(selectors.group_settings)

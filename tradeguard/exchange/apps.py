from django.apps import AppConfig


class ExchangeConfig(AppConfig):
    name = "tradeguard.exchange"

    def ready(self) -> None:
        from tradeguard.exchange import agreement, calendar, changes, roll, tasks
        from tradeguard.exchange.workbook import opening
        from tradeguard.limits import hooks
        from tradeguard.web import health, outbox

        outbox.on_reply(changes.KIND, changes.follow_reply)
        changes.followers["workbook"] = opening.follow
        health.register("settings", "Settings", agreement.probe)
        hooks.use_calendar(calendar.business_days)
        hooks.contribute_to_roll("exchange", hooks.Contributor(roll.parts, roll.applied, roll.refused))
        hooks.add_to_morning("unrated-series", tasks.unrated_series)

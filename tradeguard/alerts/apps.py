from django.apps import AppConfig


class AlertsConfig(AppConfig):
    name = "tradeguard.alerts"

    def ready(self) -> None:
        from tradeguard.alerts import delivery, escalation, mail, nudges, services, tasks
        from tradeguard.limits.signals import announced
        from tradeguard.web import health, jobs

        # Mail and webhooks go from the web processes, so that a breach is still told when Redis or Celery is down.
        jobs.register("send-mail", mail.send_due, every=1, in_web=True)
        jobs.register("send-webhooks", delivery.send_due, every=1, in_web=True)
        jobs.register("escalate", escalation.escalate_due, every=1, in_web=True)
        jobs.register("nudge-consoles", nudges.nudge_consoles, every=1, in_web=True)
        jobs.register("prune-alerts", services.prune, every=3600)
        health.register("mail", "Mail", tasks.mail_goes_out)
        announced.connect(tasks.pass_on)

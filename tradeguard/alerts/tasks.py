from typing import Any

from django.conf import settings

from tradeguard.alerts.models import Mail
from tradeguard.alerts.services import announce
from tradeguard.limits.signals import News

LEVELS = {"roll_overdue": "breach", "dropped": "warning", "held": "warning"}


def pass_on(news: News, **_: Any) -> None:
    announce(
        kind=news.kind,
        title=news.subject,
        text=news.text,
        level=LEVELS.get(news.kind, "info"),
        clearer=news.clearer,
        participant=news.participant,
        url=news.url,
        author=news.author,
    )


def mail_goes_out() -> tuple[bool, str]:
    if not settings.EMAIL_HOST:
        return True, "There is no mail server (SMTP_HOST), so mail is only shown on its page."
    retried = Mail.objects.filter(state=Mail.State.WAITING, attempts__gt=0)
    if oldest := retried.order_by("id").first():
        return False, f"Mail waiting for another try: {retried.count():,}. {oldest.error}"
    return True, "No mail is held up."

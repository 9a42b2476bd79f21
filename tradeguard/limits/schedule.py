"""When the day rolls. A business day ends after its after-hours session, in the small hours of the next date."""

from datetime import date, datetime, time, timedelta

from django.conf import settings
from django.utils import timezone

from tradeguard.limits import hooks
from tradeguard.limits.models import BusinessDay
from tradeguard.web.models import OutboxRow

LAST_CLOSE = time(3, 0)
ROLL_TIME = time(6, 0)
FIRST_OPEN = time(8, 30)
GRACE = timedelta(minutes=15)
DAY = timedelta(days=1)


def _date_that_began(at: time, now: datetime) -> date:
    local = timezone.localtime(now)
    return local.date() if local.time() >= at else local.date() - DAY


def calendar_date(now: datetime) -> date:
    """The business date that should be in force."""
    return hooks.calendar().next_business_day(_date_that_began(ROLL_TIME, now) - DAY)


def next_date(now: datetime) -> date:
    """The date that a roll goes to. After days without one, it is the calendar's."""
    current = BusinessDay.objects.current()
    return max(hooks.calendar().next_business_day(current), calendar_date(now)) if current else calendar_date(now)


def skipped(day: date) -> list[date]:
    """The business days that a roll to this one would pass over."""
    calendar, passed, each = hooks.calendar(), [], BusinessDay.objects.current()
    while each and (each := calendar.next_business_day(each)) < day:
        passed.append(each)
    return passed


def due_at() -> datetime | None:
    """When the next roll falls due. An installation with nothing in it has none."""
    day = BusinessDay.objects.order_by("-date").first()
    first_setting = OutboxRow.objects.order_by("id").values_list("created", flat=True)
    began = day.rolled_at if day else first_setting.first()
    if began is None:
        return None
    current = day.date if day else calendar_date(began)
    due = timezone.make_aware(datetime.combine(current + DAY, ROLL_TIME))
    return max(due, began + DAY) if settings.DEMO else due  # a demo's day is never cut short


def in_trading_hours(now: datetime) -> bool:
    """From the first pre-open to the last close: it errs toward asking twice."""
    if settings.DEMO:
        return True
    if LAST_CLOSE <= timezone.localtime(now).time() < FIRST_OPEN:
        return False
    return hooks.calendar().is_business_day(_date_that_began(FIRST_OPEN, now))

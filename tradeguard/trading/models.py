"""The live schedule's settings, and what it has sent. Trading state itself is the engine's."""

from django.conf import settings
from django.db import models

from tradeguard.engine.reference.hours import Hours


class TradingHours(models.Model):
    """An underlying's hours from a date on. These rows add to the standard hours, and win over them."""

    underlying = models.CharField(max_length=64)
    since = models.DateField()
    opens = models.TimeField()
    closes = models.TimeField()
    half_day_closes = models.TimeField()
    auction = models.BooleanField(default=False)
    lunch_starts = models.TimeField(null=True)
    lunch_ends = models.TimeField(null=True)
    night_opens = models.TimeField(null=True)
    night_closes = models.TimeField(null=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["underlying", "since"], name="hours_once_a_date"),)

    def as_hours(self) -> Hours:
        return Hours(**{name: getattr(self, name) for name in Hours.__dataclass_fields__})


class BadWeather(models.Model):
    """A day on which a severe weather warning was still up at noon."""

    class Signal(models.TextChoices):
        TYPHOON = "typhoon", "Typhoon Signal 8 or above"
        BLACK_RAIN = "black_rain", "Black Rainstorm Warning"

    date = models.DateField(unique=True)
    signal = models.CharField(max_length=16, choices=Signal)


class Switches(models.Model):
    """One row, once operations have changed a switch."""

    follow_schedule = models.BooleanField()
    weather_rule = models.BooleanField(default=False)

    @classmethod
    def current(cls) -> "Switches":
        return cls.objects.first() or cls(pk=1, follow_schedule=not settings.DEMO)


class Hold(models.Model):
    """An underlying whose phase operations set by hand. The schedule leaves it alone until they resume it."""

    underlying = models.CharField(max_length=64, unique=True)


class Sent(models.Model):
    """The last thing that the schedule sent for one of its duties, so that it sends nothing twice."""

    duty = models.CharField(max_length=100, unique=True)
    step = models.CharField(max_length=64)


class Notice(models.Model):
    """A line on the market page for everyone. A rehearsal tells its story with these."""

    at = models.DateTimeField()
    text = models.CharField(max_length=400)

"""What exchange operations keep: the listed series, uploads that wait for the roll, the calendar and currencies."""

from django.db import models
from django.utils import timezone

from tradeguard.ptlg.models import Clearer, Participant, TradingId
from tradeguard.web.models import Login


class Series(models.Model):
    """A series as the engine has it today."""

    name = models.CharField(max_length=64, unique=True)
    kind = models.CharField(max_length=8)
    instrument_type = models.CharField(max_length=64, db_index=True)
    instrument_class = models.CharField(max_length=64, db_index=True)
    underlying = models.CharField(max_length=64, blank=True)
    expiry = models.DateField(null=True)
    long_umr = models.DecimalField(max_digits=15, decimal_places=2, null=True)
    short_umr = models.DecimalField(max_digits=15, decimal_places=2, null=True)
    terms = models.JSONField(default=dict, help_text="The other fields of its `instrument` command")
    suspended = models.BooleanField(default=False)


class Upload(models.Model):
    """A file of instruments or margin rates, which applies from the next roll."""

    class Kind(models.TextChoices):
        INSTRUMENTS = "instruments"
        RATES = "rates"

    class State(models.TextChoices):
        STAGED = "staged"
        APPLIED = "applied"
        WITHDRAWN = "withdrawn"
        DROPPED = "dropped"

    kind = models.CharField(max_length=12, choices=Kind)
    state = models.CharField(max_length=10, choices=State, default=State.STAGED, db_index=True)
    filename = models.CharField(max_length=200, blank=True)
    author = models.CharField(max_length=150)
    reason = models.CharField(max_length=500, blank=True)
    created = models.DateTimeField(default=timezone.now)
    added = models.PositiveIntegerField()
    changed = models.PositiveIntegerField()
    removed = models.PositiveIntegerField()
    rows = models.JSONField(help_text="Pairs of a series and the `instrument` fields to set, or null to remove it")
    outcome = models.TextField(blank=True, help_text="What the roll left out of it, and why")


class CalendarDay(models.Model):
    """A date on which operations overrule the published calendar."""

    class Kind(models.TextChoices):
        FULL = "full"
        HALF = "half"
        CLOSED = "closed"

    date = models.DateField()
    underlying = models.CharField(max_length=64, blank=True, default="", help_text="Empty for every product")
    kind = models.CharField(max_length=6, choices=Kind)
    reason = models.CharField(max_length=500)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["date", "underlying"], name="calendar_day_once"),)


class DropCopySecret(models.Model):
    """What a clearer's FIX drop-copy session logs in with."""

    clearer = models.OneToOneField(Clearer, models.CASCADE, related_name="drop_copy")
    digest = models.CharField(max_length=64)


class Departure(models.Model):
    """A trading ID or a participant that is deleted at the next roll. Until then, the day's trades still count."""

    trading_id = models.OneToOneField(TradingId, models.CASCADE, null=True, related_name="departure")
    participant = models.OneToOneField(Participant, models.CASCADE, null=True, related_name="departure")


class FormerLogin(models.Model):
    """A login whose firm was deleted. It names its firm, so it must never work for a later one of that name."""

    login = models.OneToOneField(Login, models.CASCADE, related_name="former")


class CurrencyRate(models.Model):
    """What one unit of a currency is worth in HKD."""

    currency = models.CharField(max_length=3, unique=True)
    rate = models.DecimalField(max_digits=15, decimal_places=8)
    author = models.CharField(max_length=150)
    changed = models.DateTimeField(default=timezone.now)

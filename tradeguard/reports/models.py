from datetime import date as Day
from datetime import datetime
from typing import NamedTuple

from django.db import models

from tradeguard.engine.protocol.subjects import Subject, subject_of
from tradeguard.web.roles import FirmQuerySet

GENESIS = "0" * 64
WOULD_REFUSE = "Would have refused"  # how the item begins, of an order that only a drop copy shows
COUNTED = "Refused, only counted"  # how the item begins, of refusals that were not kept; New Value says how many
REFUSED_BY = " by "  # in a refusal's item, before the account whose limit it was


class Category(models.TextChoices):
    REF_DATA = "Ref Data"
    NOTICE = "Notice"
    WARNING = "Warning"
    BREACH = "Breach"
    SUPERVISORY_ACTION = "Supervisory Action"
    ACCESS = "Access"  # logins; ours


class AuditQuerySet(FirmQuerySet["AuditRecord"]):
    clearer_path = "clearer"
    participant_path = "participant"


class PeakQuerySet(FirmQuerySet["Peak"]):
    clearer_path = "clearer"
    participant_path = "participant"


class AuditRecord(models.Model):
    """A link of the audit trail's chain. With no clearer it belongs to the exchange-wide audit.

    Its texts have no length limit, since one that didn't fit would hold up every record behind it.
    """

    seq = models.BigIntegerField(primary_key=True)
    date = models.DateField(help_text="The business day")
    at_us = models.BigIntegerField()
    clearer = models.TextField(blank=True)
    participant = models.TextField(blank=True)
    ptlg = models.TextField(blank=True)
    account = models.TextField(blank=True, db_default="", default="")
    category = models.TextField()
    user = models.TextField(blank=True)
    action = models.TextField(blank=True)
    effective = models.TextField(blank=True)
    item = models.TextField(blank=True)
    level = models.TextField(blank=True)
    counter = models.TextField(blank=True)
    tradable = models.TextField(blank=True)
    code = models.TextField(blank=True)
    reason = models.TextField(blank=True)
    old = models.TextField(blank=True)
    new = models.TextField(blank=True)
    order_id = models.TextField(blank=True)
    side = models.TextField(blank=True)
    series = models.TextField(blank=True)
    repeats = models.TextField(blank=True, help_text="In a flood, the like events that followed it: see lines.py")
    hash = models.CharField(max_length=64)

    objects = AuditQuerySet.as_manager()

    class Meta:
        # Each leads with the day, so that years of other days cost a page nothing.
        indexes = (
            models.Index(fields=["date", "seq"], name="audit_of_day"),
            models.Index(fields=["date", "clearer", "seq"], name="audit_of_clearer"),
            models.Index(fields=["date", "participant", "seq"], name="audit_of_participant"),
            models.Index(fields=["seq"], condition=models.Q(clearer=""), name="audit_of_exchange"),
        )

    @property
    def subject(self) -> Subject:
        """Whose Why? explains it. An order of an account may be refused by its group's limit too."""
        return Subject("ptlg", self.ptlg) if self.ptlg and REFUSED_BY not in self.item else subject_of(vars(self))


class Cursor(models.Model):
    """The one row that says how far the journal has been read, and where the chain starts and ends."""

    batch = models.BigIntegerField(default=0)
    date = models.DateField(null=True)
    seq = models.BigIntegerField(default=0)
    hash = models.CharField(max_length=64, default=GENESIS)
    pruned_seq = models.BigIntegerField(default=0)
    pruned_hash = models.CharField(max_length=64, default=GENESIS)

    @classmethod
    def load(cls) -> "Cursor":
        return cls.objects.filter(pk=1).first() or cls(pk=1)


class Reading(NamedTuple):
    """A counter against the limit that was in force at one moment."""

    value: str
    limit: int
    at: datetime


class Peak(models.Model):
    """The highest that a counter, or an order's size, went on a finished day."""

    date = models.DateField()
    clearer = models.TextField()
    participant = models.TextField()
    ptlg = models.TextField()
    account = models.TextField(blank=True, db_default="", default="", help_text="In place of a group")
    tradable = models.TextField(blank=True, help_text="Empty for a counter of the whole group")
    counter = models.TextField()
    value = models.TextField(help_text="An exact decimal, which may pass what a database's numbers hold")
    limit = models.BigIntegerField(help_text="In force at the peak")
    permille = models.BigIntegerField(null=True, help_text="The fullest's share of its limit; null for a limit of 0")
    at = models.DateTimeField()
    fullest_value = models.TextField(blank=True, help_text="Empty unless the counter was fuller under another limit")
    fullest_limit = models.BigIntegerField(null=True)
    fullest_at = models.DateTimeField(null=True)

    objects = PeakQuerySet.as_manager()
    fullest_date: Day | None = None  # not stored: over several days, the fullest may be another day's

    class Meta:
        indexes = (models.Index(fields=["date", "clearer"]), models.Index(fields=["ptlg", "date"]))

    @property
    def subject(self) -> Subject:
        return subject_of(vars(self))

    @property
    def fullest(self) -> Reading:
        """The day's highest utilization. It is the peak's, unless the limit changed."""
        if self.fullest_limit is None or self.fullest_at is None:
            return Reading(self.value, self.limit, self.at)
        return Reading(self.fullest_value, self.fullest_limit, self.fullest_at)

"""The settings that are in force, and the changes that are on their way."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Self

from django.db import models
from django.utils import timezone

from tradeguard.engine.protocol.subjects import holder_of, subject
from tradeguard.ptlg.models import Account, Clearer, Group
from tradeguard.web.roles import FirmQuerySet

if TYPE_CHECKING:
    from datetime import date

SCHEDULER = "scheduler"  # the actor of what happens by the clock


def split(holders: Iterable[str]) -> tuple[list[str], list[str]]:
    """The names of the groups among them, and of the accounts."""
    named = [subject(holder) for holder in holders]
    return [each.name for each in named if not each.is_account], [each.name for each in named if each.is_account]


class Tradable(models.Model):
    """An instrument type or class."""

    class Kind(models.TextChoices):
        TYPE = "type"
        CLASS = "class"

    name = models.CharField(max_length=64, unique=True)
    kind = models.CharField(max_length=5, choices=Kind)
    market = models.CharField(max_length=64, blank=True)
    combo = models.BooleanField(default=False)


class GroupTradable(models.Model):
    group = models.ForeignKey(Group, models.CASCADE, related_name="tradables")
    tradable = models.ForeignKey(Tradable, models.PROTECT, related_name="+")

    class Meta:
        constraints = (models.UniqueConstraint(fields=["group", "tradable"], name="tradable_listed_once"),)


def _once_for_one_holder(name: str) -> tuple[models.BaseConstraint, ...]:
    either = models.Q(group__isnull=False, account=None) | models.Q(group=None, account__isnull=False)
    return (
        models.UniqueConstraint(fields=["group", "tradable", "name"], name=name),
        models.UniqueConstraint(fields=["account", "tradable", "name"], name=f"account_{name}"),
        models.CheckConstraint(condition=either, name=f"{name}_for_one_holder"),
    )


class Limit(models.Model):
    """Today's value of a group's or an account's limit. One that was never set has no row, and is at its default."""

    group = models.ForeignKey(Group, models.CASCADE, null=True, related_name="limits")
    account = models.ForeignKey(Account, models.CASCADE, null=True, related_name="limits")
    tradable = models.CharField(max_length=64, blank=True, help_text="Empty for a limit of the whole group")
    name = models.CharField(max_length=32)
    value = models.BigIntegerField()

    class Meta:
        constraints = _once_for_one_holder("limit_set_once")


class OwnLimit(models.Model):
    """A limit that a Trading Unit has set itself. The lower of it and the clearer's applies."""

    group = models.ForeignKey(Group, models.CASCADE, related_name="own_limits")
    tradable = models.CharField(max_length=64, blank=True)
    name = models.CharField(max_length=32)
    value = models.BigIntegerField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=["group", "tradable", "name"], name="own_limit_set_once"),)


class RaiseQuerySet(models.QuerySet["TemporaryRaise"]):
    def about(self, holders: Iterable[str]) -> Self:
        groups, accounts = split(holders)
        return self.filter(models.Q(group__name__in=groups) | models.Q(account__name__in=accounts))


class TemporaryRaise(models.Model):
    group = models.ForeignKey(Group, models.CASCADE, null=True, related_name="temporary_raises")
    account = models.ForeignKey(Account, models.CASCADE, null=True, related_name="temporary_raises")
    tradable = models.CharField(max_length=64, blank=True)
    name = models.CharField(max_length=32)
    back_to = models.BigIntegerField()
    expires_at = models.DateTimeField(null=True, db_index=True, help_text="Empty for the next day roll")
    author = models.CharField(max_length=150)

    objects = RaiseQuerySet.as_manager()

    class Meta:
        constraints = _once_for_one_holder("limit_expires_once")

    @property
    def holder(self) -> str:
        return holder_of(self.group.name if self.group else "", self.account.name if self.account else "")


class Recipient(models.Model):
    group = models.ForeignKey(Group, models.CASCADE, related_name="recipients")
    email = models.EmailField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=["group", "email"], name="recipient_listed_once"),)


class MutedLevel(models.Model):
    """A level that the group's recipients get no mail for. Every level is mailed until it is switched off."""

    LEVELS = ("notice", "warning", "breach")

    group = models.ForeignKey(Group, models.CASCADE, related_name="muted_levels")
    level = models.CharField(max_length=7)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["group", "level"], name="level_muted_once"),)


class FourEyes(models.Model):
    """A clearer that requires a second manager for any raise."""

    clearer = models.OneToOneField(Clearer, models.CASCADE, related_name="four_eyes")
    off_asked_by = models.CharField(max_length=150, blank=True, help_text="Switching it off takes two managers too")


class SafePreset(models.Model):
    """A clearer whose new groups and tradables start closed."""

    clearer = models.OneToOneField(Clearer, models.CASCADE, related_name="safe_preset")
    collar = models.PositiveIntegerField(help_text="In basis points")
    asked_by = models.CharField(max_length=150, blank=True, help_text="Who waits for a second manager to loosen it")
    asked_collar = models.PositiveIntegerField(null=True, help_text="Empty to switch it off")


class Template(models.Model):
    """A clearer's named set of limits. Applying it copies them, so a later edit changes no group or account."""

    clearer = models.ForeignKey(Clearer, models.CASCADE, related_name="templates")
    name = models.CharField(max_length=60)
    of_accounts = models.BooleanField(default=False)
    limits = models.JSONField(default=dict, help_text="Values by name")
    tradables = models.JSONField(default=dict, help_text="The same for each tradable")
    version = models.PositiveIntegerField(default=1)
    author = models.CharField(max_length=150)
    saved = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["clearer", "name"], name="template_named_once"),)

    def values(self) -> dict[tuple[str, str], int]:
        """By tradable and name."""
        parts = {"": self.limits, **self.tradables}
        return {(tradable, name): value for tradable, part in parts.items() for name, value in part.items()}


class BusinessDayQuerySet(models.QuerySet["BusinessDay"]):
    def current(self) -> "date | None":
        return self.order_by("-date").values_list("date", flat=True).first()


class BusinessDay(models.Model):
    """A day that has been rolled to. The latest is the current one."""

    date = models.DateField(unique=True)
    rolled_at = models.DateTimeField(default=timezone.now)
    rolled_by = models.CharField(max_length=150, blank=True)
    report = models.JSONField(default=dict, help_text="How many changes were applied, held and dropped")

    objects = BusinessDayQuerySet.as_manager()


class OverdueRoll(models.Model):
    """Operations have been told that the roll to this date is late."""

    date = models.DateField(unique=True)


class Effective(models.TextChoices):
    INTRADAY = "intraday", "IntraDay"
    NEXT_DAY = "next_day", "Next Day"


class Kind(models.TextChoices):
    LIMIT = "limit"
    OWN_LIMIT = "own_limit"
    TRADABLE = "tradable"
    USER = "user"
    GROUP = "group"
    RECIPIENT = "recipient"
    EMAIL = "email"
    ACCOUNT = "account"
    PARENT = "parent"
    TITLE = "title"
    DEFAULT = "default"  # the account of a trading ID's orders that name none


class State(models.TextChoices):
    WAITING = "waiting", "Waiting for approval"
    STAGED = "staged", "Staged for the day roll"
    SENDING = "sending", "Not in force yet"
    IN_FORCE = "in_force", "In force"
    WITHDRAWN = "withdrawn", "Withdrawn"
    REJECTED = "rejected", "Rejected"
    DROPPED = "dropped", "Dropped"


PENDING = (State.WAITING, State.STAGED, State.SENDING)


class Source(models.TextChoices):
    CONSOLE = "console"
    IMPORT = "import"
    ADVICE = "advice"
    REQUEST = "request"
    EXPIRY = "expiry"


class ChangeSet(models.Model):
    """Changes that were saved together, and stand or fall together."""

    clearer = models.CharField(max_length=32)
    author = models.CharField(max_length=150)
    effective = models.CharField(max_length=8, choices=Effective)
    source = models.CharField(max_length=8, choices=Source)
    note = models.CharField(max_length=500, blank=True)
    created = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True)
    expires_at_roll = models.BooleanField(default=False)
    approvers = models.JSONField(default=list)

    @property
    def actor(self) -> str:
        """Who its changes are booked to. An expiry is nobody's doing: its author made the raise, and is only told."""
        return SCHEDULER if self.source == Source.EXPIRY else self.author


class ChangeQuerySet(FirmQuerySet["Change"]):
    clearer_path = "change_set__clearer"
    participant_path = "participant"

    def may_be_held(self) -> Self:
        return self.filter(~models.Q(kind=Kind.LIMIT, cut=""), state=State.STAGED)

    def about(self, holders: Iterable[str]) -> Self:
        groups, accounts = split(holders)
        return self.filter(models.Q(ptlg__in=groups) | models.Q(account__in=accounts))

    def holders(self) -> set[str]:
        return {holder_of(*names) for names in self.values_list("ptlg", "account")}

    def latest_version(self, ptlg: str) -> int:
        """The version of a group that the roll has yet to create, and so has no row to keep one in."""
        return self.filter(ptlg=ptlg).aggregate(latest=models.Max("version"))["latest"] or 0

    def in_order(self) -> Self:
        return self.prefetch_related("change_set").order_by("turn", "id")


class Change(models.Model):
    """One setting going from `old` to `new`. For all but a limit, 1 is present or on, and 0 absent or off.

    It names its group or account in words, because it may create it, and outlives it as history.
    """

    change_set = models.ForeignKey(ChangeSet, models.CASCADE, related_name="changes")
    kind = models.CharField(max_length=9, choices=Kind)
    participant = models.CharField(max_length=32, help_text="Empty for what no Trading Unit may see")
    ptlg = models.CharField(max_length=100)
    account = models.CharField(max_length=80, blank=True, default="", help_text="In place of a group")
    tradable = models.CharField(max_length=64, blank=True)
    name = models.CharField(max_length=254, blank=True)
    old = models.BigIntegerField()
    new = models.BigIntegerField()
    text = models.CharField(max_length=100, blank=True, default="", help_text="A new parent or display name")
    old_text = models.CharField(max_length=100, blank=True, default="", help_text="The last, or the last default")
    loosens = models.BooleanField(default=False)
    state = models.CharField(max_length=9, choices=State, db_index=True)
    outcome = models.TextField(blank=True, help_text="Who withdrew or rejected it, or why it was dropped")
    dropped_at = models.DateTimeField(null=True)
    turn = models.BigIntegerField(default=0, help_text="Its place in the queue, taken when it is saved or approved")
    version = models.PositiveIntegerField(default=0, help_text="The group's version after this change last moved")
    row = models.BigIntegerField(null=True, help_text="The outbox row that carries it")
    cut = models.TextField(blank=True, help_text="The latest cut since it was staged that it would undo")
    confirmed = models.TextField(blank=True, help_text="The hold that a manager has confirmed")

    objects = ChangeQuerySet.as_manager()

    class Meta:
        indexes = (models.Index(fields=["ptlg", "version"]), models.Index(fields=["account", "version"]))

    @property
    def holder(self) -> str:
        return holder_of(self.ptlg, self.account)

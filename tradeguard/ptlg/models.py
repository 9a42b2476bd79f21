"""Who is limited, as it stands today. Next-day changes wait in change sets."""

from typing import Self

from django.db import models

from tradeguard.web.models import Login
from tradeguard.web.roles import FirmQuerySet


class ClearerQuerySet(FirmQuerySet["Clearer"]):
    clearer_path = "name"
    participant_path = "participants__name"

    def restrict(self, login: Login) -> Self:
        return self.filter(pk__in=super().restrict(login).values("pk"))  # once, however many participants it sees


class ParticipantQuerySet(FirmQuerySet["Participant"]):
    clearer_path = "clearer__name"
    participant_path = "name"


class GroupQuerySet(FirmQuerySet["Group"]):
    clearer_path = "participant__clearer__name"
    participant_path = "participant__name"


class AccountQuerySet(FirmQuerySet["Account"]):
    clearer_path = "clearer__name"
    participant_path = "participant__name"  # a parent has none, so no Trading Unit sees it


class TradingIdQuerySet(FirmQuerySet["TradingId"]):
    clearer_path = "participant__clearer__name"
    participant_path = "participant__name"


class Titled(models.Model):
    title = models.CharField(max_length=100, blank=True, default="", help_text="Its display name, in any script")

    class Meta:
        abstract = True


class Clearer(Titled):
    name = models.CharField(max_length=32, unique=True)

    objects = ClearerQuerySet.as_manager()


class Participant(Titled):
    name = models.CharField(max_length=32, unique=True)
    clearer = models.ForeignKey(Clearer, models.PROTECT, related_name="participants")
    group_quota = models.PositiveIntegerField(default=10)

    objects = ParticipantQuerySet.as_manager()


class Group(Titled):
    """A pre-trade limit group, named `clearer_participant_NAME`."""

    name = models.CharField(max_length=100, unique=True)
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="groups")
    base = models.BooleanField(default=False)
    version = models.PositiveIntegerField(default=1, help_text="Rises with every save of the group's settings")

    objects = GroupQuerySet.as_manager()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["participant"], condition=models.Q(base=True), name="one_base_group"),
        )


class Account(models.Model):
    """A node of a clearer's tree, named `CLEARER_CODE`. Only one with a participant trades, and it has no children."""

    name = models.CharField(max_length=80, unique=True)
    clearer = models.ForeignKey(Clearer, models.PROTECT, related_name="accounts")
    parent = models.ForeignKey("self", models.RESTRICT, null=True, related_name="children")
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, related_name="accounts")
    code = models.CharField(max_length=80, help_text="What FIX's tag 1 calls it")
    title = models.CharField(max_length=100, blank=True, help_text="Its display name, in any script")
    version = models.PositiveIntegerField(default=1, help_text="Rises with every save of the account's settings")

    objects = AccountQuerySet.as_manager()


class TradingId(Titled):
    name = models.CharField(max_length=32, unique=True)
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="trading_ids")
    group = models.ForeignKey(Group, models.SET_NULL, null=True, related_name="trading_ids")
    secret_hash = models.CharField(max_length=64, blank=True)
    suspended = models.BooleanField(default=False)
    account = models.ForeignKey(
        Account, models.SET_NULL, null=True, related_name="trading_ids", help_text="For its orders that name none"
    )

    objects = TradingIdQuerySet.as_manager()


class Sample(models.Model):
    """A point on a group's chart of the day. Only the current business day's are kept."""

    ptlg = models.CharField(max_length=100)
    date = models.DateField(db_index=True)
    at = models.BigIntegerField(help_text="The start of its interval, in seconds since the epoch")
    counters = models.JSONField(help_text="The highest value in the interval of each counter that isn't zero")
    limits = models.JSONField(help_text="The limits that were set at its end")

    class Meta:
        constraints = (models.UniqueConstraint(fields=["ptlg", "date", "at"], name="sampled_once"),)

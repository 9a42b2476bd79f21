import uuid
from datetime import timedelta
from typing import Self

from django.db import models
from django.utils import timezone

from tradeguard.web.models import Login
from tradeguard.web.roles import FirmQuerySet

FIRST_RETRY = timedelta(seconds=2)
LONGEST_RETRY = timedelta(minutes=5)
GIVE_UP_AFTER = timedelta(days=3)
OF_ACCOUNT_LEVEL = models.Q(alert__kind="level", alert__ptlg="")  # mail and deliveries that a gap brings in floods

# Kinds of alert
SUMMARY = "accounts"  # stands for the accounts' levels that were too many to mail
ESCALATION = "escalation"
FROM_ABOVE = "parent_button"  # tells a participant of a button on a parent account, whose own alert it can't see


class Level(models.TextChoices):
    INFO = "info"
    NOTICE = "notice"
    WARNING = "warning"
    BREACH = "breach"


_RANKS = {level: rank for rank, level in enumerate(Level.values)}


class AlertQuerySet(FirmQuerySet["Alert"]):
    clearer_path = "clearer"
    participant_path = "participant"

    def restrict(self, login: Login) -> Self:
        return super().restrict(login) | self.filter(everyone=True)


class MailQuerySet(FirmQuerySet["Mail"]):
    clearer_path = "alert__clearer"
    participant_path = "alert__participant"


class DestinationQuerySet(FirmQuerySet["Destination"]):
    clearer_path = "clearer"
    participant_path = "participant"


class Alert(models.Model):
    """An entry of the feed. With no clearer it is for operations alone, unless it is for everyone."""

    WHOSE = ("clearer", "participant", "ptlg", "account")

    at = models.DateTimeField(default=timezone.now, db_index=True)
    level = models.CharField(max_length=8, choices=Level)
    kind = models.TextField()
    clearer = models.TextField(blank=True)
    participant = models.TextField(blank=True)
    ptlg = models.TextField(blank=True)
    account = models.TextField(blank=True, db_default="", default="")
    everyone = models.BooleanField(default=False)
    user = models.TextField(blank=True)
    title = models.TextField()
    text = models.TextField(blank=True)
    why = models.TextField(blank=True, help_text="The address of its Why? page")
    url = models.TextField(blank=True, help_text="The page where it can be dealt with")
    details = models.JSONField(default=dict)
    key = models.TextField(null=True, unique=True, help_text="What must be announced only once")
    press = models.TextField(null=True, db_index=True, help_text="The engine's id of the request for a button")
    stands_for = models.ManyToManyField("self", symmetrical=False, related_name="stood_for_by")

    objects = AlertQuerySet.as_manager()

    class Meta:
        indexes = (
            models.Index(fields=["clearer", "id"]),
            models.Index(fields=["participant", "id"]),
            models.Index(fields=["everyone", "id"]),
        )


class Remark(models.Model):
    class Kind(models.TextChoices):
        ACKNOWLEDGED = "acknowledged"
        REASON = "reason"

    alert = models.ForeignKey(Alert, models.CASCADE, related_name="remarks")
    kind = models.CharField(max_length=12, choices=Kind)
    desk = models.TextField(blank=True)
    by = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    text = models.TextField(blank=True)


class HandoverNote(models.Model):
    desk = models.TextField(blank=True, db_index=True)
    reach = models.TextField(help_text="What its author could see")
    by = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    text = models.TextField()


class Mark(models.Model):
    """A level that a counter has been announced at, so that hovering there announces nothing more."""

    ptlg = models.TextField(db_index=True)
    account = models.TextField(db_default="", default="", db_index=True)
    tradable = models.TextField(blank=True)
    counter = models.TextField()
    level = models.CharField(max_length=8, choices=Level)
    limit = models.BigIntegerField()
    at = models.DateTimeField()


class Outgoing(models.Model):
    """Something to deliver at least once, under an id that never changes."""

    class State(models.TextChoices):
        WAITING = "waiting"
        SENT = "sent"
        FAILED = "failed"
        KEPT = "kept"  # there is no mail server: it is only shown on its page

    uid = models.UUIDField(default=uuid.uuid4)
    state = models.CharField(max_length=8, choices=State, default=State.WAITING)
    created = models.DateTimeField(default=timezone.now)
    due = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        abstract = True
        indexes = (models.Index(fields=["state", "due"], name="%(class)s_due"),)

    @classmethod
    def is_due(cls) -> models.Q:
        """One that is due later than any retry could be was stamped by a clock that has since been put back."""
        now = timezone.now()
        return models.Q(state=cls.State.WAITING) & ~models.Q(due__gt=now, due__lte=now + 2 * LONGEST_RETRY)

    def record_attempt(self, error: str = "", *, final: bool = False) -> None:
        """Store how an attempt ended, and when the next is due."""
        now = timezone.now()
        self.due = now + min(FIRST_RETRY * 2 ** min(self.attempts, 10), LONGEST_RETRY)
        self.attempts += 1
        self.error = error[:500].replace("\0", "")
        if not error:
            self.state, self.due = self.State.SENT, now
        elif final or now - self.created > GIVE_UP_AFTER:
            self.state = self.State.FAILED
        # Not `save`, which raises if the row was deleted during the attempt.
        row = type(self)._default_manager.filter(pk=self.pk)
        row.update(due=self.due, attempts=self.attempts, error=self.error, state=self.state)


class Mail(Outgoing):
    """One recipient's copy, so that a bad address holds up no other."""

    alert = models.ForeignKey(Alert, models.CASCADE, related_name="mail")
    address = models.TextField()
    subject = models.TextField()
    body = models.TextField()

    objects = MailQuerySet.as_manager()


class WebhookHost(models.Model):
    """A scheme, host and port that operations let alerts be posted to."""

    origin = models.CharField(max_length=300, unique=True)


class Destination(models.Model):
    """Gets the alerts of a clearer or of one of its participants, or with no clearer those of operations."""

    class Kind(models.TextChoices):
        MAIL = "mail"
        SLACK = "slack"
        TEAMS = "teams"
        PAGERDUTY = "pagerduty", "PagerDuty"
        PUSHOVER = "pushover"
        WEBHOOK = "webhook"

    kind = models.CharField(max_length=12, choices=Kind, default=Kind.WEBHOOK, db_default="webhook")
    name = models.CharField(max_length=60, blank=True, default="", db_default="")
    clearer = models.CharField(max_length=32, blank=True, db_index=True)
    participant = models.CharField(max_length=32, blank=True, default="", db_default="")
    level = models.CharField(max_length=8, choices=Level, default=Level.INFO, db_default="info")
    wait = models.PositiveIntegerField(default=0, db_default=0, help_text="Minutes. With any, it gets only escalations")
    address = models.CharField(max_length=500, help_text="Of a chat or a pager, only its host")
    sealed = models.TextField(blank=True, default="", db_default="", help_text="The rest, encrypted")
    salt = models.UUIDField(default=uuid.uuid4, help_text="With the installation's key, it gives the signing secret")
    created = models.DateTimeField(default=timezone.now)

    objects = DestinationQuerySet.as_manager()

    def covers(self, alert: Alert) -> bool:
        if alert.everyone:
            return True
        if self.participant:
            return (self.clearer, self.participant) == (alert.clearer, alert.participant)
        return self.clearer == alert.clearer and alert.kind != FROM_ABOVE

    def takes_at_once(self, alert: Alert) -> bool:
        if self.wait or _RANKS[alert.level] < _RANKS[self.level] or not self.covers(alert):
            return False
        if self.kind == self.Kind.MAIL and alert.kind == "mail":  # it would only fail in its turn
            return False
        return alert.kind != SUMMARY or self.kind == self.Kind.WEBHOOK


class Delivery(Outgoing):
    destination = models.ForeignKey(Destination, models.CASCADE, related_name="deliveries")
    alert = models.ForeignKey(Alert, models.CASCADE, related_name="deliveries")


class Escalation(models.Model):
    """A breach that a destination will hear of, unless it is acknowledged first."""

    destination = models.ForeignKey(Destination, models.CASCADE, related_name="+")
    alert = models.ForeignKey(Alert, models.CASCADE, related_name="+")
    created = models.DateTimeField()
    due = models.DateTimeField(db_index=True)


class Sound(models.Model):
    """A login's choices for one level's sound."""

    login = models.ForeignKey(Login, models.CASCADE, related_name="+")
    level = models.CharField(max_length=8, choices=Level)
    muted = models.BooleanField(default=False)
    name = models.CharField(max_length=100, blank=True, help_text="Of the login's own WAV file; empty for ours")
    wav = models.BinaryField(default=b"")

    class Meta:
        constraints = (models.UniqueConstraint(fields=["login", "level"], name="one_sound_a_level"),)

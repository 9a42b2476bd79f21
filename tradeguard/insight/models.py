from django.conf import settings
from django.db import models
from django.utils import timezone


class Task(models.TextChoices):
    WHAT_IF = "what_if"
    WHY = "why"
    BLOTTER = "blotter"


class State(models.TextChoices):
    WAITING = "waiting"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


UNFINISHED = (State.WAITING, State.RUNNING)


class Replay(models.Model):
    """A stored day or a file of orders, played again for one login. The table is the queue."""

    login = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    firm = models.CharField(max_length=64, help_text="The login's role and firm at the time, which may change")
    task = models.CharField(max_length=7, choices=Task)
    title = models.CharField(max_length=200, blank=True)
    arguments = models.JSONField()
    upload = models.BinaryField(null=True, help_text="The files to try, until the run starts")
    state = models.CharField(max_length=7, choices=State, default=State.WAITING, db_index=True)
    percent = models.PositiveSmallIntegerField(default=0)
    result = models.JSONField(null=True)
    fault = models.TextField(blank=True)
    created = models.DateTimeField(default=timezone.now)


class Trimming(models.Model):
    """Whether closed days leave the database. It has at most one row, and with none they all stay."""

    keep_days = models.PositiveSmallIntegerField(null=True, help_text="Closed days that stay. Null while it is off")
    seal = models.CharField(max_length=32, blank=True, help_text="Names a file that shows the store to be mounted")
    through = models.DateField(null=True, help_text="The last day that has been trimmed")
    fault = models.TextField(blank=True, help_text="Why the job has stopped")

    @classmethod
    def load(cls) -> "Trimming":
        return cls.objects.first() or cls(pk=1)


class ReviewPack(models.Model):
    """A clearer's review of its limits. The file is kept, since a signature is of these very bytes."""

    clearer = models.CharField(max_length=32, db_index=True)
    since = models.DateField()
    until = models.DateField()
    content = models.BinaryField()
    sha256 = models.CharField(max_length=64)
    made_by = models.CharField(max_length=150)
    made_at = models.DateTimeField(default=timezone.now)
    signed_by = models.CharField(max_length=150, blank=True)
    signed_at = models.DateTimeField(null=True)
    comment = models.CharField(max_length=500, blank=True)

    @property
    def file_name(self) -> str:
        return f"review-{self.clearer}-{self.since}-{self.until}-{self.pk}.xlsx"

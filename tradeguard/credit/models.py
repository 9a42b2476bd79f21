from django.db import models
from django.utils import timezone


class CreditFile(models.Model):
    """A morning's file or a risk parameter file. Its preview is stored with its commands, and those are what loads."""

    class Kind(models.TextChoices):
        POSITIONS = "positions", "Morning's file"
        RISK = "risk", "Risk parameter file"

    class State(models.TextChoices):
        PREVIEWED = "previewed"
        WAITING = "waiting"  # for a second manager
        SENDING = "sending"
        LOADED = "loaded"
        DROPPED = "dropped"

    kind = models.CharField(max_length=9, choices=Kind)
    clearer = models.CharField(max_length=32, blank=True, help_text="Empty for a risk parameter file")
    state = models.CharField(max_length=9, choices=State, default=State.PREVIEWED, db_index=True)
    filename = models.CharField(max_length=200, blank=True)
    sha256 = models.CharField(max_length=64)
    business_date = models.DateField()
    file_date = models.DateField(null=True, help_text="The date that a risk parameter file gives itself")
    summary = models.TextField()
    author = models.CharField(max_length=150)
    approver = models.CharField(max_length=150, blank=True)
    reason = models.CharField(max_length=500, blank=True)
    created = models.DateTimeField(default=timezone.now, help_text="When its preview began")
    loaded = models.DateTimeField(null=True)
    outcome = models.TextField(blank=True, help_text="Why it was dropped")
    findings = models.JSONField()
    report = models.BinaryField()
    parts = models.BinaryField(help_text="Emptied once it is loaded or dropped")

    class Meta:
        verbose_name = "file"

    @property
    def title(self) -> str:
        return f"{self.get_kind_display()} {self.pk}" + (f", {self.filename}" if self.filename else "")

    @property
    def url(self) -> str:
        return f"/credit/{self.kind}-files/?file={self.pk}"

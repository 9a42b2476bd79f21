import copy

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac

from tradeguard.web import yielding_json
from tradeguard.web.roles import GRANTS, NO_GRANT, FirmFilter, Grant, Permission, Role, Scope


def rights_in_words(role: str, firm: str, participants: list[str]) -> str:
    label = dict(Role.choices).get(role, role or "No role")
    return f"{label} {firm}".strip() + (f" ({', '.join(participants)})" if participants else "")


class Login(AbstractUser):
    role = models.CharField(max_length=16, choices=Role)
    firm = models.CharField(max_length=32, blank=True, help_text="A manager's clearer, or a unit's participant")
    totp_seed = models.CharField(max_length=64, blank=True)
    totp_enabled = models.BooleanField(default=False)
    totp_step = models.BigIntegerField(default=0, help_text="The time step of the last code that was used")
    session_salt = models.CharField(max_length=64, blank=True, default="", help_text="A new one ends its sessions")
    participants = models.JSONField(default=list, blank=True, help_text="Those that it sees, if not all its clearer's")
    subject = models.CharField(max_length=64, null=True, unique=True, help_text="A hash of who it is at the provider")
    provider_groups = models.JSONField(default=list, blank=True, help_text="As of its last single sign-on")

    _narrowed: Grant | None = None

    def get_session_auth_hash(self) -> str:
        of_password = super().get_session_auth_hash()
        if not self.session_salt:
            return of_password
        return salted_hmac(self.session_salt, of_password, algorithm="sha256").hexdigest()

    @property
    def grant(self) -> Grant:
        return self._narrowed or GRANTS.get(self.role, NO_GRANT)

    @property
    def rights(self) -> str:
        """Its role and firm in words. Logins with the same words see and may do the same."""
        return rights_in_words(self.role, self.firm, self.participants)

    def may(self, permission: Permission) -> bool:
        return bool(self.grant.everything & permission)

    def acting(self, permission: Permission) -> "Login":
        """Itself; or, where it has the permission only over its own clearer, a copy that sees no further."""
        grant = self.grant
        if grant.at_home is None or grant.permissions & permission:
            return self
        narrowed = copy.copy(self)
        narrowed._narrowed = grant.at_home
        return narrowed

    def scope(self) -> FirmFilter:
        """The fields that narrow a query to this login's firm."""
        scope = self.grant.scope
        if scope == Scope.EXCHANGE:
            return {}
        if scope == Scope.SOME:
            return {"clearer": self.firm, "participants": self.participants}
        return {"clearer": self.firm} if scope == Scope.CLEARER else {"participant": self.firm}

    def sees(self, clearer: str, participant: str) -> bool:
        """With no participant, it is about the whole clearer."""
        scope = self.grant.scope
        if scope == Scope.SOME:
            return clearer == self.firm and participant in self.participants
        return scope == Scope.EXCHANGE or self.firm == (clearer if scope == Scope.CLEARER else participant)


class ApiToken(models.Model):
    login = models.ForeignKey(Login, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=64)
    digest = models.CharField(max_length=64, unique=True)
    created = models.DateTimeField(default=timezone.now)
    expires = models.DateTimeField(null=True)


class Policy(models.Model):
    """The installation's rules for logins. It has at most one row, and with none they are all off."""

    totp_required = models.BooleanField(default=False)
    session_hours = models.PositiveIntegerField(null=True)
    token_days = models.PositiveIntegerField(null=True)
    two_to_switch_off = models.BooleanField(default=False, help_text="The risk functions")

    @classmethod
    def load(cls) -> "Policy":
        return cls.objects.first() or cls(pk=1)


class Proposal(models.Model):
    """What one person has asked for, and a second must agree to."""

    what = models.CharField(max_length=32, primary_key=True)
    asked_by = models.CharField(max_length=150)
    reason = models.TextField()
    lapses = models.DateTimeField()


class GroupRole(models.Model):
    """The rights that a group at the identity provider gives."""

    group = models.CharField(max_length=255, unique=True)
    role = models.CharField(max_length=16, choices=Role)
    firm = models.CharField(max_length=32, blank=True)
    participants = models.JSONField(default=list, blank=True)

    def __str__(self) -> str:
        return f"provider's group {self.group}"

    @property
    def rights(self) -> str:
        return rights_in_words(self.role, self.firm, self.participants)


class OutboxRow(models.Model):
    """A command for the engine, written in the same transaction as the settings that it carries."""

    class State(models.TextChoices):
        PENDING = "pending"
        IN_FORCE = "in_force"
        REFUSED = "refused"

    command = models.JSONField(encoder=yielding_json.Encoder, decoder=yielding_json.Decoder)
    actor = models.CharField(max_length=150)
    kind = models.CharField(max_length=32, blank=True)
    context = models.JSONField(default=dict)
    state = models.CharField(max_length=8, choices=State, default=State.PENDING, db_index=True)
    reply = models.JSONField(null=True)
    fault = models.TextField(blank=True, help_text="Why the models could not follow the engine's answer")
    created = models.DateTimeField(default=timezone.now)


class KeyedRequest(models.Model):
    """A request that came with an Idempotency-Key, and its reply for any repeats."""

    id = models.CharField(max_length=64, primary_key=True, help_text="A hash of the login and the key")
    fingerprint = models.CharField(max_length=64)
    reply = models.BinaryField(null=True, help_text="Encrypted. Null until the request has finished")
    failed = models.BooleanField(default=False, help_text="It broke off after it had begun to write")
    created = models.DateTimeField(default=timezone.now, db_index=True)


class AuditNote(models.Model):
    """A change made in Django, waiting for the projector to chain it into the audit trail."""

    at = models.DateTimeField(default=timezone.now)
    fields = models.JSONField()
    row = models.BigIntegerField(null=True, help_text="The outbox row that put it in force, if one did")

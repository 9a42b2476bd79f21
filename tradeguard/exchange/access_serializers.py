"""What the routes of the rules for logins take, and what they answer."""

from datetime import datetime

from rest_framework import serializers

from tradeguard.exchange import policy
from tradeguard.exchange.serializers import Reason, Rights
from tradeguard.reports.lines import moment
from tradeguard.reports.models import AuditRecord
from tradeguard.web.serializers import MAX_TOKEN_DAYS, LogOut

MAX_SESSION_HOURS = 14 * 24  # as long as one lasts without a rule


class LogOutWithReason(LogOut, Reason):
    pass


class Access(serializers.Serializer):
    id = serializers.IntegerField(source="seq")
    at = serializers.SerializerMethodField()
    username = serializers.CharField(source="user")
    what = serializers.CharField(source="item")
    address = serializers.CharField(source="new", allow_blank=True)

    def get_at(self, record: AuditRecord) -> datetime:
        return moment(record.at_us)


class RuleValues(serializers.Serializer):
    totp_required = serializers.BooleanField(required=False, help_text="Of every login that has a password")
    session_hours = serializers.IntegerField(min_value=1, max_value=MAX_SESSION_HOURS, allow_null=True, required=False)
    token_days = serializers.IntegerField(min_value=1, max_value=MAX_TOKEN_DAYS, allow_null=True, required=False)
    two_to_switch_off = serializers.BooleanField(required=False, help_text="The risk functions, and this rule")


class RuleChange(RuleValues, Reason):
    pass


class Proposal(serializers.Serializer):
    what = serializers.ChoiceField(list(policy.PROPOSALS))
    asked_by = serializers.CharField()
    reason = serializers.CharField()
    lapses = serializers.DateTimeField()


class Rules(RuleValues):
    proposals = Proposal(many=True, help_text="What waits for a second person")
    issuer = serializers.CharField(allow_blank=True, help_text="The provider of single sign-on, if there is one")


class Role(serializers.Serializer):
    role = serializers.CharField()
    title = serializers.CharField()
    scope = serializers.CharField(help_text="`exchange`, `clearer`, `participant`, or `some` of a clearer's")


class NewGroupRole(Rights):
    group = serializers.CharField(max_length=255, help_text="Exactly as the provider's groups claim has it")


class GroupRole(serializers.Serializer):
    id = serializers.IntegerField()
    group = serializers.CharField()
    role = serializers.CharField()
    firm = serializers.CharField(allow_blank=True)
    participants = serializers.ListField(child=serializers.CharField())

from typing import Any

from rest_framework import serializers as fields
from rest_framework.serializers import Serializer

from tradeguard.engine.protocol.limits import ACCOUNT_CHECKS, CHECKS
from tradeguard.ptlg.buttons import LONGEST_REASON
from tradeguard.web.api import Lenient, Strict


class ReasonField(fields.CharField):
    """It refuses nothing: whatever it is given is made into one line, and cut."""

    def run_validation(self, data: Any = fields.empty) -> str:
        if data is fields.empty or data is None:
            raise fields.SkipField
        text = "".join(each if each.isprintable() else " " for each in str(data)[: 2 * LONGEST_REASON])
        return " ".join(text.split())[:LONGEST_REASON]


class PressSerializer(Lenient):
    reason = ReasonField(
        required=False, help_text=f"For the audit trail, which keeps its first {LONGEST_REASON} characters"
    )
    request_id = fields.RegexField(
        r"^[A-Za-z0-9_.:-]+$",
        max_length=64,
        required=False,
        help_text="Your own id for this press. After a 503 or no answer, send it again: it acts once.",
    )


# A misspelt `stop_id` must not skip its guard.
class UnstopSerializer(Strict, PressSerializer):
    stop_id = fields.IntegerField(
        min_value=0,
        max_value=2**53,
        required=False,
        help_text="The newest stop that you have seen. If a newer one stands, the answer is 409, `stale_stop`.",
    )


class UnblockSerializer(PressSerializer):
    check = fields.ChoiceField(CHECKS)
    tradable = fields.CharField(
        max_length=64, required=False, allow_null=True, allow_blank=True, help_text="With the check POSITION"
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in attrs.items() if value}


class AccountUnblockSerializer(PressSerializer):
    check = fields.ChoiceField(ACCOUNT_CHECKS)


class ReceiptSerializer(Serializer[Any]):
    ok = fields.BooleanField()
    stop_id = fields.IntegerField(required=False, help_text="Of the stop that it made")
    cancelled = fields.IntegerField(required=False)
    remaining = fields.IntegerField(
        required=False, help_text="Orders that will be cancelled at the first moment allowed"
    )
    unreached = fields.DictField(
        child=fields.IntegerField(),
        required=False,
        help_text="How many of those are out of reach, by venue or drop copy",
    )
    recovering = fields.ListField(
        child=fields.CharField(),
        required=False,
        help_text="Venues that may hold orders that the journal lacks. Each counts as one of those remaining",
    )
    journaled = fields.BooleanField(required=False, help_text="False if it is in force while the database is down")


class LiveGroupSerializer(Serializer[Any]):
    ptlg = fields.CharField()
    clearer = fields.CharField()
    participant = fields.CharField()
    base = fields.BooleanField()
    blocks = fields.ListField(child=fields.CharField())
    stop_id = fields.IntegerField(allow_null=True)
    stopped_users = fields.ListField(child=fields.CharField(), help_text="Trading IDs with a stop of their own")
    breaches = fields.IntegerField()
    warnings = fields.IntegerField()
    notices = fields.IntegerField()
    counters = fields.DictField(help_text="Money is a string, and a count is a number")
    limits = fields.DictField(child=fields.IntegerField(), help_text="Those that apply now")
    levels = fields.DictField(child=fields.CharField(), help_text="Counters at notice, warning or breach")
    open_orders = fields.IntegerField()
    remaining = fields.IntegerField(help_text="Cancellations that a button still waits for")
    clearer_limits = fields.DictField(
        child=fields.IntegerField(), help_text="The clearer's value of each limit where the Trading Unit's own applies"
    )
    frozen_quotes = fields.ListField(child=fields.CharField(), help_text="The underlyings of a quote freeze")
    fullest_position = fields.DictField(
        allow_null=True,
        help_text="The position counter nearest to its limit: `tradable`, `counter`, `value`, `limit` and `level`",
    )


class LiveGroupDetailSerializer(LiveGroupSerializer):
    ok = fields.BooleanField()
    tradables = fields.DictField(child=fields.DictField(), help_text="The counters, limits and levels of each")
    users = fields.ListField(child=fields.DictField())
    settings = fields.DictField(help_text="As `ptlgs/{name}/settings/` gives them")
    version = fields.IntegerField()


class ParticipantGroupsSerializer(Serializer[Any]):
    participant = fields.CharField()
    clearer = fields.CharField()
    groups = fields.DictField(child=fields.ListField(child=fields.CharField()), help_text="Each with its trading IDs")


class GroupOrdersSerializer(Serializer[Any]):
    ok = fields.BooleanField()
    total = fields.IntegerField()
    orders = fields.ListField(child=fields.DictField())


class GroupTradesSerializer(Serializer[Any]):
    ok = fields.BooleanField()
    total = fields.IntegerField()
    trades = fields.ListField(child=fields.DictField())


class CounterSampleSerializer(Serializer[Any]):
    at = fields.IntegerField(help_text="Seconds since the epoch")
    counters = fields.DictField(child=fields.CharField(), help_text="The highest values from then on; zero is left out")
    limits = fields.DictField(child=fields.IntegerField(), help_text="No limit is left out")


class CounterSamplesSerializer(Serializer[Any]):
    date = fields.DateField(allow_null=True)
    samples = CounterSampleSerializer(many=True)

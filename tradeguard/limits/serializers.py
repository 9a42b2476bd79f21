"""What the routes take."""

from typing import Any

from rest_framework import serializers as s

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.limits.drafts import Draft, Edit
from tradeguard.limits.models import Effective, Kind

MAX_EDITS = 20_000
MAX_ID = 2**62


class Amount(s.IntegerField):
    def to_internal_value(self, data: Any) -> int:
        return int(data) if isinstance(data, bool) else super().to_internal_value(data)


class Strict(s.Serializer[Any]):
    """A mistyped field must not turn a temporary raise into a lasting one, or a dry run into a real one."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and (unknown := data.keys() - self.fields.keys()):
            raise s.ValidationError({name: ["There is no such field."] for name in sorted(unknown)[:10]})
        return super().to_internal_value(data)


class EditSerializer(Strict):
    kind = s.ChoiceField(Kind.values)
    ptlg = s.CharField(max_length=100)
    value = Amount(min_value=0, max_value=NO_LIMIT, help_text="For all but a limit: 1 to add or switch on, else 0")
    name = s.CharField(max_length=254, allow_blank=True, allow_null=True, default="")
    tradable = s.CharField(max_length=64, allow_blank=True, allow_null=True, default="")
    effective = s.ChoiceField(
        Effective.values, allow_blank=True, allow_null=True, default="", help_text="By default, as soon as allowed"
    )

    def validate(self, attrs: dict[str, Any]) -> Edit:
        return Edit(**{name: value for name, value in attrs.items() if value is not None})


class Terms(Strict):
    note = s.CharField(max_length=500, allow_blank=True, default="")
    digest = s.CharField(max_length=64, allow_blank=True, default="", help_text="Save only what that review showed")
    expires_at = s.DateTimeField(allow_null=True, default=None, help_text="When the intraday raises go back")
    expires_at_roll = s.BooleanField(default=False)


class DraftSerializer(Terms):
    changes = s.ListField(child=EditSerializer(), min_length=1, max_length=MAX_EDITS)
    versions = s.DictField(
        child=s.IntegerField(min_value=0, max_value=2**31 - 1),
        default=dict,
        help_text="Each group's version when the draft began. Without it, nothing counts as a conflict",
    )

    def validate(self, attrs: dict[str, Any]) -> Draft:
        return Draft(edits=attrs.pop("changes"), **attrs)


class ImportQuery(Terms):
    effective = s.ChoiceField(Effective.values)
    dry_run = s.BooleanField(default=False)


class ExportQuery(s.Serializer[Any]):
    ptlg = s.CharField(max_length=100, default="")


class ChangesQuery(s.Serializer[Any]):
    state = s.ChoiceField(["pending", "held", "decided", "history"], required=False)
    ptlg = s.CharField(max_length=100, required=False)
    search = s.CharField(max_length=100, required=False, help_text="Part of a group, limit, tradable or author")
    change_set = s.IntegerField(min_value=1, max_value=MAX_ID, required=False)
    limit = s.IntegerField(min_value=1, max_value=1000, default=200)
    offset = s.IntegerField(min_value=0, max_value=2**31, default=0)


class Withdrawal(Strict):
    ids = s.ListField(child=s.IntegerField(min_value=1, max_value=MAX_ID), max_length=5000, required=False)
    change_set = s.IntegerField(min_value=1, max_value=MAX_ID, required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if len(attrs) != 1:
            raise s.ValidationError("Give either ids or change_set.")
        return {"id__in": attrs["ids"]} if "ids" in attrs else attrs


class SeenHold(s.Serializer[Any]):
    id = s.IntegerField(min_value=1, max_value=MAX_ID)
    hold = s.CharField(help_text="The change's hold, as it was shown")


class Confirmation(Strict):
    changes = s.ListField(child=SeenHold(), min_length=1, max_length=5000)


class Rejection(Strict):
    reason = s.CharField(max_length=500, allow_blank=True, default="")


class FourEyesSwitch(Strict):
    enabled = s.BooleanField()


class RollOrder(Strict):
    date = s.DateField(allow_null=True, default=None, help_text="The date to roll to. Sent twice, it rolls once")
    confirm = s.BooleanField(default=False, help_text="Needed with a date in trading hours")

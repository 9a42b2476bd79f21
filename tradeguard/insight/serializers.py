"""What the routes take, and for the OpenAPI schema what they answer."""

from typing import Any

from rest_framework import serializers as s

from tradeguard.engine.analysis.suggest import HEADROOM_PERCENT
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.subjects import spec_of
from tradeguard.insight.models import ReviewPack, State
from tradeguard.limits.serializers import MAX_EDITS, MAX_ID, Amount, EditSerializer, digest_field, versions_field
from tradeguard.web.api import Strict


def _check_one_subject(attrs: dict[str, Any]) -> None:
    if bool(attrs["ptlg"]) == bool(attrs["account"]):
        raise s.ValidationError({"ptlg": "Name a group, or else an account."})


class WhyQuery(s.Serializer[Any]):
    ptlg = s.CharField(max_length=100, default="")
    account = s.CharField(max_length=128, default="", help_text="In place of `ptlg`")
    counter = s.CharField(max_length=40, allow_blank=True, default="", help_text="Without it, the day alone")
    tradable = s.CharField(max_length=128, allow_blank=True, default="")
    date = s.DateField(allow_null=True, default=None, help_text="The business day; by default, today")
    at = s.DateTimeField(allow_null=True, default=None, help_text="By default, the standing breach, or else now")

    def to_internal_value(self, data: Any) -> Any:
        """The links of alerts and reports leave in the fields that they have no value for."""
        return super().to_internal_value({name: value for name, value in data.items() if value != ""})

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        _check_one_subject(attrs)
        spec = spec_of(attrs["counter"])
        if spec and not (spec.of_account if attrs["account"] else spec.of_group):
            spec = None
        if attrs["counter"] and (spec is None or (spec.counters and attrs["counter"] not in spec.counters)):
            raise s.ValidationError({"counter": "There is no such counter."})
        if spec and spec.per_tradable != bool(attrs["tradable"]):
            raise s.ValidationError({"tradable": f"This counter {'needs one' if spec.per_tradable else 'takes none'}."})
        if attrs["at"] and not 1970 < attrs["at"].year < 9999:
            raise s.ValidationError({"at": "It is out of range."})
        return attrs


class WhatIfDay(Strict):
    date = s.DateField(allow_null=True, default=None, help_text="The business day; by default, today so far")


class WhatIfOrder(WhatIfDay):
    change_set = s.IntegerField(min_value=1, max_value=MAX_ID, required=False)
    changes = s.ListField(child=EditSerializer(), max_length=MAX_EDITS, required=False, help_text="An unsaved draft")
    staged = s.BooleanField(required=False, help_text="All that is staged for the day roll")
    run = s.IntegerField(min_value=1, max_value=MAX_ID, required=False, help_text="The limits of an earlier run")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if len(attrs) > 2:
            raise s.ValidationError("Give at most one of change_set, changes, staged and run.")
        return attrs


class AdviceQuery(s.Serializer[Any]):
    ptlg = s.CharField(max_length=100)
    days = s.IntegerField(min_value=1, max_value=250, default=20, help_text="The latest business days, today included")
    headroom = s.IntegerField(min_value=0, max_value=1000, default=HEADROOM_PERCENT, help_text="In percent")


class AdvisedLimit(Strict):
    ptlg = s.CharField(max_length=100)
    name = s.CharField(max_length=40)
    tradable = s.CharField(max_length=64, allow_blank=True, default="")
    value = Amount(min_value=0, max_value=NO_LIMIT)


class Acceptance(Strict):
    limits = s.ListField(child=AdvisedLimit(), min_length=1, max_length=MAX_EDITS)
    versions = versions_field()
    digest = digest_field()


def _object(text: str) -> s.DictField:
    return s.DictField(allow_null=True, required=False, help_text=text)


def _objects(text: str) -> s.ListField:
    return s.ListField(child=s.DictField(), required=False, help_text=text)


class WhyAnswer(s.Serializer[Any]):
    ptlg = s.CharField(allow_blank=True)
    account = s.CharField(allow_blank=True)
    date = s.DateField()
    today = s.BooleanField()
    counter = s.CharField(allow_blank=True)
    tradable = s.CharField(allow_blank=True)
    label = s.CharField(allow_blank=True, help_text="The counter, in words")  # type: ignore[assignment]
    help = s.CharField(allow_blank=True)
    days = s.ListField(child=s.DateField(), help_text="The stored days, newest first")
    day = _object("The group's `breaches`, `refusals` and `counters`, and the `trace` of the one asked about")
    refusal = _object("The order refused at that time")
    breach = _object("The breach at that time, or behind that refusal")
    makeup = _object(
        "The formula's `terms`, and the `orders`, `trades`, `users` and `series` that made it up. "
        "An account's has `losses`, or `commodities` and `risks`, and its children as `accounts`"
    )
    now = _object("Today only: the counter's present `value`, `limit` and `level`")
    obstacles = _objects("Today only: every stop and block of the group, with its `counters` and their `ways_out`")
    version = s.IntegerField(
        allow_null=True, help_text="Today only: the group's, to send among `versions` with a raise"
    )
    ways_out = _objects("For this counter alone. Each has a `kind` and a `text`")
    ways_out_now = s.BooleanField(required=False, help_text="Whether they start from the counter as it is now")
    replay = _object("Set while something is missing: its `state` and `percent`. If the state is `needed`, POST")


class WhatIfOutline(s.Serializer[Any]):
    id = s.IntegerField()
    title = s.CharField()
    date = s.DateField()
    state = s.CharField(help_text=", ".join(State.values))
    percent = s.IntegerField()
    fault = s.CharField(allow_blank=True)
    limit_count = s.IntegerField()
    created = s.DateTimeField()


class WhatIfDetail(WhatIfOutline):
    limits = _objects("Those on trial")
    groups = _objects("Once done: each group's `breaches`, `refusals` and `counters`, with its `actual` day")
    accounts = _objects("The same, for the first 200 accounts that have limits on trial or would have had another day")
    accounts_changed = s.IntegerField(help_text="How many accounts would have had another day")
    absent = s.ListField(child=s.CharField(), help_text="Those with limits on trial that did not exist that day")


class BlotterQuery(Strict):
    name = s.CharField(max_length=200, default="A file of orders", help_text="What to call the run")
    options = s.CharField(max_length=2000, default="", help_text="The command's, such as `--dates dmy --zone UTC`")


class BlotterFiles(s.Serializer[Any]):
    orders = s.FileField()
    limits = s.FileField(required=False)


class BlotterOutline(s.Serializer[Any]):
    id = s.IntegerField()
    title = s.CharField()
    state = s.CharField(help_text=", ".join(State.values))
    fault = s.CharField(allow_blank=True)
    created = s.DateTimeField()
    options = s.CharField(allow_blank=True)
    with_limits = s.BooleanField()


class BlotterDetail(BlotterOutline):
    read = s.DictField(allow_null=True, help_text="Once done, this and the rest are as `what-if --json` prints them")
    verdict = s.CharField(allow_null=True)
    groups = s.ListField(child=s.DictField(), allow_null=True)
    notes = s.ListField(child=s.CharField(), allow_null=True)


class WhatIfListing(s.Serializer[Any]):
    days = s.ListField(child=s.DateField())
    runs = WhatIfOutline(many=True)


class AdviceAnswer(s.Serializer[Any]):
    ptlg = s.CharField()
    version = s.IntegerField(help_text="The group's, to send back among `versions`")
    dates = s.ListField(child=s.DateField())
    advice = _objects("For each limit, the suggested `value`, with its `evidence` by day and any `cautions`")


class ReviewOrder(Strict):
    since = s.DateField()
    until = s.DateField(default=None, help_text="By default, the current business day")
    headroom = s.IntegerField(min_value=0, max_value=1000, default=HEADROOM_PERCENT, help_text="Advice's, in percent")


class Signature(Strict):
    sha256 = s.CharField(max_length=64, help_text="Of the file that you have read")
    comment = s.CharField(max_length=500, allow_blank=True, default="")


class Review(s.ModelSerializer[ReviewPack]):
    class Meta:
        model = ReviewPack
        exclude = ("content",)


class ReviewListing(s.Serializer[Any]):
    packs = Review(many=True)
    due = s.DateField(allow_null=True, help_text="Of your clearer's next review")
    since = s.DateField(help_text="Where its next pack should begin")
    today = s.DateField()

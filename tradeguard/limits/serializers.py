"""What the routes take, and for the OpenAPI schema what they answer."""

from typing import Any

from drf_spectacular.utils import inline_serializer
from rest_framework import serializers as s

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.limits.drafts import MAX_EDITS, TEXT_KINDS, Draft, Edit
from tradeguard.limits.models import Effective, Kind, Source, State
from tradeguard.web.api import Strict

MAX_ID = 2**62


class Amount(s.IntegerField):
    def to_internal_value(self, data: Any) -> int:
        return int(data) if isinstance(data, bool) else super().to_internal_value(data)


class EditSerializer(Strict):
    kind = s.ChoiceField(Kind.values)
    ptlg = s.CharField(max_length=100, allow_blank=True, default="")
    account = s.CharField(max_length=80, allow_blank=True, default="", help_text="In place of `ptlg`")
    value = Amount(
        min_value=0, max_value=NO_LIMIT, required=False, help_text="For all but a limit: 1 to add or switch on, else 0"
    )
    text = s.CharField(
        max_length=100, allow_blank=True, required=False, help_text="A parent or a title, in place of `value`"
    )
    participant = s.CharField(
        max_length=32, allow_blank=True, allow_null=True, default="", help_text="Of a new account that trades"
    )
    name = s.CharField(max_length=254, allow_blank=True, allow_null=True, default="")
    tradable = s.CharField(max_length=64, allow_blank=True, allow_null=True, default="")
    effective = s.ChoiceField(
        Effective.values, allow_blank=True, allow_null=True, default="", help_text="By default, as soon as allowed"
    )

    def validate(self, attrs: dict[str, Any]) -> Edit:
        if attrs["ptlg"] and attrs["account"]:
            raise s.ValidationError("Give either ptlg or account.")
        if not (attrs["ptlg"] or attrs["account"]):
            raise s.ValidationError({"ptlg": self.error_messages["required"]})
        is_text = attrs["kind"] in TEXT_KINDS
        if (needed := "text" if is_text else "value") not in attrs:
            raise s.ValidationError({needed: self.error_messages["required"]})
        for name, fits in (("text", is_text), ("participant", attrs["kind"] == Kind.ACCOUNT)):
            if attrs.get(name) and not fits:
                raise s.ValidationError({name: f"A change of the kind {attrs['kind']} has none."})
        if is_text:
            attrs["value"] = 1
        return Edit(**{name: value for name, value in attrs.items() if value is not None})


def digest_field() -> s.CharField:
    text = "Save only what that review showed, and block no group that it did not name"
    return s.CharField(max_length=64, allow_blank=True, default="", help_text=text)


def versions_field() -> s.DictField:
    text = (
        "Each group's version when the draft began, and each account's as `account:NAME`. Without it, nothing conflicts"
    )
    return s.DictField(child=s.IntegerField(min_value=0, max_value=2**31 - 1), default=dict, help_text=text)


class Terms(Strict):
    note = s.CharField(max_length=500, allow_blank=True, default="")
    digest = digest_field()
    expires_at = s.DateTimeField(allow_null=True, default=None, help_text="When the intraday raises go back")
    expires_at_roll = s.BooleanField(default=False)
    early = s.BooleanField(default=False, help_text="What would wait for the roll, and only tightens, is made at once")


class DraftSerializer(Terms):
    changes = s.ListField(child=EditSerializer(), min_length=1, max_length=MAX_EDITS)
    versions = versions_field()
    source = s.ChoiceField([Source.CONSOLE.value, Source.ADVICE.value], default=Source.CONSOLE.value)  # type: ignore[assignment]
    permanent = s.BooleanField(default=False, help_text="A limit that is given its raised value stops expiring")

    def validate(self, attrs: dict[str, Any]) -> Draft:
        return Draft(edits=attrs.pop("changes"), **attrs)


class ImportQuery(Terms):
    effective = s.ChoiceField(Effective.values)
    dry_run = s.BooleanField(default=False)


class ApprovalQuery(s.Serializer[Any]):
    digest = digest_field()


class ExportQuery(s.Serializer[Any]):
    ptlg = s.CharField(max_length=100, default="")
    effective = s.ChoiceField(
        Effective.values, default=Effective.INTRADAY.value, help_text="Today's limits, or those after the day roll"
    )
    readable = s.BooleanField(default=False, help_text="For people: with a header, and No limit in words")


class ChangesQuery(s.Serializer[Any]):
    state = s.ChoiceField(["pending", "held", "decided", "history"], required=False)
    ptlg = s.CharField(max_length=100, required=False)
    account = s.CharField(max_length=80, required=False)
    search = s.CharField(
        max_length=100, required=False, help_text="Part of a group, account, limit, tradable or author"
    )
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


class PresetChoice(Strict):
    collar = s.IntegerField(
        min_value=1, max_value=10_000, allow_null=True, help_text="In basis points. Null switches the preset off"
    )


def _values() -> s.DictField:
    return s.DictField(child=Amount(min_value=0, max_value=NO_LIMIT), default=dict)


class TemplateBody(Strict):
    name = s.CharField(max_length=60)
    of_accounts = s.BooleanField(default=False)
    limits = _values()
    tradables = s.DictField(child=_values(), default=dict)
    like = s.CharField(max_length=100, default="", help_text="A group or an account whose limits it takes instead")


class TemplateEdit(TemplateBody):
    version = s.IntegerField(min_value=1, max_value=2**31 - 1, help_text="As it was when the edit began")


class Copying(Strict):
    template = s.CharField(max_length=60, default="", help_text="Its name")
    like = s.CharField(max_length=100, default="", help_text="A group, in place of `template`")
    to = s.ListField(
        child=s.CharField(max_length=100), min_length=1, max_length=MAX_EDITS, help_text="Groups, or accounts"
    )
    effective = s.ChoiceField(Effective.values, default=Effective.INTRADAY.value)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if bool(attrs["template"]) == bool(attrs["like"]):
            raise s.ValidationError("Give either template or like.")
        return attrs


class RollOrder(Strict):
    date = s.DateField(allow_null=True, default=None, help_text="The date to roll to. Sent twice, it rolls once")
    confirm = s.BooleanField(default=False, help_text="Needed with a date in trading hours")


Fields = dict[str, s.Field]


def shape(name: str, *parts: Fields, many: bool = False, **fields: Any) -> Any:
    return inline_serializer(
        f"Limits{name}", {key: value for part in (*parts, fields) for key, value in part.items()}, many=many
    )


def _each(field: Any, names: str, **options: Any) -> Fields:
    return {name: field(**options) for name in names.split()}


def texts(names: str) -> Fields:
    return _each(s.CharField, names, allow_blank=True)


def numbers(names: str) -> Fields:
    return _each(s.IntegerField, names)


def flags(names: str) -> Fields:
    return _each(s.BooleanField, names)


def lists(names: str) -> Fields:
    return {name: s.ListField(child=s.CharField()) for name in names.split()}


def _amounts() -> Any:
    return s.DictField(child=s.IntegerField())


def _step() -> Fields:
    choices = {"kind": Kind, "effective": Effective, "state": State}
    chosen = {name: s.ChoiceField(each.values) for name, each in choices.items()}
    return (
        chosen
        | texts("ptlg account participant tradable name label family unit old_text text")
        | numbers("old new")
        | flags("loosens")
    )


def _terms() -> Fields:
    times = {"created": s.DateTimeField(), "expires_at": s.DateTimeField(allow_null=True)}
    chosen = {"effective": s.ChoiceField(Effective.values), "source": s.ChoiceField(Source.values)}
    return numbers("change_set") | chosen | texts("author note") | times | flags("expires_at_roll") | lists("approvers")


def _identity() -> Fields:
    return texts("ptlg participant clearer") | flags("base new deleted held") | numbers("version")


def _limits() -> Fields:
    return {"limits": _amounts(), "tradables": s.DictField(child=_amounts())}


def _settings() -> Fields:
    maps = {"email": s.DictField(child=s.BooleanField())}
    elsewhere = s.DictField(child=s.CharField(), help_text="The participant's IDs in other groups, each with its group")
    return _limits() | {"elsewhere": elsewhere} | maps | lists("users unassigned recipients")


def _day() -> Fields:
    dates = {"date": s.DateField(allow_null=True), "next_date": s.DateField()}
    return dates | {"due_at": s.DateTimeField(allow_null=True)} | flags("overdue trading_hours") | numbers("skips")


Step = type(shape("Step", _step()))
Change = type(
    shape(
        "Change",
        numbers("id"),
        _step(),
        _terms(),
        texts("outcome hold"),
        held=s.BooleanField(help_text="The next roll leaves it staged, for its own hold or for another change's"),
        unfit=s.CharField(allow_blank=True, help_text="Why the next roll will drop it, if it no longer fits"),
        ended=s.CharField(allow_blank=True, help_text="`expired` or `replaced`, for a limit that was in force"),
    )
)

Spec = type(
    shape(
        "Spec",
        texts("name label family unit help"),
        numbers("minimum maximum default"),
        flags("per_tradable next_day higher_is_tighter hkats_name of_group of_account own"),
        lists("counters"),
    )
)
CATALOGUE = shape("Catalogue", numbers("no_limit"), limits=Spec(many=True), account_limits=Spec(many=True))
TRADABLES = shape("Tradables", tradables=shape("Tradable", texts("name kind market"), flags("combo"), many=True))
OVERVIEW = shape(
    "Overview",
    numbers("requests"),
    participants=shape("Firm", texts("participant clearer"), numbers("group_quota"), flags("four_eyes"), many=True),
    groups=shape("Group", _identity(), numbers("pending"), limits=_amounts(), many=True),
)
Expiry = type(shape("Expiry", texts("name tradable"), numbers("back_to"), expires_at=s.DateTimeField(allow_null=True)))
InForce = type(
    shape(
        "InForce",
        texts("name tradable"),
        value=s.IntegerField(help_text="What the engine enforces: the tighter of `clearer` and `own`"),
        clearer=s.IntegerField(),
        own=s.IntegerField(allow_null=True),
        whose=s.CharField(help_text="`clearer` or `unit`"),
        back_to=s.IntegerField(allow_null=True, help_text="What the clearer's goes back to, if it expires"),
        expires_at=s.DateTimeField(allow_null=True, help_text="With `back_to`, null stands for the day roll"),
        next_day=s.IntegerField(help_text="`value` after the day roll"),
    )
)


def _standing() -> Fields:
    return {"expiring": Expiry(many=True), "in_force": InForce(many=True), "pending": Change(many=True)}


def _account() -> Fields:
    above = {name: s.CharField(allow_null=True) for name in ("participant", "parent")}
    return texts("account title code clearer") | above | numbers("version") | lists("users")


SETTINGS = shape(
    "Settings",
    _identity(),
    _settings(),
    flags("four_eyes"),
    _standing(),
    own_limits=shape("OwnLimit", texts("name tradable"), numbers("value"), many=True),
    next_day=shape("NextDay", _settings()),
)
ACCOUNTS = shape("Accounts", accounts=shape("Account", _account(), numbers("pending"), limits=_amounts(), many=True))
ACCOUNT_SETTINGS = shape(
    "AccountSettings",
    _account(),
    _limits(),
    flags("four_eyes"),
    lists("warnings"),
    _standing(),
    defaults=s.DictField(
        child=s.CharField(allow_null=True), help_text="Its participant's trading IDs, each with its default account"
    ),
    next_day=shape("AccountNextDay", _limits()),
)
CHANGES = shape("Changes", numbers("total"), changes=Change(many=True))
SAVED = shape(
    "Saved",
    flags("ok breaches_known"),
    texts("text digest"),
    numbers("unchanged could_be_early"),
    lists("warnings"),
    changes=Step(many=True),
    breaches=s.ListField(child=s.DictField(), help_text="What a review finds would be blocked at once"),
    change_sets=s.ListField(child=s.IntegerField()),
    versions=_amounts(),
)
Proposal = type(
    shape(
        "Proposal",
        changes=shape("Proposed", texts("kind ptlg account tradable name effective"), numbers("value"), many=True),
        versions=_amounts(),
    )
)
PRESET = shape(
    "Preset",
    texts("asked_by"),
    collar=s.IntegerField(allow_null=True, help_text="Null while it is off"),
    asked_collar=s.IntegerField(allow_null=True, help_text="With `asked_by`, null asks to switch it off"),
    draft=Proposal(help_text="What would bring your groups under it"),
)
Template = type(
    shape(
        "Template",
        numbers("id version"),
        texts("name author"),
        flags("of_accounts"),
        _limits(),
        saved=s.DateTimeField(),
    )
)
TEMPLATES = shape("Templates", templates=Template(many=True))
WITHDRAWN = shape("Withdrawn", flags("ok"), numbers("withdrawn"), texts("text"))
CONFIRMED = shape("Confirmed", flags("ok"), numbers("confirmed"))
DECIDED = shape("Decided", flags("ok"), state=s.ChoiceField(State.values))
REQUESTS = shape(
    "Requests",
    numbers("total"),
    requests=shape(
        "Asked", _terms(), numbers("approvals_left total"), flags("may_approve"), changes=Step(many=True), many=True
    ),
    others=shape("AskedElsewhere", texts("subject text url"), many=True),
)
FOUR_EYES = shape(
    "FourEyes",
    clearers=shape("Rule", texts("clearer off_asked_by"), flags("enabled"), many=True),
    managers=s.IntegerField(allow_null=True),
)
MORNING = shape(
    "Morning",
    _day(),
    sections=shape(
        "Section",
        texts("name title all_clear severity"),
        numbers("total"),
        findings=shape("Finding", texts("subject text url"), many=True),
        many=True,
    ),
)
OUTLOOK = shape(
    "Outlook",
    _day(),
    numbers("applied held dropped expiring"),
    lists("exchange"),
    days=shape(
        "Day",
        texts("rolled_by"),
        numbers("applied held dropped"),
        date=s.DateField(),
        rolled_at=s.DateTimeField(),
        many=True,
    ),
)
ROLLED = shape("Rolled", flags("ok rolled"), date=s.DateField())

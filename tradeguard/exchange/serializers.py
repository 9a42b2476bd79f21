"""What the routes take, and what they answer."""

from decimal import Decimal
from typing import Any

from drf_spectacular.utils import inline_serializer
from rest_framework import serializers

from tradeguard.exchange import calendar, firms, terms, titles, uploads
from tradeguard.exchange.models import CalendarDay, Series, Upload
from tradeguard.limits.serializers import digest_field
from tradeguard.sheets import currencies
from tradeguard.web.api import Paging, Strict
from tradeguard.web.roles import Role
from tradeguard.web.serializers import Account, TokenName

MAX_QUOTA = 1000
MATCHING = ("internal", "external")


class Reason(Strict):
    reason = serializers.CharField(max_length=500, help_text="For the exchange-wide audit")


class OptionalReason(Strict):
    reason = serializers.CharField(
        max_length=500, allow_blank=True, default="", help_text="For the exchange-wide audit"
    )


class Saved(serializers.Serializer):
    ok = serializers.BooleanField()
    in_force = serializers.BooleanField(help_text="False, with the status 202, while it waits for the engine")


class SavedWithSecret(Saved):
    secret = serializers.CharField(help_text="Shown this once")


class Search(serializers.Serializer):
    q = serializers.CharField(max_length=100, allow_blank=True, default="", help_text="Words to find, all of them")


class PagedSearch(Search, Paging):
    pass


def page_of(row: type[serializers.Serializer]) -> serializers.Serializer:
    fields = {"total": serializers.IntegerField(), "results": row(many=True)}
    return inline_serializer(f"Exchange{row.__name__}Page", fields)


def either(reply: type[serializers.Serializer]) -> dict[int, Any]:
    return {200: reply, 202: reply}


class FirmName(serializers.RegexField):
    """No underscore, because it separates the parts of a group's name."""

    def __init__(self, **options: object) -> None:
        messages = {"invalid": "Use letters and digits, with a hyphen if need be."}
        super().__init__(r"^[A-Za-z0-9][A-Za-z0-9-]*$", max_length=32, error_messages=messages, **options)  # type: ignore[arg-type]

    def to_internal_value(self, data: str) -> str:
        text = super().to_internal_value(data)
        return text.upper() if text.isascii() else text


class ClearerRow(serializers.Serializer):
    name = serializers.CharField()
    participants = serializers.IntegerField(source="participant_count")
    has_secret = serializers.BooleanField(help_text="Whether its FIX drop copy can log in")


class ParticipantRow(serializers.Serializer):
    name = serializers.CharField()
    clearer = serializers.CharField(source="clearer.name")
    group_quota = serializers.IntegerField()
    groups = serializers.IntegerField(source="group_count")
    trading_ids = serializers.IntegerField(source="id_count")
    leaving = serializers.BooleanField(help_text="It is deleted at the next roll")


class NewParticipant(OptionalReason):
    clearer = FirmName(help_text="A clearer that is new is added too")
    participant = FirmName()
    group_quota = serializers.IntegerField(
        min_value=1, max_value=MAX_QUOTA, default=firms.USUAL_QUOTA, help_text="BASE counts"
    )


class Quota(OptionalReason):
    group_quota = serializers.IntegerField(min_value=1, max_value=MAX_QUOTA)


class TradingIdRow(serializers.Serializer):
    name = serializers.CharField()
    participant = serializers.CharField(source="firm")
    ptlg = serializers.CharField(allow_null=True)
    has_secret = serializers.BooleanField()
    suspended = serializers.BooleanField()
    leaving = serializers.BooleanField(help_text="It is deleted at the next roll")


class NewTradingId(OptionalReason):
    name = FirmName()
    participant = serializers.CharField(max_length=32)


class TradingIdSearch(PagedSearch):
    participant = serializers.CharField(max_length=32, allow_blank=True, default="")


class DisplayNames(serializers.Serializer):
    clearer = serializers.DictField(child=serializers.CharField())
    participant = serializers.DictField(child=serializers.CharField())
    ptlg = serializers.DictField(child=serializers.CharField())
    user = serializers.DictField(child=serializers.CharField(), help_text="Of trading IDs")


class DisplayName(OptionalReason):
    of = serializers.ChoiceField(list(titles.NEEDS))
    name = serializers.CharField(max_length=100, help_text="Its code")
    title = serializers.CharField(allow_blank=True, help_text="In any script. Empty takes it away")

    def validate_title(self, text: str) -> str:
        try:
            return titles.checked(text)
        except ValueError as error:
            raise serializers.ValidationError(f"{error}.") from None


class LoginRow(Account):
    active = serializers.BooleanField(source="is_active")
    locked = serializers.BooleanField(help_text="Wrong attempts have locked it out, from at least one address")
    firm_deleted = serializers.BooleanField(help_text="If so, it can't be restored")
    last_login = serializers.DateTimeField(allow_null=True)


class Rights(OptionalReason):
    role = serializers.ChoiceField(Role.choices)
    firm = serializers.CharField(
        max_length=32, allow_blank=True, default="", help_text="Its clearer, or a unit's participant"
    )
    participants = serializers.ListField(
        child=serializers.CharField(max_length=32), max_length=1000, default=list, help_text="For the role `desk`"
    )


class NewLogin(Rights):
    username = serializers.RegexField(
        r"^[A-Za-z0-9][A-Za-z0-9_.@+-]*$", max_length=150, error_messages={"invalid": "Use letters, digits and _.@+-"}
    )
    email = serializers.EmailField(max_length=254, allow_blank=True, default="")


class SavedWithPassword(Saved):
    password = serializers.CharField(help_text="Shown this once")


class TokenForLogin(TokenName, Reason):
    pass


def _cell(help_text: str | None = None, longest: int = 64) -> serializers.CharField:
    return serializers.CharField(max_length=longest, required=False, allow_blank=True, help_text=help_text)


class SeriesSearch(PagedSearch):
    state = serializers.ChoiceField(("unrated", "suspended"), allow_blank=True, default="")


class SeriesRow(serializers.Serializer):
    series = serializers.CharField(source="name")
    suspended = serializers.BooleanField()
    terms = serializers.SerializerMethodField(help_text="By column of the instruments file, as it is written there")

    def get_terms(self, series: Series) -> dict[str, str]:
        return {name: terms.as_text(name, value) for name, value in terms.of_model(series).items()}


class Rates(Reason):
    series = serializers.CharField(max_length=64)
    long_umr = _cell("HKD a contract. Left out, a term stays as it is; empty, it is cleared")
    short_umr = _cell()
    margin = _cell()
    settlement = _cell()
    central_max_size = _cell()
    dry_run = serializers.BooleanField(default=False, help_text="Only tell who would breach")
    digest = digest_field()


class NewSeries(Rates):
    kind = serializers.ChoiceField(("future", "call", "put", "combo"))
    type = serializers.CharField(max_length=64)
    underlying = _cell()
    expiry = _cell("YYYY-MM-DD")
    strike = _cell()
    tick = _cell()
    multiplier = _cell()
    price_currency = _cell("Such as USD. Its `currency_rate` then comes from the table of currencies")
    currency_rate = _cell()
    clearing_house = _cell("HKCC or SEOCH")
    after_hours = _cell("optional or always")
    adjusted = _cell("Y or N")
    baits = _cell("Y or N")
    legs = _cell("Such as HSIZ6:-1 HSIH7:1", 600)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"class": serializers.CharField(max_length=64)}


class Difference(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.CharField(allow_blank=True)
    new = serializers.CharField(allow_blank=True)


class Breach(serializers.Serializer):
    ptlg = serializers.CharField()
    counter = serializers.CharField()
    tradable = serializers.CharField(allow_null=True, required=False)
    value = serializers.JSONField(help_text="Money as a string, contracts as a number")
    limit = serializers.IntegerField()


class SeriesChange(Saved):
    series = serializers.CharField()
    differences = Difference(many=True)
    breaches = Breach(many=True, help_text="The limits that it newly breaches")
    staged = serializers.ListField(child=serializers.CharField(), help_text="Uploads that would undo it at the roll")
    caution = serializers.CharField(allow_blank=True, help_text="What it does that may not be meant")
    risk_enabled = serializers.BooleanField(help_text="If false, `breaches` are those that switching on would find")
    digest = serializers.CharField(help_text="To send with the change that this dry run showed")


class SeriesName(Reason):
    series = serializers.CharField(max_length=64)


class NewRate(Reason):
    currency = serializers.CharField(max_length=10, help_text="Such as USD")
    rate = serializers.CharField(max_length=40, help_text="HKD for one unit, such as 7.8")
    shown = serializers.CharField(
        max_length=40,
        allow_blank=True,
        required=False,
        help_text="The rate that you saw, or empty for none. If it has changed since, the save is refused",
    )

    def validate_currency(self, text: str) -> str:
        try:
            currency = currencies.code(text)
        except ValueError as error:
            raise serializers.ValidationError(f"{error}.") from None
        if currency == currencies.HKD:
            raise serializers.ValidationError("HKD needs no rate.")
        return currency

    def validate_rate(self, text: str) -> Decimal:
        try:
            return currencies.read_rate(text)
        except ValueError as error:
            raise serializers.ValidationError(f"{error}.") from None


class CurrencyRow(serializers.Serializer):
    currency = serializers.CharField()
    rate = serializers.CharField(help_text="HKD for one unit")
    author = serializers.CharField()
    changed = serializers.DateTimeField()
    series = serializers.IntegerField(help_text="How many of today's series are priced in it")
    waiting = serializers.IntegerField(help_text="How many of those keep an earlier rate until the next roll")


class CurrencyTable(serializers.Serializer):
    results = CurrencyRow(many=True)


class HealthCheck(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    ok = serializers.BooleanField()
    text = serializers.CharField()


class VenueSession(serializers.Serializer):
    name = serializers.CharField()
    kind = serializers.CharField(help_text="Its table in the venues file, such as venue or drop_copy")
    address = serializers.CharField(allow_blank=True)
    connected = serializers.BooleanField()
    problem = serializers.CharField(allow_null=True)
    listed = serializers.BooleanField(help_text="False of one that has left the venues file, and still holds orders")
    tradables = serializers.ListField(child=serializers.CharField(), help_text="What goes to it; * is the rest")
    cancels_waiting = serializers.IntegerField()
    queued = serializers.IntegerField(help_text="Messages that wait for its rate")
    send = serializers.CharField(required=False, help_text="When a venue's orders leave: committed or early")
    held_back = serializers.IntegerField(required=False, help_text="Orders whose ClOrdID kept them from leaving early")
    recovering = serializers.BooleanField(required=False, help_text="It may hold orders that the journal lacks")
    subscribed = serializers.IntegerField(required=False, help_text="How many series a feed of prices was asked for")
    refused = serializers.IntegerField(required=False, help_text="How many of those it has refused")


class EngineProcess(serializers.Serializer):
    role = serializers.CharField()
    pid = serializers.IntegerField()
    seq = serializers.IntegerField(allow_null=True, help_text="The last batch of the journal that it has")
    fault = serializers.CharField(allow_null=True)
    gateway_port = serializers.IntegerField(allow_null=True)
    fix_port = serializers.IntegerField(allow_null=True)
    connected_users = serializers.IntegerField(allow_null=True)
    set_aside = serializers.IntegerField(allow_null=True, help_text="Commands that made it fail, and were not applied")


class Counts(serializers.Serializer):
    participants = serializers.IntegerField()
    trading_ids = serializers.IntegerField()
    managers = serializers.IntegerField()
    limits = serializers.IntegerField()
    series = serializers.IntegerField()
    unrated_series = serializers.IntegerField()
    staged_uploads = serializers.IntegerField()


class Standing(serializers.Serializer):
    date = serializers.DateField(allow_null=True, help_text="The business date; null before the first roll")
    risk_enabled = serializers.BooleanField(allow_null=True, help_text="Null while the engine doesn't answer")
    matching = serializers.ChoiceField(MATCHING, allow_null=True)
    checks = HealthCheck(many=True)
    engines = EngineProcess(many=True)
    venues = VenueSession(many=True)
    counts = Counts()
    stuck = serializers.IntegerField(help_text="Saves that the engine has answered and the console failed to record")


class BlockedWhenOn(serializers.Serializer):
    breaching = serializers.ListField(child=serializers.CharField(), help_text="Groups that would breach at once")
    blocked = serializers.ListField(child=serializers.CharField(), help_text="Groups with an older block or stop")


class RiskSwitch(Reason):
    enabled = serializers.BooleanField()


class MatchingMode(Reason):
    matching = serializers.ChoiceField(MATCHING)


def _underlying() -> serializers.CharField:
    return serializers.CharField(max_length=64, allow_blank=True, default="", help_text="By default, every product")


class Year(serializers.Serializer):
    underlying = _underlying()
    year = serializers.IntegerField(min_value=calendar.FIRST_YEAR, max_value=calendar.LAST_YEAR, required=False)


class Day(serializers.Serializer):
    date = serializers.DateField()
    kind = serializers.ChoiceField(CalendarDay.Kind.choices)
    published = serializers.ChoiceField(CalendarDay.Kind.choices, help_text="Its kind before operations overruled it")
    name = serializers.CharField(allow_blank=True)
    reason = serializers.CharField(allow_blank=True)
    no_after_hours = serializers.CharField(allow_blank=True, help_text="Why it has no after-hours session")
    exceptions = serializers.DictField(child=serializers.CharField(), help_text="The products whose kind is another")


class CalendarYear(serializers.Serializer):
    year = serializers.IntegerField()
    open_from = serializers.DateField(help_text="The earliest date that can be changed")
    days = Day(many=True)
    underlyings = serializers.ListField(child=serializers.CharField())


class DayKind(Reason):
    underlying = _underlying()
    date = serializers.DateField()
    kind = serializers.ChoiceField(CalendarDay.Kind.choices)
    shown = serializers.CharField(max_length=6, required=False, help_text="The kind that you saw. A 409 if it changed")


class UploadRow(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(Upload.Kind.choices)
    state = serializers.ChoiceField(Upload.State.choices)
    filename = serializers.CharField(allow_blank=True)
    author = serializers.CharField()
    reason = serializers.CharField(allow_blank=True)
    created = serializers.DateTimeField()
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    removed = serializers.IntegerField()
    outcome = serializers.CharField(allow_blank=True)


class Stranded(serializers.Serializer):
    stranded = serializers.ListField(child=serializers.CharField(), help_text="Later uploads that need this one")


class UploadWithdrawn(Saved, Stranded):
    pass


class UploadOptions(OptionalReason):
    kind = serializers.ChoiceField(Upload.Kind.choices)
    filename = serializers.CharField(max_length=200, allow_blank=True, default="")
    dry_run = serializers.BooleanField(default=False, help_text="Only list the changes")
    digest = digest_field()


class UploadedChange(serializers.Serializer):
    line = serializers.IntegerField()
    series = serializers.CharField()
    action = serializers.ChoiceField(("added", "changed", "removed"))
    differences = Difference(many=True)
    caution = serializers.CharField(allow_blank=True)


class UploadSummary(serializers.Serializer):
    ok = serializers.BooleanField()
    id = serializers.IntegerField(allow_null=True, help_text="Null for a dry run, or a file that changes nothing")
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    removed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    cautions = serializers.IntegerField()
    changes = UploadedChange(many=True, help_text=f"The first {uploads.SHOWN}, those with a caution first")
    ignored_columns = serializers.ListField(child=serializers.CharField())
    conversions = serializers.ListField(child=serializers.CharField(), help_text="The currency rates that were used")
    digest = serializers.CharField(help_text="To send with the upload that this dry run showed")


class WorkbookOptions(OptionalReason):
    filename = serializers.CharField(max_length=200, allow_blank=True, default="")
    dry_run = serializers.BooleanField(default=False, help_text="Only list the changes")
    leave_out = serializers.BooleanField(default=False, help_text="Import the rest, if your role may not do it all")
    digest = serializers.CharField(max_length=96, allow_blank=True, default="", help_text="Save only what it showed")


class WorkbookLine(serializers.Serializer):
    sheet = serializers.CharField(allow_blank=True)
    line = serializers.IntegerField()
    text = serializers.CharField()


class WorkbookChange(WorkbookLine):
    what = serializers.CharField(help_text="Such as account, series or limit")
    state = serializers.CharField(help_text="in_force, staged or waiting")
    loosens = serializers.BooleanField()


class NewSecret(serializers.Serializer):
    user = serializers.CharField()
    secret = serializers.CharField()


class WorkbookOutcome(Saved):
    in_force = serializers.BooleanField(help_text="False of a dry run, and while it waits for the engine")
    opening_day = serializers.DateField(allow_null=True, help_text="Of an empty installation, which takes all at once")
    text = serializers.CharField()
    sheets = serializers.ListField(child=serializers.CharField(), help_text="Those that were read")
    total = serializers.IntegerField()
    changes = WorkbookChange(many=True, help_text="The first 5,000, those that may loosen first")
    left_out = WorkbookLine(many=True, help_text="The changes that your role may not make")
    warnings = serializers.ListField(child=serializers.CharField())
    breaches = serializers.ListField(child=serializers.DictField(), help_text="What it would block at once")
    breaches_known = serializers.BooleanField()
    digest = serializers.CharField(help_text="To send with the import that this dry run showed")
    change_sets = serializers.ListField(child=serializers.IntegerField())
    secrets = NewSecret(many=True, help_text="Of the new trading IDs, shown this once")


class ExportOptions(serializers.Serializer):
    template = serializers.BooleanField(default=False, help_text="A few example rows instead of today's series")


class PagedParticipant(Paging):
    participant = serializers.CharField(max_length=32)


class VenueOrder(serializers.Serializer):
    user = serializers.CharField()
    id = serializers.CharField()
    series = serializers.CharField()
    side = serializers.CharField(help_text="buy or sell")
    qty = serializers.IntegerField()
    filled = serializers.IntegerField()
    cancelling = serializers.BooleanField(help_text="A cancellation waits for the venue")
    source = serializers.CharField(required=False, help_text="The drop copy that shows it")  # type: ignore[assignment]


class RecoveredVenue(Reason):
    venue = serializers.CharField(max_length=128, trim_whitespace=False)


class LostOrder(Reason):
    user = serializers.CharField(max_length=128)
    id = serializers.CharField(max_length=128, trim_whitespace=False)

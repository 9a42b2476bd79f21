from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from tradeguard.alerts.serializers import LARGEST_ID
from tradeguard.alerts.wording import check_label, why_url
from tradeguard.reports import layouts
from tradeguard.reports.lines import Line, moment, repeats_of
from tradeguard.reports.models import WOULD_REFUSE, AuditRecord, Category, Peak


def _text(help_text: str = "") -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, max_length=150, help_text=help_text or None)


class ReportQuery(serializers.Serializer[Any]):
    date = serializers.DateField(required=False, help_text="The business day; by default the current one")
    clearer = _text("For operations: one clearer's report, in place of all")


class ExchangeReportQuery(serializers.Serializer[Any]):
    date = serializers.DateField(required=False, help_text="One business day; by default all")


class AuditFilters(serializers.Serializer[Any]):
    category = serializers.ChoiceField(Category.values, required=False, allow_blank=True)
    user = _text()
    q = _text("Words to find in a record's texts, all of them")


class AuditPaging(serializers.Serializer[Any]):
    before = serializers.IntegerField(required=False, min_value=0, max_value=LARGEST_ID, help_text="Lower seq only")
    limit = serializers.IntegerField(default=100, min_value=1, max_value=500)


class AuditReportQuery(ReportQuery, AuditFilters):
    participant = _text()
    ptlg = _text()
    account = _text()


class AuditQuery(AuditReportQuery, AuditPaging):
    pass


class ExchangeDownloadQuery(ExchangeReportQuery, AuditFilters):
    pass


class ExchangeAuditQuery(ExchangeDownloadQuery, AuditPaging):
    pass


class UtilizationReportQuery(ReportQuery):
    since = serializers.DateField(required=False, help_text="The first day of a range that ends with `date`")
    ptlg = _text()
    account = _text()
    q = _text("Words to find in the group, account, tradable or risk type")


class UtilizationQuery(UtilizationReportQuery):
    offset = serializers.IntegerField(default=0, min_value=0, max_value=LARGEST_ID)
    limit = serializers.IntegerField(default=100, min_value=1, max_value=500)


@extend_schema_field(serializers.DateTimeField)
class Moment(serializers.ReadOnlyField):
    def to_representation(self, value: int) -> str:
        return timezone.localtime(moment(value)).isoformat()


class AuditRepeat(serializers.Serializer[Any]):
    at = Moment(source="at_us")
    old = serializers.CharField()
    new = serializers.CharField()
    order_id = serializers.CharField()
    side = serializers.CharField()
    series = serializers.CharField()


class AuditRecordSerializer(serializers.ModelSerializer[AuditRecord]):
    at = Moment(source="at_us")
    count = serializers.SerializerMethodField(help_text="The events in this record: more than one only in a flood")
    why = serializers.SerializerMethodField(help_text="The Why? page of a level or a refusal")

    class Meta:
        model = AuditRecord
        exclude = ("at_us", "repeats")

    def get_count(self, record: AuditRecord) -> int:
        return 1 + len(_repeats(record))

    def get_why(self, record: AuditRecord) -> str:
        if record.item.startswith(WOULD_REFUSE) or not record.level:
            return ""
        return why_url(record.subject, record.counter, record.tradable, record.date, moment(record.at_us))


class AuditRecordDetail(AuditRecordSerializer):
    events = serializers.SerializerMethodField()

    @extend_schema_field(AuditRepeat(many=True))
    def get_events(self, record: AuditRecord) -> Any:
        return AuditRepeat([record, *_repeats(record)], many=True).data


def _repeats(record: AuditRecord) -> list[Line]:
    return repeats_of(Line(record.at_us), record.repeats)


class ReportDays(serializers.Serializer[Any]):
    date = serializers.DateField()
    today = serializers.DateField(help_text="The current business day")
    previous = serializers.DateField(allow_null=True)
    next = serializers.DateField(allow_null=True)


class ExchangeAuditPage(serializers.Serializer[Any]):
    records = AuditRecordSerializer(many=True)
    more = serializers.BooleanField(help_text="Whether older ones match too")
    complete = serializers.BooleanField(help_text="False while the trail is catching up with the engine")


class AuditPage(ReportDays, ExchangeAuditPage):
    pass


class Fullest(serializers.Serializer[Any]):
    value = serializers.CharField()
    limit = serializers.IntegerField()
    at = serializers.DateTimeField()
    percent = serializers.CharField(allow_blank=True)
    why = serializers.CharField()


class PeakSerializer(serializers.ModelSerializer[Peak]):
    risk_check = serializers.SerializerMethodField()
    percent = serializers.SerializerMethodField(help_text="Of the limit, with one decimal; empty for a limit of 0")
    why = serializers.SerializerMethodField()
    fullest = serializers.SerializerMethodField(help_text="The highest utilization, if that was under another limit")

    class Meta:
        model = Peak
        exclude = ("id", "permille", "fullest_value", "fullest_limit", "fullest_at")

    @extend_schema_field(Fullest(allow_null=True))
    def get_fullest(self, peak: Peak) -> object:
        if peak.fullest_at is None:
            return None
        why = why_url(peak.subject, peak.counter, peak.tradable, peak.fullest_date or peak.date, peak.fullest_at)
        return Fullest({**peak.fullest._asdict(), "percent": layouts.percent(peak.fullest), "why": why}).data

    def get_risk_check(self, peak: Peak) -> str:
        return check_label(peak.counter)

    def get_percent(self, peak: Peak) -> str:
        return layouts.percent(peak)

    def get_why(self, peak: Peak) -> str:
        return why_url(peak.subject, peak.counter, peak.tradable, peak.date, peak.at)


class UtilizationPage(ReportDays):
    peaks = PeakSerializer(many=True)
    total = serializers.IntegerField()

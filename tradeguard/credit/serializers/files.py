from typing import Any

from rest_framework import serializers

from tradeguard.credit import loading
from tradeguard.credit.models import CreditFile
from tradeguard.engine.analysis.credit_files.findings import KINDS, SHOWN
from tradeguard.web.api import Strict


class RiskFileQuery(Strict):
    filename = serializers.CharField(max_length=200, allow_blank=True, default="")


class PositionsFileQuery(RiskFileQuery):
    after_hours = serializers.ChoiceField(
        ("included", "excluded"), help_text="Whether the file has the last after-hours session's trades in it"
    )
    accounts = serializers.ChoiceField(
        ("all", "named"), default="all", help_text="Whose positions become 0 where the file leaves them out"
    )


class FileDecision(Strict):
    reason = serializers.CharField(max_length=500, allow_blank=True, default="")


class CreditFileRow(serializers.ModelSerializer[CreditFile]):
    class Meta:
        model = CreditFile
        exclude = ("kind", "clearer", "findings", "report", "parts")


class CreditFilePage(serializers.Serializer[Any]):
    total = serializers.IntegerField()
    results = CreditFileRow(many=True)


class FileLine(serializers.Serializer[Any]):
    what = serializers.CharField(help_text=f"One of {', '.join(KINDS)}")
    line = serializers.IntegerField(allow_null=True, help_text="Null for what the file leaves out")
    account = serializers.CharField(allow_blank=True)
    name = serializers.CharField(allow_blank=True, help_text="A series, a contract, or what was not used")
    old = serializers.CharField(allow_blank=True)
    new = serializers.CharField(allow_blank=True)
    text = serializers.CharField(allow_blank=True)


class Shortfall(serializers.Serializer[Any]):
    account = serializers.CharField()
    why = serializers.ListField(child=serializers.CharField(), help_text="Of CREDIT_LINE, MAX_MARGIN and MAX_LOSS")
    already = serializers.BooleanField(help_text="It is so without the file too")
    old_margin = serializers.CharField(help_text="WORST_MARGIN without the file")
    margin = serializers.CharField()
    old_available = serializers.CharField(allow_null=True)
    available = serializers.CharField(allow_null=True)


class FileFindings(serializers.Serializer[Any]):
    changes = serializers.IntegerField(help_text="0 for a file that changes nothing, which can't be loaded")
    notes = serializers.ListField(child=serializers.CharField())
    counts = serializers.DictField(child=serializers.IntegerField(), help_text="Of the lines of each kind")
    lines = FileLine(many=True, help_text=f"The first {SHOWN} of each kind. The report has them all")
    short_count = serializers.IntegerField()
    short = Shortfall(many=True, help_text=f"The first {SHOWN}, beginning with those that the file makes so")


class CreditFileDetail(CreditFileRow):
    findings = FileFindings()
    needs_second_manager = serializers.SerializerMethodField()

    class Meta:
        model = CreditFile
        exclude = ("kind", "clearer", "report", "parts")

    def get_needs_second_manager(self, file: CreditFile) -> bool:
        return loading.needs_second_manager(file)

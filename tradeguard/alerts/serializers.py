from typing import Any

from django.urls import reverse
from rest_framework import serializers

from tradeguard.alerts.models import Alert, Destination, HandoverNote, Level, Mail, Remark, Sound, WebhookHost
from tradeguard.alerts.wording import link_to
from tradeguard.ptlg.buttons import LONGEST_REASON, press_id
from tradeguard.web.api import Lenient, Strict

LARGEST_ID = 2**63 - 1


class PageQuery(serializers.Serializer[Any]):
    before = serializers.IntegerField(required=False, min_value=0, max_value=LARGEST_ID, help_text="Lower ids only")
    limit = serializers.IntegerField(default=50, min_value=1, max_value=500)
    ptlg = serializers.CharField(required=False, allow_blank=True, max_length=100)
    account = serializers.CharField(required=False, allow_blank=True, max_length=128)


class AlertQuery(PageQuery):
    after = serializers.IntegerField(required=False, min_value=0, max_value=LARGEST_ID, help_text="Higher ids only")
    level = serializers.ChoiceField(Level.choices, required=False, allow_blank=True)
    id = serializers.IntegerField(required=False, min_value=0, max_value=LARGEST_ID, help_text="This alert only")
    unacknowledged = serializers.BooleanField(default=False, help_text="Only those that your firm has yet to answer")
    exchange = serializers.BooleanField(default=False, help_text="Only those that concern no one firm")
    q = serializers.CharField(default="", allow_blank=True, max_length=150, help_text="Words to find, all of them")


class AlertSerializer(serializers.ModelSerializer[Alert]):
    link = serializers.SerializerMethodField(help_text="Its absolute address; empty unless TRADEGUARD_URL is set")

    class Meta:
        model = Alert
        exclude = ("key", "everyone", "press", "stands_for")

    def get_link(self, alert: Alert) -> str:
        return link_to(alert)


class RemarkSerializer(serializers.ModelSerializer[Remark]):
    kind = serializers.CharField(help_text="acknowledged, or reason for a button")

    class Meta:
        model = Remark
        fields = ("kind", "by", "at", "text")


class FeedAlert(AlertSerializer):
    acknowledged = serializers.BooleanField(help_text="By your firm")
    remarks = RemarkSerializer(many=True)
    request_id = serializers.SerializerMethodField(help_text="Of a button that you pressed; else empty")

    def get_request_id(self, alert: Alert) -> str:
        before, own, request_id = (alert.press or "").partition(press_id(self.context["login"], ""))
        return request_id if own and not before else ""


class Acknowledging(Strict):
    alerts = serializers.ListField(
        child=serializers.IntegerField(min_value=0, max_value=LARGEST_ID), min_length=1, max_length=500
    )
    comment = serializers.CharField(default="", allow_blank=True, max_length=500)


class Acknowledged(serializers.Serializer[Any]):
    acknowledged = serializers.IntegerField(help_text="How many, with those that an escalation or a list stands for")


class ButtonReason(Strict):
    request_id = serializers.CharField(max_length=64, help_text="The one that you gave the button")
    reason = serializers.CharField(max_length=LONGEST_REASON)


class HandoverText(Strict):
    text = serializers.CharField(max_length=4000)


class HandoverNoteSerializer(serializers.ModelSerializer[HandoverNote]):
    class Meta:
        model = HandoverNote
        fields = ("id", "by", "at", "text")


class HandoverNotes(serializers.Serializer[Any]):
    notes = HandoverNoteSerializer(many=True)


class AlertPage(serializers.Serializer[Any]):
    alerts = FeedAlert(many=True)
    more = serializers.BooleanField(help_text="Whether older ones match too")


class MailSerializer(serializers.ModelSerializer[Mail]):
    state = serializers.CharField(help_text="waiting, sent, failed, or kept where there is no mail server")
    attempts = serializers.IntegerField()  # the model's range would differ by database

    class Meta:
        model = Mail
        fields = ("id", "created", "address", "subject", "body", "state", "attempts", "error")


class MailPage(serializers.Serializer[Any]):
    mail = MailSerializer(many=True)
    more = serializers.BooleanField()
    smtp = serializers.BooleanField(help_text="Whether this installation has a mail server")


class SoundSerializer(serializers.Serializer[Any]):
    level = serializers.CharField()
    muted = serializers.BooleanField()
    name = serializers.CharField(help_text="Of your own WAV file; empty for the built-in sound")
    url = serializers.SerializerMethodField()

    def get_url(self, sound: Sound) -> str:
        return reverse("api-sound-wav", args=[sound.level])


class SoundList(serializers.Serializer[Any]):
    sounds = SoundSerializer(many=True)


class SoundMute(Lenient):
    muted = serializers.BooleanField()


class SoundName(serializers.Serializer[Any]):
    name = serializers.CharField(default="", allow_blank=True, max_length=255, help_text="The file's name, to show")


class Faring(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    clearer = serializers.CharField(required=False, allow_blank=True, max_length=32)
    created = serializers.DateTimeField(required=False)
    waiting = serializers.IntegerField(read_only=True, help_text="Alerts not yet delivered")
    delivered = serializers.IntegerField(read_only=True)
    error = serializers.CharField(read_only=True, allow_null=True, help_text="Why alerts are not arriving")


class WebhookSerializer(Faring):
    url = serializers.CharField(source="address", max_length=500)


class DestinationTerms(Strict):
    kind = serializers.ChoiceField(Destination.Kind.choices)
    address = serializers.CharField(max_length=1000, help_text="Of a chat or a pager, only the host is shown again")
    name = serializers.CharField(default="", allow_blank=True, max_length=60)
    participant = serializers.CharField(default="", allow_blank=True, max_length=32, help_text="Empty for them all")
    level = serializers.ChoiceField(Level.choices, default=Level.WARNING, help_text="The lowest that it gets")
    wait = serializers.IntegerField(
        default=0,
        min_value=0,
        max_value=1440,
        help_text="If not 0, it gets only breaches unacknowledged so many minutes",
    )


class NewDestination(DestinationTerms):
    key = serializers.CharField(default="", allow_blank=True, max_length=200, help_text="A pager's")
    exchange = serializers.BooleanField(default=False, help_text="Operations' alerts, for a login that has a firm too")


class DestinationSerializer(Faring, DestinationTerms):
    pass


class DestinationAdded(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    secret = serializers.CharField(allow_blank=True, help_text="A webhook's signing secret. It is shown this once")


class DestinationList(serializers.Serializer[Any]):
    destinations = DestinationSerializer(many=True)
    links = serializers.BooleanField(help_text="Whether messages can link to the console: TRADEGUARD_URL is set")


class WebhookAddress(Lenient):
    url = serializers.CharField(max_length=500)


class WebhookAdded(WebhookAddress):
    id = serializers.IntegerField()
    secret = serializers.CharField(help_text="The signing secret. It is shown this once")


class WebhookList(serializers.Serializer[Any]):
    webhooks = WebhookSerializer(many=True)


class WebhookTested(serializers.Serializer[Any]):
    delivered = serializers.BooleanField()
    error = serializers.CharField()


class WebhookHostSerializer(serializers.ModelSerializer[WebhookHost], Lenient):
    origin = serializers.CharField(max_length=280, help_text="Scheme, host and port; https if it names no scheme")

    class Meta:
        model = WebhookHost
        fields = ("id", "origin")


class WebhookHostList(serializers.Serializer[Any]):
    hosts = WebhookHostSerializer(many=True)

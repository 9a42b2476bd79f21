from typing import Any

from django.urls import reverse
from rest_framework import serializers

from tradeguard.alerts.models import Alert, Level, Mail, Sound, Webhook, WebhookHost
from tradeguard.web.api import Lenient

LARGEST_ID = 2**63 - 1


class PageQuery(serializers.Serializer[Any]):
    before = serializers.IntegerField(required=False, min_value=0, max_value=LARGEST_ID, help_text="Lower ids only")
    limit = serializers.IntegerField(default=50, min_value=1, max_value=500)
    ptlg = serializers.CharField(required=False, allow_blank=True, max_length=100)
    account = serializers.CharField(required=False, allow_blank=True, max_length=128)


class AlertQuery(PageQuery):
    after = serializers.IntegerField(required=False, min_value=0, max_value=LARGEST_ID, help_text="Higher ids only")
    level = serializers.ChoiceField(Level.choices, required=False, allow_blank=True)
    exchange = serializers.BooleanField(default=False, help_text="Only those that concern no one firm")
    q = serializers.CharField(default="", allow_blank=True, max_length=150, help_text="Words to find, all of them")


class AlertSerializer(serializers.ModelSerializer[Alert]):
    class Meta:
        model = Alert
        exclude = ("key", "everyone")


class AlertPage(serializers.Serializer[Any]):
    alerts = AlertSerializer(many=True)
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


class WebhookSerializer(serializers.ModelSerializer[Webhook]):
    waiting = serializers.IntegerField(read_only=True, help_text="Alerts not yet delivered")
    delivered = serializers.IntegerField(read_only=True)
    error = serializers.CharField(read_only=True, allow_null=True, help_text="Of the latest attempt, if it failed")

    class Meta:
        model = Webhook
        fields = ("id", "clearer", "url", "created", "waiting", "delivered", "error")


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

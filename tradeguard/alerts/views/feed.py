"""The API of the feed, the mail and the sounds."""

from django.conf import settings
from django.db.models import Prefetch, Q
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.alerts import remarks, serializers, sounds
from tradeguard.alerts.models import FROM_ABOVE, Alert, Mail
from tradeguard.web.api import Api, newest
from tradeguard.web.parsers import RawFile
from tradeguard.web.roles import Permission
from tradeguard.web.search import words_in

SEARCHED = ("level", "clearer", "participant", "ptlg", "account", "title", "text", "user")
LEVEL = OpenApiParameter("level", str, OpenApiParameter.PATH, enum=list(sounds.LEVELS))


def _level(level: str) -> str:
    if level not in sounds.LEVELS:
        raise NotFound("The sounds are notice, warning and breach.")
    return level


class Alerts(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[serializers.AlertQuery], responses=serializers.AlertPage)
    def get(self, request: Request) -> Response:
        """Your firm's alerts, newest first."""
        query = self.query(serializers.AlertQuery)
        rows = Alert.objects.restrict(self.login).filter(id__gt=query.get("after", 0))
        rows = rows.filter(**{name: query[name] for name in ("level", "ptlg", "account", "id") if query.get(name)})
        if self.login.sees(self.login.firm, "") and "id" not in query:  # it has the parent's own alert
            rows = rows.exclude(kind=FROM_ABOVE)
        rows = rows.annotate(acknowledged=remarks.is_acknowledged(self.login))
        rows = rows.prefetch_related(Prefetch("remarks", remarks.seen_by(self.login)))
        if query["unacknowledged"]:
            rows = rows.filter(~remarks.is_acknowledged(self.login)).exclude(level="info")
        rows = rows.filter(words_in(query["q"], SEARCHED, {"The exchange": Q(clearer="")}))
        alerts, more = newest(
            rows.filter(clearer="") if query["exchange"] else rows, query["limit"], query.get("before")
        )
        return Response(serializers.AlertPage({"alerts": alerts, "more": more}, context={"login": self.login}).data)


class MailList(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[serializers.PageQuery], responses=serializers.MailPage)
    def get(self, request: Request) -> Response:
        """The mail about your firm, newest first, and whether it has been sent."""
        query = self.query(serializers.PageQuery)
        rows = Mail.objects.restrict(self.login)
        rows = rows.filter(**{f"alert__{name}": query[name] for name in ("ptlg", "account") if query.get(name)})
        mail, more = newest(rows, query["limit"], query.get("before"))
        return Response(serializers.MailPage({"mail": mail, "more": more, "smtp": bool(settings.EMAIL_HOST)}).data)


class Sounds(Api):
    needs = {"GET": Permission.OWN_LOGIN}

    @extend_schema(responses=serializers.SoundList)
    def get(self, request: Request) -> Response:
        """Your three sounds."""
        return Response(serializers.SoundList({"sounds": sounds.sounds_of(self.login)}).data)


class SoundDetail(Api):
    needs = {"PUT": Permission.OWN_LOGIN}

    @extend_schema(parameters=[LEVEL], request=serializers.SoundMute, responses=serializers.SoundSerializer)
    def put(self, request: Request, level: str) -> Response:
        """Mute a sound, or turn it on again."""
        sound = sounds.mute(self.login, _level(level), self.body(serializers.SoundMute)["muted"])
        return Response(serializers.SoundSerializer(sound).data)


class SoundWav(Api):
    needs = {"GET": Permission.OWN_LOGIN, "PUT": Permission.OWN_LOGIN, "DELETE": Permission.OWN_LOGIN}
    parser_classes = (RawFile,)

    @extend_schema(parameters=[LEVEL], responses={(200, "audio/wav"): OpenApiTypes.BINARY})
    def get(self, request: Request, level: str) -> HttpResponse:
        """The sound that you hear for a level."""
        wav = sounds.wav_of(self.login, _level(level))
        return HttpResponse(wav, content_type="audio/wav", headers={"Cache-Control": "no-store"})

    @extend_schema(
        parameters=[LEVEL, serializers.SoundName],
        request={"audio/wav": OpenApiTypes.BINARY},
        responses=serializers.SoundSerializer,
    )
    def put(self, request: Request, level: str) -> Response:
        """Replace a sound with the WAV file in the body."""
        sound = sounds.replace(self.login, _level(level), self.query(serializers.SoundName)["name"], self.file())
        return Response(serializers.SoundSerializer(sound).data)

    @extend_schema(parameters=[LEVEL], responses={200: serializers.SoundSerializer})
    def delete(self, request: Request, level: str) -> Response:
        """Go back to the built-in sound."""
        return Response(serializers.SoundSerializer(sounds.reset(self.login, _level(level))).data)

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.exchange import serializers, titles
from tradeguard.exchange.views.base import read, saved
from tradeguard.web.api import Api
from tradeguard.web.roles import Permission


class Titles(Api):
    needs = {"GET": Permission.SEE, "POST": Permission.RUN_EXCHANGE | Permission.SET_LIMITS}

    @extend_schema(responses=serializers.DisplayNames)
    def get(self, request: Request) -> Response:
        """The display names of your firms, groups and trading IDs, by code."""
        return Response(titles.seen_by(self.login))

    @extend_schema(request=serializers.DisplayName, responses=serializers.Saved)
    def post(self, request: Request) -> Response:
        """Set a display name. Operations name firms, a manager names groups, and either names trading IDs."""
        fields, act = read(self, serializers.DisplayName)
        titles.rename(self.login, titles.Title(fields["of"], fields["name"], fields["title"]), act)
        return saved()

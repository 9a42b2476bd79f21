"""The base of the views that know their caller from the roster: the buttons, and the metrics."""

from typing import ClassVar

from django.conf import settings
from rest_framework import authentication
from rest_framework.request import Request

from tradeguard.web import roster
from tradeguard.web.api import Api
from tradeguard.web.models import ApiToken, Login
from tradeguard.web.tokens import TokenAuthentication


class RosterToken(TokenAuthentication):
    def __init__(self, or_copy: bool) -> None:
        self.or_copy = or_copy

    def find(self, digest: str) -> ApiToken | None:
        return roster.tokens.get(digest, or_copy=self.or_copy)


class RosterSession(authentication.SessionAuthentication):
    def __init__(self, or_copy: bool) -> None:
        self.or_copy = or_copy

    def authenticate(self, request: Request) -> tuple[Login, None] | None:
        login = roster.login_of_session(request.COOKIES.get(settings.SESSION_COOKIE_NAME), or_copy=self.or_copy)
        if login is None:
            return None
        self.enforce_csrf(request)
        return login, None


class RosterApi(Api):
    or_copy: ClassVar[bool] = False  # whether it works while the database is down

    def get_authenticators(self) -> list[authentication.BaseAuthentication]:
        if getattr(self, "swagger_fake_view", False):  # to a caller, and so to OpenAPI, they are the usual two
            return super().get_authenticators()
        return [RosterToken(self.or_copy), RosterSession(self.or_copy)]

"""A user's own login: password, tokens and authenticator. Also the API's schema, and the metrics."""

from functools import cache
from typing import Any

from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.web import accounts, serializers, totp
from tradeguard.web.api import Api
from tradeguard.web.metrics import Scrape
from tradeguard.web.rates import PasswordRate
from tradeguard.web.roles import Permission
from tradeguard.web.roster_api import RosterApi


def _stay_logged_in(view: Api) -> None:
    if view.request.auth is None:
        update_session_auth_hash(view.request, view.login)


class Me(Api):
    needs = {"GET": Permission.OWN_LOGIN}

    @extend_schema(responses=serializers.Account)
    def get(self, request: Request) -> Response:
        """Your login and its tokens."""
        return Response(serializers.Account(self.login).data)


class MyEmail(Api):
    needs = {"PUT": Permission.OWN_LOGIN}

    @extend_schema(request=serializers.Email, responses=serializers.Account)
    def put(self, request: Request) -> Response:
        """Set where news of your own changes and requests is mailed; for operations, the system's alerts too."""
        accounts.set_email(self.login, self.body(serializers.Email)["email"])
        return Response(serializers.Account(self.login).data)


class MyPassword(Api):
    needs = {"POST": Permission.OWN_LOGIN}
    throttle_classes = (PasswordRate,)

    @extend_schema(request=serializers.NewPassword, responses=serializers.Account)
    def post(self, request: Request) -> Response:
        """Change your password. Your other sessions end."""
        body = self.body(serializers.NewPassword)
        accounts.change_password(self.login, body["password"], body["new_password"])
        _stay_logged_in(self)
        return Response(serializers.Account(self.login).data)


class MyTokens(Api):
    needs = {"POST": Permission.OWN_LOGIN}

    @extend_schema(request=serializers.TokenName, responses=serializers.NewToken)
    def post(self, request: Request) -> Response:
        """Make an API token with your own rights."""
        body = self.body(serializers.TokenName)
        return Response({"token": accounts.add_token(self.login, **body, actor=self.login.username)})


class LogMeOut(Api):
    needs = {"POST": Permission.OWN_LOGIN}

    @extend_schema(request=serializers.LogOut, responses={204: None})
    def post(self, request: Request) -> Response:
        """Log out everywhere, here too. Your open pages stop being live."""
        accounts.log_out(self.login, **self.body(serializers.LogOut), actor=self.login.username)
        return Response(status=204)


class MyToken(Api):
    needs = {"DELETE": Permission.OWN_LOGIN}

    @extend_schema(responses={204: None})
    def delete(self, request: Request, token_id: int) -> Response:
        """Revoke one of your tokens."""
        accounts.revoke_token(self.login, token_id, actor=self.login.username)
        return Response(status=204)


class BeginTotp(Api):
    needs = {"POST": Permission.OWN_LOGIN}
    throttle_classes = (PasswordRate,)

    @extend_schema(request=serializers.Password, responses=serializers.Enrolment)
    def post(self, request: Request) -> Response:
        """Get a secret for your authenticator app."""
        accounts.begin_totp(self.login, self.body(serializers.Password)["password"])
        return Response(totp.enrolment(self.login))


class ConfirmTotp(Api):
    needs = {"POST": Permission.OWN_LOGIN}
    throttle_classes = (PasswordRate,)

    @extend_schema(request=serializers.Code, responses=serializers.Account)
    def post(self, request: Request) -> Response:
        """Confirm the secret with a first code. From now on, logging in takes one. Your other sessions end."""
        accounts.confirm_totp(self.login, self.body(serializers.Code)["code"])
        _stay_logged_in(self)
        return Response(serializers.Account(self.login).data)


class EndTotp(Api):
    needs = {"POST": Permission.OWN_LOGIN}
    throttle_classes = (PasswordRate,)

    @extend_schema(request=serializers.PasswordAndCode, responses=serializers.Account)
    def post(self, request: Request) -> Response:
        """Log in without a code from now on."""
        accounts.end_totp(self.login, **self.body(serializers.PasswordAndCode))
        return Response(serializers.Account(self.login).data)


@cache
def openapi() -> dict[str, Any]:
    return SchemaGenerator().get_schema(public=True)


class OpenApi(Api):
    needs = {"GET": Permission.OWN_LOGIN}

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request) -> Response:
        """This API's OpenAPI schema."""
        return Response(openapi())


class Metrics(RosterApi):
    needs = {"GET": Permission.SEE}
    or_copy = True

    @extend_schema(responses={(200, "text/plain"): str})
    def get(self, request: Request) -> HttpResponse:
        """Prometheus metrics for the groups that you see."""
        return HttpResponse(generate_latest(Scrape(self.login)), content_type=CONTENT_TYPE_PLAIN_0_0_4)

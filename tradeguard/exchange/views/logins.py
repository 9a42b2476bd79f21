from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.exchange import access_serializers as access
from tradeguard.exchange import logins, selectors, serializers
from tradeguard.exchange.serializers import page_of
from tradeguard.exchange.views.base import act_of, read, saved
from tradeguard.reports.projector import catch_up
from tradeguard.reports.views.listings import PAGE_PATIENCE
from tradeguard.web import accounts
from tradeguard.web.api import Api, found
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission
from tradeguard.web.serializers import NewToken


def _login(view: Api, username: str) -> Login:
    return found(logins.seen_by(view.login), username=username)


class Logins(Api):
    needs = {"GET": Permission.SEE_LOGINS, "POST": Permission.MANAGE_LOGINS}

    @extend_schema(parameters=[serializers.PagedSearch], responses=page_of(serializers.LoginRow))
    def get(self, request: Request) -> Response:
        """The logins and their tokens."""
        return self.page(selectors.logins(self.login, **self.query(serializers.Search)), serializers.LoginRow)

    @extend_schema(request=serializers.NewLogin, responses=serializers.SavedWithPassword)
    def post(self, request: Request) -> Response:
        """Add a login, with a random password."""
        fields, act = read(self, serializers.NewLogin)
        return saved(password=logins.add_login(**fields, act=act))


class ResetPassword(Api):
    needs = {"POST": Permission.MANAGE_LOGINS}

    @extend_schema(request=serializers.Reason, responses=serializers.SavedWithPassword)
    def post(self, request: Request, username: str) -> Response:
        """Give a login a new random password. Its sessions end, and a revoked login works again."""
        return saved(password=logins.reset_password(_login(self, username), act_of(self)))


class ResetTotp(Api):
    needs = {"POST": Permission.MANAGE_LOGINS}

    @extend_schema(request=serializers.Reason, responses=serializers.Saved)
    def post(self, request: Request, username: str) -> Response:
        """Let a login that has lost its authenticator in without a code."""
        accounts.reset_totp(_login(self, username), **vars(act_of(self)))
        return saved()


class Unlock(Api):
    needs = {"POST": Permission.GUARD_LOGINS}

    @extend_schema(request=serializers.Reason, responses=serializers.Saved)
    def post(self, request: Request, username: str) -> Response:
        """Lift a lockout."""
        accounts.unlock(_login(self, username), **vars(act_of(self)))
        return saved()


class LogOutEverywhere(Api):
    needs = {"POST": Permission.GUARD_LOGINS}

    @extend_schema(request=access.LogOutWithReason, responses=serializers.Saved)
    def post(self, request: Request, username: str) -> Response:
        """End a login's sessions and live feeds. It can log in again."""
        login = _login(self, username)
        fields, act = read(self, access.LogOutWithReason)
        accounts.log_out(login, **fields, **vars(act))
        return saved()


class Accesses(Api):
    needs = {"GET": Permission.SEE_LOGINS}

    @extend_schema(parameters=[serializers.PagedSearch], responses=page_of(access.Access))
    def get(self, request: Request) -> Response:
        """Who logged in or was turned away, and from where, newest first."""
        catch_up(PAGE_PATIENCE)
        return self.page(selectors.accesses(self.login, **self.query(serializers.Search)), access.Access)


class Revoke(Api):
    needs = {"POST": Permission.GUARD_LOGINS}

    @extend_schema(request=serializers.Reason, responses=serializers.Saved)
    def post(self, request: Request, username: str) -> Response:
        """Revoke a login. Its sessions, live feeds and tokens end."""
        logins.revoke_login(_login(self, username), act_of(self))
        return saved()


class Tokens(Api):
    needs = {"POST": Permission.MANAGE_LOGINS}

    @extend_schema(request=serializers.TokenForLogin, responses=NewToken)
    def post(self, request: Request, username: str) -> Response:
        """Make an API token with a login's rights."""
        login = _login(self, username)
        fields, act = read(self, serializers.TokenForLogin)
        return Response({"token": accounts.add_token(login, **fields, **vars(act))})


class RevokeToken(Api):
    needs = {"DELETE": Permission.MANAGE_LOGINS}

    @extend_schema(responses={204: None})
    def delete(self, request: Request, username: str, token_id: int) -> Response:
        """Revoke one of a login's tokens."""
        accounts.revoke_token(_login(self, username), token_id, actor=self.login.username)
        return Response(status=204)

"""API tokens."""

from datetime import datetime

from django.utils import timezone
from rest_framework import authentication, exceptions

from tradeguard.engine.protocol.credentials import new_secret, secret_hash
from tradeguard.web import roster
from tradeguard.web.models import ApiToken, Login


def issue_token(login: Login, name: str, expires: datetime | None = None) -> str:
    secret = new_secret()
    ApiToken.objects.create(login=login, name=name, digest=secret_hash(secret), expires=expires)
    return secret


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[Login, ApiToken]:
        token = self.find(secret_hash(key))
        if token is None:
            raise exceptions.AuthenticationFailed("This token is unknown or revoked.")
        if token.expires and token.expires <= timezone.now():  # here, since the roster's copy may be old
            raise exceptions.AuthenticationFailed("This token has expired.")
        return token.login, token

    def find(self, digest: str) -> ApiToken | None:
        return roster.tokens.read(digest).get(digest)

"""Asks an OpenID Connect provider who someone is. Authlib checks the state, nonce, signature, issuer and audience."""

import hashlib
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from tradeguard.web.errors import Refused
from tradeguard.web.locks import spare_connection

log = logging.getLogger(__name__)

PATIENCE = 5  # seconds, for each request to the provider
LOCAL = "A username and password still work."

_waiting = threading.BoundedSemaphore(16)  # each holds a thread


@dataclass(frozen=True)
class Person:
    subject: str  # never changes, and is nobody else's
    name: str
    email: str
    groups: list[str]


@cache
def _client(issuer: str) -> Any:
    from authlib.integrations.django_client import OAuth  # slow to import, and most installations have no provider

    where = urlsplit(issuer)
    if where.scheme != "https" and where.hostname not in ("localhost", "127.0.0.1", "::1"):
        raise ValueError("TRADEGUARD_OIDC_ISSUER must be an https address")
    return OAuth().register(
        "provider",
        client_id=settings.OIDC_CLIENT_ID,
        client_secret=settings.OIDC_CLIENT_SECRET,
        server_metadata_url=f"{issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={"scope": settings.OIDC_SCOPES, "code_challenge_method": "S256", "default_timeout": PATIENCE},
    )


@contextmanager
def _provider(request: HttpRequest) -> Iterator[Any]:
    """However slow it is, it holds only a few threads and no database connection."""
    from authlib.common.errors import AuthlibBaseError

    request.session.keys()  # reads it now
    spare_connection()
    if not _waiting.acquire(blocking=False):
        raise Refused("sso_unavailable", f"The identity provider is slow. Try again in a moment. {LOCAL}", status=503)
    try:
        yield _client(settings.OIDC_ISSUER)
    except AuthlibBaseError as error:
        log.warning("Single sign-on was refused: %s", error)
        raise Refused("sso_refused", f"Single sign-on did not go through. Try again. {LOCAL}") from None
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        log.warning("Single sign-on failed: %r", error)
        text = f"The identity provider is not answering as it should. {LOCAL}"
        raise Refused("sso_unavailable", text, status=503) from None
    finally:
        _waiting.release()


def send_off(request: HttpRequest, back_to: str) -> HttpResponse:
    with _provider(request) as provider:
        address = settings.PUBLIC_URL + back_to if settings.PUBLIC_URL else request.build_absolute_uri(back_to)
        response: HttpResponse = provider.authorize_redirect(request, address)
        return response


def returned(request: HttpRequest) -> Person:
    with _provider(request) as provider:
        token = provider.authorize_access_token(request)
        claims = dict(token["userinfo"])  # the ID token's, once it has been checked
        if settings.OIDC_GROUPS_CLAIM not in claims and provider.server_metadata.get("userinfo_endpoint"):
            claims = {**provider.userinfo(token=token), **claims}
    groups = claims.get(settings.OIDC_GROUPS_CLAIM)
    return Person(
        subject=hashlib.sha256(f"{claims['iss']}\n{claims['sub']}".encode()).hexdigest(),
        name=str(claims.get("preferred_username") or claims.get("email") or claims["sub"]),
        email=str(claims.get("email") or "") if claims.get("email_verified") is not False else "",
        groups=[each for each in (groups if isinstance(groups, list) else [groups]) if isinstance(each, str)],
    )

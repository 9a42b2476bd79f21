"""One-time codes from an authenticator app (RFC 6238)."""

import base64
import hmac

import pyotp
import segno
from django.utils import timezone
from django.utils.crypto import salted_hmac

from tradeguard.web.models import Login

STEP_SECONDS = 30
ISSUER = "TradeGuard"


def secret_of(login: Login) -> str:
    """Derived from the installation's key, so a copy of the database alone can't make codes."""
    key = salted_hmac("tradeguard.totp", login.totp_seed, algorithm="sha256").digest()[:20]
    return base64.b32encode(key).decode()


def enrolment_uri(login: Login) -> str:
    return pyotp.TOTP(secret_of(login)).provisioning_uri(login.username, issuer_name=ISSUER)


def enrolment(login: Login) -> dict[str, str]:
    uri = enrolment_uri(login)
    return {"secret": secret_of(login), "uri": uri, "qr": segno.make(uri).svg_data_uri(scale=4, light="#fff")}


def spend(login: Login, code: str) -> bool:
    """Whether the code is right, give or take one step. It then never works again, nor does an earlier one."""
    codes = pyotp.HOTP(secret_of(login))
    typed = "".join(code.split()).encode()
    now = int(timezone.now().timestamp()) // STEP_SECONDS
    for step in (now + 1, now, now - 1):
        if login.totp_seed and hmac.compare_digest(codes.at(step).encode(), typed):
            return bool(Login.objects.filter(pk=login.pk, totp_step__lt=step).update(totp_step=step))
    return False

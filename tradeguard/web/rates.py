"""Limits on how often one caller may ask. The buttons are never subject to them."""

import ipaddress
import threading
import time
from collections import Counter
from collections.abc import Hashable
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

WINDOW = 60


class Meter:
    """Counts each caller's requests in windows of a minute, in memory, so that it needs neither Redis nor a write."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._counts: Counter[Hashable] = Counter()
        self._ends = 0.0

    def wait(self, caller: Hashable, limit: int) -> float:
        """Count a request. Gives the seconds to wait if it is over the limit, else 0."""
        with self._lock:
            now = time.monotonic()
            if now >= self._ends:
                self._counts.clear()
                self._ends = now + WINDOW
            self._counts[caller] += 1
            return self._ends - now if self._counts[caller] > limit else 0


meter = Meter()


class RequestRate(BaseThrottle):
    """By token or session, so that a runaway script doesn't take its owner's console with it."""

    seconds = 0.0

    def allow_request(self, request: Request, view: Any) -> bool:
        credential = getattr(request.auth, "digest", None) or request.session.session_key or request.user.pk
        self.seconds = meter.wait(("api", credential), settings.REQUESTS_A_MINUTE)
        return not self.seconds

    def wait(self) -> float:
        return self.seconds


class PasswordRate(RequestRate):
    """For views that ask a logged-in user for their password or code again."""

    def allow_request(self, request: Request, view: Any) -> bool:
        self.seconds = meter.wait(("password", request.user.password), settings.PASSWORD_CHECKS_A_MINUTE)  # type: ignore[union-attr]
        return not self.seconds


def client_address(request: HttpRequest) -> str | None:
    """The caller's address. Each trusted proxy adds the one that it saw, and anything before that may be made up."""
    peer = _address(request.META.get("REMOTE_ADDR", ""))
    for text in reversed(request.headers.get("X-Forwarded-For", "").split(",")):
        forwarded = _address(text)
        if forwarded is None or not (peer is None or any(peer in network for network in settings.PROXIES)):
            break
        peer = forwarded
    return str(peer) if peer else None


def _address(text: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        address = ipaddress.ip_address(text.strip().partition("%")[0])
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address

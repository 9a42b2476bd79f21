"""Acting once, however often a request is sent under one `Idempotency-Key`.

The first request claims a row, acts, and leaves its reply there for the repeats. Its commands to the engine carry ids
that follow from the key, so that a request which only lost the engine's answer can safely run again.
"""

import base64
import hashlib
import itertools
import json
import logging
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import msgspec
from cryptography.fernet import Fernet
from django.db import Error, connection
from django.http import HttpResponse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from rest_framework.request import Request

from tradeguard.web.errors import Refused
from tradeguard.web.locks import spare_connection
from tradeguard.web.models import KeyedRequest

log = logging.getLogger(__name__)

HEADER = "Idempotency-Key"
KEPT = timedelta(hours=24)
PATIENCE = 15.0  # seconds that a repeat waits for the first request's reply

_engine_ids: ContextVar[Iterator[str] | None] = ContextVar("engine_ids", default=None)


@dataclass(frozen=True)
class Key:
    """A login's key. Only hashes of it are stored, so a reply that holds a secret can't be read without it."""

    login: int
    text: str

    def hashed(self, purpose: str, message: str = "") -> bytes:
        value = json.dumps([self.login, self.text, message])
        return salted_hmac(f"tradeguard.once.{purpose}", value, algorithm="sha256").digest()

    @property
    def id(self) -> str:
        return self.hashed("id").hex()

    def seal(self, reply: HttpResponse) -> bytes:
        packed = msgspec.msgpack.encode([reply.status_code, dict(reply.headers), reply.content])
        return self._cipher().encrypt(zlib.compress(packed))

    def unseal(self, sealed: bytes) -> HttpResponse:
        status, headers, content = msgspec.msgpack.decode(zlib.decompress(self._cipher().decrypt(sealed)))
        return HttpResponse(content, status=status, headers=headers | {"Idempotent-Replayed": "true"})

    def _cipher(self) -> Fernet:
        return Fernet(base64.urlsafe_b64encode(self.hashed("reply")))


@contextmanager
def in_engine(key: Key) -> Iterator[None]:
    """The engine applies each command sent in here once. This alone needs no database."""
    previous = _engine_ids.set(f"key:{key.id}:{number}" for number in itertools.count())
    try:
        yield
    finally:
        _engine_ids.reset(previous)


def next_engine_id() -> str | None:
    ids = _engine_ids.get()
    return next(ids) if ids else None


def answer(key: Key, request: Request, act: Callable[[], HttpResponse]) -> HttpResponse:
    """The reply of `act`, which runs only if no earlier request with this key has changed anything."""
    if (sealed := _claim(key, _fingerprint(key, request))) is not None:
        return key.unseal(sealed)
    writes = _Writes()
    reply = None
    try:
        with connection.execute_wrapper(writes), in_engine(key):
            reply = act()
        return reply
    finally:
        _record(key, reply, wrote=writes.seen)


def _fingerprint(key: Key, request: Request) -> str:
    asked = [request.method, request.get_full_path(), dict(request.data)]
    text = json.dumps(asked, sort_keys=True, default=lambda file: hashlib.sha256(file).hexdigest())
    return key.hashed("request", text).hex()


def _claim(key: Key, fingerprint: str) -> bytes | None:
    """None if this request is the one to act, or else the sealed reply of the one that did."""
    deadline = time.monotonic() + PATIENCE
    while True:
        row, created = KeyedRequest.objects.get_or_create(id=key.id, defaults={"fingerprint": fingerprint})
        if created:
            return None
        if row.fingerprint != fingerprint:
            raise Refused("request_id_reused", f"This {HEADER} was used for another request.", status=409)
        if row.reply is not None:
            return bytes(row.reply)
        if row.failed or time.monotonic() > deadline:
            text = "This was sent before, and has not finished. It may have taken effect: look before you repeat it."
            raise Refused("outcome_unknown", text, status=409)
        spare_connection()
        time.sleep(0.05)


def _record(key: Key, reply: HttpResponse | None, *, wrote: bool) -> None:
    row = KeyedRequest.objects.filter(id=key.id)
    try:
        if reply is not None and reply.status_code < 500:
            row.update(reply=key.seal(reply))
        elif wrote:
            row.update(failed=True)
        else:
            row.delete()
    except Error as error:  # the caller must still hear what was done, and the claim keeps a repeat from acting
        log.warning("A reply could not be kept for its repeats: %s", error)


class _Writes:
    """Notes whether anything was written. A rollback doesn't clear it, since a commit that fails may have held."""

    seen = False

    def __call__(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        self.seen = self.seen or sql.lstrip().upper().startswith(("INSERT", "UPDATE", "DELETE"))
        return execute(sql, *rest)


def prune() -> None:
    KeyedRequest.objects.filter(created__lt=timezone.now() - KEPT).delete()

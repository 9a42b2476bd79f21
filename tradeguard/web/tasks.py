from django.contrib.sessions.backends.db import SessionStore

from tradeguard.web import once, outbox


def tidy() -> None:
    outbox.prune()
    once.prune()
    SessionStore.clear_expired()

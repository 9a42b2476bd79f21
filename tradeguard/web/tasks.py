from django.contrib.sessions.backends.db import SessionStore

from tradeguard.web import outbox


def tidy() -> None:
    outbox.prune()
    SessionStore.clear_expired()

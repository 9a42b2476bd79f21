"""What a button must know before it acts: who is calling, and whose the target is.

It asks over a thread and a connection that no other work uses. If the database doesn't answer, it goes by a copy that
each web process takes every few seconds. docs/security.md says what that means for a revoked login.
"""

import logging
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from typing import Generic, TypeVar

from django.contrib.auth import HASH_SESSION_KEY, SESSION_KEY
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.db import DEFAULT_DB_ALIAS, Error, OperationalError, connection, connections
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from tradeguard.web.locks import end_frozen_sessions
from tradeguard.web.models import ApiToken, Login

log = logging.getLogger(__name__)

COPY_SECONDS = 2
PATIENCE = 0.5  # seconds for the database to answer, where the copy could
LONG_PATIENCE = 5.0  # where it can't

T = TypeVar("T")


class Reserved:
    """One thread, with a database connection of its own."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._thread = ThreadPoolExecutor(1, name, initializer=self._leave_the_shared_pool)

    def ask(self, read: Callable[[], T], seconds: float) -> T:
        answer = self._thread.submit(self._run, read)
        try:
            return answer.result(seconds)
        except TimeoutError:
            answer.cancel()
            raise OperationalError("The database did not answer in time.") from None

    def _leave_the_shared_pool(self) -> None:
        shared = connections[DEFAULT_DB_ALIAS]
        if pool := shared.settings_dict["OPTIONS"].get("pool"):  # Django keeps one for each alias
            options = shared.settings_dict["OPTIONS"] | {"pool": pool | {"max_size": 1, "timeout": 2}}
            connections[DEFAULT_DB_ALIAS] = type(shared)(shared.settings_dict | {"OPTIONS": options}, self._name)

    @staticmethod
    def _run(read: Callable[[], T]) -> T:
        try:
            return read()
        finally:
            connection.close()


class Roster:
    def __init__(self) -> None:
        self.tables: list[Table[object]] = []
        self.answering = True
        self._asker: Reserved | None = None
        self._copier = Reserved("roster-copy")

    def ask(self, read: Callable[[], T], seconds: float) -> T:
        """Only a web process, which takes copies, reserves a connection."""
        return self._asker.ask(read, seconds) if self._asker else read()

    def take_copy(self) -> None:
        self._asker = self._asker or Reserved("roster")
        try:
            self._copier.ask(select_one, LONG_PATIENCE)
        except Error as error:
            if self.answering:
                log.warning("Buttons go by the last copy of the logins: %s", error)
            self.answering = False
            return
        self.answering = True  # even if the copy fails: a database that answers must have the last word
        self._copier.ask(self._copy, LONG_PATIENCE)

    def _copy(self) -> None:
        end_frozen_sessions()  # here, since their locks may have the shared pool's connections all waiting
        for table in self.tables:
            table.copy = dict(table.read(None))


def select_one() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")


roster = Roster()


class Table(Generic[T]):
    """Rows by their key. `read` gives the row of one key from the database, or with None all the rows."""

    def __init__(self, read: Callable[[str | None], Mapping[str, T]]) -> None:
        self.read = read
        self.copy: dict[str, T] = {}
        roster.tables.append(self)  # type: ignore[arg-type]

    def get(self, key: str, *, or_copy: bool, admits: Callable[[T], bool] = bool) -> T | None:
        """None if the database has no such row. The copy may be behind, so it only ever says yes.

        What neither can say raises OperationalError.
        """
        copied = self.copy.get(key) if or_copy else None
        if copied is not None and not admits(copied):
            copied = None
        if copied is not None and not roster.answering:
            return copied
        try:
            row = roster.ask(lambda: self.read(key), LONG_PATIENCE if copied is None else PATIENCE).get(key)
        except Error:
            if copied is None:
                raise
            return copied
        if row is None:
            self.copy.pop(key, None)
        else:
            self.copy[key] = row
        return row


def _tokens(digest: str | None) -> dict[str, ApiToken]:
    rows = ApiToken.objects.select_related("login").filter(login__is_active=True)
    return {token.digest: token for token in (rows if digest is None else rows.filter(digest=digest))}


def live_sessions(keys: Collection[str] | None) -> dict[str, tuple[Login, float]]:
    """Each one's login and end. As in Django's own check, a session is void once its login's auth hash has changed."""
    rows = Session.objects.filter(expire_date__gt=timezone.now())
    found = (rows if keys is None else rows.filter(pk__in=keys)).values_list("pk", "session_data", "expire_date")
    claims = [(session, *_claim(data), end.timestamp()) for session, data, end in found]
    logins = Login.objects.filter(is_active=True).in_bulk({number for _, number, _, _ in claims})
    proofs = {number: login.get_session_auth_hash() for number, login in logins.items()}
    return {
        session: (logins[number], end)
        for session, number, proof, end in claims
        if number in logins and constant_time_compare(proof, proofs[number])
    }


@lru_cache(maxsize=50_000)
def _claim(session_data: str) -> tuple[int, str]:
    session = SessionStore().decode(session_data)
    return int(session.get(SESSION_KEY, 0)), session.get(HASH_SESSION_KEY, "")


tokens = Table(_tokens)
sessions = Table(lambda key: live_sessions(None if key is None else [key]))


def login_of_session(key: str | None, *, or_copy: bool) -> Login | None:
    found = sessions.get(key, or_copy=or_copy) if key and key.isalnum() else None
    return found[0] if found and found[1] > timezone.now().timestamp() else None

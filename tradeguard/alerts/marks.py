"""The once-a-level rule: what each group and account has been told, and what makes it worth telling again."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from tradeguard.alerts.models import Mark
from tradeguard.engine.protocol.subjects import Subject, check_of, spec_of, subject_of
from tradeguard.limits.bulk import chunks


class Key(NamedTuple):
    tradable: str
    counter: str
    level: str


class Told(NamedTuple):
    limit: int
    at: datetime


class Marks:
    """The stored marks, changed in memory through one pass of the projector and then saved."""

    def __init__(self) -> None:
        self._told: dict[Subject, dict[Key, Told]] | None = None
        self._changed: set[Subject] = set()
        self._rolled = False

    def last(self, subject: Subject, key: Key, limit: int) -> datetime | None:
        """When this level was last announced under this limit."""
        told = self._of(subject).get(key)
        return told.at if told and told.limit == limit else None

    def put(self, subject: Subject, key: Key, limit: int, at: datetime) -> None:
        self._of(subject)[key] = Told(limit, at)
        self._changed.add(subject)

    def limit_set(self, subject: Subject, name: str, tradable: str, value: int) -> None:
        def concerned(key: Key, told: Told) -> bool:
            spec = spec_of(key.counter)
            return spec is not None and (spec.name, key.tradable) == (name, tradable) and told.limit != value

        self._clear(subject, concerned)

    def unblocked(self, subject: Subject, check: str, tradable: str) -> None:
        self._clear(subject, lambda key, _: (check_of(key.counter), key.tradable) == (check, tradable))

    def day_rolled(self) -> None:
        self._told, self._changed, self._rolled = {}, set(), True

    def save(self) -> None:
        if self._rolled:
            Mark.objects.all().delete()
        for field in ("ptlg", "account"):
            for names in chunks(subject.name for subject in self._changed if subject.field == field):
                Mark.objects.filter(**{f"{field}__in": names}).delete()
        marks = [
            Mark(**subject.named(), **key._asdict(), **told._asdict())
            for subject in self._changed
            for key, told in self._of(subject).items()
        ]
        Mark.objects.bulk_create(marks, batch_size=500)

    def _of(self, subject: Subject) -> dict[Key, Told]:
        if self._told is None:
            self._told = {}
            for row in Mark.objects.values():
                key = Key(row["tradable"], row["counter"], row["level"])
                self._told.setdefault(subject_of(row), {})[key] = Told(row["limit"], row["at"])
        return self._told.setdefault(subject, {})

    def _clear(self, subject: Subject, concerned: Callable[[Key, Told], bool]) -> None:
        marks = self._of(subject)
        for key in [key for key, told in marks.items() if concerned(key, told)]:
            del marks[key]
            self._changed.add(subject)

"""The once-a-level rule: what each group has been told, and what makes it worth telling again."""

from collections.abc import Callable
from datetime import datetime

from tradeguard.alerts.models import Mark
from tradeguard.engine.protocol.limits import LIMIT_OF_COUNTER, LIMITS, LimitSpec

Key = tuple[str, str, str]  # tradable, counter, level


class Marks:
    """The stored marks, changed in memory through one pass of the projector and then saved."""

    def __init__(self) -> None:
        self._groups: dict[str, dict[Key, Mark]] | None = None
        self._changed: set[str] = set()
        self._rolled = False

    def last(self, ptlg: str, key: Key, limit: int) -> datetime | None:
        """When this level was last announced under this limit."""
        mark = self._of(ptlg).get(key)
        return mark.at if mark and mark.limit == limit else None

    def put(self, ptlg: str, key: Key, limit: int, at: datetime) -> None:
        tradable, counter, level = key
        self._of(ptlg)[key] = Mark(ptlg=ptlg, tradable=tradable, counter=counter, level=level, limit=limit, at=at)
        self._changed.add(ptlg)

    def limit_set(self, ptlg: str, name: str, tradable: str, value: int) -> None:
        self._clear(ptlg, lambda mark: _spec(mark).name == name and mark.tradable == tradable and mark.limit != value)

    def unblocked(self, ptlg: str, check: str, tradable: str) -> None:
        self._clear(ptlg, lambda mark: _spec(mark).family.upper() == check and mark.tradable == tradable)

    def day_rolled(self) -> None:
        self._groups, self._changed, self._rolled = {}, set(), True

    def save(self) -> None:
        if self._rolled:
            Mark.objects.all().delete()
        if self._changed:
            Mark.objects.filter(ptlg__in=self._changed).delete()
            Mark.objects.bulk_create(mark for ptlg in self._changed for mark in self._of(ptlg).values())

    def _of(self, ptlg: str) -> dict[Key, Mark]:
        if self._groups is None:
            self._groups = {}
            for mark in Mark.objects.all():
                self._groups.setdefault(mark.ptlg, {})[mark.tradable, mark.counter, mark.level] = mark
        return self._groups.setdefault(ptlg, {})

    def _clear(self, ptlg: str, concerned: Callable[[Mark], bool]) -> None:
        marks = self._of(ptlg)
        for key in [key for key, mark in marks.items() if concerned(mark)]:
            del marks[key]
            self._changed.add(ptlg)


def _spec(mark: Mark) -> LimitSpec:
    return LIMIT_OF_COUNTER.get(mark.counter) or LIMITS[mark.counter]

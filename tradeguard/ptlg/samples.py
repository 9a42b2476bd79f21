"""The chart of the day: each group's counters and each account's figures, sampled from the live feed."""

import threading
import zlib
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Generic, TypedDict, TypeVar

from django.db.models import Max

from tradeguard.engine.protocol.account_answers import AccountView
from tradeguard.engine.protocol.answers import GroupView
from tradeguard.engine.protocol.limits import LIMIT_OF_COUNTER, NO_LIMIT
from tradeguard.ptlg.models import Sample

INTERVAL = 10  # seconds
MOST_POINTS = 720
MOST_UNSAVED = 50_000  # while the database is away, the oldest give way
PRUNED_AT_ONCE = 5_000
ACCOUNTS_AT_ONCE = 50  # points in an interval, for each of the two ranks of account

CHARTED = {counter: spec.name for counter, spec in LIMIT_OF_COUNTER.items() if not spec.per_tradable}
WORSE_WHEN_LOWER = ("PNL", "EQUITY", "AVAILABLE")
ACCOUNT_FIGURES = (*WORSE_WHEN_LOWER, "MARGIN", "WORST_MARGIN")

View = TypeVar("View")


class Point(TypedDict):
    at: int
    counters: dict[str, str]
    limits: dict[str, int]


class Unsaved(Point):
    ptlg: str
    date: str


def _without_zeros(counters: Mapping[str, object], names: Iterable[str]) -> dict[str, str]:
    values = ((name, str(counters.get(name) or 0)) for name in names)
    return {name: value for name, value in values if value.strip("0.")}


def _worst(one: dict[str, str], other: dict[str, str]) -> dict[str, str]:
    """Each counter's worse value, where a missing one is zero."""
    if one == other:
        return one
    values = (
        (name, (min if name in WORSE_WHEN_LOWER else max)(one.get(name, "0"), other.get(name, "0"), key=Decimal))
        for name in one.keys() | other.keys()
    )
    return {name: value for name, value in values if value != "0"}


class Sampler(ABC, Generic[View]):
    """Keeps the worst values since each point, so that a short spike still shows. Only `save` uses the database."""

    def __init__(self) -> None:
        self._interval: tuple[str, int] | None = None
        self._open: dict[str, tuple[dict[str, str], View]] = {}  # the peaks so far, and the latest view
        self._unsaved: deque[Unsaved] = deque(maxlen=MOST_UNSAVED)
        self._lock = threading.Lock()

    @abstractmethod
    def _key(self, view: View) -> str: ...

    @abstractmethod
    def _counters(self, view: View) -> dict[str, str]: ...

    @abstractmethod
    def _limits(self, view: View) -> dict[str, int]: ...

    def _due(self, at: int) -> list[str]:
        """Which of those that have changed get a point at this time."""
        return list(self._open)

    def record(self, date: str | None, at: str, changed: list[View]) -> None:
        if date is None:
            return
        interval = (date, int(datetime.fromisoformat(at).timestamp()) // INTERVAL * INTERVAL)
        if interval != self._interval:
            self._close(same_day=self._interval is not None and self._interval[0] == date)
            self._interval = interval
        for view in changed:
            key = self._key(view)
            now, so_far = self._counters(view), self._open.get(key)
            self._open[key] = (_worst(so_far[0], now) if so_far else now, view)

    def _close(self, same_day: bool) -> None:
        if self._interval is None:
            return
        date, at = self._interval
        for key in self._due(at):
            peaks, view = self._open.pop(key)
            point: Unsaved = {"ptlg": key, "date": date, "at": at, "counters": peaks, "limits": self._limits(view)}
            with self._lock:
                self._unsaved.append(point)
            # One that fell from its peak and then went quiet needs one more point.
            if (now := self._counters(view)) != peaks:
                self._open[key] = (now, view)
        if not same_day:
            self._open = {}

    def save(self) -> None:
        """Every web process records the same samples; the first to save one wins."""
        with self._lock:
            rows = list(self._unsaved)
        if not rows:
            return
        Sample.objects.bulk_create([Sample(**row) for row in rows], batch_size=1_000, ignore_conflicts=True)
        saved = {id(row) for row in rows}
        with self._lock:
            while self._unsaved and id(self._unsaved[0]) in saved:
                self._unsaved.popleft()


class Recorder(Sampler[GroupView]):
    def _key(self, view: GroupView) -> str:
        return view["ptlg"]

    def _counters(self, view: GroupView) -> dict[str, str]:
        return _without_zeros(view["counters"], CHARTED)

    def _limits(self, view: GroupView) -> dict[str, int]:
        limits = view["limits"]
        return {name: limits[name] for name in CHARTED.values() if limits.get(name, NO_LIMIT) != NO_LIMIT}


def account_key(name: str, participant: str | None) -> str:
    """A name can pass to another participant's account within a day, which must not inherit the chart."""
    return f"account:{zlib.crc32((participant or '').encode()):08x}:{name}"


class AccountRecorder(Sampler[AccountView]):
    def _key(self, view: AccountView) -> str:
        return account_key(view["account"], view["participant"])

    def _counters(self, view: AccountView) -> dict[str, str]:
        return _without_zeros(view["counters"], ACCOUNT_FIGURES)

    def _limits(self, view: AccountView) -> dict[str, int]:
        return view["limits"]

    def _due(self, at: int) -> list[str]:
        """When too many have changed they take turns, chosen by the time alone so that web processes agree.

        The tops of the trees and the accounts at a level have turns of their own, which come round sooner.
        """
        ranks: tuple[list[str], list[str]] = ([], [])
        for key, (_, view) in self._open.items():
            ranks[view["parent"] is None or bool(view["levels"])].append(key)
        due = []
        for keys in filter(None, ranks):
            turns = -(-len(keys) // ACCOUNTS_AT_ONCE)
            due += sorted(keys)[at // INTERVAL % turns :: turns]
        return due


recorder, account_recorder = Recorder(), AccountRecorder()


def save() -> None:
    recorder.save()
    account_recorder.save()


def prune() -> None:
    """Delete some of the earlier days' samples: a little at a time keeps the transaction short."""
    today = Sample.objects.aggregate(date=Max("date"))["date"]
    old = list(Sample.objects.filter(date__lt=today).values_list("id", flat=True)[:PRUNED_AT_ONCE]) if today else []
    if old:
        Sample.objects.filter(id__in=old).delete()


def of_day(key: str, date: str | None) -> list[Point]:
    """The day's samples in order. A long day is thinned to about MOST_POINTS, keeping the peaks."""
    if date is None:
        return []
    rows = Sample.objects.filter(ptlg=key, date=date).order_by("at").values("at", "counters", "limits")
    samples: list[Point] = list(rows)
    if len(samples) <= MOST_POINTS:
        return samples
    step = len(samples) // MOST_POINTS + 1
    thinned = []
    for start in range(0, len(samples) - 1, step):
        first, *rest = samples[start : min(start + step, len(samples) - 1)]
        for sample in rest:
            first["counters"], first["limits"] = _worst(first["counters"], sample["counters"]), sample["limits"]
        thinned.append(first)
    return [*thinned, samples[-1]]

"""The chart of the day: each group's counters, sampled from the live feed."""

import threading
from collections import deque
from datetime import datetime
from decimal import Decimal
from typing import TypedDict

from django.db.models import Max

from tradeguard.engine.protocol.answers import GroupView
from tradeguard.engine.protocol.limits import LIMIT_OF_COUNTER, NO_LIMIT
from tradeguard.ptlg.models import Sample

INTERVAL = 10  # seconds
MOST_POINTS = 720
MOST_UNSAVED = 50_000  # while the database is away, the oldest give way
PRUNED_AT_ONCE = 5_000

CHARTED = {counter: spec.name for counter, spec in LIMIT_OF_COUNTER.items() if not spec.per_tradable}


class Point(TypedDict):
    at: int
    counters: dict[str, str]
    limits: dict[str, int]


class Unsaved(Point):
    ptlg: str
    date: str


def _counters(view: GroupView) -> dict[str, str]:
    values = ((name, str(view["counters"].get(name, 0))) for name in CHARTED)
    return {name: value for name, value in values if value.strip("0.")}


def _limits(view: GroupView) -> dict[str, int]:
    return {name: view["limits"][name] for name in CHARTED.values() if view["limits"].get(name, NO_LIMIT) != NO_LIMIT}


def _highest(one: dict[str, str], other: dict[str, str]) -> dict[str, str]:
    """Each counter's higher value, where a missing one is zero."""
    if one == other:
        return one
    values = ((name, max(one.get(name, "0"), other.get(name, "0"), key=Decimal)) for name in one.keys() | other.keys())
    return {name: value for name, value in values if value != "0"}


class Recorder:
    """Keeps the highest values of each interval, so that a short spike still shows. It never touches the database."""

    def __init__(self) -> None:
        self._interval: tuple[str, int] | None = None
        self._open: dict[str, tuple[dict[str, str], GroupView]] = {}  # the peaks so far, and the latest view
        self._unsaved: deque[Unsaved] = deque(maxlen=MOST_UNSAVED)
        self._lock = threading.Lock()

    def record(self, date: str | None, at: str, changed: list[GroupView]) -> None:
        if date is None:
            return
        interval = (date, int(datetime.fromisoformat(at).timestamp()) // INTERVAL * INTERVAL)
        if interval != self._interval:
            self._close(same_day=self._interval is not None and self._interval[0] == date)
            self._interval = interval
        for view in changed:
            now, so_far = _counters(view), self._open.get(view["ptlg"])
            self._open[view["ptlg"]] = (_highest(so_far[0], now) if so_far else now, view)

    def _close(self, same_day: bool) -> None:
        closed, self._open = self._open, {}
        if self._interval is None:
            return
        date, at = self._interval
        for name, (peaks, view) in closed.items():
            with self._lock:
                self._unsaved.append({"ptlg": name, "date": date, "at": at, "counters": peaks, "limits": _limits(view)})
            # A group that fell from its peak and then went quiet needs one more point.
            if same_day and (now := _counters(view)) != peaks:
                self._open[name] = (now, view)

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


recorder = Recorder()


def prune() -> None:
    """Delete some of the earlier days' samples: a little at a time keeps the transaction short."""
    today = Sample.objects.aggregate(date=Max("date"))["date"]
    old = list(Sample.objects.filter(date__lt=today).values_list("id", flat=True)[:PRUNED_AT_ONCE]) if today else []
    if old:
        Sample.objects.filter(id__in=old).delete()


def of_day(ptlg: str, date: str | None) -> list[Point]:
    """The day's samples in order. A long day is thinned to about MOST_POINTS, keeping the peaks."""
    if date is None:
        return []
    rows = Sample.objects.filter(ptlg=ptlg, date=date).order_by("at").values("at", "counters", "limits")
    samples: list[Point] = list(rows)
    if len(samples) <= MOST_POINTS:
        return samples
    step = len(samples) // MOST_POINTS + 1
    thinned = []
    for start in range(0, len(samples) - 1, step):
        first, *rest = samples[start : min(start + step, len(samples) - 1)]
        for sample in rest:
            first["counters"], first["limits"] = _highest(first["counters"], sample["counters"]), sample["limits"]
        thinned.append(first)
    return [*thinned, samples[-1]]

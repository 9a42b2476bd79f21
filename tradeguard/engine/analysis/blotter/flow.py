"""A firm's own file as a whole flow: the set-up that it lacks, then its orders, with a roll between its days."""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from tradeguard.engine.analysis.blotter import source
from tradeguard.engine.analysis.blotter.entries import Entry, Hints
from tradeguard.engine.analysis.blotter.listing import Listed, listing
from tradeguard.engine.analysis.blotter.orders import Orders
from tradeguard.engine.analysis.blotter.reading import Reading
from tradeguard.engine.analysis.blotter.source import Bounds
from tradeguard.engine.analysis.blotter.times import business_day
from tradeguard.engine.analysis.words import counted

EVERY = "*"
FIRM = "FIRM"
SOLE_USER = "TRADER"


@dataclass
class Blotter:
    series: list[Listed]
    commands: Iterator[Mapping[str, object]]
    reading: Reading


def read_blotter(
    data: bytes, hints: Hints, limited: set[str], notes: list[str], bounds: Bounds | None = None
) -> Blotter:
    """`limited` are the groups that the limits file names. The notes and the reading are whole after the commands."""
    reading = Reading()
    rows = source.read(data, hints, bounds or Bounds(), reading, notes)
    series = listing(rows, hints, notes)
    groups = _Groups(rows, limited, "group" in hints.columns, notes)
    orders = Orders(rows, groups.user_of, reading, notes)
    return Blotter(series, _commands(series, groups, orders, reading, notes), reading)


class _Groups:
    def __init__(self, rows: list[Entry], limited: set[str], chosen: bool, notes: list[str]) -> None:
        users, clients = {row.user for row in rows}, {row.client for row in rows} - {""}
        self._named = any(row.group for row in rows)
        # Limits for every group keep their meaning: they hold the firm as a whole, unless they also name a client.
        self._by_client = not (self._named or chosen) and bool(clients & limited if limited else clients)
        limited = limited - {EVERY}
        self._named |= self._by_client
        self._by_user = not self._named and bool(limited & users)
        self._sole = next(iter(limited)) if len(limited) == 1 and not self._named and not self._by_user else FIRM
        self.of_user: dict[str, str] = {}
        if self._by_client:
            notes.append("Each client is a group of its own. With --column group= they count toward one.")
        elif self._by_user:
            notes.append("The limits name traders or accounts, so each of those is a group of its own.")
        elif not self._named:
            title = next((row.columns.title("client") for row in rows if row.client), "")
            other = f" With --column {shlex.quote(f'group={title}')} each client is a group." if title else ""
            notes.append(f"No column gives a group, so all the orders count toward one, {self._sole}.{other}")

    def user_of(self, entry: Entry) -> str:
        """A trading ID is in one group, so one that trades for a second gets another name there."""
        group = entry.client if self._by_client else entry.group
        group = group or (entry.user if self._by_user and entry.user else self._sole)
        user = entry.user or SOLE_USER
        if self.of_user.setdefault(user, group) != group:
            user = f"{user[:60]} ({group[:60]})"
            self.of_user[user] = group
        return user


def _commands(
    series: list[Listed], groups: _Groups, orders: Orders, reading: Reading, notes: list[str]
) -> Iterator[Mapping[str, object]]:
    yield {"op": "mode", "matching": "external"}
    yield from (each.command() for each in series)
    tradables = sorted({name for each in series for name in (each.type, each.class_)})
    users: set[str] = set()
    names: list[str] = []
    days: list[date] = []
    for entry, command in orders.commands():
        at, user = entry.at.isoformat(), str(command["user"])
        if not days or business_day(entry.at) > days[-1]:
            days.append(business_day(entry.at))
            yield {"op": "roll", "date": days[-1].isoformat(), "at": at}
            yield from (unblock for name in names for unblock in _unblocks(name, tradables))
        if user not in users:
            users.add(user)
            group = groups.of_user[user]
            if group not in names:
                names.append(group)
                yield {"op": "group", "ptlg": group, "clearer": FIRM, "participant": group, "base": True}
            yield {"op": "user", "user": user, "participant": group}
        yield command | {"at": at}
    reading.business_days = len(days)
    for each in series:
        if each.series in reading.series:
            reading.series[each.series]["kind"] = each.kind
    if len(days) > 1:
        notes.append(
            f"The file has {counted(len(days), 'business day')}. Each starts unblocked, with its counters at zero."
        )


def _unblocks(ptlg: str, tradables: list[str]) -> Iterator[Mapping[str, object]]:
    yield from ({"op": "unblock", "ptlg": ptlg, "check": check} for check in ("ORDER_RATE", "EXPOSURE", "THROTTLE"))
    yield from ({"op": "unblock", "ptlg": ptlg, "check": "POSITION", "tradable": name} for name in tradables)

"""The live feed: a snapshot of every group, and then what changed, ten times a second."""

import time
from collections import deque
from typing import TYPE_CHECKING

import msgspec

from tradeguard.engine.protocol import answers
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import Overview
from tradeguard.engine.protocol.events import AuditedEvent, Event
from tradeguard.engine.protocol.monitoring import FeedMessage, Watching
from tradeguard.engine.protocol.numbers import format_time
from tradeguard.engine.server.account_sweep import AccountSweep
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.service import Service

if TYPE_CHECKING:
    from tradeguard.engine.server.control import ControlSession

UPDATE_SECONDS = 0.1
HEARTBEAT_SECONDS = 0.35
MOST_EVENTS = 1_000
MOST_REFUSALS = 50  # counted apart, so that a flood of them can't crowd out a breach


class Feed(Service):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._subscribers: list[ControlSession] = []
        self._events: deque[AuditedEvent] = deque(maxlen=MOST_EVENTS)
        self._refusals: deque[AuditedEvent] = deque(maxlen=MOST_REFUSALS)
        # A gap can raise thousands of accounts' levels, so only the latest of each kind and firm is passed on.
        self._of_accounts: dict[tuple[object, ...], AuditedEvent] = {}
        self._accounts = AccountSweep(host)
        self._groups: set[str] = set()
        self._machine = host.machine
        self._date = host.state.date
        self._last_sent = 0.0
        self._last_fault: str | None = None

    def start(self) -> None:
        self.host.loop.every(UPDATE_SECONDS, self._update)

    def subscribe(self, session: "ControlSession") -> None:
        overview = self._overview()
        if not self._subscribers:
            self._groups = {view["ptlg"] for view in overview["groups"]}
        self._subscribers.append(session)
        self._accounts.start_over()
        snapshot: FeedMessage = {
            **overview,
            "type": "snapshot",
            "at": self._now(),
            "fault": self.host.fault,
            "venues_down": self._venues_down(),
            "watching": self._watching(),
        }
        session.reply(encode(snapshot))

    def on_notices(self, events: list[Event]) -> None:
        if self._subscribers:
            for event in events:
                if "seq" not in event and event["event"] != "route":
                    self._keep(event)

    def _keep(self, event: AuditedEvent) -> None:
        if event["event"] == "refused" or event["event"] == "would_refuse":
            self._refusals.append(event)
        elif account := event.get("account"):
            self._of_accounts[event["event"], event.get("clearer"), event.get("participant")] = event
            self._accounts.hurry(str(account))
        else:
            self._events.append(event)

    def _overview(self, ptlgs: list[str] | None = None) -> answers.Overview:
        return msgspec.json.decode(self.host.query(Overview(ptlgs=ptlgs), "").reply_json)

    def _now(self) -> str:
        return format_time(self.host.now_us())

    def _venues_down(self) -> list[str]:
        return [name for service in self.host.services for name in service.venues_down()]

    def _watching(self) -> Watching | None:
        return next(filter(None, (service.watching() for service in self.host.services)), None)

    def _update(self) -> None:
        host = self.host
        self._subscribers = [session for session in self._subscribers if not session.closed]
        events = [*self._events, *self._of_accounts.values(), *self._refusals]
        self._of_accounts.clear()
        self._events.clear()
        self._refusals.clear()
        if not self._subscribers or host.deposed:
            return
        groups = host.machine.take_changed()
        removed: list[str] = []
        if self._date != host.state.date or self._machine is not host.machine:  # a roll, or a rebuild: send them all
            self._date, self._machine = host.state.date, host.machine
            groups = self._overview()["groups"]
            removed = sorted(self._groups.difference(view["ptlg"] for view in groups))
            self._groups.clear()
        self._groups.update(view["ptlg"] for view in groups)
        accounts = self._accounts.take()
        quiet = not (groups or removed or events or accounts) and host.fault == self._last_fault
        if quiet and time.monotonic() - self._last_sent < HEARTBEAT_SECONDS:
            return
        self._last_sent, self._last_fault = time.monotonic(), host.fault
        update: FeedMessage = {
            **self._overview([]),
            "at": self._now(),
            "fault": host.fault,
            "venues_down": self._venues_down(),
            "watching": self._watching(),
            "type": "update",
            "groups": groups,
            "removed": removed,
            "events": events,
        }
        if accounts:
            update["accounts"] = accounts
        line = encode(update)
        for session in self._subscribers:
            session.reply(line)

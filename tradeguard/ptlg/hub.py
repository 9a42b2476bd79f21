"""One subscription to the engine's live feed for each web process, shared by all its consoles.

Nothing here waits for the database or for a console: a console that falls behind skips to a fresh snapshot.
"""

import asyncio
import logging
import sys
from collections import deque
from collections.abc import Awaitable, Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import aclosing, suppress
from typing import Any, cast
from weakref import WeakKeyDictionary

import msgspec
from django.conf import settings

from tradeguard.client import EngineUnavailable, live_feed
from tradeguard.engine.protocol import answers
from tradeguard.engine.protocol.answers import GroupView
from tradeguard.engine.protocol.commands import GroupDetail
from tradeguard.engine.protocol.events import AuditedEvent
from tradeguard.engine.protocol.monitoring import FeedMessage
from tradeguard.ptlg.live_accounts import Backlog, LiveAccounts
from tradeguard.ptlg.samples import account_recorder, recorder
from tradeguard.web.engine import ask
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login

log = logging.getLogger(__name__)

Shown = Mapping[str, object]  # some fields of a view, an event or the status, on their way to a page

STATUS = ("at", "date", "risk_enabled", "matching", "fault", "venues_down", "recovering", "watching")
# An event without a group may name any firm, so only these are passed on, and only these fields of them.
MARKET_WIDE = {"rolled": ("event", "date"), "risk_functions": ("event", "enabled")}
MOST_WAITING = 20  # frames for one console
RETRY_SECONDS = 0.2
DETAIL_SECONDS = 0.2  # the shortest time between two questions to the engine about one group
HEARTBEAT_SECONDS = 0.4
# A frame needs the interpreter several times over, and by default waits 5 ms for each busy request's thread each time.
SWITCH_SECONDS = 0.001

_told: deque[Shown] = deque(maxlen=1_000)


def tell_consoles(event: str, clearer: str, participant: str) -> None:
    """From any thread: add an event to the next update of this process's consoles that see the firm."""
    _told.append({"event": event, "ptlg": "", "clearer": clearer, "participant": participant})


def _text(message: Shown) -> str:
    return msgspec.json.encode(message).decode()


def _thinned(events: list[AuditedEvent]) -> list[Shown]:
    """A flood of refusals reaches the pages as the latest of each kind. The audit trail has them all."""
    refusals = {(event["event"], event["ptlg"], event["reason"]): event for event in events if "reason" in event}
    return [*(event for event in events if "reason" not in event), *refusals.values()]


def _names_its_firm(event: Shown) -> bool:
    return event.keys() >= {"clearer", "participant"} and ("ptlg" in event or "account" in event)


class Console:
    """What one open page wants to hear, and the frames that wait for it."""

    def __init__(self, login: Login) -> None:
        self.login, self._rights = login, login.rights
        self.groups = False
        self.ptlg: str | None = None
        self.accounts: Backlog | None = None  # while it is on the Credit screen
        self.needs_snapshot = True
        self.frames: deque[str] = deque()
        self.ready = asyncio.Event()

    @property
    def audience(self) -> tuple[str, bool]:
        """Consoles of one audience get the same frames, which are encoded once."""
        return self._rights, self.groups

    def sees(self, item: Shown) -> bool:
        return self.login.sees(str(item["clearer"]), str(item["participant"] or ""))

    def put(self, frame: str) -> None:
        if len(self.frames) >= MOST_WAITING:
            self.frames.clear()
            self.needs_snapshot = True
        else:
            self.frames.append(frame)
        self.ready.set()


class Hub:
    def __init__(self) -> None:
        self._consoles: set[Console] = set()
        self._views: dict[str, GroupView] = {}
        self._accounts = LiveAccounts()
        self._status: Shown | None = None
        self._lost: str | None = None
        self._stale_details: set[str] = set()
        self._details_due = asyncio.Event()
        self._last_update = 0.0
        self._asker = ThreadPoolExecutor(1, "group-details")
        self._tasks = [asyncio.create_task(self._follow()), asyncio.create_task(self._send_details())]

    async def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        self._asker.shutdown(wait=False)

    def join(self, console: Console) -> None:
        self._consoles.add(console)
        console.ready.set()

    def leave(self, console: Console) -> None:
        self._consoles.discard(console)

    def watch(self, console: Console, groups: bool, ptlg: str | None, accounts: bool = False) -> None:
        if accounts != (console.accounts is not None):
            console.accounts = self._accounts.backlog(console.login) if accounts else None
            console.ready.set()
        if groups != console.groups:
            console.groups, console.needs_snapshot = groups, True
            console.ready.set()
        console.ptlg = ptlg
        self._refresh_detail(console)

    async def next_frame(self, console: Console) -> str:
        while True:
            if console.needs_snapshot and self._status is not None:
                return self._snapshot(console, self._status)
            if console.frames:
                return console.frames.popleft()
            if console.accounts and (frame := console.accounts.next_frame()):
                await asyncio.sleep(0)  # a whole tree is many frames, and other consoles wait
                return _text(frame)
            console.ready.clear()
            await console.ready.wait()

    def _snapshot(self, console: Console, status: Shown) -> str:
        console.needs_snapshot = False
        console.frames.clear()
        self._refresh_detail(console)
        groups = [view for view in self._views.values() if console.sees(view)] if console.groups else None
        return _text({"type": "snapshot", **self._status_for(console, status), "groups": groups})

    def _status_for(self, console: Console, status: Shown) -> Shown:
        return {**status, "account_blocks": self._accounts.blocks(console.login)} if console.groups else status

    async def _follow(self) -> None:
        while True:
            try:
                async with aclosing(live_feed(settings.DATA_DIR)) as feed:
                    async for message in feed:
                        self._take(cast(FeedMessage, message))
            except EngineUnavailable as error:
                self._lose(error.reason)
            except Exception:
                log.exception("The live feed failed")
                self._lose("The live feed failed")
            await asyncio.sleep(RETRY_SECONDS)

    def _lose(self, why: str) -> None:
        if self._lost is None:
            log.warning("The live feed is lost: %s", why)
        self._status, self._lost = None, why
        frame = _text({"type": "lost", "why": "The risk engine is not answering."})
        for console in self._consoles:
            console.put(frame)

    def _take(self, message: FeedMessage) -> None:
        status = {name: message.get(name) for name in STATUS}
        before, self._status, self._lost = self._status, status, None
        recorder.record(message["date"], message["at"], message["groups"])
        self._take_accounts(message)
        if message["type"] == "snapshot":
            self._views = {view["ptlg"]: view for view in message["groups"]}
            for console in self._consoles:
                console.needs_snapshot = True
                console.ready.set()
            return
        removed = [self._views.pop(name) for name in message["removed"] if name in self._views]
        changes = [(view, self._merge(view)) for view in message["groups"]]
        events = _thinned(message["events"]) + [_told.popleft() for _ in range(len(_told))]
        changed = {view["ptlg"] for view in message["groups"]}
        now = asyncio.get_running_loop().time()
        new_status = before is None or {**before, "at": None} != {**status, "at": None}
        everyone = new_status or now - self._last_update >= HEARTBEAT_SECONDS
        if everyone:
            self._last_update = now
        frames: dict[tuple[str, bool], str | None] = {}
        for console in self._consoles:
            if console.audience not in frames:
                news = self._news(console, changes, removed, events)
                update = (news or everyone) and {"type": "update", **self._status_for(console, status), **news}
                frames[console.audience] = _text(update) if update else None
            if (frame := frames[console.audience]) is not None:
                console.put(frame)
            if console.ptlg in changed:
                self._refresh_detail(console)

    def _take_accounts(self, message: FeedMessage) -> None:
        news = message.get("accounts")
        account_recorder.record(message["date"], message["at"], news["views"] if news else [])
        if message["type"] == "snapshot":
            self._accounts = LiveAccounts()
        changes = news and self._accounts.take(news)
        for console in self._consoles:
            if console.accounts is None:
                continue
            if message["type"] == "snapshot":
                console.accounts = self._accounts.backlog(console.login)
            elif changes:
                console.accounts.add(changes)
                console.ready.set()

    def _merge(self, view: GroupView) -> Shown:
        """Keep the view, and give the fields of it that changed."""
        old: Shown = self._views.get(view["ptlg"], {})
        self._views[view["ptlg"]] = view
        return {name: value for name, value in view.items() if name == "ptlg" or old.get(name, ...) != value}

    @staticmethod
    def _news(
        console: Console, changes: list[tuple[GroupView, Shown]], removed: list[GroupView], events: list[Shown]
    ) -> Shown:
        news: dict[str, list[object]] = {"events": []}
        for event in events:
            if fields := MARKET_WIDE.get(str(event["event"])):
                news["events"].append({name: event.get(name) for name in fields})
            elif _names_its_firm(event) and console.sees(event):
                news["events"].append(event)
        if console.groups:
            news["groups"] = [change for view, change in changes if console.sees(view)]
            news["removed"] = [view["ptlg"] for view in removed if console.sees(view)]
        return {name: items for name, items in news.items() if items}

    def _refresh_detail(self, console: Console) -> None:
        if console.ptlg in self._views and console.sees(self._views[console.ptlg]):
            self._stale_details.add(console.ptlg)
            self._details_due.set()

    async def _send_details(self) -> None:
        while True:
            await self._details_due.wait()
            self._details_due.clear()
            names, self._stale_details = self._stale_details, set()
            try:
                details = await asyncio.get_running_loop().run_in_executor(self._asker, _ask_details, names)
            except EngineUnavailable:
                self._stale_details |= names
                self._details_due.set()
                details = {}
            except Exception:
                log.exception("The details of a group could not be read")
                details = {}
            frames = {name: _text({"type": "detail", "detail": detail}) for name, detail in details.items()}
            for console in self._consoles:
                if console.ptlg in details and console.sees(details[console.ptlg]):
                    console.put(frames[console.ptlg])
            await asyncio.sleep(DETAIL_SECONDS)


def _ask_details(names: set[str]) -> dict[str, answers.GroupDetail]:
    details = {}
    for name in names:
        with suppress(Refused):  # the roll has removed it
            details[name] = ask(GroupDetail(ptlg=name), timeout=2)
    return details


_hubs: WeakKeyDictionary[asyncio.AbstractEventLoop, Hub] = WeakKeyDictionary()


def hub() -> Hub:
    """The running event loop's hub, started on first use."""
    loop = asyncio.get_running_loop()
    if loop not in _hubs:
        _hubs[loop] = Hub()
    return _hubs[loop]


async def close_hub() -> None:
    if running := _hubs.pop(asyncio.get_running_loop(), None):
        await running.close()


def with_hub(lifespan: Callable[..., Awaitable[None]]) -> Callable[..., Awaitable[None]]:
    """Run the hub for the whole ASGI lifespan, so that the chart of the day has no gap while no console is open."""

    async def application(*arguments: Any) -> None:
        sys.setswitchinterval(SWITCH_SECONDS)
        hub()
        try:
            await lifespan(*arguments)
        finally:
            await close_hub()

    return application

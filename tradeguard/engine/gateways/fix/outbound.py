"""Our sessions to other systems: which there are, which of the journal's each one is, and which gets an order."""

import dataclasses
import logging
import time
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Final

from msgspec import structs

from tradeguard.engine.core.routing import REST, venue_of
from tradeguard.engine.gateways.fix.cl_ord_ids import ClOrdIds
from tradeguard.engine.gateways.fix.drop_copy import DropCopy
from tradeguard.engine.gateways.fix.initiator import Initiator
from tradeguard.engine.gateways.fix.price_feed import PriceFeed
from tradeguard.engine.gateways.fix.records import SessionRow, decode_session, encode_row
from tradeguard.engine.gateways.fix.reporter import Request
from tradeguard.engine.gateways.fix.router import ACTOR
from tradeguard.engine.gateways.fix.settings import Address, Settings
from tradeguard.engine.gateways.fix.venue import Venue
from tradeguard.engine.gateways.fix.venue_settings import VenueSettings
from tradeguard.engine.gateways.fix.venue_tags import HARMLESS_CONDITIONS
from tradeguard.engine.gateways.fix.venues_file import Reading, SessionsWanted
from tradeguard.engine.gateways.fix.wire import Clock
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.events import AlertLevel, Event, RouteEvent
from tradeguard.engine.protocol.monitoring import ServiceHealth, Watching
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.service import Done, Service

log = logging.getLogger(__name__)

KINDS: dict[str, type[Initiator[Any]]] = {kind.kind: kind for kind in (Venue, DropCopy, PriceFeed)}
KEYS: Final = {name: kind.keys for name, kind in KINDS.items()}
TICK_SECONDS: Final = 0.05
CLIENTS_WAIT_SECONDS: Final = 2.0  # for a recovery, so that an order that they send again is known by then
_SESSIONS: Final = "fix.outbound"
_OLD_STORE: Final = "fix.sent:venue:"


def has_sessions(host: Host) -> bool:
    """Whether the journal has had any."""
    return bool(host.state.tables.get(_SESSIONS) or host.state.tables.get("fix.routes"))


class Outbound(Service):
    """A session that has left the file stays here, idle, so that its orders' ids keep up with the rolls."""

    hears_first = True

    def __init__(self, host: Host, wanted: SessionsWanted, clock: Clock) -> None:
        super().__init__(host)
        self.clock = clock  # the acceptor's too
        self._state = host.state
        self.cl_ord_ids = ClOrdIds(host)
        self.journal_ends_at = host.state.now_us
        self.sessions: dict[int, Initiator[Any]] = {}  # by slot, which is a session's number in this journal
        self.active: list[Initiator[Any]] = []  # those in the file, and those that still hold orders
        self.copies: list[DropCopy] = []
        self._venues: dict[str, Venue] = {}
        self.routing: dict[str, str] = {}
        self._wanted = wanted
        self._passed_on: RouteEvent | None = None
        self._reading = Reading([])
        self._table = host.table(_SESSIONS)
        self._date = host.machine.date
        self._look_at = self._unrouted_at = self._clients_wait_until = 0.0

    def start(self) -> None:
        self._follow(self._wanted.reading)
        self.host.loop.every(TICK_SECONDS, self._tick)
        self._clients_wait_until = time.monotonic() + CLIENTS_WAIT_SECONDS
        self._keep_clients_waiting()

    def _keep_clients_waiting(self) -> None:
        if not self.host.machine.state.recovering or time.monotonic() >= self._clients_wait_until:
            self._clients_wait_until = 0.0
        for listener in self.host.listeners:
            listener.pause(self._clients_wait_until > 0)

    def stop(self) -> None:
        if not self.host.deposed:
            self._each(lambda session: session.stop("The engine is stopping"))

    def health(self) -> ServiceHealth:
        states = [session.health() for session in self.active]
        health: ServiceHealth = {"venues": states, "venues_fault": self._wanted.reading.fault}
        if venues := [state for state in states if state["kind"] == Venue.kind]:
            health["venue"] = min(venues, key=lambda state: state["connected"])
        return health

    def venues_down(self) -> list[str]:
        return self._down(Venue.kind)

    def _down(self, kind: str) -> list[str]:
        return [each.settings.name for each in self.active if each.kind == kind and not each.sender.live]

    def venues(self) -> Iterable[Venue]:
        return self._venues.values()

    def watching(self) -> Watching | None:
        copies = [copy for copy in self.copies if copy in self.active]
        feeds_down = self._down(PriceFeed.kind)
        if not (copies or feeds_down):
            return None
        return {
            "copies": [copy.settings.name for copy in copies],
            "down": self._down(DropCopy.kind),
            "feeds_down": feeds_down,
            "pilot": bool(copies) and not any(isinstance(session, Venue) for session in self.active),
        }

    def before_commit(self) -> None:
        for session in self.active:
            session.flush()

    def on_fault(self, why: str | None) -> None:
        self._each(lambda session: session.on_fault(why))

    # Orders

    def on_order(self, first_event: Event, origin: object) -> None:
        """An order that may leave early goes on at once, unless other events are ahead of it.

        Any other waits for `on_record`, so that it never leaves if its record can't be made.
        """
        if first_event["event"] == "route" and first_event["action"] == "order" and "source" not in first_event:
            venue = self._routed(first_event["series"])
            if venue is not None and venue.early.is_armed():
                self._passed_on = first_event
                self._pass_on(venue, first_event, origin)
                venue.flush()

    def _pass_on(self, venue: Venue, event: RouteEvent, origin: object) -> None:
        if not isinstance(origin, Request):  # whose link has just set the clock
            venue.set_clock()
        venue.router.on_route(event, origin.message if isinstance(origin, Request) else None)

    def _forget(self, user: str, id: str) -> None:
        for venue in self._venues.values():
            venue.router.on_forgotten(user, id)

    def on_record(self, done: Done) -> None:
        command = done.command
        if type(command) is commands.Done and done.actor != ACTOR and (venue := self._holder(command.user, command.id)):
            venue.router.on_released(command.user, command.id)
        routed: list[Venue] = []
        for event in done.events:
            if event["event"] == "route":
                if event is not self._passed_on and "source" not in event and (venue := self._venue_for(event)):
                    self._pass_on(venue, event, done.origin)
                    if venue not in routed:
                        routed.append(venue)
            elif event["event"] == "cancelled" and event["reason"] == "lapsed":
                self._forget(event["user"], event["id"])
            elif event["event"] == "set_aside" and self._passed_on is not None:  # the venue's report gets it cancelled
                self._forget(self._passed_on["user"], self._passed_on["id"])
        if self._date != self._state.date:
            self._date = self._state.date
            for session in self.sessions.values():
                session.on_roll()
        for venue in routed:
            venue.flush()

    def conditions_passed(self, user: str, id: str | None, series: str) -> frozenset[int]:
        venue = self._routed(series) if id is None else self._holder(user, id)
        return frozenset() if venue is None else venue.settings.pass_tags & HARMLESS_CONDITIONS

    def unreached(self, events: list[Event]) -> dict[str, int]:
        down = {name: venue.router.routes for name, venue in self._venues.items() if not venue.sender.live}
        cancels = [event for event in events if event["event"] == "route"]
        found = ((name, routes.of_order(each["user"], each["id"])) for name, routes in down.items() for each in cancels)
        missed = Counter(name for name, route in found if route and route.sent)
        return dict(missed + Counter(self._shown_on(each) for each in cancels if "source" in each))

    def _shown_on(self, event: RouteEvent) -> str:
        """A drop copy may have been renamed since it showed the order."""
        user, id = event["user"], event["id"]
        names = (copy.settings.name for copy in self.copies if copy.reports.routes.of_order(user, id))
        return next(names, event["source"])

    def knows(self, cl_ord_id: str) -> bool:
        return any(venue.router.routes.of_id(cl_ord_id) for venue in self._venues.values())

    def _holder(self, user: str, id: str) -> Venue | None:
        for venue in self._venues.values():
            if venue.router.routes.of_order(user, id):
                return venue
        return None

    def _routed(self, name: str) -> Venue | None:
        series = self._state.machine.state.series.get(name)
        return None if series is None else self._venues.get(venue_of(self.routing, series) or "")

    def _venue_for(self, event: RouteEvent) -> Venue | None:
        user, id = event["user"], event["id"]
        venue = self._routed(event["series"]) if event["action"] == "order" else self._holder(user, id)
        if venue is not None or not self._reading.sessions:
            return venue
        if event["action"] == "order":  # one that skips the checks
            done = commands.Done(user=user, id=id, text=f"Not sent: no venue takes orders in {event['series']}")
            self.host.loop.defer(partial(self.host.submit, encode(done), ACTOR))
        elif time.monotonic() >= self._unrouted_at:
            self._unrouted_at = time.monotonic() + 60
            self.note(f"The order {id} of {user} did not go through a FIX session of ours. Deal with it at the venue")
        return None

    # Keeping up with the file

    def _tick(self) -> None:
        host = self.host
        if host.deposed:
            return
        if self._reading is not (reading := self._wanted.reading) and not host.fault:
            self._follow(reading)
        if time.monotonic() >= self._look_at:
            self._look_at = time.monotonic() + 1
            for session in [each for each in self.active if not each.listed and not each.holds_orders()]:
                self._close(session)
        self._each(lambda session: session.tick())
        if self._clients_wait_until:
            self._keep_clients_waiting()

    def _each(self, call: Callable[[Initiator[Any]], object]) -> None:
        for session in self.active:
            try:
                call(session)
            except Exception:  # and the others go on
                log.exception("A FIX session failed", extra={"venue": session.settings.name})

    def _follow(self, reading: Reading) -> None:
        before, self._reading = self._reading, reading
        if reading.fault:
            self.note(f"The venues file is refused, and nothing has changed. {reading.fault}")
        if reading.sessions is not before.sessions:
            self._arrange(reading.sessions)
            if before.sessions:
                names = ", ".join(settings.name for settings in reading.sessions)
                self.note(f"The venues file was read again. It has {names}", "info")

    def _arrange(self, wanted: list[Settings]) -> None:
        self._route(wanted)
        rows = {int(slot): decode_session(row) for slot, row in self._table.items()} or self._rows_of_one_venue()
        listed = _match(wanted, rows, self._wanted.by_flags)
        taken = {settings.name for settings in wanted}
        unlisted = {slot: self._former(row, taken) for slot, row in rows.items() if slot not in listed}
        every = listed | unlisted
        were_listed = [session for session in self.active if session.listed] if self.sessions else None
        for slot, settings in every.items():
            if slot in listed:
                address, by_flags = str(settings.address), self._wanted.by_flags
                row = SessionRow(_kind_of(settings), settings.name, address, settings.sender, settings.target, by_flags)
            else:
                row = structs.replace(rows[slot], name=settings.name)
            if self._table.get(slot) != encode_row(row):
                self._table.put(slot, encode_row(row))
            self._set_up(slot, settings, slot in listed)
        sessions = [self.sessions[slot] for slot in every]
        self._venues = {each.settings.name: each for each in sessions if isinstance(each, Venue)}
        self.copies = [each for each in sessions if isinstance(each, DropCopy)]
        idle = [each for each in sessions if not each.listed and not each.holds_orders()]
        for session in idle:
            self._close(session)
        self.active = [each for each in sessions if each not in idle]
        for session in self.active:
            if not session.listed and (were_listed is None or session in were_listed):
                self._warn_of(session)

    def _rows_of_one_venue(self) -> dict[int, SessionRow]:
        """Release 1.0.0 had one venue, and kept only its CompIDs."""
        stores = [name for name, rows in self.host.state.tables.items() if name.startswith(_OLD_STORE) and rows]
        if not stores:
            return {}
        sender, _, target = stores[-1].removeprefix(_OLD_STORE).partition(":")
        return {0: SessionRow(Venue.kind, target, "", sender, target, True)}

    def _former(self, row: SessionRow, taken: set[str]) -> Settings:
        """The settings of a session that has left the file. With no address it is never dialled."""
        name, known = row.name, self._wanted.ever.get((row.address, row.sender, row.target))
        while name in taken:
            name += " (former)"
        taken.add(name)
        if type(known) is KEYS[row.kind]:
            return dataclasses.replace(known, name=name)
        return KEYS[row.kind](name=name, address=Address("", 0), sender=row.sender, target=row.target)

    def _route(self, wanted: list[Settings]) -> None:
        """Tell the state machine, which refuses an order that has no venue."""
        state = self.host.machine.state
        venues = [settings for settings in wanted if isinstance(settings, VenueSettings)]
        routing = {name: each.name for each in venues for name in sorted(each.tradables)}
        if not wanted and state.routing is not None:
            mode = commands.Mode(matching="external" if state.external else "internal", routing={REST: ""})
            self.host.submit(encode(mode), ACTOR)
        is_told = state.external and state.await_venue and state.routing == (None if REST in routing else routing)
        if wanted and not is_told:
            mode = commands.Mode(matching="external", await_venue=True, routing=routing)
            if isinstance(reply := self.host.submit(encode(mode), ACTOR).reply, Refusal):
                raise OSError(f"--venue needs matching: external, and this journal can't change to it. {reply.text}")
        self.routing = routing
        known = {name for each in state.series.values() for name in (each.name, each.class_name, each.type_name)}
        if known and (strange := sorted(routing.keys() - known - {REST})):
            self.note(f"The venues file routes {', '.join(strange)}, but no series, class or type has such a name")

    def _set_up(self, slot: int, settings: Settings, listed: bool) -> None:
        session = self.sessions.get(slot)
        if session is not None and session.settings.connection() == settings.connection():
            session.listed = listed
            session.configure(settings)
            return
        if session is not None:
            session.stop("Our settings have changed")
        session = self.sessions[slot] = KINDS[_kind_of(settings)](self, slot, settings)
        session.listed = listed
        session.configure(settings)
        session.start()

    def _close(self, session: Initiator[Any]) -> None:
        if session in self.active:
            self.active = [each for each in self.active if each is not session]
            session.stop("This session is no longer in use")
            self.note(f"The FIX session with {session.settings.name} has ended, as it has left the file", "info")

    def _warn_of(self, session: Initiator[Any]) -> None:
        settings = session.settings
        text = f"{settings.name} is no longer among the venues, but still holds orders. "
        if settings.address.host:
            self.note(text + "It gets no new ones, and its session stays until they have ended")
        else:
            put_back = f"Put it back under that name, with sender {settings.sender} and target {settings.target}"
            self.note(f"{text}They count, and no cancellation can reach them. {put_back}", "breach")

    def note(self, text: str, level: AlertLevel = "warning") -> None:
        self.host.note({"event": "venue", "alert": level, "text": text[:500]})


def _kind_of(settings: Settings) -> str:
    return next(kind for kind, keys in KEYS.items() if type(settings) is keys)


def _match(wanted: list[Settings], rows: dict[int, SessionRow], by_flags: bool) -> dict[int, Settings]:
    """The sessions by slot, in their order. One keeps its slot while its CompIDs stay, and its name or its address.

    Another session would say that it doesn't know the slot's orders, and so release them.
    """

    def same(settings: Settings, row: SessionRow) -> tuple[bool, bool, bool]:
        comp_ids = (settings.sender, settings.target) == (row.sender, row.target)
        return settings.name == row.name, row.address == str(settings.address) if row.address else comp_ids, comp_ids

    likenesses: list[Callable[[Settings, SessionRow], bool]] = [
        lambda settings, row: all(same(settings, row)),
        lambda settings, row: all(same(settings, row)[1:]),
        lambda settings, row: all(same(settings, row)[::2]),
        lambda settings, row: all(same(settings, row)[:2]) and row.kind == DropCopy.kind,  # which is asked nothing
        lambda _, row: by_flags and row.by_flags,  # the flags have no name, and always mean the one venue
    ]
    slots: dict[str, int] = {}
    for is_like in likenesses:
        for settings in wanted:
            free = (slot for slot, row in rows.items() if row.kind == _kind_of(settings) and slot not in slots.values())
            slot = next((slot for slot in free if is_like(settings, rows[slot])), None)
            if slot is not None:
                slots.setdefault(settings.name, slot)
    for settings in wanted:
        slots.setdefault(settings.name, max([-1, *rows, *slots.values()]) + 1)
    return {slots[settings.name]: settings for settings in wanted}

"""An engine process: standby until it has the lock, and primary until it loses it."""

import logging
import os
from collections.abc import Callable

from tradeguard.engine.journal.database import Journal
from tradeguard.engine.journal.records import JournalError
from tradeguard.engine.journal.state import State
from tradeguard.engine.protocol.monitoring import Health, Role
from tradeguard.engine.protocol.numbers import format_time
from tradeguard.engine.server.clock import CLOCK
from tradeguard.engine.server.control import ControlService, ControlSockets
from tradeguard.engine.server.feed import Feed
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.loop import Loop
from tradeguard.engine.server.primary import Primary
from tradeguard.engine.server.service import Options, Service
from tradeguard.engine.server.spool import Spool
from tradeguard.engine.server.standby import Standby
from tradeguard.engine.server.timekeeper import Timekeeper
from tradeguard.engine.server.writer import Connector, Writer

log = logging.getLogger(__name__)


class Node:
    def __init__(
        self, options: Options, connect: Callable[[], Journal], gateways: Callable[[Host], list[Service]]
    ) -> None:
        options.data.mkdir(parents=True, exist_ok=True)
        self.options = options
        if not options.manual_clock:
            CLOCK.keep_in(options.data)
        self.spool = Spool(options.data)
        self.feed: Feed | None = None
        self._connector = Connector(connect)
        self._gateways = gateways
        self._control = ControlSockets(options)
        self.loop = self._new_loop()
        self.term: Standby | Primary = Standby(self._connector, self.spool, was_primary=False)

    @property
    def host(self) -> Host | None:
        return self.term.host if isinstance(self.term, Primary) else None

    @property
    def state(self) -> State | None:
        return self.term.host.state if isinstance(self.term, Primary) else self.term.state

    def step(self, longest_wait: float = 1.0) -> None:
        term = self.term
        if isinstance(term, Primary):
            term.step(longest_wait)
            if term.host.deposed:
                self._stand_down(term)
            return
        CLOCK.look()
        if CLOCK.step_has_lasted(self.options.clock_wait):
            CLOCK.move(CLOCK.step_us)  # as the primary does, if this is its machine
        rest = term.step()
        if term.ready:
            self._promote(term)
        else:
            self.loop.wait(min(rest, longest_wait))
            self.loop.serve_urgent()
            self.loop.run_scheduled()

    def standing(self) -> Role:
        if isinstance(self.term, Standby):
            return {"role": "standby", "epoch": 0, "fault": self.term.fault}
        return {"role": "primary", "epoch": self.term.host.writer.epoch, "fault": self.term.host.fault}

    def health(self) -> Health:
        health: Health = {"ok": True, **self.standing(), "pid": os.getpid(), "seq": None, "date": None}
        if self._control.port is not None:
            health["control_port"] = self._control.port
        if state := self.state:
            health |= {"seq": state.seq, "date": state.date, "outbox": state.outbox}
        if host := self.host:
            health |= {
                "seq": host.writer.committed,
                "at": format_time(host.now_us()),
                "snapshot_seq": host.snapshots.latest,
                "books_seq": host.snapshots.books.checked,
                "books_problem": host.snapshots.books.verdict.problem,
                "commands": host.recorder.commands,
                "set_aside": host.quarantine.total,
                "connected_users": len(host.connected),
            }
            host.tell(lambda service: health.update({**service.health()}))
        return health

    def stop(self) -> None:
        self._control.withdraw()
        if isinstance(self.term, Primary):
            self.term.stop()
        self.close()

    def close(self) -> None:
        """Let go of everything and write nothing, as a crash would."""
        if host := self.host:
            host.snapshots.abandon()
            host.writer.journal.close()
            for listener in host.listeners:  # the loop doesn't know of one that is paused
                listener.close()
        elif isinstance(self.term, Standby):
            self.term.close()
        self.loop.close()
        self._control.close()
        self.spool.close()

    def _new_loop(self) -> Loop:
        loop = Loop()
        self._control.serve(loop, self)
        return loop

    def _promote(self, standby: Standby) -> None:
        assert standby.journal is not None and standby.state is not None
        self.loop.close()  # its clients were told "standby"
        self.loop = self._new_loop()
        writer = Writer(standby.journal, self._connector, standby.state)
        try:
            host = Host(self.options, self.loop, standby.state, writer, self.spool, standby.saw_primary)
        except JournalError:
            standby.ready = False
            standby.close()
            return
        self.feed = Feed(host)
        timekeeper = [] if self.options.manual_clock else [Timekeeper(host)]
        host.attach([*timekeeper, ControlService(host), self.feed, *self._gateways(host)])
        primary = Primary(host)
        self.term = primary
        primary.start()
        log.info("Serving as primary", extra=self.health())

    def _stand_down(self, primary: Primary) -> None:
        log.error("Standing down: %s", primary.host.deposed)
        primary.stop()
        primary.host.writer.journal.close()
        self.loop.close()
        self.loop, self.feed = self._new_loop(), None
        self.term = Standby(self._connector, self.spool, was_primary=True)

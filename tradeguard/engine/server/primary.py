"""A term as primary: its loop, and its duties between commands."""

import gc
import logging
import time
from collections.abc import Callable
from typing import Any

from tradeguard.engine.journal.records import Fenced, JournalError, Pending
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.refusals import REPORT_SECONDS
from tradeguard.engine.server.requests import apply_once
from tradeguard.engine.server.service import ENGINE, TICK
from tradeguard.engine.server.writer import HEARTBEAT_SECONDS

log = logging.getLogger(__name__)

DUTY_SECONDS = 0.1
FREED_A_DUTY = 10_000  # drafts of series


class Primary:
    def __init__(self, host: Host) -> None:
        self.host = host
        self._loop = host.loop
        self._state: Any = host.state  # untyped, as the recorder's is
        self._collected_on = host.state.date

    def start(self) -> None:
        """Nothing is served until this returns, so the waiting buttons come before any order."""
        host = self.host
        for service in host.services:
            service.start()
        if host.taking_over:
            text = f"Another engine took over as primary, after batch {host.state.seq}"
            host.note({"event": "failover", "alert": "warning", "text": text})
        if host.state.corrected:
            text = (
                f"This release gives other figures or levels for {host.state.corrected:,} of the commands that another "
                "release journaled. Orders and trades are as they were. Look over the counters and blocks"
            )
            host.note({"event": "results_corrected", "alert": "warning", "text": text})
            host.state.since_snapshot += host.options.snapshot_every  # so that they are not run and reported again
        host.refusals.report()  # those that the last primary had counted
        self._press_waiting_buttons()
        for user in list(host.connected):  # their connections ended with the last primary
            host.connected.delete(user)
            host.submit(encode({"op": "disconnect", "user": user}), ENGINE)
        host.commit()
        self._loop.every(DUTY_SECONDS, self.do_duties)
        self._loop.every(REPORT_SECONDS, host.refusals.report)
        self._loop.every(1.0, lambda: host.tell(lambda service: service.on_access_change()))

    def step(self, longest_wait: float = DUTY_SECONDS) -> None:
        host, loop = self.host, self._loop
        loading, renew_at = self._state.machine.loading, host.writer.last_contact + HEARTBEAT_SECONDS
        loop.wait(0.0 if loading and not host.fault else longest_wait, host.options.busy_poll)
        if time.monotonic() >= renew_at:
            self._guarded(host.writer.keep_lease)  # first, so that an engine that was frozen answers nobody
        if host.deposed:
            return
        if loop.serve_urgent():
            host.commit()
            loading = self._state.machine.loading
        loading = loading and host.submit(TICK, host.loader).reply.ok  # orders and queries wait for a load
        if not loading:
            loop.serve_ordinary()
        host.commit()
        if not loading and loop.serve_asker():
            host.commit()
        if loop.run_scheduled():
            host.commit()

    def do_duties(self) -> None:
        host = self.host
        if host.deposed:
            return
        if host.fault:
            self._try_to_resume()
        self._press_waiting_buttons()  # straight after resuming, and so before any order
        if host.fault:
            return
        due = None if host.options.manual_clock else self._state.machine.next_due_us()
        if due is not None and due <= host.now_us():
            host.submit(TICK, ENGINE)
        if not host.snapshots.forked:  # or each page that this touches would be copied
            self._clear_up()
        self._guarded(host.snapshots.look_after)

    def _clear_up(self) -> None:
        """After a load or a roll, one step at a time."""
        if litter := self.host.litter:
            del litter[-1].drafts[-FREED_A_DUTY:]
            if not litter[-1].drafts:
                litter.pop()
        elif self._collected_on != self.host.state.date:
            self._collected_on = self.host.state.date
            gc.collect()  # the day's one full collection: main.py turns the automatic ones off

    def stop(self) -> None:
        """End every connection. Unless we were deposed, journal what that causes, and leave a snapshot."""
        host, loop = self.host, self._loop
        host.tell(lambda service: service.stop())
        host.refusals.report()
        loop.run_deferred()
        host.commit()
        for listener in host.listeners:
            listener.close()
        for connection in list(loop.connections):
            connection.abort("the engine is stopping")
        loop.run_deferred()
        host.commit()
        host.snapshots.finish_or_abandon()
        if not host.fault and not self._state.machine.loading and host.snapshots.latest != host.state.seq:
            try:
                host.writer.journal.write_snapshot(host.state.seq, host.state.snapshot())
            except JournalError as error:
                log.error("The last snapshot could not be stored: %s", error)

    def _press_waiting_buttons(self) -> None:
        """Those in this machine's spool, and those that standbys have handed over from theirs."""
        host = self.host
        spooled = host.spool.read()
        self._press(spooled)
        if not host.fault:
            host.spool.clear(spooled.__contains__)
        self._guarded(self._press_handed_over)

    def _press_handed_over(self) -> None:
        journal = self.host.writer.journal
        buttons = journal.handed_over()
        self._press(buttons)
        if not self.host.fault:
            for button in buttons:
                journal.drop_handed_over(button)

    def _press(self, buttons: list[Pending]) -> None:
        for button in buttons:
            apply_once(self.host, button.command.encode(), button.actor, button.request_id)
        if buttons:
            self.host.commit()

    def _try_to_resume(self) -> None:
        host = self.host
        try:
            if not host.writer.resume():
                return
        except JournalError:
            return
        except Fenced as error:
            host.fail(error)
            return
        host.fault = None
        self._loop.release()
        host.note(
            {"event": "journal_restored", "alert": "info", "text": "The journal is back, and trading has resumed"}
        )
        host.tell(lambda service: service.on_fault(None))

    def _guarded(self, use_journal: Callable[[], Any]) -> None:
        if not self.host.fault:
            try:
                use_journal()
            except (JournalError, Fenced) as error:
                self.host.fail(error)

"""A term as standby: follow the journal, and take the lock when it comes free. Every engine starts as one."""

import logging
import time

from tradeguard.engine.journal.database import PAGE, Journal
from tradeguard.engine.journal.records import JournalDamaged, JournalError, Pending
from tradeguard.engine.journal.recovery import load_snapshot
from tradeguard.engine.journal.state import State
from tradeguard.engine.server.spool import Spool
from tradeguard.engine.server.writer import Connector

log = logging.getLogger(__name__)

POLL_SECONDS = 0.04
RETRY_SECONDS = 0.25
CHECK_SECONDS = 10.0
GRACE_SECONDS = 1.5  # after an outage the old primary goes first: it still has its clients and its unwritten batches
PAGE_BYTES = 1 << 20


class Standby:
    def __init__(self, connector: Connector, spool: Spool, was_primary: bool) -> None:
        self.journal: Journal | None = None
        self.state: State | None = None
        self.fault: str | None = None
        self.saw_primary = was_primary
        self.ready = False  # it holds the lock and has every batch
        self._connector = connector
        self._spool = spool
        self._damage: JournalDamaged | None = None
        self._handed_over: set[Pending] = set()
        self._tried_snapshot = 0
        self._not_before = self._check_at = 0.0
        self._blind: str | None = None

    def step(self) -> float:
        """Do a little, and say how long to rest. Raises JournalDamaged if it must take over and can't."""
        try:
            if self.journal is None:
                self.journal = self._connector.poll()
                if self.journal is None:
                    return 0.005
                self.journal.create()
                if self.fault and self.saw_primary:
                    self._not_before = time.monotonic() + GRACE_SECONDS
            if self._follow(self.journal):
                return 0
            if time.monotonic() >= self._not_before and self.journal.try_lock():
                self._take_over(self.journal)
                return 0
            self._hand_over_buttons(self.journal)
            if time.monotonic() >= self._check_at:
                self._check_at, self._blind = time.monotonic() + CHECK_SECONDS, self.journal.blind_spot()
        except JournalError as error:
            self._report(f"The journal is out of reach ({error})")
            self.close()
            return RETRY_SECONDS
        self.saw_primary = True
        if self._damage:
            self._report(f"This standby can't follow, and waits for a snapshot. {self._damage}")
        else:
            self._report(self._blind and f"This standby would be slow to replace a frozen primary. {self._blind}")
        return POLL_SECONDS

    def close(self) -> None:
        if self.journal is not None:
            self.journal.close()
            self.journal = None

    def _follow(self, journal: Journal) -> bool:
        """Replay a page, and tell whether more may be waiting."""
        try:
            if self.state is None:
                snapshot = journal.latest_snapshot()
                seq = snapshot.seq if snapshot else 0
                if self._damage and seq <= self._tried_snapshot:
                    return False
                self._tried_snapshot = seq
                self.state, self._damage = load_snapshot(journal), None
            rows = journal.rows(self.state.seq, PAGE, PAGE_BYTES)
            for row in rows:
                self.state.replay(row)
        except JournalDamaged as error:
            # A release with other rules differs from the old one's batches, but can start from its next snapshot.
            self.state, self._damage = None, error
            return True
        return len(rows) == PAGE or sum(len(row.body) for row in rows) >= PAGE_BYTES

    def _hand_over_buttons(self, journal: Journal) -> None:
        """The primary can't see this machine's spool, which may hold a Kill Switch that has had its receipt."""
        journaled = self.state.requests if self.state else ()
        for button in self._spool.read():
            if button not in self._handed_over and button.request_id not in journaled:
                journal.hand_over(button)
                self._handed_over.add(button)
        self._spool.clear(lambda button: button.request_id in journaled)

    def _take_over(self, journal: Journal) -> None:
        journal.claim()
        if self.state is not None and self.state.seq > journal.last_seq():
            self.state = None  # the database has been restored to an earlier time
        while self._follow(journal):
            pass
        if self._damage:
            raise self._damage
        self.ready = True

    def _report(self, fault: str | None) -> None:
        if fault != self.fault:
            log.log(logging.ERROR if fault else logging.INFO, fault or "Following the journal")
            self.fault = fault

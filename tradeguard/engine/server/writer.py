"""The primary's hold on the journal: batches waiting to be written, the lease, and the way back after a fault."""

import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread

from tradeguard.engine.journal.database import LEASE_SECONDS, Journal
from tradeguard.engine.journal.records import FORMAT, Body, Fenced, JournalError, Record, Row, TableWrite, encode_body
from tradeguard.engine.journal.state import BUILD, State

HEARTBEAT_SECONDS = 0.25
CONNECT_WAIT = 0.002
SURE_SECONDS = LEASE_SECONDS / 3  # for which a contact vouches for the lease, with room to spare


class Connector:
    """Opens the journal on another thread, since a database that hangs must not hold up the buttons."""

    def __init__(self, connect: Callable[[], Journal]) -> None:
        self._connect = connect
        self._attempt: Future[Journal] | None = None

    def poll(self) -> Journal | None:
        """A new connection, or None while one is being made. Raises JournalError when an attempt fails."""
        if self._attempt is None:
            self._attempt = Future()
            Thread(target=self._open, args=(self._attempt,), daemon=True).start()
        attempt = self._attempt
        try:
            attempt.exception(CONNECT_WAIT)
        except TimeoutError:
            return None
        self._attempt = None
        return attempt.result()

    def _open(self, attempt: Future[Journal]) -> None:
        try:
            attempt.set_result(self._connect())
        except Exception as error:
            attempt.set_exception(error)


class Writer:
    def __init__(self, journal: Journal, connector: Connector, state: State) -> None:
        self.journal = journal
        self.records: list[Record] = []
        self.writes: list[TableWrite] = []
        self.before_seal: list[Callable[[], None]] = []
        self.committed = state.seq
        self.epoch = journal.epoch
        self._connector = connector
        self._state = state
        self._sealed: deque[tuple[Row, bool]] = deque()
        self._sealed_date = state.date
        self.last_contact = time.monotonic()
        self.sure_until = 0.0  # of the lease: from before the last contact, since we may have been frozen just after it
        self._locked = True

    def seal(self) -> None:
        """End the batch here."""
        for hook in self.before_seal:
            hook()
        if self.records or self.writes:
            state = self._state
            row = Row(state.seq + 1, state.date, FORMAT, encode_body(Body(self.records, self.writes, BUILD)))
            self._sealed.append((row, state.date != self._sealed_date))
            self._sealed_date = state.date
            state.seq += 1
            state.since_snapshot += len(self.records) or 1
            self.records.clear()
            self.writes.clear()

    def commit(self) -> None:
        """Make everything durable. After JournalError it is all still here, for `resume`."""
        self.seal()
        while self._sealed:
            row, opens_day = self._sealed[0]
            if opens_day and row.date:
                self.journal.mark_day(row.date, row.seq)
            began = time.monotonic()
            self.journal.append(row)
            self.last_contact, self.sure_until = time.monotonic(), began + SURE_SECONDS
            self.committed = row.seq
            self._sealed.popleft()

    def keep_lease(self) -> None:
        began = time.monotonic()
        silence = began - self.last_contact
        try:
            self.journal.renew_lease()
        except JournalError as error:
            if silence > LEASE_SECONDS:
                raise Fenced(f"This engine was silent for {silence:.1f} s, and its lease ran out") from error
            raise
        self.last_contact, self.sure_until = time.monotonic(), began + SURE_SECONDS

    def resume(self) -> bool:
        """After a fault: get the lock back if it went, and write what is missing. False means not yet."""
        if self.journal.lost:
            self.journal.close()
            if (journal := self._connector.poll()) is None:
                return False
            self.journal, self._locked = journal, False
            journal.epoch = self.epoch
        self._locked = self._locked or self.journal.try_lock()
        if self.journal.current_epoch() != self.epoch:
            raise Fenced("Another engine took over while the database was out of reach")
        if not self._locked:
            return False  # our old session has it still, and may yet commit
        stored = self.journal.last_seq()
        if not self.committed <= stored <= self._state.seq:
            raise Fenced(f"The journal ends at batch {stored}, and this engine had committed {self.committed}")
        while self._sealed and self._sealed[0][0].seq <= stored:
            self._sealed.popleft()  # it was written, and only the answer was lost
        self.committed = stored
        self.commit()
        self.last_contact = time.monotonic()
        return True

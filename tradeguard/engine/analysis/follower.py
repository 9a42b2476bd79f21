"""Follows the journal with a state machine of its own, so that Why? and Stress are ready and never ask the engine.

One runs for each data folder. It answers a line of JSON on its socket with another, and ends with its parent.
"""

import fcntl
import logging
import select
import socket
import sys
import time
from contextlib import suppress
from pathlib import Path

import msgspec

from tradeguard.engine.analysis import archive, stored_day, subjects
from tradeguard.engine.analysis.journal_search import Reader
from tradeguard.engine.analysis.story import REFUSED, Today
from tradeguard.engine.analysis.stress.desk import StressDesk
from tradeguard.engine.analysis.stress.findings import Question
from tradeguard.engine.analysis.tracker import DayTracker
from tradeguard.engine.journal.history import DayUnavailable, History, JournalError
from tradeguard.engine.journal.rerun import accepted_part
from tradeguard.engine.protocol.control import socket_path

log = logging.getLogger(__name__)

IDLE_SECONDS = 1.0
CATCH_UP_SECONDS = 0.3  # before an answer says how far it has got instead
RETRY_SECONDS = 60.0
# An error's own text may name another firm's orders, so it goes only to the log.
UNREADABLE = "The journal can't be read just now"
UNPLAYABLE = "Today's journal could not be played again. The server's log says why"


class Follower:
    def __init__(self, data: Path) -> None:
        self.data, self.history = data, History(data)
        self.reader = Reader(self.history)
        self.tracker: DayTracker | None = None
        self.date, self.first, self.seq = "", 0, 0
        self.fault, self.retry_at = "", 0.0
        self._stresses = StressDesk()

    def step(self) -> bool:
        """Read a little of the journal. False once there is no more."""
        if time.monotonic() < self.retry_at:
            return False
        try:
            more = self._read() if self.tracker else self._open()
        except JournalError as error:
            if isinstance(error, DayUnavailable):  # it is days behind, and today must not wait for an old day's file
                self.tracker = None
            self.fault = UNREADABLE
            return False
        except Exception:
            log.exception("Why? has stopped following the journal")
            self.tracker, self.retry_at = None, time.monotonic() + RETRY_SECONDS
            self.fault = UNPLAYABLE
            return False
        self.fault = ""
        return more

    def answer(self, date: str, holder: str, counter: str | None, tradable: str = "", at: int = 0) -> Today:
        """With no `counter`, the story has every counter's points."""
        tracker = self._caught_up(date, at)
        if isinstance(tracker, dict):
            return tracker
        if counter is None:
            return {"story": tracker.stories([holder])[0]}
        [story], machine = tracker.stories([holder], (counter, REFUSED)), tracker.machine
        return {
            "story": story,
            "now": subjects.breakdown(machine, holder, counter, tradable),
            "holders": subjects.limits_of(machine, holder, counter, tradable),
            "obstacles": subjects.obstacles(machine, holder, story["breaches"]),
        }

    def stress(self, date: str, stress: Question) -> Today:
        tracker = self._caught_up(date)
        if isinstance(tracker, dict):
            return tracker
        if tracker.machine.loading:  # half a file would show hedges without their other leg
            return {"progress": 1}
        return {"stress": self._stresses.answer(tracker.machine, self.seq, stress)}

    def _caught_up(self, date: str, at: int = 0) -> DayTracker | Today:
        """The tracker, if it has read to the end or past `at`. Otherwise, the answer to give."""
        last, deadline = self.history.last_seq(), time.monotonic() + CATCH_UP_SECONDS
        while self.seq < last and time.monotonic() < deadline and self.step():
            pass
        if self.fault:
            return {"fault": self.fault}
        tracker = self.tracker
        if not tracker or self.date != date or (self.seq < last and not 0 < at < tracker.machine.now_us):
            return {"progress": (self.seq - self.first) / max(last - self.first, 1)}
        return tracker

    def _open(self) -> bool:
        days = self.history.days()
        if days:
            machine = stored_day.opening(self.history, days[-1])
            self.seq = self.first = self.history.day_start(days[-1])
            self.date, self.tracker = days[-1], DayTracker(machine, thorough=True)
        return bool(days)

    def _read(self) -> bool:
        assert self.tracker
        page = self.reader.page(self.seq)
        today = [batch for batch in page if batch.date == self.date]
        if today:
            stored_day.retell(self.tracker, stored_day.applied(today))
            self.seq = today[-1].seq
        elif page:
            machine = self.tracker.machine
            try:
                archive.store(self.data, self.date, self.tracker.stories(self.tracker.worth_keeping()))
            except OSError as error:
                log.warning("The story of %s was not kept, so Why? will play that day again: %s", self.date, error)
            for record in stored_day.applied(page[:1]):
                machine.apply(accepted_part(record), record.at_us)
            machine.take_events()
            self.seq = self.first = page[0].seq
            self.date, self.tracker = str(page[0].date), DayTracker(machine, thorough=True)
        else:
            self.tracker.sample()
        return bool(page)


def follow(data: Path) -> None:
    folder = archive.folder_in(data)
    with (folder / "lock").open("w") as lock, socket.socket(socket.AF_UNIX) as listener:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return
        (folder / "socket").unlink(missing_ok=True)
        with socket_path(folder / "socket") as path:
            listener.bind(path)
        listener.listen(128)
        follower, parent = Follower(data), sys.stdin.fileno()
        while True:
            ready, _, _ = select.select([listener.fileno(), parent], [], [], 0 if follower.step() else IDLE_SECONDS)
            if parent in ready:
                return
            if ready:
                _serve(follower, listener.accept()[0])


def _serve(follower: Follower, connection: socket.socket) -> None:
    connection.settimeout(5)
    with suppress(OSError), connection, connection.makefile("rb") as lines:
        if line := lines.readline():
            try:
                question = msgspec.json.decode(line)
                reply = follower.stress(**question) if "stress" in question else follower.answer(**question)
            except JournalError:
                reply = {"fault": UNREADABLE}
            connection.sendall(msgspec.json.encode(reply) + b"\n")

"""Buttons that could not be journaled, kept on disk until they have been.

The file is made at its full size in advance and only ever overwritten, so it takes a Kill Switch
on a full disk too. Each slot holds one request, or zeros.
"""

import fcntl
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec
from msgspec.structs import replace

from tradeguard.engine.journal.drafts import sync_folder
from tradeguard.engine.journal.records import Pending

FILE_NAME = "pending-buttons"
SLOT = 1024
SLOTS = 1024
EMPTY = bytes(SLOT)
LOCK_PATIENCE = 0.2


class Spool:
    def __init__(self, data: Path) -> None:
        self._fd = os.open(data / FILE_NAME, os.O_RDWR | os.O_CREAT, 0o600)
        with self._locked():
            size = os.fstat(self._fd).st_size
            if size < SLOT * SLOTS:
                os.pwrite(self._fd, bytes(SLOT * SLOTS - size), size)
                os.fsync(self._fd)
                sync_folder(data)

    def add(self, pending: Pending) -> None:
        """Raises OSError if it could not be kept."""
        pending = _fitted(pending)
        with self._locked():
            slots = self._slots()
            if any(_parse(slot) == pending for slot in slots):
                return
            if len(slots) == SLOTS:
                raise OSError(f"{SLOTS} buttons are waiting already")
            os.pwrite(self._fd, msgspec.json.encode(pending).ljust(SLOT, b"\0"), len(slots) * SLOT)
            os.fsync(self._fd)

    def read(self) -> list[Pending]:
        return [pending for slot in self._slots() if (pending := _parse(slot))]

    def clear(self, is_journaled: Callable[[Pending], bool]) -> None:
        """Empty slots from the end, so that those in use always come first."""
        if not self._slots():
            return
        with self._locked():
            slots = self._slots()
            while slots and ((pending := _parse(slots[-1])) is None or is_journaled(pending)):
                slots.pop()
                os.pwrite(self._fd, EMPTY, len(slots) * SLOT)

    def close(self) -> None:
        os.close(self._fd)

    def _slots(self) -> list[bytes]:
        slots: list[bytes] = []
        while (slot := os.pread(self._fd, SLOT, len(slots) * SLOT)).strip(b"\0"):
            slots.append(slot)
        return slots

    @contextmanager
    def _locked(self) -> Iterator[None]:
        deadline = time.monotonic() + LOCK_PATIENCE  # a holder that takes longer is frozen: go on without it
        while time.monotonic() < deadline:
            try:
                fcntl.flock(self._fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                time.sleep(0.001)
        try:
            yield
        finally:
            fcntl.flock(self._fd, fcntl.LOCK_UN)


def _fitted(pending: Pending) -> Pending:
    """A button matters more than its note. A shorter reason leaves its fingerprint as it was."""
    while len(msgspec.json.encode(pending)) > SLOT:
        fields = msgspec.json.decode(pending.command, type=dict[str, msgspec.Raw])
        note = msgspec.json.Decoder(float_hook=str).decode(fields.pop("note", b"null"))
        if note is None:
            raise OSError("the request is too long to be kept")
        reason = note.get("reason") if isinstance(note, dict) else None
        shorter = {"reason": reason[: len(reason) * 7 // 8]} if reason and isinstance(reason, str) else None
        pending = replace(pending, command=msgspec.json.encode({**fields, "note": shorter}).decode())
    return pending


def _parse(slot: bytes) -> Pending | None:
    try:
        return msgspec.json.decode(slot.rstrip(b"\0"), type=Pending)
    except (msgspec.DecodeError, UnicodeDecodeError):
        return None  # torn by a crash, and so never acknowledged

"""A trimmed day's file in the history folder: its batches to the byte, and the state machine as the day opened.

It is a zip of xz members. `opening` is the snapshot, and each of the others is a run of batches, named by its first.
"""

import hashlib
import lzma
import shutil
import zipfile
import zlib
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate
from pathlib import Path

from msgspec import msgpack

from tradeguard.engine.journal.drafts import draft_in, flush, publish
from tradeguard.engine.journal.records import CHECKSUM_BYTES, JournalError, Row, Stub, with_checksum

FORMAT = 1
RUN_BYTES = 2 << 20  # a reader unpacks a whole run, whichever batch it wants
PRESET = 1  # 3 saves a fifteenth, and takes more than twice as long
OPENING = "opening"


class DayUnavailable(JournalError):
    """A trimmed day's file can't be read. The text names no firm, so any user may see it."""


def path_of(folder: Path, stub: Stub) -> Path:
    return _partition(folder, stub.date) / f"v{FORMAT}-{stub.digest}.zip"


class DayFile:
    def __init__(self, folder: Path | None, stub: Stub) -> None:
        self.folder, self.stub = folder, stub
        self._run: list[Row] = []

    def opening(self) -> bytes:
        with self._open() as file:
            return lzma.decompress(file.read(OPENING))

    def rows(self, after: int, limit: int, max_bytes: int) -> list[Row]:
        """As `Journal.rows`, but never none. `after + 1` is one of the day's."""
        run = self._run
        if not run or not run[0].seq <= after + 1 <= run[-1].seq:
            with self._open() as file:
                firsts = _firsts(file)
                run = _unpack(file, firsts[bisect_right(firsts, after + 1) - 1])
                if not run[0].seq <= after + 1 <= run[-1].seq:
                    raise KeyError(after + 1)
            self._run = run
        page, start = [], after + 1 - run[0].seq
        for row in run[start : start + limit]:
            page.append(row)
            if (max_bytes := max_bytes - len(row.body)) <= 0:
                break
        return page

    def verify(self, draft: Path | None = None) -> None:
        """Read all of it, or of its draft, and hold it to what the database had."""
        with self._open(draft) as file:
            digest = hashlib.sha256(lzma.decompress(file.read(OPENING)))
            for first in _firsts(file):
                digest.update(msgpack.encode(_unpack(file, first)))
            if digest.hexdigest() != self.stub.digest:
                raise ValueError("It does not hold what the database did")

    def copy_to(self, folder: Path) -> None:
        """Raises DayUnavailable unless the copy is sound."""
        with self._open() as file:
            source = str(file.filename)
        with draft_in(_partition(folder, self.stub.date)) as draft:
            shutil.copyfile(source, draft)
            _publish_if_sound(draft, folder, self.stub)

    @contextmanager
    def _open(self, draft: Path | None = None) -> Iterator[zipfile.ZipFile]:
        if self.folder is None:
            raise self._fault("can't be found, since TRADEGUARD_HISTORY is not set")
        try:
            with zipfile.ZipFile(draft or path_of(self.folder, self.stub)) as file:
                if file.comment != self.stub.digest.encode():
                    raise self._fault("is not this journal's. Put it back from a backup")
                yield file
        except FileNotFoundError as error:
            raise self._fault("is missing. Mount the folder's store, or put the file back from a backup") from error
        except OSError as error:
            raise self._fault(f"can't be read: {error.strerror}") from error
        except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, LookupError, ValueError, RuntimeError) as why:
            raise self._fault("is damaged. Put it back from a backup") from why

    def _fault(self, text: str) -> DayUnavailable:
        return DayUnavailable(f"The journal's file for {self.stub.date} in the history folder {text}.")


def write(folder: Path, date: str, installation: str, opening: bytes, rows: Iterable[Row]) -> Stub:
    digest, seqs = hashlib.sha256(opening), []
    with draft_in(_partition(folder, date)) as draft:
        with zipfile.ZipFile(draft, "w") as file:
            file.writestr(OPENING, lzma.compress(opening, preset=PRESET))
            for run in _runs(rows):
                digest.update(msgpack.encode(run))
                file.writestr(str(run[0].seq), _pack(run))
                seqs += [run[0].seq, run[-1].seq]
            file.comment = digest.hexdigest().encode()
        stub = Stub(date, seqs[0], seqs[-1], digest.hexdigest(), installation)
        try:
            _publish_if_sound(draft, folder, stub)
        except DayUnavailable as error:
            raise JournalError(f"The journal's file for {date} did not read back as it was written") from error
    return stub


def _partition(folder: Path, date: str) -> Path:
    return folder / "journal" / f"business_date={date}"


def _publish_if_sound(draft: Path, folder: Path, stub: Stub) -> None:
    """It may take the place of the day's only copy, which another run has written."""
    flush(draft)
    DayFile(folder, stub).verify(draft)
    publish(draft, path_of(folder, stub))


def _runs(rows: Iterable[Row]) -> Iterator[list[Row]]:
    run, size = [], 0
    for row in rows:
        run.append(row)
        if (size := size + len(row.body)) >= RUN_BYTES:
            yield run
            run, size = [], 0
    if run:
        yield run


def _firsts(file: zipfile.ZipFile) -> list[int]:
    return [int(name) for name in file.namelist() if name != OPENING]


def _pack(run: list[Row]) -> bytes:
    """Checksums and times would not compress. So the first are left out, and the second are kept apart, as steps."""
    batches, steps, before = [], [], 0
    for row in run:
        body = msgpack.decode(row.body[CHECKSUM_BYTES if row.format > 1 else 0 :])
        for record in body[0]:
            steps.append(record[0] - before)
            before, record[0] = record[0], 0
        batches.append((row.date, row.format, body))
    return lzma.compress(msgpack.encode((steps, batches)), preset=PRESET)


def _unpack(file: zipfile.ZipFile, first: int) -> list[Row]:
    steps, batches = msgpack.decode(lzma.decompress(file.read(str(first))))
    times, run = accumulate(steps), []
    for seq, (date, format, body) in enumerate(batches, first):
        for record in body[0]:
            record[0] = next(times)
        data = msgpack.encode(body)
        run.append(Row(seq, date, format, with_checksum(data) if format > 1 else data))
    return run

"""How a file comes into the history folder: under a hidden name of this run's own, and then renamed."""

import errno
import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ABANDONED_SECONDS = 86_400
_CANT_SYNC = (errno.EACCES, errno.EBADF, errno.EINVAL, errno.EISDIR, errno.ENOSYS, errno.ENOTSUP, errno.EPERM)


@contextmanager
def draft_in(partition: Path) -> Iterator[Path]:
    """A name in `TABLE/business_date=DATE`. Unless it is given to `publish`, its file is deleted."""
    for folder in (partition.parent, partition):
        folder.mkdir(exist_ok=True)  # never the history folder itself, whose store may not be mounted
        sync_folder(folder.parent)
    for old in partition.glob(".*.part"):
        if is_abandoned(old):
            old.unlink(missing_ok=True)
    draft = partition / f".{uuid.uuid4().hex}.part"
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def flush(draft: Path) -> None:
    """To the store, and out of the system's cache, so that what is read back is what the store has."""
    with draft.open("rb") as written:
        os.fsync(written.fileno())
        if hasattr(os, "posix_fadvise"):
            os.posix_fadvise(written.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def publish(draft: Path, file: Path) -> None:
    draft.replace(file)
    sync_folder(file.parent)


def is_abandoned(draft: Path) -> bool:
    """Whether a run that crashed has left it. A newer one may be another run's."""
    try:
        return time.time() - draft.stat().st_mtime > ABANDONED_SECONDS
    except FileNotFoundError:
        return False


def sync_folder(folder: Path) -> None:
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        if error.errno not in _CANT_SYNC:  # some stores never sync a folder, but one that fails to may lose the name
            raise

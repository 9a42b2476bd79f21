"""The history folder: `TABLE/business_date=DATE/FILE.parquet`. A day is in it once its file in `days/` is."""

import time
from pathlib import Path

from tradeguard.engine.journal.history import Span

FORMAT = 1
MOVED = "PARENTS"  # among the limits, the name of an account's move
ABANDONED_SECONDS = 86_400
_PARTITION = "business_date="


def table_file(folder: Path, table: str, date: str) -> Path:
    return folder / table / f"{_PARTITION}{date}" / f"v{FORMAT}.parquet"


def mark_of(span: Span) -> str:
    """The name of its file in `days/`. It has the journal's batches, so a listing shows a day of another journal."""
    return f"v{FORMAT}-{span.opening}-{span.last}.parquet"


def archived(folder: Path) -> dict[str, Path]:
    files = folder.glob(f"days/{_PARTITION}*/v{FORMAT}-*.parquet")
    return {file.parent.name.removeprefix(_PARTITION): file for file in files}


def unarchived(held: dict[str, Path], spans: list[Span]) -> list[Span]:
    """The journal's days that the folder does not hold as the journal has them. Today is always one."""
    return [span for span in spans if not (span.closed and span.date in held and held[span.date].name == mark_of(span))]


def is_abandoned(draft: Path) -> bool:
    """Whether a run that crashed has left it. A newer one may be another run's."""
    try:
        return time.time() - draft.stat().st_mtime > ABANDONED_SECONDS
    except FileNotFoundError:
        return False

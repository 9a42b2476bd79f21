"""The history folder: `TABLE/business_date=DATE/FILE.parquet`. A day is in it once its file in `days/` is."""

from pathlib import Path

from tradeguard.engine.journal.history import Span

FORMAT = 1
MOVED = "PARENTS"  # among the limits, the name of an account's move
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

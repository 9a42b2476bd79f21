"""The stories of finished days, one zip file a day. It is a cache: a day that isn't here is played again."""

import zipfile
import zlib
from pathlib import Path
from urllib.parse import quote

import msgspec

from tradeguard.engine.analysis.story import Story
from tradeguard.engine.protocol.subjects import holder_of

DAYS_KEPT = 60


def folder_in(data: Path) -> Path:
    folder = data / "insight"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def store(data: Path, date: str, stories: list[Story]) -> None:
    folder = folder_in(data)
    with zipfile.ZipFile(folder / "unfinished", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for story in stories:
            archive.writestr(quote(holder_of(story["ptlg"], story.get("account")), safe=""), msgspec.json.encode(story))
    (folder / "unfinished").replace(folder / f"{date}.zip")
    for old in sorted(folder.glob("*.zip"))[:-DAYS_KEPT]:
        old.unlink()


def load(data: Path, date: str, holder: str) -> Story | None:
    try:
        with zipfile.ZipFile(folder_in(data) / f"{date}.zip") as archive:
            story: Story = msgspec.json.decode(archive.read(quote(holder, safe="")))
    except (OSError, KeyError, zipfile.BadZipFile, zlib.error):
        return None
    return story

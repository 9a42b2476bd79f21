"""The venues file: reading it, saying where it is at fault, and reading it again while the engine runs."""

import codecs
import logging
import re
import threading
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from tradeguard.engine.gateways.fix.settings import BadKey, Settings

log = logging.getLogger(__name__)

MOST_BYTES = 1 << 20
MOST_SESSIONS = 64


class BadFile(Exception):
    pass


def read(path: Path, kinds: Mapping[str, type[Settings]]) -> list[Settings]:
    """`kinds` are the settings of each `[[table]]` that the file may have. Raises BadFile."""
    text = _text_of(path)
    lines = text.split("\n")
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        named = re.fullmatch(r"(.*) \(at line ([0-9]+), column [0-9]+\)", str(error))
        line = int(named[2]) if named else len(text.rstrip().split("\n"))
        key = re.match(r"\s*([\w.-]{1,64})\s*=", lines[line - 1])
        what = f"`{key[1]}`" if key else "this"
        raise BadFile(f"{path}, line {line}: {what} is not valid TOML: {named[1] if named else error}") from None
    headers = ", ".join(f"[[{kind}]]" for kind in kinds)
    sessions: list[Settings] = []
    for kind, entries in tables.items():
        if kind not in kinds or not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
            line = _find(lines, rf"^\s*\[*\s*{_word(kind)}", 0, len(lines)) + 1
            raise BadFile(f"{path}, line {line}: `{kind[:64]}` can't stand here. A session begins with {headers}")
        for index, entry in enumerate(entries):
            try:
                if len(sessions) == MOST_SESSIONS:
                    raise BadKey("name", f"is of one session more than the {MOST_SESSIONS} that a file may have")
                settings = kinds[kind].read(entry, path.parent)
                for earlier in sessions:
                    settings.clash(earlier)
            except BadKey as error:
                raise BadFile(f"{path}, line {_line_of(lines, kind, index, error)}: {error}") from None
            sessions.append(settings)
    if not sessions:
        raise BadFile(f"{path}, line 1: there is no session. One begins with {headers}")
    return sessions


def _text_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise BadFile(f"{path} can't be read: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise BadFile(f"{path} is larger than {MOST_BYTES >> 20} MiB")
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise BadFile(f"{path}, line {line}: this is not UTF-8. Save the file in that encoding") from None
    return re.sub(r"\r\n?", "\n", text)


def _word(name: str) -> str:
    return rf"""["']?(?<![\w-]){re.escape(name)}(?![\w-])["']?"""


def _find(lines: list[str], pattern: str, start: int, end: int) -> int:
    """The index of the first line that has the pattern outside a comment, or else `start`."""
    search = re.compile(pattern).search
    return next((index for index in range(start, end) if search(lines[index].partition("#")[0])), start)


def _line_of(lines: list[str], kind: str, index: int, error: BadKey) -> int:
    """tomllib keeps no positions. A key that is missing gets the line of its session."""
    headers = [number for number, line in enumerate(lines) if line.lstrip().startswith("[[")]
    own = [number for number in headers if re.match(rf"\s*\[\[\s*{_word(kind)}\s*\]\]", lines[number])]
    start = own[index] if index < len(own) else 0
    end = next((number for number in headers if number > start), len(lines))
    found = _find(lines, rf"(^|[{{,.])\s*{_word(error.key)}\s*[=.\]]", start, end)
    return (_find(lines, _word(error.inner), found, end) if error.inner else found) + 1


class Reading(NamedTuple):
    sessions: list[Settings]  # of the last file that had no fault
    fault: str | None = None  # of the file as it is now


class SessionsWanted:
    """What this process was told to keep up. It outlasts a term, so a standby has it when it takes over."""

    def __init__(self, sessions: list[Settings], by_flags: bool = False) -> None:
        self.reading = Reading(sessions)
        self.by_flags = by_flags
        self.ever = {each.link(): each for each in sessions}  # for one that is dropped with orders open
        self._lock = threading.Lock()

    def read_again(self, path: Path, kinds: Mapping[str, type[Settings]]) -> None:
        """Call it off the engine's thread: a disk may be slow, and so is loading certificates."""
        with self._lock:
            try:
                sessions = read(path, kinds)
            except BadFile as error:
                self.reading = Reading(self.reading.sessions, str(error))
                log.error("The venues file is refused, and nothing has changed: %s", error)
            else:
                self.ever = self.ever | {each.link(): each for each in sessions}
                self.reading = Reading(sessions)
                log.info("The venues file was read again")

"""Opens a risk parameter file, zipped or not, and tells its format by its first bytes."""

import codecs
import io
import zipfile
import zlib
from collections.abc import Callable, Container, Iterator
from functools import partial
from typing import IO

from tradeguard.sheets.bounds import MEGABYTE, Allowance, Unreadable
from tradeguard.sheets.safe_xml import elements
from tradeguard.sheets.span import fixed, spn
from tradeguard.sheets.span.contents import RiskFile

MAX_UNPACKED = 256 * MEGABYTE
MAX_LINES = 3_000_000
MAX_ELEMENTS = 8_000_000
MAX_MEMBERS = 100
LONGEST_LINE = 1000

_CHUNK = 64 * 1024
_TOO_LARGE = f"The file holds more than {MAX_UNPACKED // MEGABYTE} MB."
_NEITHER = "neither fixed-width, beginning with a record of type 0, nor SPAN's XML"
# What zipfile raises. RuntimeError is for a password.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError)

Opener = Callable[[], IO[bytes]]


def read(data: bytes, wanted: Container[str]) -> RiskFile:
    """The contracts of the products whose codes are `wanted`. Raises Unreadable."""
    if len(data) > MAX_UNPACKED:
        raise Unreadable(_TOO_LARGE)
    if not data.startswith(b"PK"):
        return _read(partial(io.BytesIO, data), wanted)
    if data.count(b"PK\x01\x02") > MAX_MEMBERS:  # zipfile would first make an object for each
        raise Unreadable(f"The zip holds more than {MAX_MEMBERS} files.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _read(partial(archive.open, _member(archive)), wanted)
    except Unreadable:
        raise
    except _DAMAGE as error:
        raise Unreadable("The zip is damaged, cut short or protected by a password.") from error


def _member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    """The one risk parameter file, among any notes beside it."""
    found = []
    for member in archive.infolist():
        # Of these two methods, zipfile never unpacks more than it is asked for, or than the stated size.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Unreadable("The zip is packed by an unusual method. Unpack it, or zip it again with Deflate.")
        if _format(partial(archive.open, member))[0]:
            found.append(member)
    if not found:
        raise Unreadable(f"The zip holds no risk parameter file: what it has is {_NEITHER}.")
    if len(found) > 1:
        names = " and ".join(member.filename[:100] for member in found[:2])
        raise Unreadable(f"The zip holds {len(found)} risk parameter files, such as {names}. Load each by itself.")
    if found[0].file_size > MAX_UNPACKED:
        raise Unreadable(_TOO_LARGE)
    return found[0]


def _format(open_file: Opener) -> tuple[str, str]:
    """`xml`, `fixed` or nothing, and the encoding. Columns are bytes, so any other than these is read as Latin-1."""
    with open_file() as file:
        start = file.read(4096)
    marks = {codecs.BOM_UTF8: "utf-8-sig", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
    encoding = next((name for mark, name in marks.items() if start.startswith(mark)), "latin-1")
    text = start.decode(encoding, "replace").lstrip("\r\n")
    if text.lstrip().startswith("<") and "spanFile" in text:
        return "xml", encoding
    return "fixed" if text.startswith("0 ") else "", encoding


def _read(open_file: Opener, wanted: Container[str]) -> RiskFile:
    form, encoding = _format(open_file)
    if not form:
        raise Unreadable(f"This is no risk parameter file: it is {_NEITHER}.")
    if form == "xml":
        count = Allowance(MAX_ELEMENTS, "The file has more than {:,} XML elements.")
        for chunk in _chunks(open_file):
            count.spend(elements(chunk))
        return spn.read(_chunks(open_file), wanted)
    count = Allowance(MAX_LINES, "The file has more than {:,} lines.")
    for chunk in _chunks(open_file):
        count.spend(chunk.count(b"\n") + chunk.count(b"\r") - chunk.count(b"\r\n"))
    return fixed.read(_lines(open_file, encoding), wanted)


def _chunks(open_file: Opener) -> Iterator[bytes]:
    with open_file() as file:
        while chunk := file.read(_CHUNK):
            yield chunk


def _lines(open_file: Opener, encoding: str) -> Iterator[str]:
    with io.TextIOWrapper(open_file(), encoding, "replace") as text:
        for number, line in enumerate(iter(partial(text.readline, LONGEST_LINE + 2), ""), 1):
            if len(line) > LONGEST_LINE + 1:
                raise Unreadable(f"Line {number} has more than {LONGEST_LINE:,} characters. Are its line ends lost?")
            yield line.rstrip("\n")

"""Reads the cells of an xlsx workbook as text, in bounded time and memory.

openpyxl builds every style and a whole row before it can be stopped, and calamine allocates the rectangle around the
cells. Neither tells a formula with no saved value from an empty cell. So the XML is streamed through expat here.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache
from xml.parsers import expat

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from tradeguard.sheets.bounds import MEGABYTE, SAVE_AS, Allowance, Budget, Unreadable
from tradeguard.sheets.numbers import NO_VALUE
from tradeguard.sheets.safe_xml import elements, feed

MAX_SHEETS = 20
MAX_PARTS = 10_000
MAX_FORMATS = 2000
MAX_MERGES = 100_000
MAX_STYLE_ELEMENTS = 500_000  # Excel stops at 65,490 styles, of a few elements each
MAX_CELL = 32_767  # characters, as in Excel
LAST_COLUMN = 16_384

_MAX_INDEX_ELEMENTS = 100_000  # in a part that only lists sheets, names or other parts
_CHUNK = 64 * 1024
_DAMAGED = f"This is not an xlsx workbook, or it is damaged. {SAVE_AS}"
# What zipfile and expat raise, and what a missing part or a malformed number does. RuntimeError is for a password.
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, RuntimeError, LookupError, ValueError)

Attributes = dict[str, str]
Lines = Iterator[tuple[int, list[str]]]
Merge = tuple[int, int, int]  # of a cell over several lines: its column from 0, and its first and last line


def read_sheets(
    data: bytes,
    budget: Budget,
    take: Callable[[str, Lines], None],
    *,
    zeros: bool = False,
    merges: dict[str, list[Merge]] | None = None,
) -> None:
    """Hand each visible sheet to `take`, with its name. If `merges` is given, it gets each sheet's."""
    if data.count(b"PK\x01\x02") > MAX_PARTS:  # zipfile would first make an object for each
        raise Unreadable(f"The workbook has more than {MAX_PARTS:,} parts.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            book = _Book(archive, budget, zeros)
            for name, part in book.sheets:
                take(name, book.lines(part, None if merges is None else merges.setdefault(name, [])))
    except Unreadable:
        raise
    except (*_DAMAGE, ArithmeticError) as error:
        raise Unreadable(_DAMAGED) from error


class _Handler:
    """Hears a part's elements by their names without a prefix."""

    def start(self, name: str, attributes: Attributes) -> None: ...

    def end(self, name: str) -> None: ...

    def text(self, text: str) -> None: ...


class _Index(_Handler):
    """Keeps the attributes of some elements, each known by its parent's name and its own."""

    def __init__(self, *wanted: str) -> None:
        self.found: dict[str, list[Attributes]] = {path: [] for path in wanted}
        self.parents = [""]

    def start(self, name: str, attributes: Attributes) -> None:
        if (found := self.found.get(f"{self.parents[-1]}/{name}")) is not None:
            found.append({key.rpartition(":")[2]: value for key, value in attributes.items()})
        self.parents.append(name)

    def end(self, name: str) -> None:
        self.parents.pop()


class _Text(_Handler):
    """Gathers a string or a value, which may come in runs, without its phonetic guide."""

    def __init__(self) -> None:
        self.runs: list[str] = []
        self.length = 0
        self.gathering = self.phonetic = False

    def start(self, name: str, attributes: Attributes) -> None:
        self.phonetic |= name == "rPh"
        self.gathering = name in ("t", "v") and not self.phonetic

    def end(self, name: str) -> None:
        self.gathering = False
        self.phonetic &= name != "rPh"

    def text(self, text: str) -> None:
        if self.gathering:
            self.runs.append(text)
            self.length += len(text)
            if self.length > MAX_CELL:
                raise Unreadable(f"The workbook has a cell of more than {MAX_CELL:,} characters.")

    def taken(self) -> str:
        text = "".join(self.runs)
        self.runs, self.length = [], 0
        return text.replace("_x000D_", "\r").replace("_x005F_", "_") if "_x00" in text else text


class _Strings(_Text):
    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self.strings: list[str] = []
        self.count = Allowance(budget.filled.most // 2, "The workbook has more than {:,} shared strings.")
        self.characters = Allowance(budget.characters.most, budget.characters.refusal)

    def end(self, name: str) -> None:
        super().end(name)
        if name == "si":
            self.count.spend(1)
            self.characters.spend(self.length)
            self.strings.append(self.taken())


class _Sheet(_Text):
    def __init__(self, book: "_Book", merges: list[Merge] | None) -> None:
        super().__init__()
        self.book, self.merges = book, merges
        self.ready: list[tuple[int, list[str]]] = []
        self.line = self.column = self.characters = 0
        self.cells: list[str] = []
        self.cell: Attributes = {}
        self.formula = self.saved = False

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "c":
            self.cell = attributes
            self.formula = self.saved = False
        elif name == "v":
            self.gathering = self.saved = True
        elif name == "f":
            self.formula = True
        elif name == "row":
            self.line = int(float(attributes.get("r", self.line + 1)))
            self.cells, self.column, self.characters = [], 0, 0
        elif name == "mergeCell" and self.merges is not None:
            left, top, _, bottom = range_boundaries(attributes["ref"])
            if left and top and bottom and bottom > top:
                self.book.merges.spend(1)
                self.merges.append((left - 1, top, bottom))
        else:
            super().start(name, attributes)

    def end(self, name: str) -> None:
        self.gathering = False
        if name == "c":
            self._place(self._value())
        elif name == "row":
            self.ready.append((self.line, self.cells))
            self.cells = []
        elif name == "rPh":
            self.phonetic = False

    def _place(self, text: str) -> None:
        reference = self.cell.get("r")
        self.column = column_index_from_string(reference.rstrip("0123456789")) if reference else self.column + 1
        if self.column > LAST_COLUMN:
            raise Unreadable(f"Line {self.line} has more than {LAST_COLUMN:,} cells.")
        if not text:
            return
        self.characters += len(text)
        if self.characters > MEGABYTE:
            raise Unreadable(f"Line {self.line} has more than {MEGABYTE:,} characters.")
        if (gap := self.column - 1 - len(self.cells)) < 0:
            raise Unreadable(_DAMAGED)
        if gap:
            self.book.gaps.spend(gap)
            self.cells += [""] * gap
        self.cells.append(text)

    def _value(self) -> str:
        kind, text = self.cell.get("t", "n"), self.taken()
        if self.formula:
            # A program that can't calculate leaves nothing, or leaves 0 and asks for a calculation on opening.
            if self.book.uncalculated and text in ("", "0"):
                return NO_VALUE
            if not text and not (kind == "str" and self.saved):
                return NO_VALUE
        if not text:
            return ""
        if kind == "s":
            if (index := int(text)) < 0:
                raise Unreadable(_DAMAGED)
            return self.book.strings[index]
        if kind == "n":
            return self.book.number(text, int(self.cell.get("s") or 0))
        if kind == "b":
            return "TRUE" if int(text) else "FALSE"
        return _moment(from_ISO8601(text)) if kind == "d" else text


class _Book:
    def __init__(self, archive: zipfile.ZipFile, budget: Budget, zeros: bool) -> None:
        self.archive, self.budget, self.zeros = archive, budget, zeros
        self.merges = Allowance(MAX_MERGES, "The workbook has more than {:,} merged cells.")
        self.gaps = Allowance(budget.cells.most, budget.cells.refusal)  # spent before a row is handed on
        if sum(member.file_size for member in archive.infolist()) > budget.unpacked.most:
            raise Unreadable(budget.unpacked.refusal)
        main = dict(self._relations("").values())["officeDocument"]
        relations = self._relations(main)
        sheets, properties, calculation = self._index(main, "sheets/sheet", "workbook/workbookPr", "workbook/calcPr")
        visible = [sheet for sheet in sheets if sheet.get("state", "visible") == "visible"]
        self.sheets = [(sheet["name"][:100], relations[sheet["id"]][1]) for sheet in visible]
        if len(self.sheets) > MAX_SHEETS:
            raise Unreadable(f"The workbook has more than {MAX_SHEETS} sheets.")
        self.epoch = MAC_EPOCH if _is_set(properties, "date1904") else WINDOWS_EPOCH
        self.uncalculated = _is_set(calculation, "fullCalcOnLoad")
        parts = {kind: part for kind, part in relations.values() if part in archive.NameToInfo}
        self.formats = self._formats(parts["styles"]) if "styles" in parts else []
        shared = _Strings(budget)
        if "sharedStrings" in parts:
            stated = replace(shared.count)
            list(self._parse(parts["sharedStrings"], shared, lambda chunk: stated.spend(chunk.count(b"<si"))))
        self.strings = shared.strings

    def lines(self, part: str, merges: list[Merge] | None) -> Lines:
        sheet = _Sheet(self, merges)
        for _ in self._parse(part, sheet):
            ready, sheet.ready = sheet.ready, []
            yield from ready

    def number(self, text: str, style: int) -> str:
        shown_as = self.formats[style] if 0 <= style < len(self.formats) else ""
        whole = text.isascii() and text.isdigit() and len(text) <= 40
        if whole and not shown_as:
            return text
        if shown_as.startswith("0"):  # a code such as 00123, which a spreadsheet keeps as a number
            if whole and self.zeros:
                return text.zfill(len(shown_as))
            shown_as = ""
        if shown_as in ("date", "duration"):
            try:
                return _moment(from_excel(float(text), self.epoch, timedelta=shown_as == "duration"))
            except (OverflowError, ValueError):
                return "#VALUE!"
        number = Decimal(text if whole else f"{float(text):.15g}")  # Excel keeps 15 digits
        return f"{(number * 100).normalize():f}%" if shown_as else f"{number:f}"

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        (found,) = self._index(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationships/Relationship")
        return {
            each["Id"]: (
                each["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, each["Target"])).lstrip("/"),
            )
            for each in found
        }

    def _formats(self, part: str) -> list[str]:
        """How each style shows a number."""
        own, styles = self._index(part, "numFmts/numFmt", "cellXfs/xf", most=MAX_STYLE_ELEMENTS, of="styles")
        if len(own) > MAX_FORMATS:
            raise Unreadable(f"The workbook has more than {MAX_FORMATS:,} number formats.")
        codes = BUILTIN_FORMATS | {int(each["numFmtId"]): each.get("formatCode", "")[:255] for each in own}
        shown_as = {number: _shown_as(code) for number, code in codes.items()}
        return [shown_as.get(int(style.get("numFmtId", 0)), "") for style in styles]

    def _index(
        self, part: str, *wanted: str, most: int = _MAX_INDEX_ELEMENTS, of: str = "sheets and names"
    ) -> list[list[Attributes]]:
        index = _Index(*wanted)
        own = Allowance(most, f"The workbook has too many {of}: over {{:,}} XML elements.")
        # Attributes are kept, and so weigh too.
        list(self._parse(part, index, lambda chunk: own.spend(elements(chunk) + chunk.count(b"=") // 8)))
        return list(index.found.values())

    def _chunks(self, part: str) -> Iterator[bytes]:
        # Of these two methods, zipfile never unpacks more than it is asked for, or than the stated size.
        if self.archive.getinfo(part).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Unreadable(_DAMAGED)
        with self.archive.open(part) as file:
            while chunk := file.read(_CHUNK):
                yield chunk

    def _parse(self, part: str, handler: _Handler, weigh: Callable[[bytes], None] | None = None) -> Iterator[None]:
        """Pauses after each chunk. The whole part is weighed first."""
        for chunk in self._chunks(part):
            self.budget.unpacked.spend(len(chunk))
            self.budget.elements.spend(elements(chunk))
            if weigh:
                weigh(chunk)
        depth = 0
        handle_start, handle_end = handler.start, handler.end

        def start(name: str, attributes: Attributes) -> None:
            nonlocal depth
            depth += 1
            handle_start(name.rpartition(":")[2] if ":" in name else name, attributes)

        def end(name: str) -> None:
            nonlocal depth
            depth -= 1
            handle_end(name.rpartition(":")[2] if ":" in name else name)

        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = handler.text
        yield from feed(parser, self._chunks(part), lambda: depth, _DAMAGED)


def _is_set(elements: list[Attributes], name: str) -> bool:
    return any(each.get(name) in ("1", "true") for each in elements)


@lru_cache(maxsize=256)
def _shown_as(code: str) -> str:
    if is_date_format(code):
        return "duration" if is_timedelta_format(code) else "date"
    if re.fullmatch("0{2,20}", code):
        return code
    return "percent" if "%" in re.sub(r'"[^"]*"|\\.', "", code) else ""


def _moment(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return value.isoformat() if isinstance(value, date | time) else str(value)

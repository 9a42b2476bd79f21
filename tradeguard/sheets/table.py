"""Reads a table as people save one: CSV in any usual encoding and delimiter, or xlsx."""

import codecs
import csv
import io
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from tradeguard.sheets.bounds import MAX_BYTES, MAX_COLUMNS, MAX_FILLED, MAX_ROWS, MEGABYTE, SAVE_AS, Budget, Unreadable

_DELIMITERS = "\t;|,"  # a comma comes last, because it also groups digits
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLANKS = " \t\r\n\f\v\x1a\u00a0\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"


class Row(NamedTuple):
    line: int
    cells: list[str]
    width: int = 0  # with the empty cells at its end


@dataclass(frozen=True)
class Table:
    """Cells are trimmed text. Empty rows, and empty cells at the end of a row, are gone."""

    rows: list[Row]
    delimiter: str = ""  # empty for xlsx, whose numbers always have a decimal point


def read_table(
    data: bytes,
    *,
    max_bytes: int = MAX_BYTES,
    max_rows: int = MAX_ROWS,
    max_filled: int = MAX_FILLED,
    wanted: Callable[[list[Row]], bool] | None = None,
    zeros: bool = False,
) -> Table:
    """Of a workbook, read the one visible sheet that is `wanted`, or else the first that has anything in it.

    With `zeros`, a number that a spreadsheet shows as 00123 is read so, and not as 123.
    """
    if len(data) > max_bytes:
        raise Unreadable(f"The file is larger than {max_bytes // MEGABYTE} MB.")
    budget = Budget(max_bytes, max_rows, max_filled)
    if data.startswith(b"PK\x03\x04"):
        return Table(_choose(_sheets(data, budget, zeros), wanted))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise Unreadable(f"This is an old or password-protected Excel file. {SAVE_AS}")
    text = decode(data)
    if hint := re.match(r'"?sep=([\t;|,])"?[;,\t]*(?=[\r\n])', text, re.IGNORECASE):
        text, delimiter = text[hint.end() :], hint[1]
    else:
        delimiter = _sniff(text)
    if text.count(delimiter) > max_filled:  # to be refused, it need not be held in memory first
        for _ in _tidy(_csv_rows(text, delimiter), Budget(max_bytes, max_rows, max_filled)):
            pass
    return Table(list(_tidy(_csv_rows(text, delimiter), budget)), delimiter)


def read_workbook(data: bytes) -> dict[str, Table]:
    """Every visible sheet, by name. A cell that is merged over several rows counts in each."""
    if len(data) > MAX_BYTES:
        raise Unreadable(f"The file is larger than {MAX_BYTES // MEGABYTE} MB.")
    if not data.startswith(b"PK\x03\x04") or b"opendocument" in data[:100]:
        raise Unreadable(
            "This is not an xlsx workbook. Save it as xlsx, without a password, so that it keeps its sheets."
        )
    budget = Budget(MAX_BYTES, MAX_ROWS, MAX_FILLED)
    merges: dict[str, list[tuple[int, int, int]]] = {}
    sheets = _sheets(data, budget, True, merges)
    for name, rows in sheets.items():
        lines = [row.line for row in rows]
        for column, top, bottom in merges[name]:
            first = bisect_left(lines, top)
            if lines[first : first + 1] == [top] and (text := "".join(rows[first].cells[column : column + 1])):
                for row in rows[first + 1 : bisect_right(lines, bottom)]:
                    gap = max(column + 1 - len(row.cells), 0)
                    budget.cells.spend(gap)
                    budget.filled.spend(1)
                    budget.characters.spend(len(text))
                    row.cells.extend([""] * gap)
                    row.cells[column] = text
    return {name: Table(rows) for name, rows in sheets.items()}


def heading(cell: str) -> str:
    """A column's name without case, spaces or punctuation: `Long UMR` and `long_umr` are the same."""
    return re.sub(r"[\W_]+", "", cell[:200].casefold())


def find_header(rows: list[Row], names: Collection[str], at_least: int = 2) -> int | None:
    """The index of the first row, among any titles at the top, that has `at_least` of these column names."""
    known = {heading(name) for name in names}
    for index, row in enumerate(rows[:50]):
        if len(known.intersection(map(heading, row.cells))) >= at_least:
            return index
    return None


def decode(data: bytes) -> str:
    encoding = next((name for mark, name in _BOMS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise Unreadable(f"The file is damaged or cut short at byte {error.start:,}.") from None
        text = data.decode(_code_page(data), "replace")
    if "\0" in text or text.startswith("%PDF"):
        raise Unreadable(f"This is not a text file. {SAVE_AS}")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:1000]
    for half, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if half.count(0) * 2 > len(half):
            return encoding
    return None


def _code_page(data: bytes) -> str:
    """What Windows saves as "ANSI", in English or in Chinese."""
    from charset_normalizer import from_bytes

    match = from_bytes(data, cp_isolation=["cp1252", "cp950", "gb18030"]).best()
    return match.encoding if match else "cp1252"


def _sniff(text: str) -> str:
    sample = re.sub(r'"[^"\n]*"', "x", text[:20_000])
    lines = sample.splitlines()[:200]
    for columns in (3, 2):
        scores = {each: sum(_width(line, each) >= columns for line in lines) for each in _DELIMITERS}
        if best := max(scores.values()):
            return next(each for each in _DELIMITERS if scores[each] * 2 > best)
    return ","


def _width(line: str, delimiter: str) -> int:
    if delimiter == "\t":
        line = re.sub(r"\t?([,;])\t?", r"\1", line)  # a tab beside another delimiter is only padding
    return sum(bool(cell.strip()) for cell in line.split(delimiter))


def _csv_rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    line, length = 1, 0

    def lines() -> Iterator[str]:
        """csv makes all the cells of a row before it gives any, and quotation marks can spread a row over lines."""
        nonlocal length
        file = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")  # StringIO takes 4 bytes a character
        while each := file.readline(MEGABYTE + 1):
            length += len(each)
            if length > MEGABYTE:
                raise Unreadable(f"Line {line} has more than {MEGABYTE:,} characters.")
            yield each

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield line, cells
            line, length = reader.line_num + 1, 0
    except csv.Error:
        raise Unreadable(f"Line {line} has a cell that is too long. Is a quotation mark left open?") from None


def _tidy(lines: Iterable[tuple[int, list[str]]], budget: Budget) -> Iterator[Row]:
    for line, raw in lines:
        budget.cells.spend(len(raw) + 4)  # an empty row takes time too
        if not any(raw):
            continue
        budget.characters.spend(sum(map(len, raw)))
        cells = [cell.strip(_BLANKS) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise Unreadable(f"Line {line} has more than {MAX_COLUMNS} columns.")
        budget.filled.spend(len(cells) - cells.count(""))
        if cells:
            budget.rows.spend(1)
            yield Row(line, cells, len(raw))


def _sheets(
    data: bytes, budget: Budget, zeros: bool, merges: dict[str, list[tuple[int, int, int]]] | None = None
) -> dict[str, list[Row]]:
    from tradeguard.sheets.workbook import read_sheets  # it loads openpyxl, which a CSV file has no need to wait for

    sheets: dict[str, list[Row]] = {}
    read_sheets(
        data, budget, lambda name, lines: sheets.update({name: list(_tidy(lines, budget))}), zeros=zeros, merges=merges
    )
    return sheets


def _choose(sheets: dict[str, list[Row]], wanted: Callable[[list[Row]], bool] | None) -> list[Row]:
    names = [name for name, rows in sheets.items() if wanted and wanted(rows)]
    if len(names) > 1:
        raise Unreadable(f"The sheets {' and '.join(names)} could each be the one meant. Keep one, or hide the others.")
    return sheets[names[0]] if names else next(filter(None, sheets.values()), [])

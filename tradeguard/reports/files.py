"""Rows as .LIS text or as a workbook, a piece at a time. Neither lets a spreadsheet run a user's text.

The workbook is written here because openpyxl sends nothing until its last row, and takes minutes over a million.
"""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any
from xml.sax.saxutils import escape

Row = Sequence[str]

ROWS_A_PIECE = 1000
ROWS_A_SHEET = 1_048_575  # Excel's limit, less the header
BYTES_A_SHEET = 1_900_000_000  # past 2 GB a zip member needs Zip64, which not every spreadsheet reads
LONGEST_CELL = 32_767

_FORMULA = re.compile(r"(?!-\d+(\.\d+)?$)\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?%?")
_SPECIAL = re.compile(r"[&<>]|_x")
_EXCEL_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"

# Style 1 is the header's, and style 2 a percentage.
_STYLES = f"""<styleSheet xmlns="{_MAIN}">
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>
<xf numFmtId="10" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>"""
_SHEET_START = f"""<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols><col min="1" max="26" width="22" customWidth="1"/></cols><sheetData>"""


def lis(header: Row, rows: Iterable[Row]) -> Iterator[bytes]:
    rows = chain([header], rows)
    while piece := list(islice(rows, ROWS_A_PIECE)):
        text = io.StringIO()
        risky = {cell for cell in set(chain.from_iterable(piece)) if _FORMULA.match(cell)}
        if risky:
            piece = [[f"'{cell}" if cell in risky else cell for cell in row] for row in piece]
        csv.writer(text, lineterminator="\n").writerows(piece)
        yield text.getvalue().encode()


class _Pipe(io.RawIOBase):
    """Takes what zipfile writes. It can't seek, so zipfile never goes back."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, data: Any) -> int:
        self._pieces.append(bytes(data))
        return len(data)

    def drain(self) -> bytes:
        pieces, self._pieces = self._pieces, []
        return b"".join(pieces)


def xlsx(title: str, header: Row, rows: Iterable[Row], numeric: Collection[str]) -> Iterator[bytes]:
    return workbook([(title, header, rows)], numeric)


def workbook(tables: Iterable[tuple[str, Row, Iterable[Row]]], numeric: Collection[str]) -> Iterator[bytes]:
    """Rows past what a sheet holds go on in the next. Only the `numeric` columns ever hold anything but text."""
    pipe, names = _Pipe(), list[str]()
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for title, header, table in tables:
            heading = "".join(f'<c s="1" t="inlineStr"><is><t>{escape(name)}</t></is></c>' for name in header)
            writers = [_number_or_text if name in numeric else _text for name in header]
            last_column = chr(ord("A") + len(header) - 1)
            rows, sheets = iter(table), 0
            piece = list(islice(rows, 1))
            while piece or not sheets:
                sheets += 1
                names.append(f"{title} {sheets}" if sheets > 1 else title)
                with book.open(f"xl/worksheets/sheet{len(names)}.xml", "w") as sheet:
                    size, written = sheet.write(f'{_SHEET_START}<row r="1">{heading}</row>'.encode()), 0
                    while piece and written < ROWS_A_SHEET and size < BYTES_A_SHEET:
                        text = _rows(piece, written + 2, writers)
                        size, written = size + sheet.write(text.encode()), written + len(piece)
                        yield pipe.drain()
                        piece = list(islice(rows, min(ROWS_A_PIECE, ROWS_A_SHEET - written) or 1))
                    sheet.write(f'</sheetData><autoFilter ref="A1:{last_column}{written + 1}"/></worksheet>'.encode())
        for name, text in _other_parts(names).items():
            book.writestr(name, text)
    yield pipe.drain()


def _rows(piece: list[Row], first: int, writers: Sequence[Callable[[str], str]]) -> str:
    """Column by column, since most of a column's cells are the same few texts."""
    columns = []
    for write, texts in zip(writers, zip(*piece, strict=True), strict=True):
        cells = {text: write(text) for text in set(texts)}
        columns.append(map(cells.__getitem__, texts))
    rows = enumerate(zip(*columns, strict=True), first)
    return "".join(f'<row r="{number}">{"".join(row)}</row>' for number, row in rows)


def _text(text: str) -> str:
    if not text:
        return "<c/>"
    text = text[:LONGEST_CELL]
    if _SPECIAL.search(text):
        text = _EXCEL_ESCAPE.sub("_x005F_", escape(text))
    space = ' xml:space="preserve"' if text[0] == " " or text[-1] == " " else ""
    return f'<c t="inlineStr"><is><t{space}>{text}</t></is></c>'


def _number_or_text(text: str) -> str:
    # A spreadsheet keeps 15 digits, and shows more than 11 with an exponent.
    if len(text) > 11 or not _NUMBER.fullmatch(text):
        return _text(text)
    return f'<c s="2"><v>{text[:-1]}E-2</v></c>' if text[-1] == "%" else f"<c><v>{text}</v></c>"


def _other_parts(names: list[str]) -> dict[str, str]:
    sheets = list(enumerate(names, 1))
    parts = [("worksheet", f"worksheets/sheet{number}.xml") for number, _ in sheets] + [("styles", "styles.xml")]
    types = "".join(f'<Override PartName="/xl/{path}" ContentType="{_TYPE}.{kind}+xml"/>' for kind, path in parts)
    listed = "".join(f'<sheet name="{name}" sheetId="{number}" r:id="rId{number}"/>' for number, name in sheets)
    return {
        "[Content_Types].xml": (
            f'<Types xmlns="{_PACKAGE}/content-types">'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            '<Default Extension="xml" ContentType="application/xml"/>'
            f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>{types}</Types>'
        ),
        "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}"><sheets>{listed}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": _relationships(parts),
        "xl/styles.xml": _STYLES,
    }


def _relationships(parts: list[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
        for number, (kind, path) in enumerate(parts, 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{listed}</Relationships>'

"""Writes tables that a spreadsheet opens without turning text into a formula, or rounding a number."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

Cells = Sequence[str | int | Decimal]
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(rows: Iterable[Cells]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in row] for row in rows)
    return text.getvalue().encode()


def _inert(cell: str | int | Decimal) -> str | int:
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA) else cell


def from_csv(cell: str) -> str:
    """Text as it was before `csv_bytes` guarded it."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA) else cell


class Sheet(NamedTuple):
    title: str
    rows: Iterable[Cells]
    widths: Sequence[int] = ()
    headed: bool = False  # its first row is bold, and stays in view
    text_columns: int = 0  # in so many from the left, 00123 or 1-2 stays as it is typed


def xlsx_bytes(rows: Iterable[Cells], *, title: str = "Sheet", widths: Sequence[int] = ()) -> bytes:
    return workbook_bytes([Sheet(title, rows, widths)])


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def typed(value: str | int | Decimal) -> object:
        if isinstance(value, Decimal):  # a spreadsheet keeps 15 digits of a number
            return value if len(value.as_tuple().digits) <= 15 else f"{value:f}"
        if isinstance(value, str):
            value = ILLEGAL_CHARACTERS_RE.sub("", value)
            if not value.startswith(("=", "#")):  # which openpyxl takes for a formula or an error
                return value
            cell = WriteOnlyCell(sheet, value)
            cell.data_type = "s"
        else:
            cell = WriteOnlyCell(sheet, value)
            cell.number_format = "0"  # the General format shows, and saves to CSV, 9.22337E+14
        return cell

    def as_text(value: str | int | Decimal, *, bold: bool = False) -> object:
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", str(value)))
        cell.data_type, cell.number_format = "s", "@"
        if bold:
            cell.font = Font(bold=True)
        return cell

    book = Workbook(write_only=True)
    for each in sheets:
        sheet, rows, texts = book.create_sheet(each.title), iter(each.rows), each.text_columns
        for column, width in enumerate(each.widths, 1):
            dimension = sheet.column_dimensions[get_column_letter(column)]
            dimension.width = width
            if column <= texts:
                dimension.number_format = "@"
        if each.headed:
            sheet.freeze_panes = "A2"
            sheet.append([as_text(value, bold=True) for value in next(rows)])
        for row in rows:
            sheet.append([*map(as_text, row[:texts]), *map(typed, row[texts:])])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()

"""Fuzz the table reader and the limits file parser: python fuzz/limits_file.py -max_total_time=60

See driver.py. Random bytes never make a zip, so an input may also be given as a workbook's sheet, or have its bytes
stand for whole words. Whatever arrives, nothing may raise, every value must be in range, and a file that is read
without a fault must give the same rows when they are written out and read again.
"""

import io
import zipfile

import driver

with driver.instrumented():
    from tradeguard.engine.protocol.limits import LIMITS
    from tradeguard.sheets.limits_file import parse
    from tradeguard.sheets.limits_layout import TREE_NAMES
    from tradeguard.sheets.writing import csv_bytes, xlsx_bytes

SHEET = "xl/worksheets/sheet1.xml"
WORKBOOK = zipfile.ZipFile(
    io.BytesIO(xlsx_bytes([["A_B_C", "MAX_SIZE", 900, "N", "HSIF"], ["A_B_C", "ORDER_RATE", 5]]))
)
WORDS = [
    "A_B_C,",
    "A_B_C,MAX_SIZE,",
    "A_B_C;ORDER_RATE;",
    ",N,HSIF\n",
    ",Y,HSIF\n",
    "PTLG,Limit,Value",
    "000",
    *LIMITS,
    *TREE_NAMES,
]


def as_words(data: bytes) -> bytes:
    return "".join(chr(byte) if byte < 128 else WORDS[byte % len(WORDS)] for byte in data).encode()


def as_workbook(data: bytes) -> bytes:
    sheet = WORKBOOK.read(SHEET)
    at = len(sheet) - 1 - int.from_bytes(data[:2]) % len(sheet)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name in WORKBOOK.namelist():
            archive.writestr(
                name, sheet[:at] + data[3:] + sheet[at + data[2] % 4 :] if name == SHEET else WORKBOOK.read(name)
            )
    return file.getvalue()


def one_input(data: bytes) -> None:
    if len(data) < 4:
        return
    form, data = data[0], data[1:]
    file = parse(as_workbook(data) if form == 0 else as_words(data) if form % 2 else data)
    assert file.rows or file.tree or file.faults
    assert all(row.value is None or not LIMITS[row.name].fault(row.value) for row in file.rows)
    if not file.faults and all(row.ptlg == "A_B_C" and row.tradable in ("", "HSIF") for row in file.rows):
        flags = {True: "Y", False: "N"}
        again = parse(
            csv_bytes([row.ptlg, row.name, row.value or 0, flags[row.value is None], row.tradable] for row in file.rows)
        )
        assert [row[1:] for row in again.rows] == [row[1:] for row in file.rows]


if __name__ == "__main__":
    driver.run(one_input, [b"\2A_B_C,MAX_SIZE,900,N,HSIF\nA_B_C,ORDER_RATE,5\n", b"\0\0\x80\0<c/>"])

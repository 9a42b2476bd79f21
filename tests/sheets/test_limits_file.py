import io
import zipfile
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook, load_workbook

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.sheets.limits_file import parse
from tradeguard.sheets.numbers import decimal_number, whole_number
from tradeguard.sheets.table import Unreadable, read_table
from tradeguard.sheets.writing import csv_bytes, xlsx_bytes

G = "HKCZZA_HKZZA_BASE"
ROWS = [[G, "MAX_SIZE", 1500, "N", "HSIF"], [G, "GROSS_FUTURES", 250_000_000], [G, "WARN_PERCENT", 100]]
CLEAN = csv_bytes(ROWS).decode().replace("\r", "")
MEANT = [(G, "MAX_SIZE", "HSIF", 1500), (G, "GROSS_FUTURES", "", 250_000_000), (G, "WARN_PERCENT", "", 100)]


def workbook(*sheets, edit=lambda sheet: None):
    book = Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    edit(sheet)
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_percentage(sheet):
    sheet["C3"], sheet["C3"].number_format = 1, "0%"


FORMS = {
    "clean": CLEAN,
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "Big5 title": f"風險限額\n{CLEAN}".encode("cp950"),
    "Windows spaces": CLEAN.replace("250000000", "250\xa0000\xa0000").encode("cp1252"),
    "semicolons": CLEAN.replace(",", ";").replace("1500", "1,500").replace("250000000", "250,000,000"),
    "European": CLEAN.replace(",", ";").replace("1500", "1.500").replace("250000000", "250.000.000,00"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title and header": f"Limits for {G}; Monday\n\nPTLG,Limit,Value,Remove,Tradable\n{CLEAN}",
    "other order": f"Tradable,Value,Limit,Group,Remove,Who\nHSIF,1500,MAX_SIZE,{G},N,me\n,250m,GROSS_FUTURES,{G}\n"
    f",100,WARN_PERCENT,{G}",
    "empty rows and cells": CLEAN.replace("\n", ",,,\n,,,,\n \n"),
    "empty columns": CLEAN.replace(G, f",{G},"),
    "case and spaces": CLEAN.lower().replace(",", " , ").replace("max_size", "Max Size"),
    "tabs as padding": CLEAN.replace(",", ",\t"),
    "M for N": CLEAN.replace(",N,", ",M,"),
    "full width": CLEAN.replace("HSIF", "ＨＳＩＦ").replace("1500", "１５００"),
    "quoted groups": CLEAN.replace("250000000", '"250,000,000"').replace("1500", "1500.0"),
    "bare groups": CLEAN.replace("250000000", "250,000,000").replace("1500", "1,500"),
    "units": CLEAN.replace("250000000", "HK$250m").replace("1500", "1.5k").replace(",100\n", ",100%\n"),
    "repeated": CLEAN + "# again\n" + CLEAN,
    "xlsx": xlsx_bytes(ROWS),
    "xlsx with a cover": workbook([["Read me"]], [["Limits"], [], *ROWS]),
    "xlsx percentage": workbook(ROWS, edit=as_percentage),
}


def parsed(content):
    return parse(content.encode() if isinstance(content, str) else content)


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_gives_the_clean_files_result(form):
    file = parsed(FORMS[form])
    assert (file.faults, [row[1:] for row in file.rows]) == ([], MEANT)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("ORDER_RAT,5", "The nearest is ORDER_RATE"),
        ("ORDER_RATE,9.22337E+14", "rounded by a spreadsheet"),
        ("ORDER_RATE,922337000000000", "rounded by a spreadsheet"),
        ("ORDER_RATE,5.000", "could mean 5 or 5000"),
        ("ORDER_RATE,1.5", "not a whole number"),
        ("ORDER_RATE,1,5", "nothing follows"),
        ("ORDER_RATE,-1", "from 0 to"),
        ("ORDER_RATE,50%", "not a number"),
        ("ORDER_RATE,", "has no value"),
        ("ORDER_RATE,5,N,HSIF", "nothing follows"),
        ("MAX_SIZE,5", "followed by N"),
        ("MAX_SIZE,5,X,HSIF", "fourth field"),
        ('ORDER_RATE,"5', "quotation mark"),
    ],
)
def test_a_bad_first_row_is_named_and_never_taken_for_a_title(row, words):
    (fault,) = parsed(f"\n{G},{row}\n{CLEAN}").faults
    assert fault.line == 2 and words in fault.text


def test_removals():
    assert [row.value for row in parsed(f"{G},MAX_SIZE,,Y,SOMC\n{G},OPEN_BUY,,y,somc").rows] == [None]
    assert "both set and removed" in parsed(f"{CLEAN}{G},OPEN_BUY,0,Y,HSIF").faults[0].text
    assert {command["value"] for command in parsed(f"{G},MAX_SIZE,0,Y,SOMC").commands()} == {NO_LIMIT}


def bomb():
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(5 * 2**20))
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: bytes(2**20 + 1), "larger than 1 MB"),
        (lambda: b"a\n" * 101, "more than 100 rows"),
        (lambda: b"," * 5000, "more than 4,000 cells"),
        (bomb, "unpacks to more than 4 MB"),
        (lambda: xlsx_bytes(ROWS)[:-200], "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(99), "old or password-protected"),
        (lambda: CLEAN.encode("utf-16")[:-1], "cut short"),
        (lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
    ],
)
def test_an_unreadable_file_is_refused_with_its_cause(content, words):
    with pytest.raises(Unreadable, match=words):
        read_table(content(), max_bytes=2**20, max_rows=100)


def test_two_sheets_of_limits_are_not_guessed_between():
    assert "could each be the one meant" in parsed(workbook(ROWS, ROWS)).faults[0].text


def test_written_text_never_becomes_a_formula():
    assert csv_bytes([["=1+1", -5]]) == b"'=1+1,-5\r\n"
    text, number = next(load_workbook(io.BytesIO(xlsx_bytes([["=1+1", NO_LIMIT]]))).active.rows)
    assert (text.data_type, number.value, number.number_format) == ("s", NO_LIMIT, "0")


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.integers(0, NO_LIMIT), st.sampled_from([",", " ", "'", "\u202f", ""]), st.sampled_from(["", ".0", ".00"]))
def test_grouped_digits_are_read_exactly(value, mark, zeros):
    assert whole_number(f"{value:,}".replace(",", mark) + zeros) == value


@pytest.mark.parametrize(
    ("text", "comma", "value"),
    [("1,234.5", True, "1234.5"), ("1.234,5", False, "1234.5"), ("1,234", False, "1234"), ("1,234", True, "1.234")],
)
def test_decimal_marks(text, comma, value):
    assert decimal_number(text, decimal_comma=comma) == Decimal(value)


@pytest.mark.parametrize("first", ["ALGO,ORDER_RAT,5", "A_B_C,order_rat"])
def test_a_mistyped_first_row_is_not_taken_for_a_title(first):
    faults = parse(f"{first}\nALGO,NET_FUTURES,5\n".encode()).faults
    assert [(fault.line, "The nearest is ORDER_RATE" in fault.text) for fault in faults] == [(1, True)]

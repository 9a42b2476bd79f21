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
    [
        ("5E-01", False, "0.5"),
        ("1,234.5", True, "1234.5"),
        ("1.234,5", False, "1234.5"),
        ("1,234", False, "1234"),
        ("1,234", True, "1.234"),
    ],
)
def test_decimal_marks(text, comma, value):
    assert decimal_number(text, decimal_comma=comma) == Decimal(value)


@pytest.mark.parametrize("first", ["ALGO,ORDER_RAT,5", "A_B_C,order_rat"])
def test_a_mistyped_first_row_is_not_taken_for_a_title(first):
    faults = parse(f"{first}\nALGO,NET_FUTURES,5\n".encode()).faults
    assert [(fault.line, "The nearest is ORDER_RATE" in fault.text) for fault in faults] == [(1, True)]


@pytest.mark.parametrize("top", ["", "Limits for Monday\n", "Group,Limit,Value\n"])
@pytest.mark.parametrize(
    "first",
    [
        "HKQRS,Gross exposure,5m",
        "HKQRS,Gross exposure,No limit",
        "HKQRS,Gross exposure,5mm",
        "HK QRS,Gross exposure,5m",
        "HKQRS;Gross exposure;5m",
        "ALGO,Gross exposure,five",
        "ALGO,5m",
        "*,Gross exposure",
        "#REF!,NET_OPTIONS,5",
    ],
)
def test_a_faulty_first_row_is_reported_whatever_its_group_is_called(top, first):
    faults = parsed(f"{top}{first}\nALGO,NET_FUTURES,5\nALGO,NET_OPTIONS,5\nALGO,ORDER_RATE,5\n").faults
    assert [fault.line for fault in faults] == [top.count("\n") + 1]


@pytest.mark.parametrize(
    "title",
    ["Limits for Monday, 16 November, 2026", "Exported,by me,2026-11-16", "Version,3", "組別,限額,數值", f"Group,{G}"],
)
def test_a_title_is_still_passed_over(title):
    file = parsed(f"{title}\n{CLEAN}")
    assert (file.faults, [row[1:] for row in file.rows]) == ([], MEANT)


@pytest.mark.parametrize(
    ("columns", "cells", "meant"),
    [
        ("Value", "30,000,000", 30_000_000),
        ("Value,Remove,Tradable", "30,000,000", 30_000_000),
        ("Value,Remove,Tradable,Note", "30,000,000,,,why", 30_000_000),
        ("Tradable,Remove,Value", ",,30,000,000", 30_000_000),
        ("Tradable,Remove,Value,Note", ",,30,000,000,why", 30_000_000),
        ("Tradable,Remove,Value,Note", ",,30,000,000", "could be one number"),
        ("Tradable,Remove,Value", ",,30,00,000", "nothing follows"),
        ("Old value,New value", "130,500", 500),
        ("Old value,New value", "130,", "has no value"),
        ("Old value,New value", '"1,000","2,000"', 2000),
        ("Old value,New value", "1,000,2,000", "could be one number"),
        ("Old value,New value", "1,500,", "could be one number"),
        ("Old value,New value,Note", "1,500,7000", "could be one number"),
        ("Before,After", "130,500", "could be one number"),
        ("Value,New value", "130,500", "could be one number"),
        ("New value,Old value", "1300,500", 1300),
        ("Value,Note", "30m,asked for", 30_000_000),
        ("New value,Old value", ",500", "has no value"),
        ("New value,Old value,Remove,Tradable", "130,500,,", "could be one number"),
        ("New value,Old value,Remove,Tradable", "130.0,500,,", 130),
    ],
)
def test_commas_under_a_header_are_read_as_it_says_or_refused(columns, cells, meant):
    file = parsed(f"Group,Limit,{columns}\n{G},GROSS_FUTURES,{cells}\n")
    if isinstance(meant, int):
        assert (file.faults, [row.value for row in file.rows]) == ([], [meant])
    else:
        assert not file.rows and meant in file.faults[0].text


@pytest.mark.parametrize("column", range(5))
def test_a_formula_with_no_saved_value_is_a_fault_in_any_column(column):
    first = [*ROWS[0][:column], "=A9", *ROWS[0][column + 1 :]]
    (fault,) = parsed(workbook([first, *ROWS[1:]])).faults
    assert fault.line == 1 and "no saved value" in fault.text


def test_a_cell_has_at_most_100_characters():
    assert not parsed(f"{'G' * 100},ORDER_RATE,5").faults
    for group in ("G" * 101, "\ufdfa" * 6):
        assert "longer than 100" in parsed(f"{group},ORDER_RATE,5").faults[0].text

import io
from datetime import date, datetime, time, timedelta

import pytest
from openpyxl import Workbook
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from tests.sheets.hostile import FILES, formatted, shared, styled, xlsx
from tradeguard.sheets.numbers import NO_VALUE
from tradeguard.sheets.table import Unreadable, read_table

ONE = "<row><c><v>1</v></c></row>"
SMALL = {"max_bytes": 2**20, "max_rows": 100, "max_filled": 1000}


def cells(content):
    return [row.cells for row in read_table(content).rows]


@pytest.mark.parametrize("name", FILES)
def test_a_hostile_file_is_refused_with_its_cause(name):
    make, words = FILES[name]
    with pytest.raises(Unreadable, match=words):
        read_table(make())


@pytest.mark.parametrize(
    ("make", "most", "bounds", "words"),
    [
        (
            lambda count: b"a\n".ljust(count, b" ").replace(b" " * 999, b" " * 998 + b"\n"),
            2**20,
            {"max_bytes": 2**20},
            "1 MB",
        ),
        (lambda count: b"a\n" * count, 100, SMALL, "100 rows"),
        (lambda count: xlsx(ONE * count, sheets=2), 50, SMALL, "100 rows"),
        (lambda count: b"a" + b"," * (count - 5), 4000, SMALL, "4,000 cells"),
        (lambda count: (b"a," * 100 + b"\n") * 9 + b"a," * (count - 900), 1000, SMALL, "1,000 filled"),
        (lambda count: b"a," * count, 500, {}, "500 columns"),
        (lambda count: ((b"a" * 99_999 + b",") * 11)[:count], 2**20, {}, "1,048,576 characters"),
        (lambda count: shared(2**14, count), 64, SMALL, "characters in all"),
        (lambda count: shared(count, 1), 32_767, {}, "32,767 characters"),
        (lambda count: xlsx(ONE, strings="<si/>" * count), 500, SMALL, "500 shared strings"),
        (lambda count: xlsx(ONE + f"<row>{'<c/>' * count}</row>"), 16_384, {}, "16,384 cells"),
        (lambda count: xlsx(ONE, sheets=count), 20, {}, "20 sheets"),
        (lambda count: xlsx(ONE, parts=count - 6), 10_000, {}, "10,000 parts"),
        (lambda count: styled(count - 2), 500_000, {}, "too many styles"),
        (formatted, 2000, {}, "2,000 number formats"),
        (lambda count: xlsx(ONE + "<a/>" * (count - 16)), 2**18, SMALL, "262,144 cells, values"),
    ],
)
def test_a_file_at_a_limit_is_read_and_one_past_it_is_not(make, most, bounds, words):
    assert read_table(make(most), **bounds).rows
    with pytest.raises(Unreadable, match=words):
        read_table(make(most + 1), **bounds)


@pytest.mark.parametrize("iso_dates", [False, True])
@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_each_kind_of_cell_becomes_its_text(epoch, iso_dates):
    moment = datetime(2026, 11, 16, 9, 15, 1, 250_000)  # noqa: DTZ001 - a cell has no zone
    kinds = {
        "a & <b>": "a & <b>",
        922_337_203_685_477: "922337203685477",
        0.1 + 0.2: "0.3",
        -1e20: "-100000000000000000000",
        True: "TRUE",
        date(2026, 12, 30): "2026-12-30",
        moment: "2026-11-16T09:15:01.250000",
        time(9, 15): "09:15:00",
        timedelta(hours=9): "9:00:00",
        "#N/A": "#N/A",
        "=1+1": NO_VALUE,
    }
    book = Workbook(iso_dates=iso_dates)
    book.epoch = epoch
    book.active.append(list(kinds))
    book.create_sheet("Hidden", 0).append(["unseen"])
    book["Hidden"].sheet_state = "hidden"
    book.active = 1
    book.save(file := io.BytesIO())
    assert cells(file.getvalue()) == [list(kinds.values())]


def test_runs_prefixes_and_gaps_are_read_as_a_spreadsheet_shows_them():
    strings = "<si><r><t>HS</t></r> <r><rPr><b/></rPr><t>IF</t></r><rPh><t>sound</t></rPh></si>"
    row = '<x:row r="7"><x:c r="B7" t="s"><x:v>0</x:v></x:c><c/><c t="inlineStr"><is><t>N</t></is></c></x:row>'
    assert [row[:2] for row in read_table(xlsx(row, strings=strings)).rows] == [(7, ["", "HSIF", "", "N"])]


def test_a_formula_gives_its_saved_value_and_is_never_empty_or_zero_for_want_of_one():
    formulas = '<c t="str"><f>""</f><v/></c><c><f>2+2</f><v>4</v></c><c><f>2-2</f><v>0</v></c><c><f>2*2</f></c>'
    assert cells(xlsx(f"<row>{formulas}</row>")) == [["", "4", "0", NO_VALUE]]
    assert cells(xlsx(f"<row>{formulas}</row>", book='<calcPr fullCalcOnLoad="1"/>'))[0][1:3] == ["4", NO_VALUE]


@pytest.mark.parametrize(
    "row",
    [
        '<c t="s"><v>-1</v></c>',
        '<c t="s"><v>1</v></c>',
        "<c><v>x</v></c>",
        '<c r="B1"><v>1</v></c><c r="A1"><v>2</v></c>',
        "<c>",
    ],
)
def test_a_malformed_cell_is_never_guessed_at(row):
    with pytest.raises(Unreadable, match="damaged"):
        read_table(xlsx(f"<row>{row}</row>", strings="<si><t>a</t></si>"))

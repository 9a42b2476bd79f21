"""Files as people save them, read without a database."""

import io
from datetime import date, datetime

import openpyxl
import pytest

from tradeguard.exchange import listing, series_file
from tradeguard.sheets.table import Unreadable

CLEAN = "series,long_umr,short_umr\nHSIZ6,100000,98000.5\nHHIZ6,40000,39000\n"
FUTURE = {"kind": "future", "type": "HSIF", "class": "HSIFUT", "long_umr": "1", "short_umr": "1"}
SPREAD = {"kind": "combo", "type": "HSIS", "class": "HSISPREAD"}
LEGS = [{"series": "HSIZ6", "ratio": -1}, {"series": "HHIZ6", "ratio": 1}]
LISTED = {"HSIZ6": FUTURE, "HHIZ6": FUTURE, "HSIZ6/HHI": SPREAD | {"legs": LEGS}}


def workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def planned(content, *, rates=False):
    file = series_file.read(content.encode() if isinstance(content, str) else content, rates=rates)
    plan = listing.plan(file.lines, LISTED, today=date(2026, 11, 16), rates_only=rates)
    return plan.changes, sorted([*file.faults, *plan.faults])


@pytest.mark.parametrize(
    "content",
    [
        "\ufeff" + CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.partition("\n")[2],
        "Rates for Tuesday\n\n Short UMR ,Note,SERIES,Long UMR,,\n98000.50,x, hsiz6 ,100000,,\n\n39000,,HHIZ6,40000\n",
        'series,long_umr,short_umr\nHSIZ6,"100,000","98,000.50"\nHHIZ6,"HK$40,000",39k\n',
        "series;long_umr;short_umr\nHSIZ6;100.000;98.000,5\nHHIZ6;40.000;39 000\n",
        CLEAN + "HHIZ6,40000.00,39000\n",
        workbook([["Series", "Long", "Short"], ["HSIZ6", 100000, 98000.5], [], ["HHIZ6", "40000", 39000.0]]),
    ],
    ids=range(8),
)
def test_every_way_of_saving_gives_the_clean_files_rates(content):
    assert planned(content, rates=True) == (
        {
            "HSIZ6": FUTURE | {"long_umr": "100000", "short_umr": "98000.5"},
            "HHIZ6": FUTURE | {"long_umr": "40000", "short_umr": "39000"},
        },
        [],
    )


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("HSIZ6,1.5E+05,1", "rounded by a spreadsheet"),
        ("HSIZ6,100.000,1", "could mean 100 or 100000"),
        ("HSIZ6,-1,1", "must be from 0"),
        ("HSIZ6,0.001,1", "at most two decimals"),
        ("HSIZ6,100,000,90,000", "a comma in a number"),
        ("HSIZ6,,5", "has no long_umr"),
        ("HSIZ9,1,2", "no series HSIZ9"),
        (",1,2", "series is empty"),
        ("hhiz6,5,5", "also on line 2"),
    ],
)
def test_a_bad_rate_is_refused_by_line(row, fault):
    ((line, text),) = planned(f"series,long_umr,short_umr\nHHIZ6,4,4\n{row}\n", rates=True)[1]
    assert line == 3 and fault in text


@pytest.mark.parametrize("cell", ["2026-12-30", "20261230", "30/12/2026", "12/30/2026", "30-Dec-26", "30.12.2026"])
def test_an_expiry_is_read_in_any_form_that_leaves_no_doubt(cell):
    assert planned(f"series,expiry\nHSIZ6,{cell}") == ({"HSIZ6": FUTURE | {"expiry": "2026-12-30"}}, [])


def test_a_workbooks_own_dates_and_numbers_are_read_exactly():
    rows = [["series", "expiry", "tick", "strike"], ["HSIZ6", datetime(2026, 12, 30), 0.0001, 7.125]]  # noqa: DTZ001
    assert planned(workbook(rows))[0]["HSIZ6"] == FUTURE | {"expiry": "2026-12-30", "tick": "0.0001", "strike": "7.125"}


def test_every_fault_of_an_instruments_file_comes_at_once():
    rows = {
        "A1,future,T,C,03/04/2027": "could be 2027-03-04 or 2027-04-03",
        "A2,swap,T,C": "must be future, call, put or combo",
        "A3,future,T": "needs its class",
        "A4,future,T,C,2026-11-13": "expired on 2026-11-13",
        "A5,future,T,C,,0": "`tick` must be positive",
        "A6,combo,T,C,,,HSIZ6:1 NONE:1": "NONE",
        "A7,combo,T,C,,,HSIZ6": "each leg's series and ratio",
        "A8,future,T,C,,,HSIZ6:1 HHIZ6:1": "for a combination",
        "=cmd(),future,T,C": "must start with a letter or digit",
        "HSIZ6/HHI,combo,HSIS,HSISPREAD,,,HSIZ6:1 HHIZ6:1": "can't change",
        "A9,,,,,,,Y": "no series A9",
    }
    faults = planned("series,kind,type,class,expiry,tick,legs,remove\n" + "\n".join(rows))[1]
    assert [line for line, _ in faults] == list(range(2, len(rows) + 2))
    for (_, text), expected in zip(faults, rows.values(), strict=True):
        assert expected in text


def test_a_combination_may_come_before_its_new_legs():
    changes, faults = planned("series,kind,type,class,legs\nS,combo,TS,CS,a:-1 hsiz6:+1\nA,FUTURE,hsif,hsifut")
    assert not faults
    assert [command["series"] for command in listing.commands(changes)] == ["A", "S"]
    assert changes["S"]["legs"] == [{"series": "A", "ratio": -1}, {"series": "HSIZ6", "ratio": 1}]
    assert changes["A"] == {"kind": "future", "type": "HSIF", "class": "HSIFUT"}


def test_a_leg_is_removed_only_with_its_combinations():
    assert planned("series,remove\nHSIZ6,Y")[1] == [(2, "HSIZ6 is a leg of HSIZ6/HHI. Remove that too.")]
    assert planned("series,remove\nHSIZ6,Y\nHSIZ6/HHI,yes") == ({"HSIZ6": None, "HSIZ6/HHI": None}, [])


@pytest.mark.parametrize(
    ("content", "rates", "fault"),
    [
        (b"", True, "no series in it"),
        (b"series,long_umr,short_umr\n", True, "no series in it"),
        (b"series,long_umr\nA,1", True, "no column short_umr"),
        (b"series,long,long_umr,short\nA,1,2,3", True, "two columns for long_umr"),
        (b"A,future,T,C", False, "No row names the columns"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(content, rates, fault):
    with pytest.raises(Unreadable, match=fault):
        series_file.read(content, rates=rates)


def test_a_type_in_full_width_letters_is_the_type_that_firms_have_limited():
    changes, faults = planned("series,kind,type,class\nＨＳＩＨ７,future,ＨＳＩＦ,HSIFUT")
    assert (changes, faults) == ({"HSIH7": {"kind": "future", "type": "HSIF", "class": "HSIFUT"}}, [])


@pytest.mark.parametrize(("column", "rates"), [("long_umr", True), ("margin", True), ("central_max_size", False)])
def test_a_formula_with_no_saved_value_clears_nothing(column, rates):
    row = {"series": "HSIZ6", "short_umr": 5, "long_umr": 5, "note": "=TODAY()"} | {column: "=B2*2"}
    changes, ((line, text),) = planned(workbook([list(row), list(row.values())]), rates=rates)
    assert (changes, line) == ({}, 2) and text.startswith(f"{column}: a formula has no saved value")


def test_a_comma_in_a_number_never_spills_into_an_empty_column():
    changes, faults = planned("series,long_umr,short_umr,margin\nHSIZ6,110,000,95000,\nHHIZ6,110,500,\n", rates=True)
    assert list(changes) == ["HHIZ6"]
    assert faults == [(2, "It has 5 cells, not 4. Is there a comma in a number?")]


def test_a_total_row_is_never_listed_as_a_series():
    assert [line for line, _ in planned("series,long_umr\nHSIZ6,5\nTotal,5\n")[1]] == [3]


def test_a_file_has_at_most_400_000_legs():
    content = b"series,legs\n" + (b"S," + b"A:1 " * 200 + b"\n") * 2000
    assert len(series_file.read(content, rates=False).lines) == 2000
    with pytest.raises(Unreadable, match="400,000 legs"):
        series_file.read(content + b"S,A:1", rates=False)


def test_cells_expiries_and_faults_are_bounded():
    def expiring(count):
        rows = "".join(f"S{day},{date.fromordinal(740_000 + day)}\n" for day in range(count))
        return series_file.read(f"series,expiry\n{rows}".encode(), rates=False)

    def with_legs(length):
        return series_file.read(f"series,legs\nS,A:1{' ' * (length - 6)}B:1".encode(), rates=False)

    assert len(expiring(3000).lines) == 3000
    with pytest.raises(Unreadable, match="3,000 different expiry dates"):
        expiring(3001)
    assert not with_legs(1000).faults and "longer than 1,000" in with_legs(1001).faults[0][1]
    assert len(series_file.read(b"S,x,1\n" * 5000, rates=True).faults) == 1001

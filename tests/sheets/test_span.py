import random
import zipfile
from dataclasses import replace
from decimal import Decimal

import pytest
from marginism.parser import parse_spn

from tests.sheets.span_files import LOSSES, Combined, Item, fixed, xml, zipped
from tradeguard.sheets.bounds import Unreadable
from tradeguard.sheets.span import contents, matching, opening

FORMATS = pytest.mark.parametrize("write", [fixed, xml])
SMALL = [loss // 10 for loss in LOSSES]


def terms(root, kind="future", expiry="2026-12-30", **more):
    ending = "FUT" if kind == "future" else kind.upper()
    return {"kind": kind, "class": root + ending, "underlying": root, "expiry": expiry, "multiplier": "50", **more}


LISTING = {
    "HSIZ6": terms("HSI"),
    "HSI26000L6": terms("HSI", "call", strike="26000"),
    "HSI26000X6": terms("HSI", "put", strike="26000"),
    "MHIZ6": terms("MHI", underlying="HSI", multiplier="10"),
    "HSIZ6/H7": {"kind": "combo", "class": "HSISPREAD"},
}
HSI = Combined(
    "HSI",
    [
        Item("HSI", "202612"),
        Item("HSI", "202612", "C", "26000", delta="0.52"),
        Item("HSI", "202612", "P", "26000", [-loss for loss in LOSSES], "-0.48"),
        Item("MHI", "202612", losses=[loss // 50 * 10 for loss in LOSSES], scale="0.2"),
    ],
    exponent=1,
    spreads=(9000, 19800, 12000),
    minimum=8600,
)


def match(data, listing=LISTING, rates=None):
    return matching.match(opening.read(data, matching.codes(listing)), listing, rates or {})


def arrays(data, listing=LISTING, rates=None):
    return {array.series: array for array in match(data, listing, rates).arrays}


@FORMATS
def test_each_series_gets_its_own_contracts_array(write):
    found = match(write([HSI]))
    assert sorted(found.arrays) == [
        ("HSI26000L6", "HSI", "2026-12", LOSSES, "0.52", 8600),
        ("HSI26000X6", "HSI", "2026-12", [-loss for loss in LOSSES], "-0.48", 8600),
        ("HSIZ6", "HSI", "2026-12", LOSSES, "1", 0),
        ("MHIZ6", "HSI", "2026-12", [loss // 50 * 10 for loss in LOSSES], "0.2", 0),
    ]
    assert (found.spread_charges, found.unmatched, found.missing) == ({"HSI": 19800}, [], {})


def test_the_columns_are_those_of_the_published_layout():
    """Laid out by hand, so that a slip in the tests' writer can't hide the same slip in the reader."""

    def record(**fields):
        line = ""
        for column, text in fields.items():
            line = line.ljust(int(column[1:]) - 1) + text
        return line

    key = {"c3": "HKF", "c6": "HSI", "c16": "HSI", "c26": "OOP", "c29": "P", "c39": "202612", "c48": "0026000"}
    lines = [
        record(c1="0", c3="HKCC", c9="20261201", c36="U2"),
        record(c1="2", c3="HKF", c7="INDEX", c13="1", c14="HKD", c23="HHI", c33="FUT", c39="HSI", c49="OOP"),
        record(c1="C", c3="INDEX", c9="10", c11="01", c13="02", c15="0001980"),
        record(c1="E", c3="INDEX", c9="00001", c14="0001000", c21="2612", c28="005000", c34="A"),
        record(c1="4", c3="INDEX", c9="01", c63="0000860"),
        record(c1="S", c3="INDEX", c111="0000900"),
        record(c1="B", c3="HKF", c6="HSI", c16="OOP", c28="202612", c86="005000", c92="20261230"),
        record(c1="81", **key, c55="".join(f"0000{n}+" for n in range(1, 10))),
        record(c1="82", **key, c55="".join(f"0001{n}-" for n in range(7)), c97="04800-"),
    ]
    found = match("\n".join(lines).encode())
    losses = [*range(10, 100, 10), *range(-100, -170, -10)]
    assert found.arrays == [("HSI26000X6", "INDEX", "2026-12", losses, "-0.24", 4500)]
    assert found.spread_charges == {"INDEX": 20000}


def test_we_read_what_marginism_reads(tmp_path):
    draw = random.Random(14)
    items = [
        Item("HSI", period, right, str(strike), losses, str(Decimal(draw.randrange(-10_000, 10_000)).scaleb(-4)))
        for period in ("20261230", "20270128")
        for right, strike in [("", 0), *((right, strike) for right in "CP" for strike in range(25000, 27000, 200))]
        for losses in [[Decimal(draw.randrange(-9_000_000, 9_000_000)).scaleb(-2) for _ in range(16)]]
    ]
    commodity = Combined("HSI", items, exponent=1, spreads=(700, 1900), minimum=860)
    (path := tmp_path / "file.spn").write_bytes(xml([commodity]))
    theirs = parse_spn(str(path)).get("HSI")
    listing, expected = {}, {}
    for number, each in enumerate([*theirs.futures, *theirs.options]):
        kind = {"C": "call", "P": "put"}.get(getattr(each, "option_type", ""), "future")
        expiry = f"{each.expiry[:4]}-{each.expiry[4:6]}-{each.expiry[6:]}"
        listing[f"S{number}"] = terms("HSI", kind, expiry, strike=str(getattr(each, "strike", 0)))
        expected[f"S{number}"] = (each.risk_array.values, each.risk_array.composite_delta)
    wide = replace(commodity, decimals=3)
    for data in (path.read_bytes(), fixed([wide])):
        ours = match(data, listing)
        assert {each.series: ([*map(float, each.losses)], float(each.delta)) for each in ours.arrays} == expected
        assert ours.spread_charges["HSI"] == max(spread.rate for spread in theirs.spreads)
        assert max(each.short_minimum for each in ours.arrays) == theirs.som_rate
    assert len(expected) == 42


@FORMATS
@pytest.mark.parametrize(
    "save",
    [
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\n", b"\r"),
        lambda data: data.replace(b"\n", b"\n\n").rstrip(),
        lambda data: b"\xef\xbb\xbf" + data,
        lambda data: data.decode().encode("utf-16"),
        lambda data: zipped(rpf=data),
        lambda data: zipped(zipfile.ZIP_STORED, readme=b"Read me", rpf=data, empty=b""),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(write, save):
    assert arrays(save(write([HSI]))) == arrays(write([HSI]))


@FORMATS
def test_a_weekly_option_is_never_taken_for_the_monthly_one(write):
    listing = LISTING | {
        "HSI26000L6W04": terms("HSI", "call", "2026-12-04", strike="26000"),
        "HSI26000L6W31": terms("HSI", "call", "2026-12-31", strike="26000"),
        "UNMARKED": terms("HSI", "call", "2026-12-11", strike="26000"),
    }
    assert set(match(write([HSI]), listing).missing) == {"HSI26000L6W04", "HSI26000L6W31", "UNMARKED"}
    weeklies = [Item("HSI", "20261204", "C", "26000", SMALL), Item("HSI", "202612W2", "C", "26000", expiry="20261211")]
    found = arrays(write([Combined("HSI", weeklies)]), listing)
    assert {name: array.losses for name, array in found.items()} == {"HSI26000L6W04": SMALL, "UNMARKED": LOSSES}


@FORMATS
def test_a_contract_may_expire_in_the_month_before_its_own_and_an_option_spreads_as_its_future(write):
    listing = {"CLG7": terms("CL", expiry="2027-01-20"), "CALL": terms("CL", "call", "2026-12-16", strike="70")}
    items = [
        Item("CL", "202701", losses=SMALL, expiry="20261221"),
        Item("CL", "202702", expiry="20270120"),
        Item("CL", "202701", "C", "70", expiry="20261216", future="202702"),
    ]
    found = arrays(write([Combined("CL", items)]), listing)
    assert [(each.month, each.losses) for each in found.values()] == [("2027-02", LOSSES)] * 2


def test_a_series_without_an_expiry_has_the_month_of_its_name():
    listing = {"HSIZ6": terms("HSI", expiry=None), "HSI26000X6": terms("HSI", "put", None, strike="26000")}
    assert set(arrays(fixed([HSI]), listing | {"HSIZ7": listing["HSIZ6"]})) == set(listing)


@FORMATS
def test_a_mini_never_gets_the_array_of_its_underlying(write):
    found = match(write([replace(HSI, items=HSI.items[:3])]))
    assert found.missing == {"MHIZ6": "The file has no futures of MHI"}


def test_a_contracts_size_is_held_against_the_multiplier():
    listing = {"HSIZ6": terms("HSI")}
    one = Combined("HSI", [Item("HSI", "202612")])
    assert "Its multiplier is 50" in match(xml([replace(one, size="10")]), listing).missing["HSIZ6"]
    by_unit = match(xml([replace(one, size="1.00")]), listing)
    assert (by_unit.arrays[0].losses[2], by_unit.arrays[0].delta, len(by_unit.notes)) == (-28670 * 50, "50", 1)


def test_the_decimals_of_strikes_are_stated_or_inferred_and_never_guessed():
    def stock(*strikes):
        return [Combined("TCH", [Item("TCH", "202612", "C", each) for each in strikes], strike_decimals=2)]

    listing = {strike: terms("TCH", "call", strike=strike) for strike in ("87.5", "280")}
    assert set(arrays(fixed(stock("87.5", "280", "28")), listing)) == set(listing)
    doubtful = match(fixed(stock("280", "28")), listing)
    assert (doubtful.arrays, "could have 1 or 2 decimals" in doubtful.notes[0]) == ([], True)
    assert set(arrays(fixed(stock("280", "28"), states_decimals=True), listing)) == {"280"}


@FORMATS
def test_another_currency_is_converted_or_refused_by_name(write):
    data = write([replace(HSI, currency="USD")])
    found = match(data, rates={"USD": Decimal("7.80001")})
    assert (found.arrays[0].losses[2], found.spread_charges) == ("-223626.29", {"HSI": "154440.20"})
    with pytest.raises(Unreadable, match=r"HSI can't be put in HKD.*USD"):
        match(data)
    assert match(write([HSI, Combined("GDU", [Item("GDU", "202612")], currency="USD")])).arrays


@FORMATS
def test_what_is_left_over_is_listed(write):
    more = [Item("HSI", "202703", "C", "30000"), HSI.items[0], Item("HHI", "202612")]
    data = write([replace(HSI, items=[*HSI.items, *more])])
    found = match(data)
    assert sorted(map(matching.describe, found.unmatched)) == [*["HSI 2026-12 future"] * 2, "HSI 2027-03 30000 call"]
    assert "both fit it" in found.missing["HSIZ6"]
    assert opening.read(data, {"HSI", "MHI"}).others == {"HHI": 1}


def test_what_we_do_not_model_is_named():
    assert opening.read(fixed([HSI]) + b"6 ALL0001\nV HKF\n", set()).unused == {
        contents.BETWEEN_COMMODITIES: 1,
        "Records of type V": 1,
    }
    between = b"<interSpreads><dSpread><rate><val>99999</val></rate></dSpread></interSpreads></clearingOrg>"
    data = xml([HSI]).replace(b"</clearingOrg>", between)
    assert opening.read(data, set()).unused == {contents.BETWEEN_COMMODITIES: 1}
    assert match(data).spread_charges == {"HSI": 19800}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "no risk parameter file"),
        (b"series,long_umr\nHSIZ6,1", "no risk parameter file"),
        (fixed([HSI]).replace(b"U2", b"UP"), "Line 1: .*“UP”"),
        (fixed([HSI])[:-30], "Line 19: .*cut short"),
        (fixed([HSI]).rpartition(b"82")[0], "cut short"),
        (fixed([HSI]).replace(b"02867-", b"0286x-"), "Line 13: .*16 losses"),
        (fixed([HSI]).replace(b"0001980010101A020101B", b"00019"), "Line 6: the spread charge"),
        (fixed([HSI]) * 2, "a second file"),
        (fixed([HSI]).replace(b"\n2 ", b"\n5 "), "in no combined commodity"),
        (fixed([HSI]).replace(b"\n", b""), "line ends"),
        (xml([HSI])[:-30], "damaged or cut short at line"),
        (xml([HSI]).replace(b"<a>0</a>", b"", 1), "Line 5: .*16 losses"),
        (xml([HSI]).replace(b"<a>0</a>", b"<a>NaN</a>", 1), "“NaN” is not a number"),
        (xml([HSI]).replace(b"<a>0</a>", b"<a>1e99</a>", 1), "out of all range"),
        (xml([HSI]).replace(b"<val>9000<", b"<val>1e99<", 1), "out of all range"),
        (b'<!DOCTYPE spanFile [<!ENTITY a "b">]><spanFile>&a;</spanFile>', "DOCTYPE"),
        (b"<spanFile>" + b"<b>" * 200, "more depth"),
        (b"<spanFile>" + b"x" * 100_000, "or text"),
        (b"<spanFile/>", "no <pointInTime>"),
        (zipped(rpf=fixed([HSI]))[:-30], "damaged"),
        (zipped(zipfile.ZIP_STORED, rpf=fixed([HSI])).replace(b"02867", b"02868"), "damaged"),
        (zipped(early=fixed([HSI]), final=xml([HSI])), "early and final"),
        (zipped(inner=zipped(rpf=fixed([HSI]))), "holds no risk parameter file"),
        (zipped(zipfile.ZIP_BZIP2, rpf=fixed([HSI])), "unusual method"),
        (zipped(**{str(number): b"" for number in range(101)}), "more than 100 files"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(data, words):
    with pytest.raises(Unreadable, match=words):
        match(data)


@pytest.mark.parametrize(
    ("module", "bound", "write", "measure"),
    [
        (opening, "MAX_UNPACKED", fixed, len),
        (opening, "MAX_LINES", fixed, lambda data: data.count(b"\n")),
        (opening, "MAX_ELEMENTS", xml, lambda data: data.count(b"<") - data.count(b"</")),
        (contents, "MAX_CONTRACTS", xml, lambda data: 4),
    ],
)
def test_a_file_at_a_bound_is_read_and_one_past_it_is_not(monkeypatch, module, bound, write, measure):
    data = write([HSI])
    monkeypatch.setattr(module, bound, measure(data))
    assert arrays(zipped(rpf=data))
    monkeypatch.setattr(module, bound, measure(data) - 1)
    with pytest.raises(Unreadable, match="more than"):
        match(zipped(rpf=data))


@FORMATS
def test_a_damaged_file_is_read_or_refused_and_never_crashes_the_reader(write):
    draw, whole = random.Random(14), write([HSI])
    for _ in range(1500):
        at, other = draw.randrange(len(whole)), draw.randrange(len(whole))
        put = draw.choice([b"", b"-", b" ", b"9", b"\xff", b"\n", whole[other : other + draw.randrange(60)]])
        try:
            found = match(whole[:at] + put + whole[at + draw.choice([0, 1, len(put)]) :])
        except Unreadable:
            continue
        assert all(len(array.losses) == 16 for array in found.arrays)

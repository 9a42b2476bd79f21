"""What a series' name tells of it."""

import re
from decimal import Decimal
from typing import NamedTuple

MULTIPLIERS = {"HSI": 50, "HHI": 50, "HTI": 50, "MHI": 10, "MCH": 10}  # HKD a point
BONDS = {"ZT", "Z3N", "ZF", "ZN", "TN", "ZB", "UB"}  # priced in 32nds

_DRESS = re.compile(
    r"^(?:[A-Z_]+:(?!X[A-Z]{3}$)|HK\.|US\.|\.?/|[.@-]|F\.US\.)"
    r"|(?:\.HK|\.HF|\.US|:X[A-Z]{3}| INDEX| COMDTY| @[A-Z]+)$|(?<=\d),(?=\d{3})"
)
_MONTH = "(?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)"
_FUTURES = [
    re.compile(form)
    for form in (
        r"([A-Z]{1,4}|M?6[A-Z]|M2K)[FGHJKMNQUVXZ](?:\d\d?|20\d\d)",  # HSIZ6
        rf"([A-Z0-9]{{1,4}}) (?:\d\d-\d\d|(?:\d\d)?{_MONTH} ?\d\d)",  # NQ 12-26, NQ DEC26
        r"([A-Z0-9]{1,4}?)[12]!",  # ES1!
        rf"({'|'.join(MULTIPLIERS)})(?:\d\d(?:0[1-9]|1[0-2])|MAIN|CURRENT|NEXT)",  # HSI2612
    )
]
_HKATS = re.compile(r"([A-Z]{3})(\d+(?:\.\d+)?)([A-X])\d\d?(?:W\d\d?)?")  # the months A to L are calls
_DATED = re.compile(r"([A-Z][A-Z0-9]{0,5}?) ?\d{6}([CP])(\d+(?:\.\d+)?)")  # HSI261230P25000, and the OCC's form
_RIGHT, _STRIKE = r"(?P<right>CALL|PUT|[CP]E?|購|购|沽)", r"(?P<strike>\d+(?:\.\d+)?)"
_OPTIONS = [
    re.compile(form)
    for form in (
        rf".+?(?<![\d.]){_STRIKE}[ _-]?{_RIGHT}",  # HSI 30DEC26 27000 C
        rf".*\d(?:[ _-]?|[A-Z]*[ _-]){_RIGHT}[ _-]?{_STRIKE}",  # ESZ6 C6000, IO2612-P-4000
        rf".+?(?<![\d.]){_STRIKE} ?{_RIGHT} .*\d.*",  # HSI 27000 C DEC26
        rf"{_RIGHT} .+ {_STRIKE}(?: [MW])?",  # P HSI DEC 26 25000
        rf".+ (?P<right>CALL|PUT) (?:.* )?{_STRIKE}",  # HSI PUT DEC26 25000
        rf".+?[ _-](?P<right>CALL|PUT|[CP])[ _-]{_STRIKE}[ _-].*\d.*",  # HSI-P-25000-DEC26
        rf".+?[认認](?P<right>[購购沽]) ?{_STRIKE}",  # 恒指2612认沽25000
    )
]


class Symbol(NamedTuple):
    kind: str = ""  # empty if the name doesn't tell
    root: str = ""
    strike: Decimal | None = None


def parse(series: str) -> Symbol:
    name = _DRESS.sub("", series)
    if found := _HKATS.fullmatch(name):
        return Symbol("call" if found[3] <= "L" else "put", found[1], Decimal(found[2]))
    if found := next(filter(None, (form.fullmatch(name) for form in _FUTURES)), None):
        return Symbol("future", found[1])
    if found := _DATED.fullmatch(name):
        root, right, digits = found.groups()
        plain = "." in digits or series[0] in ".-" or len(digits) <= (5 if root in MULTIPLIERS else 3)
        return Symbol(_kind(right), root, Decimal(digits) if plain else Decimal(digits) / 1000)
    if found := next(filter(None, (form.fullmatch(name) for form in _OPTIONS)), None):
        word = name.split()[found.start("right") == 0]
        letters = re.match(rf"[^\W\d_]+?(?={_MONTH}\d|[\W\d_]|$)", word)
        future = _FUTURES[0].match(word)
        root = future[1] if future and not re.match(r"\d", word[future.end() :]) else letters[0] if letters else word
        return Symbol(_kind(found["right"]), root, Decimal(found["strike"]))
    return Symbol()


def fuller(series: str, description: str) -> str:
    """The description, if it names an option on this series."""
    is_option = description.startswith(series) and parse(description).strike and not parse(series).strike
    return description if is_option else series


def is_code(series: str) -> bool:
    """Whether it is a bare code, as HKATS and CME write them."""
    return bool(re.fullmatch(r"[A-Z]{1,4}[FGHJKMNQUVXZ]\d\d?", series) or _HKATS.fullmatch(series))


def _kind(right: str) -> str:
    return "put" if right[0] in "P沽" else "call"

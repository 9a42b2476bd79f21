"""Dates and times as systems and spreadsheets write them. A fault is a ValueError in words."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from functools import lru_cache

from tradeguard.engine.protocol.numbers import HONG_KONG
from tradeguard.sheets.numbers import quoted
from tradeguard.sheets.table import Unreadable

_CLOCK = re.compile(
    r"(?P<day>.*?)(?:^|[t ,_:-]+)(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d+))?)?"
    r" ?(?P<half>[ap])?(?:\.?m\.?)? ?(?P<zone>z|utc|gmt|hkt)? ?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
)
_NUMBER = re.compile(r"(\d{5}|\d{10}|\d{13}|\d{16}|\d{19})(?:[.,](\d+))?")
_NOISE = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|(?<=sep)t\b")
_PLAIN_DAYS = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%Y %b %d", "%d %b %y", "%b %d %y")
_DOUBTFUL_DAYS = {"dmy": ("%d %m %Y", "%d %m %y"), "mdy": ("%m %d %Y", "%m %d %y")}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def _plain(text: str) -> str:
    return text[:100].lower().removeprefix("'")


def _day_part(text: str) -> str:
    clock = _CLOCK.fullmatch(_plain(text))
    return clock["day"] if clock else _plain(text)


@lru_cache(maxsize=4096)
def _read_day(text: str, order: str) -> date | None:
    """With no `order`, only the forms that can't be misread."""
    if re.fullmatch(r"\d{5}", text):
        return _SPREADSHEET_EPOCH + timedelta(int(text))
    if re.fullmatch(r"(19|20)\d{6}", text):
        text = f"{text[:4]} {text[4:6]} {text[6:]}"
    words = " ".join(re.findall(r"\d+|[a-z]+", _NOISE.sub("", text)))
    for form in (*_PLAIN_DAYS, *_DOUBTFUL_DAYS.get(order, ())):
        with suppress(ValueError):
            return datetime.strptime(words, form).replace(tzinfo=UTC).date()
    return None


def date_order(column: Iterable[tuple[int, str]], title: str) -> str:
    """Whether 01/02/2026 has the day or the month first, which the column's other dates may decide."""
    lines: dict[str, int] = {}
    for line, text in column:
        lines.setdefault(_day_part(text), line)
    doubtful = [
        text for text in lines if not _read_day(text, "") and (_read_day(text, "dmy") or _read_day(text, "mdy"))
    ]
    orders = [order for order in _DOUBTFUL_DAYS if all(_read_day(text, order) for text in doubtful)]
    if not orders:
        raise Unreadable(f"The column {quoted(title)} has some dates with the day first and some with the month first.")
    for text in doubtful if len(orders) > 1 else []:
        day_first, month_first = (_read_day(text, order) for order in orders)
        if day_first != month_first:
            raise Unreadable(
                f"Line {lines[text]}, column {quoted(title)}: {quoted(text)} could be {day_first:%d %B %Y} or "
                f"{month_first:%d %B %Y}. Add --dates dmy or --dates mdy."
            )
    return orders[0]


def moment(text: str, day_text: str, order: str, zone: tzinfo, undated: date) -> datetime:
    """`day_text`, or else `undated`, gives the day of a time that has none."""
    plain = _plain(text)
    if number := _NUMBER.fullmatch(plain):
        return _from_number(number[1], number[2] or "0", zone)
    clock = _CLOCK.fullmatch(plain)
    day_part = (clock["day"] if clock else plain) or _day_part(day_text)
    day = _read_day(day_part, order) if day_part else undated
    if day is None or not 1971 < day.year < 2200:
        shown = text if not clock or clock["day"] else day_text
        raise ValueError(f"{quoted(shown)} is not a date or time, such as 2026-12-01 09:15:00")
    if not clock:
        return datetime.combine(day, time(12), zone)
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    try:
        microsecond = int((clock["fraction"] or "").ljust(6, "0")[:6])
        at = time(hour, int(clock["minute"]), int(clock["second"] or 0), microsecond)
        return datetime.combine(day, at, _zone(clock, zone))
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a time of day") from None


def _zone(clock: re.Match[str], default: tzinfo) -> tzinfo:
    if clock["sign"]:
        offset = timedelta(hours=int(clock["hours"]), minutes=int(clock["minutes"] or 0))
        return timezone(-offset if clock["sign"] == "-" else offset)
    return default if not clock["zone"] else HONG_KONG if clock["zone"] == "hkt" else UTC


def _from_number(whole: str, fraction: str, zone: tzinfo) -> datetime:
    """A spreadsheet's count of days, or Unix time in seconds or a finer unit."""
    number = Decimal(f"{whole}.{fraction}")
    if len(whole) == 5:
        start = datetime.combine(_SPREADSHEET_EPOCH, time(), zone)
        return start + timedelta(milliseconds=round(number * 86_400_000))
    return (_EPOCH + timedelta(microseconds=int(number.scaleb(16 - len(whole))))).astimezone(zone)

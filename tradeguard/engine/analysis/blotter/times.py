"""Dates and times as systems and spreadsheets write them. A fault is a ValueError in words."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from functools import lru_cache

from tradeguard.engine.analysis.blotter import zones
from tradeguard.engine.protocol.numbers import HONG_KONG
from tradeguard.sheets.numbers import quoted
from tradeguard.sheets.table import Unreadable

_CLOCK = re.compile(
    r"(?P<day>.*?)(?:^|[t ,;_:-]+)(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d+))?)?"
    r" ?(?:(?P<half>[ap])(?:\.?m\.?)?(?![a-z]))? ?\(?(?P<zone>(?:[a-z]{3} ?)?[+-][\d:]{1,5}|[^\W\d][\w/ ]*)?\)?"
)
_ISO = re.compile(r"(?:19[89]|2[01]\d)\d-\d\d-\d\d[ T][0-2]\d:\d\d:\d\d(?:\.\d{1,6})?", re.ASCII)
# Clocks that are written otherwise, and how to write each with colons.
_RESPELLED = [
    (re.compile(form), usual)
    for form, usual in (
        (r"^((?:19|20)\d{6})(?:[;,t _-]+|(?=\d{6}(?!\d)))(\d\d)(\d\d)(\d\d)(?=\D|$)", r"\1 \2:\3:\4"),
        (r"^(\S*[-/.]\w+[-/.]\d+)[;, t]+(\d\d)(\d\d)(\d\d)(?=\D|$)", r"\1 \2:\3:\4"),
        (r"(?<=\d )(\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3"),
        (r"上午 ?([\d:]+)", r" \1 am"),
        (r"下午 ?([\d:]+)", r" \1 pm"),
    )
]
_COMPACT_CLOCK = re.compile(r"([012]?\d)([0-5]\d)([0-5]\d)")
_NUMBER = re.compile(r"(\d{5}|\d{10}|\d{13}|\d{16}|\d{19})(?:[.,](\d+))?")
_NOISE = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|(?<=sep)t\b")
_PLAIN_DAYS = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%Y %b %d", "%d %b %y", "%b %d %y")
_DOUBTFUL_DAYS = {"dmy": ("%d %m %Y", "%d %m %y"), "mdy": ("%m %d %Y", "%m %d %y")}
DAY_STARTS = timedelta(hours=6)  # after the after-hours session has ended
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def business_day(at: datetime) -> date:
    return (at.astimezone(HONG_KONG) - DAY_STARTS).date()


def _plain(text: str) -> str:
    plain = text[:100].lower().removeprefix("'")
    for form, usual in _RESPELLED if ":" not in plain or not plain.isascii() else ():
        plain = form.sub(usual, plain)
    return plain


def is_clock_alone(text: str) -> bool:
    return bool(_COMPACT_CLOCK.fullmatch(text)) or not _day_part(text)


def zone_in(text: str) -> str:
    clock = _CLOCK.fullmatch(_plain(text))
    return (clock and clock["zone"]) or ""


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


def date_order(column: Iterable[tuple[int, str, str]], usual: str, notes: list[str]) -> str:
    """Whether 01/02/2026 has the day or the month first. The file's other dates decide, or else its form's `usual`.

    Each date comes with its line and its column's title.
    """
    lines: dict[str, tuple[int, str]] = {}
    for line, title, text in column:
        if text[4:5] != "-" or not text[:4].isdigit():
            lines.setdefault(_day_part(text), (line, title))
    doubtful = [
        text for text in lines if not _read_day(text, "") and (_read_day(text, "dmy") or _read_day(text, "mdy"))
    ]
    orders = [order for order in _DOUBTFUL_DAYS if all(_read_day(text, order) for text in doubtful)]
    if not orders:
        title = lines[doubtful[0]][1]
        raise Unreadable(f"The column {quoted(title)} has some dates with the day first and some with the month first.")
    for text in doubtful if len(orders) > 1 else []:
        day_first, month_first = (_read_day(text, order) for order in orders)
        if day_first != month_first:
            if usual := "dmy" if "." in text else usual:
                day = day_first if usual == "dmy" else month_first
                notes.append(
                    f"{quoted(text)} is taken as {day:%d %B %Y}, as is usual in this form. --dates changes that."
                )
                return usual
            line, title = lines[text]
            raise Unreadable(
                f"Line {line}, column {quoted(title)}: {quoted(text)} could be {day_first:%d %B %Y} or "
                f"{month_first:%d %B %Y}. Add --dates dmy or --dates mdy."
            )
    return orders[0]


def moment(text: str, day_text: str, order: str, zone: tzinfo, undated: date) -> datetime:
    """`day_text`, or else `undated`, gives the day of a time that has none. `zone` stands for one that is in doubt."""
    if _ISO.fullmatch(text):
        try:
            return datetime.fromisoformat(text).replace(tzinfo=zone)
        except ValueError:
            pass  # it is named below
    plain = _plain(text)
    if day_text and day_text != text and (compact := _COMPACT_CLOCK.fullmatch(plain)):
        plain = ":".join(compact.groups())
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
    if clock["zone"] and clock["zone"] != "cst":
        if not (named := zones.named(clock["zone"])) and zone is HONG_KONG:
            raise ValueError(zones.unknown(clock["zone"].upper()))
        zone = named or zone
    try:
        microsecond = int((clock["fraction"] or "").ljust(6, "0")[:6])
        at = time(hour, int(clock["minute"]), int(clock["second"] or 0), microsecond)
        return datetime.combine(day, at, zone)
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a time of day") from None


def _from_number(whole: str, fraction: str, zone: tzinfo) -> datetime:
    """A spreadsheet's count of days, or Unix time in seconds or a finer unit."""
    number = Decimal(f"{whole}.{fraction}")
    if len(whole) == 5:
        start = datetime.combine(_SPREADSHEET_EPOCH, time(), zone)
        return start + timedelta(milliseconds=round(number * 86_400_000))
    return (_EPOCH + timedelta(microseconds=int(number.scaleb(16 - len(whole))))).astimezone(zone)

"""Time zones as titles and cells name them."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from tradeguard.engine.protocol.numbers import HONG_KONG
from tradeguard.sheets.numbers import quoted

_HOURS = {
    -8: "pst",
    -7: "pdt mst",
    -6: "cst mdt",
    -5: "est cdt",
    -4: "edt",
    0: "z utc gmt",
    1: "bst cet",
    2: "cest eet",
    3: "eest msk",
    8: "hkt hk hongkong singapore shanghai sgt myt awst beijing 香港 北京 沪深 滬深 新加坡 马来西亚 馬來西亞",
    9: "jst kst 日本",
    10: "aest",
    11: "aedt",
}
_REGIONS = {
    "America/New_York": "et ny newyork eastern useastern 美东 美東",
    "America/Chicago": "ct chicago central 美中",
    "America/Denver": "mt",
    "America/Los_Angeles": "pt pacific 美西",
    "Europe/London": "london",
    "Australia/Sydney": "sydney",
    "Asia/Tokyo": "tokyo",
}
_OFFSET = re.compile(r"(?:z|utc|gmt|hkt)? ?([+-])(\d\d?):?(\d\d)?")
_IN_TITLE = re.compile(
    r"[(\[]([^()\[\]]+)[)\]]|(?:^|[ _])((?:utc|gmt) ?[+-][\d:]+|[a-z]{2,4})(?=$|[ _])", re.IGNORECASE
)


def _fixed(offset: timedelta) -> tzinfo:
    return {timedelta(0): UTC, timedelta(hours=8): HONG_KONG}.get(offset) or timezone(offset)


@lru_cache(maxsize=256)
def named(text: str) -> tzinfo | None:
    """By an abbreviation, an offset, or a name such as America/Chicago."""
    if offset := _OFFSET.fullmatch(text.lower()):
        size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return _fixed(-size if offset[1] == "-" else size) if size < timedelta(days=1) else None
    word = re.sub(r"\s|time$|时间$|時間$", "", text.lower())
    for hours, words in _HOURS.items():
        if word in words.split():
            return _fixed(timedelta(hours=hours))
    region = next((region for region, words in _REGIONS.items() if word in words.split()), text)
    for key in (region, region.title(), region[:2].upper() + region[2:].title()):
        try:
            return ZoneInfo(key) if re.fullmatch(r"[A-Za-z]+(/[A-Za-z_]+){1,2}", key) else None
        except (ZoneInfoNotFoundError, OSError, ValueError):
            continue
    return None


def required(text: str) -> tzinfo:
    if zone := named(text):
        return zone
    raise ValueError(unknown(text))


def in_title(title: str) -> str:
    """The zone that a title such as `Update Time (EST)` names, if any. Raises a ValueError if it is unknown."""
    for bracketed, word in _IN_TITLE.findall(title[:200]):
        if known := next(filter(named, [bracketed or word, *re.split("[ ,]+", bracketed)]), ""):
            return str(known)
        if re.fullmatch("[A-Z]{1,2}[SD]T|[A-Z]{2}T", bracketed):
            raise ValueError(unknown(bracketed))
    return ""


def unknown(name: str) -> str:
    return f"the zone {quoted(name)} is not known. Give it, as in --zone Europe/Paris or --zone +05:30"

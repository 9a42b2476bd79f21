"""FIX on the wire: cutting a byte stream into messages, and wrapping a body to be sent."""

import re
import time
import zlib
from datetime import UTC, datetime
from typing import Final

from tradeguard.engine.server.clock import CLOCK

SOH: Final = "\x01"
BEGIN_STRING: Final = "FIX.4.4"
MAX_MESSAGE_BYTES: Final = 131_072
SECOND: Final = 1_000_000

_START: Final = b"8=FIX"
_HEAD: Final = re.compile(rb"8=FIX[^\x01]{0,12}\x019=([0-9]{1,12})\x01")
_USUAL_HEAD: Final = b"8=FIX.4.4\x019="
_HEADS: Final = [b"8=FIX.4.4\x019=%d\x01" % size for size in range(512)]
_LONGEST_HEAD: Final = 34
_TRAILERS: Final = [b"10=%03d\x01" % total for total in range(256)]
TRAILER_BYTES: Final = 7
_DELIMITER: Final = 1
_MILLISECONDS: Final = [f".{count:03d}" for count in range(1000)]
MINUTE_ENDS: Final = 15  # in a UTCTimestamp
_PREFIXES: Final = [f"{tag}=" for tag in range(1000)]
_adler32: Final = zlib.adler32
_CLOCK: Final = CLOCK


class Garbled(Exception):
    """Bytes that are not a FIX message. The reader has moved past them."""


class TooLong(Exception):
    """A message over the size limit. The stream can't be read any further."""


def checksum(data: bytes) -> int:
    # Adler-32's low half is one more than the sum of the bytes, until that wraps: never within 256 of them.
    if len(data) <= 256:
        low: int = _adler32(data)
        return (low - 1) & 255
    total = 0
    for start in range(0, len(data), 256):
        total += checksum(data[start : start + 256])
    return total & 255


def frame(body: str) -> bytes:
    """The FIX 4.4 message whose fields from MsgType on are `body`, with its length and checksum."""
    data = body.encode()
    size = len(data)
    data = (_HEADS[size] if size < len(_HEADS) else b"8=FIX.4.4\x019=%d\x01" % size) + data
    return data + _TRAILERS[checksum(data)]


def frame_as(begin_string: str, body: str) -> bytes:
    """The same in any version, more slowly."""
    data = f"8={begin_string}\x019={len(body.encode())}\x01{body}".encode()
    return data + _TRAILERS[checksum(data)]


def clean(text: str) -> str:
    """Text from outside FIX, made unable to end its field."""
    return text if text.find(SOH, 0, len(text)) < 0 else text.replace(SOH, " ")


def is_at(text: str, at: int, part: str) -> bool:
    """As `text.startswith(part, at)`, in the form that is quickest when compiled."""
    return text.find(part, at, at + len(part)) >= 0


def optional(tag: int, value: str) -> str:
    """One field, or nothing for an empty value, which FIX forbids."""
    if not value:
        return ""
    return f"{_PREFIXES[tag]}{clean(value)}\x01" if 0 <= tag < len(_PREFIXES) else f"{tag}={clean(value)}\x01"


def _usual_end(buffer: bytes, start: int) -> int:
    """Where a FIX 4.4 message of up to 999 bytes ends, found faster than by the pattern; 0 for any other."""
    at = start + len(_USUAL_HEAD)
    if at + 4 > len(buffer) or buffer[start:at] != _USUAL_HEAD:
        return 0
    size = 0
    for position in range(at, at + 4):
        byte = buffer[position]
        if byte == _DELIMITER and position > at:
            return position + 1 + size
        if not 48 <= byte <= 57:
            break
        size = size * 10 + byte - 48
    return 0


class Reader:
    """Takes bytes as they arrive and gives whole messages whose length and checksum are right."""

    def __init__(self) -> None:
        self._buffer = b""
        self._at = 0

    def feed(self, data: bytes) -> None:
        self._buffer = self._buffer[self._at :] + data
        self._at = 0

    def waiting(self) -> int:
        return len(self._buffer) - self._at

    def next(self) -> bytes | None:
        """The next message without its checksum field, or None until more arrives."""
        buffer, start = self._buffer, self._at
        if start == len(buffer):
            return None
        end = _usual_end(buffer, start)
        if not end:
            head = _HEAD.match(buffer, start)
            if head is None:
                self._skip_noise()
                return None
            size = int(head[1])
            if size > MAX_MESSAGE_BYTES:
                raise TooLong(f"BodyLength {size} is over the limit of {MAX_MESSAGE_BYTES} bytes")
            end = head.end() + size
        if end + TRAILER_BYTES > len(buffer):
            return None
        data = buffer[start:end]
        if buffer[end : end + TRAILER_BYTES] == _TRAILERS[checksum(data)] and buffer[end - 1] == _DELIMITER:
            self._at = end + TRAILER_BYTES
            return data
        self._skip_to_start(end)
        raise Garbled("BodyLength or CheckSum is wrong")

    def _skip_noise(self) -> None:
        rest = self._buffer[self._at : self._at + _LONGEST_HEAD]
        if len(rest) < _LONGEST_HEAD and rest.count(b"\x01") < 2 and _START.startswith(rest[: len(_START)]):
            return  # The beginning of a message that is still arriving.
        self._skip_to_start(self._at + 1)
        raise Garbled("A message must begin with BeginString and BodyLength")

    def _skip_to_start(self, position: int) -> None:
        buffer = self._buffer
        found = buffer.find(_START, position)
        if found < 0:
            found = max(position, len(buffer) - len(_START) + 1)
            while not _START.startswith(buffer[found:]):
                found += 1
        self._at = found


def timestamp(at_us: int) -> str:
    """A UTCTimestamp, to the millisecond as FIX 4.4 allows."""
    return time.strftime("%Y%m%d-%H:%M:%S", time.gmtime(at_us // SECOND)) + _MILLISECONDS[at_us // 1000 % 1000]


def seconds_of(stamp: str) -> int:
    """A well-formed UTCTimestamp in seconds since the epoch; 0 for a date that doesn't exist."""
    try:
        day = datetime(int(stamp[:4]), int(stamp[4:6]), int(stamp[6:8]), tzinfo=UTC)
        return int(day.timestamp()) + int(stamp[9:11]) * 3600 + int(stamp[12:14]) * 60 + int(stamp[15:17])
    except ValueError:
        return 0


def wall_us() -> int:
    """FIX's timers follow elapsed time, even while a rehearsal moves the state machine's."""
    return _CLOCK.elapsed_ns() // 1000 + _CLOCK.offset_us - _CLOCK.moved_us  # `now_us` would leave compiled code


class Clock:
    """The time of the current turn of the loop, formatted once for all its messages."""

    def __init__(self, at_us: int = 0) -> None:
        self.at_us = at_us  # for timers
        self.utc_us = -SECOND  # for SendingTime
        self.stamp = self.minute = self._second = ""
        self.set(at_us)

    def set(self, at_us: int) -> None:
        utc_us = at_us + _CLOCK.moved_us
        if utc_us // SECOND != self.utc_us // SECOND:
            self.stamp = timestamp(utc_us)
            self.minute, self._second = self.stamp[:MINUTE_ENDS], self.stamp[:-4]
        elif utc_us // 1000 != self.utc_us // 1000:
            self.stamp = f"{self._second}{_MILLISECONDS[utc_us // 1000 % 1000]}"
        self.at_us = at_us
        self.utc_us = utc_us

"""The journal's stored forms. Changing one of them means a new FORMAT."""

import zlib
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import msgspec

from tradeguard.engine.protocol.events import Event

FORMAT = 3  # a batch of format 1 has no checksum, and before 3 the tables have no shelves
STUB = 0  # in the place of a format
CHECKSUM_BYTES = 4

T = TypeVar("T")
TableKey = str | int
TableValue = bytes | str | int
# (table, key, value). No value deletes the key, and no key empties the table.
TableWrite = tuple[str, TableKey | None, Any]

_json = msgspec.json.Decoder(float_hook=str)  # a price sent as a number stays exact


class JournalError(Exception):
    """The journal can't be read or written just now."""


class JournalDamaged(Exception):
    """The journal can't be trusted, or is not one that this release can run."""


class Fenced(Exception):
    """Another engine has become primary."""


class Record(msgspec.Struct, array_like=True, omit_defaults=True, gc=False):
    """One command as it was applied. `events_json` is empty when it had no events.

    The state machine did not apply one that is `set_aside`: a command that it failed on, the engine's own note,
    or a count of refusals.
    """

    at_us: int
    actor: str
    command_json: bytes
    reply_json: bytes
    events_json: bytes = b""
    request_id: str | None = None
    outbox: int | None = None
    set_aside: bool = False

    @property
    def command(self) -> dict[str, Any]:
        return _json.decode(self.command_json)

    @property
    def reply(self) -> dict[str, Any]:
        return _json.decode(self.reply_json)

    @property
    def events(self) -> list[Event]:
        return _json.decode(self.events_json) if self.events_json else []

    @property
    def counts_refusals(self) -> bool:
        """Its events are `refused`, each with the `count` of like refusals that have no record of their own."""
        return self.set_aside and bool(self.events_json) and "count" in self.events[0]


class Body(msgspec.Struct, array_like=True):
    records: list[Record]
    writes: list[TableWrite]
    build: str = ""  # the hash of the sources that wrote it


class Row(NamedTuple):
    """One batch as it is stored. `date` is the business date after it; a roll is a batch of its own."""

    seq: int
    date: str | None
    format: int
    body: bytes


class Stub(msgspec.Struct, frozen=True):
    """What the database keeps of a trimmed day, in the row of its first batch."""

    date: str
    first: int
    last: int
    digest: str  # of all that is in the day's file, so that no other journal's file passes for it
    installation: str


class Pending(msgspec.Struct, frozen=True):
    """A Stop, Mass Order Cancellation or Kill Switch that is still to be journaled."""

    request_id: str
    actor: str
    command: str


_encode_body = msgspec.msgpack.Encoder().encode
_decode_body = msgspec.msgpack.Decoder(Body).decode
_decode_stub = msgspec.msgpack.Decoder(Stub).decode


def encode_body(body: Body) -> bytes:
    return with_checksum(_encode_body(body))


def with_checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(CHECKSUM_BYTES) + data


def check_format(version: int, what: str) -> None:
    if not 1 <= version <= FORMAT:
        raise JournalDamaged(f"{what} has format {version}, and this release reads formats up to {FORMAT}")


def read_body(row: Row) -> Body:
    if row.format == STUB:
        raise JournalDamaged(f"Batch {row.seq} has been trimmed from the database")
    check_format(row.format, f"Batch {row.seq}")
    return _decoded(row.seq, row.body, _decode_body, checked=row.format > 1)


def encode_stub(stub: Stub) -> bytes:
    return with_checksum(_encode_body(stub))


def read_stub(seq: int, body: bytes) -> Stub:
    return _decoded(seq, body, _decode_stub, checked=True)


def _decoded(seq: int, body: bytes, decode: Callable[[memoryview], T], checked: bool) -> T:
    data = memoryview(body)
    if checked:
        checksum, data = data[:CHECKSUM_BYTES], data[CHECKSUM_BYTES:]
        if int.from_bytes(checksum) != zlib.crc32(data):
            raise JournalDamaged(f"Batch {seq} can't be read: its checksum is wrong")
    try:
        return decode(data)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise JournalDamaged(f"Batch {seq} can't be read: {error}") from error

"""Old orders and trades are kept as bytes, a few dozen to a pack. None of it is stored, and no reply depends on it.

A pack is one flat list of values in MessagePack, which spends one byte on a small number.
"""

import struct
from functools import lru_cache
from typing import Any, Final, TypeAlias, final

from msgspec import msgpack
from mypy_extensions import mypyc_attr


@final
class Sizes:
    def __init__(self) -> None:
        self.rows = 64  # in a pack. A command is followed by at most one of orders and one of trades
        self.waiting = 256  # packs' worth of the newest, which stay objects
        self.shelved = 128  # rows in a pack on a gateway's shelf
        self.recent = 256  # rows of a gateway's table, the newest, which stay in it


SIZES: Final = Sizes()  # tests make them tiny

Pack: TypeAlias = bytes | list[Any]

_encode: Final[Any] = msgpack.Encoder().encode
_decode: Final[Any] = lru_cache(64)(msgpack.Decoder().decode)


def pack(values: list[Any]) -> Pack:
    """It never fails: what can't be encoded stays as it is."""
    try:
        data: bytes = _encode(values)
    except (OverflowError, UnicodeError, TypeError):  # a number past 64 bits, half a character, or a caller's own type
        return values
    return bytes(memoryview(data))  # the encoder's own has room to spare


def unpack(data: Pack) -> list[Any]:
    """The list is shared, so it is only read."""
    return data if isinstance(data, list) else _decode(data)


@final
class Codes:
    """A small number for each series, account or price, to stand for it in the day's packs. None is 0."""

    def __init__(self) -> None:
        self.values: Final[list[Any]] = [None]
        self._codes: Final[dict[object, object]] = {None: 0}

    def of(self, value: object) -> object:
        code = self._codes.get(value)
        if code is None:
            code = self._codes[value] = len(self.values)
            self.values.append(value)
        return code


_HASH: Final = 4  # bytes of an entry in the index. Then come the number of a pack, and a bit for each ending
_ENDINGS: Final = 7  # where those bits begin
_ENTRY: Final = 9
_BUCKET: Final = 32  # entries, on average
_NOWHERE: Final[list[int]] = []
_entry: Final[Any] = struct.Struct("<IHBH").pack


def _hash(name: str) -> int:
    """Of all but the last four bits, so that counted names share an entry."""
    return ((hash(name[:-1]) & 0xFFFF_FFFF) + (_last(name) >> 4) * 0x9E37_79B1) & 0xFFFF_FFFF


def _last(name: str) -> int:
    return ord(name[-1]) if name else 0


@final
@mypyc_attr(acyclic=True)
class Index:
    """Which packs may have a name. It only says where to look: a name is found when its pack has it.

    It is a linear hash table, which grows a bucket at a time and so never pauses.
    """

    def __init__(self) -> None:
        self.packs = 0
        self._entries = 0
        self._buckets: list[bytes] = [b""]
        self._bits = 0  # of a hash, that choose its bucket

    def add(self, names: list[str]) -> None:
        """Those of the next pack."""
        buckets = self._buckets
        endings: dict[int, int] = {}
        for name in names:
            code = _hash(name)
            endings[code] = endings.get(code, 0) | 1 << (_last(name) & 15)
        for code, bits in endings.items():
            which = self._bucket(code)
            buckets[which] = buckets[which] + _entry(code, self.packs & 0xFFFF, self.packs >> 16, bits)
        self.packs += 1
        self._entries += len(endings)
        while self._entries > _BUCKET * len(buckets):
            self._split()

    def find(self, name: str) -> list[int]:
        """The newest first. The list is only read."""
        found = _NOWHERE
        if self._entries == 0:
            return found
        code = _hash(name)
        bucket, wanted = self._buckets[self._bucket(code)], code.to_bytes(_HASH, "little")
        at = bucket.find(wanted)
        while at >= 0:
            ending = _last(name) & 15
            if at % _ENTRY == 0 and bucket[at + _ENDINGS + (ending >> 3)] >> (ending & 7) & 1:
                found = [int.from_bytes(bucket[at + _HASH : at + _ENDINGS], "little"), *found]
            at = bucket.find(wanted, at + 1)
        return found

    def clear(self) -> None:
        self.packs = self._entries = self._bits = 0
        self._buckets = [b""]

    def _bucket(self, code: int) -> int:
        which = code & ((1 << self._bits) - 1)
        return which if which < len(self._buckets) else which - (1 << (self._bits - 1))

    def _split(self) -> None:
        """The new bucket takes, from the one that stood in for it, the hashes with the highest bit set."""
        buckets = self._buckets
        if len(buckets) == 1 << self._bits:
            self._bits += 1
        bit = self._bits - 1
        which = len(buckets) - (1 << bit)
        bucket = buckets[which]
        stay: list[bytes] = []
        go: list[bytes] = []
        for at in range(0, len(bucket), _ENTRY):
            (go if bucket[at + (bit >> 3)] >> (bit & 7) & 1 else stay).append(bucket[at : at + _ENTRY])
        buckets[which] = b"".join(stay)
        buckets.append(b"".join(go))


@final
@mypyc_attr(acyclic=True)
class PackedOrders:
    """One trading ID's. A pack begins with the list of its orders' ids, and finished.py knows the rest."""

    def __init__(self) -> None:
        self.packs: Final[list[Pack]] = []
        self.last_rated: Final[list[int]] = []  # the latest `rated_at` in each
        self.count = 0
        self._index: Final = Index()

    def add(self, ids: list[str], values: list[Any], last_rated: int) -> None:
        self.packs.append(pack([ids, *values]))
        self.last_rated.append(last_rated)
        self._index.add(ids)
        self.count += len(ids)

    def find(self, id: str, surely: bool = True) -> int:
        """The number of the pack that has it, or -1. Without `surely`, the hash is enough."""
        for number in self._index.find(id):
            if not surely or id in unpack(self.packs[number])[0]:
                return number
        return -1

    def remove(self, id: str, number: int) -> None:
        """Its row stays, with None for an id."""
        ids, *values = unpack(self.packs[number])
        self.packs[number] = pack([[None if each == id else each for each in ids], *values])
        self.count -= 1

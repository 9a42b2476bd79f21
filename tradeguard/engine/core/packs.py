"""Old orders and trades are kept as bytes, a few dozen to a pack. None of it is stored, and no reply depends on it.

A pack is one flat list of values in MessagePack, which spends one byte on a small number.
"""

from functools import lru_cache
from typing import Any, Final, TypeAlias, final

from msgspec import msgpack
from mypy_extensions import mypyc_attr


@final
class Sizes:
    def __init__(self) -> None:
        self.rows = 64  # in a pack. A command is followed by at most one of orders and one of trades
        self.waiting = 256  # packs' worth of the newest, which stay objects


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


_HASH: Final = 4  # bytes of an entry in the index. The others are the number of a pack
_ENTRY: Final = 7
_BUCKET: Final = 32  # entries, on average


def _hash(id: str) -> int:
    return hash(id) & 0xFFFF_FFFF


@final
@mypyc_attr(acyclic=True)
class PackedOrders:
    """One trading ID's. A pack begins with the list of its orders' ids, and finished.py knows the rest.

    The index is a linear hash table, which grows a bucket at a time and so never pauses. It only says where to look:
    an id is found when its pack has it.
    """

    def __init__(self) -> None:
        self.packs: Final[list[Pack]] = []
        self.last_rated: Final[list[int]] = []  # the latest `rated_at` in each
        self.count = 0
        self._buckets: Final[list[bytes]] = [b""]
        self._bits = 0  # of a hash, that choose its bucket

    def add(self, ids: list[str], values: list[Any], last_rated: int) -> None:
        number, buckets = len(self.packs), self._buckets
        self.packs.append(pack([ids, *values]))
        self.last_rated.append(last_rated)
        for id in ids:
            code = _hash(id)
            which = self._bucket(code)
            buckets[which] = buckets[which] + _entry(code, number)
        self.count += len(ids)
        while self.count > _BUCKET * len(buckets):
            self._split()

    def find(self, id: str, surely: bool = True) -> int:
        """The number of the pack that has it, or -1. Without `surely`, the hash is enough."""
        if self.count == 0:
            return -1
        code = _hash(id)
        bucket, wanted = self._buckets[self._bucket(code)], code.to_bytes(_HASH, "little")
        at = bucket.find(wanted)
        while at >= 0:
            if at % _ENTRY == 0:
                number = int.from_bytes(bucket[at + _HASH : at + _ENTRY], "little")
                if not surely or id in unpack(self.packs[number])[0]:
                    return number
            at = bucket.find(wanted, at + 1)
        return -1

    def remove(self, id: str, number: int) -> None:
        """Its row stays, with None for an id."""
        ids, *values = unpack(self.packs[number])
        self.packs[number] = pack([[None if each == id else each for each in ids], *values])
        code = _hash(id)
        which = self._bucket(code)
        entries = _entries(self._buckets[which])
        entries.remove(_entry(code, number))
        self._buckets[which] = b"".join(entries)
        self.count -= 1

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
        stay: list[bytes] = []
        go: list[bytes] = []
        for entry in _entries(buckets[which]):
            (go if entry[bit >> 3] >> (bit & 7) & 1 else stay).append(entry)
        buckets[which] = b"".join(stay)
        buckets.append(b"".join(go))


def _entry(code: int, number: int) -> bytes:
    return (code + (number << 8 * _HASH)).to_bytes(_ENTRY, "little")


def _entries(bucket: bytes) -> list[bytes]:
    return [bucket[at : at + _ENTRY] for at in range(0, len(bucket), _ENTRY)]

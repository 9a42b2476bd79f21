"""Where the gateways put the rows of finished orders: compressed in packs, and found by their names.

A shelf is stored as a table, so the primary packs a row once, and a standby only indexes it. Under each number from 0
is a pack: zlib over MessagePack of its naming and its columns. Under that number as text is a byte for each row that
has been taken out. The index is not stored.
"""

import zlib
from functools import lru_cache
from typing import Any, Final, TypeAlias, final

from msgspec import msgpack

from tradeguard.engine.core.packs import Index
from tradeguard.engine.journal.records import TableWrite
from tradeguard.engine.journal.tables import Table, Tables

Row: TypeAlias = list[Any]
# Each way to name a row: one column, which has a name or a list of them, or two that are `joined`. "" is no name.
Naming: TypeAlias = list[list[int]]
Indexes: TypeAlias = dict[str, Index]

MOST_ROWS: Final = 256  # in a pack
_PREFIX: Final = "shelf:"
_NO_ROWS: Final[list[Row]] = []
_encode: Final[Any] = msgpack.Encoder().encode
_decode: Final[Any] = msgpack.Decoder().decode


def joined(first: str, second: str) -> str:
    return f"{first}\x01{second}" if second else ""


def _names(naming: Naming, columns: list[Any]) -> tuple[list[str], list[int]]:
    """With the row of each."""
    names: list[str] = []
    rows: list[int] = []
    for way in naming:
        column: list[Any] = list(columns[way[0]])
        if len(way) > 1:
            seconds: list[Any] = list(columns[way[1]])
            column = [joined(column[row], seconds[row]) for row in range(len(column))]
        for row, value in enumerate(column):
            if not isinstance(value, str):
                names.extend(value)
                rows.extend([row] * len(value))
            elif value:
                names.append(value)
                rows.append(row)
    return names, rows


@final
class _Opened:
    def __init__(self, pack: bytes) -> None:
        naming, columns = _decode(zlib.decompress(pack))
        self.columns: list[list[Any]] = columns
        self.names, self._rows = _names(naming, columns)

    def named(self, name: str) -> list[int]:
        rows: list[int] = []
        at = -1
        for _ in range(self.names.count(name)):
            at = self.names.index(name, at + 1)
            if self._rows[at] not in rows:
                rows.append(self._rows[at])
        return rows

    def row(self, row: int) -> Row:
        return [column[row] for column in self.columns]


_open: Final[Any] = lru_cache(16)(_Opened)


@final
class Shelf:
    """The values in a row that it gives are shared, so they are only read."""

    def __init__(self, name: str, tables: Tables, indexes: Indexes, writes: list[TableWrite]) -> None:
        self._table = Table(_PREFIX + name, tables, writes)
        self._index = indexes.setdefault(_PREFIX + name, Index())

    def is_empty(self) -> bool:
        return self._index.packs == 0

    def put(self, naming: Naming, columns: list[Any]) -> None:
        assert len(columns[0]) <= MOST_ROWS
        names, packer = _names(naming, columns)[0], zlib.compressobj(4, zlib.DEFLATED, 14, 6)
        self._table.put(self._index.packs, packer.compress(_encode([naming, columns])) + packer.flush())
        self._index.add(names)

    def read(self, name: str) -> Row | None:
        """The newest row with this name."""
        for number in self._index.find(name):
            for row in self._kept(number, name):
                return self._pack(number).row(row)
        return None

    def take(self, name: str) -> list[Row]:
        """Every row with this name, which the shelf then no longer has."""
        taken = _NO_ROWS
        for number in self._index.find(name):
            if rows := self._kept(number, name):
                taken = taken + [self._pack(number).row(row) for row in rows]
                self._table.put(str(number), self._taken(number) + bytes(rows))
        return taken

    def newest(self, count: int) -> list[Row]:
        """At least so many, if it has them."""
        rows: list[Row] = []
        number = self._index.packs
        while number and len(rows) < count:
            number -= 1
            pack, taken = self._pack(number), self._taken(number)
            rows.extend([pack.row(row) for row in range(len(pack.columns[0])) if row not in taken])
        return rows

    def clear(self) -> None:
        self._table.clear()
        self._index.clear()

    def _pack(self, number: int) -> _Opened:
        pack: _Opened = _open(self._table.get(number))
        return pack

    def _taken(self, number: int) -> bytes:
        taken: bytes = self._table.get(str(number), b"")
        return taken

    def _kept(self, number: int, name: str) -> list[int]:
        taken = self._taken(number)
        return [row for row in self._pack(number).named(name) if row not in taken]


def index_tables(tables: Tables) -> Indexes:
    indexes: Indexes = {}
    for name, rows in tables.items():
        if name.startswith(_PREFIX):
            index = indexes[name] = Index()
            while index.packs in rows:
                index.add(_Opened(rows[index.packs]).names)
    return indexes


def index_writes(indexes: Indexes, writes: list[TableWrite]) -> None:
    for name, key, value in writes:
        if not isinstance(key, str) and name.startswith(_PREFIX):
            index = indexes.setdefault(name, Index())
            if key is None:
                index.clear()
            else:
                index.add(_Opened(value).names)

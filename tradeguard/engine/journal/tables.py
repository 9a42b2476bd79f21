"""Small durable maps for the gateways. A write travels in the journal row of the commands around it."""

from collections.abc import ItemsView, Iterator
from typing import Any

from tradeguard.engine.journal.records import TableKey, TableValue, TableWrite

Tables = dict[str, dict[TableKey, Any]]


class Table:
    def __init__(self, name: str, tables: Tables, writes: list[TableWrite]) -> None:
        self.name = name
        self._rows = tables.setdefault(name, {})
        self._writes = writes

    def get(self, key: TableKey, default: Any = None) -> Any:
        return self._rows.get(key, default)

    def put(self, key: TableKey, value: TableValue) -> None:
        self._rows[key] = value
        self._writes.append((self.name, key, value))

    def delete(self, key: TableKey) -> None:
        if self._rows.pop(key, None) is not None:
            self._writes.append((self.name, key, None))

    def clear(self) -> None:
        if self._rows:
            self._rows.clear()
            self._writes.append((self.name, None, None))

    def items(self) -> ItemsView[TableKey, Any]:
        return self._rows.items()

    def __iter__(self) -> Iterator[TableKey]:
        return iter(self._rows)

    def __contains__(self, key: TableKey) -> bool:
        return key in self._rows

    def __len__(self) -> int:
        return len(self._rows)


def replay_writes(tables: Tables, writes: list[TableWrite]) -> None:
    for name, key, value in writes:
        rows = tables.setdefault(name, {})
        if key is None:
            rows.clear()
        elif value is None:
            rows.pop(key, None)
        else:
            rows[key] = value

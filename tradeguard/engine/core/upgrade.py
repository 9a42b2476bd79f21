"""Brings an earlier release's snapshot to today's layout, one version at a time.

A step works on plain JSON and spells out the names of its own day, so that no later change to the engine alters it.
"""

from collections.abc import Callable
from typing import Any, Final, TypeAlias

from msgspec import Raw, json

from tradeguard.engine.core.stored import SNAPSHOT_VERSION, Header

Parts: TypeAlias = dict[str, Raw]  # a snapshot's top level; what a step leaves alone is never decoded


class BadSnapshot(ValueError):
    pass


_EXPOSURES_1: Final = ["FUTURES_LONG", "FUTURES_SHORT", "OPTIONS_LONG", "OPTIONS_SHORT"]
_THROTTLES_1: Final = [f"THROTTLE_{name}" for name in _EXPOSURES_1]
_GROUP_GAUGES_1: Final = [
    "ORDER_RATE",
    *("GROSS_FUTURES_LONG", "GROSS_FUTURES_SHORT", "NET_FUTURES_LONG", "NET_FUTURES_SHORT"),
    *("GROSS_OPTIONS_LONG", "GROSS_OPTIONS_SHORT", "NET_OPTIONS_LONG", "NET_OPTIONS_SHORT"),
    *_THROTTLES_1,
]
_POSITION_GAUGES_1: Final = [
    *("MAX_SIZE", "MAX_BLOCK_SIZE", "OPEN_BUY", "OPEN_SELL", "TRADED_BOUGHT", "TRADED_SOLD", "TRADED_NET"),
    *("TOTAL_BUY", "TOTAL_SELL", "TOTAL_NET_BUY", "TOTAL_NET_SELL", "BLOCK_BOUGHT", "BLOCK_SOLD"),
]


def _named(names: list[str], rows: list[list[int]]) -> dict[str, list[int]]:
    return {name: row for name, row in zip(names, rows, strict=True) if any(row)}


def _from_1(parts: Parts) -> None:
    """Version 1 stored counters by their place in a list, and had fields of their own for two rules' memories."""
    groups = []
    for *head, exposures, windows, gauges, positions, stakes in json.decode(parts["groups"], type=list[list[Any]]):
        orders, messages, *throttles = windows
        counters = [
            _named(_EXPOSURES_1, exposures),
            dict(zip(["ORDER_RATE", *_THROTTLES_1], [orders, *throttles], strict=True)),
            _named(_GROUP_GAUGES_1, gauges),
            [[*position, _named(_POSITION_GAUGES_1, rows)] for *position, rows in positions],
        ]
        groups.append([*head, *counters, stakes, {"message_rate": messages}])
    trading_ids = []
    for *head, last_order, quotes, orders in json.decode(parts["traders"], type=list[list[Raw]]):
        last = json.decode(last_order)
        trading_ids.append([*head, {} if last is None else {"repeats": last}, quotes, orders])
    parts["groups"], parts["traders"] = Raw(json.encode(groups)), Raw(json.encode(trading_ids))


# By the version that each reads. It leaves the next one.
STEPS: Final[dict[int, Callable[[Parts], None]]] = {1: _from_1}


def upgraded(data: bytes) -> bytes:
    """Raises BadSnapshot for a version that no step reads, and any error at all for damaged data."""
    version = json.decode(data, type=Header).version
    if version == SNAPSHOT_VERSION:
        return data
    if version not in STEPS:
        raise BadSnapshot(f"The snapshot has format {version}, and this release reads formats 1 to {SNAPSHOT_VERSION}")
    parts = json.decode(data, type=Parts)
    for each in range(version, SNAPSHOT_VERSION):
        STEPS[each](parts)
    return json.encode({**parts, "version": SNAPSHOT_VERSION})

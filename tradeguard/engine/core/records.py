"""Plain values of the state machine. Snapshots hold them as they are, so the rules in `stored.py` apply to them."""

import datetime

from msgspec import Struct


class Terms(Struct, frozen=True, omit_defaults=True, gc=False):
    """An order's rarer fields. Most orders share one empty instance."""

    until: datetime.date | None = None
    customer: str | None = None
    info: str | None = None
    auction: bool = False
    t1: bool = False
    give_up: str | None = None
    position: str | tuple[str, ...] = "open"
    smp: str | None = None
    smp_cancels: str = "newest"
    market: bool = False  # it has no limit, and its price is 0
    stop: int | None = None  # the price that sets it off
    display: int | None = None  # how much of an iceberg order is shown
    source: str | None = None  # the drop copy that shows it, if it did not pass through us


class Ask(Struct, array_like=True, gc=False):
    """An amendment that an outside venue has not answered."""

    qty: int
    price: int
    tif: int
    terms: Terms

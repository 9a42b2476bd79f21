"""Pulls a group's quotes in an underlying once their fills have tripped its quote protection."""

from tradeguard.engine.core import cancels
from tradeguard.engine.core.orders import Order
from tradeguard.engine.core.state import State, firm
from tradeguard.engine.protocol.limits import label
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.rules.quote_protection import quote_fills


def _underlyings(order: Order) -> list[str]:
    return [leg.stake.series.underlying for leg in order.stake.outrights()]


def protect(state: State, filled: Order) -> None:
    """`filled` is a side of a quote that has traded in this command."""
    group = filled.stake.group
    fills = quote_fills(group)
    for underlying in _underlyings(filled) if fills.is_on() and state.monitor.enabled else []:
        trip = fills.trip(underlying, state.monitor)
        if trip is not None:
            _, name, limit, reached = trip
            gone = _pull(state, group, underlying)
            text = (
                f"{label(name)} in {underlying} reached {reached:,} in {fills.period} s, against a limit of {limit:,}. "
                f"Quote sides cancelled: {gone.count(True):,}. Still to cancel: {gone.count(False):,}. "
                f"New quotes there are refused for {fills.freeze:,} s"
            )
            state.emit(
                {
                    "event": "quotes_pulled",
                    **firm(group),
                    "user": filled.trading_id.name,
                    "id": filled.id,
                    "series": filled.series.name,
                    "underlying": underlying,
                    "alert": "warning",
                    "text": text,
                }
            )


def _pull(state: State, group: Group, underlying: str) -> list[bool]:
    """For each side that was open, whether it is gone."""
    return [
        cancels.cancel_when_allowed(state, side, "quote_protection")
        for trading_id in state.members[group.name]
        for sides in trading_id.quotes.values()
        for side in sides
        if cancels.is_open(side) and side.pending_cancel is None and underlying in _underlyings(side)
    ]

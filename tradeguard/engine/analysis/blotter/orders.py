"""Turns a firm's entries into the commands of an engine that stands in front of another venue.

A file may hold a row for each event of an order, a row for each order with what filled, or fills alone.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from tradeguard.engine.analysis.blotter.columns import Columns
from tradeguard.engine.analysis.blotter.entries import Entry
from tradeguard.engine.analysis.words import counted, exact
from tradeguard.engine.protocol.commands import MAX_ID
from tradeguard.engine.protocol.numbers import MAX_QTY
from tradeguard.sheets.table import Unreadable

DAY_STARTS = timedelta(hours=6)  # after the after-hours session has ended
TRADES = ("", "part", "fill")  # the events of a row that tells of a trade


@dataclass
class Order:
    rows: list[Entry]
    id: str
    user: str = ""
    qty: int = 0  # until it is entered
    filled: int = 0
    tif: str = "day"


def business_day(entry: Entry) -> date:
    return (entry.at - DAY_STARTS).date()


class Orders:
    def __init__(
        self, entries: list[Entry], columns: Columns, user_of: Callable[[Entry], str], notes: list[str]
    ) -> None:
        self._notes, self._roles, self._user_of = notes, columns.places, user_of
        self._prices: dict[str, str] = {}
        self._tally: Counter[str] = Counter()
        self._steps = self._gather(entries)
        self._running_total = self._filled_is_a_running_total(columns)

    def commands(self) -> Iterator[tuple[Entry, dict[str, object]]]:
        for entry, order in self._steps:
            for command in self._step(entry, order):
                yield entry, {"user": order.user, "id": order.id, **command}
        self._explain()

    def _gather(self, entries: list[Entry]) -> list[tuple[Entry, Order]]:
        known: dict[tuple[str, str], Order] = {}
        latest: dict[str, Order] = {}  # by id alone, for the rows that don't repeat their user
        steps, taken = [], set()
        for entry in entries:
            if entry.event == "pending":
                continue
            ids = [id for id in (entry.id, entry.previous_id) if id]
            order = next(
                filter(None, (known.get((entry.user, id)) if entry.user else latest.get(id) for id in ids)), None
            )
            if order is None or _is_another(order, entry):
                id = entry.id[: MAX_ID - 16]
                id = id if id and id not in taken else f"{id} line {entry.line}".strip()
                taken.add(id)
                order = Order([], id)
            order.rows.append(entry)
            if entry.id:
                known[entry.user, entry.id] = latest[entry.id] = order
            steps.append((entry, order))
        return steps

    def _filled_is_a_running_total(self, columns: Columns) -> bool:
        """Some systems give each fill under that heading, and some the total so far. In doubt, more has traded."""
        if "filled" not in self._roles or "fill_qty" in self._roles:
            return False
        if columns.title("filled").lower().startswith(("cum", "total")):
            return True
        running = several = False
        for order in [order for entry, order in self._steps if entry is order.rows[0]]:
            filled = [row for row in order.rows if row.filled]
            if len(filled) > 1:
                several = True
                too_much = 0 < max(row.qty for row in order.rows) < sum(row.filled for row in filled)
                running = running or too_much or any(row.event not in TRADES for row in filled)
        if several:
            self._notes.append(f"The filled quantity is taken as {'a running total' if running else 'one fill'}.")
        return running

    def _step(self, entry: Entry, order: Order) -> Iterator[dict[str, object]]:
        first = entry is order.rows[0]
        if first:
            yield from self._enter(entry, order)
        if not order.qty:
            return
        if entry.event == "amend" and not first:
            qty = entry.qty or order.qty
            if qty > order.filled:
                yield {"op": "amend", "qty": qty, "price": self._price(entry, order)}
            yield {"op": "amended", "qty": qty}
            order.qty = qty
        if (qty := self._fill(entry, order)) > 0:
            order.filled += qty
            yield {"op": "fill", "qty": qty, "price": self._price(entry, order), "trade_id": str(entry.line)}
        last = entry is order.rows[-1]
        if entry.event == "cancel" or (last and (order.tif in ("fak", "fok") or entry.event == "reject")):
            if order.filled < order.qty and (entry.event != "reject" or not self._was_working(order)):
                self._tally["unseen"] += first and entry.event == "cancel"
                yield {"op": "done"}
        elif last and order.filled < order.qty:
            self._tally["open"] += 1

    def _was_working(self, order: Order) -> bool:
        """If so, what was rejected is an amendment or a cancellation, and the order stands."""
        return order.filled > 0 or len(order.rows) > 2

    def _enter(self, entry: Entry, order: Order) -> Iterator[dict[str, object]]:
        rows = order.rows
        series, side = (
            next((getattr(row, name) for row in rows if getattr(row, name)), "") for name in ("series", "side")
        )
        qty = entry.qty
        if entry.event in TRADES and not (qty and self._has_fill_column):
            qty = max(row.filled for row in rows) if self._running_total else sum(map(self._own_fill, rows))
        if entry.event == "reject" or (entry.event == "cancel" and not (series and side and qty)):
            self._tally["left out"] += 1
            return
        for name, value in (("series", series), ("side", side), ("quantity", qty)):
            if not value:
                raise Unreadable(f"Line {entry.line} has no {name}.")
        order.user, order.qty = self._user_of(entry), min(qty, MAX_QTY)
        order.tif = entry.tif or "day"
        self._tally["unseen"] += entry.event in TRADES
        terms = {"series": series, "side": side, "qty": order.qty, "price": self._price(entry, order), "tif": order.tif}
        yield {"op": "order", **terms}

    @property
    def _has_fill_column(self) -> bool:
        return "fill_qty" in self._roles or "filled" in self._roles

    def _own_fill(self, entry: Entry) -> int:
        """What the row says has traded, where that is no running total."""
        if "fill_qty" in self._roles:
            return entry.fill_qty
        return entry.filled if "filled" in self._roles else entry.qty * (entry.event in TRADES)

    def _fill(self, entry: Entry, order: Order) -> int:
        left = order.qty - order.filled
        if self._has_fill_column:
            given = entry.filled if self._running_total else self._own_fill(entry)
            if given or entry.event not in ("part", "fill"):
                return given - order.filled if self._running_total else given
        elif entry.event not in TRADES:
            return 0
        if entry.event == "part" and not 0 < entry.qty < order.qty:
            raise Unreadable(f"Line {entry.line} is a partial fill, but no column says how much of the order filled.")
        return min(entry.qty or left, left)

    def _price(self, entry: Entry, order: Order) -> str:
        """Only checks of price and value read it, so a market order may take the series' last."""
        series = next(row.series for row in order.rows if row.series)
        if entry.price and entry.price > 0:
            self._prices[series] = exact(entry.price)
        return self._prices.get(series, "1")

    def _explain(self) -> None:
        tally, notes = self._tally, self._notes
        if "event" not in self._roles and not self._has_fill_column:
            notes.append("No column gives a status or a filled quantity, so every row is taken as a trade.")
        elif tally["unseen"]:
            count = counted(tally["unseen"], "order")
            notes.append(
                f"For {count}, the first row already has a fill or a cancellation. They are taken as entered at that "
                "moment, so the time that they spent open before it is not counted."
            )
        if tally["open"]:
            notes.append(f"Never filled or cancelled, and so open to the day's end: {counted(tally['open'], 'order')}.")
        if tally["left out"]:
            notes.append(
                f"Left out: {counted(tally['left out'], 'order')} rejected by the venue, or only seen being cancelled."
            )


def _is_another(order: Order, entry: Entry) -> bool:
    """Systems use an id again on another day, and some for another series."""
    first = order.rows[0]
    if any(
        ours and theirs and ours != theirs for ours, theirs in ((first.series, entry.series), (first.side, entry.side))
    ):
        return True
    return business_day(first) != business_day(entry) and first.tif != "gtc"

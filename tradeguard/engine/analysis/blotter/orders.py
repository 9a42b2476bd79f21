"""Turns a firm's entries into the commands of an engine that stands in front of another venue.

A file may hold a row for each event of an order, a row for each order with what filled, or fills alone.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from tradeguard.engine.analysis.blotter.columns import Columns
from tradeguard.engine.analysis.blotter.entries import TRADES, Entry
from tradeguard.engine.analysis.blotter.reading import Reading
from tradeguard.engine.analysis.blotter.times import business_day
from tradeguard.engine.analysis.words import counted, exact
from tradeguard.engine.protocol.commands import MAX_ID
from tradeguard.engine.protocol.numbers import MAX_QTY
from tradeguard.sheets.table import Unreadable

PLACED = "placed"  # the step that enters an order at its own time, ahead of its first row


@dataclass
class Order:
    rows: list[Entry]
    id: str
    user: str = ""
    qty: int = 0  # until it is entered
    filled: int = 0
    tif: str = "day"
    early: bool = False  # whether it has a step of PLACED
    series: str = ""
    side: str = ""


class Orders:
    def __init__(
        self, entries: list[Entry], user_of: Callable[[Entry], str], reading: Reading, notes: list[str]
    ) -> None:
        self._notes, self._user_of, self._reading = notes, user_of, reading
        self._prices: dict[str, str] = {}
        self._tally: Counter[str] = Counter()
        self._forms = list(dict.fromkeys(entry.columns for entry in entries))
        self._steps = self._gather(entries)
        self._running = {columns for columns in self._forms if self._filled_is_a_running_total(columns)}

    def commands(self) -> Iterator[tuple[Entry, dict[str, object]]]:
        for entry, order in self._steps:
            for command in self._step(entry, order):
                if command["op"] in ("order", "fill", "done"):
                    self._count(entry, order, command)
                yield entry, {"user": order.user, "id": order.id, **command}
        self._explain()

    def _count(self, entry: Entry, order: Order, command: dict[str, Any]) -> None:
        reading = self._reading
        if order.rows[-1].event == "reject" and not self._was_working(order):
            if command["op"] == "order":
                reading.leave_out("Orders that the broker refused, which are tried only until then", entry.line)
            return
        reading.first, reading.last = reading.first or entry.at, entry.at
        if command["op"] == "order":
            reading.orders += 1
            if order.series not in reading.series:
                reading.series[order.series] = {"kind": "", "bought": 0, "sold": 0}
        elif command["op"] == "fill":
            reading.fills += 1
            reading.series[order.series]["bought" if order.side == "buy" else "sold"] += command["qty"]

    def _gather(self, entries: list[Entry]) -> list[tuple[Entry, Order]]:
        known: dict[tuple[str, str], Order] = {}
        latest: dict[str, Order] = {}  # by id alone, for the rows that don't repeat their user
        steps, early, taken = [], [], set()
        for entry in entries:
            if entry.event == "pending":
                self._reading.leave_out("Rows that are only pending", entry.line)
                continue
            ids = [id for id in (entry.id, entry.previous_id) if id]
            order = next(
                filter(None, (known.get((entry.user, id)) if entry.user else latest.get(id) for id in ids)), None
            )
            if order is None or _is_another(order, entry):
                id = entry.id[: MAX_ID - 16]
                id = id if id and id not in taken else f"{id} line {entry.line}".strip()
                while id in taken:  # as for the second end of a round trip
                    id += "+"
                taken.add(id)
                order = Order([], id, early=entry.placed is not None and entry.placed < entry.at)
                if entry.placed and order.early:
                    early.append((entry._replace(at=entry.placed, event=PLACED), order))
            order.rows.append(entry)
            if entry.id:
                known[entry.user, entry.id] = latest[entry.id] = order
            steps.append((entry, order))
        return sorted(early + steps, key=lambda step: step[0].at) if early else steps

    def _filled_is_a_running_total(self, columns: Columns) -> bool:
        """Some systems give each fill under that heading, and some the total so far. In doubt, more has traded."""
        if "filled" not in columns.places or "fill_qty" in columns.places:
            return False
        if columns.title("filled").lower().startswith(("cum", "total")):
            return True
        running = several = False
        for order in [order for entry, order in self._steps if entry is order.rows[0] and entry.columns is columns]:
            filled = [row for row in order.rows if row.filled and row.columns is columns]
            if len(filled) > 1:
                several = True
                too_much = 0 < max(row.qty for row in order.rows) < sum(row.filled for row in filled)
                running = running or too_much or any(row.event not in TRADES for row in filled)
        if several:
            self._notes.append(f"The filled quantity is taken as {'a running total' if running else 'one fill'}.")
        return running

    def _step(self, entry: Entry, order: Order) -> Iterator[dict[str, object]]:
        first = entry is order.rows[0]
        if entry.event == PLACED or (first and not order.early):
            yield from self._enter(order.rows[0], order)
        if not order.qty or entry.event == PLACED:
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
        # Each fill of an order that was cancelled in the end may bear that status.
        cancelled = entry.event == "cancel" and (last or not (order.rows[-1].event == "cancel" and entry.fill_qty))
        if last and 0 < order.filled < entry.filled and "fill_qty" in entry.columns.places:
            self._tally["short"] += 1
        if cancelled or (last and (order.tif in ("fak", "fok") or entry.event == "reject")):
            if order.filled < order.qty and (entry.event != "reject" or not self._was_working(order)):
                self._tally["unseen"] += first and entry.event == "cancel" and not order.early
                yield {"op": "done"}
        elif last and order.filled < order.qty:
            self._tally["open"] += 1

    def _was_working(self, order: Order) -> bool:
        """If so, what was rejected is an amendment or a cancellation, and the order stands."""
        return len(order.rows) > 2 or any(row.event in TRADES or row.fill_qty or row.filled for row in order.rows)

    def _enter(self, entry: Entry, order: Order) -> Iterator[dict[str, object]]:
        rows = order.rows
        series, side = (
            next((getattr(row, name) for row in rows if getattr(row, name)), "") for name in ("series", "side")
        )
        qty = entry.qty
        if entry.event in TRADES and not (qty and _has_fill_column(entry.columns)):
            qty = max(row.filled for row in rows) if entry.columns in self._running else sum(map(_own_fill, rows))
            qty = qty or max(row.filled for row in rows)
        if entry.event == "reject" or (entry.event == "cancel" and not (series and side and qty)):
            reason = "that the broker refused" if entry.event == "reject" else "that are only seen being cancelled"
            self._reading.leave_out(f"Orders {reason}", entry.line)
            return
        for name, value in (("series", series), ("side", side), ("quantity", qty)):
            if not value:
                raise Unreadable(f"Line {entry.line} has no {name}.")
        order.user, order.qty = self._user_of(entry), min(qty, MAX_QTY)
        order.series, order.side, order.tif = series, side, entry.tif or "day"
        if entry.placed and business_day(entry.placed) != business_day(rows[-1].at):
            order.tif = "gtc"  # or the day roll would end it before its fill
        self._tally["unseen"] += entry.event in TRADES and not order.early
        terms = {"series": series, "side": side, "qty": order.qty, "price": self._price(entry, order), "tif": order.tif}
        yield {"op": "order", **terms}

    def _fill(self, entry: Entry, order: Order) -> int:
        left, running = order.qty - order.filled, entry.columns in self._running
        if _has_fill_column(entry.columns):
            given = entry.filled if running else _own_fill(entry)
            if entry.filled and not given and len(order.rows) == 1:
                return entry.filled  # Futu keeps only the total of an old order
            if given or entry.event not in ("part", "fill"):
                return given - order.filled if running else given
        elif entry.event not in TRADES:
            return 0
        if entry.event == "part" and not 0 < entry.qty < order.qty:
            raise Unreadable(f"Line {entry.line} is a partial fill, but no column says how much of the order filled.")
        return min(entry.qty or left, left)

    def _price(self, entry: Entry, order: Order) -> str:
        """Only checks of price and value read it, so a market order may take the series' last."""
        if entry.price and entry.price > 0:
            self._prices[order.series] = exact(entry.price)
        return self._prices.get(order.series, "1")

    def _explain(self) -> None:
        tally, notes = self._tally, self._notes
        if not any("event" in columns.places or _has_fill_column(columns) for columns in self._forms):
            notes.append("No column gives a status or a filled quantity, so every row is taken as a trade.")
        elif tally["unseen"]:
            count = counted(tally["unseen"], "order")
            notes.append(
                f"For {count}, the first row already has a fill or a cancellation. They are taken as entered at that "
                "moment, so the time that they spent open before it is not counted."
            )
        if tally["open"]:
            notes.append(f"Never filled or cancelled, and so open to the day's end: {counted(tally['open'], 'order')}.")
        if tally["short"]:
            count = counted(tally["short"], "order")
            notes.append(f"For {count}, the total filled is more than the fills in the file. Only those are counted.")


def _has_fill_column(columns: Columns) -> bool:
    return "fill_qty" in columns.places or "filled" in columns.places


def _own_fill(entry: Entry) -> int:
    """What the row says has traded, where that is no running total."""
    if "fill_qty" in entry.columns.places:
        return entry.fill_qty
    return entry.filled if "filled" in entry.columns.places else entry.qty * (entry.event in TRADES)


def _is_another(order: Order, entry: Entry) -> bool:
    """Systems use an id again on another day, and some for another series."""
    first = order.rows[0]
    if any(
        ours and theirs and ours != theirs for ours, theirs in ((first.series, entry.series), (first.side, entry.side))
    ):
        return True
    if entry.placed and entry.placed == (first.placed or first.at):
        return False
    return business_day(first.at) != business_day(entry.at) and first.tif != "gtc"

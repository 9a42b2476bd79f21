"""Makes each trade count once. Exports repeat trades, take them back, and give them at several levels."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import timedelta

from tradeguard.engine.analysis.blotter import cells
from tradeguard.engine.analysis.blotter.columns import Columns
from tradeguard.engine.analysis.blotter.entries import OPPOSITE, TRADES, Entry
from tradeguard.engine.analysis.blotter.reading import Reading
from tradeguard.engine.analysis.blotter.sections import REPEATS, Section
from tradeguard.engine.analysis.blotter.times import business_day
from tradeguard.sheets.numbers import quoted
from tradeguard.sheets.table import Row, Unreadable

BUSTED = "Trades that were cancelled or corrected, and their cancellations"
MOST_CANDIDATES = 200  # of one trade, so that a file of look-alikes takes no longer than another
_SURE_IDS = ("execid", "executionid", "ibexecid", "fillid")  # a Trade ID may be a whole position's


def drop_other_assets(tables: list[tuple[Section, Columns]], reading: Reading, notes: list[str]) -> None:
    kinds = [_meanings(cells.KINDS, found, "asset", section.rows) for section, found in tables]
    seen = {kind for each in kinds for kind in each}
    if seen == {"other"}:
        notes.append("The file has no futures or options, so each of its series is tried as if it were a future.")
    elif "other" in seen:
        for (section, _), its_kinds in zip(tables, kinds, strict=True):
            pairs = list(zip(section.rows, its_kinds, strict=True))
            reading.leave_out("Neither futures nor options", *(row.line for row, kind in pairs if kind == "other"))
            section.rows = [row for row, kind in pairs if kind != "other"]


def _meanings(vocabulary: dict[str, str], found: Columns, role: str, rows: list[Row]) -> list[str]:
    texts = found.texts(role, rows)
    meanings = {text: cells.look_up(vocabulary, text) for text in set(texts)}
    return [meanings[text] for text in texts]


def one_level(rows: list[Row], found: Columns, reading: Reading) -> tuple[list[Row], dict[int, str]]:
    """Keeps executions, and the orders that have none listed. It also gives the order above each execution."""
    levels = _meanings(cells.LEVELS, found, "level", rows) if "level" in found.places else _unmarked_levels(rows, found)
    if not levels:
        return rows, {}
    for row, level, text in zip(rows, levels, found.texts("level", rows), strict=True):
        if text and not level:
            title = quoted(found.title("level"))
            raise Unreadable(f"Line {row.line}, column {title}: {quoted(text)} is none of order, execution, summary.")
    keys = list(zip(found.texts("series", rows), found.texts("id", rows), strict=True))
    executed = {each for level, key in zip(levels, keys, strict=True) if level == "execution" for each in (key, key[0])}
    listed_below = levels[0] == "order" and (found.name("level") == "datadiscriminator" or found.has("tprice"))
    kept, parents, parent = list[Row](), {}, ("", "")
    for row, level, below, key in zip(rows, levels, [*levels[1:], ""], keys, strict=False):
        summed = below == "execution" if listed_below else (key if key[1] else key[0]) in executed
        if level == "order":
            parent = (key[0], f"line {row.line}" if below == "execution" else "")
        if level == "execution" and parent[0] == key[0]:
            parents[len(kept)] = parent[1]
        if level == "execution" or (level == "order" and not summed):
            kept.append(row)
        else:
            reading.leave_out("Summaries and lots of trades that have rows of their own", row.line)
    return kept, parents


def _unmarked_levels(rows: list[Row], found: Columns) -> list[str]:
    """Without the column that names them, Interactive Brokers' levels show in what each leaves empty."""
    if found.has("tprice"):  # a statement's lot has no proceeds, and its order no exchange
        exchanges = found.texts_named("exchange", rows) or ["-"] * len(rows)
        sums = found.texts_named("proceeds", rows) or found.texts_named("notionalvalue", rows)
        whole = sums if any(sums) else [text.partition(":")[1] for text in found.texts("time", rows)]
        return [
            "summary" if not traded else "execution" if cells.clean(exchange) else "order"
            for traded, exchange in zip(whole if any(whole) else ["-"] * len(rows), exchanges, strict=True)
        ]
    if found.has("iborderid") or found.has("ibexecid"):
        marks = found.texts_named("transactiontype", rows) or found.texts("exec_id", rows)
        if any(marks) and not all(marks):
            return ["execution" if mark else "order" for mark in marks]
    return []


def _size(entry: Entry) -> int:
    return entry.fill_qty or entry.filled or entry.qty


def without_repeats(entries: list[Entry], reading: Reading) -> list[Entry]:
    forms = {found for found in {entry.columns for entry in entries} if "exec_id" in found.places}
    if not forms:
        return entries
    sure = {found for found in forms if found.name("exec_id") in _SURE_IDS}
    # Exports that were joined may have different columns.
    by_user = all(found.places.keys() & {"user", "client"} for found in forms)
    by_id = all("id" in found.places for found in forms)
    kept, seen = [], set()

    def trade(entry: Entry) -> object:
        return entry.exec_id, entry.id, entry.series, _size(entry), business_day(entry.at)

    undone = {entry.exec_id for entry in entries if entry.exec_id and entry.event == "cancel" and entry.columns in sure}
    traded = {trade(entry) for entry in entries if entry.exec_id in undone and entry.event in TRADES}
    for entry in entries:
        if entry.event == "cancel" and entry.exec_id in undone and trade(entry) in traded:
            entry = entry._replace(event="busted")  # an order's cancellation would not have an execution's ID
        if entry.exec_id:
            when = business_day(entry.at) if entry.columns in sure else (entry.at, entry.price)
            event = "" if entry.event in TRADES else entry.event
            whose = (by_user and entry.user, by_id and entry.id)
            key = (entry.exec_id, whose, entry.series, entry.side, _size(entry), event, when)
            if key in seen:
                reading.leave_out(REPEATS, entry.line)
                continue
            seen.add(key)
        kept.append(entry)
    return kept


def without_busts(entries: list[Entry], reading: Reading) -> list[Entry]:
    """Also without what was booked and never ordered. A correction stays, as a trade."""
    odd = [index for index, entry in enumerate(entries) if entry.event in ("bust", "busted", "correct", "booked")]
    if not odd:
        return entries
    alike: dict[object, list[int]] = defaultdict(list)
    for index, entry in enumerate(entries):
        if entry.event in (*TRADES, "correct"):
            alike[entry.exec_id].append(index)
            alike[entry.series, _size(entry), entry.price].append(index)
    gone = _marked_pairs(entries, odd)
    reading.leave_out(BUSTED, *(entries[index].line for index in gone))
    for index in [index for index in odd if index not in gone]:
        entry = entries[index]
        if entry.event == "booked":
            reading.leave_out("Exercises, expiries and other bookings", entry.line)
        elif (original := _original(index, entries, alike, gone)) is not None:
            gone.add(original)
            reading.leave_out(BUSTED, entries[original].line)
            if entry.event == "correct":
                entries[index] = entry._replace(at=entries[original].at)
        if entry.event in ("bust", "busted"):
            reading.leave_out(BUSTED, entry.line)
        if entry.event != "correct":
            gone.add(index)
    return [
        entry._replace(event="fill") if entry.event == "correct" else entry
        for index, entry in enumerate(entries)
        if index not in gone
    ]


def _marked_pairs(entries: list[Entry], odd: list[int]) -> set[int]:
    """Where only a code marks a cancellation, the trade may bear it too."""
    waiting: dict[object, list[int]] = defaultdict(list)
    paired = set()
    for index in odd:
        entry = entries[index]
        if entry.event == "bust" and "codes" in entry.columns.places and "event" not in entry.columns.places:
            if other := waiting[entry.series, entry.qty, entry.price, OPPOSITE.get(entry.side)]:
                paired |= {index, other.pop()}
            else:
                waiting[entry.series, entry.qty, entry.price, entry.side].append(index)
    return paired


def _original(index: int, entries: list[Entry], alike: dict[object, list[int]], gone: set[int]) -> int | None:
    """The trade that this row takes back: the one that it names, or else the latest that is just like it."""
    entry = entries[index]
    keys: list[object] = [id for id in (entry.previous_exec_id, entry.exec_id) if id]
    # Without this, the bust of a trade from before the file would take another that looks the same.
    named = entry.previous_exec_id and entry.columns.name("previous_exec_id") in ("execrefid", "origexecid")
    if entry.event == "bust" and not named:
        keys.append((entry.series, _size(entry), entry.price))
    for key in keys:
        middle = bisect_right(alike[key], index)
        found = [
            each
            for each in alike[key][max(0, middle - MOST_CANDIDATES) : middle + MOST_CANDIDATES]
            if each not in gone and each != index and _may_undo(entry, entries[each], isinstance(key, str))
        ]
        if found:
            return max(found, key=lambda each: (entries[each].side == entry.side, each < index, entries[each].at))
    return None


def _may_undo(bust: Entry, trade: Entry, by_name: bool) -> bool:
    same = ("user", "series") if by_name else ("user", "id")
    pairs = [(getattr(bust, name), getattr(trade, name)) for name in same]
    agree = all(ours == theirs or not (ours and theirs) or ours.startswith("line ") for ours, theirs in pairs)
    signed = "side" not in bust.columns.places  # then its side is sure to be its trade's
    return agree and (by_name or (trade.at <= bust.at and (trade.side == bust.side or not signed)))


@dataclass
class _Listed:
    """An order in a section of orders, with the trades that another section gives for it."""

    entry: Entry
    trades: list[Entry] = field(default_factory=list)
    traded: int = 0

    @property
    def total(self) -> int:
        """What its own row says has filled."""
        return self.entry.fill_qty or self.entry.filled or self.entry.qty * (self.entry.event == "fill")


def merged(orders: list[Entry], trades: list[Entry]) -> list[Entry]:
    """A statement lists a filled order in one section, and its trades in another."""
    books: dict[object, list[_Listed]] = defaultdict(list)
    listed = [_Listed(entry) for entry in orders]
    for each in sorted(listed, key=lambda each: each.entry.placed or each.entry.at):
        if each.entry.event != "reject":
            books[each.entry.series, each.entry.side, each.entry.id].append(each)
            if each.entry.id:
                books[each.entry.series, each.entry.side, ""].append(each)
    alone = []
    for trade in sorted(trades, key=lambda entry: entry.at):
        book = books.get((trade.series, trade.side, trade.id)) or books[trade.series, trade.side, ""]
        end = bisect_right(book, trade.at, key=lambda each: each.entry.placed or each.entry.at)
        fit = [each for each in book[max(0, end - MOST_CANDIDATES) : end] if _may_fill(trade, each)]
        if not fit:
            alone.append(trade)
            continue
        size = _size(trade)
        order = max(reversed(fit), key=lambda each: (each.total > each.traded, each.total - each.traded == size))
        order.trades.append(trade)
        order.traded += size
    return [entry for each in listed for entry in _life(each)] + alone


def _may_fill(trade: Entry, order: _Listed) -> bool:
    entry = order.entry
    if entry.columns.places.keys() & {"time", "fill_time", "end_time"}:
        lasts = business_day(entry.placed or entry.at) <= business_day(trade.at) <= business_day(entry.at)
        lasts = lasts and not (entry.event == "cancel" and entry.columns.has("timecanceled") and entry.at < trade.at)
    else:  # it says only when it was placed
        lasts = entry.tif == "gtc" or trade.at - entry.at < timedelta(1)
    same = all(
        ours == theirs or not (ours and theirs) for ours, theirs in ((trade.user, entry.user), (trade.id, entry.id))
    )
    if not order.total and entry.price and trade.price:  # nothing says that it filled, and it can't past its limit
        same = same and (trade.price <= entry.price if entry.side == "buy" else trade.price >= entry.price)
    return same and lasts and order.traded + _size(trade) <= (order.total or entry.qty)


def _life(order: _Listed) -> list[Entry]:
    if not order.trades:
        return [order.entry]
    entry = order.entry._replace(id=order.entry.id or f"line {order.entry.line}", fill_qty=0, filled=0)
    start, last = entry.placed or entry.at, order.trades[-1]
    parts = [(trade, _size(trade)) for trade in order.trades]
    parts += [(last._replace(line=entry.line), order.total - order.traded)] if order.total > order.traded else []
    life = [entry._replace(event="new", at=start, qty=entry.qty or order.total)]
    life += [
        trade._replace(id=entry.id, user=entry.user, event="fill", placed=start, qty=size, fill_qty=size, filled=size)
        for trade, size in parts
    ]
    return life + [entry._replace(at=max(entry.at, last.at))] * (entry.event == "cancel")

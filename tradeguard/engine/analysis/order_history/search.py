"""Finds orders, with the same SQL in the history folder's days and in those that only the journal has."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from glob import escape
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from tradeguard.engine.analysis.order_history import tables
from tradeguard.engine.analysis.order_history.folder import MOVED, archived, table_file, unarchived
from tradeguard.engine.analysis.order_history.sifting import Sifter
from tradeguard.engine.journal.history import History
from tradeguard.engine.protocol.limits import label
from tradeguard.engine.protocol.numbers import format_price, format_time, parse_price
from tradeguard.engine.protocol.subjects import holder_of, subject

Row = dict[str, Any]

TERMS = ("order_id", "venue_id", "account", "series", "trading_id")  # the rarest first
MOST_STEPS = 50_000
_ORDER = "* EXCLUDE (entered_at, business_date), epoch_us(entered_at) AS at, business_date::VARCHAR AS date"
_STEP = "* EXCLUDE (happened_at, business_date), epoch_us(happened_at) AS at, business_date::VARCHAR AS date"


class TooMuch(Exception):
    """Its text is for the user."""


@dataclass
class Days:
    """Some days' tables: the folder's, or with no folder those that were just loaded from the journal."""

    database: tables.Database
    dates: list[str]
    folder: Path | None = None

    def select(self, table: str, columns: str, rest: str, dates: list[str] | None = None) -> list[Row]:
        source = f"(SELECT *, {tables.literal(self.dates[0])} AS business_date FROM {table})"
        if self.folder:
            files = [escape(str(table_file(self.folder, table, date))) for date in dates or self.dates]
            source = f"read_parquet([{', '.join(map(tables.literal, files))}], hive_partitioning = true)"
        cursor = self.database.execute(f"SELECT {columns} FROM {source} WHERE {rest}")
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


class Finder:
    """`scope` is what the login sees: a `clearer`, perhaps with `participants`, a `participant`, or else all."""

    def __init__(
        self, database: tables.Database, scratch: Path, history: History, folder: Path | None, scope: Mapping[str, Any]
    ) -> None:
        self._database, self._scratch, self._history, self._folder = database, scratch, history, folder
        held = archived(folder) if folder else {}
        self._journaled = {span.date: span for span in unarchived(held, history.spans())}
        self._dates = sorted({*self._journaled, *held})
        self._firm = {name: [scope[name]] for name in ("clearer", "participant") if name in scope}
        if "participants" in scope:
            self._firm["participant"] = scope["participants"]
        self._sees_parents = "participant" not in self._firm

    def find(self, asked: Mapping[str, str], since: str, until: str, most: int, with_steps: bool = False) -> list[Row]:
        """Newest first. An order comes once for each day on which something happened to it."""
        found: list[Row] = []
        for days, orders in self._found([date for date in self._dates[::-1] if since <= date <= until], asked, most):
            if with_steps:
                self._add_steps(days, orders, MOST_STEPS - sum(len(order["steps"]) for order in found))
            found += orders
        return found

    def life(self, date: str, trading_id: str, order_id: str, carried: bool | None = None) -> list[Row]:
        """The order's days, oldest first, with their steps and limits. An id is free again once its order has ended."""
        asked = {"trading_id": trading_id, "order_id": order_id}
        that_day = list(self._under_id([date] if date in self._dates else [], asked))
        life = [order for order in that_day if carried in (None, order["carried"])][-1:]
        if life and life[0]["carried"]:
            for order in self._under_id([each for each in self._dates[::-1] if each < date], asked, backward=True):
                life.insert(0, order)
                if not order["carried"] and order["state"] != "refused":
                    break
        if life and life[-1] is that_day[-1] and life[-1]["state"] != "refused":
            later = [each for each in self._dates if each > date]
            # Of an order that has ended, a venue may still bust a fill the next day.
            for order in self._under_id(later if life[-1]["state"] == "open" else later[:1], asked):
                if not order["carried"]:
                    break
                life.append(order)
        return life

    def _under_id(self, dates: list[str], asked: Mapping[str, str], backward: bool = False) -> Iterator[Row]:
        for days, orders in self._found(dates, asked, MOST_STEPS):
            for order in orders if backward else orders[::-1]:
                if order["order_id"] == asked["order_id"]:  # and not a side of a quote with that id
                    self._add_steps(days, [order], MOST_STEPS)
                    self._add_limits(days, order)
                    yield order

    def _found(self, dates: list[str], asked: Mapping[str, str], most: int) -> Iterator[tuple[Days, list[Row]]]:
        """In that order, until there are `most`. The folder's days come in growing runs, since that is often soon."""
        for in_journal, run in groupby(dates, self._journaled.__contains__):
            held = (date for many in _runs(run, 32) for date in self._with_keys(many, asked))
            for few in _runs(run, 1) if in_journal else _runs(held, 8):
                days = Days(self._database, few, None if in_journal else self._folder)
                orders = (self._sifted if in_journal else self._orders)(days, asked, most)
                yield days, orders
                if not (most := most - len(orders)):
                    return

    def _with_keys(self, dates: list[str], asked: Mapping[str, str]) -> list[str]:
        """The folder's days on which the firm has an order with each of these values."""
        for name in (name for name in TERMS if name in asked and dates):
            [(key,)] = self._database.execute(f"SELECT {tables.KEY.format(tables.literal(asked[name]))}").fetchall()
            days, where = Days(self._database, dates, self._folder), f"key = {key} AND {_where(self._firm)}"
            held = {row["date"] for row in days.select("keys", "business_date::VARCHAR AS date", where)}
            dates = [date for date in dates if date in held]
        return dates

    def _sifted(self, day: Days, asked: Mapping[str, str], most: int) -> list[Row]:
        sifter = Sifter(self._database, self._scratch, self._history, self._journaled[day.dates[0]])
        orders: list[Row] = []
        for floor in sifter.load(asked, self._firm, most):
            orders = self._orders(day, asked, most)
            if len(orders) == most and orders[-1]["entry"] > floor:
                break
        return orders

    def _orders(self, days: Days, asked: Mapping[str, str], most: int) -> list[Row]:
        terms = {name: [value] for name, value in asked.items() if name != "venue_id"}
        if id := asked.get("order_id"):
            terms["order_id"] += [f"{id}.bid", f"{id}.ask"]
        where, dates = f"{_where(terms)} AND {_where(self._firm)}", None
        if venue_id := asked.get("venue_id"):
            named = days.select("venue_ids", "business_date::VARCHAR AS date, entry", _where({"venue_id": [venue_id]}))
            if not named:
                return []
            dates, where = sorted({each["date"] for each in named}), f"{where} AND {_among(named)}"
        if days.folder and not id:  # any row group may have one, so only the columns that choose are read of them all
            columns = f"business_date::VARCHAR AS date, arg_max(file_row_number, entry, {most}) AS rows"
            each_day = days.select("orders", columns, f"{where} GROUP BY ALL ORDER BY date DESC", dates)
            if not (newest := [(day["date"], row) for day in each_day for row in day["rows"]][:most]):
                return []
            dates = sorted({date for date, _ in newest})
            where += f" AND file_row_number IN ({', '.join(str(row) for _, row in newest)})"
        rest = f"{where} ORDER BY business_date DESC, entry DESC LIMIT {most}"
        return [_shown(row) for row in days.select("orders", _ORDER, rest, dates)]

    def _add_steps(self, days: Days, orders: list[Row], most: int) -> None:
        by_entry = {(order["date"], order["entry"]): order.setdefault("steps", []) for order in orders}
        if orders:
            rest, dates = f"{_among(orders)} ORDER BY step LIMIT {most + 1}", sorted({each["date"] for each in orders})
            steps = days.select("steps", _STEP, rest, dates)
            if len(steps) > most:
                raise TooMuch(
                    f"That is more than {MOST_STEPS:,} steps. Narrow the search, or query the history folder."
                )
            for step in steps:
                by_entry[step["date"], step["entry"]].append(_shown(step))

    def _add_limits(self, days: Days, order: Row) -> None:
        """Each step gets those of the order's group, account and tradables that were not at their default."""

        def changes_of(terms: dict[str, list[str]]) -> list[Row]:
            return days.select("limits", "*", f"{_where(terms)} ORDER BY change DESC", [order["date"]])

        def with_parents(names: list[str]) -> list[str]:
            return own + [holder_of(account=name) for name in names if self._sees_parents]

        account = [] if order["parents"] is None else [holder_of(account=order["account"])]
        own = ["", order["ptlg"] or "", order["traders_ptlg"] or "", *account]
        holders = with_parents(order["parents"] or [])
        moves = changes_of({"holder": account, "name": [MOVED]}) if account else []
        ever = holders + with_parents([name for move in moves for name in move["parents"]])
        changes = changes_of({"holder": ever, "tradable": ["", *(order["tradables"] or ())]})
        latest: dict[tuple[str, str, str], Row] = {}
        limits: list[Row] = []
        for step in order["steps"]:
            # What a change itself brings about, such as a cancellation on a breach, comes after it.
            while changes and changes[-1]["after_message"] <= step["message"]:
                row, limits = changes.pop(), []
                latest[row["holder"], row["tradable"], row["name"]] = row
                if row["name"] == MOVED and row["holder"] in account:
                    holders = with_parents(row["parents"])
            if not limits:
                held = [
                    row for _, row in sorted(latest.items()) if row["holder"] in holders and row["value"] is not None
                ]
                limits = [_limit(row) for row in sorted(held, key=lambda row: holders.index(row["holder"]))]
            step["limits"] = limits


def _runs(dates: Iterable[str], longest: int) -> Iterator[list[str]]:
    size, left = 1, iter(dates)
    while run := list(islice(left, size)):
        yield run
        size = min(2 * size, longest)


def _where(terms: Mapping[str, list[str]]) -> str:
    """With a range beside each list, which lets DuckDB skip rows as it reads."""
    tests = ["true"]
    for name, values in terms.items():
        texts = [*map(tables.literal, sorted(values))] or ["NULL"]
        among = f"BETWEEN {texts[0]} AND {texts[-1]} AND {name} IN ({', '.join(texts)})"
        tests.append(f"{name} {among}" if len(texts) > 1 else f"{name} = {texts[0]}")
    return " AND ".join(tests)


def _among(rows: list[Row]) -> str:
    """The entries come first, for the files' statistics to skip row groups by."""
    entries = ", ".join(str(row["entry"]) for row in rows)
    pairs = ", ".join(tables.literal(f"{row['date']} {row['entry']}") for row in rows)
    return f"entry IN ({entries}) AND concat(business_date, ' ', entry) IN ({pairs})"


def _shown(row: Row) -> Row:
    price = None if row["price"] is None else format_price(parse_price(f"{row['price']:f}"))
    return row | {"at": format_time(row["at"]), "price": price}


def _limit(row: Row) -> Row:
    return {
        "ptlg": None,
        "account": None,
        **(subject(row["holder"]).named() if row["holder"] else {}),
        **{name: row[name] for name in ("name", "tradable", "value")},
        "label": label(row["name"], row["tradable"]),
        "clearer": row["clearer_value"],
        "own": row["own_value"],
    }

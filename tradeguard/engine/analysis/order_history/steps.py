"""Reads a day of the journal as the steps of its orders. It tells what was stored, and runs nothing again."""

import re
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from msgspec import Struct, json

from tradeguard.engine.analysis.order_history import set_up
from tradeguard.engine.analysis.order_history.sifting import escaped
from tradeguard.engine.gateways.fix.records import decode_route
from tradeguard.engine.journal.records import Record, Row, read_body
from tradeguard.engine.protocol import codec
from tradeguard.engine.protocol.numbers import BadValue, format_price, parse_price

Fields = dict[str, Any]

_OPENING = frozenset({"order", "quote", "block", "tmc", "flatten", "outside_order", "outside_fill", "carried"})
_ASKING = frozenset({"amend", "cancel", "activate", "inactivate", "restated"})
_REPORTS = frozenset({"fill", "amended", "done", "bust", "correct"})  # if accepted, their events say it all
_BUTTONS = frozenset({"kill", "mass_cancel"})
_TOLD = frozenset({"route", "would_refuse"})  # beside a trading ID's own events, which have a `seq`
# Each has a column, or says nothing of the order. Any other field goes into `details`.
_KNOWN = frozenset(
    {"op", "event", "at", "note", "expect", "seq", "user", "id", "owner", "series", "side", "qty", "price", "tif"}
    | {"account", "filled", "open", "trade", "trade_id", "reason", "text", "ptlg", "clearer", "participant"}
    | {"bid", "ask", "quotes", "action", "refused"}
)
_ROUTES = ("fix.routes", "fix.copied")
_DONE = b'{"ok":true}'  # the reply to a change of the set-up, and never to a roll
_NOBODY = set_up.Member()
_names_set_up = re.compile(rf'p"\s*:\s*"(?:tmc|{"|".join(set_up.OPS)})"'.encode()).search  # of `op`


class Step(Struct, omit_defaults=True, gc=False):
    step: int
    message: int
    at_us: int
    kind: str
    trading_id: str
    order_id: str
    clearer: str | None
    participant: str | None
    ptlg: str | None
    refused: bool
    opens: bool
    reused: bool
    series: str | None = None
    side: str | None = None
    qty: int | None = None
    price: str | None = None
    tif: str | None = None
    filled: int | None = None
    open_qty: int | None = None
    trade: int | None = None
    trade_id: str | None = None
    reason: str | None = None
    text: str | None = None
    details: str | None = None
    actor: str | None = None
    account: str | None = None
    parents: list[str] | None = None
    tradables: list[str] | None = None
    traders_ptlg: str | None = None


class VenueId(Struct, gc=False):
    message: int
    trading_id: str
    order_id: str
    venue_id: str
    reused: bool


class _Op(Struct, gc=False):
    op: str = ""


_op = json.Decoder(_Op).decode


def venue_ids(writes: list[Any]) -> Iterator[tuple[str, str, str]]:
    """The trading ID, our id and the venue's, from a batch's routes."""
    for table, _, value in writes:
        if value is not None and table.partition("#")[0] in _ROUTES:
            route = decode_route(value)
            if route.order_id and not route.forgotten:  # a forgotten order's id may be another's
                yield route.user, route.id, route.order_id


def may_set_up(row: Row) -> bool:
    """Whether a DayReader needs the batch, whichever orders it is after."""
    if not (_names_set_up(row.body) or escaped(row.body)):
        return False
    return b'"tmc"' in row.body or any(
        _op(each.command_json.removeprefix(BOM_UTF8)).op in set_up.OPS
        for each in read_body(row).records
        if each.reply_json == _DONE and each.command_json[:14] != b'{"op":"cancel"' and not each.set_aside
    )


class DayReader:
    """With `wanted`, it reads only the records that have some bytes for which that is true."""

    def __init__(
        self, opening: bytes, rows: Iterable[Row], wanted: Callable[[bytes], bool] | None = None, since: int = 0
    ) -> None:
        self._rows, self._wanted, self._since = rows, wanted, since
        self.set_up = set_up.SetUp(opening)
        self.messages = self.count = 0
        self.earlier = 0  # of the steps, those in batches before `since`
        self._steps: list[Step] = []
        self._at_us = 0
        # An id is free again once a venue confirms that yesterday's order has lapsed. True when another has taken it.
        self._freed: dict[tuple[str, str], bool] = {}

    def __iter__(self) -> Iterator[tuple[list[Step], list[VenueId]]]:
        wanted = self._wanted
        for row in self._rows:
            body, self._steps = read_body(row), []
            for record in body.records:
                self.messages += 1
                if record.set_aside:
                    continue
                record.command_json = record.command_json.removeprefix(BOM_UTF8)
                if b'"tmc"' in record.command_json and record.command["op"] == "tmc" and record.reply["ok"]:
                    self.set_up.tailor(record.reply["series"], [leg["series"] for leg in record.command["legs"]])
                if not wanted or wanted(record.command_json + record.reply_json + record.events_json):
                    self._read(record)
                if record.reply_json == _DONE and _op(record.command_json).op in set_up.OPS:
                    self.set_up.take(codec.decode(record.command_json), self.messages)
            if row.seq < self._since:
                self.earlier = self.count
            named = venue_ids(body.writes)
            yield self._steps, [VenueId(self.messages, *each, self._freed.get(each[:2], False)) for each in named]

    def _read(self, record: Record) -> None:
        self._at_us, command = record.at_us, record.command
        op = command.get("op", "")
        for kind, fields, reply in self._requests(op, command, record):
            if reply["ok"] and kind in _OPENING and (key := (fields["user"], fields["id"])) in self._freed:
                self._freed[key] = True
            step = self._add(kind, fields)
            step.actor = record.actor
            if op in ("block", "tmc"):
                step.tradables = self.set_up.tradables(step.series, *(leg["series"] for leg in command["legs"]))
            if not reply["ok"]:
                step.refused, step.reason, step.text = True, reply.get("reason"), reply.get("text")
                step.details = _details(fields | reply | {"ok": None})
        events: list[Any] = record.events
        for event in events:
            if "seq" in event or event["event"] in _TOLD:
                step = self._add(f"sent_{event['action']}" if "action" in event else event["event"], event)
                # Any other command may be another firm's.
                step.actor = record.actor if op in _BUTTONS else None

    def _requests(self, op: str, command: Fields, record: Record) -> Iterator[tuple[str, Fields, Fields]]:
        """What a command asks of each order, with the reply to that part."""
        reply = record.reply
        if op in ("quote", "mass_quote"):
            quotes = command.get("quotes", [command])
            for quote, result in zip(quotes, reply.get("results") or [reply] * len(quotes), strict=False):
                for name, side in (("bid", "buy"), ("ask", "sell")):
                    if quote.get(name):
                        yield (
                            "quote",
                            command | quote | quote[name] | {"id": f"{quote['id']}.{name}", "side": side},
                            result,
                        )
        elif op == "block":
            yield from ((op, command | leg | {"legs": None}, reply) for leg in command["legs"])
        elif op == "tmc":
            yield (
                op,
                command | {name: reply[name] for name in ("series", "side", "price", "qty") if name in reply},
                reply,
            )
        elif op == "flatten":
            for asked, sent in zip(command["orders"], reply.get("results", ()), strict=False):
                for id in sent["ids"]:  # the journal has only the sum of a position's several orders
                    qty = sent["qty"] if len(sent["ids"]) == 1 else None
                    yield op, asked | {"id": id, "qty": qty, "price": sent["price"]}, reply
        elif op == "outside_fill":
            for event in record.events:
                if event["event"] == "outside_fill":
                    done = {"id": f"outside\u00a0{event['trade']}", "filled": command["qty"], "open": 0}
                    yield op, command | done, reply
        elif op in _OPENING or op in _ASKING or (op in _REPORTS and not reply["ok"]):
            members, owner = self.set_up.members, command.get("owner")
            if owner in members and members[owner].participant == members.get(command["user"], _NOBODY).participant:
                command = command | {"user": owner}
            yield op if op not in _REPORTS else f"report_{op}", command, reply

    def _add(self, kind: str, fields: Fields) -> Step:
        user, id, get, known = fields["user"], fields["id"], fields.get, self.set_up
        key = user, id
        if key in known.carried:
            self._add("carried", known.carried.pop(key) | {"user": user, "id": id})
        clearer, participant, ptlg, account = known.members.get(user, _NOBODY)
        self.count += 1
        step = Step(
            self.count, self.messages, self._at_us, kind, user, id, clearer, participant, ptlg,
            get("refused", False), kind in _OPENING, self._freed.get(key, False),
            get("series"), get("side"), get("qty"), None, get("tif"), get("filled"), get("open"),
            get("trade"), get("trade_id"), get("reason"), get("text"),
            None if _KNOWN.issuperset(fields) else _details(fields),
        )  # fmt: skip
        if (price := get("price")) is not None:
            try:
                step.price = format_price(parse_price(price))
            except BadValue:
                step.details = _details(fields | {"bad_price": str(price)[:64]})
        if step.opens:
            step.tradables = known.tradables(step.series)
            step.account = get("account") if kind == "carried" else get("account") or account
            step.parents = known.parents(participant, step.account)
            if kind == "block":
                step.ptlg, step.traders_ptlg = known.bases.get(participant or ""), ptlg
        elif kind == "cancelled":
            step.open_qty = 0
            if step.reason == "lapsed":
                self._freed.setdefault(key, False)
        self._steps.append(step)
        return step


def _details(fields: Fields) -> str | None:
    rest = {name: value for name, value in fields.items() if name not in _KNOWN and value is not None}
    return json.encode(rest).decode() if rest else None

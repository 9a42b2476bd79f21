"""A difficult venue, modelled on FIX 4.4's order state matrices. It uses no product code.

It is never impossible: each report was true when it was made, the answer to a status request is true when it is sent,
and only the answer to a request can vanish without a gap in the numbers.
"""

import time
from collections import deque
from dataclasses import dataclass, field, replace

from tests.engine.gateways.fix.model_session import REQUIRED, ModelSession, Report, now

GOOD_TILL_CANCEL, IMMEDIATE = "1", ("3", "4")
CANCELED, REJECTED, EXPIRED = "4", "8", "C"


@dataclass
class Held:
    """An order as the venue has it: the truth."""

    ours: str  # the order's id in the engine, which the simulation passes in Account
    order_id: str
    names: list  # the ClOrdIDs that it has had
    series: str
    side: str
    qty: int
    price: int
    tif: str
    fills: list = field(default_factory=list)  # each [ExecID, quantity]
    trades_today: int = 0
    end: str = ""  # its OrdStatus, if something other than fills has ended it
    pending: dict | None = None  # the cancel or replace that it has acknowledged and not yet carried out
    lapsed: bool = False  # its day is over, so no bust can open it again
    has_ended: bool = False
    revived: bool = False  # by a bust, of which the firm may not know yet

    @property
    def filled(self):
        return sum(qty for _, qty in self.fills)

    @property
    def leaves(self):
        return 0 if self.end else max(self.qty - self.filled, 0)

    @property
    def status(self):
        if not self.leaves:
            return self.end or "2"
        if self.pending:
            return "6" if self.pending[35] == "F" else "E"
        return "1" if self.filled else "0"


class ModelVenue:
    def __init__(self, luck, trace, version):
        self.luck, self.trace = luck, trace
        self.session = ModelSession(luck, trace, version)
        self.orders = []
        self.asked_at = 0.0  # when the last request came
        self._names = set()
        self._requests = deque()
        self._stalled_until = 0.0
        self._late = []  # each [when it is due, report]
        self._today = []  # what may be repeated
        self._count = 0
        self._old_style = luck("old_style", 1) or version == "4.2"
        self._terse = luck("terse", 1)

    @property
    def idle(self):
        busy = self._requests or self._late or time.monotonic() < self._stalled_until or self.session.has_gap
        return not busy and not any(order.pending for order in self.orders)

    def step(self):
        luck, moment = self.luck, time.monotonic()
        for request in self.session.read():
            self.asked_at = moment
            self._requests.append(request)
        if luck("stall", 0.01):
            self._stalled_until = moment + luck.uniform(1, 25)
        while self._requests and moment >= self._stalled_until:
            self._serve(self._requests.popleft())
        for order in self.orders:
            if order.pending and not luck("pend", 0.7):
                request, order.pending = order.pending, None
                self._change(order, request)
        if luck.storm and self.orders:
            self._act()
        self._send_late(moment)
        self.session.write()
        if luck("hang_up", 0.02):
            self.session.hang_up()
        elif luck("restart", 0.01):
            self.session.hang_up()
            self.session.restart_numbers()

    def end_day(self):
        self.trace("the venue's day ends")
        for order in self.orders:
            order.lapsed = order.tif != GOOD_TILL_CANCEL
            if order.leaves and order.lapsed:
                order.end = EXPIRED
                self._report(order, EXPIRED)
            elif order.leaves:
                self._report(order, "3", {39: "3", 151: self.luck.choice([0, order.leaves])})
        self._send_late(float("inf"))
        self._today = []
        self.session.write()
        if self.luck("restart", 0.7):
            self.session.hang_up()
            self.session.restart_numbers()
        reuse = self.luck("reuse_ids", 1)
        for order in self.orders:
            order.trades_today *= not reuse
            if order.leaves:
                self._report(order, "D", {378: 1})

    def write_off(self, order):
        """The firm has settled by telephone an order that its engine never heard of. Nothing more is said of it."""
        self.trace(f"{order.ours} is written off")
        order.ours, order.fills, order.end = f"written off {order.names[0]}", [], CANCELED
        session = self.session

        def is_other(report):
            return (report.fields.get(55), report.fields.get(37)) != (order.series, order.order_id)

        self._today, session.owed = list(filter(is_other, self._today)), list(filter(is_other, session.owed))
        self._late = [each for each in self._late if is_other(each[1])]
        session.kept = {number: each for number, each in session.kept.items() if is_other(each[0])}

    # What it does unasked

    def _act(self):
        luck = self.luck
        live = [order for order in self.orders if order.leaves]
        if live and luck.random() < 0.3:
            self._fill(luck.choice(live))
        if live and luck("restate", 0.08) and (order := luck.choice(live)).leaves:
            self._restate(order)
        if (traded := [order for order in self.orders if order.fills]) and luck("bust", 0.08):
            self._correct(luck.choice(traded))
        if self._today and luck("repeat", 0.1):
            self.session.send(replace(luck.choice(self._today[-12:]), header=luck.choice(["97=Y|", ""])))

    def _fill(self, order, whole=False):
        qty = order.leaves if whole else self.luck.randint(1, order.leaves)
        order.trades_today += 1
        exec_id = f"{order.series}.{order.order_id}.{order.trades_today}"
        order.fills.append([exec_id, qty])
        self._report(order, self._trade_type(order), {17: exec_id, 32: qty, 31: order.price})

    def _trade_type(self, order):
        return "F" if not self._old_style else "1" if order.leaves else "2"

    def _restate(self, order):
        nameless = {11: None} if self.luck("nameless", 0.5) else {}
        change = self.luck.choice(["size", "size", "price", "cancel"])
        if change == "cancel":
            order.end = CANCELED
        elif change == "size":
            order.qty = order.filled + self.luck.randint(1, 12)
        else:
            order.price -= 1
        self._report(order, CANCELED if order.end else "D", {378: None if order.end else 8} | nameless)

    def _correct(self, order):
        fill, had_left = self.luck.choice(order.fills), order.leaves
        reference, qty = fill[0], self.luck.choice([0, 0, self.luck.randint(1, fill[1] + had_left)])
        fields = {17: self._exec_id(), 19: reference, 32: qty or fill[1], 31: order.price - bool(qty)}
        fill[:] = fields[17], qty
        order.fills = [each for each in order.fills if each[1]]
        if not had_left and order.leaves:
            if order.tif in IMMEDIATE or order.lapsed or not self.luck("revive", 0.7):
                order.end = CANCELED
            order.revived = not order.end
        if self._old_style:
            self._report(order, self._trade_type(order), fields | {20: 2 if qty else 1})
        else:
            self._report(order, "G" if qty else "H", fields)

    # Requests

    def _serve(self, request):
        kind = request[35]
        if kind in "DFG":
            assert request[11] not in self._names, f"We used a ClOrdID twice: {request.pairs}"
            self._names.add(request[11])
        if self.luck("ignore", 0.08):
            self.trace(f"the venue ignores {request.get(11, kind)}")
        elif kind not in REQUIRED or self.luck("refuse", 0.06):
            about = {45: request[34], 372: kind, 58: "Not now"}
            business = Report("j", about | {379: request.get(11, "?"), 380: 4})
            self.session.send(self.luck.choice([Report("3", about | {373: 99}), business]))
        elif kind == "D":
            self._enter(request)
        elif kind == "AF":
            self._list_orders(request)
        elif kind == "H":
            self._tell_status(request)
        elif (order := self._find(request, 41)) is None:
            self._refuse(None, request, 1)
        elif order.pending:
            self._refuse(order, request, 3)
        elif order.leaves and self.luck("pend", 0.5):
            order.pending = request
            self._report(order, order.status, {11: request[11], 41: order.names[-1]}, answer=True)
        else:
            self._change(order, request)

    def _find(self, request, tag):
        """By OrderID, which is unique only within a series, or by the order's present ClOrdID."""
        for order in self.orders:
            if (order.series, order.order_id) == (request[55], request.get(37)) or order.names[-1] == request[tag]:
                return order
            if order.pending and order.pending[11] == request[tag]:
                return order
        return None

    def _enter(self, request):
        assert all(order.ours != request[1] for order in self.orders), f"We sent an order twice: {request.pairs}"
        order_id = str(1 + sum(order.series == request[55] for order in self.orders))
        terms = int(request[38]), int(request[44]), request.get(59, "0")
        order = Held(request[1], order_id, [request[11]], request[55], request[54], *terms)
        self.orders.append(order)
        if self.luck("refuse", 0.1):
            order.end = REJECTED
        self._report(order, order.end or "0", {103: 0 if order.end else None}, answer=True)
        if order.leaves and order.tif in IMMEDIATE:
            if self.luck.random() < 0.6:
                self._fill(order, whole=order.tif == "4")
            if order.leaves:
                order.end = CANCELED
                self._report(order, CANCELED)

    def _change(self, order, request):
        if not order.leaves:
            return self._refuse(None, request, 1) if self._terse else self._refuse(order, request, 0)
        if self.luck("refuse", 0.15):
            return self._refuse(order, request, 2)
        names = {11: request[11], 41: order.names[-1]}
        if request[35] == "F":
            order.end = CANCELED
        else:
            order.names.append(request[11])
            order.qty, order.price = max(int(request[38]), order.filled), int(request[44])
            order.tif = request.get(59, "0")
        self._report(order, order.end or "5", names, answer=True)

    def _refuse(self, order, request, reason):
        fields = {37: order.order_id if order else "NONE", 11: request[11], 41: request[41]}
        fields |= {39: order.status if order else REJECTED, 434: 1 if request[35] == "F" else 2, 102: reason}
        if not self.luck("ignore", 0.08):
            self.session.send(Report("9", fields))

    def _tell_status(self, request):
        order, closed = self._find(request, 11), self.luck("refuse", 0.2)
        echo = {17: 0, 150: "I"} | ({790: request[790]} if 790 in request and not self._terse else {})
        if self.session.version == "4.2":
            echo |= {20: 3, 150: order.status if order and not closed else REJECTED}
        if order and not closed:
            self.session.send(Report("8", self._describe(order) | echo))
        else:
            about = {37: "NONE", 11: request[11], 39: REJECTED, 103: 2 if closed else 5, 55: request[55]}
            self.session.send(Report("8", about | {54: request[54], 151: 0, 14: 0, 6: 0} | echo))

    def _list_orders(self, request):
        assert self.session.version != "4.2", "FIX 4.2 has no OrderMassStatusRequest"
        listed = [self._describe(order) for order in self.orders if order.leaves]
        none = {37: "NONE", 39: REJECTED, 55: "[N/A]", 54: 7, 151: 0, 14: 0, 6: 0}
        for number, fields in enumerate(listed or [none], 1):
            echo = {17: 0, 150: "I", 584: request[584], 911: len(listed), 912: "NY"[number >= len(listed)]}
            self.session.send(Report("8", fields | echo))

    # Reports

    def _exec_id(self):
        self._count += 1
        return f"E{self._count}"

    def _describe(self, order):
        fields = {37: order.order_id, 11: order.names[-1], 39: order.status, 55: order.series, 54: order.side}
        fields |= {38: order.qty, 44: order.price, 59: order.tif, 151: order.leaves, 14: order.filled}
        return fields | {6: order.price if order.filled else 0, 60: now()}

    def _report(self, order, exec_type, more=None, answer=False):
        fields = {150: exec_type, 17: self._exec_id()} | self._describe(order) | (more or {})
        if self.session.version == "4.2":
            fields = {20: 0, 32: 0, 31: 0} | fields | ({39: "5"} if (exec_type, fields[39]) == ("5", "0") else {})
        if self.luck("blank", 0.08):
            fields[self.luck.choice([tag for tag in (14, 151, 38, 39, 32, 31, 44) if tag in fields])] = ""
        report = Report("8", {tag: value for tag, value in fields.items() if value is not None}, order.has_ended)
        order.has_ended |= not order.leaves
        if answer and self.luck("ignore", 0.08):
            self.trace(f"never sent: {report.body()}")
        elif self.luck("reorder", 0.15):
            self._late.append([time.monotonic() + self.luck.uniform(0, 2), replace(report, unforeseeable=True)])
        else:
            self._today.append(report)
            self.session.send(report)

    def _send_late(self, moment):
        due = [report for when, report in self._late if when <= moment]
        self._late = [each for each in self._late if each[0] > moment]
        for report in due:
            self.session.send(report)

"""What a drop copy says of the orders that did not pass through us. We can't ask it, so each report is its answer."""

from typing import TYPE_CHECKING

from tradeguard.engine.core.orders import DONE, GTC, TIF_NAMES, Order, TradingId, side_name
from tradeguard.engine.gateways.fix import tags, venue_tags
from tradeguard.engine.gateways.fix.copied_orders import BIRTHS, CopiedOrders
from tradeguard.engine.gateways.fix.copy_totals import CopyTotals
from tradeguard.engine.gateways.fix.directory import Directory
from tradeguard.engine.gateways.fix.message import Message
from tradeguard.engine.gateways.fix.records import Route
from tradeguard.engine.gateways.fix.router import ACTOR
from tradeguard.engine.gateways.fix.routes import name_of, outside
from tradeguard.engine.gateways.fix.values import ExecType, OrdStatus, PartyRole
from tradeguard.engine.gateways.fix.venue_totals import CHANGES_OF_A_FILL, UNKNOWN, Execution
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import MAX_TEXT
from tradeguard.engine.protocol.events import AlertLevel
from tradeguard.engine.protocol.numbers import MAX_QTY
from tradeguard.engine.protocol.replies import Refusal, Refused, Reply

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.drop_copy import DropCopy

_BUYS = {"1": True, "2": False, "3": True, "4": False, "5": False, "6": False}  # also with a tick test, and short
_OTHER_SIDE = ("17", "18", "37")  # the PartyRoles of a trade's counterparty
_SHOWN = (
    *(tags.OrderID, tags.ClOrdID, tags.ExecID, tags.ExecType, tags.ExecRefID, tags.Account, tags.Symbol),
    *(tags.SecurityID, tags.Side, tags.OrderQty, tags.LastQty, tags.LastPx, tags.CumQty, tags.LeavesQty),
)


class Uncounted(Exception):
    pass


class CopyReports:
    """To `VenueTotals` it stands where a venue's router does."""

    def __init__(self, copy: "DropCopy") -> None:
        self.host = copy.host
        self.routes = CopiedOrders(copy)
        self._copy = copy
        self._totals = CopyTotals(self)
        self._directory = Directory()

    def take(self, message: Message) -> None:
        self.open_day()
        report = Execution(message)
        if self.routes.is_repeat(report):
            return
        try:
            self._count(report, message)
        except (Uncounted, Refused) as error:
            self.uncounted(message, error.refusal.text if isinstance(error, Refused) else str(error))
        else:
            self.routes.note_read(report)

    def uncounted(self, message: Message, why: str) -> None:
        """Every one is in the audit trail, with enough to enter it by hand."""
        said = " ".join(f"{tag}={value[:40]}" for tag in _SHOWN if (value := message.get(tag)))
        self._note(f"a report counts toward no limit. {why}: {said}", "breach")

    def _note(self, text: str, level: AlertLevel) -> None:
        self.host.note({"event": "uncounted_report", "alert": level, "text": f"{self._copy.settings.name}: {text}"})

    def fits(self, route: Route, message: Message) -> bool:
        """Whether a report with its OrderID can be about this order."""
        try:
            series = self._series(message)
        except Refused:
            return False
        order = self.host.machine.order(route.user, route.id)
        if route.forgotten or order is None:
            return False  # its OrderID may be another's by now
        if order.series.legs and message.is_of_a_leg():
            return True
        return series in ("", route.series) and _BUYS.get(message.get(tags.Side)) in (None, route.buy)

    def knows(self, message: Message) -> bool:
        """Whether it has read this report, or has its order."""
        report = Execution(message)
        try:
            series = "" if message.is_of_a_leg() else self._series(message)
        except Refused:
            return False
        buy = _BUYS.get(report.get(tags.Side)) if series else None
        return self.routes.is_repeat(report) or bool(self.routes.of_report(report, series, buy))

    def withdraw(self, route: Route, why: str) -> None:
        if order := self.routes.order(route):
            self.end(route, why)
            for trade_id in list(outside(order).fills):
                self.report("bust", route, trade_id=trade_id)
        self.routes.rename(route)

    def open_day(self) -> None:
        """Once after each roll, even if a crash came between."""
        if not self.routes.take_roll():
            return
        self._totals.roll()
        left = [route for route, order in self.routes.live() if _is_left_over(route, order)]
        if self._copy.settings.lapse:
            for route in left:
                self.end(route, "")
        elif left:
            text = f"Day orders whose end it has not reported: {len(left):,}. They count until it does, or are released"
            self.alert("lapsed", text)

    def _count(self, report: Execution, message: Message) -> None:
        if message.is_of_a_leg():
            orders = map(self.routes.order, self.routes.numbered(report.order_id))
            if any(order is not None and order.series.legs for order in orders):
                return  # the combination's own report counts for its legs
        if report.kind == ExecType.TRADE and report.last_qty <= 0 and report.filled == UNKNOWN:
            raise Uncounted("It has no usable LastQty or CumQty")
        symbol, series, buy = report.get(tags.Symbol), self._series(message), _BUYS.get(report.get(tags.Side))
        if report.get(tags.Symbol) != symbol and self.routes.is_repeat(report):
            return  # it was noted with the series' name in Symbol
        routes = self.routes.of_report(report, series, buy)
        if len(routes) > 1:
            raise Uncounted("It may mean any of several orders")
        route = routes[0] if routes else None
        order = None if route is None else self.routes.order(route)
        if route is None or order is None or (report.kind in BIRTHS and _is_left_over(route, order)):
            route = self._enter(report, message, series, buy, route)
        elif _is_no_news(route, order, report):
            return
        if route is not None and (order := self.routes.order(route)):
            self._follow(route, order, report)

    def _follow(self, route: Route, order: Order, report: Execution) -> None:
        is_renamed = report.kind == ExecType.REPLACED and report.name != ""
        names = (report.name if is_renamed else route.cl_ord_id, report.order_id or route.order_id)
        if names != (route.cl_ord_id, route.order_id):
            self.routes.rename(route, *names)
        tif = report.tif("day") if report.kind == ExecType.REPLACED and report.get(tags.TimeInForce) else ""
        if tif in ("day", "gtc") and tif != TIF_NAMES[order.tif]:
            self.report("amended", route, qty=order.qty, tif=tif)
        if not self._totals.follow(route, order, report):
            shown = f"CumQty {report.get(tags.CumQty) or '?'} and LeavesQty {report.get(tags.LeavesQty) or '?'}"
            counted = f"{order.filled} filled and {order.open + order.unanswered} open"
            self.alert("unsettled", f"It reported {shown} of {name_of(route)}. We count {counted}. Check it there")
        if route.filled != order.filled:
            route.filled = order.filled
            self.routes.save(route)

    # An order that is new to us

    def _enter(
        self, report: Execution, message: Message, series: str, buy: bool | None, earlier: Route | None
    ) -> Route | None:
        """None if nothing of it counts. `earlier` had its name on an earlier day, and may be the same order."""
        is_fill, is_change = report.kind == ExecType.TRADE, report.kind in CHANGES_OF_A_FILL
        last = max(report.last_qty, 0) if is_fill else 0
        filled, tif = max(report.filled, last), report.tif("day")
        before = filled - last  # we saw no report of these
        carried = earlier.filled if earlier is not None and earlier.filled <= before else 0
        if is_change:
            self.uncounted(message, "It changes a fill that we have not counted today")
        if is_change or (tif == "gtc" and not carried):
            carried = before
        leaves = max(report.qty - filled, 0) if report.leaves == UNKNOWN else report.leaves
        if filled + leaves == carried:
            if report.closed or is_change or report.status == OrdStatus.FILLED or report.leaves == 0:
                return None
            raise Uncounted("It has no usable OrderQty or LeavesQty")
        if not series or buy is None:
            raise Uncounted("It has no Symbol, or its Side is neither a purchase nor a sale")
        trading_id = self._trading_id(message)
        route = self.routes.new(report, trading_id.name, series, buy)
        self.report(
            "outside_order",
            route,
            source=self._copy.settings.name,
            series=series,
            side=side_name(buy),
            qty=min(filled + leaves, MAX_QTY),
            price=report.limit(),
            stop=None if (stop := report.price(tags.StopPx, 0)) == "0" else stop,
            tif=tif,
            account=self._account(trading_id, report.get(tags.Account)),
            filled=carried,
            late=report.is_resent() or before > 0 or not (is_fill or report.kind in BIRTHS),
        )
        if earlier is not None:
            self.routes.rename(earlier)
        if carried and earlier is None:
            text = f"{carried:,} of {name_of(route)} had filled before we saw it. They are taken for an earlier day's"
            self._note(text, "warning")
        route.filled, route.taken_back = carried, carried > 0
        self.routes.add(route)
        return route

    def _series(self, message: Message) -> str:
        """Raises Refused if it describes one that there isn't."""
        symbols = self._copy.settings.symbols
        if (series := venue_tags.series_of(symbols, message)) in symbols:
            return series
        self._directory.name_series(self.host.machine.state, message)
        return message.get(tags.Symbol)

    def _trading_id(self, message: Message) -> TradingId:
        parties = [party for party in message.group(tags.NoPartyIDs) if party.get(tags.PartyRole) not in _OTHER_SIDE]
        user, known = self._copy.settings.user, self.host.machine.state.trading_ids
        for name in (message.party(PartyRole.EXECUTING_TRADER), *(party.get(tags.PartyID) for party in parties), user):
            if name in known:
                return known[name]
        raise Uncounted(f"There is no trading ID {user}" if user else "It names no trading ID, and `user` is not set")

    def _account(self, trading_id: TradingId, code: str) -> str | None:
        account = self.host.machine.state.accounts.by_code.get((trading_id.group.participant, code))
        if account is not None and account.clearer == trading_id.group.clearer:
            return account.name
        if code and self.host.machine.state.accounts.by_code:
            where = "no account" if trading_id.account is None else trading_id.account.name
            firm = trading_id.group.participant
            self.alert("account", f"{firm} has no account {code[:MAX_TEXT]}, so an order counts in {where}")
        return None

    # For `VenueTotals`

    def report(self, op: str, route: Route, **fields: object) -> Reply:
        reply = self.host.submit(encode({"op": op, "user": route.user, "id": route.id, **fields}), ACTOR).reply
        if isinstance(reply, Refusal) and op in ("outside_order", "fill"):
            raise Uncounted(reply.text)
        return reply

    def end(self, route: Route, text: str) -> None:
        if (order := self.routes.order(route)) and order.state != DONE:
            self.report("done", route, text=text[:MAX_TEXT] or None)

    def alert(self, kind: str, text: str, level: AlertLevel = "warning") -> bool:
        return self._copy.alert(kind, f"{self._copy.settings.name}: {text}", level)

    def doubt(self, route: Route, why: str) -> None:
        """There is nobody to ask. `_follow` alerts if the totals still differ."""

    def answered(self, route: Route) -> None:
        pass


def _is_left_over(route: Route, order: Order) -> bool:
    """A day order of an earlier day, whose OrderID may be another's by now."""
    return route.rolled and order.tif != GTC


def _is_no_news(route: Route, order: Order, report: Execution) -> bool:
    """A request was refused, which leaves its order as it was. Or the order's first report has come late."""
    if report.kind == ExecType.REJECTED:
        return report.get(tags.OrigClOrdID) != "" or report.name not in ("", route.cl_ord_id)
    if report.kind == ExecType.ORDER_STATUS:
        return report.status == OrdStatus.REJECTED
    return report.kind in BIRTHS and (order.state == DONE or report.filled < order.filled > 0)

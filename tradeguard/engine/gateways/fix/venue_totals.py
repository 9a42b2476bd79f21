"""An order's fills, and holding each report against the venue's CumQty and LeavesQty.

Where we differ, the riskier reading counts at once and the venue is asked. Only its answer lowers a count.
"""

from decimal import Decimal, InvalidOperation
from functools import lru_cache
from typing import Protocol

from tradeguard.engine.core.orders import DONE, GTC, GTD, Order
from tradeguard.engine.gateways.fix import codes, order_types, tags
from tradeguard.engine.gateways.fix.message import Message, whole
from tradeguard.engine.gateways.fix.records import Route
from tradeguard.engine.gateways.fix.routes import name_of, outside
from tradeguard.engine.gateways.fix.values import ExecType, OrdStatus
from tradeguard.engine.gateways.fix.versions import EXEC_TYPE_OF_42
from tradeguard.engine.protocol.events import AlertLevel
from tradeguard.engine.protocol.numbers import MAX_QTY, BadValue, format_price, parse_price
from tradeguard.engine.protocol.replies import Refusal, Reply
from tradeguard.engine.server.host import Host

UNKNOWN = -1
LONGEST_NAME = 128
CHANGES_OF_A_FILL = (ExecType.TRADE_CANCEL, ExecType.TRADE_CORRECT)
_LONGEST_EXEC_ID = LONGEST_NAME - len("@2000-01-01")
_CLOSED = (OrdStatus.CANCELED, OrdStatus.REJECTED, OrdStatus.EXPIRED)  # ExecType has the same codes
_WORKING = (OrdStatus.NEW, OrdStatus.PARTIALLY_FILLED)
_OPEN = (*_WORKING, OrdStatus.REPLACED, OrdStatus.PENDING_CANCEL, OrdStatus.PENDING_REPLACE)


class Execution:
    """An ExecutionReport in FIX 4.4's terms, whichever it came in. A quantity that can't be read is UNKNOWN."""

    def __init__(self, message: Message) -> None:
        self.get = get = message.get
        self.is_resent, self.is_of_a_leg = message.is_resent, message.is_of_a_leg
        kind = EXEC_TYPE_OF_42.get(get(tags.ExecTransType), get(tags.ExecType))
        self.kind = ExecType.TRADE if kind in (ExecType.PARTIAL_FILL, ExecType.FILL) else kind
        self.status, self.name, self.text = get(tags.OrdStatus), get(tags.ClOrdID), get(tags.Text)
        self.exec_id = get(tags.ExecID)[:LONGEST_NAME] or f"message-{get(tags.MsgSeqNum)}"
        self.order_id = "" if (order_id := get(tags.OrderID)) == "NONE" else order_id
        self.last_qty, self.qty = _count(get(tags.LastQty)), _count(get(tags.OrderQty))
        self.filled, self.leaves = _count(get(tags.CumQty)), _count(get(tags.LeavesQty))
        # Some venues cancel a part of an order, or refuse a request, with the ExecType that would end it.
        self.closed = self.status in _CLOSED or (kind in _CLOSED and not (self.leaves and self.status in _OPEN))
        if self.closed or (self.status == OrdStatus.FILLED and self.leaves == UNKNOWN):
            self.leaves = 0
        elif self.leaves == 0 and self.status not in (*_WORKING, OrdStatus.FILLED):
            self.leaves = UNKNOWN  # as of a good-till order that is done for the day, and will work again
        if self.status == OrdStatus.FILLED and self.filled == UNKNOWN:
            self.filled = self.qty

    def price(self, tag: int, otherwise: int) -> str:
        """No counter depends on a price, so one that can't be read must not keep its fill from counting."""
        return _price(self.get(tag)) or format_price(otherwise)

    def limit(self) -> str | None:
        """The order's price, if it has one."""
        is_unpriced = self.get(tags.OrdType) in order_types.WITHOUT_A_PRICE or not self.get(tags.Price)
        return None if is_unpriced else self.price(tags.Price, 0)

    def tif(self, otherwise: str) -> str:
        """A good-till-date order lasts until we hear of its end, as any good-till order does."""
        return codes.TIFS.get(self.get(tags.TimeInForce) or "?", otherwise).replace("gtd", "gtc")


@lru_cache(maxsize=256)
def _price(text: str) -> str:
    try:
        return format_price(parse_price(round(Decimal(text), 8)))
    except (InvalidOperation, BadValue):
        return ""


@lru_cache(maxsize=256)
def _count(text: str) -> int:
    units, _, fraction = text.partition(".")
    count = whole(units)
    return UNKNOWN if fraction.strip("0") or count > MAX_QTY else count


def _explained(order: Order, filled: int) -> int:
    """What the order's own terms leave open once this much has filled."""
    if order.ended or order.state == DONE:
        return 0
    return max(0, order.qty - filled, *(ask.qty - filled for ask in outside(order).asks))


def agrees(order: Order, report: Execution) -> bool:
    counted = order.open + order.unanswered
    allowed = report.leaves == counted or (report.leaves < counted and bool(outside(order).asks))
    return report.filled in (UNKNOWN, order.filled) and (report.leaves == UNKNOWN or allowed)


def _is_over(route: Route, order: Order, report: Execution, is_answer: bool) -> bool:
    if report.closed:
        return True
    if OrdStatus.DONE_FOR_DAY in (report.status, report.kind):
        return all(tif not in (GTC, GTD) for tif in (order.tif, *(ask.tif for ask in outside(order).asks)))
    # The venue may yet accept a larger quantity that we have asked for.
    return report.leaves == 0 and (is_answer or report.status == OrdStatus.FILLED) and not route.replace_id


class RouteStore(Protocol):
    def save(self, route: Route) -> None: ...
    def request_id(self, route: Route) -> str: ...


class Keeper(Protocol):
    """Of a session's orders: a venue's `Router`, or a drop copy's `CopyReports`."""

    host: Host

    @property
    def routes(self) -> RouteStore: ...
    def report(self, op: str, route: Route, **fields: object) -> Reply: ...
    def end(self, route: Route, text: str) -> None: ...
    def doubt(self, route: Route, why: str) -> None: ...
    def answered(self, route: Route) -> None: ...
    def alert(self, kind: str, text: str, level: AlertLevel = "warning") -> bool: ...


class VenueTotals:
    def __init__(self, router: Keeper) -> None:
        self._router = router
        self._routes = router.routes

    def hold(self, route: Route, order: Order, report: Execution, is_answer: bool = False) -> None:
        """`is_answer`: it answers our question, and nothing newer has come."""
        router, before = self._router, (order.filled, order.qty, order.price)
        if is_answer and UNKNOWN < report.filled < order.filled:
            self._take_back_excess(route, order, order.filled - report.filled)
        is_over = _is_over(route, order, report, is_answer)
        if not is_over and (is_answer or report.kind in (ExecType.REPLACED, ExecType.RESTATED)):
            self._follow_terms(route, order, report)
        if not is_over and report.leaves != UNKNOWN:
            self._cover(route, order, max(report.filled, order.filled), report.leaves, is_answer)
        if report.filled > order.filled:
            self._assume_fill(route, order, report, report.filled)
        if is_over:
            router.end(route, report.text)
        if is_answer:
            router.answered(route)
        elif before != (order.filled, order.qty, order.price) or report.kind in CHANGES_OF_A_FILL:
            router.doubt(route, "it reported a change that we had not expected")
        elif is_over and report.filled == UNKNOWN and OrdStatus.REJECTED not in (report.status, report.kind):
            router.doubt(route, "it ended the order with no usable CumQty")
        elif report.kind in _CLOSED and not is_over:
            router.doubt(route, "it both ended the order and showed it open")
        elif report.kind == ExecType.RESTATED and outside(order).asks:
            router.doubt(route, "it restated the order while an amendment waited")  # either may be the newer
        else:
            self.compare(route, order, report)

    def compare(self, route: Route, order: Order, report: Execution) -> None:
        """All that is done with totals that may be out of date."""
        if not agrees(order, report):
            shown = f"CumQty {report.get(tags.CumQty) or '?'} and LeavesQty {report.get(tags.LeavesQty) or '?'}"
            self._router.doubt(route, f"it reported {shown}, and we count {order.filled} filled")

    def _follow_terms(self, route: Route, order: Order, report: Execution) -> None:
        is_stale = report.kind == ExecType.REPLACED and report.name not in ("", route.cl_ord_id)
        if order.state == DONE or order.ended or outside(order).asks or is_stale:
            return
        qty = report.filled + report.leaves if report.filled != UNKNOWN and report.leaves > 0 else report.qty
        qty = qty if qty > 0 and not UNKNOWN < report.filled < order.filled else order.qty
        price = report.price(tags.Price, order.price)
        if order.terms.market or (price == "0" and not order.series.legs):
            price = format_price(order.price)
        if qty != order.qty or price != format_price(order.price):
            self._router.report("amended", route, qty=qty, price=price)

    def _cover(self, route: Route, order: Order, filled: int, leaves: int, may_lower: bool = False) -> None:
        """Have the venue's LeavesQty count, where the order's terms won't cover it once this much has filled."""
        covered = outside(order).leaves
        needed = leaves if leaves > _explained(order, filled) else 0
        if needed > covered or (may_lower and needed < covered):
            had_ended = order.state == DONE
            self._router.report("restated", route, open=needed)
            if not may_lower:
                self._router.doubt(route, f"it reported LeavesQty {leaves}, which is more than we can explain")
            if had_ended:
                text = f"The venue holds {name_of(route)} open again after it had ended. "
                text += "We are cancelling it" if order.cancelling else "It counts again"
                self._router.alert("revived", text)

    # Fills

    def trade(self, route: Route, order: Order, report: Execution) -> bool:
        """Count any fill, bust or correction. False if the report's totals may be out of date."""
        if report.kind == ExecType.TRADE:
            return self.fill(route, order, report)
        return self.correct(route, order, report) if report.kind in CHANGES_OF_A_FILL else True

    def copied(self, route: Route, order: Order, report: Execution) -> None:
        """A drop copy's word of our own order's trade. CumQty says what is news, since its ExecIDs may be its own.

        A fill is only assumed until the order's session tells of it, under the same ExecID or in place of it.
        """
        fills, trade_id = outside(order).fills, self._trade_id(order, report.exec_id)
        reference = report.get(tags.ExecRefID)
        if report.kind != ExecType.TRADE:
            known = fills.get(route.corrections.get(reference) or self._trade_id(order, reference))
            if known is not None and not known.busted:
                self.correct(route, order, report)
            elif report.filled != order.filled:
                self._router.doubt(route, "a drop copy changed a fill that we can't find")
        elif trade_id in fills or UNKNOWN < report.filled <= order.filled:
            return
        elif report.filled == UNKNOWN or report.last_qty <= 0:
            self._router.doubt(route, "a drop copy told of a fill with no usable CumQty or LastQty")
        else:
            qty = min(report.last_qty, report.filled - order.filled)
            if order.filled + qty < report.filled:
                self._assume_fill(route, order, report, report.filled - qty)
                self._router.doubt(route, "a drop copy showed more filled than we had heard of")
            route.assumed[trade_id] = qty
            route.copied.append(trade_id)
            self._routes.save(route)
            price = self._price(route, order, report, tags.LastPx)
            self._router.report("fill", route, qty=qty, price=price, trade_id=trade_id)

    def fill(self, route: Route, order: Order, report: Execution, is_old: bool = False) -> bool:
        """False if the report's totals may be out of date. `is_old`: a later report has come, whatever CumQty says."""
        fills, qty, trade_id = outside(order).fills, report.last_qty, self._trade_id(order, report.exec_id)
        is_ahead = report.filled > order.filled
        if known := fills.get(trade_id):  # a repeat, unless the venue's ExecIDs have started again within our day
            if trade_id in route.copied:
                route.copied.remove(trade_id)
                route.assumed.pop(trade_id, None)
                self._routes.save(route)
            return is_ahead and not known.busted and not report.is_resent()
        is_news = is_ahead or (report.filled == UNKNOWN or UNKNOWN < report.leaves < order.left())
        if (trade_id != report.exec_id or route.taken_back) and not is_news:
            return False  # a repeat from an earlier day
        if qty <= 0:
            self._router.doubt(route, "a fill had no usable LastQty")
            return True
        is_late = bool(route.assumed) and (is_old or UNKNOWN < report.filled <= order.filled)
        is_overtaken = trade_id in route.corrections.values()  # by its bust or correction, or its ExecID is used again
        if is_overtaken:
            self._router.doubt(route, "a fill came after its own correction")
        elif route.assumed and route.corrections and not is_late:  # its CumQty may be from before a bust
            self._router.doubt(route, "a fill may be one that we had already assumed")
        if is_late:
            self._take_back_assumed(route, order, qty)
        elif is_overtaken:
            self._cover(route, order, order.filled + qty, max(order.left(), report.leaves))
        elif report.status == OrdStatus.FILLED and report.leaves == 0 and order.left() and not order.ended:
            self._cover(route, order, order.filled, 0, may_lower=True)  # so that it ends as filled, not as cancelled
        elif report.leaves > _explained(order, order.filled + qty):
            self._cover(route, order, order.filled + qty, report.leaves)
            if UNKNOWN < report.filled < order.filled + qty:  # CumQty has no room for it
                route.assumed[trade_id] = min(qty, order.filled + qty - report.filled)
                self._routes.save(route)
        if order.ended and not is_late:
            self._router.doubt(route, "it reported a fill after the order had ended")
        price = self._price(route, order, report, tags.LastPx)
        reply = self._router.report("fill", route, qty=qty, price=price, trade_id=trade_id)
        if isinstance(reply, Refusal):
            self._router.alert("unreadable", f"A fill of {name_of(route)} could not be counted: {reply.text}", "breach")
        return not is_late and not is_overtaken

    def correct(self, route: Route, order: Order, report: Execution) -> bool:
        """A bust or a correction. False for a repeat. One of an earlier day's fill is left to the totals."""
        if report.exec_id in route.corrections:
            return False
        reference = report.get(tags.ExecRefID)[:LONGEST_NAME] or "?"
        trade_id = route.corrections.get(reference) or self._trade_id(order, reference)
        route.corrections[report.exec_id] = trade_id
        self._routes.save(route)
        trade, is_bust = (
            outside(order).fills.get(trade_id),
            report.kind == ExecType.TRADE_CANCEL or report.last_qty == 0,
        )
        may_be_earlier = route.taken_back or self._trade_id(order, reference) != reference
        is_todays = trade is not None and not (is_bust and report.last_qty not in (UNKNOWN, 0, trade.qty))
        if may_be_earlier and not is_todays and reference not in route.corrections:
            return True
        if is_bust:
            self._router.report("bust", route, trade_id=trade_id)
        elif report.last_qty != UNKNOWN:
            price = self._price(route, order, report, tags.LastPx)
            self._router.report("correct", route, trade_id=trade_id, qty=report.last_qty, price=price)
        return True

    def _price(self, route: Route, order: Order, report: Execution, tag: int) -> str:
        """Of a fill. Venues write 0 for no price, and only a combination can trade at that."""
        price = _price(report.get(tag))
        if price and (price != "0" or (order.series.legs and tag == tags.LastPx)):
            return price
        if (price := report.price(tags.AvgPx, 0)) != "0":
            return price
        if not (order.terms.market or order.terms.auction):
            return format_price(order.price)
        likely = order.series.reference() or order.terms.stop or 0
        booked = f"at {format_price(likely)}" if likely else "with no profit, and takes the series' first mark"
        self._router.alert("unpriced", f"A fill of {name_of(route)} had no price. It counts {booked}. Check it there")
        return format_price(likely)

    def _trade_id(self, order: Order, exec_id: str) -> str:
        """Many venues use their ExecIDs again each day, while a good-till order lasts."""
        fills = outside(order).fills
        if exec_id in fills and fills[exec_id] is None:
            return f"{exec_id[:_LONGEST_EXEC_ID]}@{self._router.host.machine.date}"
        return exec_id

    def _assume_fill(self, route: Route, order: Order, report: Execution, filled: int) -> None:
        """Count what CumQty shows and no fill has told us of."""
        trade_id, missing = f"assumed-{self._routes.request_id(route)}", filled - order.filled
        route.assumed[trade_id] = missing
        self._routes.save(route)
        price = self._price(route, order, report, tags.AvgPx)
        self._router.report("fill", route, qty=missing, price=price, trade_id=trade_id)
        text = f"The venue shows {missing} more filled of {name_of(route)} than it reported. They are counted"
        self._router.alert("missed", text)

    def _take_back_excess(self, route: Route, order: Order, excess: int) -> None:
        """What we only assumed goes first, then what counts for nothing today, and then the newest fills."""
        excess = reported = self._take_back_assumed(route, order, excess)
        earlier = min(excess, order.filled - outside(order).filled_today())
        if earlier > 0:
            self._router.report("restated", route, open=outside(order).leaves, filled=order.filled - earlier)
            excess -= earlier
        for trade_id in reversed(list(outside(order).fills)):
            excess -= self._shrink(route, order, trade_id, excess)
        if reported:
            text = f"The venue shows {reported} less filled of {name_of(route)} than it reported. They no longer count"
            self._router.alert("excess", text)

    def _take_back_assumed(self, route: Route, order: Order, qty: int) -> int:
        """Gives what is left of `qty`."""
        for trade_id, assumed in list(route.assumed.items()):
            wanted = min(qty, assumed)
            qty -= self._shrink(route, order, trade_id, wanted)
            route.assumed[trade_id] -= wanted
        route.assumed = {trade_id: assumed for trade_id, assumed in route.assumed.items() if assumed}
        self._routes.save(route)
        return qty

    def _shrink(self, route: Route, order: Order, trade_id: str, most: int) -> int:
        """Take up to `most` off one of today's fills, and say how much."""
        trade = outside(order).fills.get(trade_id)
        if trade is None or trade.busted or most <= 0:
            return 0
        if most >= trade.qty:
            self._router.report("bust", route, trade_id=trade_id)
            return trade.qty
        self._router.report("correct", route, trade_id=trade_id, qty=trade.qty - most, price=format_price(trade.price))
        return most

"""A client's order as FIX sees it: with a chain of ClOrdIDs, an average price and requests pending."""

from typing import Final

from tradeguard.engine.core.orders import ACTIVE, DONE, INACTIVE, Order, shown_price
from tradeguard.engine.gateways.fix import codes, tags
from tradeguard.engine.gateways.fix.values import ExecType, OrdStatus, Side
from tradeguard.engine.gateways.fix.wire import clean
from tradeguard.engine.protocol.events import CancelledEvent
from tradeguard.engine.protocol.numbers import format_scaled

_SMALL_NUMBERS: Final = [str(number) for number in range(1000)]


def _digits(qty: int) -> str:
    return _SMALL_NUMBERS[qty] if 0 <= qty < len(_SMALL_NUMBERS) else str(qty)


class Ticket:
    """An order at one moment. The engine's part is copied, so that a report can show an earlier step of a command."""

    def __init__(self, user: str, id: str) -> None:
        self.user = user
        self.id = id
        self.series = ""
        self.buy = True
        self.price = ""
        self.qty = 0
        self.filled = 0
        self.left = 0
        self.state = DONE
        self.terms = ""
        self.multileg = False
        self.cl_ord_id = id
        self.own = False
        self.value = 0
        self.valued = 0
        self.busted = 0
        self.cancel_id = ""
        self.replace_ids: list[str] = []
        self.cut_to = 0
        self.corrections: dict[str, str] = {}

    def copy_order(self, order: Order) -> None:
        self.series = order.series.name
        self.buy = order.buy
        self.price = shown_price(order.price, order.terms) or ""
        self.qty = self.cut_to if self.cut_to and not self.cancel_id and order.state == DONE else order.qty
        self.filled = order.filled
        self.left = order.left()
        self.state = order.state
        code = "" if order.terms.customer else codes.account_code(order)  # a client gets back the Account that it sent
        self.terms = codes.terms_fields(order.tif, order.terms, code)
        self.multileg = len(order.series.legs) > 0

    def copy_last_event(self, event: CancelledEvent) -> None:
        """For an order that the day roll has taken away."""
        self.series = event["series"]
        self.buy = event["side"] == "buy"
        self.price = event["price"] or ""
        self.filled = event["filled"]
        self.qty = self.filled + event["qty"]

    def rewind(self, filled: int, left: int) -> None:
        self.filled, self.left = filled, left
        if left and self.state == DONE:
            self.state = ACTIVE

    def status(self) -> str:
        """OrdStatus."""
        if not self.left:
            return OrdStatus.FILLED if self.filled - self.busted >= self.qty else OrdStatus.CANCELED
        if self.cancel_id:
            return OrdStatus.PENDING_REPLACE if self.cut_to else OrdStatus.PENDING_CANCEL
        if self.replace_ids:
            return OrdStatus.PENDING_REPLACE
        if self.state == INACTIVE:
            return OrdStatus.SUSPENDED
        return OrdStatus.PARTIALLY_FILLED if self.filled > self.busted else OrdStatus.NEW

    def order_id(self) -> str:
        return f"{self.user}:{clean(self.id)}"

    def report(self, exec_type: str, exec_id: str, stamp: str, extra: str = "", request_id: str = "") -> str:
        """The body of an ExecutionReport. `request_id` is the ClOrdID of the cancel or replace that it answers."""
        names = f"{request_id}\x01{tags.OrigClOrdID}={clean(self.cl_ord_id)}" if request_id else clean(self.cl_ord_id)
        status = OrdStatus.EXPIRED if exec_type == ExecType.EXPIRED else self.status()
        price = f"{tags.Price}={self.price}\x01" if self.price else ""
        average = format_scaled((2 * self.value + self.valued) // (2 * self.valued), 8) if self.valued > 0 else "0"
        return (
            f"{tags.OrderID}={self.user}:{clean(self.id)}\x01{tags.ClOrdID}={names}\x01{tags.ExecID}={exec_id}\x01"
            f"{tags.ExecType}={exec_type}\x01{tags.OrdStatus}={status}\x01{tags.Symbol}={self.series}\x01"
            f"{tags.Side}={Side.BUY if self.buy else Side.SELL}\x01{tags.OrderQty}={_digits(self.qty)}\x01"
            f"{price}{self.terms}{tags.LeavesQty}={_digits(self.left)}\x01"
            f"{tags.CumQty}={_digits(self.filled - self.busted)}\x01{tags.AvgPx}={average}\x01"
            f"{tags.TransactTime}={stamp}\x01{extra}"
        )

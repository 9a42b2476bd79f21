"""What goes to an outside venue: orders, their amendments one at a time, and cancels until they are confirmed.

Nothing is ever sent again under its old number, since an order that arrived late could follow a Kill Switch. What may
have been lost is asked about instead.
"""

import time
from collections import deque
from collections.abc import Callable
from functools import partial

from tradeguard.engine.core.orders import DONE, Order
from tradeguard.engine.core.records import Ask
from tradeguard.engine.gateways.fix import codes, tags
from tradeguard.engine.gateways.fix.records import Route
from tradeguard.engine.gateways.fix.routes import Routes, name_of
from tradeguard.engine.gateways.fix.sender import Sender
from tradeguard.engine.gateways.fix.values import MsgType, PartyIDSource, PartyRole, PositionEffect
from tradeguard.engine.gateways.fix.wire import optional
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import MAX_TEXT
from tradeguard.engine.protocol.events import AlertLevel, CancelledEvent, RouteEvent
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.protocol.replies import Reply
from tradeguard.engine.server.host import Host

ACTOR = "venue"
RETRY_SECONDS = (0.2, 1.0, 2.0, 5.0)  # after each refusal of a cancel; the last is kept to
ANSWER_SECONDS = 10.0
MESSAGES_A_TICK = 500
ALERT_EVERY_SECONDS = 60.0
NOT_CONNECTED = "Not sent: the venue is not connected"
NOT_READING = "Not sent: the venue is behind in reading our messages"
NOT_JOURNALED = "Not sent: the journal could not be written"
_REMEMBERED_REQUESTS = 100_000


class Router:
    def __init__(self, host: Host, sender: Sender, is_behind: Callable[[], bool]) -> None:
        self.host = host
        self.routes = Routes(host)
        self.in_doubt: set[str] = set()  # routes whose amendment in flight the next status report decides
        self._sender = sender
        self._is_behind = is_behind
        self._requests: dict[int, tuple[str, str]] = {}  # MsgType and ClOrdID by MsgSeqNum
        self._cancels: dict[str, tuple[float, int]] = {}  # by route: when to send again, and the refusals so far
        self._slow_until = 0.0  # while the venue works through a queue of cancels, repeats would only lengthen it
        self._questions: deque[Route] = deque()
        self._alerted: dict[str, float] = {}

    @property
    def cancels_waiting(self) -> int:
        return len(self._cancels)

    def start(self) -> None:
        """Pick up what the last primary left half done."""
        for order in self.host.machine.live_orders():
            route = self.routes.of_order(order.trading_id.name, order.id)
            if route is not None and not route.sent:
                self.report("done", route, text=NOT_CONNECTED)
            elif route is not None and order.cancelling:
                self.cancel(route)

    def on_route(self, event: RouteEvent) -> None:
        user, id = event["user"], event["id"]
        route = self.routes.of_order(user, id)
        if event["action"] == "order":
            self._place(user, id)
        elif route is None:
            self.alert(
                "unrouted", f"The order {id} of {user} did not go through this FIX session. Deal with it at the venue"
            )
        elif event["action"] == "cancel":
            self.cancel(route)
        else:
            self.amend_next(route)

    def on_cancelled(self, event: CancelledEvent) -> None:
        """Whoever ended it: the venue, the roll, or operations by hand."""
        if route := self.routes.of_order(event["user"], event["id"]):
            self.ended(route)

    def report(self, op: str, route: Route, **fields: object) -> Reply:
        """Tell the engine what has become of an order."""
        if "text" in fields:
            fields["text"] = str(fields["text"])[:MAX_TEXT] or None
        return self.host.submit(encode({"op": op, "user": route.user, "id": route.id, **fields}), ACTOR).reply

    def alert(self, kind: str, text: str, level: AlertLevel = "warning") -> bool:
        """Tell operations, but of each kind of trouble only once a minute."""
        now = time.monotonic()
        if now < self._alerted.get(kind, 0.0):
            return False
        self._alerted[kind] = now + ALERT_EVERY_SECONDS
        self.host.note({"event": "venue", "alert": level, "text": text[:500]})
        return True

    def request(self, number: int) -> tuple[str, str]:
        return self._requests.get(number, ("", ""))

    def cancel(self, route: Route) -> None:
        order = self.routes.order(route)
        if order is None or not route.sent:
            return
        self._cancels[route.key] = (time.monotonic() + ANSWER_SECONDS, self._cancels.get(route.key, (0, 0))[1])
        if self._sender.live:
            names = (
                f"{tags.OrigClOrdID}={route.replace_id or route.cl_ord_id}\x01{optional(tags.OrderID, route.order_id)}"
            )
            self._send(
                MsgType.OrderCancelRequest,
                self.routes.request_id(route),
                f"{names}{self._about(order)}{tags.OrderQty}={order.qty}\x01",
            )

    def cancel_refused(self, route: Route) -> None:
        if route.key in self._cancels:
            refusals = self._cancels[route.key][1]
            wait = RETRY_SECONDS[min(refusals, len(RETRY_SECONDS) - 1)]
            self._cancels[route.key] = (time.monotonic() + wait, refusals + 1)

    def ended(self, route: Route) -> None:
        waiting, now = self._cancels.pop(route.key, None), time.monotonic()
        if waiting is not None and not waiting[1] and now > waiting[0] - ANSWER_SECONDS / 2:
            self._slow_until = now + ANSWER_SECONDS
        self.in_doubt.discard(route.key)

    def amend_next(self, route: Route) -> None:
        order = self.routes.order(route)
        if order is None or order.outside is None or not order.outside.asks or route.replace_id or order.cancelling:
            return
        route.replace_id = self.routes.request_id(route)
        self.routes.save(route)
        obstacle = self._obstacle() if route.sent else NOT_CONNECTED
        if obstacle:
            self.host.loop.defer(partial(self.amendment_refused, route, obstacle))
        else:
            names = f"{tags.OrigClOrdID}={route.cl_ord_id}\x01{optional(tags.OrderID, route.order_id)}"
            self._send(
                MsgType.OrderCancelReplaceRequest,
                route.replace_id,
                names + self._about(order) + _terms(route, order.outside.asks[0]),
            )

    def amendment_accepted(self, route: Route, qty: int) -> None:
        route.cl_ord_id = route.replace_id
        self._answer_amendment(route, qty=qty)

    def amendment_refused(self, route: Route, text: str) -> None:
        order = self.routes.order(route)
        if order is not None and route.replace_id:
            self._answer_amendment(route, qty=order.qty, refused=True, text=text)

    def _answer_amendment(self, route: Route, **fields: object) -> None:
        route.replace_id = ""
        self.routes.save(route)
        self.in_doubt.discard(route.key)
        self.report("amended", route, **fields)
        self.amend_next(route)

    def withdraw(self, number: int) -> bool:
        """Undo a message that is still held, if it adds risk. False if it may go though the journal is down."""
        kind, cl_ord_id = self.request(number)
        route = self.routes.of_id(cl_ord_id)
        if route is None or kind not in (MsgType.NewOrderSingle, MsgType.OrderCancelReplaceRequest):
            return False
        if kind == MsgType.NewOrderSingle:
            route.sent = False
            self.routes.save(route)
            self.ended(route)
            self.host.loop.defer(partial(self.report, "done", route, text=NOT_JOURNALED))
        else:
            self.host.loop.defer(partial(self.amendment_refused, route, NOT_JOURNALED))
        return True

    def reconcile(self) -> None:
        """After a logon or a gap: send every waiting cancel at once, then ask about every open order."""
        self._questions.clear()
        for order in self.host.machine.live_orders():
            route = self.routes.of_order(order.trading_id.name, order.id)
            if route is not None and route.sent:
                if order.cancelling:
                    self.cancel(route)
                self._questions.append(route)

    def ask_status(self, route: Route, cl_ord_id: str = "") -> None:
        order = self.routes.order(route)
        if order is not None and self._sender.live:
            if route.replace_id:
                self.in_doubt.add(route.key)
            side = f"{tags.Symbol}={order.series.name}\x01{tags.Side}={codes.side(order.buy)}\x01"
            self._send(
                MsgType.OrderStatusRequest, cl_ord_id or route.cl_ord_id, optional(tags.OrderID, route.order_id) + side
            )

    def tick(self) -> None:
        if not self._sender.live or self._is_behind():
            return
        for _ in range(min(len(self._questions), MESSAGES_A_TICK)):
            route = self._questions.popleft()
            order = self.routes.order(route)
            if order is not None and order.state != DONE:
                self.ask_status(route)
                self.amend_next(route)
        self._repeat_cancels()

    def _repeat_cancels(self) -> None:
        now = time.monotonic()
        slow = now < self._slow_until
        overdue = [(key, count) for key, (due, count) in self._cancels.items() if due <= now and (count or not slow)]
        for key, refusals in overdue[:MESSAGES_A_TICK]:
            route = self.routes.of_id(key)
            if route is None:
                del self._cancels[key]
                continue
            self.cancel(route)
            if not refusals:
                self.alert("silent", f"The venue has not confirmed the cancel of {name_of(route)}, and we keep asking")

    def _obstacle(self) -> str:
        """Why nothing that adds risk may be sent now; "" if it may. A backlog would delay a Kill Switch's cancels."""
        if self.host.fault:
            return NOT_JOURNALED
        if not self._sender.live:
            return NOT_CONNECTED
        return NOT_READING if self._is_behind() else ""

    def _place(self, user: str, id: str) -> None:
        obstacle = self._obstacle()
        route = self.routes.add(user, id, not obstacle)
        order = self.routes.order(route)
        if order is not None and route.sent:
            self._send(
                MsgType.NewOrderSingle,
                route.key,
                self._about(order) + _terms(route, Ask(order.qty, order.price, order.tif, order.terms)),
            )
        else:
            self.host.loop.defer(partial(self.report, "done", route, text=obstacle))

    def _about(self, order: Order) -> str:
        return (
            f"{tags.Symbol}={order.series.name}\x01{tags.Side}={codes.side(order.buy)}\x01"
            f"{tags.TransactTime}={self._sender.clock.stamp}\x01"
        )

    def _send(self, kind: str, cl_ord_id: str, fields: str) -> None:
        number = self._sender.store.next_out
        self._requests[number] = (kind, cl_ord_id)
        if len(self._requests) > 2 * _REMEMBERED_REQUESTS:
            self._requests = {
                kept: each for kept, each in self._requests.items() if kept > number - _REMEMBERED_REQUESTS
            }
        self._sender.send_once(kind, f"{tags.ClOrdID}={cl_ord_id}\x01{fields}")

    def forget_requests(self) -> None:
        """A new connection may use the same numbers again."""
        self._requests.clear()


def _terms(route: Route, ask: Ask) -> str:
    terms = ask.terms
    closing = f"{tags.PositionEffect}={PositionEffect.CLOSE}\x01" if terms.position == "close" else ""
    after_hours = f"{tags.NoTradingSessions}=1\x01{tags.TradingSessionID}={codes.AFTER_HOURS}\x01" if terms.t1 else ""
    return (
        f"{tags.HandlInst}=1\x01{tags.OrderQty}={ask.qty}\x01{tags.Price}={format_price(ask.price)}\x01"
        f"{codes.terms_fields(ask.tif, terms)}{closing}{optional(tags.Text, terms.info or '')}{after_hours}"
        f"{tags.NoPartyIDs}=1\x01{tags.PartyID}={route.user}\x01{tags.PartyIDSource}={PartyIDSource.PROPRIETARY}\x01"
        f"{tags.PartyRole}={PartyRole.EXECUTING_TRADER}\x01"
    )

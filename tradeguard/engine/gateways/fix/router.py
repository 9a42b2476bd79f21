"""What goes to an outside venue: orders, their amendments one at a time, cancels, and questions.

An order is chased for as long as the venue owes us a word on it. Nothing is ever sent again under its old number,
since an order that arrived late could follow a Kill Switch. What may have been lost is asked about instead.
"""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from tradeguard.engine.core.orders import DONE, FAK
from tradeguard.engine.core.records import Ask
from tradeguard.engine.gateways.fix import codes, tags
from tradeguard.engine.gateways.fix.records import Route
from tradeguard.engine.gateways.fix.routes import Routes, name_of, outside
from tradeguard.engine.gateways.fix.session import Session
from tradeguard.engine.gateways.fix.values import MsgType, PartyIDSource, PartyRole, PositionEffect
from tradeguard.engine.gateways.fix.wire import optional
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import MAX_TEXT
from tradeguard.engine.protocol.events import AlertLevel, RouteEvent
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.protocol.replies import Reply
from tradeguard.engine.server.host import Host

ACTOR = "venue"
RETRY_SECONDS = (0.2, 1.0, 2.0, 5.0)  # after each refusal of a cancel; the last is kept to
MESSAGES_A_TICK = 500
ALERT_EVERY_SECONDS = 60.0
ENDED_ORDERS_ASKED = 1_000  # after a gap: the newest that traded, since a bust may have opened one again
NOT_CONNECTED = "Not sent: the venue is not connected"
NOT_READING = "Not sent: the venue is behind in reading our messages"
NOT_JOURNALED = "Not sent: the journal could not be written"
MIXED_POSITION = "Not sent: the venue takes one `position` for all the legs"
_REMEMBERED_REQUESTS = 100_000
_LONGEST_WAIT = 6  # in timeouts
_REFUSALS_BEFORE_ASKING = 2
_TRIES_ONCE_ENDED = 10


@dataclass(slots=True)
class Chase:
    """What the venue has yet to answer about one order."""

    due: float
    is_new: bool = False  # it has not reported on the order at all
    timeouts: int = 0
    refusals: int = 0  # of cancels
    just_refused: bool = False
    cancel_id: str = ""  # of the last cancel
    cancel_name: str = ""  # its OrigClOrdID
    question: str = ""  # the OrdStatusReqID that waits for its answer
    question_name: str = ""  # its ClOrdID
    overtaken: bool = False  # another report has come since, so the answer may be the older of the two
    overdue_amendment: str = ""  # the ClOrdID of one whose fate the answer decides
    # Each MsgType and ClOrdID that got "unknown order". A venue may say so of a filled order, but only to a cancel.
    denied: frozenset[tuple[str, str]] = frozenset()


class Router:
    def __init__(self, host: Host, session: Session, is_behind: Callable[[], bool], timeout: float) -> None:
        self.host = host
        self.routes = Routes(host)
        self.chases: dict[str, Chase] = {}  # by route
        self._session = session
        self._sender = session.sender
        self._is_behind = is_behind
        self._timeout = timeout
        self._requests: dict[int, tuple[str, str]] = {}  # MsgType and ClOrdID by MsgSeqNum
        self._slow_until = 0.0  # while the venue works through a queue, repeats would only lengthen it
        self._questions: deque[Route] = deque()
        self._alerted: dict[str, float] = {}

    @property
    def cancels_waiting(self) -> int:
        return sum(self.routes.to_cancel(route) > 0 for key in self.chases if (route := self.routes.of_id(key)))

    def start(self) -> None:
        """Pick up what the last primary left half done."""
        for route in self.routes.live():
            if route.sent:
                self.cancel(route)
            else:
                self.end(route, NOT_CONNECTED)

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

    def on_released(self, user: str, id: str) -> None:
        """By operations, since the venue has lost it."""
        if route := self.routes.of_order(user, id):
            self._let_go(route)

    def on_lapsed(self, user: str, id: str) -> None:
        """The engine forgets such an order at once, unless it has traded today."""
        if self.host.machine.order(user, id) is None and (route := self.routes.of_order(user, id)):
            self.routes.forget(route)

    def end(self, route: Route, text: str) -> None:
        """The venue holds no more of the order."""
        if route.replace_id or route.uncounted:
            route.unanswered_id, route.replace_id, route.uncounted = route.replace_id, "", 0
            self.routes.save(route)
        if self.routes.is_live(route):
            self.report("done", route, text=text)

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

    # Orders and amendments

    def _place(self, user: str, id: str) -> None:
        order = self.host.machine.order(user, id)
        assert order is not None
        obstacle = self._obstacle() or (MIXED_POSITION if len(_positions(order.terms.position)) > 1 else "")
        route = self.routes.add(order, not obstacle)
        if obstacle:
            self.host.loop.defer(partial(self.end, route, obstacle))
        else:
            terms = _terms(route, Ask(order.qty, order.price, order.tif, order.terms))
            self._send(MsgType.NewOrderSingle, route, route.key, self._stamp() + terms)
            self._chase(route).is_new = True

    def _obstacle(self) -> str:
        """Why nothing that adds risk may be sent now; "" if it may. A backlog would delay a Kill Switch's cancels."""
        if self.host.fault:
            return NOT_JOURNALED
        if not self._sender.live:
            return NOT_CONNECTED
        return NOT_READING if self._is_behind() else ""

    def amend_next(self, route: Route) -> None:
        order = self.routes.order(route)
        if order is None or not outside(order).asks or route.replace_id or order.cancelling or order.state == DONE:
            return
        route.replace_id = self.routes.request_id(route)
        self.routes.save(route)
        obstacle = self._obstacle() if route.sent else NOT_CONNECTED
        if obstacle:
            self.host.loop.defer(partial(self.amendment_refused, route, obstacle))
        else:
            terms = _terms(route, outside(order).asks[0])
            fields = f"{tags.OrigClOrdID}={route.cl_ord_id}\x01{self._stamp()}{terms}"
            self._send(MsgType.OrderCancelReplaceRequest, route, route.replace_id, fields)

    def amendment_accepted(self, route: Route, qty: int, price: str) -> None:
        route.cl_ord_id, route.unanswered_id = route.replace_id, ""
        self._answer_amendment(route, qty=qty, price=price)

    def amendment_refused(self, route: Route, text: str) -> None:
        order = self.routes.order(route)
        if order is not None and route.replace_id:
            self._answer_amendment(route, qty=order.qty, refused=True, text=text)
            self.cancel(route)  # the last may have named this amendment

    def _answer_amendment(self, route: Route, **fields: object) -> None:
        route.replace_id = ""
        self.routes.save(route)
        order = self.routes.order(route)
        if order is not None and outside(order).asks:
            self.report("amended", route, **fields)
        if chase := self.chases.get(route.key):
            chase.timeouts = 0
        self.amend_next(route)

    def withdraw(self, number: int) -> bool:
        """Undo a message that is still held, if it adds risk. False if it may go though the journal is down."""
        kind, cl_ord_id = self.request(number)
        route = self.routes.of_id(cl_ord_id)
        if route is None or kind not in (MsgType.NewOrderSingle, MsgType.OrderCancelReplaceRequest):
            return False
        if kind == MsgType.NewOrderSingle:
            route.sent = False
            self._let_go(route)
            self.host.loop.defer(partial(self.end, route, NOT_JOURNALED))
        else:
            self.host.loop.defer(partial(self.amendment_refused, route, NOT_JOURNALED))
        return True

    # Cancels

    def cancel(self, route: Route) -> None:
        """Send the cancel that an order waits for, if any. Each refusal moves on to the next name that it may have."""
        qty = self.routes.to_cancel(route)
        if not qty or not route.sent:
            return
        chase, names = self._chase(route), _names(route)
        if self._sender.live:
            chase.cancel_id, chase.cancel_name = self.routes.request_id(route), names[chase.refusals % len(names)]
            fields = f"{tags.OrigClOrdID}={chase.cancel_name}\x01{self._stamp()}{tags.OrderQty}={qty}\x01"
            self._send(MsgType.OrderCancelRequest, route, chase.cancel_id, fields)

    def cancel_refused(self, route: Route) -> None:
        if chase := self.chases.get(route.key):
            chase.due = time.monotonic() + RETRY_SECONDS[min(chase.refusals, len(RETRY_SECONDS) - 1)]
            chase.refusals, chase.just_refused = chase.refusals + 1, True

    # Questions

    def doubt(self, route: Route, why: str) -> None:
        """Ask until an answer settles it, through a failover too."""
        if not route.doubt:
            route.doubt = why
            self.routes.save(route)
        if not self._chase(route).question:
            self.ask(route)

    def ask(self, route: Route, again: bool = False) -> None:
        """`again` repeats the question that waits, so that a slow answer to it still counts."""
        chase = self._chase(route)
        if not self._sender.live:
            return
        if not again or not chase.question:
            chase.question, chase.overtaken = self.routes.request_id(route), False
        untried = (
            name for name in (route.cl_ord_id, *_names(route)) if (MsgType.OrderStatusRequest, name) not in chase.denied
        )
        chase.question_name = next(untried, route.cl_ord_id)
        fields = f"{tags.OrdStatusReqID}={chase.question}\x01"
        self._send(MsgType.OrderStatusRequest, route, chase.question_name, fields)

    def is_gone(self, route: Route, kind: str, denied_name: str) -> bool:
        """Note that the venue doesn't know the order by this name. True once that holds for every name."""
        chase = self._chase(route)
        chase.denied |= {(kind, denied_name)}
        return all((kind, name) in chase.denied for name in _names(route))

    def answered(self, route: Route) -> None:
        if route.doubt:
            route.doubt = ""
            self.routes.save(route)
        if chase := self.chases.get(route.key):
            chase.question = ""

    def reconcile(self) -> None:
        """When a message may have been lost: send every waiting cancel at once, then ask about each order."""
        live = self.routes.live()
        for route in live:
            self.cancel(route)
        routes = [route for route in live if route.sent] + self.routes.worth_asking(ENDED_ORDERS_ASKED)
        self._questions = deque({route.key: route for route in routes}.values())

    # The chase

    def _chase(self, route: Route) -> Chase:
        chase = self.chases.get(route.key)
        if chase is None:
            chase = self.chases[route.key] = Chase(time.monotonic() + self._timeout)
        return chase

    def heard(self, route: Route) -> None:
        """After each message about an order: end the chase if the venue owes us no more."""
        chase = self.chases.get(route.key)
        if chase is None or chase.question or route.doubt or route.uncounted:
            return
        order, is_owed = self.routes.order(route), chase.is_new or route.replace_id
        if order is None or order.state == DONE or not (is_owed or order.cancelling or order.tif >= FAK):
            del self.chases[route.key]
            now = time.monotonic()
            if not chase.refusals and now > chase.due - self._timeout / 2:
                self._slow_until = now + self._timeout

    def _let_go(self, route: Route) -> None:
        route.doubt = ""
        self.routes.save(route)
        self.chases.pop(route.key, None)

    def tick(self) -> None:
        if not self._sender.live or self._is_behind():
            return
        for _ in range(min(len(self._questions), MESSAGES_A_TICK)):
            route = self._questions.popleft()
            self._chase(route).overdue_amendment = route.replace_id
            self.ask(route)
            self.amend_next(route)
        now = time.monotonic()
        late = now - (_LONGEST_WAIT * self._timeout if now < self._slow_until else 0)
        due = [key for key, chase in self.chases.items() if chase.due <= (now if chase.just_refused else late)]
        for key in due[:MESSAGES_A_TICK]:
            if overdue := self.routes.of_id(key):
                self._remind(overdue, self.chases[key], now)
            else:
                del self.chases[key]

    def _remind(self, route: Route, chase: Chase, now: float) -> None:
        cancelling, is_live = self.routes.to_cancel(route) > 0, self.routes.is_live(route)
        timed_out, chase.just_refused = not chase.just_refused, False
        chase.timeouts += timed_out
        self.cancel(route)
        if timed_out or chase.question or route.replace_id or chase.refusals >= _REFUSALS_BEFORE_ASKING:
            chase.overdue_amendment = route.replace_id
            self.ask(route, again=True)
        chase.due = now + self._timeout * (1 if cancelling else min(max(chase.timeouts, 1), _LONGEST_WAIT))
        if timed_out:
            self._session.probe()
        if timed_out and cancelling:
            self.alert("silent", f"The venue has not confirmed the cancel of {name_of(route)}, and we keep asking")
        elif timed_out and (route.doubt or (is_live and chase.timeouts > 1)):
            why = route.doubt or "a request has had no answer"
            self.alert("unsettled", f"The venue has not said how {name_of(route)} stands: {why}. Check it there")
        if not is_live and chase.timeouts >= _TRIES_ONCE_ENDED:
            self._let_go(route)

    # The wire

    def _stamp(self) -> str:
        return f"{tags.TransactTime}={self._sender.clock.stamp}\x01"

    def _send(self, kind: str, route: Route, cl_ord_id: str, fields: str) -> None:
        """Every request has a deadline, which a later one moves on unless a question waits."""
        chase = self._chase(route)
        if not chase.just_refused and (not chase.question or kind == MsgType.OrderStatusRequest):
            chase.due = time.monotonic() + self._timeout
        number = self._sender.store.next_out
        self._requests[number] = (kind, cl_ord_id)
        if len(self._requests) > 2 * _REMEMBERED_REQUESTS:
            self._requests = {
                kept: each for kept, each in self._requests.items() if kept > number - _REMEMBERED_REQUESTS
            }
        order = f"{optional(tags.OrderID, route.order_id)}{tags.Symbol}={route.series}\x01"
        side = f"{tags.Side}={codes.side(route.buy)}\x01"
        self._sender.send_once(kind, f"{tags.ClOrdID}={cl_ord_id}\x01{order}{side}{fields}")

    def request(self, number: int) -> tuple[str, str]:
        return self._requests.get(number, ("", ""))

    def forget_requests(self) -> None:
        """A new connection may use the same numbers again."""
        self._requests.clear()


def _names(route: Route) -> list[str]:
    """The ClOrdIDs that the order may go by at the venue, the likeliest first."""
    return [name for name in (route.replace_id, route.cl_ord_id, route.unanswered_id) if name]


def _positions(position: str | tuple[str, ...]) -> set[str]:
    return {position} if isinstance(position, str) else set(position)


def _party(name: str, role: str) -> str:
    return (
        f"{optional(tags.PartyID, name)}{tags.PartyIDSource}={PartyIDSource.PROPRIETARY}\x01{tags.PartyRole}={role}\x01"
    )


def _terms(route: Route, ask: Ask) -> str:
    terms = ask.terms
    closing = f"{tags.PositionEffect}={PositionEffect.CLOSE}\x01" if "close" in _positions(terms.position) else ""
    after_hours = f"{tags.NoTradingSessions}=1\x01{tags.TradingSessionID}={codes.AFTER_HOURS}\x01" if terms.t1 else ""
    give_up = _party(terms.give_up, PartyRole.GIVE_UP_FIRM) if terms.give_up else ""
    return (
        f"{tags.HandlInst}=1\x01{tags.OrderQty}={ask.qty}\x01{tags.Price}={format_price(ask.price)}\x01"
        f"{codes.terms_fields(ask.tif, terms)}{closing}{optional(tags.Text, terms.info or '')}{after_hours}"
        f"{codes.smp_fields(terms)}"
        f"{tags.NoPartyIDs}={2 if give_up else 1}\x01{_party(route.user, PartyRole.EXECUTING_TRADER)}{give_up}"
    )

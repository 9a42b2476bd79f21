"""What goes to an outside venue: orders, their amendments one at a time, cancels, and questions.

An order is chased for as long as the venue owes us a word on it. Nothing is ever sent again under its old number,
since an order that arrived late could follow a Kill Switch. What may have been lost is asked about instead.
"""

import time
from collections import deque
from functools import partial
from typing import TYPE_CHECKING, Final

from tradeguard.engine.core.orders import DONE, FAK, Order, shown_price
from tradeguard.engine.core.records import Terms
from tradeguard.engine.gateways.fix import codes, tags, venue_tags
from tradeguard.engine.gateways.fix.dictionary import AFTER_HOURS
from tradeguard.engine.gateways.fix.message import Message
from tradeguard.engine.gateways.fix.pace import CANCELS, ORDERS, REMINDERS, Pace
from tradeguard.engine.gateways.fix.records import Route
from tradeguard.engine.gateways.fix.routes import Routes, name_of, outside
from tradeguard.engine.gateways.fix.values import MsgType, PartyIDSource, PartyRole, PositionEffect
from tradeguard.engine.gateways.fix.venue_tags import Extras
from tradeguard.engine.gateways.fix.wire import optional
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import MAX_TEXT
from tradeguard.engine.protocol.events import AlertLevel, RouteEvent
from tradeguard.engine.protocol.replies import Reply

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.venue import Venue

ACTOR: Final = "venue"
RETRY_SECONDS: Final = (0.2, 1.0, 2.0, 5.0)  # after each refusal of a cancel; the last is kept to
MESSAGES_A_TICK: Final = 500
ENDED_ORDERS_ASKED: Final = 1_000  # after a gap: the newest that traded, since a bust may have opened one again
NOT_CONNECTED: Final = "Not sent: the venue is not connected"
NOT_READING: Final = "Not sent: the venue is behind in reading our messages"
NOT_JOURNALED: Final = "Not sent: the journal could not be written"
RECOVERING: Final = "Not sent: the venue is being recovered"
MIXED_POSITION: Final = "Not sent: the venue takes one `position` for all the legs"
OVER_THE_RATE: Final = "Not sent: it would wait too long for the venue's rate"
CANCELLED_IN_TIME: Final = "Not sent: it was cancelled while it waited for the venue's rate"
TOO_LONG: Final = f"Not sent: its tags for the venue have more than {venue_tags.MOST_CHARACTERS:,} characters"
_QUICK_SECONDS: Final = 0.01
_REMEMBERED_REQUESTS: Final = 100_000
_LONGEST_WAIT: Final = 6  # in timeouts
_REPEATS_WHILE_SLOW: Final = 100  # of cancels, in each timeout
_REFUSALS_BEFORE_ASKING: Final = 2
_TRIES_ONCE_ENDED: Final = 10


class Chase:
    """What the venue has yet to answer about one order."""

    def __init__(self, due: float) -> None:
        self.due = due
        self.is_new = False  # it has not reported on the order at all
        self.timeouts = 0
        self.refusals = 0  # of cancels
        self.just_refused = False
        self.cancel_id = ""  # of the last cancel
        self.cancel_name = ""  # its OrigClOrdID
        self.cancel_due = 0.0  # its own deadline, which no question moves
        self.question = ""  # the OrdStatusReqID that waits for its answer
        self.question_name = ""  # its ClOrdID
        self.overtaken = False  # another report has come since, so the answer may be the older of the two
        self.overdue_amendment = ""  # the ClOrdID of one whose fate the answer decides
        # Each MsgType and ClOrdID that got "unknown order". A venue may say so of a filled order, but only to a cancel.
        self.denied: frozenset[tuple[str, str]] = frozenset()


class Router:
    def __init__(self, venue: "Venue") -> None:
        self.host = venue.host
        self._state = venue.host.state
        self.routes = Routes(venue)
        self.chases: dict[str, Chase] = {}  # by route
        self.pace = Pace(venue.settings.timeout)
        self._venue = venue
        self._session = venue.session
        self._sender = venue.sender
        self._timeout = venue.settings.timeout
        self._requests: dict[int, tuple[str, str]] = {}  # MsgType and ClOrdID by MsgSeqNum
        self._slow_until = 0.0  # while the venue works through a queue, repeats would only lengthen it
        self._repeats_left, self._repeats_until = 0, 0.0  # the cancels that go again all the same
        self._questions: deque[Route] = deque()
        self._reconcile_at = 0.0
        self._must_reconcile = False

    @property
    def cancels_waiting(self) -> int:
        return sum(self.routes.to_cancel(route) > 0 for key in self.chases if (route := self.routes.of_id(key)))

    @property
    def has_questions(self) -> bool:
        return bool(self._questions)

    def start(self) -> None:
        """Pick up what the last primary left half done."""
        for route in self.routes.live():
            if route.sent:
                self.cancel(route)
            else:
                self.end(route, NOT_CONNECTED)

    def on_route(self, event: RouteEvent, message: Message | None) -> None:
        """`message` is the client's, if it came over FIX."""
        order, wanted = self._state.machine.order(event["user"], event["id"]), self._venue.settings.pass_tags
        is_passing = wanted and event["action"] != "cancel"
        passed = venue_tags.passed_on(message, wanted) if message and is_passing else {}
        if tags.Account in passed and order and (code := codes.account_code(order)):
            passed[tags.Account] = optional(tags.Account, code)  # it must be booked where its credit was checked
        if event["action"] == "order":
            assert order is not None
            self._place(self.routes.add(order, passed), order)
        elif (route := self.routes.of_order(event["user"], event["id"])) and event["action"] == "cancel":
            self.cancel(route)
        elif route and order:
            if passed or route.asked_extras:
                route.asked_extras = [*route.asked_extras, passed][-len(outside(order).asks) :]
                self.routes.save(route)
            self.amend_next(route)

    def on_released(self, user: str, id: str) -> None:
        """By operations, since the venue has lost it."""
        if route := self.routes.of_order(user, id):
            self._let_go(route)

    def on_forgotten(self, user: str, id: str) -> None:
        """The engine may have forgotten it: it has lapsed with no trade today, or its command was set aside."""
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
        return self._venue.alert(kind, f"{self._venue.settings.name}: {text}", level)

    # Orders and amendments

    def _place(self, route: Route, new: Order | None = None) -> None:
        """Only a `new` order may leave early, since the journal may have one that has waited as not sent."""
        order, kind, pace = new or self.routes.order(route), MsgType.NewOrderSingle, self.pace
        if order is None or order.state == DONE:
            return
        position = order.terms.position
        is_mixed = not isinstance(position, str) and len(set(position)) > 1
        unfit = MIXED_POSITION if is_mixed else RECOVERING if self._venue.is_recovering() else ""
        if obstacle := self._obstacle(route.extras) or unfit:
            self.host.loop.defer(partial(self.end, route, obstacle))
        elif pace.is_clear() or pace.admits(ORDERS, route.key, kind, partial(self._place, route)):
            route.sent = True
            terms = self._terms(route, order, order.qty, order.price, order.tif, order.terms)
            is_early = new is not None and self._venue.early.name(route)
            self._send(kind, route, route.cl_ord_id, terms, route.extras, is_early)
            self._chase(route).is_new = True
            self.amend_next(route)
        self.routes.save(route)

    def _obstacle(self, extras: Extras) -> str:
        """Why nothing that adds risk may be sent now; "" if it may. A backlog would delay a Kill Switch's cancels."""
        if self.host.fault:
            return NOT_JOURNALED
        if not self._sender.live:
            return NOT_CONNECTED
        if self._venue.is_behind():
            return NOT_READING
        if extras and sum(map(len, extras.values())) > venue_tags.MOST_CHARACTERS:
            return TOO_LONG
        return OVER_THE_RATE if self.pace.is_too_slow() else ""

    def amend_next(self, route: Route) -> None:
        order, kind = self.routes.order(route), MsgType.OrderCancelReplaceRequest
        if order is None or not outside(order).asks or route.replace_id or order.cancelling or order.state == DONE:
            return
        if self.pace.holds(route.key, MsgType.NewOrderSingle):
            return
        extras = self._amended_extras(route)
        obstacle = self._obstacle(extras) if route.sent else NOT_CONNECTED
        if not obstacle and not self.pace.admits(ORDERS, route.key, kind, partial(self.amend_next, route)):
            return
        route.replace_id = self.routes.request_id(route)
        self.routes.save(route)
        if obstacle:
            self.host.loop.defer(partial(self.amendment_refused, route, obstacle))
        else:
            ask = outside(order).asks[0]
            terms = self._terms(route, order, ask.qty, ask.price, ask.tif, ask.terms)
            self._send(kind, route, route.replace_id, f"{tags.OrigClOrdID}={route.cl_ord_id}\x01{terms}", extras)

    def _amended_extras(self, route: Route) -> Extras:
        """As they are once the venue has taken the oldest amendment that waits."""
        order = self.routes.order(route)
        waiting = len(outside(order).asks) if order else 0
        return route.extras | route.asked_extras[-waiting] if 0 < waiting <= len(route.asked_extras) else route.extras

    def amendment_accepted(self, route: Route, qty: int, price: str) -> None:
        route.cl_ord_id, route.unanswered_id, route.extras = route.replace_id, "", self._amended_extras(route)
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
        if qty and self.pace.drop(route.key, MsgType.NewOrderSingle):
            self.host.loop.defer(partial(self.end, route, CANCELLED_IN_TIME))
        if not qty or not route.sent:
            return
        chase, names, kind = self._chase(route), _names(route), MsgType.OrderCancelRequest
        lane = REMINDERS if chase.cancel_id else CANCELS
        if self._sender.live and self.pace.admits(lane, route.key, kind, partial(self.cancel, route)):
            chase.cancel_id, chase.cancel_name = self.routes.request_id(route), names[chase.refusals % len(names)]
            stamp = f"{tags.TransactTime}={self._sender.clock.stamp}\x01"
            fields = f"{tags.OrigClOrdID}={chase.cancel_name}\x01{stamp}{tags.OrderQty}={qty}\x01"
            self._send(kind, route, chase.cancel_id, fields)
            chase.cancel_due = time.monotonic() + self._timeout
            chase.due = min(chase.due, chase.cancel_due)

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
        self._put_question(route, chase.question_name, f"{tags.OrdStatusReqID}={chase.question}\x01")

    def _put_question(self, route: Route, name: str, fields: str) -> None:
        kind, again = MsgType.OrderStatusRequest, partial(self._put_question, route, name, fields)
        if self._sender.live and self.pace.admits(REMINDERS, route.key, kind, again):
            self._send(kind, route, name, fields)
            if (chase := self._chase(route)).cancel_id and self.routes.to_cancel(route):
                chase.due = min(chase.due, chase.cancel_due)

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
        began = time.monotonic()
        self._must_reconcile = began < self._reconcile_at
        if self._must_reconcile:
            return
        live = self.routes.live()
        for route in live:
            self.cancel(route)
        routes = [route for route in live if route.sent] + self.routes.worth_asking(ENDED_ORDERS_ASKED)
        self._questions = deque({route.key: route for route in routes}.values())
        if (took := time.monotonic() - began) > _QUICK_SECONDS:  # a flood of gaps must not take the engine's time
            self._reconcile_at = began + 20 * took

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

    def tick(self, is_read: bool) -> None:
        self.pace.serve(MESSAGES_A_TICK)
        if not is_read or not self._sender.live or self._venue.is_behind():
            return
        if self._must_reconcile:
            self.reconcile()
        for _ in range(self.pace.spare(min(len(self._questions), MESSAGES_A_TICK))):
            route = self._questions.popleft()
            self._chase(route).overdue_amendment = route.replace_id
            self.ask(route)
            self.amend_next(route)
        now = time.monotonic()
        due = [key for key, chase in self.chases.items() if chase.due <= now and not self._can_wait(chase, now)]
        for key in due[:MESSAGES_A_TICK]:
            if self.pace.holds(key, MsgType.OrderCancelRequest) or self.pace.holds(key, MsgType.OrderStatusRequest):
                self.chases[key].due = now + self._timeout  # the venue has not been asked yet
            elif overdue := self.routes.of_id(key):
                self._remind(overdue, self.chases[key], now)
            else:
                del self.chases[key]

    def _can_wait(self, chase: Chase, now: float) -> bool:
        """Whether an overdue request is left to a slow venue. A cancel that it has passed over is among the oldest."""
        if now >= self._slow_until or chase.just_refused or chase.due <= now - _LONGEST_WAIT * self._timeout:
            return False
        if not chase.cancel_id:
            return True
        if now >= self._repeats_until:
            self._repeats_left, self._repeats_until = _REPEATS_WHILE_SLOW, now + self._timeout
        self._repeats_left -= 1
        return self._repeats_left < 0

    def _remind(self, route: Route, chase: Chase, now: float) -> None:
        cancelling, is_live = self.routes.to_cancel(route) > 0, self.routes.is_live(route)
        timed_out, chase.just_refused = not chase.just_refused, False
        chase.timeouts += timed_out
        self.cancel(route)
        if timed_out or chase.question or route.replace_id or chase.refusals >= _REFUSALS_BEFORE_ASKING:
            chase.overdue_amendment = route.replace_id
            self.ask(route, again=True)
        chase.due = now + self._timeout * (1 if cancelling else min(max(chase.timeouts, 1), _LONGEST_WAIT))
        if timed_out and now >= self._slow_until:  # a slow venue reads us, and might not get to the probe in time
            self._session.probe()
        if timed_out and cancelling:
            self.alert("silent", f"The venue has not confirmed the cancel of {name_of(route)}, and we keep asking")
        elif timed_out and (route.doubt or (is_live and chase.timeouts > 1)):
            why = route.doubt or "a request has had no answer"
            self.alert("unsettled", f"The venue has not said how {name_of(route)} stands: {why}. Check it there")
        if not is_live and chase.timeouts >= _TRIES_ONCE_ENDED:
            self._let_go(route)

    # The wire

    def _terms(self, route: Route, order: Order, qty: int, price: int, tif: int, terms: Terms) -> str:
        position = terms.position
        closes = position == "close" if isinstance(position, str) else "close" in position
        closing = f"{tags.PositionEffect}={PositionEffect.CLOSE}\x01" if closes else ""
        after_hours = f"{tags.NoTradingSessions}=1\x01{tags.TradingSessionID}={AFTER_HOURS}\x01" if terms.t1 else ""
        give_up = _party(terms.give_up, PartyRole.GIVE_UP_FIRM) if terms.give_up else ""
        return (
            f"{tags.TransactTime}={self._sender.clock.stamp}\x01{tags.HandlInst}=1\x01{tags.OrderQty}={qty}\x01"
            f"{optional(tags.Price, shown_price(price, terms) or '')}"
            f"{codes.terms_fields(tif, terms, codes.account_code(order))}{closing}"
            f"{optional(tags.Text, terms.info or '')}{after_hours}{codes.smp_fields(terms)}"
            f"{tags.NoPartyIDs}={'2' if give_up else '1'}\x01{_party(route.user, PartyRole.EXECUTING_TRADER)}{give_up}"
        )

    def _send(
        self, kind: str, route: Route, cl_ord_id: str, fields: str, extras: Extras | None = None, early: bool = False
    ) -> None:
        """Every request has a deadline, which a later one moves on unless a question waits.

        `extras` are those of an order or an amendment.
        """
        if extras is None:
            extras = route.extras
            fields += venue_tags.about_an_order(extras, self._venue.settings.cancel_tags)
        elif extras:
            fields = venue_tags.with_terms(fields, extras)
        number, symbol = self._sender.store.next_out, venue_tags.symbol_of(extras, route.series)
        body = (
            f"{tags.ClOrdID}={cl_ord_id}\x01{optional(tags.OrderID, route.order_id)}{tags.Symbol}={symbol}\x01"
            f"{tags.Side}={codes.side(route.buy)}\x01{fields}"
        )
        addressing = venue_tags.addressing(self._venue.settings.set_tags | extras) if extras else None
        self._sender.send_once(kind, body, addressing)
        if early:
            self._venue.early.send()
        self.pace.count()
        chase = self._chase(route)
        if not chase.just_refused and (not chase.question or kind == MsgType.OrderStatusRequest):
            chase.due = time.monotonic() + self._timeout
        self._requests[number] = (kind, cl_ord_id)
        if len(self._requests) > 2 * _REMEMBERED_REQUESTS:
            self._requests = {
                kept: each for kept, each in self._requests.items() if kept > number - _REMEMBERED_REQUESTS
            }

    def request(self, number: int) -> tuple[str, str]:
        return self._requests.get(number, ("", ""))

    def forget_requests(self) -> None:
        """A new connection may use the same numbers again."""
        self._requests.clear()
        self._reconcile_at = 0.0


def _names(route: Route) -> list[str]:
    """The ClOrdIDs that the order may go by at the venue, the likeliest first."""
    return [name for name in (route.replace_id, route.cl_ord_id, route.unanswered_id) if name]


def _party(name: str, role: str) -> str:
    return (
        f"{optional(tags.PartyID, name)}{tags.PartyIDSource}={PartyIDSource.PROPRIETARY}\x01{tags.PartyRole}={role}\x01"
    )

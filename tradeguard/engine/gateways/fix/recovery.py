"""Finding the strays: orders that left early for a venue, and that the last primary never committed.

The venue's next number, less the journal's, is how many messages it had that the journal lacks. Once as many strays
have been reported there are no more. Failing that, the venue must list its open orders, or operations must call it.
"""

import time
from typing import TYPE_CHECKING

from msgspec import msgpack

from tradeguard.engine.core.orders import side_name
from tradeguard.engine.gateways.fix import early, tags
from tradeguard.engine.gateways.fix.message import Message, whole
from tradeguard.engine.gateways.fix.records import RecoveryRow, encode_row
from tradeguard.engine.gateways.fix.router import ACTOR
from tradeguard.engine.gateways.fix.routes import name_of
from tradeguard.engine.gateways.fix.values import MsgType, OrdStatus, Side
from tradeguard.engine.gateways.fix.venue_totals import Execution
from tradeguard.engine.gateways.fix.wire import SECOND
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.commands import Recovering
from tradeguard.engine.protocol.events import AlertLevel
from tradeguard.engine.protocol.numbers import MAX_QTY

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.venue import Venue

NUMBERS_SKIPPED = 1_000  # past those that the last primary may have used, so that the venue asks from its own next
RESET_WAITS_SECONDS = 60.0  # longer than a primary that has lost its journal keeps the session
_CLOCKS_DIFFER = 10 * SECOND
_LATEST_REPORT = 3_600 * SECOND
_ROW = "recovery"
_ALL_ORDERS = "7"
_UNTOLD, _UNKNOWABLE = 0, -1


class Recovery:
    def __init__(self, venue: "Venue") -> None:
        self._venue = venue
        self._host = venue.host
        self._facts = venue.table("fix.venue")
        stored = self._facts.get(_ROW)
        self._row = msgpack.decode(stored, type=RecoveryRow) if stored else RecoveryRow()
        self._began = self._logon_at = self._ask_at = time.monotonic()
        self._question = ""  # the MassStatusReqID that waits for its answer
        self._is_late_enough = False  # that question, for a slow venue to have entered every order that it had
        self._listed: set[tuple[str, str]] = set()
        self._is_listed = False

    @property
    def is_on(self) -> bool:
        return bool(self._row.venue)

    def start(self) -> None:
        routing = self._venue.early.take_warning()
        if routing is None:
            return
        venue, store = self._venue, self._venue.sender.store
        window = (venue.outbound.journal_ends_at, self._host.now_us() + _CLOCKS_DIFFER)
        self._row = RecoveryRow([*self._row.windows, window], first=store.next_out, next_in=store.next_in)
        venue.sender.restart_at(store.next_out + NUMBERS_SKIPPED)
        self._close(routing, early.HERE)

    def _close(self, routing: dict[str, str], called: str) -> None:
        """What went to this venue, which is so called in `routing`, is refused until the end."""
        name = self._row.venue = self._name()
        self._save()
        self._tell(name, {each: name if to == called else f"not {name}" for each, to in routing.items()})

    def _name(self) -> str:
        """The venue's, unless the file has just taken that from another venue whose recovery still has it."""
        name = self._venue.settings.name
        is_taken = name != self._row.venue and name in self._host.machine.state.recovering
        return f"{name} #{self._venue.slot}" if is_taken else name

    def _tell(self, name: str, routing: dict[str, str] | None) -> None:
        self._host.submit(encode(Recovering(venue=name, routing=routing)), ACTOR)

    def _save(self) -> None:
        self._facts.put(_ROW, encode_row(self._row))

    @property
    def has_windows(self) -> bool:
        return bool(self._row.windows)

    def covers(self, key: str) -> bool:
        """Whether an order of this time may be a stray. The others' routes outlast a roll, to tell them apart."""
        return any(since <= int(key, 36) <= until for since, until in self._row.windows)

    def roll(self) -> None:
        if self._row.windows and not self.is_on:
            self._row.windows = [each for each in self._row.windows if each[1] > self._host.now_us() - _LATEST_REPORT]
            self._save()

    # What the session shows

    def puts_off_reset(self) -> bool:
        """A reset would empty the venue's store of the reports that we need."""
        return self.is_on and time.monotonic() < self._began + RESET_WAITS_SECONDS

    def on_logon(self) -> None:
        self._logon_at = self._ask_at = time.monotonic()
        self.on_gap()
        session, row = self._venue.session, self._row
        if session.was_reset or session.store.next_in < row.next_in:
            self.on_expected(1)
        if max(session.logon_number, row.first) < row.expected:  # a Reject of such a number may now mean a new message
            row.expected = _UNKNOWABLE
            self._save()

    def on_gap(self) -> None:
        self._question = ""

    def on_expected(self, number: int) -> None:
        """Only the first time counts, since our own gap fill then moves it on."""
        if self.is_on and self._row.expected == _UNTOLD:
            has_restarted = number <= max(1, self._row.first - NUMBERS_SKIPPED)
            self._row.expected = _UNKNOWABLE if has_restarted else max(number, self._row.first)
            self._save()

    def _unexplained(self) -> int | None:
        """How many of the messages that the journal lacks may be orders that we have yet to hear of."""
        row = self._row
        if row.expected in (_UNTOLD, _UNKNOWABLE):
            return None
        count = row.expected - row.first - row.found - sum(number < row.expected for number in row.rejected)
        return count if count >= 0 else None

    def takes(self, message: Message) -> bool:
        """Enter any stray that the message shows. True if nothing more is to be made of it."""
        if not self._row.windows:
            return False
        if message.kind in (MsgType.Reject, MsgType.BusinessMessageReject):
            number, row = whole(message.get(tags.RefSeqNum)), self._row
            if self.is_on and 0 <= number - row.first < NUMBERS_SKIPPED and number not in row.rejected:
                row.rejected.append(number)
                self._save()
        if message.kind != MsgType.ExecutionReport:
            return False
        name = next(filter(self._is_stray, (message.get(tags.ClOrdID), message.get(tags.OrigClOrdID))), "")
        if name and message.is_of_a_leg():
            return True  # the combination's own report enters it
        if name:
            self._enter(name, message)
        if not message.get(tags.MassStatusReqID):
            return False
        self._note_listed(message)
        return not name  # or it could pass for the answer to a later question about its order

    def _is_stray(self, name: str) -> bool:
        routes, traced = self._venue.router.routes, early.trace(name)
        if traced is None or traced.slot != str(self._venue.slot) or not routes.looks_ours(name):
            return False
        is_after_the_journal = self.is_on and int(traced.key, 36) >= self._row.windows[-1][0]  # by any clock
        return routes.of_id(name) is None and (is_after_the_journal or self.covers(traced.key))

    def _enter(self, name: str, message: Message) -> None:
        """The engine counts it whole and cancels it, and this report and the later ones then tell it the rest."""
        router, report, traced = self._venue.router, Execution(message), early.trace(name)
        assert traced is not None
        routes, buy = router.routes, message.get(tags.Side) == Side.BUY
        route = routes.adopt(name, traced.user, routes.series_of(message), buy, 0)
        route.id, route.account = traced.id, traced.account or None
        routes.take_back(route)
        route.taken_back = False  # it has no fills of an earlier day
        routes.name(route, report.order_id)
        terms = {
            "series": route.series,
            "side": side_name(buy),
            "qty": min(max(report.qty, max(report.filled, report.last_qty, 0) + max(report.leaves, 0), 1), MAX_QTY),
            "price": report.limit(),
            "tif": report.tif("gtc"),
            "late": True,
        }
        accounts = dict.fromkeys([route.account, None])  # its group still counts it if the account has gone
        if not any(router.report("outside_order", route, account=each, **terms).ok for each in accounts):
            routes.forget(route)
        self._note(f"The journal lacked {name_of(route)}, which had left early. What is left of it is cancelled")
        since, until = self._row.windows[-1]
        if self.is_on and (sent_at := int(route.key, 36)) >= since:
            self._row.found += 1
            self._row.windows[-1] = (since, max(until, sent_at))
            self._save()

    def _note_listed(self, report: Message) -> None:
        if report.get(tags.MassStatusReqID) != self._question or not self._is_late_enough:
            return
        total, is_refusal = whole(report.get(tags.TotNumReports)), report.get(tags.OrdStatus) == OrdStatus.REJECTED
        if not is_refusal:
            self._listed.add((report.get(tags.OrderID), report.get(tags.ClOrdID)))
        is_last = report.get(tags.LastRptRequested) == "Y" and not is_refusal and not self._venue.session.skipped
        self._is_listed |= len(self._listed) == total if total >= 0 else is_last

    # The end

    def tick(self, is_read: bool) -> None:
        venue, name = self._venue, self._row.venue
        if not name:
            return
        routing = self._host.machine.state.recovering.get(name)
        if routing is None:
            self._end("Operations have confirmed what it holds", "info")
        elif name != self._name():
            self._tell(name, None)
            self._close(routing, name)
        elif not is_read or not venue.sender.live or venue.session.has_gap():
            pass
        elif self._unexplained() == 0:
            self._end(f"Every order that left early is accounted for. The journal lacked {self._row.found:,}", "info")
        elif self._is_listed:
            text = f"It holds no order that we don't know, but {self._doubt()}. Check there that we have every fill"
            self._end(text, "breach")
        elif time.monotonic() >= self._ask_at:
            self._ask()

    def _ask(self) -> None:
        venue, now = self._venue, time.monotonic()
        self._ask_at = now + venue.settings.timeout
        venue.session.probe()  # which goes unanswered if we lost its ResendRequest
        if now >= self._logon_at + 2 * venue.settings.timeout:
            text = f"It may hold orders that we don't know, since {self._doubt()}. It takes no new order. Call it, "
            venue.router.alert("recovery", text + "and then press Resume on System", "breach")
        if venue.settings.version.name != "4.2":
            self._question, self._listed = venue.outbound.cl_ord_ids.new(), set()
            self._is_late_enough = now >= self._logon_at + venue.settings.timeout
            fields = f"{tags.MassStatusReqID}={self._question}\x01{tags.MassStatusReqType}={_ALL_ORDERS}\x01"
            venue.sender.send_once(MsgType.OrderMassStatusRequest, fields)
            venue.router.pace.count()

    def _doubt(self) -> str:
        if count := self._unexplained():
            return f"no report explains {count:,} of the messages that it had and the journal lacks"
        return "its numbers don't show how many orders left early"

    def _end(self, text: str, level: AlertLevel) -> None:
        if self._row.venue in self._host.machine.state.recovering:
            self._tell(self._row.venue, None)
        self._row = RecoveryRow(self._row.windows)
        self._save()
        self._note(f"Recovery has ended. {text}", level)

    def _note(self, text: str, level: AlertLevel = "warning") -> None:
        self._venue.outbound.note(f"{self._venue.settings.name}: {text}", level)

"""One client's connection to the acceptor."""

import logging
import socket
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final

from tradeguard.engine.gateways.fix.logon import Refused, Visitor, notice
from tradeguard.engine.gateways.fix.order_entry import OrderEntry
from tradeguard.engine.gateways.fix.session import AWAY, Session
from tradeguard.engine.gateways.fix.values import BusinessRejectReason, MsgType
from tradeguard.engine.gateways.fix.wire import SECOND
from tradeguard.engine.server.net import PAUSE_AT, Connection

if TYPE_CHECKING:
    from tradeguard.engine.gateways.fix.acceptor import Acceptor

log = logging.getLogger(__name__)

MESSAGES_A_TURN: Final = 128
RATE_WINDOW: Final = 0.1
SLOW_READER_SECONDS: Final = 0.02


@dataclass(eq=False)
class Account:
    """A trading ID's session, or a clearer's drop copy."""

    key: str
    name: str
    is_clearer: bool
    session: Session
    secret_hash: str = ""
    link: "Link | None" = None


class Link(Connection):
    def __init__(self, acceptor: "Acceptor", sock: socket.socket, comp_id: str) -> None:
        super().__init__(acceptor.host.loop, sock, acceptor.host.tls)
        self.account: Account | None = None
        self._acceptor = acceptor
        self._visitor = Visitor(comp_id, acceptor.clock, acceptor.authenticate)
        self._order_entry: OrderEntry | None = None
        self._steps: Iterator[None] | None = None
        self._has_work = False
        self._input_ended = False
        self._first_unreleased = 0
        self._window_ends = 0.0
        self._allowance = 0

    def take_turn(self) -> None:
        self._acceptor.set_clock()
        try:
            if not self._has_work and not self._input_ended:
                super().take_turn()
            if self.account is not None and not self.ending:
                self._work(self.account.session)
        finally:
            self._acceptor.flush()
        if self._has_work and not self.ending:
            self.loop.queue(self)
        elif self._input_ended:
            self.close("the client closed the connection")

    def on_data(self, data: bytes) -> None:
        if self.account is not None:
            self.account.session.reader.feed(data)
            return
        try:
            session = self._visitor.feed(data)
        except Refused as refusal:
            log.warning("A FIX logon was refused", extra={"peer": self.peer, "why": str(refusal)})
            self.send_now(refusal.farewell)
            self.close(str(refusal))
            return
        if session is not None:
            self._join(self._acceptor.account_of(session))

    def on_end_of_input(self) -> None:
        self._input_ended = True

    def on_close(self, why: str) -> None:
        acceptor, account = self._acceptor, self.account
        acceptor.strangers.pop(self, None)
        if account is None:
            return
        self._leave(account, why)
        acceptor.flush()
        del acceptor.links[self]
        if not account.is_clearer:
            acceptor.host.left(account.name)
        log.info("A FIX session ended", extra={"user": account.name, "peer": self.peer, "why": why})

    def write(self, output: list[bytes]) -> None:
        if output and not self.closed:
            self.send(b"".join(output))
        if self.account is not None and self.account.session.state == AWAY:
            self.close(self.account.session.ended_by)

    def release(self) -> None:
        if self.account is not None and self.account.link is self and not self.closed and self.held:
            self._first_unreleased = self.account.session.sender.first_unwritten()
        super().release()

    def tick(self) -> None:
        if self.ending:
            return
        if self.account is None:
            if not self.queued and self._acceptor.clock.at_us > self._visitor.deadline:
                self.abort("no Logon came")
        elif self.queued:  # its input waits for us, so its silence is not its own
            self.account.session.keep_alive()
        else:
            self.account.session.tick()

    def log_out(self, text: str) -> None:
        if self.account is not None and not self.ending:
            self._steps = None
            self.account.session.end(text)

    def break_off(self, why: str) -> None:
        """End the connection without the journal, and so without using a sequence number."""
        if self.account is not None and not self.closed:
            session, sender = self.account.session, self.account.session.sender
            self.drop_held()
            self.send_now(notice(sender.version, sender.us, sender.them, session.clock, why, session.was_reset))
            self._leave(self.account, why)
            self.abort(why)

    def _join(self, account: Account) -> None:
        acceptor = self._acceptor
        self.account, account.link = account, self
        self._first_unreleased = account.session.logon_number
        acceptor.strangers.pop(self, None)
        acceptor.links[self] = None
        if not account.is_clearer:
            self._order_entry = OrderEntry(account.name, account.session.sender, acceptor.reporter)
            acceptor.host.joined(account.name)
        log.info("A FIX session began", extra={"user": account.name, "peer": self.peer})

    def _leave(self, account: Account, why: str) -> None:
        if account.link is self:
            account.link = None
            account.session.drop(why)
            account.session.store.owe_from(self._first_unreleased)
            account.session.sender.touch()

    def _work(self, session: Session) -> None:
        """One bounded turn of resending, of a mass request, or of reading messages."""
        self._has_work = True
        now = self._acceptor.clock.at_us / SECOND
        if now >= self._window_ends:
            self._window_ends, self._allowance = now + RATE_WINDOW, max(int(self._acceptor.rate * RATE_WINDOW), 1)
        if self._allowance <= 0 or self.unsent > PAUSE_AT:
            self.pause(True)
            wait = self._window_ends - now if self._allowance <= 0 else SLOW_READER_SECONDS
            self.loop.call_later(wait, lambda: self.pause(False))
        elif session.sender.is_resending():
            session.excuse_silence()
            session.sender.continue_resend()
        elif self._steps is not None:
            session.excuse_silence()
            if sum(1 for _ in zip(range(MESSAGES_A_TURN), self._steps, strict=False)) < MESSAGES_A_TURN:
                self._steps = None
        else:
            self._read(session)

    def _read(self, session: Session) -> None:
        order_entry = self._order_entry
        left = min(MESSAGES_A_TURN, self._allowance)
        while left:
            served, message = (0, session.next()) if order_entry is None else order_entry.serve_orders(session, left)
            left -= served
            self._allowance -= served
            if message is None:
                self._has_work = left == 0
                return
            left -= 1
            self._allowance -= 1
            if message.is_admin:
                if message.kind == MsgType.ResendRequest:
                    return  # its resend comes before anything else
            elif order_entry is not None:
                self._steps = order_entry.serve(message)
                if self._steps is not None:
                    return
            elif message.kind != MsgType.BusinessMessageReject:
                session.sender.reject_business(
                    message, BusinessRejectReason.NOT_AUTHORIZED, "A drop copy only receives reports"
                )

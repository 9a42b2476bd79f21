"""The FIX acceptor: who may log on, and their sessions, which outlast their connections."""

import socket
from functools import partial
from typing import Final

from tradeguard.engine.gateways.fix.link import Account, Link
from tradeguard.engine.gateways.fix.logon import Refused
from tradeguard.engine.gateways.fix.reporter import Reporter, Request
from tradeguard.engine.gateways.fix.sender import Sender
from tradeguard.engine.gateways.fix.session import Session
from tradeguard.engine.gateways.fix.store import Store
from tradeguard.engine.gateways.fix.wire import Clock, wall_us
from tradeguard.engine.protocol.credentials import secret_hash
from tradeguard.engine.protocol.monitoring import ServiceHealth
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.refusals import Allowance
from tradeguard.engine.server.service import Done, Service

COMP_ID: Final = "TRADEGUARD"
MAX_STRANGERS: Final = 1_000  # connections that have not logged on yet
TICK_SECONDS: Final = 0.1
_TRADER, _CLEARER = "user:", "clearer:"


class Acceptor(Service):
    def __init__(self, host: Host, port: int, fd: int | None, rate: int, clock: Clock) -> None:
        super().__init__(host)
        self.port = port
        self.rate = rate
        self.clock = clock
        self.reporter = Reporter(host, self.clock)
        self.strangers: dict[Link, None] = {}
        self.links: dict[Link, None] = {}
        self._fd = fd
        self._allowance = Allowance(host.options.refusal_bytes)  # for answers that are kept to be sent again
        self._touched: list[Sender] = []
        self._accounts: dict[Sender, Account] = {}
        self._known = host.table("fix.sessions")  # the firm of each trading ID or clearer that has ever logged on
        self._date = host.machine.date

    def start(self) -> None:
        for key in self._known:
            self._open(str(key))
        self.port = self.host.listen(self.port, self._accept, self._fd)
        self.host.loop.every(TICK_SECONDS, self._tick)

    def stop(self) -> None:
        for link in list(self.links):
            if self.host.fault:
                link.break_off(self.host.fault)
            else:
                link.log_out("The engine is stopping")
        self.flush()

    def health(self) -> ServiceHealth:
        return {"fix_port": self.port, "fix_connections": len(self.links)}

    def on_record(self, done: Done) -> None:
        if type(done.origin) is Request:
            self.reporter.on_record(done)  # its link flushes at the end of its turn
        elif self._accounts:
            self.set_clock()
            self.reporter.on_record(done)
            if done.events and self._date != self.host.machine.date:
                self._roll()
            self.flush()

    def before_commit(self) -> None:
        self.flush()

    def on_fault(self, why: str | None) -> None:
        if why is not None:
            for link in list(self.links):
                link.break_off(why)
            self.flush()

    def on_access_change(self) -> None:
        for link in list(self.links):
            account = link.account
            if account and not self.host.machine.admits(account.name, account.secret_hash, account.is_clearer):
                link.log_out("This login has been suspended, or its secret revoked")
        self.flush()

    def set_clock(self) -> None:
        self.clock.set(wall_us())

    def authenticate(self, name: str, password: str) -> Session:
        is_trader = self.host.admits(name, password)
        if not is_trader and not self.host.admits(name, password, clearer=True):
            raise Refused("The SenderCompID or its Password is wrong, or it is suspended")
        if self.host.fault:
            raise Refused(self.host.fault, tell=True)
        key = (_TRADER if is_trader else _CLEARER) + name
        if key not in self._known:
            self._date = self.host.machine.date
            self._known.put(key, self._firm(key))
            self._open(key)
        account = self._accounts[(self.reporter.trading_ids if is_trader else self.reporter.clearers)[name]]
        if account.link is not None:
            raise Refused("Already logged on")
        account.secret_hash = secret_hash(password)
        return account.session

    def account_of(self, session: Session) -> Account:
        return self._accounts[session.sender]

    def flush(self) -> None:
        """Put what the sessions have done into the coming commit, and queue their output behind it."""
        for sender in self._touched:
            sender.is_touched = False
            output, account = sender.take_output(), self._accounts.get(sender)
            if account is not None:
                sender.store.save()
                if account.link is not None:
                    account.link.write(output)
        self._touched.clear()

    def _accept(self, sock: socket.socket) -> None:
        if len(self.strangers) >= MAX_STRANGERS:  # the oldest goes, so that idlers can't keep a trader out
            oldest = next(iter(self.strangers))
            del self.strangers[oldest]
            oldest.abort("too many connections have not logged on")
        self.set_clock()
        self.strangers[Link(self, sock, COMP_ID)] = None

    def _open(self, key: str) -> None:
        name, is_clearer = key.partition(":")[2], key.startswith(_CLEARER)
        sender = Sender(COMP_ID, name, Store(self.host.table(f"fix.sent:{key}")), self.clock, self._touched)
        sender.may_keep = partial(self._may_keep, key if is_clearer else str(self._known.get(key)))
        (self.reporter.clearers if is_clearer else self.reporter.trading_ids)[name] = sender
        self._accounts[sender] = Account(key, name, is_clearer, Session(sender))

    def _may_keep(self, owner: str, participant: str, size: int) -> bool:
        return self._allowance.grants(f"{owner}\n{participant}", size, self.clock.at_us)

    def _firm(self, key: str) -> str:
        """Who the session's messages belong to; "" when that is nobody any more."""
        name, state = key.partition(":")[2], self.host.machine.state
        if key.startswith(_CLEARER):
            return name if name in state.clearer_secrets else ""
        return state.trading_ids[name].group.participant if name in state.trading_ids else ""

    def _roll(self) -> None:
        self._date = self.host.machine.date
        for account in list(self._accounts.values()):
            if self._firm(account.key) == self._known.get(account.key):
                account.session.store.roll()
                account.session.sender.touch()
            else:
                self._forget(account)
        self.reporter.roll()

    def _forget(self, account: Account) -> None:
        if account.link is not None:
            account.link.log_out("This login has been removed")
            self.flush()
        del self._accounts[account.session.sender]
        del (self.reporter.clearers if account.is_clearer else self.reporter.trading_ids)[account.name]
        self._known.delete(account.key)
        self.host.table(f"fix.sent:{account.key}").clear()

    def _tick(self) -> None:
        self.set_clock()
        for link in [*self.strangers, *self.links]:
            link.tick()
        self.flush()

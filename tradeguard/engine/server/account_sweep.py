"""Reads the accounts that have changed, for the live feed. One price can move them all, so it works in short turns."""

import time

import msgspec

from tradeguard.engine.core.account_views import account_view, passed_down
from tradeguard.engine.credit.account import Account
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.monitoring import AccountNews
from tradeguard.engine.server.host import Host

TURN_SECONDS = 0.001
PAUSE_SECONDS = 0.01


class AccountSweep:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._sent: dict[str, list[str] | None] = {}  # with what each passed down then, if since `start_over`
        self._found: dict[str, msgspec.Raw] = {}
        self._removed: list[str] = []
        self._to_visit: list[str] = []  # taken from its end
        self._urgent: dict[str, None] = {}
        self._swept: object = None  # how far the state had come when the latest sweep began
        self._complete = self._said_complete = False  # whether a sweep has reached its end since `start_over`
        self._resting = False  # between two turns

    def start_over(self) -> None:
        """Send every account again, for a new subscriber."""
        self._to_visit, self._swept, self._sent = [], None, dict.fromkeys(self._sent)
        self._complete = self._said_complete = False

    def hurry(self, name: str) -> None:
        """A level, a block or a stop doesn't wait for the sweep to come round."""
        self._urgent.pop(name, None)  # the latest goes first, so that a button's goes ahead of a gap's
        self._urgent[name] = None

    def take(self) -> AccountNews | None:
        """What has been found since the last call."""
        if not self._to_visit:
            self._begin()
        if not self._resting:
            self._turn()
        if not (self._found or self._removed or self._complete != self._said_complete):
            return None
        self._said_complete = self._complete
        news: AccountNews = {"views": [*self._found.values()], "removed": self._removed, "complete": self._complete}
        self._found, self._removed = {}, []
        return news

    def _begin(self) -> None:
        host = self._host
        if self._swept == (host.machine, host.state.seq) and not host.fault:  # in a fault, buttons act with no batch
            return
        accounts, everything = host.machine.state.accounts.by_name, self._swept is None
        self._swept = (host.machine, host.state.seq)
        self._to_visit = [name for name, account in reversed(accounts.items()) if account.changed or everything]
        for name in self._sent.keys() - accounts.keys():
            del self._sent[name]
            self._found.pop(name, None)
            self._removed.append(name)

    def _turn(self) -> None:
        accounts = self._host.machine.state.accounts.by_name
        deadline = 0 if self._host.machine.loading else time.monotonic() + TURN_SECONDS  # it shows no half of a load
        while (self._urgent or self._to_visit) and time.monotonic() < deadline:
            name = self._urgent.popitem()[0] if self._urgent else self._to_visit.pop()
            if (account := accounts.get(name)) is not None:
                self._read(account)
        self._resting = bool(self._urgent or self._to_visit)
        self._complete |= self._swept is not None and not self._to_visit
        if self._resting:
            self._host.loop.call_later(PAUSE_SECONDS, self._turn)

    def _read(self, account: Account) -> None:
        account.changed = False
        self._found[account.name] = msgspec.Raw(encode(account_view(account)))
        down = passed_down(account) if account.children else []
        if down != self._sent.get(account.name):  # a child that has not been read yet is on its way
            self._to_visit += [name for name in account.children if self._sent.get(name) is not None]
        self._sent[account.name] = down

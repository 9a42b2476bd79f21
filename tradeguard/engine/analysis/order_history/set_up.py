"""Whose each order is, and which limits are in force, followed through a day without playing its orders."""

from collections import defaultdict
from typing import NamedTuple

from msgspec import Struct, json

from tradeguard.engine.analysis.order_history.folder import MOVED
from tradeguard.engine.core.orders import DONE, PLAIN, TIF_NAMES, shown_price, side_name
from tradeguard.engine.core.plan import read_limit
from tradeguard.engine.core.stored import OrderDetails, OrderRow, Snapshot
from tradeguard.engine.core.upgrade import upgraded
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.engine.protocol.subjects import holder_of
from tradeguard.engine.risk.settings import Settings

OPS = frozenset({"batch", "limit", "group", "user", "account", "instrument", "remove", "risk_functions"})


class LimitRow(Struct, gc=False):
    """With no `value`, it is at its default again."""

    after_message: int
    holder: str
    tradable: str
    name: str
    value: int | None
    clearer_value: int | None = None
    own_value: int | None = None
    parents: list[str] | None = None


class Member(NamedTuple):
    clearer: str | None = None
    participant: str | None = None
    ptlg: str | None = None
    account: str | None = None


class SetUp:
    def __init__(self, snapshot: bytes) -> None:
        stored = json.decode(upgraded(snapshot), type=Snapshot)
        self.limits: list[LimitRow] = []
        self._message = 0
        self._settings: defaultdict[tuple[str, str], Settings] = defaultdict(Settings)
        self._groups = {row.name: Member(row.clearer, row.participant, row.name) for row in stored.groups}
        self.bases = {row.participant: row.name for row in stored.groups if row.base}
        self.members: dict[str, Member] = {}
        self._accounts = {row.name: (row.participant, row.parent) for row in stored.accounts}
        self._series = {row.spec.series: row.spec for row in stored.series}
        self._tailor_made: dict[str, list[str]] = {}  # the legs of those made during the day
        self._tradables: dict[tuple[str | None, ...], list[str]] = {}
        self.carried = {
            (row.name, order.id): _terms(order)
            for row in stored.trading_ids
            for order in json.decode(row.orders, type=list[OrderRow])
            if order.state != DONE
        }
        # By a term and its value, the trading IDs whose orders may have it though no record of theirs says so.
        self.users_with: defaultdict[tuple[str, object], set[str]] = defaultdict(set)
        for user in stored.trading_ids:
            self._join(user.name, user.group, user.account)
        for (name, _), terms in self.carried.items():
            for term in ("account", "series"):
                self.users_with[term, terms[term]].add(name)
        for group in stored.groups:
            parts = [(each.tradable, each.limits, each.own_limits) for each in group.positions]
            for tradable, clearers, units in [("", group.limits, group.own_limits), *parts]:
                for own, values in ((False, clearers), (True, units)):
                    for name, value in values.items():
                        self._set(group.name, tradable, name, value, own)
        for account in stored.accounts:
            for name, of, value in account.limits:
                self._set(holder_of(account=account.name), of or "", name, value, False)
        self._switch(stored.risk_enabled)

    def parents(self, participant: str | None, account: str | None) -> list[str] | None:
        """Nearest first. None unless the account is the participant's own: a refused order may name any."""
        owner, parent = self._accounts.get(account or "", (None, None))
        if owner is None or owner != participant:
            return None
        found = []
        while parent is not None:
            found.append(parent)
            parent = self._accounts[parent][1]
        return found

    def tradables(self, *series: str | None) -> list[str]:
        if known := self._tradables.get(series):
            return known
        found: list[str] = []
        for name in filter(None, series):
            if spec := self._series.get(name):
                found += [spec.type, spec.class_, *self.tradables(*[leg.series for leg in spec.legs])]
            elif name in self._tailor_made:
                found += ["TMC", name.rpartition("_")[0], *self.tradables(*self._tailor_made[name])]
        found = list(dict.fromkeys(found))
        if found and len(series) == 1:  # a refused order may name anything
            self._tradables[series] = found
        return found

    def tailor(self, series: str, legs: list[str]) -> None:
        self._tailor_made[series] = legs
        self._tradables.clear()

    def take(self, command: commands.Command, after_message: int) -> None:
        """One that the engine accepted."""
        self._message = after_message
        match command:
            case commands.Batch(more=False):  # an earlier part's series come with the next day, if at all
                for each in command.commands:
                    self.take(each, after_message)
            case commands.Limit():
                holder = holder_of(command.ptlg, command.account)
                self._set(holder, command.tradable or "", command.name, read_limit(command), command.own)
            case commands.Group(ptlg=name) if name not in self._groups:
                self._groups[name] = Member(command.clearer, command.participant, name)
                if command.base:
                    self.bases[command.participant] = name
            case commands.User():
                self._join(command.user, command.ptlg or self.bases[command.participant], command.account)
            case commands.Account():
                self._place(command)
            case commands.Instrument():
                self._series[command.series] = command
                self._tradables.clear()
            case commands.Remove(what="group" | "account" | "tradable"):
                self._remove(command)
            case commands.RiskFunctions():
                self._switch(command.enabled)

    def _join(self, user: str, ptlg: str, account: str | None) -> None:
        member = self.members[user] = self._groups[ptlg]._replace(account=account)
        for term in ("clearer", "participant", "account"):
            self.users_with[term, getattr(member, term)].add(user)

    def _place(self, command: commands.Account) -> None:
        """A move brings other parents' limits, to it or to all below it."""
        name, place = command.account, (command.participant, command.parent)
        moved, self._accounts[name] = self._accounts.get(name, place) != place, place
        for account in () if not moved else [name] if command.participant else self._accounts:
            owner = self._accounts[account][0]
            parents = self.parents(owner, account)
            if parents is not None and name in (account, *parents):
                self.limits.append(
                    LimitRow(self._message, holder_of(account=account), "", MOVED, None, parents=parents)
                )

    def _remove(self, command: commands.Remove) -> None:
        if command.what == "tradable":
            groups = [command.ptlg] if command.ptlg else self._groups
            gone = [(group, command.name) for group in groups]
        else:
            holder = command.name if command.what == "group" else holder_of(account=command.name)
            gone = [key for key in self._settings if key[0] == holder]
            self._groups.pop(holder, None)
            if command.what == "account":
                self._accounts.pop(command.name, None)
            for user, member in self.members.items():
                if member.ptlg == holder:
                    self.members[user] = member._replace(ptlg=self.bases.get(member.participant or ""))
        for key in gone:
            if settings := self._settings.pop(key, None):
                self.limits += [LimitRow(self._message, *key, name, None) for name in settings.clearers | settings.own]

    def _set(self, holder: str, tradable: str, name: str, value: int, own: bool) -> None:
        settings = self._settings[holder, tradable]
        settings.set(name, value, own)
        row = LimitRow(self._message, holder, tradable, name, None)
        if name in settings.clearers or name in settings.own:
            row.value, row.own_value = settings.get(name), settings.own.get(name)
            row.clearer_value = settings.clearers.get(name, LIMITS[name].default)
        self.limits.append(row)

    def _switch(self, enabled: bool) -> None:
        self.limits.append(LimitRow(self._message, "", "", "RISK_FUNCTIONS", None if enabled else 0))


def _terms(order: OrderRow) -> dict[str, object]:
    details = order.details or OrderDetails()
    return {
        "series": order.series,
        "side": side_name(order.buy),
        "qty": order.qty,
        "price": shown_price(order.price, details.terms or PLAIN),
        "tif": TIF_NAMES[order.tif],
        "filled": order.filled,
        "account": details.account,
    }

"""Set-up commands, alone or in a batch: checked first, applied all or none, and the limits tested once at the end."""

import datetime
from collections.abc import Sequence
from sys import intern

from msgspec.structs import replace

from tradeguard.engine.core import account_setup, instruments, ledger, roll
from tradeguard.engine.core.orders import Series, TradingId
from tradeguard.engine.core.plan import Plan, read_limit
from tradeguard.engine.core.routing import REST
from tradeguard.engine.core.state import Load, State
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.numbers import BadValue
from tradeguard.engine.protocol.replies import OK, Answer, Refused, Reply, invalid
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.rulebook import new_group


def single(state: State, command: commands.Command) -> Reply:
    return run(state, [command], False)


def batch(state: State, command: commands.Batch) -> Reply:
    if command.part or command.more:
        return invalid("`part` and `more` need a `load`")
    return run(state, command.commands, True)


def planned(
    state: State, steps: Sequence[commands.Command], rolls: bool, numbered: bool, load: Load | None = None
) -> Plan:
    """Raises the first refusal. The steps follow those of a `load` of credit, and begin with those of one of series."""
    plan = Plan(state, rolls)
    if load is not None:
        plan.commodities.update(load.commodities)
        plan.drafted = load.drafts
    for index, step in enumerate(steps):
        try:
            plan.check(step)
        except BadValue as error:
            raise Refused(replace(invalid(str(error)), index=index if numbered else None)) from None
        except Refused as refused:
            raise Refused(replace(refused.refusal, index=index if numbered else None)) from None
    return plan


def run(state: State, steps: Sequence[commands.Command], numbered: bool, load: Load | None = None) -> Reply:
    dates: list[datetime.date] = [step.date for step in steps if type(step) is commands.Roll]
    if len(dates) > 1:
        return invalid("A batch's `commands` may hold one roll")
    if dates and state.date is not None and dates[0] <= state.date:
        # This roll has been done. Its changes must not overwrite what was set since.
        return Answer(rolled=False, date=state.date.isoformat())
    changes = Changes(state, planned(state, steps, bool(dates), numbered, load).drafts)
    if dates:
        roll.close_day(state, dates[0])
    openings: list[commands.Command] = []  # with a roll, they are the new day's
    for step in steps:
        if type(step) is commands.Instrument:
            changes.list_next()
        elif dates and isinstance(step, (commands.Holding, commands.Equity)):
            openings.append(step)
        else:
            changes.apply(step)
    if dates:
        roll.open_day(state)
        for step in openings:
            changes.apply(step)
    elif changes.rates_changed:
        instruments.revalue(state)
    for name, group in changes.limited.items():
        if state.groups.get(name) is group:
            group.configure(state.monitor)
            ledger.retest(state, group)
    return Answer(rolled=True, date=dates[0].isoformat()) if dates else OK


def add_group(state: State, name: str, clearer: str, participant: str, base: bool) -> Group:
    group = state.groups[name] = new_group(name, clearer, participant, base)
    state.members[name] = []
    if base:
        state.bases[participant] = group
    group.configure(state.monitor)
    return group


class Changes:
    """Applies the commands of an accepted plan."""

    def __init__(self, state: State, drafts: list[Series]) -> None:
        self.state = state
        self.drafts = drafts
        self.listed = 0
        self.limited: dict[str, Group] = {}
        self.rates_changed = False

    def list_next(self) -> None:
        """For an `instrument`."""
        new = self.drafts[self.listed]
        self.listed += 1
        old = new.corrects or self.state.series.get(new.name)
        if old is not None and (old.long_umr != new.long_umr or old.short_umr != new.short_umr):
            self.rates_changed = True
        instruments.list_series(self.state, new)

    def apply(self, command: commands.Command) -> None:
        state = self.state
        if isinstance(command, commands.Limit):
            self._set_limit(command)
        elif isinstance(command, commands.Group):
            if command.ptlg not in state.groups:
                add_group(state, command.ptlg, command.clearer, command.participant, command.base)
        elif isinstance(command, commands.User):
            self._place_user(command)
        elif isinstance(command, commands.Tradable):
            state.groups[command.ptlg].position(command.tradable).listed = True
            state.groups[command.ptlg].changed = True
        elif isinstance(command, commands.Secret):
            self._set_secret(command)
        elif isinstance(command, commands.Suspend):
            if command.user is not None:
                state.trading_ids[command.user].suspended = command.suspended
            elif command.series is not None:
                state.series[command.series].suspended = command.suspended
        elif isinstance(command, commands.Remove) and command.what != "risk_array":
            self._remove(command)
        elif isinstance(command, commands.Mode):
            state.external = command.matching == "external"
            if command.await_venue is not None:
                state.await_venue = command.await_venue
            if command.routing is not None:
                state.routing = None if REST in command.routing else dict(command.routing)
        else:
            account_setup.apply(state, command)

    def _set_limit(self, command: commands.Limit) -> None:
        if command.account is not None:
            self.state.account(command.account).set_limit(command.name, command.tradable, read_limit(command))
            return
        group = self.limited[command.ptlg or ""] = self.state.groups[command.ptlg or ""]
        settings = group.settings if command.tradable is None else group.position(command.tradable).settings
        settings.set(command.name, read_limit(command), command.own)
        if command.tradable is not None and not command.own:
            group.position(command.tradable).listed = True  # also once that limit is lifted, as in the console

    def _place_user(self, command: commands.User) -> None:
        state = self.state
        group = state.bases[command.participant] if command.ptlg is None else state.groups[command.ptlg]
        trading_id = state.trading_ids.get(command.user)
        if trading_id is None:
            trading_id = state.trading_ids[intern(command.user)] = TradingId(command.user, group)
            trading_id.seq = state.former_seqs.pop(command.user, 0)
            state.members[group.name].append(trading_id)
            group.changed = True
        elif command.user in state.leaving:
            state.leaving.remove(command.user)
            trading_id.suspended = False
        trading_id.group = group  # a move comes with a roll, which regroups
        trading_id.account = None if command.account is None else state.account(command.account)

    def _set_secret(self, command: commands.Secret) -> None:
        if command.user is not None:
            self.state.trading_ids[command.user].secret = command.hash
        elif command.clearer is not None:
            self.state.clearer_secrets.pop(command.clearer, None)
            if command.hash is not None:
                self.state.clearer_secrets[command.clearer] = command.hash

    def _remove(self, command: commands.Remove) -> None:
        state, name = self.state, command.name
        if command.what == "series" and name in state.series:
            instruments.retire(state, state.series[name])
        elif command.what == "user" and name in state.trading_ids:
            roll.remove_trading_id(state, state.trading_ids[name])
        elif command.what == "group" and name in state.groups:
            self._remove_group(state.groups.pop(name))
        elif command.what == "account" and name in state.accounts.by_name:
            state.accounts.remove(state.account(name))
        elif command.what == "tradable":
            for group in state.groups.values():
                if command.ptlg is None or command.ptlg == group.name:
                    group.positions.pop(name, None)

    def _remove_group(self, group: Group) -> None:
        if group.base:
            del self.state.bases[group.participant]
        for trading_id in self.state.trading_ids.values():
            if trading_id.group is group:
                trading_id.group = self.state.bases[group.participant]
        group.release()

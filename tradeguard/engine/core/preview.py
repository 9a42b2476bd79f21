"""`preview`: the breaches that a change of limits or margin rates would cause at once. It works on copies."""

from tradeguard.engine.core.account_preview import account_breaches
from tradeguard.engine.core.instruments import recent_trades
from tradeguard.engine.core.orders import Series
from tradeguard.engine.core.plan import read_limit
from tradeguard.engine.core.setup import planned
from tradeguard.engine.core.snapshot import dump_group, load_group
from tradeguard.engine.core.state import State
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.answers import Breach
from tradeguard.engine.protocol.replies import Reply
from tradeguard.engine.risk.gauge import BREACH, Monitor
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.stake import Stake


def preview(state: State, command: commands.Preview) -> Reply:
    drafts = {series.name: series for series in planned(state, command.commands, False, True).drafts}
    limits: dict[str, list[commands.Limit]] = {}
    for step in command.commands:
        if isinstance(step, commands.Limit) and step.ptlg is not None:
            limits.setdefault(step.ptlg, []).append(step)
    monitor = Monitor()
    monitor.now, monitor.enabled = state.monitor.now, state.monitor.enabled or command.switched_on
    copies = {
        name: load_group(state, dump_group(group), monitor)
        for name, group in state.groups.items()
        if name in limits or _repriced(group, drafts)
    }
    if drafts:
        _revalue(state, copies, drafts)
    breaches: list[Breach] = []
    for name, copy in copies.items():
        for limit in limits.get(name, []):
            settings = copy.settings if limit.tradable is None else copy.position(limit.tradable).settings
            settings.set(limit.name, read_limit(limit), limit.own)
        copy.configure(monitor)
        copy.test_all(monitor)
        copy.release()
        breaches += [
            {
                "ptlg": name,
                "counter": gauge.counter,
                "tradable": gauge.tradable,
                "value": gauge.show(gauge.value),
                "limit": gauge.limit,
            }
            for gauge in monitor.rises
            if gauge.level == BREACH
        ]
        monitor.rises.clear()
    accounts = account_breaches(state, command, drafts) if monitor.enabled else []
    return command.answer({"breaches": breaches, "accounts": accounts} if accounts else {"breaches": breaches})


def _new_umr(stake: Stake, drafts: dict[str, Series]) -> int:
    draft = drafts.get(stake.series.name)
    return stake.umr if draft is None else draft.umr(stake.buy)


def _repriced(group: Group, drafts: dict[str, Series]) -> list[Stake]:
    stakes = [*group.buying.values(), *group.selling.values()] if drafts else []
    return [stake for stake in stakes if _new_umr(stake, drafts) != stake.umr]


def _revalue(state: State, copies: dict[str, Group], drafts: dict[str, Series]) -> None:
    for trade, stake, qty in recent_trades(state):
        change = _new_umr(stake, drafts) - stake.umr
        if change:
            copy = copies[stake.group.name].stake(stake.series, stake.buy)
            copy.exposure.recent.correct(trade.number, trade.at, qty * change)
    for group in copies.values():
        for stake in _repriced(group, drafts):
            stake.revalue(_new_umr(stake, drafts))

"""A batch in parts, for what is too long to apply while a Kill Switch waits. Each part is checked and kept.

With the last part of a load of credit, it can no longer fail, and each `tick` applies a slice of it. No account is
tested until all is applied, and any command that could tell the difference finishes it first.

A load of series ends with a roll. Its parts only take the reading out of the way: the last applies all as one batch,
so nothing ever meets half a roll, and a `require` sees every button that was pressed before it.
"""

from typing import Final

from msgspec.structs import replace

from tradeguard.engine.core import account_setup, setup
from tradeguard.engine.core.account_plan import AccountPlan
from tradeguard.engine.core.enforcement import enforce_limits
from tradeguard.engine.core.instruments import draft_ahead
from tradeguard.engine.core.orders import Series
from tradeguard.engine.core.state import Load, State
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.numbers import BadValue
from tradeguard.engine.protocol.replies import OK, Refused, Reply, invalid

SLICE: Final = 1_000  # commands, or holdings margined again. Which tick has which events depends on it: never change it
MOST_KEPT: Final = 2 * commands.MAX_LOAD  # commands in all unfinished loads. Beyond it, the oldest is forgotten

_OPS: Final = (commands.Holding, commands.Equity, commands.Commodity, commands.RiskArray)


def take_part(state: State, command: commands.Batch, name: str) -> Reply:
    load, steps = state.loads.get(name) or Load(), command.commands
    if command.part != load.parts:
        lost = "" if load.parts else ". A roll forgets a load's parts"
        return invalid(f"The next `part` of the load {name} is {load.parts}, not {command.part}{lost}")
    of_series = _has_series(load) if load.steps else len(steps) > 0 and _is_of_series(steps[0])
    if of_series and not command.more:
        return _roll(state, name, load, steps)
    if len(steps) > commands.MAX_PART or len(load.steps) + len(steps) > commands.MAX_LOAD:
        return invalid(f"A part may have {commands.MAX_PART:,} `commands`, and a load {commands.MAX_LOAD:,}")
    for step in steps:
        if not (_is_of_series(step) if of_series else _is_of_credit(step)):
            kind = "this part of a load of series" if of_series else "a load"
            return invalid(f"The `op` {commands.op_of(step)} can't be in {kind}")
    if of_series:
        load.drafts.extend(_drafts(state, steps, len(load.steps)))
        for other in [other for other, each in state.loads.items() if each is not load and _has_series(each)]:
            del state.loads[other]  # an earlier try at the roll, which its refusal had to leave as it was
    else:
        setup.planned(state, steps, False, True, load)
    if command.more:
        load.parts += 1
        state.loads[name] = load.add(steps)
        while sum([len(each.steps) + commands.MAX_PART for each in state.loads.values()]) > MOST_KEPT:
            del state.loads[next(iter(state.loads))]
    else:
        tree = AccountPlan(state, False)
        for account in load.accounts:  # one may have been removed since its part came
            tree.find_holder(account)
        state.loads.pop(name, None)
        state.loading = load.add(steps)
    return OK


def _is_of_credit(step: commands.Command) -> bool:
    return isinstance(step, _OPS) or (isinstance(step, commands.Remove) and step.what == "risk_array")


def _is_of_series(step: commands.Command) -> bool:
    """protocol/parts.py asks the same of a command that is still JSON."""
    return isinstance(step, commands.Instrument) or (isinstance(step, commands.Remove) and step.what == "series")


def _has_series(load: Load) -> bool:
    return len(load.steps) > 0 and _is_of_series(load.steps[0])


def _drafts(state: State, steps: list[commands.SetUp], first: int) -> list[Series]:
    drafts: list[Series] = []
    for index, step in enumerate(steps):
        try:
            if isinstance(step, commands.Instrument):
                drafts.append(draft_ahead(state, step))
        except BadValue as error:
            raise Refused(replace(invalid(str(error)), index=first + index)) from None
    return drafts


def _roll(state: State, name: str, load: Load, steps: list[commands.SetUp]) -> Reply:
    if not any(isinstance(step, commands.Roll) for step in steps):
        return invalid("The last part of a load of series needs a roll among its `commands`")
    reply = setup.run(state, [*load.steps, *steps], True, load)
    if reply.ok:
        state.loads.pop(name, None)  # if the roll had been done already
    return reply


def work(state: State) -> None:
    """Apply one slice, if there is a load to apply."""
    load, accounts, left = state.loading, state.accounts, SLICE
    while load is not None and left > 0:
        left -= 1
        if load.stale:
            holding = load.stale.pop()
            holding.account.recount(holding, accounts.arrays.get(holding.series))
        elif load.steps:
            step = load.steps.popleft()
            account_setup.apply(state, step, load.stale)
            if isinstance(step, commands.Commodity):
                left -= _margined_in(state, step.commodity)
        else:
            load = state.loading = None


def _margined_in(state: State, commodity: str) -> int:
    """A `check` can expose an account too, so only those with margin are the same on a standby."""
    return sum([1 for each in state.accounts.exposed[commodity].values() if each.portfolios[commodity][1].margin])


def finish(state: State) -> None:
    while state.loading is not None:
        work(state)
    enforce_limits(state)

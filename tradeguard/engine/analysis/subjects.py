"""What Why? asks of a state machine, whether of a group or of an account. Either is named by its holder."""

from tradeguard.engine.analysis import breakdown as of_groups
from tradeguard.engine.analysis import obstacles as group_obstacles
from tradeguard.engine.analysis.accounts import obstacles as account_obstacles
from tradeguard.engine.analysis.accounts.figures import figure
from tradeguard.engine.analysis.accounts.makeup import makeup
from tradeguard.engine.analysis.incidents import Incidents
from tradeguard.engine.analysis.story import Breach, Breakdown, Holders, Obstacle
from tradeguard.engine.analysis.ways_out import clearers_alone
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.credit.account import Account
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.subjects import holder_of, subject


def all_in(machine: StateMachine) -> list[str]:
    return [*machine.group_names(), *(holder_of(account=name) for name in machine.state.accounts.by_name)]


def account_in(machine: StateMachine, holder: str) -> Account | None:
    named = subject(holder)
    return machine.state.accounts.by_name.get(named.name) if named.is_account else None


def opening_incidents(machine: StateMachine, holder: str) -> Incidents:
    """With the blocks that stand as the day opens."""
    incidents = Incidents()
    if account := account_in(machine, holder):
        incidents.open_account_with(machine.now_us, account)
    elif detail := of_groups.group_detail(machine, holder):
        incidents.open_with(machine.now_us, detail)
    return incidents


def breakdown(
    machine: StateMachine, holder: str, counter: str, tradable: str, listing: bool = True
) -> Breakdown | None:
    if account := account_in(machine, holder):
        return makeup(machine, account, counter, tradable, listing)
    return of_groups.breakdown(machine, holder, counter, tradable)


def limits_of(machine: StateMachine, holder: str, counter: str, tradable: str) -> Holders:
    if account := account_in(machine, holder):
        found = figure(account, counter, tradable)
        return clearers_alone(found.limit if found else NO_LIMIT)
    return of_groups.holders_of(machine, holder, counter, tradable)


def obstacles(machine: StateMachine, holder: str, breaches: list[Breach]) -> list[Obstacle]:
    if account := account_in(machine, holder):
        found = account_obstacles.obstacles(machine, account)
    else:
        found = group_obstacles.obstacles(machine, holder, breaches)
    if found and not machine.state.monitor.enabled:
        text = "No stop or block refuses an order, and none can be lifted, until exchange operations switch them on."
        found.insert(0, {"kind": "risk_off", "title": "The risk functions are off", "text": text})
    return found

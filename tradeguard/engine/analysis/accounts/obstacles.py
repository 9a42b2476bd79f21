"""All that stands between an account and trading. Of those above it, it tells no figure."""

from collections.abc import Iterator

from tradeguard.engine.analysis import ways_out
from tradeguard.engine.analysis.accounts.figures import Figure, figures
from tradeguard.engine.analysis.accounts.makeup import makeup
from tradeguard.engine.analysis.story import Obstacle, Pressure
from tradeguard.engine.analysis.words import exact, number
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.credit.account import Account
from tradeguard.engine.protocol.limits import label


def obstacles(machine: StateMachine, account: Account) -> list[Obstacle]:
    found = list(_own(machine, account))
    for above in account.lineage()[1:]:
        for holds, state in (
            (above.stop_id, "is stopped"),
            (above.liquidate_only, "is set to liquidate only"),
            (above.is_blocked(), "has passed its loss limit"),
        ):
            if holds:
                text = "That covers every account below it, and is lifted there."
                found.append({"kind": "above", "title": f"{above.name} {state}", "text": text, "account": above.name})
    return found


def _own(machine: StateMachine, account: Account) -> Iterator[Obstacle]:
    if account.stop_id:
        text = "A Risk Limit Manager lifts it with Unstop, or closes the positions with Flatten."
        yield {"kind": "stop", "title": "The account is stopped", "text": text, "stop_id": account.stop_id}
    if account.liquidate_only:
        text = "Only orders that close a position pass, until a Risk Limit Manager switches it off."
        yield {"kind": "liquidate_only", "title": "Liquidate only is on", "text": text}
    loss, *others = figures(account)
    if account.is_blocked():
        text = "The loss is within its limit, so it can be unblocked. A block never lifts by itself."
        if loss.over:
            text = "Only orders that close a position pass. It can be unblocked once the loss is within its limit."
        counters = [_pressure(machine, account, loss)]
        block: Obstacle = {"kind": "block", "title": "Blocked: Loss", "text": text, "check": "LOSS", "tradable": ""}
        yield block | {"ready": not loss.over, "counters": counters}
    if over := [_pressure(machine, account, each) for each in others if each.over]:
        text = "These block nothing, but an order that adds to one is refused."
        yield {"kind": "over", "title": "No room left", "text": text, "counters": over}


def _pressure(machine: StateMachine, account: Account, found: Figure) -> Pressure:
    parts = makeup(machine, account, found.counter, found.tradable, listing=found.counter != "LOSS")
    assert parts
    holders = ways_out.clearers_alone(found.limit)
    against = "with a credit line of" if found.counter == "AVAILABLE" else "against a limit of"
    return {
        "counter": found.counter,
        "tradable": found.tradable,
        "label": label(found.counter, found.tradable),
        "value": exact(found.value),
        "limit": found.limit,
        "holders": holders,
        "over": found.over,
        "text": f"{number(found.value)} {against} {number(found.limit)}.",
        "ways_out": ways_out.lower(parts) + ways_out.raises(found.counter, holders, parts["smallest_limit"]),
    }

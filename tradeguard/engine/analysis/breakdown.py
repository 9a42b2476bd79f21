"""What a counter is made of at one moment: its formula with the numbers, and its orders, trades, IDs and series."""

from collections import defaultdict
from decimal import Decimal
from typing import cast

from tradeguard.engine.analysis.story import Breakdown, Holders, Part, Share, Term
from tradeguard.engine.analysis.words import counted, exact, whole
from tradeguard.engine.core import explain, views
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol import answers
from tradeguard.engine.protocol.commands import Command, Explain, GroupDetail
from tradeguard.engine.protocol.events import CancelledEvent
from tradeguard.engine.protocol.limits import LIMIT_OF_COUNTER, NO_LIMIT, label
from tradeguard.engine.protocol.numbers import format_time
from tradeguard.engine.protocol.replies import Answered, Fields
from tradeguard.engine.protocol.subjects import spec_of

MOST_ORDERS = 100
MOST_SHARES = 20


def ask(machine: StateMachine, query: Answered[Fields]) -> Fields | None:
    """None if it is refused."""
    reply = machine.apply(cast(Command, query))
    return cast(Fields, reply) if reply.ok else None


def group_detail(machine: StateMachine, ptlg: str) -> answers.GroupDetail | None:
    return ask(machine, GroupDetail(ptlg=ptlg))


def breakdown(machine: StateMachine, ptlg: str, counter: str, tradable: str) -> Breakdown | None:
    """As things stand in the state machine. None if the group has no such counter."""
    detail, spec = group_detail(machine, ptlg), LIMIT_OF_COUNTER.get(counter)
    view = detail and (detail["tradables"].get(tradable) if tradable else detail)
    if not (detail and view and spec and counter in view["counters"]):
        return None
    parts = ask(machine, Explain(ptlg=ptlg, counter=counter, tradable=tradable or None, limit=MOST_ORDERS))
    if parts is None:
        return None
    highest = max(Decimal(view["counters"][name]) for name in spec.counters)
    return {
        "at": format_time(machine.now_us),
        "counter": counter,
        "tradable": tradable,
        "label": label(counter, tradable),
        "value": exact(parts["value"]),
        "limit": parts["limit"],
        "holders": holders_of(machine, ptlg, counter, tradable),
        "level": view["levels"].get(counter),
        "smallest_limit": max(whole(highest), int(counter == "ORDER_RATE")),
        "terms": _terms(counter, parts, view["counters"], detail["limits"]),
        "from_orders": exact(parts["from_orders"]),
        "order_count": parts["order_count"],
        "trade_count": parts["trade_count"],
        "orders": [part(order, order["open"]) for order in parts["orders"]],
        "trades": [part(trade, None) for trade in parts["trades"]],
        "users": [share(each["user"], each["amount"]) for each in parts["users"][:MOST_SHARES]],
        "series": [share(each["series"], each["amount"]) for each in parts["series"][:MOST_SHARES]],
    }


def holders_of(machine: StateMachine, ptlg: str, counter: str, tradable: str) -> Holders:
    group, spec = machine.state.groups.get(ptlg), spec_of(counter)
    owner = group.positions.get(tradable) if group and tradable else group
    if owner is None or spec is None:
        return {"clearer": NO_LIMIT, "own": NO_LIMIT}
    settings = owner.settings
    return {"clearer": settings.clearers.get(spec.name, spec.default), "own": settings.own.get(spec.name, NO_LIMIT)}


def add_cancelled(
    machine: StateMachine, ptlg: str, moment: Breakdown, reached: str, gone: list[CancelledEvent]
) -> None:
    """Put back the orders that the breach cancelled, which were part of the counter when it `reached` its value."""
    counter, tradable = moment["counter"], moment["tradable"] or None
    parts: list[Part] = []
    for event in gone:
        order, left = machine.glance(event["user"], event["id"]), event["qty"]
        if order is not None and order.stake.group.name == ptlg:
            row = views.order_row(machine.state, order)
            parts.append(part({**row, "amount": explain.share_of(order, left, counter, tradable)}, left))
    parts.sort(key=lambda each: -Decimal(each["amount"]))
    moment["cancelled"], moment["cancelled_count"] = parts[:MOST_ORDERS], len(parts)
    if freed := Decimal(reached) - Decimal(moment["value"]):
        moment["terms"].append(term("+", "Open orders, cancelled on the breach", freed))
        moment["reached"] = reached
        moment["users"] = _added(moment["users"], [(each["user"], each["amount"]) for each in parts])
        moment["series"] = _added(moment["series"], [(each["series"], each["amount"]) for each in parts])


def _added(shares: list[Share], more: list[tuple[str, str]]) -> list[Share]:
    totals = defaultdict(Decimal, {each["name"]: Decimal(each["amount"]) for each in shares})
    for name, amount in more:
        totals[name] += Decimal(amount)
    ranked = sorted(totals.items(), key=lambda item: -item[1])
    return [share(name, exact(amount)) for name, amount in ranked if amount][:MOST_SHARES]


def term(sign: str, words: str, amount: Decimal | int | str, note: str = "") -> Term:
    return {"sign": sign, "label": words, "amount": exact(amount), "note": note}


def part(row: answers.OrderShare | answers.TradeShare, open: int | None) -> Part:
    return {
        "at": row["at"],
        "user": row["user"],
        "id": row["id"],
        "series": row["series"],
        "side": row["side"],
        "price": row["price"],
        "qty": row["qty"],
        "open": open,
        "amount": exact(row["amount"]),
    }


def share(name: str, amount: answers.Amount) -> Share:
    return {"name": name, "amount": exact(amount)}


def _terms(
    counter: str, parts: answers.Explain, counters: dict[str, answers.Amount], limits: dict[str, int]
) -> list[Term]:
    """They add up to the counter."""
    words, family = counter.split("_"), LIMIT_OF_COUNTER[counter].family
    orders = counted(parts["order_count"], "order")
    if family == "order_rate":
        return [term("+", f"Orders in the last {limits['ORDER_RATE_PERIOD']} s", parts["value"])]
    if family == "position":
        buying = words[-1] in ("BUY", "BOUGHT")
        if counter == "TRADED_NET":
            buying = int(counters["TRADED_BOUGHT"]) >= int(counters["TRADED_SOLD"])
        traded, opposite = ("Bought", "Sold") if buying else ("Sold", "Bought")
        traded += " in block trades" if words[0] == "BLOCK" else ""
        open_term = term("+", "Open buy" if buying else "Open sell", parts["from_orders"], orders)
    else:
        side = words[2].lower()
        traded, opposite = f"Traded {side}", f"Traded {'short' if side == 'long' else 'long'}"
        if family == "throttle":
            return [term("+", f"{traded} in the last {limits['THROTTLE_PERIOD']} s", parts["value"])]
        percent, whole = limits[f"{words[1]}_COEFFICIENT"], Decimal(exact(counters[f"OPEN_{words[1]}_{words[2]}"]))
        note = orders if percent == 100 else f"{percent}% of {whole:,f}, in {orders}"
        open_term = term("+", f"Open {side}", parts["from_orders"], note)
    terms = [] if words[0] == "OPEN" else [term("+", traded, parts["from_trades"])]
    if "NET" in words:
        terms.append(term("-", opposite, parts["offset"]))
    return terms if words[0] in ("TRADED", "BLOCK") else [*terms, open_term]

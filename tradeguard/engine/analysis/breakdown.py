"""What a counter is made of at one moment: its formula with the numbers, and its orders, trades, IDs and series."""

from decimal import ROUND_CEILING, Decimal

from tradeguard.engine.analysis.words import Json, counted, exact, label
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol.commands import Explain, GroupDetail
from tradeguard.engine.protocol.limits import LIMIT_OF_COUNTER
from tradeguard.engine.protocol.numbers import format_time

MOST_ORDERS = 100
MOST_SHARES = 20
_COLUMNS = ("at", "user", "id", "series", "side", "price", "qty", "open", "amount")


def group_detail(machine: StateMachine, ptlg: str) -> Json | None:
    reply = machine.apply(GroupDetail(ptlg=ptlg))
    return reply if isinstance(reply, dict) else None


def breakdown(machine: StateMachine, ptlg: str, counter: str, tradable: str) -> Json | None:
    """As things stand in the state machine. None if the group has no such counter."""
    detail, spec = group_detail(machine, ptlg), LIMIT_OF_COUNTER.get(counter)
    view = detail and (detail["tradables"].get(tradable) if tradable else detail)
    if not (detail and view and spec and counter in view["counters"]):
        return None
    parts = machine.apply(Explain(ptlg=ptlg, counter=counter, tradable=tradable or None, limit=MOST_ORDERS))
    if not isinstance(parts, dict):
        return None
    highest = max(Decimal(view["counters"][name]) for name in spec.counters)
    return {
        "at": format_time(machine.now_us),
        "counter": counter,
        "tradable": tradable,
        "label": label(counter, tradable),
        "value": exact(parts["value"]),
        "limit": parts["limit"],
        "level": view["levels"].get(counter),
        "smallest_limit": max(int(highest.to_integral_value(ROUND_CEILING)), int(counter == "ORDER_RATE")),
        "terms": _terms(counter, parts, view["counters"], detail["limits"]),
        "from_orders": exact(parts["from_orders"]),
        "order_count": parts["order_count"],
        "trade_count": parts["trade_count"],
        "orders": [_row(order) for order in parts["orders"]],
        "trades": [_row(trade) for trade in parts["trades"]],
        "users": [_share(each, "user") for each in parts["users"][:MOST_SHARES]],
        "series": [_share(each, "series") for each in parts["series"][:MOST_SHARES]],
    }


def term(sign: str, words: str, amount: Decimal | int | str, note: str = "") -> Json:
    return {"sign": sign, "label": words, "amount": exact(amount), "note": note}


def _row(fields: Json) -> Json:
    return {name: fields.get(name) for name in _COLUMNS} | {"amount": exact(fields["amount"])}


def _share(fields: Json, key: str) -> Json:
    return {"name": fields[key], "amount": exact(fields["amount"])}


def _terms(counter: str, parts: Json, counters: Json, limits: Json) -> list[Json]:
    """They add up to the counter."""
    words, family = counter.split("_"), LIMIT_OF_COUNTER[counter].family
    orders = counted(parts["order_count"], "order")
    if family == "order_rate":
        return [term("+", f"Orders in the last {limits['ORDER_RATE_PERIOD']} s", parts["value"])]
    if family == "position":
        buying = words[-1] in ("BUY", "BOUGHT")
        if counter == "TRADED_NET":
            buying = counters["TRADED_BOUGHT"] >= counters["TRADED_SOLD"]
        traded, opposite = ("Bought", "Sold") if buying else ("Sold", "Bought")
        traded += " in block trades" if words[0] == "BLOCK" else ""
        open_term = term("+", "Open buy" if buying else "Open sell", parts["from_orders"], orders)
    else:
        side = words[2].lower()
        traded, opposite = f"Traded {side}", f"Traded {'short' if side == 'long' else 'long'}"
        if family == "throttle":
            return [term("+", f"{traded} in the last {limits['THROTTLE_PERIOD']} s", parts["value"])]
        share, whole = limits[f"{words[1]}_COEFFICIENT"], Decimal(exact(counters[f"OPEN_{words[1]}_{words[2]}"]))
        note = orders if share == 100 else f"{share}% of {whole:,f}, in {orders}"
        open_term = term("+", f"Open {side}", parts["from_orders"], note)
    terms = [] if words[0] == "OPEN" else [term("+", traded, parts["from_trades"])]
    if "NET" in words:
        terms.append(term("-", opposite, parts["offset"]))
    return terms if words[0] in ("TRADED", "BLOCK") else [*terms, open_term]

"""A small market for the runtime's tests."""

import hashlib

FIRST_DAY = "2031-03-03"
GROUP, OTHER_GROUP = "HKCZZA_HKZZA_BASE", "HKCABC_HKABC_BASE"
BUYER, SELLER = "ZZA1234", "ABC1001"
SERIES = "HSIZ1"
SECRET = "a secret for tests"


def set_up(matching="internal"):
    commands = [
        {"op": "mode", "matching": matching},
        {"op": "instrument", "series": SERIES, "kind": "future", "type": "HSIF", "class": "HSIFUT"}
        | {"long_umr": "100", "short_umr": "100"},
    ]
    for user, group in ((BUYER, GROUP), (SELLER, OTHER_GROUP)):
        clearer, participant, _ = group.split("_")
        commands += [
            {"op": "group", "ptlg": group, "clearer": clearer, "participant": participant, "base": True},
            {"op": "user", "user": user, "participant": participant, "ptlg": group},
            {"op": "secret", "user": user, "hash": hashlib.sha256(SECRET.encode()).hexdigest()},
        ]
    return {"op": "batch", "commands": [*commands, {"op": "roll", "date": FIRST_DAY}]}


def order(id, side="buy", price=100, qty=1, **more):
    return {"op": "order", "id": str(id), "series": SERIES, "side": side, "price": price, "qty": qty, **more}


def limit(name, value, ptlg=GROUP):
    return {"op": "limit", "ptlg": ptlg, "name": name, "value": value}


def hedged_accounts(count):
    """Each is long one future and short another, and the firm's limits leave no room for one leg without the other."""
    future = {"op": "instrument", "kind": "future", "type": "HSIF", "class": "HSIFUT", "settlement": 100}
    commands = [future | {"series": name, "long_umr": 100, "short_umr": 100} for name in (SERIES, "HSIH2")]
    commands += [{"op": "account", "account": "FIRM", "clearer": "HKCZZA"}, *_arrays(10)]
    for name in ("SPARE", *(f"A{number}" for number in range(count))):
        commands += [{"op": "account", "account": name, "clearer": "HKCZZA", "participant": "HKZZA", "parent": "FIRM"}]
    commands += [*_holdings(count, SERIES, 1, 100), *_holdings(count, "HSIH2", -1, 100)]
    commands += [{"op": "limit", "account": "FIRM", "name": name, "value": 100} for name in ("MAX_LOSS", "MAX_MARGIN")]
    return {"op": "batch", "commands": commands}


def rehedging(count):
    """Other arrays, positions and prices for those accounts, which leave them hedged only once all are applied."""
    equities = [{"op": "equity", "account": name, "amount": "1.5"} for name in ("SPARE", "A0")]
    return [*equities, *_arrays(20), *_holdings(count, SERIES, 2, 150), *_holdings(count, "HSIH2", -2, 150)]


def _arrays(loss):
    array = {"op": "risk_array", "commodity": "HSI", "month": "any", "losses": [loss, -loss] * 8, "delta": 1}
    return [{"op": "commodity", "commodity": "HSI"}, *(array | {"series": name} for name in (SERIES, "HSIH2"))]


def _holdings(count, series, qty, price):
    return [{"op": "holding", "account": f"A{n}", "series": series, "qty": qty, "price": price} for n in range(count)]


def in_parts(commands, size=500):
    parts = [commands[start : start + size] for start in range(0, len(commands), size)] + [[]]
    return [
        {"op": "batch", "load": "L", "part": n, "more": bool(each), "commands": each} for n, each in enumerate(parts)
    ]

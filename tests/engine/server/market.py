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

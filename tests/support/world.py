"""The small market that the `market` fixture provisions."""

from tradeguard.engine.protocol.credentials import secret_hash

DATE = "2026-11-16"
BASE = "HKCZZA_HKZZA_BASE"
ALGO = "HKCZZA_HKZZA_ALGO"
MAKER = "HKCZZA_HKZZAMM_BASE"
OTHER = "HKCABC_HKABC_BASE"
FIRM, CLIENTS, ACCOUNT, SIBLING, HOUSE = (f"HKCZZA_{code}" for code in ("FIRM", "CLIENTS", "A1", "A2", "HOUSE"))
OTHER_ACCOUNT = "HKCABC_MAIN"
FUTURE = "HSIZ6"
PRICE = "26000"
USERS = {"ZZA1234": BASE, "ZZA1235": BASE, "ZZA2001": ALGO, "ZZM1001": MAKER, "ABC1001": OTHER}
UNASSIGNED = "ZZA3001"
LOGINS = {
    "manager": ("manager", "HKCZZA"),
    "approver": ("manager", "HKCZZA"),
    "unit": ("unit", "HKZZA"),
    "other": ("manager", "HKCABC"),
    "operations": ("operations", ""),
}
PASSWORD = "correct horse battery"


def secret(user):
    return f"secret-of-{user}"


def _series(name, kind, instrument_type, instrument_class, rate, **terms):
    rates = {"long_umr": rate, "short_umr": rate, "margin": rate}
    names = {"series": name, "kind": kind, "type": instrument_type, "class": instrument_class}
    common = {"underlying": name[:3], "expiry": "2026-12-30", "multiplier": 50}
    return {"op": "instrument", **names, **rates, **common, **terms}


def commands():
    yield {"op": "roll", "date": DATE}
    yield _series(FUTURE, "future", "HSIF", "HSIFUT", "100000", settlement=PRICE, after_hours="optional")
    yield _series("HSIH7", "future", "HSIF", "HSIFUT", "100000", settlement=PRICE, expiry="2027-03-30")
    yield _series("HHIZ6", "future", "HHIF", "HHIFUT", "40000", settlement="9200")
    yield _series("MHIZ6", "future", "MHIF", "MHIFUT", "20000", settlement=PRICE, multiplier=10)
    yield _series("HSI26000L6", "call", "HSIC", "HSICALL", "10000", strike="26000", settlement="500")
    yield _series("HSI26000X6", "put", "HSIP", "HSIPUT", "10000", strike="26000", settlement="500")
    yield _series("HKB110.00L6", "call", "SOMC", "HKBCALL", "2500", strike="110", tick="0.01", multiplier=400)
    for name in (BASE, ALGO, MAKER, OTHER):
        clearer, participant, suffix = name.split("_")
        yield {"op": "group", "ptlg": name, "clearer": clearer, "participant": participant, "base": suffix == "BASE"}
        for tradable in ("HSIF", "HHIF", "SOMC") if name == BASE else ("HSIF",):
            yield {"op": "tradable", "ptlg": name, "tradable": tradable}
    for user, group in USERS.items():
        yield {"op": "user", "user": user, "participant": group.split("_")[1], "ptlg": group}
        yield {"op": "secret", "user": user, "hash": secret_hash(secret(user))}
    yield {"op": "user", "user": UNASSIGNED, "participant": "HKZZA"}


def accounts():
    """Not part of `commands`, so that the other tests show that nothing needs an account."""
    for name, parent, participant in (
        (FIRM, None, None),
        (CLIENTS, FIRM, None),
        (ACCOUNT, CLIENTS, "HKZZA"),
        (SIBLING, CLIENTS, "HKZZA"),
        (HOUSE, FIRM, "HKZZAMM"),
        (OTHER_ACCOUNT, None, "HKABC"),
    ):
        clearer, code = name.split("_")
        yield {
            "op": "account",
            "account": name,
            "clearer": clearer,
            "parent": parent,
            "participant": participant,
            "code": code,
        }

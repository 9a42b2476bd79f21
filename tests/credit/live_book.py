"""A small tree of accounts with positions, in any future of multiplier 50."""

FIRM, CLIENT = "HKCZZA_GROUP", "HKCZZA_LAU"
LONG, SHORT, MAKER, FOREIGN = "HKCZZA_LAU1", "HKCZZA_LAU2", "HKCZZA_QUOTER", "HKCABC_OWN"
# A future's loss in each scenario, in thirds of a scanning range of 90,000.
LOSSES = [third * 30_000 for third in (0, 0, -1, -1, 1, 1, -2, -2, 2, 2, -3, -3, 3, 3, -2, 2)]


def account(name, parent=None, participant=None):
    place = {field: value for field, value in (("parent", parent), ("participant", participant)) if value}
    return {"op": "account", "account": name, "clearer": name.split("_")[0], **place}


def limit(name, which, value, **more):
    return {"op": "limit", "account": name, "name": which, "value": value, **more}


def holding(name, series, qty):
    return {"op": "holding", "account": name, "series": series, "qty": qty}


def tree():
    return [
        account(FIRM),
        account(CLIENT, FIRM),
        account(LONG, CLIENT, "HKZZA"),
        account(SHORT, CLIENT, "HKZZA"),
        account(MAKER, FIRM, "HKZZAMM"),
        account(FOREIGN, None, "HKABC"),
        limit(LONG, "MAX_LOSS", 100_000),
        limit(LONG, "CREDIT_LINE", 500_000),
    ]


def money(series):
    """LONG loses 500 for each point that the future falls, and SHORT makes 100."""
    return [
        {"op": "commodity", "commodity": "HSI", "spread_charge": 5000},
        {"op": "risk_array", "series": series, "commodity": "HSI", "month": "1", "losses": LOSSES, "delta": 1},
        holding(LONG, series, 10),
        holding(SHORT, series, -2),
        holding(FOREIGN, series, 1),
        {"op": "equity", "account": LONG, "amount": "1000000.50"},
        {"op": "equity", "account": SHORT, "amount": 300_000},
    ]

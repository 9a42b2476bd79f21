"""The desk, with accounts: FIRM above CLIENT above ONE (a1's default) and TWO. Firm Z has THEIRS."""

from decimal import Decimal

from tests.engine.desk import Desk, instrument, user

FUTURE = [0, 0, -30, -30, 30, 30, -60, -60, 60, 60, -90, -90, 90, 90, -81, 81]


def account(name, parent=None, participant=None, clearer="CA", **more):
    return {"op": "account", "account": name, "clearer": clearer, "parent": parent, "participant": participant, **more}


def array(series, month="1", losses=FUTURE, delta=1, **more):
    fields = {"series": series, "commodity": "HSI", "month": month, "losses": losses, "delta": delta}
    return {"op": "risk_array", **fields, **more}


def holding(series, qty, account="ONE", **more):
    return {"op": "holding", "account": account, "series": series, "qty": qty, **more}


class Firm(Desk):
    def __init__(self, matching="internal"):
        super().__init__(matching)
        tree = [
            account("FIRM"),
            account("CLIENT", "FIRM"),
            account("ONE", "CLIENT", "A"),
            account("TWO", "CLIENT", "A"),
        ]
        listed = instrument("FUT", multiplier=10, settlement=100)
        others = [account("THEIRS", None, "Z", "CZ"), {"op": "commodity", "commodity": "HSI", "spread_charge": 20}]
        assert self.batch(*tree, *others, listed, user("a1", "A") | {"account": "ONE"})["ok"]

    def set(self, name, value, account="ONE", **more):
        self.ok("limit", account=account, name=name, value=value, **more)

    def hold(self, *arguments, **more):
        self.ok(**holding(*arguments, **more))

    def mark(self, **prices):
        self.ok("price", prices=prices)

    def figure(self, name, account="ONE"):
        return Decimal(self.ok("counters", account=account)["counters"][name])

    def positions(self, account="ONE"):
        return self.ok("counters", account=account)["positions"]

    def alerts(self):
        return [(each["account"], each["counter"], each["level"]) for each in self.emitted("level")]

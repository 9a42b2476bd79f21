"""The seeded traffic, with accounts on its orders and the commands of credit among them."""

from tests.engine.desk import NO_LIMIT
from tests.engine.traffic import GROUPS, SERIES, TRADING, USERS, Traffic

TREE = {"FIRM": None, "CLIENT": "FIRM", "A": "CLIENT", "B": "CLIENT", "HOUSE": "FIRM", "Z": None}
HELD = {"P": ["A", "B", "HOUSE"], "Q": ["Z"]}
OUTRIGHTS = ["F1", "F2", "C", "P"]
SIZES = {"F1": (2, "1.25"), "F2": (2, "1.25"), "C": (3, "0.10872345"), "P": (3, "0.10872345")}
VALUES = {
    "LIQUIDATE_ONLY": (0, 0, 0, 1),
    "MAX_LOSS": (20, 100, NO_LIMIT),
    "MAX_LONG": (5, 20, 60),
    "MAX_SHORT": (5, 20, 60),
    "MAX_MARGIN": (500, 2000, 6000, NO_LIMIT),
    "CREDIT_LINE": (0, 1500, 5000, NO_LIMIT),
    "MARGIN_PERCENT": (100, 133, 1000),
}
CREDIT = {"price_": 6, "array": 3, "charge": 1, "holding": 2, "equity": 2, "account_limit": 7, "account_button": 2}
CREDIT |= {"ease": 7, "move": 1, "outside_fill": 2, "terms_": 2, "switch": 0.5, "new_day": 1, "check": 3}


def account(name, parent):
    participant = next((firm for firm, names in HELD.items() if name in names), None)
    return {
        "op": "account",
        "account": name,
        "clearer": f"C{participant or 'P'}",
        "parent": parent,
        "participant": participant,
    }


class CreditTraffic(Traffic):
    """Groups have no limits here. With `closed`, each trade has an account on both sides, and only trades move one."""

    def __init__(self, seed, model, credit, matching, closed=False):
        super().__init__(seed, model, matching)
        self.credit, self.closed, self.names = credit, closed, []
        self.mix = TRADING | CREDIT | ({"report": 45} if matching == "external" else {})
        if closed:
            self.mix |= {"holding": 0, "equity": 0, "outside_fill": 0, "account_limit": 1}

    def commands(self, length):
        commands = super().commands(length)
        for _ in range(4):
            yield next(commands)
        yield {
            "op": "batch",
            "commands": [self.listed(name) for name in OUTRIGHTS] + [account(*each) for each in TREE.items()],
        }
        for name, default in (("p1", "A"), ("p2", "B"), ("q1", "Z"), ("p3", "HOUSE" if self.closed else None)):
            yield self.user(name, USERS[name]) | {"account": default}
        yield {"op": "batch", "commands": [self.charge("X"), self.charge("Y"), self.array(), self.array()]}
        yield {"op": "batch", "commands": [self.account_limit() for _ in range(0 if self.closed else 6)]}
        for command in commands:
            yield self.with_account(command)

    def with_account(self, command):
        if command["op"] not in ("order", "check", "quote", "mass_quote", "block", "outside_fill"):
            return command
        names = HELD[GROUPS[USERS[command["user"]]]]
        if command["op"] == "block" and "counterparty" not in command and len(names) > 1 and self.chance(0.7):
            return command | dict(zip(("account", "other_account"), self.random.sample(names, 2), strict=True))
        return command | {"account": self.pick(names)} if self.chance(0.3) else command

    def qty(self):
        return self.pick([1, 1, 2, 2, 3, 4, 5, 6])

    def amount(self, most):
        return f"{self.random.randint(-most * 100, most * 100) / 100:.2f}"

    def listed(self, name):
        terms = next(each for each in SERIES if each["series"] == name)
        return terms | {"multiplier": SIZES[name][0], "currency_rate": SIZES[name][1], "settlement": 100}

    def terms_(self):
        changes = {
            "settlement": self.random.randint(95, 105),
            self.pick(["long_umr", "short_umr"]): self.pick(["0", "55.55"]),
        }
        rate = self.pick(["1", "7.8", "0.05123457"])
        steps = [
            self.listed(name) | changes | {"currency_rate": rate} for name in self.pick([["F1", "F2"], ["C", "P"]])
        ]
        return {"op": "batch", "commands": steps}

    def price_(self):
        return {
            "op": "price",
            "prices": {name: f"{self.random.uniform(92, 108):.3f}" for name in self.random.sample(OUTRIGHTS, 2)},
        }

    def charge(self, name=None):
        return {"op": "commodity", "commodity": name or self.pick("XY"), "spread_charge": self.pick([0, "19.99", 70])}

    def array(self):
        return {
            "op": "risk_array",
            "series": self.pick(OUTRIGHTS),
            "commodity": self.pick("XXXY"),
            "month": self.pick("123"),
            "losses": [self.amount(90) for _ in range(16)],
            "delta": self.pick([1, "0.2", "-0.4731", 0, "0.333333"]),
            "short_minimum": self.pick([0, "8.6", 150]),
        }

    def holding(self):
        fields = {"account": self.pick("ABZ"), "series": self.pick(OUTRIGHTS), "qty": self.random.randint(-9, 9)}
        return {"op": "holding", **fields} | ({"price": self.random.randint(97, 103)} if self.chance(0.5) else {})

    def equity(self):
        return {"op": "equity", "account": self.pick("ABZ"), "amount": self.amount(3000)}

    def account_limit(self):
        name = self.pick(list(VALUES))
        command = {"op": "limit", "account": self.pick(list(TREE)), "name": name, "value": self.pick(VALUES[name])}
        return command | ({"tradable": self.pick(["FUT", "BIG", "OPT"])} if name in ("MAX_LONG", "MAX_SHORT") else {})

    def account_button(self):
        return {"op": self.pick(["stop", "unstop", "mass_cancel", "kill"]), "account": self.pick(list(TREE))}

    def switch(self):
        return {"op": "risk_functions", "enabled": False}

    def ease(self):
        credit = self.credit
        if not credit.enabled:
            return {"op": "risk_functions", "enabled": True}
        if credit.stopped:
            return {"op": "unstop", "account": min(credit.stopped)}
        if credit.blocked and self.chance(0.6):
            return {"op": "unblock", "account": min(credit.blocked), "check": "LOSS"}
        if credit.blocked:
            return {"op": "limit", "account": min(credit.blocked), "name": "MAX_LOSS", "value": NO_LIMIT}
        return {"op": "limit", "account": self.pick(list(TREE)), "name": "LIQUIDATE_ONLY", "value": 0}

    def move(self):
        return account(self.pick(["B", "HOUSE", "CLIENT"]), self.pick(["FIRM", "CLIENT", None]))

    def outside_fill(self):
        fields = {"user": self.pick(list(USERS)), "trade_id": str(self.random.randrange(9))}
        return {"op": "outside_fill", **fields, **self.terms(self.pick([*OUTRIGHTS, "SPREAD"]))}

    def new_day(self):
        return self.roll()["commands"][-1]

    def limit(self, name=None):
        return None

from itertools import count

from tests.matrix.rows import EVERYONE, Row
from tests.support.world import FUTURE, PRICE
from tradeguard.trading.models import TradingHours
from tradeguard.web.engine import accepted, engine

FIRMS = "manager unit"
WHY = {"why": "The matrix"}
CALL, PUT = "HSI26000L6", "HSI26000X6"
STRADDLE = [{"series": CALL, "ratio": 1}, {"series": PUT, "ratio": 1}]
ORDER = {"user": "ZZA1234", "id": "1"}
TERMS = {"user": "ZZA1234", "series": FUTURE, "side": "buy", "price": "25000", "qty": 1}
POSITION = {"participant": "HKZZA", "series": FUTURE, "qty": 1}
HOURS = {"underlying": "HSI", "since": "2030-01-02", "opens": "09:15", "closes": "16:30", "half_day_closes": "12:30"}
IDS = count(1)


def market(method, route, roles, body=None, **options):
    return Row(f"{method} /api/v1/market/{route}", roles, body, **options)


def clearing(method, route, roles, body=None, **options):
    return Row(f"{method} /api/v1/clearing/{route}", roles, body, **options)


def a_trade(series, price):
    def trade(logins):
        for user, side in (("ABC1001", "sell"), ("ZZA1234", "buy")):
            order = {"user": user, "id": f"T{next(IDS)}", "series": series, "side": side, "price": price, "qty": 1}
            reply = accepted(engine().call({"op": "order", **order}, actor="test"))
        return {"trade": reply["trades"][0]["trade"]}

    return trade


def a_take_up(logins):
    accepted(engine().call({"op": "take_up", "side": "buy", "price": PRICE, **POSITION}, actor="test"))
    return {"number": engine().query({"op": "take_ups"})["take_ups"][0]["number"]}


def a_call(logins):
    return {"number": engine().query({"op": "calls", "clearer": "HKCZZA"})["calls"][0]["number"]}


def some_hours(logins):
    return {"id": TradingHours.objects.get().pk}


ROWS = [
    *(Row(f"GET /market/{page}", EVERYONE) for page in ("", "strategies/", "clearing/", "sessions/")),
    Row("GET /market/orders/", FIRMS),
    *(Row(f"GET /market/{page}/", "operations") for page in ("tmcs", "error-trades", "after-hours")),
    market("GET", "traders/", "unit"),
    market("POST", "orders/check/", "unit", TERMS),
    market("POST", "orders/", "unit", TERMS | ORDER),
    market("GET", "orders/", FIRMS),
    market("POST", "orders/amend/", "unit", ORDER | {"qty": 2}),
    *(market("POST", f"orders/{action}/", "unit", ORDER) for action in ("inactivate", "activate", "cancel")),
    market("POST", "strategy/", EVERYONE, {"legs": STRADDLE}),
    market("POST", "tmcs/", "unit", ORDER | {"id": "2", "legs": STRADDLE, "side": "buy", "price": "900", "qty": 1}),
    market("POST", "quote-requests/", "unit", {"user": "ZZA1234", "series": "TMC_HSI_001"}),
    market(
        "POST",
        "trades/{trade}/reprice/",
        "operations",
        {"prices": {CALL: "500", PUT: "500"}, "consent": ["HKZZA", "HKABC"], **WHY},
        setup=a_trade("TMC_HSI_001", "1000"),
    ),
    market("POST", "trades/{trade}/cancel/", "operations", {"notation": "1", **WHY}, setup=a_trade(FUTURE, PRICE)),
    *(market("GET", f"{route}/", EVERYONE) for route in ("phases", "ticker", "tmcs", "schedule", "hours")),
    market("GET", "series/?underlying=HSI", EVERYONE),
    *(market("GET", f"{route}/?series={FUTURE}", EVERYONE) for route in ("book", "error-band")),
    market("GET", "trades/", FIRMS),
    market("GET", "all-trades/", "operations"),
    market("POST", "tmcs/delete/", "operations", {"series": "TMC_HSI_001", **WHY}),
    market("POST", "session/", "operations", {"phase": "open", **WHY}),
    market("POST", "session/resume/", "operations", {}),
    market("PATCH", "schedule/", "operations", {"follow_schedule": False}),  # which lifts the clearing hours
    market("POST", "weather/", "operations", {"date": "2030-01-02", "signal": "typhoon"}),
    market("POST", "hours/", "operations", HOURS),
    market("DELETE", "hours/{id}/", "operations", setup=some_hours),
    clearing("POST", "take-ups/", FIRMS, POSITION | {"side": "sell", "price": PRICE, "qty": 2}),
    clearing("POST", "take-ups/{number}/undo/", FIRMS, {"participant": "HKZZA", **WHY}, setup=a_take_up),
    clearing("POST", "net-downs/", FIRMS, POSITION),
    *(clearing("GET", f"{route}/", EVERYONE) for route in ("positions", "give-ups", "take-ups")),
    clearing("POST", "calls/", "operations", {"kind": "day_end"}),
    *(clearing("GET", f"{route}/", "manager operations") for route in ("calls", "capital")),
    clearing("GET", "calls/{number}/lines/", "manager operations", setup=a_call, other=404),
    clearing("POST", "capital/HKCZZA/limit/", "operations", {"limit": "1000000", **WHY}),
    clearing("POST", "capital/HKCZZA/deposit/", "operations", {"amount": "1000", **WHY}),
    *(clearing("POST", f"capital/HKCZZA/{action}/", "operations", WHY) for action in ("disconnect", "close-out")),
    clearing("POST", "finalize/", "operations", {}),
]

from tests.matrix import credit_files
from tests.matrix.rows import EVERYONE, Row, open_accounts
from tests.support.world import ACCOUNT, FUTURE, PRICE

CLOSING = {"account": ACCOUNT, "user": "ZZA1234", "series": FUTURE, "side": "sell", "qty": 1, "price": PRICE}
FILL = {**CLOSING, "trade_id": "T1"}

ROWS = [
    Row("GET /credit/", EVERYONE),
    Row("GET /stress/", EVERYONE),
    Row("GET /api/v1/stress/", EVERYONE, setup=open_accounts),
    Row(f"GET /api/v1/stress/?account={ACCOUNT}", EVERYONE),
    Row(f"GET /api/v1/accounts/{ACCOUNT}/flatten/", "manager"),
    Row(f"POST /api/v1/accounts/{ACCOUNT}/flatten/", "manager", {"orders": [CLOSING]}),
    Row("POST /api/v1/prices/", "operations", {"prices": {FUTURE: PRICE}}),
    Row("GET /credit/prices/", "manager operations"),
    Row("GET /api/v1/prices/", "manager operations"),
    Row("POST /api/v1/prices/file/", "operations", f"Series,Price\n{FUTURE},{PRICE}\n".encode()),
    Row("POST /api/v1/prices/stale-after/", "operations", {"seconds": 0}),
    Row("POST /api/v1/outside-fills/", "manager", FILL),
    Row("GET /api/v1/account-figures/", EVERYONE),
    *(
        Row(f"GET /api/v1/accounts/{ACCOUNT}/{rest}", EVERYONE)
        for rest in ("", "positions/", "margin/", "orders/", "trades/", "samples/")
    ),
]

ROWS += credit_files.ROWS

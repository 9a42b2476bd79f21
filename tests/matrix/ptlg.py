from tests.matrix.rows import EVERYONE, Row, open_accounts
from tests.support.world import ACCOUNT, BASE


def buttons(target, may_stop):
    for action in ("stop", "mass-cancel", "kill"):
        yield Row(f"POST /api/v1/{target}/{action}/", may_stop, {})
    yield Row(f"POST /api/v1/{target}/unstop/", "manager", {})


ROWS = [
    Row("GET /", EVERYONE),
    Row("GET /api/v1/ptlgs/", EVERYONE),
    Row("GET /api/v1/participants/", EVERYONE),
    *(Row(f"GET /api/v1/ptlgs/{BASE}/{rest}", EVERYONE) for rest in ("", "orders/", "trades/", "samples/")),
    Row(f"POST /api/v1/ptlgs/{BASE}/unblock/", "manager", {"check": "EXPOSURE"}),
    *buttons(f"ptlgs/{BASE}", EVERYONE),
    *buttons("participants/HKZZA", EVERYONE),
    *buttons("trading-ids/ZZA1234", EVERYONE),
    *buttons("clearers/HKCZZA", "manager operations"),
    Row(f"POST /api/v1/accounts/{ACCOUNT}/unblock/", "manager", {"check": "LOSS"}, setup=open_accounts),
    *buttons(f"accounts/{ACCOUNT}", EVERYONE),
]

from datetime import date

from django.conf import settings

from tests.matrix.rows import EVERYONE, Row, open_accounts
from tests.support.world import ACCOUNT, BASE, DATE, FUTURE
from tradeguard.client import EngineClient
from tradeguard.insight import blotters, reviews, what_if
from tradeguard.insight.models import Replay

LIMIT = {"ptlg": BASE, "name": "ORDER_RATE", "value": 50}
FOUND = f"date={DATE}&trading_id=ZZA1234&order_id=found"


def no_runs(logins):
    Replay.objects.all().delete()


def a_strangers_run(logins):
    """A run is its own login's, and to every other it doesn't exist."""
    no_runs(logins)
    return what_if.start(logins["approver"], None, [], "A run")


def a_pack(logins):
    return vars(reviews.make(logins["manager"], date(2026, 1, 1), None, 50))


def a_strangers_file(logins):
    no_runs(logins)
    run = blotters.start(logins["approver"], b"orders", b"", "A file", "")
    Replay.objects.update(state="done", result={"report": "<p>"})
    return run


def an_order(logins):
    order = {"op": "order", "user": "ZZA1234", "id": "found", "series": FUTURE, "side": "buy", "qty": 1, "price": "1"}
    with EngineClient(settings.DATA_DIR) as engine:
        engine.call(order, actor="ZZA1234")


ROWS = [
    Row("GET /history/", EVERYONE),
    Row("GET /api/v1/history/orders/?order_id=found", EVERYONE, setup=an_order),
    Row("GET /api/v1/history/orders.xlsx?order_id=found", EVERYONE),
    Row(f"GET /api/v1/history/life/?{FOUND}", EVERYONE),
    Row(f"GET /api/v1/history/life.xlsx?{FOUND}", EVERYONE),
    Row("GET /api/v1/history/trimming/", "operations"),
    Row("POST /api/v1/history/trimming/", "operations", {"keep_days": None, "reason": "The matrix"}),
    Row("GET /review/", "manager operations"),
    Row("GET /api/v1/reviews/", "manager operations", setup=a_pack),
    Row("POST /api/v1/reviews/", "manager", {"since": "2026-01-01"}),
    Row("GET /api/v1/reviews/{id}/pack.xlsx", "manager operations", setup=a_pack, other=404),
    Row("POST /api/v1/reviews/{id}/sign/", "manager", lambda made: {"sha256": made["sha256"]}, setup=a_pack, other=404),
    Row("GET /why/", EVERYONE),
    Row("GET /what-if/", EVERYONE),
    Row("GET /advice/", EVERYONE),
    Row(f"GET /api/v1/why/?ptlg={BASE}&counter=ORDER_RATE", EVERYONE),
    Row(f"POST /api/v1/why/?ptlg={BASE}&counter=ORDER_RATE", EVERYONE),
    Row(f"GET /api/v1/why/?account={ACCOUNT}&counter=LOSS", EVERYONE, setup=open_accounts),
    Row("GET /api/v1/what-if/", EVERYONE, setup=a_strangers_run),
    Row("POST /api/v1/what-if/", EVERYONE, {}, setup=no_runs),
    Row("POST /api/v1/what-if/", EVERYONE, {"changes": [{"kind": "limit", **LIMIT}]}, setup=no_runs, other=400),
    Row("POST /api/v1/what-if/file/", EVERYONE, f"{BASE},ORDER_RATE,50".encode(), setup=no_runs, other=400),
    Row("GET /api/v1/what-if/{id}/", EVERYONE, setup=a_strangers_run, status=404),
    Row("GET /what-if/orders/", EVERYONE),
    Row("GET /api/v1/what-if/blotters/", EVERYONE, setup=a_strangers_file),
    Row("POST /api/v1/what-if/blotters/", EVERYONE, b"Time,Symbol,Side,Qty\n9:15,X,Buy,1", setup=no_runs),
    Row("GET /api/v1/what-if/blotters/{id}/", EVERYONE, setup=a_strangers_file, status=404),
    Row("GET /api/v1/what-if/blotters/{id}/report/", EVERYONE, setup=a_strangers_file, status=404),
    Row("DELETE /api/v1/what-if/blotters/{id}/", EVERYONE, setup=a_strangers_file, status=404),
    Row("DELETE /api/v1/what-if/{id}/", EVERYONE, setup=a_strangers_run, status=404),
    Row(f"GET /api/v1/advice/?ptlg={BASE}", EVERYONE),
    Row("POST /api/v1/advice/", "manager", {"limits": [LIMIT]}),
]

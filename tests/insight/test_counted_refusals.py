"""Refusals past a firm's allowance, as the audit trail, Why?, What if? and the review pack show them."""

import pytest

from tests.insight.desk import roll, set_limit, what_if, why
from tests.insight.test_review import row_of, sheets
from tests.limits.desk import Desk
from tests.reports.desk import report
from tests.support.engine import running_engine
from tests.support.world import BASE, DATE, FUTURE, PRICE, secret
from tradeguard.client import GatewayClient
from tradeguard.insight import replays
from tradeguard.reports.models import COUNTED, AuditRecord
from tradeguard.reports.verify import verify


@pytest.fixture
def engine(tmp_path, settings):
    settings.DATA_DIR = tmp_path / "data"
    with running_engine(settings.DATA_DIR, "--refusal-bytes", "5000") as process:
        yield process.client


def test_every_count_of_the_days_refusals_is_true(market, api):
    manager, desk = api("manager"), Desk(market, api)
    set_limit(market, "GROSS_FUTURES", 100_000)
    port = market.query({"op": "health"})["gateway_port"]
    with GatewayClient("127.0.0.1", port, "ZZA1234", secret("ZZA1234"), timeout=60) as gateway:
        order = {"op": "order", "series": FUTURE, "side": "buy", "price": PRICE, "qty": 2}
        gateway.send(*(order | {"id": str(number)} for number in range(301)))
        assert [gateway.reply().get("reason") for _ in range(301)] == [None] + ["exposure"] * 300
    roll()

    rows = report(manager, date=DATE)
    kept = [row for row in rows if row["Item"] == "Refused: exposure"]
    counted = [int(row["New Value"]) for row in rows if row["Item"] == f"{COUNTED}: exposure"]
    assert 0 < len(kept) < 20 and len(kept) + sum(counted) == 300
    assert verify().records == AuditRecord.objects.count()

    tried = what_if(manager, {"date": DATE})[BASE]
    assert (tried["refused"], tried["actual"]["refused"], tried["differs"]) == (300, 300, False)
    assert tried["refusals"][0]["qty"] == 600

    records = manager.get("/api/v1/audit/", {"date": DATE}).json()["records"]
    link = next(record["why"] for record in records if record["item"].startswith(COUNTED))
    manager.post(link.replace("/why/", "/api/v1/why/"))
    replays.play_waiting()
    answer = why(manager, link)
    assert (answer["makeup"]["value"], answer["day"]["refused"]) == ("200000", 300)

    tables = sheets(desk, desk.post("reviews/", {"since": DATE}))
    assert row_of(tables, BASE, "Gross futures")["Orders refused"] == 300

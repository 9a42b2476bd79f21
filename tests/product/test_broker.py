"""`demo --broker`, as a newcomer meets it."""

import pytest

from tests.support.demo import Demo, eventually

GROUP = "HKCZZA_HKZZA_BASE"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Demo(tmp_path_factory.mktemp("broker"), "--broker") as running:
        yield running


def test_orders_trade_at_both_venues_and_on_the_drop_copy_and_the_feed_marks_them(demo):
    def traded():
        return {trade["series"][:3] for trade in demo.engine.query({"op": "trades", "clearer": "HKCZZA"})["trades"]}

    def copied():
        orders = demo.engine.query({"op": "orders", "ptlg": GROUP})["orders"]
        return any(order["id"].startswith("DIRECT") for order in orders)

    def marked_at():
        return demo.engine.query({"op": "marks", "series": [demo.info["future"]]})["marks"][0]["marked_at"]

    first = marked_at()
    eventually(lambda: {"HSI", "HTI"} <= traded(), 120)
    eventually(copied)
    eventually(lambda: marked_at() != first)
    sessions = demo.api("operations", "GET", "exchange/status/")[1]["venues"]
    assert [each["name"] for each in sessions if each["connected"]] == ["BROKER-A", "BROKER-B", "DIRECT", "FEED"]

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.ptlg.desk import command, order
from tests.support.world import ALGO, BASE, MAKER, OTHER
from tradeguard.exchange.provision import provision


def test_each_role_lists_its_own_groups(market, api):
    seen = {"unit": [ALGO, BASE], "manager": [MAKER, ALGO, BASE], "other": [OTHER]}
    for role, names in (seen | {"operations": [OTHER, MAKER, ALGO, BASE]}).items():
        assert [group["ptlg"] for group in api(role).get("/api/v1/ptlgs/").json()] == names

    groups = {ALGO: ["ZZA2001"], BASE: ["ZZA1234", "ZZA1235", "ZZA3001"]}  # the last is unassigned
    assert api("unit").get("/api/v1/participants/").json() == [
        {"participant": "HKZZA", "clearer": "HKCZZA", "groups": groups}
    ]


def test_a_group_shows_counters_blocks_settings_orders_and_trades(market, api):
    for qty in (1, 2, 3):
        order(market, "ZZA1234", qty=qty)
    order(market, "ABC1001", side="sell")
    command(market, "stop", ptlg=BASE)
    unit = api("unit")

    group = unit.get(f"/api/v1/ptlgs/{BASE}/").json()
    assert (float(group["counters"]["GROSS_FUTURES_LONG"]), group["blocks"]) == (600_000, ["STOP"])
    assert group["version"] == group["settings"]["version"]
    assert set(group["settings"]["tradables"]) == {"HSIF", "HHIF", "SOMC"}

    page = unit.get(f"/api/v1/ptlgs/{BASE}/orders/?limit=1&offset=1").json()
    assert (page["total"], [row["qty"] for row in page["orders"]]) == (2, [2])
    trades = unit.get(f"/api/v1/ptlgs/{BASE}/trades/")
    assert [(row["user"], row["side"], row["qty"]) for row in trades.json()["trades"]] == [("ZZA1234", "buy", 1)]
    assert b"ABC" not in trades.content
    assert "limit" in unit.get(f"/api/v1/ptlgs/{BASE}/orders/?limit=5000").json()["fields"]


def test_queries_do_not_grow_with_groups_or_ids(market, api):
    def count():
        with CaptureQueriesContext(connection) as queries:
            for path in ("ptlgs/", "participants/", f"ptlgs/{BASE}/", f"ptlgs/{BASE}/samples/"):
                assert api("manager").get(f"/api/v1/{path}").status_code == 200
        return len(queries)

    count()  # issues the token
    before = count()
    more = []
    for number in range(20):
        place = {"ptlg": f"HKCZZA_P{number}_BASE", "participant": f"P{number}"}
        more += [
            {"op": "group", **place, "clearer": "HKCZZA", "base": True},
            {"op": "user", "user": f"U{number}", **place},
        ]
        more.append({"op": "user", "user": f"Z{number}", "participant": "HKZZA", "ptlg": BASE})
    provision(more, actor="test")
    assert count() == before


def test_a_group_names_its_fullest_position_and_the_limits_that_the_unit_has_undercut(market, api):
    def read():
        return api("manager").get(f"/api/v1/ptlgs/{BASE}/").json()

    def set_limit(name, value, **more):
        command(market, "limit", ptlg=BASE, name=name, value=value, **more)

    set_limit("MAX_SIZE", 50, tradable="HSIF")
    assert (read()["fullest_position"], read()["clearer_limits"]) == (None, {})
    for name, value in {"OPEN_BUY": 40, "TOTAL_BUY": 30, "OPEN_SELL": 0}.items():
        set_limit(name, value, tradable="HSIF")
    assert order(market, "ZZA1234", 21)["ok"]
    fullest = {"tradable": "HSIF", "counter": "TOTAL_BUY", "value": 21, "limit": 30, "level": "notice"}
    assert read()["fullest_position"] == fullest

    set_limit("OPEN_BUY", 20, tradable="HSIF", own=True)
    set_limit("TOTAL_BUY", 35, tradable="HSIF", own=True)
    set_limit("ORDER_RATE", 2000)
    set_limit("ORDER_RATE", 10, own=True)
    group = read()
    assert group["fullest_position"] == fullest | {"counter": "OPEN_BUY", "limit": 20, "level": "breach"}
    assert group["clearer_limits"] == {"ORDER_RATE": 2000}
    assert group["tradables"]["HSIF"]["clearer_limits"] == {"OPEN_BUY": 40}
    set_limit("TOTAL_NET_BUY", 0, tradable="HSIF")
    assert read()["fullest_position"]["counter"] == "TOTAL_NET_BUY"

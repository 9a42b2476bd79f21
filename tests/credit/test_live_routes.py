"""Accounts, their positions, margin and orders over HTTP."""

import pytest

from tests.credit.live_book import CLIENT, FIRM, LONG, MAKER, SHORT, holding, limit, money, tree
from tests.ptlg.desk import command
from tests.support.world import FUTURE
from tradeguard.exchange.provision import provision


@pytest.fixture
def get(market, engine, api):
    provision([*tree(), limit(CLIENT, "MAX_LONG", 8, tradable="HSIF")], actor="test")
    command(engine, "batch", commands=[*money(FUTURE), holding(SHORT, "HHIZ6", 3), holding(SHORT, "HKB110.00L6", 1)])
    command(engine, "price", prices={FUTURE: "25850"})
    return lambda path: api("manager").get(f"/api/v1/accounts/{path}").json()


def enter(api, name, account, **terms):
    order = {"user": "ZZA1234", "id": name, "series": FUTURE, "side": "buy", "price": "25000", "qty": 1}
    reply = api("unit").post("/api/v1/market/orders/", order | terms | ({"account": account} if account else {}))
    assert reply.status_code == 200, reply.content


def test_figures_and_levels_are_the_engines_and_a_unit_is_shown_no_parent(get, engine, api):
    view = get(f"{LONG}/")
    assert view["counters"] == engine.query({"op": "counters", "account": LONG})["counters"]
    assert (view["counters"]["PNL"], view["counters"]["AVAILABLE"]) == ("-75000", "525000.5")
    assert view["levels"] == {"LOSS": "warning"}
    over = {"counters": {"LONG": 10}, "limits": {"MAX_LONG": 8}, "levels": {"LONG": "breach"}}
    assert get(f"{CLIENT}/")["tradables"] == {"HSIF": over}
    assert (get(f"{SHORT}/")["unmarked"], get(f"{SHORT}/")["without_array"]) == (1, 2)

    page = api("manager").get("/api/v1/account-figures/?limit=2&offset=3").json()
    assert ([view["account"] for view in page["accounts"]], page["total"]) == ([SHORT, MAKER], 5)
    unit = api("unit")
    assert [view["account"] for view in unit.get("/api/v1/account-figures/").json()["accounts"]] == [LONG, SHORT]
    for rest in ("", "positions/", "margin/", "orders/", "trades/", "samples/"):
        assert unit.get(f"/api/v1/accounts/{CLIENT}/{rest}").json()["reason"] == "unknown_account"


def test_a_parents_positions_and_margin_are_paged_across_its_accounts_and_add_up(get, api):
    enter(api, "a", SHORT, side="sell", price="27000")
    figures = get(f"{FIRM}/")["counters"]
    positions = get(f"{FIRM}/positions/")["positions"]
    assert [(row["account"], row["series"], row["qty"], row["selling"], row["pnl"]) for row in positions] == [
        (LONG, FUTURE, 10, 0, "-75000"),
        (SHORT, "HHIZ6", 3, 0, "0"),
        (SHORT, "HKB110.00L6", 1, 0, "0"),
        (SHORT, FUTURE, -2, 1, "15000"),
    ]
    assert (positions[0]["opening_price"], positions[0]["mark"], positions[2]["mark"]) == ("26000", "25850", None)
    *_, net = get(f"{FIRM}/positions/?net=true")["positions"]
    summed = {"account": FIRM, "qty": 8, "opening_qty": 8, "opening_price": None, "selling": 1, "pnl": "-60000"}
    assert net == positions[0] | summed
    assert get(f"{SHORT}/positions/?net=true")["positions"] == positions[1:]
    margin = get(f"{FIRM}/margin/")["margin"]
    assert [(row["commodity"], row["margin"], row["worst_margin"]) for row in margin] == [
        ("HSI", "900000", "900000"),
        (None, "122500", "122500"),
        ("HSI", "180000", "270000"),
    ]
    assert [row["parts"] and row["parts"]["scenario"] for row in margin] == [13, None, 11]
    assert (figures["PNL"], figures["MARGIN"], figures["WORST_MARGIN"]) == ("-60000", "1202500", "1292500")
    for what, rows in (("positions", positions), ("margin", margin)):
        for offset in range(len(rows) + 1):
            page = get(f"{FIRM}/{what}/?limit=2&offset={offset}")
            assert (page[what], page["total"]) == (rows[offset : offset + 2], len(rows))


def test_orders_and_trades_name_their_account_and_are_listed_under_it(get, api):
    enter(api, "short", SHORT)
    enter(api, "plain", None)
    enter(api, "long", LONG, side="sell", price="27000", qty=2)
    enter(api, "takes", None, price="27000")

    def listed(name, what, query=""):
        page = get(f"{name}/{what}/{query}")
        return [(row["id"], row["account"]) for row in page[what]], page["total"]

    assert listed(FIRM, "orders") == ([("long", LONG), ("short", SHORT)], 2)
    assert listed(FIRM, "orders", "?limit=1&offset=1") == ([("short", SHORT)], 2)
    assert listed(SHORT, "orders") == ([("short", SHORT)], 1)
    assert listed(CLIENT, "trades") == ([("long", LONG)], 1)
    assert listed(SHORT, "trades") == listed(MAKER, "orders") == ([], 0)
    own = api("unit").get("/api/v1/market/orders/").json()["orders"]
    assert [row.get("account") for row in own] == [LONG, None, SHORT]

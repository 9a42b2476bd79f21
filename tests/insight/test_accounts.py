"""Why? and What if? for accounts."""

from decimal import Decimal
from urllib.parse import urlencode

import pytest

from tests.credit.desk import account_limit, do, hold, price
from tests.insight.desk import order, roll, what_if, why
from tests.limits.desk import new_account, remove
from tests.support.world import ACCOUNT, BASE, CLIENTS, DATE, FIRM, FUTURE, HOUSE, SIBLING
from tradeguard.insight import replays
from tradeguard.reports.projector import catch_up

NEXT = "HSIH7"
THIRDS = (0, 0, -1, -1, 1, 1, -2, -2, 2, 2, -3, -3, 3, 3, -2, 2)


def load_arrays(engine):
    do(engine, "commodity", commodity="HSI", spread_charge=5_000)
    for series in (FUTURE, NEXT):
        do(
            engine,
            "risk_array",
            series=series,
            commodity="HSI",
            month=series,
            losses=[30_000 * each for each in THIRDS],
            delta=1,
        )


def pick(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def adds_up(makeup):
    total = sum(
        Decimal(each["sign"] + each["amount"]) if each["amount"][0] != "-" else Decimal(each["amount"])
        for each in makeup["terms"]
    )
    return total == Decimal(makeup["value"])


def refusal_link(client):
    assert catch_up(60)
    return next(each["why"] for each in client.get("/api/v1/audit/").json()["records"] if "Refused" in each["item"])


@pytest.fixture
def gapped(tree):
    """It opens long 2, buys 1 more, and the future falls 1,000 points. A short HHI position gains a little."""
    hold(tree, ACCOUNT, 2)
    hold(tree, ACCOUNT, -1, "HHIZ6")
    account_limit(tree, ACCOUNT, "MAX_LOSS", 120_000)
    order(tree, 1, "sell", "ABC1001", price="26100")
    assert order(tree, 1, price="26100", account=ACCOUNT)["filled"] == 1
    do(tree, "price", prices={FUTURE: 25_000, "HHIZ6": 9_100})
    return tree


def test_a_loss_is_explained_as_it_stood_at_the_breach_also_after_the_roll(gapped, api):
    price(gapped, 24_000)
    assert catch_up(60)
    link = api("unit").get("/api/v1/alerts/").json()["alerts"][0]["why"]
    for today in (True, False):
        found = why(api("unit"), link)
        makeup = found["makeup"]
        assert (found["today"], found["breach"]["check"], makeup["value"]) == (today, "LOSS", "150000")
        assert pick(makeup["terms"], "amount") == [("95000",), ("55000",)]
        assert pick(makeup["losses"], "series", "opening", "opening_price", "mark", "from_opening", "from_trades") == [
            (FUTURE, 2, "26000", "25000", "100000", "55000"),
            ("HHIZ6", -1, "9200", "9100", "-5000", "0"),
        ]
        assert pick(makeup["trades"], "price", "amount") == [("26100", "55000")]
        assert [value for _, value in found["day"]["trace"]["points"]][-1] == 300_000
        if today:
            roll()
            assert why(api("unit"), account=ACCOUNT, counter="LOSS")["breach"]["carried"]


def test_following_the_ways_out_ends_the_block(gapped, api):
    assert order(gapped, 1, account=ACCOUNT)["reason"] == "liquidate_only"
    found = why(api("manager"), refusal_link(api("manager")))
    assert found["breach"]["value"] == "150000"
    (block,) = found["obstacles"]
    ways = {way["kind"]: way for way in block["counters"][0]["ways_out"]}
    assert (block["ready"], list(ways), ways["raise"]["value"]) == (False, ["trade", "raise"], 150_000)

    change = {"kind": "limit", "account": ACCOUNT, "name": ways["raise"]["name"], "value": ways["raise"]["value"]}
    saved = api("manager").post(
        "/api/v1/changes/", {"changes": [change], "versions": {f"account:{ACCOUNT}": found["version"]}}
    )
    assert saved.status_code == 200, saved.json()
    assert why(api("manager"), account=ACCOUNT)["obstacles"][0]["ready"]
    do(gapped, "unblock", account=ACCOUNT, check="LOSS")
    assert why(api("manager"), account=ACCOUNT)["obstacles"] == []


def test_margin_is_explained_by_commodity_scenario_and_order(tree, api):
    load_arrays(tree)
    for series, qty in ((FUTURE, 3), (NEXT, -2), ("HHIZ6", 1)):
        hold(tree, ACCOUNT, qty, series)
    hold(tree, SIBLING, -1)
    order(tree, 2, price="25000", account=ACCOUNT)
    order(tree, 1, series="HHIZ6", price="9000", account=ACCOUNT)
    account_limit(tree, ACCOUNT, "CREDIT_LINE", 400_000)
    account_limit(tree, ACCOUNT, "MARGIN_PERCENT", 133)
    account_limit(tree, CLIENTS, "MAX_LONG", 4, tradable="HSIFUT")

    makeup = why(api("unit"), account=ACCOUNT, counter="WORST_MARGIN")["makeup"]
    assert pick(
        makeup["commodities"], "commodity", "scenario", "from_positions", "from_orders", "spreads", "amount"
    ) == [
        ("HSI", 13, "90000", "180000", "10000", "280000"),
        ("HHIZ6", None, "40000", "40000", "0", "80000"),
    ]
    assert pick(makeup["risks"], "series", "amount", "hedges") == [
        (FUTURE, "270000", [NEXT]),
        ("HHIZ6", "40000", []),
        (NEXT, "-180000", [FUTURE]),
    ]
    assert pick(makeup["orders"], "series", "amount") == [(FUTURE, "180000"), ("HHIZ6", "40000")]
    assert makeup["value"] == "360000" and adds_up(makeup)

    funds = why(api("unit"), account=ACCOUNT, counter="AVAILABLE")
    assert funds["makeup"]["value"] == do(tree, "counters", account=ACCOUNT)["counters"]["AVAILABLE"] == "-78800"
    assert pick(funds["makeup"]["terms"], "amount") == [("0",), ("0",), ("400000",), ("186200",), ("292600",)]
    ways = funds["obstacles"][0]["counters"][0]["ways_out"]
    assert (pick(ways, "kind"), ways[-1]["value"]) == ([("cancel",), ("funds",), ("raise",)], 478_800)

    parent = why(api("manager"), account=CLIENTS, counter="WORST_MARGIN")["makeup"]
    assert pick(parent["accounts"], "name", "amount") == [(ACCOUNT, "360000"), (SIBLING, "90000")]
    long = why(api("manager"), account=CLIENTS, counter="LONG", tradable="HSIFUT")["makeup"]
    assert (long["value"], pick(long["terms"], "amount"), pick(long["orders"], "amount")) == (
        "3",
        [("1",), ("2",)],
        [("2",)],
    )


def test_a_refusal_names_the_hedge_that_it_would_break(tree, api):
    load_arrays(tree)
    hold(tree, ACCOUNT, 2)
    hold(tree, ACCOUNT, -2, NEXT)
    account_limit(tree, ACCOUNT, "CREDIT_LINE", 50_000)
    assert order(tree, 2, "sell", account=ACCOUNT)["reason"] == "credit"
    ways = {way["kind"]: way for way in why(api("unit"), refusal_link(api("unit")))["ways_out"]}
    assert ways["hedge"]["text"].startswith(f"The position in {FUTURE} hedges {NEXT},")

    account_limit(tree, ACCOUNT, "CREDIT_LINE", ways["raise"]["value"] - 1)
    assert not order(tree, 2, "sell", account=ACCOUNT)["ok"]
    account_limit(tree, ACCOUNT, "CREDIT_LINE", ways["raise"]["value"])
    assert order(tree, 2, "sell", account=ACCOUNT)["ok"]


def test_a_unit_learns_which_parent_holds_it_back_and_no_figure_of_it(tree, api):
    hold(tree, HOUSE, 7)
    account_limit(tree, FIRM, "MAX_MARGIN", 765_432)
    order(tree, 1, account=ACCOUNT)
    do(tree, "stop", account=CLIENTS)
    link = refusal_link(api("unit"))
    found, group = why(api("unit"), link), why(api("unit"), ptlg=BASE)
    assert (found["refusal"]["account"], pick(found["obstacles"], "title")) == (FIRM, [(f"{CLIENTS} is stopped",)])
    assert group["day"]["refusals"][0]["examples"][0]["order_account"] == ACCOUNT
    assert not any(text in str([found, group]) for text in ("765432", "765,432", "700000", "800000", HOUSE))
    assert why(api("manager"), link.replace(ACCOUNT, FIRM))["makeup"]["value"] == "700000"

    roll()
    for who, name in (("unit", FIRM), ("unit", HOUSE), ("other", ACCOUNT)):
        for day in (DATE, ""):
            assert api(who).get("/api/v1/why/", {"account": name, "date": day}).status_code == 404
    for query in (
        {},
        {"account": ACCOUNT, "ptlg": BASE},
        {"account": ACCOUNT, "counter": "ORDER_RATE"},
        {"ptlg": BASE, "counter": "LOSS"},
    ):
        assert api("unit").get("/api/v1/why/", query).status_code == 400


@pytest.mark.parametrize("cached", [True, False])
def test_an_accounts_name_does_not_show_its_new_participant_the_days_of_the_old(tree, api, settings, cached):
    unit, manager, asked = api("unit"), api("manager"), {"account": HOUSE, "counter": "WORST_MARGIN", "date": DATE}
    account_limit(tree, HOUSE, "MAX_MARGIN", 150_000)
    assert [order(tree, 1, user="ZZM1001", account=HOUSE)["ok"] for _ in range(2)] == [True, False]
    assert why(manager, account=HOUSE)["day"]["refused"] == 1
    roll()
    for changes in ([remove(HOUSE)], new_account(HOUSE, "HKZZA")):
        assert manager.post("/api/v1/changes/", {"changes": changes}).status_code == 200
    roll(18)
    assert why(unit, account=HOUSE)["day"]["refused"] == 0
    if not cached:
        (settings.DATA_DIR / "insight" / f"{DATE}.zip").unlink()

    def answer(client):
        client.post(f"/api/v1/why/?{urlencode(asked)}")
        replays.play_waiting()
        return client.get("/api/v1/why/", asked)

    assert answer(unit).status_code == 404
    assert answer(manager).json()["day"]["refused"] == 1
    for client, shown, absent in ((unit, [], [HOUSE]), (manager, [HOUSE], [])):
        _, accounts, run = tried(client, DATE, account=HOUSE, name="MAX_MARGIN", value=1)
        assert (list(accounts), run["absent"], run["accounts_changed"]) == (shown, absent, len(shown))


def test_an_earlier_moment_is_played_again(gapped, api):
    at = why(api("manager"), account=ACCOUNT, counter="LOSS")["breach"]["at"]
    price(gapped, 26_000)
    query = f"/api/v1/why/?account={FIRM}&counter=LOSS&at={at.replace('+', '%2B')}"
    assert why(api("manager"), query.replace("/api/v1", ""))["replay"]["state"] == "needed"
    api("manager").post(query)
    replays.play_waiting()
    assert pick(api("manager").get(query).json()["makeup"]["accounts"], "name", "amount") == [(CLIENTS, "150000")]


def tried(client, date=None, **limit):
    groups = what_if(client, {"date": date, "changes": [{"kind": "limit", **limit}]})
    run = client.get(f"/api/v1/what-if/{client.get('/api/v1/what-if/').json()['runs'][0]['id']}/").json()
    return groups, {each["account"]: each for each in run["accounts"]}, run


def test_what_if_replays_the_day_with_other_account_limits(gapped, api):
    assert not order(gapped, 1, account=ACCOUNT)["ok"]

    groups, accounts, run = tried(api("manager"), account=ACCOUNT, name="MAX_LOSS", value=200_000)
    day = accounts[ACCOUNT]
    assert (day["breaches"], day["refused"], day["actual"]["refused"], run["accounts_changed"]) == ([], 0, 1, 1)
    assert pick(day["counters"], "counter", "peak", "limit") == [("LOSS", "150000", 200_000)]
    assert groups[BASE]["differs"] and run["absent"] == []

    _, accounts, _ = tried(api("manager"), account=FIRM, name="MAX_MARGIN", value=250_000)
    assert set(accounts) == {FIRM, ACCOUNT}
    assert pick(accounts[FIRM]["refusals"], "reason", "count") == [("credit", 2)]
    assert accounts[ACCOUNT]["breaches"] == []  # without its purchase, it would have lost 95,000

    _, accounts, _ = tried(api("unit"), account=ACCOUNT, name="MAX_LOSS", value=10_000)
    assert list(accounts) == [ACCOUNT] and accounts[ACCOUNT]["moments"][0]["ways_out"]
    body = {"changes": [{"kind": "limit", "account": FIRM, "name": "MAX_LOSS", "value": 1}]}
    assert api("unit").post("/api/v1/what-if/", body).status_code == 400

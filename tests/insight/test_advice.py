from tests.insight.desk import order, roll, set_limit
from tests.support.world import BASE
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.limits.models import ChangeSet


def advice(client, **query):
    rows = client.get("/api/v1/advice/", {"ptlg": BASE, **query}).json()["advice"]
    return {(row["name"], row["tradable"]): row for row in rows}


def test_advice_rests_on_the_stored_days_and_is_in_force_after_the_next_roll(market, api):
    manager = api("manager")
    assert advice(manager) == {}
    for day, qty in enumerate((4, 40, 6, 5), 17):
        order(market, qty)
        order(market, 99, user="ZZA2001")
        roll(day)
    order(market, 8, "sell")
    order(market, 1, "sell", series="MHIZ6")
    rows = advice(manager)
    gross = rows["GROSS_FUTURES", ""]
    assert [each["peak"] for each in gross["evidence"]] == ["400000", "4000000", "600000", "500000", "820000"]
    assert (gross["value"], gross["typical"], gross["today"]) == (6_000_000, "600000", NO_LIMIT)
    assert gross["cautions"] == ["One day stands out. Without it, this would be 1,300,000."]
    assert advice(manager, days=3, headroom=100)["MAX_SIZE", "HSIF"]["value"] == 16
    assert rows["MAX_SIZE", "MHIF"]["adds_tradable"] and ("MAX_SIZE", "HSIFUT") not in rows

    limits = [
        {"ptlg": BASE, "name": name, "tradable": tradable, "value": row["value"]}
        for (name, tradable), row in rows.items()
    ]
    [number] = manager.post("/api/v1/advice/", {"limits": limits}).json()["change_sets"]
    assert (ChangeSet.objects.get(id=number).source, ChangeSet.objects.get(id=number).effective) == (
        "advice",
        "next_day",
    )
    assert all((row["today"], row["next_day"]) == (NO_LIMIT, row["value"]) for row in advice(manager).values())
    roll(23)
    assert order(market, 61)["reason"] == "max_size"


def test_a_runaway_does_not_argue_for_room_to_do_it_again(market, api):
    set_limit(market, "GROSS_FUTURES", 1_000_000)
    order(market, 500)
    gross = advice(api("unit"))["GROSS_FUTURES", ""]
    assert (gross["value"], gross["evidence"][0]["peak"], gross["evidence"][0]["breached"]) == (
        1_500_000,
        "50000000",
        True,
    )


def test_a_breach_is_marked_though_the_limit_was_raised_and_the_counter_went_higher(market, api):
    set_limit(market, "GROSS_FUTURES", 2_000_000)
    order(market, 22)
    set_limit(market, "GROSS_FUTURES", 20_000_000)
    assert market.call({"op": "unblock", "ptlg": BASE, "check": "EXPOSURE"}, actor="test")["ok"]
    order(market, 28)

    gross = advice(api("manager"))["GROSS_FUTURES", ""]

    assert (gross["evidence"][0]["peak"], gross["evidence"][0]["breached"]) == ("5000000", True)
    assert gross["cautions"][0].startswith("Breached on 1 day")


def test_advice_names_the_limit_in_force_beside_the_clearers(market, api):
    for role, kind, value in (("manager", "limit", 2000), ("unit", "own_limit", 10)):
        edit = {"kind": kind, "ptlg": BASE, "name": "ORDER_RATE", "value": value}
        assert api(role).post("/api/v1/changes/", {"changes": [edit]}).status_code == 200
    order(market, 1)
    rate = advice(api("manager"))["ORDER_RATE", ""]
    assert (rate["today"], rate["in_force"]["value"], rate["in_force"]["whose"]) == (2000, 10, "unit")

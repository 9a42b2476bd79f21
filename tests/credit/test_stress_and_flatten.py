"""The routes of Stress and Flatten."""

import pytest

from tests.insight.desk import order
from tests.support.demo import eventually
from tests.support.world import ACCOUNT, CLIENTS, FIRM, FUTURE, HOUSE, OTHER_ACCOUNT, accounts
from tradeguard.credit.serializers import flatten
from tradeguard.engine.protocol.commands import MAX_CLOSINGS
from tradeguard.exchange.provision import provision
from tradeguard.reports.projector import catch_up

FLATTEN = f"/api/v1/accounts/{CLIENTS}/flatten/"
CLOSING = {"account": ACCOUNT, "user": "ZZA1234", "series": FUTURE, "side": "sell", "qty": 1, "price": "25740"}


@pytest.fixture
def held(market):
    sizes = {ACCOUNT: 40, HOUSE: -2, OTHER_ACCOUNT: 7}
    holdings = [{"op": "holding", "account": name, "series": FUTURE, "qty": qty} for name, qty in sizes.items()]
    provision([*accounts(), *holdings], actor="set-up")
    return market


def stress(client, **query):
    return eventually(lambda: client.get("/api/v1/stress/", query).json()["estimate"])


def test_each_login_stresses_what_it_sees(held, api):
    for login, seen in (("manager", [ACCOUNT, HOUSE]), ("unit", [ACCOUNT]), ("other", [OTHER_ACCOUNT])):
        assert [row["account"] for row in stress(api(login))["results"]] == seen
    found = stress(api("manager"), prices="+8%, −8", volatilities="0")
    assert (found["prices"], [cell["gain"] for cell in found["grid"][0]]) == ([-8, 8], [-38 * 104_000, 38 * 104_000])
    theirs = stress(api("other"), prices="-8,8", volatilities="0", moment=found["moment"])
    assert [row["account"] for row in theirs["results"]] == [OTHER_ACCOUNT]
    assert api("unit").get("/api/v1/stress/", {"account": FIRM}).status_code == 404


def test_shocks_are_taken_up_to_their_limits_and_refused_by_name_beyond(held, api):
    manager, many = api("manager"), [-99, *range(11), 300]
    assert stress(manager, prices=",".join(map(str, many)), volatilities="-100,300")["prices"] == many
    for field, value in [("prices", "-100"), ("prices", "nan"), ("prices", ","), ("volatilities", "1,2,3,4,5,6,7,8")]:
        response = manager.get("/api/v1/stress/", {field: value})
        assert (response.status_code, list(response.json()["fields"])) == (400, [field])
    assert manager.get("/api/v1/stress/", {"prices": "-8, x"}).json()["text"].startswith("Prices: x is not a")
    assert manager.get("/api/v1/stress/", {"price": 3, "volatility": 0}).status_code == 400


def test_a_repeated_request_sends_nothing_twice_and_each_order_is_audited(held, api):
    manager, count = api("manager"), MAX_CLOSINGS + 2
    order(held, 40, user="ABC1001")
    assert manager.post(f"/api/v1/accounts/{CLIENTS}/kill/").status_code == 200
    preview = manager.get(FLATTEN).json()
    assert ([(row["qty"], row["price"]) for row in preview["results"]], preview["trading"]) == ([(40, "25740")], 0)
    assert {each["participant"] for each in preview["users"]} == {"HKZZA"}
    first, again = (manager.post(FLATTEN, {"orders": [CLOSING] * count}, HTTP_IDEMPOTENCY_KEY="k").json() for _ in "12")
    assert first == again and [sent["filled"] for sent in first["results"]] == [1] * count
    assert manager.get(FLATTEN).json()["results"][0]["position"] == 40 - count
    assert catch_up(60)
    records = [each for each in manager.get("/api/v1/audit/").json()["records"] if each["item"] == "Flatten"]
    assert len(records) == count
    assert {(each["user"], each["account"], each["series"], each["new"]) for each in records} == {
        ("manager", ACCOUNT, FUTURE, "Sent 1 of 1 under ZZA1234, at 25740 or better, and 1 filled at once")
    }
    newest = api("unit").get("/api/v1/alerts/").json()["alerts"][0]
    assert (newest["title"], newest["account"], newest["user"]) == ("Flatten", ACCOUNT, "manager")


def test_an_order_cannot_name_another_firms_account(held, api):
    theirs = CLOSING | {"account": OTHER_ACCOUNT, "user": "ABC1001"}
    [sent] = api("manager").post(FLATTEN, {"orders": [theirs], "rest": True}).json()["results"]
    assert (sent["reason"], held.query({"op": "book", "series": FUTURE})["asks"]) == ("unknown_account", [])


def test_as_many_orders_are_taken_as_a_preview_holds(held, api):
    most = [CLOSING] * flatten.MOST_POSITIONS
    assert api("manager").post(FLATTEN, {"orders": [*most, CLOSING], "rest": True}).status_code == 400
    results = api("manager").post(FLATTEN, {"orders": most, "rest": True}).json()["results"]
    assert (len(results), sum(sent["qty"] for sent in results)) == (len(most), 40)


def test_a_preview_says_when_it_is_not_whole(held, api, monkeypatch):
    for most, more in ((2, False), (1, True)):
        monkeypatch.setattr(flatten, "MOST_POSITIONS", most)
        preview = api("manager").get(f"/api/v1/accounts/{FIRM}/flatten/").json()
        assert (len(preview["results"]), preview["more"]) == (most, more)

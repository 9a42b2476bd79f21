from tests.ptlg.desk import command, order, view
from tests.support.world import ALGO, BASE, FUTURE, MAKER, OTHER, USERS
from tradeguard.engine.journal.history import History


def press(client, target, action, **body):
    return client.post(f"/api/v1/{target}/{action}/", body)


def test_each_kill_switch_reaches_its_own_targets_and_no_further(market, api):
    cases = [
        ("unit", "trading-ids/ZZA1234", {"ZZA1234"}),
        ("unit", f"ptlgs/{BASE}", {"ZZA1234", "ZZA1235"}),
        ("unit", "participants/HKZZA", {"ZZA1234", "ZZA1235", "ZZA2001"}),
        ("manager", "clearers/HKCZZA", {"ZZA1234", "ZZA1235", "ZZA2001", "ZZM1001"}),
    ]
    for role, target, killed in cases:
        assert all(order(market, user)["ok"] for user in USERS)
        before = sum(market.query({"op": "orders", "user": user})["total"] for user in killed)

        receipt = press(api(role), target, "kill").json()

        assert (receipt["cancelled"], receipt["remaining"]) == (before, 0)
        assert {user for user in USERS if not market.query({"op": "orders", "user": user})["total"]} == killed
        assert {user for user in USERS if order(market, user).get("code") == -850002} == killed
        assert press(api("manager"), target, "unstop").status_code == 200


def test_stop_keeps_orders_and_mass_cancel_keeps_trading(market, api, settings):
    order(market, "ZZA1234")
    order(market, "ZZA2001")

    press(api("unit"), f"ptlgs/{BASE}", "stop")
    press(api("operations"), f"ptlgs/{ALGO}", "mass-cancel")

    assert (view(market, BASE)["blocks"], view(market, BASE)["open_orders"]) == (["STOP"], 1)
    assert (view(market, ALGO)["blocks"], view(market, ALGO)["open_orders"]) == ([], 0)
    records = [record for batch in History(settings.DATA_DIR).batches(0, 1000) for record in batch.records]
    pressed = [(r.command["op"], r.actor) for r in records if r.command["op"] in ("stop", "mass_cancel")]
    assert pressed == [("stop", "unit"), ("mass_cancel", "operations")]


def test_a_retried_press_acts_once_and_ids_are_each_logins_own(market, api):
    order(market, "ZZA1234")
    first = press(api("unit"), f"ptlgs/{BASE}", "mass-cancel", request_id="one").json()
    order(market, "ZZA1234")
    order(market, "ZZA1234")

    assert press(api("unit"), f"ptlgs/{BASE}", "mass-cancel", request_id="one").json() == first
    assert (first["cancelled"], view(market, BASE)["open_orders"]) == (1, 2)
    assert press(api("manager"), f"ptlgs/{BASE}", "mass-cancel", request_id="one").json()["cancelled"] == 2


def test_an_unstop_from_a_stale_page_leaves_a_newer_stop(market, api):
    seen = press(api("manager"), f"ptlgs/{BASE}", "stop").json()["stop_id"]
    newer = press(api("unit"), f"ptlgs/{BASE}", "kill").json()["stop_id"]

    for target in (f"ptlgs/{BASE}", "participants/HKZZA", "clearers/HKCZZA"):
        refused = press(api("manager"), target, "unstop", stop_id=seen)
        assert (refused.status_code, refused.json()["reason"]) == (409, "stale_stop")
    assert view(market, BASE)["blocks"] == ["STOP"]
    assert press(api("manager"), f"ptlgs/{BASE}", "unstop", stop_id=newer).status_code == 200
    assert view(market, BASE)["blocks"] == []


def test_a_stray_field_refuses_an_unstop_and_never_a_halt(market, api):
    for action in ("stop", "mass-cancel", "kill"):
        assert press(api("manager"), f"ptlgs/{BASE}", action, stopid=1).status_code == 200
    refused = press(api("manager"), f"ptlgs/{BASE}", "unstop", stopid=1)
    assert (refused.status_code, list(refused.json()["fields"])) == (400, ["stopid"])
    assert view(market, BASE)["blocks"] == ["STOP"]


def test_unblock_waits_for_the_counter_to_be_within_its_limit(market, api):
    order(market, "ZZA1234", qty=3)
    command(market, "limit", ptlg=BASE, name="OPEN_BUY", tradable="HSIF", value=2)
    position = {"check": "POSITION", "tradable": "HSIF"}

    refused = press(api("manager"), f"ptlgs/{BASE}", "unblock", **position)
    assert (refused.status_code, refused.json()["reason"]) == (409, "still_over_limit")
    assert press(api("manager"), f"ptlgs/{BASE}", "unblock", check="POSITION").status_code == 400
    assert "check" in press(api("manager"), f"ptlgs/{BASE}", "unblock", check="STOP").json()["fields"]

    command(market, "limit", ptlg=BASE, name="OPEN_BUY", tradable="HSIF", value=3)
    assert press(api("manager"), f"ptlgs/{BASE}", "unblock", **position).status_code == 200
    assert view(market, BASE)["blocks"] == []


def test_another_firms_target_is_as_unknown_as_a_made_up_one(market, api):
    unknown = press(api("unit"), "ptlgs/NO_SUCH_GROUP", "kill")
    for group in (OTHER, MAKER):  # the second has the unit's own clearer
        refused = press(api("unit"), f"ptlgs/{group}", "kill")
        assert (refused.status_code, refused.json()) == (404, unknown.json())
        assert view(market, group)["blocks"] == []
    assert press(api("unit"), "trading-ids/ZZM1001", "stop").status_code == 404
    assert press(api("unit"), "participants/HKZZAMM", "stop").status_code == 404
    assert press(api("unit"), "clearers/HKCZZA", "kill").status_code == 403


def test_buttons_say_so_while_risk_functions_are_off(market, api):
    command(market, "risk_functions", enabled=False)
    refused = press(api("unit"), f"ptlgs/{BASE}", "kill")
    assert (refused.status_code, refused.json()["reason"]) == (409, "disabled")
    assert order(market, "ZZA1234", series=FUTURE)["ok"]


def test_a_kill_needs_no_body(market, api):
    for content_type in ("application/json", "application/x-www-form-urlencoded", "text/plain"):
        assert api("unit").generic("POST", f"/api/v1/ptlgs/{BASE}/kill/", b"", content_type).status_code == 200


def test_a_press_may_come_as_json_or_as_a_form_under_any_content_type(market, api):
    client, path = api("manager"), f"/api/v1/ptlgs/{BASE}/unblock/"
    form = "application/x-www-form-urlencoded"
    ways = [
        lambda: client.post(path, '{"check": "ORDER_RATE", "tradable": null}', content_type=form),
        lambda: client.post(path, "check=ORDER_RATE", content_type=form),
        lambda: client.post(path, {"check": "ORDER_RATE"}, format="multipart"),
        lambda: client.generic("POST", path, '{"check": "ORDER_RATE"}'.encode("utf-16"), content_type="text/plain"),
    ]
    for send in ways:
        for value in (0, 5):
            command(market, "limit", ptlg=BASE, name="ORDER_RATE", value=value)
        assert view(market, BASE)["blocks"] == ["ORDER_RATE"]
        assert (send().status_code, view(market, BASE)["blocks"]) == (200, [])
    assert client.post(path, '{"check": ', content_type=form).json()["text"].startswith("The body is not JSON")
    assert client.post(f"/api/v1/ptlgs/{BASE}/kill/", "null", content_type="application/json").status_code == 200

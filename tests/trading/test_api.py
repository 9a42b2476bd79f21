import pytest

from tests.reports.desk import report, roll
from tests.support.world import ACCOUNT, BASE, FUTURE, PRICE
from tests.trading.desk import CALL, PUT, STRADDLE, WHY

TICKET = {"user": "ZZA1234", "id": "1", "series": FUTURE, "side": "buy", "price": PRICE, "qty": 1}
TMC = {"user": "ZZA1234", "id": "2", "legs": STRADDLE, "side": "buy", "price": "1000", "qty": 1}


@pytest.fixture(autouse=True)
def by_hand(settings):
    settings.DEMO = True  # which leaves the schedule off


def test_a_refusal_says_what_would_pass(desk):
    def refused(status, path="market/orders/", base=TICKET, **change):
        reply = desk.post("unit", path, status, **base | change)
        return f"{reply['reason']}: {reply['text']}"

    assert "26000 or 26001" in refused(400, price="26000.5")
    assert refused(400, qty=0) == "invalid: Quantity must be at least 1."
    assert refused(400, price="NaN") == "invalid: Price must be a number."
    assert "needs pre_open or pre_allocation" in refused(
        409, base={k: v for k, v in TICKET.items() if k != "price"}, auction=True
    )
    sold = [leg | {"ratio": -1} for leg in STRADDLE]
    assert "their reverse is: Straddle" in refused(409, "market/tmcs/", TMC, legs=sold)
    desk.do("session", phase="after_hours")
    assert "needs `t1`" in refused(409)
    assert refused(409, price="27301", tif="fak").endswith("may buy at up to 27300")
    assert "needs pre_open or open" in refused(409, "market/tmcs/", TMC)
    assert desk.get("unit", "market/orders/")["total"] == 0


def test_a_misspelt_field_is_refused_and_not_left_out(desk):
    for role, path, body, field in [
        ("unit", "market/orders/", TICKET, "inactve"),
        ("unit", "clearing/net-downs/", {"participant": "HKZZA", "series": FUTURE, "qty": 1}, "requestid"),
        ("operations", "market/session/", {"phase": "closed", **WHY}, "underlyng"),
        ("operations", "clearing/calls/", {"kind": "day_end"}, "clearr"),
        ("operations", "clearing/finalize/", {}, "price"),
        ("operations", "clearing/capital/HKCZZA/disconnect/", WHY, "disconected"),
    ]:
        assert f"There is no field {field}." in desk.post(role, path, 400, **body, **{field: "x"})["text"]


def test_every_way_into_the_book_passes_the_risk_checks(desk):
    desk.post("unit", "market/orders/", **TICKET, inactive=True)
    desk.post("unit", "market/tmcs/", **TMC)
    desk.do("limit", ptlg=BASE, name="MAX_SIZE", tradable="HSIF", value=3)
    terms = {name: value for name, value in TICKET.items() if name != "id"}
    assert desk.post("unit", "market/orders/check/", **terms)["max_qty"] == 3
    assert desk.post("unit", "market/orders/", 409, **TICKET | {"id": "3", "qty": 4})["code"] == -850008

    desk.do("stop", ptlg=BASE)
    for path, body in [
        ("orders", TICKET | {"id": "3"}),
        ("orders/activate", {"user": "ZZA1234", "id": "1"}),
        ("orders/amend", {"user": "ZZA1234", "id": "2", "qty": 5}),
        ("tmcs", TMC | {"id": "3"}),
        ("quote-requests", {"user": "ZZA1234", "series": "TMC_HSI_001"}),
    ]:
        assert desk.post("unit", f"market/{path}/", 409, **body)["reason"] == "stopped", path
    desk.post("unit", "market/orders/cancel/", user="ZZA1234", id="2")


def test_each_role_sees_and_acts_for_its_own_firm_only(desk):
    desk.trade("ZZA1234", "ABC1001", 2, PRICE)
    desk.trade("ZZM1001", "ABC1001", 3, PRICE)
    for user in ("ZZA1234", "ZZM1001", "ABC1001"):
        desk.order(user, "buy", 1, 25000, id="rests")
    seen = {"unit": {"ZZA1234"}, "manager": {"ZZA1234", "ZZM1001"}, "other": {"ABC1001"}}
    for role, users in seen.items():
        for what in ("orders", "trades"):
            assert {row["user"] for row in desk.get(role, f"market/{what}/")[what]} == users
    firms = {role: {firm for firm, _ in desk.positions(role)} for role in (*seen, "operations")}
    assert (firms["unit"], firms["manager"], firms["other"]) == ({"HKZZA"}, {"HKZZA", "HKZZAMM"}, {"HKABC"})
    assert firms["operations"] == firms["manager"] | firms["other"]
    assert "ZZ" not in str(desk.get("other", "market/ticker/"))

    # The market maker has the same clearer, but is another participant.
    desk.post("unit", "market/orders/cancel/", 404, user="ZZM1001", id="rests")
    desk.post("unit", "clearing/net-downs/", 404, participant="HKZZAMM", series=FUTURE, qty=1)
    assert desk.get("unit", "market/traders/")["users"] == ["ZZA1234", "ZZA1235", "ZZA2001", "ZZA3001"]

    desk.post("operations", "clearing/calls/", kind="day_end")
    assert [(row["clearer"], row["margin"]) for row in desk.get("other", "clearing/calls/")["calls"]] == [
        ("HKCABC", "500000")
    ]
    assert [row["clearer"] for row in desk.get("manager", "clearing/capital/")["clearers"]] == ["HKCZZA"]


def test_a_take_up_moves_the_trade_and_a_retry_books_it_once(desk):
    trade = desk.trade("ABC1001", "ZZM1001", 3, PRICE, give_up="HKZZA")
    assert [row["yours"] for row in desk.get("other", "clearing/give-ups/")["give_ups"]] == [False]
    terms = {"series": FUTURE, "side": "buy", "price": PRICE, "qty": 3}
    assert (
        not desk.api("manager")
        .post("/api/v1/clearing/take-ups/", {"participant": "HKZZAMM", "trade": trade, **terms})
        .json()["ok"]
    )
    desk.post("unit", "clearing/take-ups/", participant="HKZZA", trade=trade, **terms)
    for _ in range(2):
        desk.post("unit", "clearing/take-ups/", participant="HKZZA", request_id="once", **terms)
    assert desk.positions("operations") == {("HKZZA", FUTURE): (6, 0), ("HKZZAMM", FUTURE): (0, 3)}


def test_only_a_trade_of_this_market_is_taken_up_into_an_account(desk, tree):
    trade = desk.trade("ABC1001", "ZZM1001", 3, PRICE, give_up="HKZZA")
    terms = {"participant": "HKZZA", "series": FUTURE, "side": "buy", "price": PRICE, "qty": 3, "account": ACCOUNT}
    assert "outside fill" in desk.post("unit", "clearing/take-ups/", 400, **terms)["text"]
    desk.post("unit", "clearing/take-ups/", trade=trade, **terms)
    assert tree.query({"op": "counters", "account": ACCOUNT})["positions"] == {FUTURE: 3}


def test_the_market_survives_a_crash_and_a_restart_and_its_night_is_audited(desk, process):
    def everything():
        lists = ("clearing/positions/", "clearing/calls/", "clearing/capital/", "market/all-trades/", "market/tmcs/")
        return [desk.get("operations", path) for path in lists], desk.get("manager", "market/orders/")

    def survives():
        before = everything()
        for end in (process.kill, process.stop):
            end()
            process.start()
            assert everything() == before

    for leg in (CALL, PUT):
        for price in (490, 510):
            desk.trade("ZZM1001", "ABC1001", 1, price, leg)
    desk.post("unit", "market/tmcs/", **TMC)
    trade = desk.order("ABC1001", "sell", 1, 1000, "TMC_HSI_001")["trades"][0]["trade"]
    legs = {"prices": {CALL: "495", PUT: "505"}, "consent": ["HKZZA", "HKABC"]}
    desk.post("operations", f"market/trades/{trade}/reprice/", **legs, **WHY)
    desk.post("operations", "clearing/calls/", kind="day_end")
    desk.post("operations", "clearing/capital/HKCZZA/limit/", limit="100000", **WHY)
    desk.post("unit", "market/orders/", **TICKET | {"price": "25000"})
    desk.post("unit", "market/orders/", **TICKET | {"id": "stays", "price": "25000", "tif": "gtc"})
    desk.do("session", phase="after_hours")
    desk.post("unit", "market/orders/", 409, **TICKET | {"id": "3", "price": "30000", "tif": "fak"})
    desk.trade("ZZA1234", "ABC1001", 5, PRICE)
    desk.post("operations", "clearing/capital/HKCZZA/deposit/", amount="1000", **WHY)
    for disconnected in (True, False):
        desk.post("operations", "clearing/capital/HKCABC/disconnect/", disconnected=disconnected, **WHY)
    survives()

    lines = {row["Item"]: row["New Value"] for row in report(desk.api("manager"))}
    assert lines.keys() >= {"Trade Repriced", "Capital Limit", "Capital State", "Deposit", "Refused: price_limit"}
    assert lines["Orders Ended"] == "Day orders cancelled for the after-hours session: 1"
    assert lines["Orders Inactivated"] == "Good-till orders made inactive until the roll: 1"
    assert {row["Item"] for row in report(desk.api("other"))} >= {"Clearer Disconnected", "Clearer Connected"}
    roll("2026-11-17")
    assert [(row["id"], row["state"]) for row in desk.get("unit", "market/orders/")["orders"]] == [("stays", "active")]
    assert "Orders Activated" in {row["Item"] for row in report(desk.api("unit"))}


def test_the_ticket_gives_up_only_to_a_participant_that_can_take_up(desk):
    for name in ("HKNONE", "HKCABC", "HKZZA"):
        assert (
            f"{name} can't take a trade up" in desk.post("unit", "market/orders/", 404, **TICKET, give_up=name)["text"]
        )
    desk.post("unit", "market/tmcs/", 404, **TMC, give_up="HKNONE")
    desk.post("unit", "market/orders/", **TICKET, give_up="hkabc")
    assert [row["give_up"] for row in desk.get("unit", "market/orders/")["orders"]] == ["HKABC"]


def test_take_ups_from_outside_and_a_calls_lines_are_each_firms_own(desk):
    terms = {"participant": "HKZZA", "series": FUTURE, "side": "buy", "qty": 2}
    assert "25220 to 26780" in desk.post("unit", "clearing/take-ups/", 409, price="1", **terms)["text"]
    desk.post("unit", "clearing/take-ups/", price="26100", **terms)
    assert [desk.get(role, "clearing/take-ups/")["total"] for role in ("unit", "manager", "other")] == [1, 1, 0]
    number = desk.post("operations", "clearing/calls/", kind="day_end", clearer="HKCZZA")["calls"][0]["number"]
    (line,) = desk.get("manager", f"clearing/calls/{number}/lines/")["lines"]
    assert (line["series"], line["price"], line["variation"]) == (FUTURE, PRICE, "10000")
    desk.send("other", "get", f"clearing/calls/{number}/lines/", status=404)
    for participant in ("HKZZA", "HKABC"):
        desk.post("other", "clearing/take-ups/1/undo/", 404, participant=participant, **WHY)
    desk.post("unit", "clearing/take-ups/1/undo/", participant="HKZZA", **WHY)
    assert desk.positions("unit") == {}
    assert "Take Up Undone" in {row["Item"] for row in report(desk.api("manager"))}


def test_finalizing_keeps_its_reason_and_trades_are_found_in_lower_case(desk):
    desk.trade("ZZA1234", "ABC1001", 2, PRICE)
    assert len(desk.get("operations", "market/all-trades/", series="hsiz6")["trades"]) == 1
    desk.post("operations", "clearing/finalize/", why="Early close")
    lines = {row["Item"]: row["New Value"] for row in report(desk.api("operations"), "exchange-audit.lis")}
    assert lines["Finalized"].endswith("Reason: Early close") and "Settled" in lines


def test_the_ticket_and_the_strategy_builder_pass_an_smp_on(desk):
    for path, body in (("market/orders/", TICKET), ("market/tmcs/", TMC)):
        assert desk.post("unit", path, **body, smp="X")["open"]
        other_side = desk.post("unit", path, **body | {"id": body["id"] + "s", "side": "sell"}, smp="X")
        assert (other_side["filled"], other_side["open"]) == (0, 0)

"""Why?, by the links that the audit trail gives."""

from tests.insight.desk import order, roll, set_limit, why
from tests.support.world import BASE, DATE, PRICE
from tradeguard.insight import replays
from tradeguard.reports.projector import catch_up

GROSS = {"ptlg": BASE, "counter": "GROSS_FUTURES_LONG"}


def links(client):
    """The audit trail's Why? links by refusal or level, the last of each."""
    assert catch_up(60)
    records = sorted(client.get("/api/v1/audit/").json()["records"], key=lambda record: record["seq"])
    return {record["item"] if "Refused" in record["item"] else record["level"]: record["why"] for record in records}


def replayed(client, link):
    assert why(client, link)["replay"]["state"] == "needed"
    assert client.post(link.replace("/why/", "/api/v1/why/")).json()["replay"]["state"] == "waiting"
    replays.play_waiting()
    return why(client, link)


def terms(answer):
    return [(each["label"], each["amount"]) for each in answer["makeup"]["terms"]]


def ways(answer):
    return {way["kind"]: way for way in answer["ways_out"]}


def breach(market):
    set_limit(market, "GROSS_FUTURES", 1_000_000)
    order(market, 2, "sell", "ABC1001")
    return [order(market, 5), order(market, 1, user="ZZA1235"), order(market, 6)]


def test_a_breach_and_the_refusal_behind_it_today_and_on_later_days(market, api, settings):
    manager = api("manager")
    *_, crossing = breach(market)
    refused = order(market, 7)
    found = links(manager)
    then = why(manager, found["BREACH"])
    assert terms(then) == [("Traded long", "200000"), ("Open long", "1000000")]
    assert then["makeup"]["users"] == [
        {"name": "ZZA1234", "amount": "1100000"},
        {"name": "ZZA1235", "amount": "100000"},
    ]
    assert (then["breach"]["id"], then["day"]["trace"]["points"][-1][1]) == (crossing["id"], 1_200_000)
    assert [each["id"] for each in ways(then)["cancel"]["orders"]] == [crossing["id"]]
    assert (ways(then)["raise"]["value"], ways(then)["raise"]["suggested"]) == (1_200_000, 1_800_000)
    assert "ABC" not in str(then)

    market.call({"op": "cancel", "user": "ZZA1234", "id": crossing["id"]}, actor="test")
    later = why(manager, found["Refused: exposure"])
    assert (later["refusal"]["id"], later["refusal"]["qty"], later["makeup"]) == (refused["id"], 7, then["makeup"])
    assert (later["now"]["value"], list(ways(later)), later["ways_out_now"]) == ("600000", ["unblock"], True)
    assert why(manager, **GROSS)["makeup"] == then["makeup"]
    assert why(manager, found["NOTICE"])["makeup"]["value"] == "500000"

    roll()
    assert why(manager, **GROSS)["breach"]["carried"]
    kept = why(manager, found["Refused: exposure"])
    assert (kept["today"], kept["replay"], kept["makeup"], kept["ways_out"]) == (
        False,
        None,
        then["makeup"],
        then["ways_out"],
    )
    (settings.DATA_DIR / "insight" / f"{DATE}.zip").unlink()
    again = replayed(manager, found["Refused: exposure"])
    assert [again[name] for name in ("makeup", "refusal", "breach")] == [
        kept[name] for name in ("makeup", "refusal", "breach")
    ]


def test_all_that_stands_in_the_way_is_shown_whichever_counter_is_asked_about(market, api):
    set_limit(market, "NET_FUTURES", 1_100_000, own=True)
    set_limit(market, "TOTAL_BUY", 13, tradable="HSIF")
    set_limit(market, "GROSS_FUTURES", 1_000_000)
    order(market, 12)
    for whom in ({"ptlg": BASE}, {"user": "ZZA1235"}):
        market.call({"op": "stop", **whom}, actor="test")

    found = why(api("unit"), ptlg=BASE, counter="ORDER_RATE")["obstacles"]

    titles = ["The group is stopped", "ZZA1235 is stopped", "Blocked: Exposure", "Little room left"]
    assert [each["title"] for each in found] == titles
    assert not found[2]["ready"]
    assert [
        (each["label"], each["text"], list(ways(each))) for each in found[2]["counters"] + found[3]["counters"]
    ] == [
        ("Gross futures long", "1,200,000 against the clearer's limit of 1,000,000.", ["cancel", "raise"]),
        ("Net futures long", "1,200,000 against the Trading Unit's own limit of 1,100,000.", ["cancel", "raise_own"]),
        ("Total buy in HSIF", "12 against the clearer's limit of 13.", ["raise"]),
    ]


def test_the_orders_that_a_breach_cancelled_are_listed(market, api):
    set_limit(market, "CANCEL_ON_BREACH", 1)
    first, small, crossing = breach(market)

    answer = why(api("manager"), **GROSS)

    assert [(each["id"], each["open"], each["amount"]) for each in answer["makeup"]["cancelled"]] == [
        (crossing["id"], 6, "600000"),
        (first["id"], 3, "300000"),
        (small["id"], 1, "100000"),
    ]
    assert [each["amount"] for each in answer["makeup"]["users"]] == ["1100000", "100000"]
    [block] = answer["obstacles"]
    assert (block["ready"], ways(block["counters"][0])["raise"]["suggested"]) == (True, 1_800_000)


def test_a_refusal_by_the_units_own_size_names_it_while_it_stands(market, api):
    set_limit(market, "MAX_SIZE", 4, tradable="HSIF", own=True)
    order(market, 5)
    link = links(api("unit"))["Refused: max_size"]
    answer = why(api("unit"), link)
    assert (list(ways(answer)), answer["ways_out_now"]) == (["change", "raise_own"], True)

    set_limit(market, "MAX_SIZE", 0, tradable="HSIF")
    assert not why(api("unit"), link)["ways_out_now"]


def test_every_kind_of_refusal_is_explained(market, api):
    manager = api("manager")
    set_limit(market, "MAX_SIZE", 10, tradable="HSIF")
    set_limit(market, "PRICE_COLLAR", 100, tradable="HSIF")
    set_limit(market, "MAX_REPEATS", 1)
    set_limit(market, "GROSS_FUTURES", 1_000_000)
    set_limit(market, "HARD_LIMITS", 1)
    resting = order(market, 8)
    reasons = [order(market, 8), order(market, 11), order(market, 1, price="27300"), order(market, 3), order(market, 4)]
    for name, value in (("REDUCE_ONLY", 1), ("MESSAGE_RATE", 1)):
        set_limit(market, "HARD_LIMITS", 0)
        set_limit(market, name, value)
        reasons.append(order(market, 1))
    market.call({"op": "stop", "ptlg": BASE}, actor="test")
    reasons.append(order(market, 1))
    found = links(manager)
    answers = {each["reason"]: why(manager, found[f"Refused: {each['reason']}"]) for each in reasons}
    assert {
        reason: (answer["refusal"]["reason"], ways(answer).get("raise", {}).get("value"))
        for reason, answer in answers.items()
    } == {
        reason: (reason, smallest)
        for reason, smallest in {
            "repeated": 2,
            "max_size": 11,
            "price_collar": 500,
            "would_breach": answers["would_breach"]["refusal"]["qty"] * 100_000 + 800_000,
            "reduce_only": None,
            "message_rate": 2,
            "stopped": None,
        }.items()
    }
    assert "up to 26260" in answers["price_collar"]["refusal"]["detail"]
    assert answers["max_size"]["day"]["trace"]["peak"] == "11"
    assert answers["stopped"]["day"]["stops"][0]["action"] == "stop"
    assert [each["id"] for each in answers["would_breach"]["day"]["refusals"][3]["examples"]] == [
        each["id"] for each in reasons[3:5]
    ]
    second = answers["would_breach"]["day"]["refusals"][3]["last"].replace("+", "%2B")
    hard = replayed(manager, f"/why/?ptlg={BASE}&counter=GROSS_FUTURES_LONG&at={second}")
    assert [each["id"] for each in ways(hard)["cancel"]["orders"]] == [resting["id"]]


def test_a_bad_question_is_refused_by_name(market, api):
    for query, status, text in (
        ({"counter": "NONSENSE"}, 400, "no such counter"),
        ({"counter": "GROSS_FUTURES"}, 400, "no such counter"),
        ({"counter": "OPEN_BUY"}, 400, "needs one"),
        ({"date": "2001-01-01"}, 404, "No business day 2001-01-01"),
        ({"at": "noon"}, 400, "Time must be a time such as"),
    ):
        response = api("manager").get("/api/v1/why/", {"ptlg": BASE, **query})
        assert (response.status_code, text in response.json()["text"]) == (status, True), response.json()
    assert why(api("manager"), ptlg=BASE, counter="OPEN_BUY", tradable="NONE")["makeup"] is None


def test_a_refusal_for_the_after_hours_price_limit(market, api):
    manager = api("manager")
    assert market.call({"op": "session", "phase": "after_hours"}, actor="test")["ok"]
    assert order(market, 1, price=2 * int(PRICE), t1=True)["reason"] == "price_limit"

    answer = why(manager, links(manager)["Refused: price_limit"])

    assert answer["refusal"]["text"] == "Outside the after-hours price limit"
    assert "may" in answer["refusal"]["detail"] and list(ways(answer)) == ["change"]

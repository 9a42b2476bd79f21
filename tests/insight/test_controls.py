"""Why? and What if? for listed only, an order's value and quote protection."""

from tests.insight.desk import order, set_limit, what_if, why
from tests.insight.test_why import links, ways
from tests.support.world import BASE, FUTURE, PRICE


def quote(market, id):
    command = {"op": "quote", "user": "ZZA1234", "id": id, "series": FUTURE, "bid": {"price": PRICE, "qty": 20}}
    return market.call(command, actor="ZZA1234")


def tried(name, value, **more):
    return {"kind": "limit", "ptlg": BASE, "name": name, "value": value, **more}


def refusals(group):
    return {each["reason"]: each["count"] for each in group["refusals"]}


def test_their_refusals_are_explained(market, api):
    manager = api("manager")
    for name, value in (("MAX_ORDER_VALUE", 30_000_000), ("QUOTE_FILLS", 10), ("QUOTE_FREEZE", 3600)):
        set_limit(market, name, value)
    assert quote(market, "q1")["ok"] and order(market, 12, "sell", "ABC1001")["filled"] == 12
    refused = [quote(market, "q2"), order(market, 10_000)]
    set_limit(market, "LISTED_ONLY", 1)
    refused.append(order(market, 1, series="MHIZ6"))
    found = links(manager)
    answers = {each["reason"]: why(manager, found[f"Refused: {each['reason']}"]) for each in refused}
    assert {reason: ways(answer).get("raise", {}).get("value") for reason, answer in answers.items()} == {
        "quote_protection": 13,
        "order_value": int(refused[1]["value"]),
        "not_listed": None,
    }
    assert "Quotes in HSI were pulled" in str(answers["quote_protection"])


def test_they_can_be_tried_on_a_stored_day(market, api):
    manager = api("manager")
    quote(market, "q1")
    order(market, 12, "sell", "ABC1001")
    quote(market, "q2")
    order(market, 1, series="MHIZ6")

    def refused_with(*changes):
        return refusals(what_if(manager, {"changes": changes})[BASE])

    assert refused_with(tried("QUOTE_FILLS", 10), tried("QUOTE_FREEZE", 3600)) == {"quote_protection": 1}
    assert refused_with(tried("MAX_ORDER_VALUE", 1)) == {"order_value": 3}
    assert refused_with(tried("LISTED_ONLY", 1)) == {"not_listed": 1}
    added = {"kind": "tradable", "ptlg": BASE, "tradable": "MHIF", "value": 1}
    assert refused_with(tried("LISTED_ONLY", 1), added) == {}
    assert refused_with(tried("MAX_SIZE", 0, tradable="MHIF"), added) == {"max_size": 1}
    assert refused_with(tried("LISTED_ONLY", 1), added, added | {"tradable": "HSIF", "value": 0}) == {"not_listed": 2}
    unfrozen = what_if(manager, {"changes": [tried("QUOTE_FILLS", 10), tried("QUOTE_FREEZE", 0)]})[BASE]
    assert (unfrozen["differs"], unfrozen["refused"], unfrozen["pulls"]["count"]) == (True, 0, 1)

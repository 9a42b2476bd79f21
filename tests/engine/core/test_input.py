"""A bad line is `invalid`, names its field, and changes nothing."""

import json

import pytest

from tests.engine.desk import leg, why
from tradeguard.engine.protocol import codec, commands
from tradeguard.engine.protocol.codec import MAX_DEPTH, MAX_LINE

ORDER = {"op": "order", "user": "a1", "id": "x", "series": "FUT", "side": "buy", "price": 100, "qty": 1}
WRONG = {
    "op": ['"launch"', "1", "null"],
    "user": ['""', "1", "null"],
    "id": ['""', "1", '"a\\nb"', json.dumps("x" * 65)],
    "series": ["[]", json.dumps("x" * 129)],
    "side": ['"BUY"', "true"],
    "qty": ["0", "-1", "1.5", "true", '"1"', "null", "1000000001", "9" * 30],
    "price": [
        *["0", "-1", "100.5", "true", "null", "[1]", "{}", "1000000001", "1e10", "1e-9", "9" * 80, "1e" + "9" * 30],
        *map(json.dumps, ["", ".", " 100", "100\n", "1,000", "1_000", "0x10", "１００", "NaN", "Infinity", "1e999999"]),
        *map(json.dumps, ["1e-999999999", "100.000000001", "1" + "0" * 100_000]),
    ],
    "tif": ['"ioc"', '"gtd"', "null"],
    "until": ['"2026-12-01"', '"2026-02-30"', "20261201"],
    "customer": ["1", '"a\\u0000"', json.dumps("x" * 129)],
    "info": ["{}", *map(json.dumps, ["a\r", "a\x01", "a\x85", "a\u2028", "a\u202e"])],
    "at": ['"noon"', "0", '"9999-12-31T23:59:59"'],
    "colour": ['"red"'],
}


def order_with(field, literal):
    return json.dumps(ORDER | {field: "@"}).replace('"@"', literal).encode()


def refusal_of(desk, line):
    before = desk.machine.snapshot()
    reply = desk.send_line(line)
    assert why(reply) == "invalid" and len(reply["text"]) <= 300
    assert (desk.events, desk.machine.snapshot()) == ([], before)
    return reply["text"]


@pytest.mark.parametrize("field", WRONG)
def test_a_wrong_value(desk, field):
    for literal in WRONG[field]:
        assert f"`{field}`" in refusal_of(desk, order_with(field, literal)), literal[:80]
    assert desk.send(**ORDER)["ok"]


@pytest.mark.parametrize("field", ORDER)
def test_a_missing_field(desk, field):
    assert f"`{field}`" in refusal_of(desk, json.dumps({k: v for k, v in ORDER.items() if k != field}).encode())


@pytest.mark.parametrize(
    "command, named",
    [
        ({"op": "quote", "user": "a1", "id": "q", "series": "FUT", "ask": {"price": 1, "qty": 0}}, "`ask.qty`"),
        ({"op": "quote", "user": "a1", "id": "q", "series": "FUT", "bid": {"qty": 1}}, "`price`"),
        ({"op": "block", "user": "a1", "id": "b", "legs": [leg("buy", 1), leg("hold", 1)]}, "`legs[1].side`"),
        ({"op": "block", "user": "a1", "id": "b", "legs": [leg("buy", 1)] * 51}, "`legs`"),
        ({"op": "mass_quote", "user": "a1", "quotes": [{"id": "q", "series": "FUT"}] * 1001}, "`quotes`"),
        ({"op": "batch", "commands": [ORDER]}, "`commands[0].op`"),
        ({"op": "batch", "commands": [{"op": "batch", "commands": []}]}, "`commands[0].op`"),
        ({"op": "unblock", "ptlg": "BASE", "check": "STOP"}, "`check`"),
        ({"op": "unblock", "ptlg": "BASE", "check": "POSITION"}, "`tradable`"),
        ({"op": "unblock", "ptlg": "BASE", "check": "EXPOSURE", "tradable": "HSIF"}, "`tradable`"),
        ({"op": "risk_functions", "enabled": 0}, "`enabled`"),
        ({"op": "roll", "date": "17/11/2026"}, "`date`"),
        (ORDER | {"op": "check"}, "`id`"),
        (ORDER | {"tif": "gtd", "until": "2026-11-15"}, "`until`"),
    ],
)
def test_faults_of_other_commands(desk, command, named):
    assert named in refusal_of(desk, json.dumps(command).encode())


def test_what_is_not_a_json_object(desk):
    whole = json.dumps(ORDER).encode()
    for line in [b"[]", b"1", b"null", b"order", b"\0", whole[:-1], whole * 2, order_with("price", "NaN")]:
        assert refusal_of(desk, line)
    assert "UTF-8" in refusal_of(desk, whole.replace(b'"x"', b'"\xff"'))


@pytest.mark.parametrize("literal", ["0.3", '"0.3"', "0.30", '"0.300000000"', "3e-1", '"3E-1"', '".3"', '"+0.3"'])
def test_a_price_is_read_exactly_and_leaves_as_a_string(desk, literal):
    desk.list("FUT", tick=0.1)
    assert desk.send_line(order_with("price", literal))["ok"]
    assert desk.ok("book", series="FUT")["bids"] == [["0.3", 1]]


@pytest.mark.parametrize("price", ["999999999.99999999", "1000000000", "-1000000000", "-0.00000001", "0"])
@pytest.mark.parametrize("quoted", [False, True])
def test_the_ends_of_the_price_range(desk, price, quoted):
    legs = [{"series": "FUT", "ratio": 1}, {"series": "MINI", "ratio": -1}]
    desk.list("FINE", "combo", legs=legs, tick="0.00000001")
    assert desk.send_line(order_with("price", json.dumps(price) if quoted else price).replace(b"FUT", b"FINE"))["ok"]
    assert desk.ok("book", series="FINE")["bids"] == [[price, 1]]


@pytest.mark.parametrize(
    "series, price, advice", [("FUT", "100.5", "100 or 101"), ("FUT", "0.5", "1"), ("SPREAD", "-0.5", "-1 or 0")]
)
def test_a_price_off_the_tick_is_told_its_neighbours(desk, series, price, advice):
    assert desk.order("buy", 1, price, series)["text"] == f"`price` must be a multiple of 1, such as {advice}"


def test_what_is_ignored_or_allowed(desk):
    longest = {"id": "單" * 64, "customer": "x" * 128, "qty": 10**9}
    line = json.dumps(ORDER | longest | {"note": {"any": ["[" * 999, 1.5]}, "expect": {"ok": False}})
    assert desk.send_line(b"\xef\xbb\xbf" + line.encode() + b"\r")["ok"]


@pytest.mark.parametrize("text", ["", "陳\u3000大文", "Chan\xa0Tai Man", "\ue000", "=1+1", '<b>"\\'])
def test_free_text_comes_back_as_it_went_in(desk, text):
    desk.amend(desk.rest("buy", 1, customer=text), info=text)
    [order] = desk.ok("orders", user="a1")["orders"]
    assert order["customer"] == order["info"] == text


def test_the_limits_of_nesting_and_length(desk):
    def nested(depth):
        return b'{"op":"tick","note":' + b"[" * (depth - 1) + b"]" * (depth - 1) + b"}"

    assert desk.send_line(nested(MAX_DEPTH))["ok"]
    for depth in (MAX_DEPTH + 1, 100_000):
        assert f"{MAX_DEPTH} deep" in refusal_of(desk, nested(depth))
    assert "longer than" in refusal_of(desk, b" " * MAX_LINE + nested(2))


def test_the_lowest_price_and_a_missing_one(desk):
    desk.list("FUT", tick="0.00000001")
    assert desk.order("buy", 1, "0.00000001")["ok"]
    assert desk.order("buy", 1, None)["text"] == "`price` is missing"


@pytest.mark.parametrize(
    "terms",
    [
        {"inactive": True, "tif": "fak"},
        {"auction": True, "tif": "fak", "price": None},
        {"auction": True},
        {"position": ["open"]},
    ],
)
def test_fields_that_do_not_go_together(desk, terms):
    assert refusal_of(desk, json.dumps(ORDER | terms).encode())


def test_a_check_has_an_orders_fields_in_their_order_but_for_the_id():
    fields = ("p", "S", "buy", 1, "2.5", "fak", None, "a customer")
    order = json.loads(codec.encode(commands.Order(fields[0], "1", *fields[1:], at="09:30")))
    check = json.loads(codec.encode(commands.Check(*fields, at="09:30")))
    assert list(order) == ["op", "user", "id", "series", "side", "qty", "price", "tif", "customer", "at"]
    assert list(check.items()) == [("op", "check"), *[item for item in order.items() if item[0] not in ("op", "id")]]
    assert not isinstance(codec.convert(check), commands.Order)

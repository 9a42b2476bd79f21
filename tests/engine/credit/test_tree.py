import pytest

from tests.engine.credit.firm import Firm, account, array, holding
from tests.engine.desk import instrument, remove, user, why
from tradeguard.engine.core.recount import differences


@pytest.mark.parametrize(
    ("command", "reason", "words"),
    [
        (account("FIRM", "CLIENT"), "invalid", "would make a cycle: FIRM"),
        (account("FIRM", "FIRM"), "invalid", "would make a cycle: FIRM"),
        (account("NEW", "ONE"), "invalid", "ONE has a participant"),
        (account("NEW", "FIRM", clearer="CZ"), "unknown_account", "no account FIRM"),
        (account("NEW", None, "Z"), "invalid", "`clearer` of Z is CZ"),
        (account("ONE", "CLIENT"), "invalid", "ONE exists with another"),
        (account("NEW", "FIRM", "A", code="TWO"), "invalid", "`code` TWO is that of TWO"),
        (user("z1", "Z") | {"account": "ONE"}, "unknown_account", "Z has no account ONE"),
        (holding("FUT", 1, "CLIENT"), "invalid", "CLIENT has no participant"),
        (holding("SPREAD", 1), "invalid", "SPREAD is a combination"),
        (holding("FUT", 1, price=-1), "invalid", "`price`"),
        (array("FUT", losses=[1] * 15), "invalid", "losses"),
        (array("FUT", losses=["x"] * 16), "invalid", "`losses` must be a number"),
        (array("FUT") | {"commodity": "NONE"}, "unknown_commodity", "NONE"),
        ({"op": "price", "prices": {"FUT": 1, "NONE": 1}}, "unknown_series", "NONE"),
        ({"op": "limit", "account": "ONE", "name": "ORDER_RATE", "value": 1}, "invalid", "a limit of a group"),
        ({"op": "limit", "account": "ONE", "ptlg": "BASE", "name": "MAX_LOSS", "value": 1}, "invalid", "exactly one"),
        (remove("account", "CLIENT"), "invalid", "CLIENT can't be removed: ONE is below it"),
        (remove("account", "ONE"), "invalid", "ONE can't be removed: it is the default of a1"),
    ],
)
def test_a_fault_is_refused_by_name_and_nothing_of_its_batch_is_applied(firm, command, reason, words):
    before = firm.machine.snapshot()
    reply = firm.batch(account("FINE", "FIRM", "A"), holding("FUT", 3, "FINE"), command)
    assert (why(reply), firm.machine.snapshot()) == (reason, before)
    assert words in reply["text"]


def test_the_tree_may_be_eight_deep_and_a_move_counts_what_is_below(firm):
    assert firm.batch(*[account(f"L{depth}", f"L{depth - 1}" if depth > 1 else None) for depth in range(1, 9)])["ok"]
    assert "more than 8 deep" in firm.send(**account("L9", "L8"))["text"]
    assert "more than 8 deep" in firm.send(**account("FIRM", "L6"))["text"]
    firm.hold("FUT", 2)
    firm.ok(**account("FIRM", "L5"))
    assert (firm.figure("MARGIN", "L1"), firm.figure("MARGIN", "L6")) == (200, 0)


def test_an_account_goes_only_when_nothing_needs_it(firm):
    def why_not():
        return firm.send(**remove("account", "TWO"))["text"].partition(": ")[2]

    firm.hold("FUT", 1, "TWO")
    assert why_not() == "it has a position in FUT"
    firm.hold("FUT", 0, "TWO")
    id = firm.rest("buy", 1, account="TWO")
    assert why_not() == "it has open orders"
    firm.cancel(id)
    assert "only with a roll" in why_not()
    firm.ok("equity", account="TWO", amount=5)
    assert firm.roll(remove("account", "TWO"))["ok"]
    assert why(firm.order("buy", 1, account="TWO")) == "unknown_account"
    assert firm.figure("EQUITY", "FIRM") == 0


def test_a_position_outlives_the_roll_until_its_series_expires(firm):
    firm.list("FUT", multiplier=10, settlement=100, expiry=firm.date.isoformat())
    firm.ok(**array("FUT"))
    firm.trade("buy", 2)
    firm.rest("buy", 1, 90, tif="gtc")
    firm.mark(FUT=103)
    firm.roll()
    assert (firm.positions(), firm.figure("EQUITY"), firm.figure("WORST_MARGIN")) == ({}, 60, 0)


def test_a_series_that_is_listed_afresh_starts_with_no_position_and_no_array(firm):
    firm.ok(**array("FUT"))
    firm.hold("FUT", 2)
    assert firm.roll(remove("series", "FUT"), instrument("FUT", settlement=7), holding("FUT", 1))["ok"]
    assert (firm.positions(), firm.figure("MARGIN"), firm.figure("PNL")) == ({"FUT": 1}, 100, 0)


def test_with_a_roll_a_settlement_closes_the_old_day_and_a_holding_opens_the_new(firm):
    firm.hold("FUT", 1)
    assert firm.roll(holding("FUT", 3, price=104), instrument("FUT", multiplier=10, settlement=105))["ok"]
    assert (firm.figure("PNL"), firm.figure("EQUITY")) == (30, 80)


def test_a_position_with_no_price_takes_the_first_mark(firm):
    firm.hold("CALL", 4)
    firm.hold("CALL", 1, "TWO", price=9)
    firm.restart()
    firm.trade("buy", 1, 12, "CALL", "a2")
    assert (firm.figure("PNL"), firm.figure("PNL", "TWO")) == (0, 3)


def test_the_inventory_lists_the_tree_its_limits_and_the_defaults(firm):
    firm.set("MAX_LONG", 5, tradable="HSIF")
    found = firm.ok("inventory")
    limit = {"name": "MAX_LONG", "tradable": "HSIF", "value": 5, "own": False}
    one = {"account": "ONE", "clearer": "CA", "parent": "CLIENT", "participant": "A", "code": "ONE", "limits": [limit]}
    assert one in found["accounts"]
    assert [each["user"] for each in found["users"] if each.get("account") == "ONE"] == ["a1"]


@pytest.mark.parametrize(
    ("spoil", "found"),
    [
        (lambda one: one.holdings["FUT"].add_position(1), "ONE has position in FUT at 3, where the recount gives 2"),
        (lambda one: one.holdings["FUT"].add_open(True, -1, True), "ONE has LONG in HSIF at 2, where"),
        (lambda one: one.parent.add_margin(0, 1), "CLIENT has WORST_MARGIN at 27001, where"),
        (lambda one: one.add_exact_profit(1), "FIRM has PNL at 1, where"),
    ],
)
def test_the_recount_finds_a_miscounted_account(spoil, found):
    firm = Firm()
    firm.ok(**array("FUT"))
    firm.trade("buy", 2)
    firm.rest("buy", 1)
    spoil(firm.machine.state.account("ONE"))
    assert any(str(each).startswith(found) for each in differences(firm.machine.state))

"""Creating, naming, moving and removing accounts. The `tree` fixture also holds the tables to the engine."""

import pytest

from tests.limits.desk import audit, default, item, move, new_account, of_account, remove, rename
from tests.support.world import ACCOUNT, ALGO, CLIENTS, FIRM, FUTURE, HOUSE, OTHER_ACCOUNT, SIBLING, UNASSIGNED
from tradeguard.client import EngineUnavailable
from tradeguard.exchange import agreement
from tradeguard.limits.models import Limit
from tradeguard.ptlg.models import Account, TradingId
from tradeguard.web import outbox

NEW = "HKCZZA_N.1"
TITLE = "渡輪（香港） مكتب <b>"


def chain(depth):
    names = [f"HKCZZA_L{level}" for level in range(1, depth + 1)]
    return [edit for name, parent in zip(names, ["", *names], strict=False) for edit in new_account(name, None, parent)]


def test_an_account_is_made_whole_in_one_save_whatever_the_order(tree):
    edits = [*new_account(NEW, "HKZZA", "HKCZZA_P"), *new_account("HKCZZA_P", None, FIRM), rename(NEW, TITLE)]
    tree.save(of_account(NEW, "MAX_LONG", 2, "HSIF"), default("ZZA2001", NEW), *edits)
    made = tree.accounts()[NEW]
    assert [made[name] for name in ("title", "code", "parent", "users")] == [TITLE, "N.1", "HKCZZA_P", ["ZZA2001"]]
    assert tree.order(3, "ZZA2001")["reason"] == "account_position"
    assert "ZZA2001" in tree.members(ALGO)
    assert ("manager", "Update", "IntraDay", "Display name", None, TITLE) in audit()
    assert "HKCZZA_P" not in str(tree.get("changes/", "unit"))
    tree.save(remove("HKCZZA_P"), remove(NEW), default("ZZA2001", NEW, 0))
    assert NEW not in tree.accounts() and tree.order(3, "ZZA2001")["ok"]
    assert tree.get(f"changes/?account={NEW}&search=long")["changes"][0]["ended"] == "replaced"


def test_a_trading_id_keeps_its_default_account_when_it_changes_group(tree):
    tree.save(item("user", UNASSIGNED, 1, ALGO))
    tree.save(default(UNASSIGNED, ACCOUNT), of_account(ACCOUNT, "LIQUIDATE_ONLY", 1))
    tree.roll()
    assert UNASSIGNED in tree.members(ALGO)
    assert tree.order(1, UNASSIGNED)["reason"] == "liquidate_only"


def test_a_parent_and_its_child_change_places_in_one_save(tree):
    tree.save(move(FIRM, CLIENTS), move(CLIENTS, ""))
    assert [tree.accounts()[name]["parent"] for name in (FIRM, CLIENTS)] == [CLIENTS, None]


def test_a_tree_may_be_eight_deep_and_no_deeper(tree):
    assert "would be 9 deep, and it may be at most 8" in tree.save(*chain(9), status=400)["text"]
    tree.save(*chain(8))
    assert f"With {FIRM} under HKCZZA_L6 the tree would be 9" in tree.save(move(FIRM, "HKCZZA_L6"), status=400)["text"]
    tree.save(move(FIRM, "HKCZZA_L5"))


MISFITS = [
    ([move(FIRM, CLIENTS)], f"{FIRM} can't go under {CLIENTS}: it would be below itself, which is a cycle"),
    ([move(FIRM, FIRM)], "which is a cycle"),
    ([move(SIBLING, ACCOUNT)], f"{ACCOUNT} trades, so it can have no accounts below it"),
    ([move(ACCOUNT, OTHER_ACCOUNT)], f"{OTHER_ACCOUNT} is not one of your accounts"),
    ([move(ACCOUNT, FIRM), move(ACCOUNT, "")], "two different values"),
    ([move(ACCOUNT, FIRM) | {"effective": "next_day"}], "changes at once"),
    ([remove(CLIENTS)], f"{CLIENTS} has {ACCOUNT} below it"),
    ([remove(ACCOUNT), of_account(ACCOUNT, "MAX_LOSS", 0, effective="next_day")], "both changed and removed"),
    (new_account(ACCOUNT, "HKZZA"), f"There is already an account {ACCOUNT}"),
    (new_account(NEW, "HKABC"), "HKABC is not one of your participants"),
    (new_account("HKCZZA_HKZZA_BASE"), "An account's name is HKCZZA_ and then"),
    ([*new_account(NEW), of_account(NEW, "MAX_LOSS", 1, effective="next_day")], "Save it first"),
    ([rename(FIRM, "two\nlines")], "one line of at most 100"),
    ([rename(FIRM, "x" * 101)], "100 characters"),
    ([default("ZZA1234", FIRM)], "only holds other accounts"),
    ([default("ZZA1234", HOUSE)], "has no trading ID ZZA1234"),
    ([default("ZZA1234", ACCOUNT), default("ZZA1234", SIBLING)], "two default accounts"),
]


def test_what_does_not_fit_the_tree_is_refused_by_name(tree):
    before = tree.accounts()
    for edits, words in MISFITS:
        assert words in str(tree.save(rename(HOUSE, "not saved"), *edits, status=400))
    assert tree.accounts() == before


def test_only_its_own_manager_shapes_a_firms_tree(tree):
    for edits in (new_account(NEW), new_account(ACCOUNT), [rename(ACCOUNT, "x")], [remove(ACCOUNT)]):
        assert "is not one of your accounts" in tree.save(*edits, role="other", status=404)["text"]
    assert "can only ask for a limit" in tree.save(move(ACCOUNT, ""), role="unit", status=400)["text"]


def test_an_account_that_is_in_use_stays(tree):
    tree.call("holding", account=ACCOUNT, series=FUTURE, qty=1)
    for ask in (tree.review, tree.save):
        text = ask(remove(ACCOUNT), status=409)["text"]
        assert ACCOUNT in text and f"it has a position in {FUTURE}" in text
    tree.save(default("ZZA1234", SIBLING), of_account(HOUSE, "MAX_LOSS", 1, effective="next_day"))
    assert "is the default account of ZZA1234" in tree.save(remove(SIBLING), status=400)["text"]
    assert "limits are pending" in tree.save(remove(HOUSE), status=400)["text"]
    assert len(tree.accounts()) == 5


@pytest.mark.parametrize(
    ("limited", "edits", "waits"),
    [
        (of_account(CLIENTS, "MAX_MARGIN", 1), [move(ACCOUNT, FIRM)], True),
        (of_account(CLIENTS, "MAX_LONG", 1, "HSIF", effective="next_day"), [move(ACCOUNT, FIRM)], True),
        (of_account(FIRM, "LIQUIDATE_ONLY", 1), [move(CLIENTS, "")], True),
        (of_account(FIRM, "MAX_MARGIN", 1), [move(ACCOUNT, FIRM)], False),
        (of_account(CLIENTS, "WARN_PERCENT", 60), [move(ACCOUNT, FIRM)], False),
        (of_account(CLIENTS, "MAX_MARGIN", 1), [move(HOUSE, CLIENTS)], False),
        (of_account(CLIENTS, "CREDIT_LINE", 0), [move(HOUSE, CLIENTS)], True),  # its equity would count there
        (of_account(ACCOUNT, "MAX_LOSS", 1), [default("ZZA1234", SIBLING)], True),
        (of_account(CLIENTS, "MAX_LOSS", 1), [default("ZZA1234", SIBLING)], False),
        (of_account(FIRM, "MAX_LOSS", 1), [default("ZZA1234", ACCOUNT, 0)], True),
        (of_account(FIRM, "MAX_LOSS", 1), [default("ZZA1235", ACCOUNT)], False),
        (of_account(FIRM, "MAX_LOSS", 1), [remove(SIBLING)], True),
        (of_account(FIRM, "MAX_LOSS", 1), [rename(FIRM, "Firm"), *new_account(NEW, None, FIRM)], False),
        (of_account(FIRM, "MAX_LOSS", 1), [*new_account(NEW, "HKZZA", FIRM), of_account(NEW, "MAX_LOSS", 1)], True),
    ],
)
def test_four_eyes_holds_what_takes_orders_out_from_under_a_limit(tree, limited, edits, waits):
    tree.save(limited, default("ZZA1234", ACCOUNT))
    tree.post("four-eyes/", {"enabled": True})
    saved = tree.save(*edits)
    assert {each["state"] for each in saved["changes"]} == {"waiting" if waits else "in_force"}
    if waits:
        assert tree.approve(saved)["state"] == "in_force"


def test_a_waiting_account_is_approved_with_its_limits_or_not_at_all(tree):
    tree.post("four-eyes/", {"enabled": True})
    tree.save(*new_account(NEW, "HKZZA", FIRM), of_account(NEW, "MAX_LOSS", 1))
    for change in tree.pending():
        assert "as a whole" in tree.post("changes/withdraw/", {"ids": [change["id"]]}, status=409)["text"]


def test_a_waiting_move_is_stale_once_the_account_has_moved(tree):
    tree.save(of_account(FIRM, "MAX_MARGIN", 1))
    tree.post("four-eyes/", {"enabled": True})
    asked = tree.save(move(ACCOUNT, ""))
    tree.save(move(ACCOUNT, FIRM))
    assert "has changed since this was asked" in tree.approve(asked, status=409)["text"]


def test_no_move_is_a_way_out_of_a_stop(tree):
    tree.save(default("ZZA1234", ACCOUNT))
    tree.post(f"accounts/{CLIENTS}/stop/", {})
    for edit in (move(ACCOUNT, FIRM), default("ZZA1234", ACCOUNT, 0)):
        assert "unstop it first" in tree.save(edit, status=409)["text"]
    tree.save(default("ZZA1234", SIBLING), move(HOUSE, CLIENTS))
    assert tree.order(1)["reason"] == "stopped"


def test_a_request_that_meets_a_stop_or_a_position_goes_on_waiting(tree):
    tree.save(of_account(CLIENTS, "MAX_MARGIN", 1))
    tree.post("four-eyes/", {"enabled": True})
    moved, removed = tree.save(move(ACCOUNT, FIRM)), tree.save(remove(SIBLING))
    tree.post(f"accounts/{CLIENTS}/stop/", {})
    tree.call("holding", account=SIBLING, series=FUTURE, qty=1)
    for refused in (tree.review(move(ACCOUNT, ""), status=409), tree.approve(moved, status=409)):
        assert refused["text"].startswith(f"{CLIENTS} is stopped.")
    assert "it has a position" in tree.approve(removed, status=409)["text"]
    tree.post(f"accounts/{CLIENTS}/unstop/", {})
    tree.call("holding", account=SIBLING, series=FUTURE, qty=0)
    assert [tree.approve(each)["state"] for each in (moved, removed)] == ["in_force"] * 2


def test_saves_made_while_the_engine_is_away_build_on_each_other(tree, monkeypatch):
    def away():
        raise EngineUnavailable("It is away")

    with monkeypatch.context() as patch:
        patch.setattr(outbox, "engine", away)
        patch.setattr(outbox, "wait_for", lambda row: row)
        tree.save(*new_account(NEW), rename(NEW, "first"))
        tree.save(rename(NEW, "second"))
        assert tree.save(move(ACCOUNT, NEW), of_account(NEW, "MAX_MARGIN", 0))["changes"][0]["state"] == "sending"
        assert NEW not in tree.accounts("unit")
    outbox.deliver()
    assert tree.accounts()[NEW]["title"] == "second"
    assert tree.order(1, account=ACCOUNT)["reason"] == "credit"


def test_the_health_check_names_a_difference_in_an_account(tree):
    tree.save(default("ZZA1234", ACCOUNT), of_account(FIRM, "MAX_LOSS", 5))
    for rows, field, wrong, words in (
        (Limit.objects.all(), "value", 6, f"Maximum loss of account {FIRM}: the console has 6, and the engine has 5"),
        (Account.objects.filter(name=HOUSE), "parent", None, f"Account {HOUSE}: the console has one of HKZZAMM"),
        (TradingId.objects.filter(name="ZZA1234"), "account", None, f"with the default account {ACCOUNT}"),
    ):
        [right] = rows.values_list(field, flat=True)
        rows.update(**{field: wrong})
        agrees, why = agreement.probe()
        assert not agrees and words in why
        rows.update(**{field: right})


def test_a_firm_goes_only_after_its_accounts(tree, logins):
    def operate(path, status=200, **body):
        return tree.post(f"exchange/{path}", {"reason": "A test", **body}, "operations", status)

    operate("participants/", clearer="HKCOOPS", participant="HKOOPS")
    logins["other"].firm = "HKCOOPS"
    logins["other"].save()
    tree.save(*new_account("HKCOOPS_TOP"), *new_account("HKCOOPS_A", "HKOOPS", "HKCOOPS_TOP"), role="other")
    assert "it has accounts, and its clearer still has accounts" in operate("participants/HKOOPS/delete/", 409)["text"]
    tree.save(remove("HKCOOPS_TOP"), remove("HKCOOPS_A"), role="other")
    operate("logins/other/revoke/")
    operate("participants/HKOOPS/delete/")
    tree.roll()
    assert "HKOOPS" not in str(tree.get("participants/", "operations"))

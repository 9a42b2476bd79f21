"""Accounts in limits files. The `tree` fixture also holds the tables to the engine."""

import pytest

from tests.limits.desk import default, move, of_account, remove, rename
from tests.support.world import ACCOUNT, BASE, CLIENTS, FIRM, HOUSE, OTHER_ACCOUNT, SIBLING
from tradeguard.sheets.limits_file import parse


def settings(desk):
    return {name: {**desk.account(name), "version": 0} for name in desk.accounts()}


def test_three_hundred_accounts_are_set_up_from_one_file(tree):
    rows = ["Our accounts", "Account,Limit,Value,Remove,Tradable"]
    for n in range(300):
        name = f"hkczza_c{n}"
        rows += [f"{name},Account parent,HKCZZA_G{n % 10}", f"{name},ACCOUNT_PARTICIPANT,hkzza"]
        rows += [f"{name},ACCOUNT_TITLE,客戶（{n}）", f"{name},CREDIT_LINE,1,000,000", f"{name},MAX_LONG,{n},N,HSIF"]
    rows += [f"HKCZZA_G{n},ACCOUNT_{rest}" for n in range(10) for rest in ("PARTICIPANT,", f"PARENT,{FIRM}")]
    rows += ["HKCZZA_C7,ACCOUNT_DEFAULT_FOR,zza1234", "HKCZZA_C7,WARN_PERCENT,60", f"{BASE},WARN_PERCENT,61"]
    file = "\r\n".join(rows).encode("utf-16")
    review = tree.upload(file, query="&dry_run=1")
    assert len(tree.accounts()) == 5 and review["breaches_known"] and "300 accounts have" in review["warnings"][0]
    tree.upload(file, query=f"&digest={review['digest']}")
    accounts = tree.accounts()
    assert len(accounts) == 315
    assert (accounts["HKCZZA_C7"]["title"], accounts["HKCZZA_C7"]["parent"]) == ("客戶（7）", "HKCZZA_G7")
    assert accounts["HKCZZA_C7"]["limits"] == {"CREDIT_LINE": 1_000_000, "WARN_PERCENT": 60}
    assert (tree.order(8)["reason"], tree.order(7)["ok"]) == ("account_position", True)
    assert tree.upload(file)["changes"] == []


@pytest.mark.parametrize("form", ["csv", "csv?readable=1", "xlsx?readable=1"])
def test_an_export_restores_the_tree_and_its_limits(tree, form):
    titles = {FIRM: "=1+1", CLIENTS: '渡輪, "Ltd"', ACCOUNT: "007", SIBLING: "1,000"}
    limits = [of_account(FIRM, "MAX_SHORT", 4, "HSIF"), of_account(SIBLING, "MARGIN_PERCENT", 133)]
    tree.save(*(rename(*each) for each in titles.items()), *limits, default("ZZA1234", SIBLING))
    before, file = settings(tree), tree.get(f"exports/limits.{form}")
    assert tree.upload(file, "next_day")["changes"] == []
    tree.save(default("ZZA1234", SIBLING, 0), remove(SIBLING), move(ACCOUNT, ""), remove(CLIENTS), rename(HOUSE, "x"))
    tree.save(of_account(FIRM, "MAX_SHORT", 5, "HSIF"), of_account(FIRM, "MAX_LOSS", 5))
    tree.upload(file)
    assert settings(tree) == before


def test_y_removes_an_account_a_default_or_a_position_limit(tree):
    tree.save(default("ZZA1234", ACCOUNT), *(of_account(FIRM, name, 4, "HSIF") for name in ("MAX_LONG", "MAX_SHORT")))
    tree.upload(f"{SIBLING},ACCOUNT_PARTICIPANT,,Y\n{ACCOUNT},ACCOUNT_DEFAULT_FOR,ZZA1234,Y\n{FIRM},MAX_LONG,,Y,HSIF")
    assert SIBLING not in tree.accounts() and tree.accounts()[ACCOUNT]["users"] == []
    assert [each["name"] for each in tree.account(FIRM)["in_force"]] == ["MAX_SHORT"]


def test_every_fault_is_named_by_its_line_and_nothing_is_imported(tree):
    lines = {
        f"{HOUSE},MAX_LOSS,5m": None,
        f"{FIRM},ACCOUNT_PARENT,{CLIENTS}": "which is a cycle",
        f"{ACCOUNT},ACCOUNT_PARTICIPANT,HKZZAMM": "is HKZZA, and never changes",
        f"{ACCOUNT},ACCOUNT_TITLE,Ferry, Ltd": "needs quotation marks",
        f"{SIBLING},ACCOUNT_TITLE,One": None,
        f"{SIBLING},ACCOUNT_TITLE,Two": "differs here and on line 5",
        f"{SIBLING},ACCOUNT_PARNET,{FIRM}": "The nearest is ACCOUNT_PARENT",
        f"{BASE},CREDIT_LINE,0": "CREDIT_LINE is a limit of an account",
        f"{SIBLING},ORDER_RATE,5": "ORDER_RATE is a limit of a group",
        f"{OTHER_ACCOUNT},MAX_LOSS,0": "is not one of your accounts",
        "HKCZZA_TYPO,MAX_LOSS,0": "HKCZZA_TYPO is not one of your accounts",
    }
    before = tree.accounts()
    faults = {each["line"]: each["text"] for each in tree.upload("\n".join(lines), status=400)["faults"]}
    for line, words in enumerate(lines.values(), 1):
        assert words in faults[line] if words else line not in faults
    assert tree.accounts() == before
    assert "use the intraday import" in tree.upload(f"{ACCOUNT},ACCOUNT_PARENT,", "next_day", status=400)["text"]


@pytest.mark.parametrize("title", ["Credit line,reviewed", "Account title,Our firm", "Max loss,Max margin"])
def test_a_title_with_an_accounts_words_is_still_a_title(title):
    file = parse(f"{title}\n{BASE},ORDER_RATE,5".encode())
    assert (file.faults, file.tree, [row.line for row in file.rows]) == ([], [], [2])


def test_a_header_may_call_the_first_column_account_unless_it_has_one_of_groups():
    assert parse(f"Value,Limit,Account\n5,MAX_LOSS,{FIRM}".encode()).rows == [(2, FIRM, "MAX_LOSS", "", 5)]
    assert parse(f"Account,Limit,Value,Group\n77,ORDER_RATE,5,{BASE}".encode()).rows == [(2, BASE, "ORDER_RATE", "", 5)]

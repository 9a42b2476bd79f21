"""An account's limits take the path of a group's. The `tree` fixture also holds the tables to the engine."""

import pytest

from tests.limits.desk import audit, limit, of_account
from tests.support.world import ACCOUNT, ALGO, BASE, CLIENTS, DATE, FIRM, FUTURE, HOUSE, OTHER_ACCOUNT, SIBLING
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.server import kill
from tradeguard.limits import trial
from tradeguard.limits.expiry import expire_due

M = 1_000_000


def section(desk, name, role="manager"):
    return next(each for each in desk.get("morning/", role)["sections"] if each["name"] == name)["findings"]


def test_a_limit_on_a_parent_refuses_orders_below_it_and_is_history(tree):
    tree.save(of_account(CLIENTS, "MAX_LONG", 5, "HSIF"), limit("ORDER_RATE", 50))
    assert tree.order(3, account=ACCOUNT)["ok"]
    assert tree.order(3, account=SIBLING)["reason"] == "account_position"
    tree.save(of_account(CLIENTS, "MAX_LONG", 6, "HSIF"))
    assert tree.order(3, account=SIBLING)["ok"]
    assert tree.account(CLIENTS)["tradables"] == {"HSIF": {"MAX_LONG": 6, "MAX_SHORT": NO_LIMIT}}
    history = tree.get(f"changes/?account={CLIENTS}")["changes"]
    assert [(each["new"], each["ended"]) for each in history] == [(6, ""), (5, "replaced")]
    assert audit()[-1] == ("manager", "Update", "IntraDay", "MAX_LONG HSIF", "5", "6")
    assert tree.get("changes/?search=clients")["total"] == 2


@pytest.mark.parametrize(
    ("name", "tradable", "start", "tighter", "looser"),
    [
        ("MAX_LOSS", "", M, 5, 2 * M),
        ("MAX_LONG", "HSIF", 9, 8, 10),
        ("MAX_SHORT", "HSIF", 9, 0, NO_LIMIT),
        ("MAX_MARGIN", "", M, 0, 2 * M),
        ("CREDIT_LINE", "", M, 0, NO_LIMIT),
        ("MARGIN_PERCENT", "", 133, 150, 100),
        ("LIQUIDATE_ONLY", "", 0, 1, 0),
    ],
)
def test_four_eyes_lets_a_cut_through_and_holds_a_raise(tree, name, tradable, start, tighter, looser):
    tree.save(of_account(FIRM, name, start, tradable))
    tree.post("four-eyes/", {"enabled": True})
    cut, raised = (tree.save(of_account(FIRM, name, value, tradable)) for value in (tighter, looser))
    assert [each["changes"][0]["state"] for each in (cut, raised)] == ["in_force", "waiting"]
    assert [each["value"] for each in tree.account(FIRM)["in_force"]] == [tighter]
    tree.approve(raised, "manager", 403)
    tree.approve(raised)
    settings = tree.account(FIRM)
    assert (settings["tradables"].get(tradable) or settings["limits"]).get(name, NO_LIMIT) == looser


@pytest.mark.parametrize("account", [FIRM, ACCOUNT])
def test_a_staged_limit_comes_with_the_roll_unless_it_would_undo_a_later_cut(tree, account):
    tree.save(of_account(account, "MAX_MARGIN", 2 * M))
    tree.save(*(of_account(account, name, 3 * M, effective="next_day") for name in ("MAX_MARGIN", "MAX_LOSS")))
    tree.save(of_account(account, "MAX_MARGIN", M))
    assert [tree.account(account)["next_day"]["limits"][name] for name in ("MAX_MARGIN", "MAX_LOSS")] == [M, 3 * M]
    assert [each["subject"] for each in section(tree, "held")] == [account]
    tree.roll()
    assert tree.accounts()[account]["limits"] == {"MAX_MARGIN": M, "MAX_LOSS": 3 * M}
    assert tree.confirm_all()["confirmed"] == 1
    tree.roll()
    assert tree.accounts()[account]["limits"]["MAX_MARGIN"] == 3 * M


def test_a_staged_limit_is_withdrawn(tree):
    [number] = tree.save(of_account(FIRM, "MAX_LOSS", M, effective="next_day"))["change_sets"]
    assert tree.accounts()[FIRM]["pending"] == 1
    assert tree.post("changes/withdraw/", {"change_set": number})["withdrawn"] == 1
    tree.roll()
    assert tree.accounts()[FIRM]["limits"] == {}


@pytest.mark.parametrize("account", [FIRM, ACCOUNT])
def test_raises_expire_at_their_time_and_at_the_roll(tree, clock, news, account):
    tree.save(of_account(account, "MAX_MARGIN", M), of_account(account, "MAX_LONG", 5, "HSIF"))
    tree.save(of_account(account, "MAX_MARGIN", 9 * M), expires_at=f"{DATE}T11:00+08:00")
    tree.save(of_account(account, "MAX_LONG", 50, "HSIF"), expires_at_roll=True)
    assert [each["back_to"] for each in tree.account(account)["in_force"]] == [M, 5]
    assert [each["subject"] for each in section(tree, "expiring")] == [account] * 2
    assert len(section(tree, "expiring", "unit")) == (2 if account == ACCOUNT else 0)
    assert tree.order(11, account=ACCOUNT)["ok"]
    clock(f"{DATE} 11:00")
    expire_due()
    assert tree.order(1, account=ACCOUNT)["reason"] == "credit"
    assert (news[-1].kind, news[-1].participant) == ("expired", "HKZZA" if account == ACCOUNT else "")
    tree.roll()
    assert tree.order(6, account=ACCOUNT)["reason"] == "account_position"
    assert tree.account(account)["expiring"] == []


def test_a_colleagues_change_is_not_overwritten_unseen(tree):
    versions = {f"account:{FIRM}": tree.account(FIRM)["version"]}
    tree.save(of_account(FIRM, "MAX_LOSS", M), role="approver")
    refused = tree.save(of_account(FIRM, "MAX_LOSS", 2 * M), versions=versions, status=409)
    assert [(each["account"], each["theirs"]) for each in refused["conflicts"]] == [(FIRM, M)]
    tree.save(of_account(FIRM, "MAX_MARGIN", M), versions=versions)
    tree.save(of_account(FIRM, "MAX_LOSS", 2 * M), versions=refused["versions"])


def test_a_loss_block_that_the_review_did_not_show_stops_the_save_and_unblock_lifts_it(tree):
    tree.call("holding", account=ACCOUNT, series=FUTURE, qty=10)
    cut = of_account(CLIENTS, "MAX_LOSS", 1000)
    digest = tree.review(cut)["digest"]
    tree.call("price", prices={FUTURE: "25900"})
    assert f"would block {CLIENTS}" in tree.save(cut, digest=digest, status=409)["text"]
    review = tree.review(cut)
    assert [(each["account"], each["counter"]) for each in review["breaches"]] == [(CLIENTS, "LOSS")]
    tree.save(cut, digest=review["digest"])
    assert tree.order(1, account=ACCOUNT)["reason"] == "liquidate_only"
    assert [each["subject"] for each in section(tree, "blocked")] == [CLIENTS]
    assert section(tree, "blocked", "unit") == section(tree, "blocked", "other") == []
    assert tree.post(f"accounts/{CLIENTS}/unblock/", {"check": "LOSS"}, status=409)["reason"] == "still_over_limit"
    tree.save(of_account(CLIENTS, "MAX_LOSS", M))
    tree.post(f"accounts/{CLIENTS}/unblock/", {"check": "LOSS"})
    assert tree.order(1, account=ACCOUNT)["ok"]


def test_the_buttons_cover_an_account_and_all_below_it(tree):
    tree.order(1, account=ACCOUNT), tree.order(1)
    assert tree.post(f"accounts/{FIRM}/kill/", {}, "unit", 404)["reason"] == "unknown_account"
    assert tree.post(f"accounts/{FIRM}/kill/", {})["cancelled"] == 1
    assert (tree.order(1, account=SIBLING)["reason"], tree.order(1)["ok"]) == ("stopped", True)
    tree.post(f"accounts/{FIRM}/unstop/", {})
    assert tree.order(1, account=SIBLING)["ok"]


def test_the_command_line_kills_an_account(tree, settings, capsys):
    tree.order(1, account=ACCOUNT)
    assert kill.main(["--account", CLIENTS, "--data", str(settings.DATA_DIR)]) == 0
    assert f"{CLIENTS} is stopped. Orders cancelled: 1." in capsys.readouterr().out
    assert kill.main(["--account", "HKCZZA_NONE", "--data", str(settings.DATA_DIR)]) == 1


def test_a_unit_asks_for_its_own_accounts_limit_and_sees_nothing_above_it(tree):
    tree.save(of_account(FIRM, "MAX_LOSS", M), of_account(ACCOUNT, "MAX_LOSS", M))
    asked = tree.save(of_account(ACCOUNT, "MAX_LOSS", 2 * M), role="unit")
    assert tree.accounts()[ACCOUNT]["limits"] == {"MAX_LOSS": M}
    tree.approve(asked)
    assert tree.accounts()[ACCOUNT]["limits"] == {"MAX_LOSS": 2 * M}
    for account in (FIRM, HOUSE, OTHER_ACCOUNT):
        tree.save(of_account(account, "MAX_LOSS", 9), role="unit", status=404)
        tree.account(account, "unit", 404)
    assert sorted(tree.accounts("unit")) == [ACCOUNT, SIBLING]
    for path in ("accounts/", f"accounts/{ACCOUNT}/settings/", "changes/", "exports/limits.csv", "morning/"):
        shown = str(tree.get(path, "unit"))
        assert not [name for name in (FIRM, CLIENTS, HOUSE) if name in shown], path
        assert "HKCZZA" not in str(tree.api("other").get(f"/api/v1/{path}").content)


MISFITS = [
    (of_account(FIRM, "ORDER_RATE", 1), 400, "ORDER_RATE is a limit of a group"),
    (limit("MAX_LOSS", 1), 400, "MAX_LOSS is a limit of an account"),
    (of_account(FIRM, "MAX_LONG", 1), 400, "MAX_LONG is set for a tradable"),
    (of_account(FIRM, "MAX_LONG", 1, "NONE"), 400, "There is no tradable NONE"),
    (of_account(FIRM, "MARGIN_PERCENT", 99), 400, "from 100 to 1,000"),
    (of_account(FIRM, "MAX_LOSS", 1, ptlg=BASE), 400, "either ptlg or account"),
    (of_account(FIRM, "a@example.com", 1, kind="recipient"), 400, "An account has no change of the kind"),
    (of_account(OTHER_ACCOUNT, "MAX_LOSS", 1), 404, "is not one of your accounts"),
    (limit("WARN_PERCENT", 9, ptlg=f"account:{FIRM}"), 404, "is not one of your groups"),
]


def test_a_limit_that_does_not_fit_is_refused_by_name(tree):
    for edit, status, words in MISFITS:
        assert words in str(tree.save(edit, status=status))


def test_a_credit_line_with_no_collar_is_warned_of(tree):
    line = of_account(CLIENTS, "CREDIT_LINE", M)
    [warning] = tree.review(line)["warnings"]
    assert f"{CLIENTS} has a credit line, but there is no price collar in {ALGO}, {BASE}." in warning
    tree.save(line, limit("PRICE_COLLAR", 100, "HSIF", ALGO))
    assert f"no price collar in {BASE}." in tree.account(CLIENTS)["warnings"][0]
    assert [each["subject"] for each in section(tree, "no-collar")] == [BASE]
    tree.save(limit("PRICE_COLLAR", 100, "HSIF"))
    assert tree.account(CLIENTS)["warnings"] == section(tree, "no-collar") == []


def test_what_if_is_given_an_accounts_limit(tree, logins):
    command = {"op": "limit", "account": FIRM, "name": "WARN_PERCENT", "value": 60}
    [number] = tree.save(of_account(FIRM, "WARN_PERCENT", 60, effective="next_day"))["change_sets"]
    assert trial.of_change_set(logins["manager"], number) == [command]
    assert trial.of_file(logins["manager"], f"{FIRM},WARN_PERCENT,60\n{FIRM},ACCOUNT_TITLE,x".encode()) == [command]

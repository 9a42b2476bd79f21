"""What accounts leave in the alerts, the mail, the audit trail and the reports, and who may see it."""

import json

import pytest
from django.core.management import call_command

from tests.alerts.servers import receiver
from tests.credit.desk import account_limit, do, hold, price
from tests.reports.desk import download, order, report, roll
from tests.support.world import ACCOUNT, BASE, CLIENTS, DATE, FIRM, FUTURE, HOUSE, OTHER_ACCOUNT, SIBLING
from tests.web.test_health import samples
from tradeguard.alerts import delivery
from tradeguard.alerts.models import Alert, Mail
from tradeguard.limits.models import MutedLevel, Recipient
from tradeguard.ptlg.models import Group
from tradeguard.reports import layouts, tasks
from tradeguard.reports.projector import catch_up

FILL = {"user": "ZZA1234", "series": FUTURE, "side": "buy", "qty": 2, "price": "26100", "trade_id": "T1"}


@pytest.fixture
def addresses(tree, logins):
    for name in ("manager", "unit", "other"):
        logins[name].email = f"{name}@example.com"
        logins[name].save()
    Recipient.objects.create(group=Group.objects.get(name=BASE), email="desk@example.com")


def alerts(client, **query):
    assert catch_up(60)
    found = client.get("/api/v1/alerts/", query).json()["alerts"]
    return [(each["account"], each["level"], each["title"]) for each in reversed(found)]


def mailed():
    assert catch_up(60)
    return [(each.address.partition("@")[0], each.subject) for each in Mail.objects.order_by("id")]


def test_a_loss_alerts_once_at_each_level_and_only_those_who_may_see_the_account(tree, api, addresses):
    hold(tree, ACCOUNT, 2)
    account_limit(tree, ACCOUNT, "MAX_LOSS", 100_000)
    account_limit(tree, CLIENTS, "MAX_LOSS", 105_000)
    for mark in (25_400, 26_000, 25_400, 25_100, 24_900):
        price(tree, mark)

    own = [(ACCOUNT, level, "Loss") for level in ("notice", "warning", "breach")]
    assert alerts(api("unit")) == alerts(api("manager"), account=ACCOUNT) == own
    assert len(alerts(api("manager"))) == 6
    assert alerts(api("other")) == alerts(api("unit"), account=CLIENTS) == []
    assert mailed() == [
        ("desk", f"NOTICE Breach Event - {ACCOUNT} - feed"),
        *(
            (who, f"{word} Breach Event - {name} - feed")
            for word in ("WARN", "BREACH")
            for who, name in (("desk", ACCOUNT), ("manager", ACCOUNT), ("manager", CLIENTS))
        ),
    ]
    assert CLIENTS not in api("unit").get("/api/v1/mail/").content.decode()
    assert "Account: HKCZZA_A1\nUser: feed\nRisk Check: Loss\n" in Mail.objects.earliest("id").body


def test_an_unblock_makes_the_next_breach_news_and_a_muted_level_is_not_mailed(tree, api, addresses):
    MutedLevel.objects.create(group=Group.objects.get(name=BASE), level="breach")
    hold(tree, ACCOUNT, 2)
    account_limit(tree, ACCOUNT, "MAX_LOSS", 100_000)
    for _ in range(2):
        price(tree, 24_900)
        price(tree, 26_000)
        do(tree, "unblock", account=ACCOUNT, check="LOSS")
    assert [title for *_, title in alerts(api("manager"))] == ["Loss", "Unblocked: loss"] * 2
    assert [who for who, _ in mailed()] == ["manager"] * 2


def test_funds_that_hover_around_zero_alert_once(tree, api):
    hold(tree, ACCOUNT, 1)
    account_limit(tree, ACCOUNT, "CREDIT_LINE", 100_000)
    for mark in (25_999, 26_001) * 5:
        price(tree, mark)
    assert alerts(api("unit")) == [(ACCOUNT, "breach", "Short of funds")]
    assert Alert.objects.get().text == "-50 available, with a credit line of 100,000"
    assert [row["New Value"] for row in report(api("unit"), category="Breach") if row["Event Level"]] == ["-50"]


def test_a_gap_that_trips_a_thousand_accounts_is_one_mail_and_holds_up_no_kill_switch(tree, api, addresses):
    names = [f"HKCZZA_C{number:04}" for number in range(1000)]
    commands = []
    for number, name in enumerate(names):
        commands += [
            {"op": "account", "account": name, "clearer": "HKCZZA", "parent": FIRM, "participant": "HKZZA"},
            {"op": "holding", "account": name, "series": FUTURE if number else "HSIH7", "qty": 1},
            {"op": "limit", "account": name, "name": "MAX_LOSS", "value": 1000},
        ]
    do(tree, "batch", commands=commands)
    with receiver() as server:
        api("operations").post("/api/v1/webhook-hosts/", {"origin": server.origin})
        api("manager").post("/api/v1/webhooks/", {"url": server.origin})
        price(tree, 24_000)
        assert mailed() == [(who, "BREACH Breach Event - 999 accounts") for who in ("desk", "manager")]
        price(tree, 24_000, "HSIH7")
        do(tree, "kill", account=FIRM)
        assert mailed()[2:] == [
            ("manager", f"KILL SWITCH requested from RX GUI - {FIRM}"),
            ("desk", "TradeGuard: Kill Switch on a parent account"),
        ]
        delivery.send_due()
    sent = [json.loads(body)["data"] for *_, body in server.posts]
    assert [(each["title"], each["account"]) for each in sent[:3]] == [
        ("999 accounts at breach", ""),
        ("Kill Switch", FIRM),
        ("Loss", names[1]),
    ]
    lines = Mail.objects.earliest("id").body.splitlines()
    assert (lines[0].partition(", ")[0], lines[200]) == (f"{names[1]}: Loss", "And 799 more.")
    assert Alert.objects.filter(kind="level").count() == 1000
    assert [FIRM in each["body"] for each in api("unit").get("/api/v1/mail/").json()["mail"]] == [False]


def test_the_trail_has_an_account_s_day_and_a_unit_none_of_a_parent_s_figures(tree, api):
    hold(tree, ACCOUNT, 2)
    hold(tree, HOUSE, 3)
    account_limit(tree, FIRM, "MAX_MARGIN", 654_321)
    assert order(tree, 2, account=ACCOUNT)["account"] == FIRM
    do(tree, "kill", actor="manager", account=CLIENTS)
    assert not tree.call({"op": "unblock", "account": SIBLING, "check": "EXPOSURE"}, actor="manager")["ok"]

    def items(who, **query):
        rows = report(api(who), **query)
        return [(row["Account"], row["Item"]) for row in rows if row["Account"] and row["Category"] != "Ref Data"]

    refusal = (ACCOUNT, f"Refused: credit by {FIRM}")
    assert items("unit") == [(ACCOUNT, "Opening Position"), refusal, (SIBLING, "UNBLOCK EXPOSURE (refused)")]
    assert items("manager", account=FIRM.lower()) == [(FIRM, "ACCOUNT"), refusal]
    assert (CLIENTS, "KILL SWITCH") in items("manager")
    for path in ("audit.lis", "utilization.lis"):
        assert b"500000" in download(api("manager"), path)
        assert b"654321" not in download(api("unit"), path) and b"500000" not in download(api("unit"), path)
        assert b"ZZA" not in download(api("other"), path)
    (record,) = api("unit").get("/api/v1/audit/", {"category": "Breach"}).json()["records"]
    assert record["why"].startswith(f"/why/?account={ACCOUNT}&counter=WORST_MARGIN")
    call_command("verify_audit")


def test_a_firm_with_no_account_keeps_hkats_s_layouts(market, api):
    order(market, 1)
    do(market, "account", account=OTHER_ACCOUNT, clearer="HKCABC", participant="HKABC")
    hold(market, OTHER_ACCOUNT, 1)
    assert tuple(report(api("manager"))[0]) == layouts.AUDIT
    assert tuple(report(api("manager"), "utilization.lis")[0]) == layouts.UTILIZATION
    assert tuple(report(api("other"))[0]) == (*layouts.AUDIT, "Account")


def test_peaks_are_reported_live_and_after_the_roll(tree, api):
    account_limit(tree, ACCOUNT, "MAX_LOSS", 100_000)
    account_limit(tree, FIRM, "MAX_MARGIN", 1_000_000)
    hold(tree, ACCOUNT, 2)
    for mark in (25_200, 25_900):
        price(tree, mark)

    def peaks(who):
        rows = report(api(who), "utilization.lis", date=DATE)
        return [(row["Account"], row["Risk Type"], row["Max Utilization"], row["Max Utilization %"]) for row in rows]

    for _ in range(2):
        assert peaks("manager") == [(ACCOUNT, "LOSS", "80000", "80.00%"), (FIRM, "WORST_MARGIN", "200000", "20.00%")]
        assert (peaks("unit"), peaks("other")) == (peaks("manager")[:1], [])
        roll("2026-11-17")
    (peak,) = api("manager").get("/api/v1/utilization/", {"date": DATE, "account": ACCOUNT}).json()["peaks"]
    assert peak["why"].startswith(f"/why/?account={ACCOUNT}&counter=LOSS")


def test_the_morning_lists_an_account_s_near_miss_with_its_why(tree, logins):
    account_limit(tree, ACCOUNT, "MAX_LOSS", 100_000)
    hold(tree, ACCOUNT, 2)
    price(tree, 25_200)
    roll("2026-11-17")
    (finding,) = tasks.near_misses(logins["unit"]).findings
    assert (finding.subject, finding.text) == (ACCOUNT, "Loss reached 80,000 of 100,000 (80.0%)")
    assert finding.url.startswith(f"/why/?account={ACCOUNT}&counter=LOSS")


def test_metrics_show_each_login_the_accounts_that_it_may_see(tree, api):
    hold(tree, ACCOUNT, 2)
    account_limit(tree, ACCOUNT, "MAX_LOSS", 100_000)
    price(tree, 24_900)
    do(tree, "stop", account=FIRM)
    mine = samples(api("unit"))

    def gauge(name, *labels):
        return mine.get((f"tradeguard_account_{name}", *sorted(["HKCZZA", "HKZZA", ACCOUNT, *labels])))

    assert [gauge("counter", name) for name in ("PNL", "LOSS", "MARGIN", "AVAILABLE")] == [
        -110_000,
        110_000,
        200_000,
        None,
    ]
    assert (gauge("limit", "LOSS"), gauge("limit", "WORST_MARGIN")) == (100_000, None)
    assert (gauge("stopped"), gauge("blocks"), gauge("levels", "breach"), gauge("open_orders")) == (1, 1, 1, 0)
    assert FIRM not in str(mine) and HOUSE not in str(mine) and "ZZA" not in str(samples(api("other")))
    assert samples(api("manager"))["tradeguard_account_counter", "", "HKCZZA", FIRM, "PNL"] == -110_000


def test_prices_are_set_whole_or_not_at_all_and_audited_with_their_reason(tree, api):
    hold(tree, ACCOUNT, 1)

    def post(prices, **more):
        status = api("operations").post("/api/v1/prices/", {"prices": prices, **more}).status_code
        return status, do(tree, "counters", account=ACCOUNT)["counters"]["PNL"]

    assert post({FUTURE: 26_010}) == (200, "500")
    assert post({FUTURE: "26020", "NONE": 1}) == (404, "500")
    for bad in ({}, {FUTURE: "NaN"}, {FUTURE: None}, {"": 1}, dict.fromkeys(map(str, range(10_001)), 1)):
        assert post(bad) == (400, "500")
    assert post({FUTURE: "25999.5"}, why="The feed is stuck") == (200, "-25")
    marks = [row for row in report(api("operations"), "exchange-audit.lis") if row["Item"].startswith("Mark")]
    assert [(row["User"], row["New Value"], row["Reason"]) for row in marks] == [
        ("operations", "25999.5", "The feed is stuck")
    ]


def test_an_outside_fill_counts_once_and_is_audited_under_whoever_vouched_for_it(tree, api):
    def post(**fields):
        return api("manager").post("/api/v1/outside-fills/", FILL | fields)

    assert [post(account=ACCOUNT, source="Broker").status_code for _ in range(2)] == [200, 200]
    assert {post(account=name).json()["reason"] for name in (OTHER_ACCOUNT, HOUSE, FIRM)} == {"unknown_account"}
    assert post(user="ABC1001").status_code == 404
    answer = do(tree, "counters", account=ACCOUNT)
    assert (answer["positions"], answer["counters"]["PNL"]) == ({FUTURE: 2}, "-10000")
    (row,) = [row for row in report(api("unit")) if row["Item"] == "Outside Fill"]
    assert (row["User"], row["Account"]) == ("manager", ACCOUNT)
    assert row["New Value"] == f"Trade T1 from Broker: buy 2 {FUTURE} at 26100, for ZZA1234"


def test_under_four_eyes_one_manager_makes_no_equity_from_outside_fills(tree, api):
    assert api("manager").post("/api/v1/four-eyes/", {"enabled": True}).status_code == 200
    reply = api("manager").post("/api/v1/outside-fills/", FILL | {"account": ACCOUNT, "price": "1"})
    assert (reply.status_code, reply.json()["text"][:15]) == (403, "Four eyes is on")
    assert do(tree, "counters", account=ACCOUNT)["counters"]["EQUITY"] == "0"

"""Utilization over a range of days, and the yearly review."""

import io
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, timedelta
from hashlib import sha256

import openpyxl
import pytest
from django.db import connection

from tests.insight.desk import order, roll
from tests.limits.desk import Desk, limit, of_account, tomorrow
from tests.reports.desk import cancel, report
from tests.support.world import ACCOUNT, ALGO, BASE, DATE, FIRM, accounts
from tradeguard.exchange.provision import provision
from tradeguard.insight import review_pack
from tradeguard.insight.models import ReviewPack
from tradeguard.limits.models import BusinessDay
from tradeguard.web.locks import exclusive


@pytest.fixture
def desk(market, api):
    return Desk(market, api)


@pytest.fixture
def three_days(desk):
    """Gross futures: 300,000 of 250,000; then 800,000 of 2m; and today 100,000."""
    desk.save(limit("GROSS_FUTURES", 250_000), tomorrow("GROSS_FUTURES", 2_000_000), note="=1+1")
    breach = order(desk.engine, 3)
    assert [order(desk.engine, 1)["reason"] for _ in range(80)] == ["exposure"] * 80
    cancel(desk.engine, breach)
    desk.post(f"ptlgs/{BASE}/unblock/", {"check": "EXPOSURE"})
    roll(17)
    order(desk.engine, 8)
    order(desk.engine, 9, user="ABC1001")
    roll(18)
    order(desk.engine, 1)
    return desk


def sheets(desk, pack):
    book = openpyxl.load_workbook(io.BytesIO(desk.get(f"reviews/{pack['id']}/pack.xlsx")))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    tables = {sheet.title: list(sheet.values) for sheet in book}
    return {name: [dict(zip(rows[0], row, strict=False)) for row in rows[1:]] for name, rows in tables.items()}


def row_of(tables, name, label):
    [row] = [row for row in tables["Limits"] if (row["Name"], row["Limit"]) == (name, label)]
    return row


def test_a_range_gives_the_highest_peak_and_the_fullest_moment(three_days):
    desk = three_days

    def peak(query):
        [found] = desk.get(f"utilization/?q=GROSS_FUTURES_LONG&{query}")["peaks"]
        return found

    whole = peak(f"since={DATE}")
    assert (whole["value"], whole["percent"], whole["date"]) == ("800000", "40.0", "2026-11-17")
    assert whole["fullest"]["percent"] == "120.0" and DATE in whole["fullest"]["why"]
    assert peak("since=2026-11-17")["fullest"] is None
    assert peak(f"since=2020-01-01&date={DATE}")["value"] == "300000"
    order(desk.engine, 8)
    assert peak(f"since={DATE}&ptlg={BASE.lower()}")["value"] == "900000"
    rows = report(desk.api("manager"), "utilization.lis", since=DATE, date="2026-11-17", q="GROSS_FUTURES_LONG")
    assert [(row["PTLG"], row["Max Utilization"]) for row in rows] == [(BASE, "800000")]
    assert "is after" in desk.get("utilization/?since=2026-11-19", status=400)["text"]


def test_the_pack_has_each_limit_with_what_became_of_it(three_days):
    desk = three_days
    provision(accounts(), actor="set-up")
    desk.save(of_account(FIRM, "MAX_LONG", 1, "HSIF"), of_account(ACCOUNT, "MAX_MARGIN", 500_000))
    assert order(desk.engine, 1, account=ACCOUNT)["ok"] and not order(desk.engine, 1, account=ACCOUNT)["ok"]
    tables = sheets(desk, desk.post("reviews/", {"since": "2026-01-01"}))

    gross = row_of(tables, BASE, "Gross futures")
    expected = {"In force now": 2_000_000, "Days used": 3, "Peak": 800_000, "Peak's day": "2026-11-17"}
    expected |= {"Highest utilization": 1.2, "Its day": DATE, "Breaches": 1, "Orders refused": 80, "Changes": 2}
    assert {name: gross[name] for name in expected} == expected
    advised = desk.get(f"advice/?ptlg={BASE}")["advice"]
    assert gross["Advice"] == 1_200_000 == next(each["value"] for each in advised if each["name"] == "GROSS_FUTURES")
    assert row_of(tables, ALGO, "Order rate")["In force now"] == "No limit"
    assert row_of(tables, FIRM, "Maximum long")["Orders refused"] == 1
    assert row_of(tables, ACCOUNT, "Maximum margin")["Highest utilization"] == 0.2
    assert [row["Times"] for row in tables["Breaches"]] == [1, 80, 1]
    assert "=1+1" in [row.get("Reason") for row in tables["Changes"]]
    assert "The records begin on" in str(tables["Summary"]) and "ABC" not in str(tables)

    first_day = row_of(sheets(desk, desk.post("reviews/", {"since": DATE, "until": DATE})), BASE, "Gross futures")
    assert (first_day["Peak"], first_day["Days used"]) == (300_000, 1)


@pytest.mark.django_db(transaction=True)
def test_a_large_pack_is_the_same_from_a_child_process(three_days, monkeypatch):
    desk, days = three_days, {"since": DATE}
    small = sheets(desk, desk.post("reviews/", days))
    monkeypatch.setattr(review_pack, "LARGE", 1)
    monkeypatch.setattr(review_pack, "_limits", None)  # so this process can't make it
    large = sheets(desk, desk.post("reviews/", days))
    assert row_of(large, BASE, "Gross futures")["Days used"] == 3
    assert large | {"Summary": []} == small | {"Summary": []}

    def post():
        with closing(connection):
            return desk.post("reviews/", days, status=429)

    with exclusive("review-pack"), ThreadPoolExecutor() as other:
        assert other.submit(post).result()["reason"] == "busy"


def test_a_signature_is_of_the_very_file_and_ends_mornings_reminder(desk):
    def reminders(role="manager"):
        return [each["severity"] for each in desk.get("morning/", role)["sections"] if each["name"] == "review"]

    assert reminders() == []
    for days, severity in ((340, "notice"), (365, "warning")):
        BusinessDay.objects.create(date=date.fromisoformat(DATE) - timedelta(days=days))
        assert (reminders(), reminders("unit")) == ([severity], [])
    desk.post("reviews/", {"since": DATE, "until": "2026-11-17"}, status=400)
    pack = desk.post("reviews/", {"since": desk.get("reviews/")["since"]})
    path = f"reviews/{pack['id']}/"
    desk.save(limit("ORDER_RATE", 5))
    digest = sha256(desk.get(f"{path}pack.xlsx")).hexdigest()
    desk.post(f"{path}sign/", {"sha256": "0" * 64}, status=409)
    assert reminders() == ["warning"]

    desk.post(f"{path}sign/", {"sha256": digest, "comment": "No findings"}, "approver")
    desk.post(f"{path}sign/", {"sha256": digest}, status=409)
    [record] = desk.get("audit/?q=Signed")["records"]
    assert (record["user"], record["new"], record["reason"]) == ("approver", digest, "No findings")
    assert (reminders(), reminders("other"), desk.get("reviews/")["due"]) == ([], ["warning"], "2027-11-16")

    for _ in range(11):
        desk.post("reviews/", {"since": DATE})
    assert ReviewPack.objects.count() == 11
    ReviewPack.objects.filter(id=pack["id"]).update(content=b"other")
    assert desk.get(f"{path}pack.xlsx", status=409)["reason"] == "damaged"

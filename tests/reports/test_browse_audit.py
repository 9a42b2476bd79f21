from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.world import ALGO, BASE, OTHER
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.limits.models import BusinessDay
from tradeguard.reports import selectors
from tradeguard.reports.lines import Line

ZZA = (1, "HKCZZA", "HKZZA")


@pytest.fixture
def trail(write_trail):
    for day in (13, 16):
        BusinessDay.objects.create(date=date(2026, 11, day))
    write_trail([Line(*ZZA, BASE, "Ref Data", item="Friday")], date(2026, 11, 13))
    write_trail(
        [
            Line(*ZZA, BASE, "Ref Data", "manager", item="100% change"),
            Line(*ZZA, ALGO, "Breach", "ZZA2001", item="Refused: max_size", level="BREACH", order_id="Ord-7"),
            Line(1, "HKCABC", "HKABC", OTHER, "Ref Data", item="theirs"),
            Line(1, category="Access", item="Login"),
        ]
    )


@pytest.mark.parametrize(
    ("role", "query", "expected"),
    [
        ("manager", {}, [3, 2]),
        ("other", {}, [4]),
        ("other", {"ptlg": BASE}, []),
        ("other", {"clearer": "HKCZZA"}, []),
        ("operations", {}, [5, 4, 3, 2]),
        ("operations", {"clearer": "HKCABC"}, [4]),
        ("unit", {"date": "2026-11-13"}, [1]),
        ("unit", {"category": "Breach"}, [3]),
        ("unit", {"ptlg": BASE}, [2]),
        ("unit", {"user": "ZZA2001"}, [3]),
        ("unit", {"q": "ord-7 refused"}, [3]),
        ("unit", {"q": "%"}, [2]),
        ("unit", {"user": "zza2001", "ptlg": ALGO.lower()}, [3]),
        ("operations", {"before": 5, "limit": 2}, [4, 3]),
    ],
)
def test_filters(trail, api, role, query, expected):
    page = api(role).get("/api/v1/audit/", query).json()
    assert [record["seq"] for record in page["records"]] == expected
    assert page["more"] == ("limit" in query)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("Update: GROSS_FUTURES Next day", [1]),
        ("No limit → 15,000,000", [1]),
        ("ref data gross futures", [1]),
        ("Max Order Size in HSIF: 1,200 of 1,000 · order o1 Buy", [2]),
        ("breach hsif", [2]),
        ("no limit 1,200", []),
    ],
)
def test_a_search_finds_the_words_on_screen(write_trail, api, words, expected):
    change = {"action": "Update", "effective": "Next Day", "old": str(NO_LIMIT), "new": "15000000"}
    size = {"level": "BREACH", "counter": "MAX_SIZE", "tradable": "HSIF", "old": "1000", "new": "1200"}
    write_trail(
        [
            Line(*ZZA, BASE, "Ref Data", item="GROSS_FUTURES", **change),
            Line(*ZZA, BASE, "Breach", item="Refused: max_size", order_id="o1", side="Buy", **size),
        ]
    )
    assert [each["seq"] for each in api("unit").get("/api/v1/audit/", {"q": words}).json()["records"]] == expected


def test_a_page_names_the_days_beside_it_and_another_firm_s_record_is_not_found(trail, api):
    page = api("manager").get("/api/v1/audit/").json()
    assert (page["date"], page["previous"], page["next"]) == ("2026-11-16", "2026-11-13", None)
    assert [bool(record["why"]) for record in page["records"]] == [True, False]
    assert [api(role).get("/api/v1/audit/2/").status_code for role in ("unit", "other")] == [200, 404]


def test_the_queries_of_a_page_do_not_grow_with_its_rows(trail, write_trail, api):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert api("manager").get("/api/v1/audit/").status_code == 200
        return len(captured)

    queries()
    few = queries()
    write_trail([Line(*ZZA, BASE, "Breach", level="BREACH")] * 100)
    assert queries() == few


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL scans a table this small whatever its indexes")
@pytest.mark.parametrize("role", ["manager", "unit", "operations"])
def test_a_day_is_read_by_index_so_other_years_cost_it_nothing(trail, logins, role):
    plan = selectors.firm_records(logins[role], date(2026, 11, 16)).order_by("-seq")[:100].explain()
    assert "(date=?" in plan and "TEMP B-TREE" not in plan
